"""Where things sit on a device."""

import dataclasses

import numpy as np

from routing.gates import Ints
from routing.topology import Topology


@dataclasses.dataclass(frozen=True, eq=False)
class Layout:
    """Device qubits for the rows (controls) and the columns (targets) of a matrix of Paulis.

    Attributes:
        topology: The device.
        controls: The qubit of each row.
        targets: The qubit of each column.
        spare: Further qubits that gates may use. With the controls they form a connected set.
    """

    topology: Topology
    controls: Ints
    targets: Ints
    spare: Ints

    @property
    def qubits(self) -> Ints:
        """The controls, then the targets, then the spare qubits."""
        return np.concatenate([self.controls, self.targets, self.spare])
