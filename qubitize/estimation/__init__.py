"""Energies and eigenstates from compiled walks, by phase estimation."""

from qubitize.estimation.energy import estimate_energy, expected_fidelity
from qubitize.estimation.errors import EstimationError, EstimationWarning
from qubitize.estimation.multi_bit import PhaseEstimation, phase_estimation
from qubitize.estimation.noise import noisy_sampler
from qubitize.estimation.result import EnergyEstimate

__all__ = [
    "EnergyEstimate",
    "EstimationError",
    "EstimationWarning",
    "PhaseEstimation",
    "estimate_energy",
    "expected_fidelity",
    "noisy_sampler",
    "phase_estimation",
]
