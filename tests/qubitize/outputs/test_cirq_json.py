import re

import cirq

import qubitize


def test_cirq_alone_reads_the_circuits(tmp_path):
    compiled = qubitize.compile_for_device("2 + 0.5 X0 Y1 - 0.3 Z0 + 0.1 Z1")
    text = qubitize.to_cirq_json(compiled, power=2, path=tmp_path / "circuits.json")
    assert cirq.read_json(tmp_path / "circuits.json") == {
        "prepare": compiled.prepare,
        "walk": compiled.walk,
        "hadamard_test": compiled.hadamard_test(2),
        "power": 2,
        "system_qubits": list(compiled.system_qubits),
        "one_norm": compiled.one_norm,
        "offset": 2,
    }
    kinds = set(re.findall(r'"cirq_type":"(.*?)"', text))
    assert "Circuit" in kinds and all(hasattr(cirq, kind) for kind in kinds)
