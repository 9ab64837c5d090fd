"""Tables that give each magnitude of an event a row of its own."""

import numpy as np
import pandas as pd

from ...concerns import NEGLIGIBLE, Concern, Remedy
from ..times.ties import Ties, is_beyond_chance, with_time_of_day
from .event_types import censoring

_MOST = 0.9  # of the events; a type that so many have can stand for them all
_GRAVE = 0.05  # of the rows; repeats are mostly large events, and flatten the slope


def event_numbers(rows: pd.DataFrame, times: np.ndarray | None) -> pd.Series | None:
    """Number each row's event, by its id or its time. None if no event has two types."""
    if "magnitude_type" not in rows:
        return None
    if "event" in rows:
        numbers = pd.factorize(rows["event"])[0]
    elif times is not None:
        numbers = _by_time(rows, times[rows.index])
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


def count_spare(kept: pd.Series, events: pd.Series) -> int:
    """Count the rows that a filter drops while it keeps another row of their event."""
    return int((kept.groupby(events).transform("any") & ~kept).sum())


def repeat_concern(
    rows: pd.DataFrame, events: pd.Series, times: np.ndarray | None, may_filter: bool
) -> Concern:
    """Say that rows repeat events, and name a type that keeps each event once."""
    n_rows, n_events = len(rows), events.nunique()
    by_type = events.groupby(
        rows["magnitude_type"], sort=False, observed=True
    ).nunique()
    n_pairs = by_type.sum()
    share = (n_pairs - n_events) / n_rows  # plain duplicates have their own warning
    gist = "rows repeat events" if share >= NEGLIGIBLE else ""
    if "id" in rows and 2 * (rows["id"].nunique() - n_events) > n_rows - n_events:
        text = (
            "Rows with their own ids, but the time of a row of another magnitude type: "
            f"{n_rows - n_events:,}. That is more than chance explains. If the ids "
            "number the rows and not the events, keep one row for each event."
        )
        return Concern(text, gist and "rows may repeat events")
    text = (
        "Rows repeat an event with another magnitude type: "
        f"{n_rows:,} rows hold {n_events:,} events."
    )
    if not gist:
        return Concern(text)
    commonest = by_type.idxmax()
    kept = rows["magnitude_type"] == commonest
    n_kept = events[kept].nunique()
    is_once = kept.sum() < (1 + NEGLIGIBLE) * n_kept
    is_cure = may_filter and n_kept > _MOST * n_events and is_once
    if not (commonest and is_cure) or event_censoring(rows, kept, events, times):
        text += " Keep one row for each event, with its preferred magnitude."
        return Concern(text, gist, share > _GRAVE)
    text += f" Of these, {n_kept:,} have the type {commonest!r}."
    action = "keep one row for each event"
    remedy = Remedy(action, "magnitude_type", str(commonest), kept.to_numpy())
    return Concern(text, gist, share > _GRAVE, (remedy,))


def _by_time(rows: pd.DataFrame, times: np.ndarray) -> np.ndarray:
    """Number the distinct times, or give -1 where equal ones may well be chance.

    An event has one row of each type, so rows of one type show what chance does.
    """
    numbers, timed = np.full(times.size, -1), with_time_of_day(times)
    ordered = times[timed]
    if not (ordered[1:] == ordered[:-1]).any():
        return numbers
    moments, magnitudes = pd.factorize(ordered)[0], rows["magnitude"].to_numpy()[timed]
    kinds = pd.factorize(rows["magnitude_type"])[0][timed]
    pairs = moments.astype(np.int64) * (kinds.max() + 1) + kinds
    n_repeats = np.unique(pairs).size - (moments.max() + 1)

    order = pairs.argsort(kind="stable")
    n_within = Ties(pairs[order], magnitudes[order]).n_shared
    alike = ((np.bincount(kinds) / kinds.size) ** 2).sum()
    # One more than was seen, since a count of 0 does not show that none can occur.
    expected = (n_within + 1) * (1 - alike) / alike
    # That misses types which take turns, so there is a second guide.
    n_adjacent = Ties(ordered, magnitudes).n_adjacent
    if is_beyond_chance(n_repeats, expected) and n_repeats > n_adjacent:
        numbers[timed] = moments
    return numbers
