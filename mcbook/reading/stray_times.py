"""Judging finished times, whatever they were read from: which ones are placeholders?

A time counts as one if it stands apart at either end. The less it looks like a
placeholder, the further away it must be, so that an early mainshock, a long gap and
the thin start of a historical catalog all keep their times.
"""

import numpy as np

from ..concerns import Concern
from ..validation import Floats

_DAY, _YEAR = 86_400, 365.25 * 86_400  # seconds
_NEAR = 10  # distinct times, whose stretch shows how closely the events follow there
_MANY = 5  # events that share one value
_REMOTE = 50  # spans of the rest; this far away, any single value is a placeholder

# What catalogs write for no value, and where programs start to count days.
_NINES = [round(10**k - step, 2) for k in range(1, 11) for step in (1, 0.1, 0.01)]
_NUMBERS = [-1, *(-n for n in _NINES), *(n for n in _NINES if n >= 999)]
_YEARS = [-9999, -999, -99, -9, -1, 0, 1, 99, 999, 1900, 9999]
_FIRST_DAYS = ["1601", "1753", "1800", "1858-11-17", "1899-12-30", "1904", "1970"]


def without_placeholders(times: np.ndarray) -> tuple[np.ndarray, list[Concern]]:
    """Return datetimes, durations or numbers with NaT or NaN for each placeholder.

    The concern counts them. A second call finds no more. The input is not changed.
    """
    strays = find_placeholders(times)
    if not strays.any():
        return times, []
    values = np.unique(times[strays])
    if times.dtype.kind == "M":
        values = np.unique(values.astype("M8[D]"))
    shown = str(values[0]) + (f" to {values[-1]}" if values.size > 1 else "")
    text = (
        f"Times that stand apart from the rest, as placeholders do ({shown}): "
        f"{strays.sum():,}. Those events are taken to have no time."
    )
    cleaned = times.astype(float) if times.dtype.kind in "iu" else times.copy()
    cleaned[strays] = "NaT" if times.dtype.kind in "Mm" else np.nan
    return cleaned, [Concern(text)]


def find_placeholders(times: np.ndarray, *, zero_is_start: bool = True) -> np.ndarray:
    """Mark the placeholders. Elapsed times may start at 0, and then with a long gap."""
    distinct, counts = np.unique(times[times == times], return_counts=True)
    is_dates = times.dtype.kind == "M"
    if is_dates:
        values = distinct.astype("M8[s]").astype(float)
    elif times.dtype.kind == "m":
        values = distinct / np.timedelta64(1, "s")
    else:
        values = distinct.astype(float)
    keep = np.ones(distinct.size, bool)
    while keep.sum() > 2:  # one placeholder can hide another
        found = _strays(values[keep], counts[keep], is_dates, zero_is_start)
        if not found.any():
            break
        keep[keep] = ~found
    return np.isin(times, distinct[~keep])


def _strays(
    values: Floats, counts: np.ndarray, is_dates: bool, zero_is_start: bool
) -> np.ndarray:
    """Mark those of the sorted distinct values that are placeholders at first sight."""
    is_usual = _usual_dates(values) if is_dates else np.isin(values, _NUMBERS)
    is_round = (is_usual & (values % _DAY == 0) if is_dates else is_usual) | (
        values == 0
    )
    if not zero_is_start:
        is_usual = is_round
    # Where no other times are equal, a round one that is shared needs no distance.
    is_spike = is_round & (counts >= 3)
    others = counts[~is_spike]
    if is_spike.any() and others.size >= 20 and others.mean() < 1.02:
        return is_spike
    early = _apart_at_start(values, counts, is_usual, is_dates)
    late = _apart_at_start(-values[::-1], counts[::-1], is_usual[::-1], is_dates)
    return early | late[::-1]


def _usual_dates(seconds: Floats) -> np.ndarray:
    """Say which dates are typical of placeholders, or lie in the future."""
    days, where = np.unique((seconds // _DAY).astype("M8[D]"), return_inverse=True)
    is_usual = np.isin(days.astype("M8[Y]").astype(np.int64) + 1970, _YEARS)
    for shift in (-1, 0, 1):  # by a zone, or by a count such as -99 seconds
        is_usual |= np.isin(days + shift, np.array(_FIRST_DAYS, "M8[D]"))
    is_future = days > np.datetime64("today") + 1
    if is_future[where].mean() < 0.5:  # otherwise the catalog is a simulation
        is_usual |= is_future
    return is_usual[where]


def _apart_at_start(
    values: Floats, counts: np.ndarray, is_usual: np.ndarray, is_dates: bool
) -> np.ndarray:
    """Mark the first of some rising values, if a wide gap parts them from the rest."""
    # The candidates are the usual values at the start, or else the first value alone.
    first = np.arange(min(max(int(is_usual.argmin()), 1), values.size - 2))
    gap, span = values[first + 1] - values[first], values[-1] - values[first + 1]
    stretch = values[np.minimum(first + _NEAR, values.size - 1)] - values[first + 1]
    is_apart = gap > 3 * stretch
    if is_dates:
        is_apart &= gap > np.maximum(_YEAR, span / 10)
    if not is_usual[0]:
        is_shared = (counts[0] >= _MANY) & (gap > span / 10)
        is_remote = gap > np.maximum(_REMOTE * span, 200 * _YEAR if is_dates else 0)
        is_apart &= (is_shared | is_remote) & (values.size > _NEAR)
    return np.arange(values.size) <= first[is_apart].max(initial=-1)
