"""Checking that the b-value stays put as the cutoff rises above Mc."""

from dataclasses import dataclass

import numpy as np

from ..method.bvalue import Fits

FEWEST = 200  # events above a cutoff that is compared
LIMIT = 3.0  # standard errors
SPACING = 0.1  # between the cutoffs that are compared


@dataclass(frozen=True)
class Drift:
    """The higher cutoff with the largest clear change of b from that at Mc.

    If no change is clear, it is the one that comes closest.

    Attributes
    ----------
    cutoff, b_value : float
        That cutoff and its b-value.
    z : float
        The difference in its standard errors.
    """

    cutoff: float
    b_value: float
    z: float

    @property
    def is_clear(self) -> bool:
        """Whether the difference exceeds three standard errors."""
        return abs(self.z) > LIMIT


def find_drift(fits: Fits, at: int) -> Drift | None:
    """Compare b at position ``at`` with b above it. None if too few events lie there."""
    steps = np.floor((fits.cutoffs[at:] - fits.cutoffs[at]) / SPACING + 1e-6)
    higher, n = fits[at + 1 + np.flatnonzero(np.diff(steps))], fits.n_above[at]
    higher = higher[(higher.n_above >= FEWEST) & (higher.n_above < n)]
    if not higher.cutoffs.size:
        return None
    # The higher fit uses some of the same events, so the variances subtract.
    errors = fits.b_stds[at] * np.sqrt(n / higher.n_above - 1)
    z = (higher.b_values - fits.b_values[at]) / errors
    changes = np.abs(higher.b_values - fits.b_values[at])
    clear = np.abs(z) > LIMIT
    worst = np.where(clear, changes, 0).argmax() if clear.any() else np.abs(z).argmax()
    cutoff, _, b_value, _ = higher.at(int(worst))
    return Drift(cutoff, b_value, float(z[worst]))
