"""Pictures of walks, encodings and reports.

Each function returns a Matplotlib figure, which Jupyter shows and `savefig` saves. To use a window
or a part of a larger picture, pass `figure=matplotlib.pyplot.figure()` or a subfigure.
"""

from qubitize.plots.costs import depth_by_stage, depth_scaling, qubits_against_depth
from qubitize.plots.devices import device_map
from qubitize.plots.trees import encoding_tree

__all__ = ["depth_by_stage", "depth_scaling", "device_map", "encoding_tree", "qubits_against_depth"]
