import itertools

import numpy as np
import openfermion
import pytest

from qubitize import models
from tests.input_samples import basis_energy, labels_of, lowest_energy


@pytest.mark.parametrize(
    ("name", "n_qubits", "n_terms"),
    [
        ("h2", 4, 14),
        ("LiH", 12, 630),
        ("h2o", 14, 1085),
        ("n2", 20, 2950),
        ("hubbard-2x2", 8, 28),
        ("hubbard-4x4", 32, 176),
        ("hubbard-8x8", 128, 704),
        ("hubbard-16x16", 512, 2816),
        ("ising-64", 64, 127),
        ("heisenberg-8x8", 64, 336),
    ],
)
def test_sizes(name, n_qubits, n_terms):
    model = models.by_name(name)
    assert (model.n_qubits, len(model.terms)) == (n_qubits, n_terms)


@pytest.mark.parametrize("size", [(1, 1), (4, 1), (1, 3), (2, 3), (3, 2), (3, 3)])
def test_hubbard_equals_openfermions(size):
    for periodic, blocked in itertools.product([True, False], repeat=2):
        theirs = openfermion.fermi_hubbard(*size, 1.5, 3.0, 0.25, periodic=periodic)
        theirs = openfermion.reorder(theirs, openfermion.up_then_down) if blocked else theirs
        order = "blocked" if blocked else "interleaved"
        ours = models.hubbard(*size, t=1.5, u=3, mu=0.25, periodic=periodic, spin_order=order)
        assert ours.to_qubit_operator() == openfermion.jordan_wigner(theirs)


def test_hubbard_energies():
    model = models.by_name("hubbard-2x2")
    assert lowest_energy(model, 4) == pytest.approx(-2.102748, abs=1e-6)
    assert lowest_energy(model) == pytest.approx(-3.418551, abs=1e-6)


def test_spin_models():
    assert labels_of(models.ising(2)) == {"ZZ": -1, "XI": -0.7, "IX": -0.7}
    expected = {"XX": 2, "YY": 2, "ZZ": 1, "ZI": 3, "IZ": 3}
    assert labels_of(models.heisenberg(2, j=2, delta=0.5, h=3)) == expected
    # The critical ring is free fermions, and the ring of four spins has a closed form.
    exact = -2 / np.sin(np.pi / 12)
    assert lowest_energy(models.ising(6, h=1, periodic=True)) == pytest.approx(exact)
    assert lowest_energy(models.heisenberg(2, 2)) == pytest.approx(-8)


def test_full_configuration_interaction_energies():
    assert lowest_energy(models.h2(), 2) == pytest.approx(-1.137270, abs=1e-6)
    matrix = openfermion.get_sparse_operator(models.lih().to_qubit_operator())
    sector = openfermion.jw_number_restrict_operator(matrix, 4).toarray()
    assert np.linalg.eigvalsh(sector)[0] == pytest.approx(-7.880982, abs=1e-6)


@pytest.mark.parametrize("mapping", ["jordan-wigner", "bravyi-kitaev", "parity"])
@pytest.mark.parametrize(
    ("build", "n_electrons", "energy"),
    [
        (models.h2, 2, -1.116684),
        (models.lih, 4, -7.862568),
        (models.h2o, 10, -74.963023),
        (models.n2, 14, -107.495893),
    ],
)
def test_trial_state_has_the_hartree_fock_energy(build, n_electrons, energy, mapping):
    model = build(mapping=mapping)
    assert (model.n_electrons, model.spin) == (n_electrons, 0)
    assert basis_energy(model, model.hartree_fock) == pytest.approx(energy, abs=1e-6)


def test_names_take_a_boundary_and_parameters():
    found = models.by_name("Hubbard-3x2-open:U=8,spin_order=blocked", mapping="parity")
    assert found == models.hubbard(
        3, 2, u=8, periodic=False, spin_order="blocked", mapping="parity"
    )
    assert models.by_name("ising-5-periodic:h=-1") == models.ising(5, h=-1, periodic=True)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("hubbard", "The built-in models are h2"),
        ("hubbard-0x2", "whole number from 1"),
        ("hubbard-100000x100000", "Too many sites"),
        ("ising-4:g=1", "Choose one of: j, h"),
        ("ising-4:h=big", "Give it a number"),
        ("ising-4:h=nan", "finite"),
        ("heisenberg-1", "no terms"),
    ],
)
def test_bad_names(name, message):
    with pytest.raises(ValueError, match=message):
        models.by_name(name)
