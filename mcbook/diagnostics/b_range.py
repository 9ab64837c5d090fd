"""The range for b that the report tells people to quote.

The standard error knows nothing of how Mc was chosen, or of events missed above it.
The book's chapter "A range for b" teaches the rule, and its checks measure the coverage.
"""

import math
from dataclasses import dataclass, replace

from ..method.bvalue import Fits
from .b_positive import MARGIN, BPositiveResult
from .drift import Drift
from .order import OrderCheck

USUAL = 1.96  # standard errors to each side
WIDER = 2.5  # for b-positive, which runs a little low when completeness changes fast


@dataclass(frozen=True)
class BRange:
    """A range for b, and one sentence on what it rests on.

    ``b_value`` is the estimate to quote with it. That is b-positive if there is no Mc,
    or if the order check fails and b-positive exceeds b at Mc. Otherwise it is b at Mc.
    """

    low: float
    high: float
    b_value: float
    is_b_positive: bool
    basis: str


def find_range(
    fits: Fits,
    at: int | None,
    drift: Drift | None,
    order: OrderCheck | None,
    positive: BPositiveResult | None,
) -> BRange | None:
    """Return the range for an Mc at position ``at``, or for no Mc. None if none exists."""
    if not positive or positive.b_value is None or positive.b_std is None:
        return None if at is None else _from_scan(fits, at, drift, None)
    has_runs = order is not None and not order.passed
    b_value = positive.b_value
    margin = (WIDER if has_runs or at is None else USUAL) * positive.b_std
    basis = "The range rests on b-positive alone."
    rises = BRange(b_value - margin, b_value + margin, b_value, True, basis)
    if at is None:
        return rises
    is_higher = b_value > fits.b_values[[at, fits.raised(at, MARGIN)]].max()
    if has_runs and is_higher and not is_unexplained(drift, fits, at, positive):
        return rises
    spanned = _from_scan(fits, at, drift, rises)
    if has_runs and b_value > spanned.b_value:
        return replace(spanned, b_value=b_value, is_b_positive=True)
    return spanned


def is_unexplained(
    drift: Drift | None, fits: Fits, at: int, positive: BPositiveResult | None
) -> bool:
    """Say whether b drifts clearly, and not merely up to the value of b-positive."""
    if not drift or not drift.is_clear:
        return False
    if drift.z < 0 or not positive or positive.b_value is None or not positive.b_std:
        return True
    error = (drift.b_value - fits.b_values[at]) / drift.z
    margin = WIDER * math.hypot(error, positive.b_std)
    return abs(drift.b_value - positive.b_value) > margin


def _from_scan(
    fits: Fits, at: int, drift: Drift | None, rises: BRange | None
) -> BRange:
    """Span the fit a little above Mc, b-positive's range and any clear drift."""
    # The first cutoff that passes is still a little incomplete.
    raised, b_value = fits.raised(at, MARGIN), float(fits.b_values[at])
    margin = USUAL * fits.b_stds[raised]
    basis = f"the {fits.n_above[raised]:,} events from {fits.cutoffs[raised]:g} up"
    ends = [b_value]
    if rises:
        # A fit to a few large events would otherwise swamp the better estimate.
        margin = min(margin, (rises.high - rises.low) / 2)
        ends += [rises.low, rises.high]
        basis += " and on b-positive"
    else:
        basis += (
            ", and does not allow for events missed at some times, as after a "
            "mainshock, which can leave b too low by 0.2 or more"
        )
    ends += [fits.b_values[raised] - margin, fits.b_values[raised] + margin]
    if drift and drift.is_clear:
        ends.append(drift.b_value)
    low, high = float(min(ends)), float(max(ends))
    return BRange(low, high, b_value, False, f"The range rests on {basis}.")
