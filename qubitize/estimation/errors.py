"""What can go wrong in estimating an energy."""


class EstimationError(ValueError):
    """The job is too large for its back end, or its signal shows no level."""


class EstimationWarning(UserWarning):
    """A run is likely to fail, fell short of its precision, or had to guess what was meant."""
