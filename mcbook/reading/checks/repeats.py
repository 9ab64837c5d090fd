"""Tables that give each magnitude of an event a row of its own."""

import numpy as np
import pandas as pd

from ...concerns import Concern, Remedy
from .duplicates import in_time
from .event_types import censoring

_NEARBY = 10  # ticks of the clock
_MOST = 0.9  # of the events; a type that so many have can stand for them all


def event_numbers(rows: pd.DataFrame, times: np.ndarray | None) -> pd.Series | None:
    """Number each row's event, by its id or its time. None if no event has two types."""
    if "magnitude_type" not in rows:
        return None
    if "event" in rows:
        numbers = pd.factorize(rows["event"].where(rows["event"] != ""))[0]
    elif times is not None:
        numbers = _by_time(times[rows.index])
    else:
        return None
    if (numbers < 0).all():
        return None
    alone = numbers.size + np.arange(numbers.size)
    events = pd.Series(np.where(numbers < 0, alone, numbers), rows.index)
    shared = events.duplicated(keep=False)
    types = rows["magnitude_type"][shared].groupby(events[shared]).nunique()
    return events if (types > 1).any() else None


def event_censoring(
    rows: pd.DataFrame,
    kept: pd.Series,
    events: pd.Series | None,
    times: np.ndarray | None,
) -> list[Concern]:
    """Warn of a filter that selects by size. An event is lost only with all its rows."""
    if events is not None:
        is_lost = ~kept.groupby(events).transform("any")
        counted = kept | (is_lost & ~events.duplicated())
        rows, kept = rows[counted], kept[counted]
    return censoring(rows, kept, times)


def spare_rows(kept: pd.Series, events: pd.Series) -> pd.Index:
    """Return the rows that a filter drops while it keeps another row of their event."""
    return kept.index[kept.groupby(events).transform("any") & ~kept]


def repeat_concern(
    rows: pd.DataFrame, events: pd.Series, times: np.ndarray | None, may_filter: bool
) -> Concern:
    """Say that rows repeat events, and name a type that keeps each event once."""
    n_rows, n_events = len(rows), events.nunique()
    text = (
        "Rows repeat an event with another magnitude type: "
        f"{n_rows:,} rows hold {n_events:,} events."
    )
    n_pairs = events.groupby(rows["magnitude_type"]).nunique().sum()
    share = (n_pairs - n_events) / n_rows  # plain duplicates have their own warning
    if share < 0.01:
        return Concern(text)
    gist, is_grave = "rows repeat events", share > 0.05
    commonest = events.groupby(rows["magnitude_type"], sort=False).nunique().idxmax()
    kept = rows["magnitude_type"] == commonest
    n_kept = events[kept].nunique()
    is_cure = may_filter and n_kept > _MOST * n_events and kept.sum() < 1.01 * n_kept
    if not (commonest and is_cure) or event_censoring(rows, kept, events, times):
        text += " Keep one row for each event, with its preferred magnitude."
        return Concern(text, gist, is_grave)
    text += f" Of these, {n_kept:,} have the type {commonest!r}."
    action = "keep one row for each event"
    remedy = Remedy(action, "magnitude_type", str(commonest), kept.to_numpy())
    return Concern(text, gist, is_grave, (remedy,))


def _by_time(times: np.ndarray) -> np.ndarray:
    """Number the distinct times, or give -1 where equal ones may well be chance."""
    known = in_time(times)
    is_dates = times.dtype.kind == "M"
    numbers = np.full(times.size, -1)
    gaps = np.diff(times[known].astype(np.int64 if is_dates else float))
    apart = gaps[gaps > 0]
    if not 0 < apart.size < gaps.size:
        return numbers
    tick = np.gcd.reduce(apart) if is_dates else apart.min()
    # Times that are equal by chance come with many more that are nearly equal.
    if (apart <= _NEARBY * tick).sum() < min(gaps.size - apart.size, apart.size / 2):
        numbers[known] = pd.factorize(times[known])[0]
    return numbers
