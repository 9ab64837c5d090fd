"""Finding events that are listed twice: the same origin time and the same magnitude."""

import math

import numpy as np

from ...concerns import Concern, Remedy
from ...validation import Floats

_NEARBY = 10  # ticks of the clock, over which the rate of close events is measured
_FEW = 0.01  # of the events


def repeated(magnitudes: Floats, times: np.ndarray) -> np.ndarray:
    """Mark the duplicates to drop: none, if chance explains them and b would suffer."""
    marked = _matches(magnitudes, times)
    if _bends(marked, magnitudes) and _is_chance(marked, magnitudes, times):
        marked[:] = False
    return marked


def duplicate_concerns(magnitudes: Floats, times: np.ndarray) -> list[Concern]:
    """Count the duplicates, unless coarse times explain that many by chance."""
    marked = _matches(magnitudes, times)
    n = int(marked.sum())
    if not n or _is_chance(marked, magnitudes, times):
        return []
    text = f"Duplicates, with the time and the magnitude of another event: {n:,}."
    if is_grave := _bends(marked, magnitudes):
        text += " They are not of all sizes alike, so they distort the slope."
    gist = "events are duplicated" if is_grave or n > _FEW * marked.size else ""
    if _coincidences(magnitudes, times) > _FEW * marked.size:
        text += (
            " The times are too coarse to tell them from distinct events, so remove "
            "them where the file was made."
        )
        return [Concern(text, gist, is_grave)]
    remedy = Remedy("drop the duplicates", "drop_duplicates", True)
    return [Concern(text, gist, is_grave, (remedy,))]


def describe_dropping(
    marked: np.ndarray, magnitudes: Floats, times: np.ndarray
) -> str | Concern:
    """Say how many duplicates were dropped, and warn if they may be distinct events."""
    text = f"Duplicates dropped: {marked.sum():,}."
    if not in_time(times).size:
        return f"{text} Dates without a time of day cannot show any."
    if not marked.any():
        if _matches(magnitudes, times).any():
            text += " The times are too coarse to show any."
        return text
    if _is_chance(marked, magnitudes, times):
        share = "they may all"
    elif _coincidences(magnitudes, times) > _FEW * marked.size:
        share = "many may"
    else:
        return text
    return Concern(
        f"{text} The times are so coarse that {share} be distinct events. Small ones "
        "coincide most often, so dropping them lowers b.",
        "distinct events may have been dropped",
    )


def _matches(magnitudes: Floats, times: np.ndarray) -> np.ndarray:
    """Mark each event that repeats an earlier row. A date with no time of day cannot."""
    order = in_time(times)
    ordered = times[order]
    same_time = np.flatnonzero(ordered[1:] == ordered[:-1])
    tied = order[np.union1d(same_time, same_time + 1)]
    tied = tied[np.lexsort((tied, magnitudes[tied], times[tied]))]
    first, second = tied[:-1], tied[1:]
    same = (times[first] == times[second]) & (magnitudes[first] == magnitudes[second])
    marked = np.zeros(times.size, dtype=bool)
    marked[second[same]] = True
    return marked


def in_time(times: np.ndarray) -> np.ndarray:
    """Return the positions of the events that have a time of day, earliest first."""
    timed = times == times  # neither NaN nor NaT equals itself
    if times.dtype.kind == "M":
        timed &= times != times.astype("M8[D]")
    known = np.flatnonzero(timed)
    return known[np.argsort(times[known], kind="stable")]


def _bends(marked: np.ndarray, magnitudes: Floats) -> bool:
    """Say whether the marked events change b. Copies of every size leave it alone."""
    if not marked.any():
        return False
    shift = abs(magnitudes.mean() - magnitudes[~marked].mean())
    return bool(shift > 2 * magnitudes.std() / math.sqrt(magnitudes.size))


def _is_chance(marked: np.ndarray, magnitudes: Floats, times: np.ndarray) -> bool:
    """Say whether distinct events would share a time and a magnitude about as often."""
    rest = times[~marked]
    gaps = np.diff(rest[in_time(rest)])
    apart = gaps.astype(np.int64 if times.dtype.kind in "Mm" else float)
    if not (apart := apart[apart > 0]).size:
        return True
    tick = np.gcd.reduce(apart) if times.dtype.kind in "Mm" else apart.min()
    # Two guides to the pairs that share a time: those that do, and those that nearly do.
    close = _alike(magnitudes) * (apart <= _NEARBY * tick).sum() / _NEARBY
    expected = max(_coincidences(magnitudes, times), close)
    return bool(marked.sum() <= 2 * expected + 4 * math.sqrt(expected))


def _coincidences(magnitudes: Floats, times: np.ndarray) -> float:
    """Estimate the repeats that chance makes, from the times that unequal events share."""
    order = in_time(times)
    _, first, sizes = np.unique(times[order], return_index=True, return_counts=True)
    ordered = magnitudes[order]
    differ = np.maximum.reduceat(ordered, first) > np.minimum.reduceat(ordered, first)
    k, alike = sizes[differ], _alike(magnitudes)
    # As with birthdays: k events fill this many of 1 / alike equally likely magnitudes.
    filled = -np.expm1(k * math.log1p(-alike)) / alike
    all_equal = alike ** (k - 1.0)  # such times were not counted, so scale up for them
    return float(((k - filled) / (1 - all_equal)).sum())


def _alike(magnitudes: Floats) -> float:
    """Return the chance that two magnitudes are equal."""
    shares = np.unique(magnitudes, return_counts=True)[1] / magnitudes.size
    return min(float((shares**2).sum()), 0.99)
