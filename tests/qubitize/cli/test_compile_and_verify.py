import json
import os
import re
import subprocess
import sys

import cirq
import pytest

import qubitize
from qubitize.cli import main
from tests.oracles import two_qubit_cost

SMALL = "2 + 0.5 X0 Y1 - 0.3 Z0"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_compile_reports_and_writes_what_it_compiled(capsys):
    files = ["--save", "walk", "--qasm", "test.qasm", "--cirq-json", "circuits.json"]
    options = ["--mapping", "parity", "--device", "tree", "--qasm-version", "3", "--power", "2"]
    assert main(["compile", "h2", *options, *files]) == 0
    out, err = capsys.readouterr()
    compiled = qubitize.load_walk("walk")
    assert compiled.hamiltonian == qubitize.models.h2(mapping="parity")
    depth, gates = two_qubit_cost(compiled.walk)
    for line in ("terms +14$", "one-norm λ +1.88505", "device +tree", "SELECT +\\d", "Verified"):
        assert re.search(f"^{line}", out, re.MULTILINE), line
    assert re.search(rf"walk step +{depth} +{gates}\n", out)
    assert re.search(rf"qubits +{len(compiled.qubits)} \(4 system", out)
    assert "parity mapping" in err
    with open("test.qasm") as file:
        assert file.read() == qubitize.to_qasm(compiled, compiled.hadamard_test(2), version=3)
    assert cirq.read_json("circuits.json")["walk"] == compiled.walk


def test_reading_options_reach_the_reader(capsys, tmp_path):
    (tmp_path / "terms").write_text("ZII 1\nIXI 1e-6\n")
    options = ["--label-order", "qiskit", "--cutoff", "1e-3", "--no-verify", "--save", "walk"]
    assert main(["compile", "terms", *options]) == 0
    out, err = capsys.readouterr()
    assert qubitize.load_walk("walk").hamiltonian.terms == (((2, "Z"),),)
    assert "rightmost" in err and "weight removed  1e-06" in out and "Not verified" in out


def test_verify_accepts_a_saved_walk_and_rejects_a_flipped_sign(capsys, tmp_path):
    assert main(["compile", SMALL, "--save", "walk"]) == 0
    capsys.readouterr()
    assert main(["verify", "walk"]) == 0
    assert "Verified" in capsys.readouterr().out
    document = json.loads((tmp_path / "walk").read_text())
    document["hamiltonian"]["coefficients"][0] *= -1
    (tmp_path / "walk").write_text(json.dumps(document))
    assert main(["verify", "walk"]) == 1
    out, err = capsys.readouterr()
    assert "Verified" not in out and "verification failed" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "required: COMMAND"),
        (["compile", "benzene"], "neither a file nor a built-in model"),
        (["compile", "0.5 * Z1000000000"], "Too many qubits"),
        (["compile", "h2", "--device", "torus"], "Choose one of: grid"),
        (["compile", "h2", "--device", "grid-2x2"], "qubits are needed"),
        (["compile", "h2", "--encoding", "ternary"], "Choose one of: unary"),
        (["compile", "h2", "--seed", "x"], "invalid int"),
        (["compile", "h2", "--save", "missing/walk"], "is missing"),
        (["compile", "h2", "--save", "."], "is a folder"),
        (["compile", "h2", "--save", "a", "--qasm", "a"], "would overwrite the file of --save"),
        (["compile", "input", "--save", "input"], "would overwrite the input"),
        (["compile", "h2", "--power", "2"], "--power needs"),
        (["compile", "h2", "--qasm-version", "3"], "need --qasm"),
        (["verify", "missing"], "No such file"),
        (["verify", "input"], "not a saved walk"),
    ],
)
def test_mistakes_get_a_message_and_write_nothing(arguments, message, capsys, tmp_path):
    (tmp_path / "input").write_text(SMALL)
    assert main(arguments) == 2
    assert message in capsys.readouterr().err
    assert os.listdir() == ["input"]


def test_help_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "qubitize", "compile", "--help"]
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    result = subprocess.run(command, capture_output=True, text=True, check=True, env=ascii_only)
    assert "--device" in result.stdout
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & {"cirq", "openfermion", "numba", "scipy", "matplotlib", "pandas"}
