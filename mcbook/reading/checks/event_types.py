"""Magnitude types and event types: keeping some, and warning of what that does."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...concerns import NEGLIGIBLE, Concern, Notes, Remedy
from ..tables import cells
from ..tables.cells import EARTHQUAKE
from .filters import size

_UNLABELLED = {"", "not reported", "unknown", "uk", "null", "none", "nan", "-", "--"}
_MOST_LISTED = 8  # types in a message
_LARGEST = 10  # events; blasts are small, so labels on most of these are doubtful
_CLEAR = 4.5  # standard errors, which allows for trying every magnitude
_UNEVEN = 0.2  # of the larger share; a smaller difference hardly moves b
_FEWEST_ABOVE = 10  # events, from which a share is worth comparing
_FEWEST_CHANGED = 5  # events; keeps a rare type from deciding by chance


def of_types(
    rows: pd.DataFrame, name: str, types: str | Sequence[str], notes: Notes
) -> pd.Series:
    """Mark the rows of the given magnitude types or event types; all if none is given."""
    if not types:
        return pd.Series(True, rows.index)
    words = name.replace("_", " ")
    present = _labels(rows, name)
    if not present:
        raise ValueError(f"The file gives no {words}, so it cannot be filtered by one.")
    keep = pd.Series(False, rows.index)
    for kind in map(cells.clean, [types] if isinstance(types, str) else types):
        same = rows[name] == kind
        if (name, kind) == ("event_type", "earthquake"):
            # Many agencies label only the events that are something else.
            untyped = rows[name].isin(_UNLABELLED)
            same = rows[name].isin(EARTHQUAKE) | untyped
            if n := size(rows[untyped]):
                notes.append(f"Kept {n:,} untyped events as earthquakes.")
        if not same.any():
            raise ValueError(
                f"No event has the {words} {kind!r}. The file has {_listing(present)}."
            )
        keep |= same
    return keep


def mixed_scales(rows: pd.DataFrame) -> Notes:
    """Show the span of each magnitude type, if there are several."""
    scales = _labels(rows, "magnitude_type")
    if len(scales) < 2:
        return []
    groups = rows.groupby("magnitude_type", observed=True)
    spans = groups["magnitude"].agg(["min", "max"])
    details = {
        kind: f" from {low:.3g} to {high:.3g}" for kind, low, high in spans.itertuples()
    }
    text = f"Mixed magnitude types: {_listing(scales, details)}."
    commonest, most = next(iter(scales.items()))
    if most > (1 - NEGLIGIBLE) * sum(scales.values()):
        return [text]
    text += " Their scales may differ, which would bend the slope."
    if _uneven_share(rows, rows["magnitude_type"] == commonest):
        text += " The type depends on size, so one type alone would give a wrong b."
    return [Concern(text, "magnitude types are mixed")]


def censoring(
    rows: pd.DataFrame, kept: pd.Series, times: np.ndarray | None
) -> list[Concern]:
    """Warn if keeping some magnitude types has selected the events by their size."""
    if times is not None and not np.isnan(times[rows.index[kept]]).all():
        # A type that was used in other years says nothing about these.
        when = times[rows.index]
        first, last = np.nanmin(when[kept]), np.nanmax(when[kept])
        during = ~((when < first) | (when > last))
        rows, kept = rows[during], kept[during]
    if not (uneven := _uneven_share(rows, kept)):
        return []
    magnitude, below, above = uneven
    if above < below:
        lost, rest = "large", "small"
        effect = "What is left can pass the test, with b far too high."
    else:
        lost, rest = "small", "large"
        effect = "That raises Mc, and can leave b too low."
    text = (
        f"The filter on the magnitude type drops {lost} events more often than {rest} "
        f"ones: it keeps {above:.0%} of those from magnitude {magnitude:.3g} up, and "
        f"{below:.0%} of the smaller ones. {effect}"
    )
    remedy = Remedy("keep every magnitude type", "magnitude_type", ())
    return [Concern(text, f"a filter has removed {lost} events", True, (remedy,))]


def other_events(rows: pd.DataFrame) -> Notes:
    """Warn of events that are labelled as something other than an earthquake."""
    kinds = _labels(rows, "event_type")
    others = {kind: n for kind, n in kinds.items() if kind not in EARTHQUAKE}
    if not (total := sum(others.values())):
        return []
    text = f"{total:,} events are not labelled as earthquakes: {_listing(others)}."
    gist = "some events are not earthquakes" if total > NEGLIGIBLE * size(rows) else ""
    largest = rows.nlargest(_LARGEST, "magnitude")["event_type"].isin(others)
    if total > size(rows) / 2 or largest.mean() > 0.5:
        text += " They are most of the events or of the largest, so check the labels."
        return [Concern(text, gist)]
    keeps = ~rows["event_type"].isin(others).to_numpy()
    remedy = Remedy("keep only the earthquakes", "event_type", "earthquake", keeps)
    return [Concern(text, gist, remedies=(remedy,))]


def _uneven_share(
    rows: pd.DataFrame, kept: pd.Series
) -> tuple[float, float, float] | None:
    """Find a magnitude above which a clearly different share of the events is kept.

    Return it with the shares below and above it. Only events from the median of those
    kept upwards count, because the smaller ones seldom enter the fit.
    """
    counts = rows["count"] if "count" in rows else pd.Series(1, rows.index)
    table = pd.DataFrame({"all": counts, "kept": counts * kept})
    above = table.groupby(rows["magnitude"]).sum()[::-1].cumsum()
    above = above[above["kept"].shift(fill_value=0) < above["kept"].max() / 2]
    if above.empty:
        return None
    n, k = above.iloc[-1]
    above = above[(above["all"] >= _FEWEST_ABOVE) & (above["all"] <= n / 2)]
    if above.empty or k == n:
        return None
    larger, smaller = above["all"], n - above["all"]
    high, low = above["kept"] / larger, (k - above["kept"]) / smaller
    change = (high - low).abs()
    z = change / (k / n * (1 - k / n) * (1 / larger + 1 / smaller)) ** 0.5
    z = z[
        (change > _UNEVEN * np.maximum(high, low))
        & (change * larger >= _FEWEST_CHANGED)
    ]
    if z.empty or z.max() < _CLEAR:
        return None
    at = z.idxmax()
    return float(at), float(low[at]), float(high[at])


def _labels(rows: pd.DataFrame, name: str) -> dict[str, int]:
    """Count the events of each type, commonest first."""
    if name not in rows:
        return {}
    groups = rows.groupby(name, observed=True)
    found = groups["count"].sum() if "count" in rows else groups.size()
    found = found.sort_values(ascending=False, kind="stable")
    return {str(kind): int(n) for kind, n in found.items() if kind not in _UNLABELLED}


def _listing(labels: dict[str, int], details: dict[str, str] | None = None) -> str:
    shown = [
        f"{kind[:30]!r} ({n:,}{details[kind] if details else ''})"
        for kind, n in list(labels.items())[:_MOST_LISTED]
    ]
    more = len(labels) - len(shown)
    return ", ".join(shown) + (f" and {more} more" if more else "")
