"""Choosing the magnitude, count and type columns by their names and their content."""

import math
import re
from dataclasses import dataclass

import numpy as np

from ...validation import Floats
from . import cells
from .layout import SHOWN, Layout
from .placeholders import is_measured, is_nines, is_possible, isolated

Column = str | int | None

FEW = 0.1  # of the rows: as many as slips and exceptions may account for
_POSSIBLE = 0.8  # of a magnitude column's values; the rest may be marks for none
_SHAPELY = 50  # values; fewer show no shape
_SKEW = 1.3  # how much longer the upper half is than the lower; 3.6 for the law
_SPREAD = (0.5, 5)  # magnitude units from the 5th percentile to the 95th; 1.3 for b = 1
_WIDEST_COUNTS = 5  # columns; a table of counts has few
_DENSE_BINS = 10  # fewer events may lie on neighbouring values by chance
_OFF_GRID = 1e-3  # of a bin, which allows for rounding in print
_MOST_COPIES = 3  # rows per id on average; with more, it names a group and no event
_TOWERS = 5  # times the next count; under the law, even bins of 0.5 reach only 3
_ZMAP_WIDTHS, _ZMAP_MAGNITUDE = range(9, 14), 5  # with or without seconds and errors


@dataclass(frozen=True)
class Columns:
    """The positions of the columns that matter; None where there is none."""

    magnitude: int
    count: int | None = None
    magnitude_type: int | None = None
    event_type: int | None = None
    status: int | None = None
    id: int | None = None
    event: int | None = None  # the same, if some events have rows of several types


@dataclass(eq=False)
class Undecided(ValueError):
    """A choice that the user must make, by ``option``, among ``candidates``."""

    reason: str
    candidates: list[int]
    option: str = "--column"


SEVERAL = "Several columns could be the magnitude."


def choose_columns(layout: Layout, column: Column, count_column: Column) -> Columns:
    """Find the columns, or raise an error that holds the candidates."""
    if layout.unmatched and not str(column).isdecimal():
        line, width = layout.unmatched
        raise Undecided(
            f"The rows do not line up with the header: line {line} has {width} names "
            f"and line {layout.start + 1} has {layout.width} fields.",
            layout.numeric,
        )
    magnitude = _magnitude(layout) if column is None else named(layout, column)
    if count_column is None:
        count = _count(layout, magnitude)
    elif (count := named(layout, count_column)) == magnitude:
        raise ValueError("The count column must differ from the magnitude column.")
    scale, kind = _types(layout, magnitude)
    if count is not None:
        return Columns(magnitude, count, scale, kind)
    statuses = (at for at, key in enumerate(layout.keys) if cells.STATUS.fullmatch(key))
    status = next((at for at in statuses if at not in layout.numeric), None)
    event = _repeated_id(layout, scale)
    label = _distinct_id(layout) if event is None else event
    return Columns(magnitude, count, scale, kind, status, label, event)


def named(layout: Layout, column: str | int) -> int:
    """Return the position of a column that the user gives by name or by number."""
    wanted = cells.clean(str(column))
    matches = [at for at, name in enumerate(layout.names) if name == column] or [
        at for at, name in enumerate(layout.names) if cells.clean(name) == wanted
    ]
    if len(matches) == 1:
        return matches[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= layout.width:
        return int(wanted) - 1
    names = ", ".join(repr(name[:SHOWN]) for name in layout.names[:SHOWN])
    raise ValueError(
        f"{'Several columns are' if matches else 'No column is'} called {column!r}. "
        f"Give a name or a number from 1 to {layout.width}. "
        + (f"The names are {names}." if names else "The file has no header.")
    )


def named_like_magnitudes(layout: Layout) -> list[int]:
    """Return the columns whose names suggest a magnitude, unless their cells do not."""
    return [
        at
        for at, name in enumerate(layout.names)
        if (cells.magnitude_rank(name) or cells.mentions_scale(name))
        and (_fits_name(layout, at) or _is_empty(layout, at))
    ]


def stand_ins(layout: Layout, magnitude: int) -> list[int]:
    """Return the columns that may hold a magnitude where the chosen one has none."""
    has_own = is_measured(_numbers(layout, magnitude))
    found = []
    for at, key in enumerate(layout.keys):
        # One may start only further down, and then its name must do.
        is_named = key.startswith("m") and "time" not in key
        if at == magnitude or cells.is_about_magnitude(key):
            continue
        if is_named or not has_own.all():
            filled = is_measured(_numbers(layout, at))
            is_apart = (filled & has_own).sum() <= FEW * has_own.sum()
            if is_apart and (is_named or filled.any()):
                found.append(at)
    return found


def _types(layout: Layout, magnitude: int) -> tuple[int | None, int | None]:
    """Find the magnitude type and the event type. Both may be called "type"."""
    of_magnitude, of_event, foreign = [], [], []
    for at, name in enumerate(layout.keys):
        if not name or at in layout.numeric or at == magnitude:
            continue
        is_scale = name == "type" and _holds_scales(layout, at)
        if cells.MAGNITUDE_TYPE.fullmatch(name) or is_scale:
            of_magnitude.append(at)
        elif cells.EVENT_TYPE.fullmatch(name):
            of_event.append(at)
        elif cells.ANY_TYPE.fullmatch(name) and _holds_earthquakes(layout, at):
            foreign.append(at)
    if layout.groups_from is not None:  # each magnitude follows its own type
        of_magnitude = [at for at in of_magnitude if at == magnitude - 1]
        of_event = [at for at in of_event if at < layout.groups_from]
    return min(of_magnitude, default=None), min(of_event or foreign, default=None)


def _holds_scales(layout: Layout, at: int) -> bool:
    labels = [word for row in layout.sample if (word := cells.key(row[at]))]
    return 2 * sum(bool(re.fullmatch("m.{0,4}", w)) for w in labels) > len(labels)


def _holds_earthquakes(layout: Layout, at: int) -> bool:
    """Look for a whole word. A code such as "de" could mean anything."""
    labels = {cells.clean(row[at]) for row in layout.sample} & cells.EARTHQUAKE
    return not all(re.fullmatch("[a-z]{2}", label) for label in labels)


def _distinct_id(layout: Layout) -> int | None:
    """Find a column of ids that tells events apart, even if each is listed twice."""
    for at, name in enumerate(layout.keys):
        if cells.EVENT_ID.fullmatch(name):
            ids = [row[at] for row in layout.sample]
            are_varied = _MOST_COPIES * len({*ids}) >= len(ids)
            if are_varied and not any(map(cells.is_gap, ids)):
                return at
    return None


def _repeated_id(layout: Layout, scale: int | None) -> int | None:
    """Find a column of ids in which rows share an id only if their types differ."""
    if scale is None:
        return None
    for at, name in enumerate(layout.keys):
        if cells.EVENT_ID.fullmatch(name):
            pairs = [(row[at], row[scale]) for row in layout.sample if row[at].strip()]
            n_repeats = len(pairs) - len(dict(pairs))
            if len(pairs) - len(set(pairs)) < FEW * n_repeats:
                return at
    return None


def _magnitude(layout: Layout) -> int:
    """Apply the rules in turn. The first that finds a column decides."""
    if layout.groups_from is not None:
        return layout.groups_from + 2
    if (at := _by_name(layout)) is not None:
        return at
    if is_zmap(layout):
        return _ZMAP_MAGNITUDE
    is_alone = layout.width == 1 and not cells.PER_EVENT.fullmatch(layout.keys[0])
    if is_alone and _plausible(layout, 0, whole_too=True):
        return 0
    # Without a header, take the one column of numbers, or the one beside counts.
    if not layout.names and len(layout.numeric) <= 2:
        for at in layout.numeric:
            is_table = layout.width == 2 and _tallies(layout, at)
            if _plausible(layout, at) and (len(layout.numeric) == 1 or is_table):
                return at
    reason = "No column is clearly the magnitude, by its name and its values."
    for at in layout.numeric:
        values = _values(layout, at)
        if values.size and cells.magnitude_rank(layout.name(at)) == cells.MAIN:
            span = f"{values.min():g} to {values.max():g}"
            reason += f" In {layout.label(at)} they run from {span}."
    raise Undecided(reason, layout.numeric)


def _by_name(layout: Layout) -> int | None:
    """Take the column with the best name, of those whose values fit."""
    rank = [cells.magnitude_rank(name) for name in layout.names]
    candidates = named_like_magnitudes(layout)
    fitting = [at for at in candidates if _fits_name(layout, at)]
    main = [at for at, found in enumerate(rank) if found == cells.MAIN]
    if len(main) == 1 and main[0] not in fitting:
        # Never pass over "magnitude" for a lesser name, unless it holds words.
        if _is_empty(layout, main[0]):
            return main[0]
        if main[0] in layout.numeric:
            return None
    if not fitting:  # a column of placeholders, so that the refusal is about that
        return next((at for at in candidates if at in layout.numeric), None)
    # A name that marks the chosen magnitude outranks what the values suggest.
    standing = {
        at: (
            rank[at] >= cells.CHOSEN or not _has_many_strays(layout, at),
            rank[at],
            not is_padded(layout, at),
        )
        for at in fitting
    }
    best = [at for at in fitting if standing[at] == max(standing.values())]
    if len(best) > 1:
        raise Undecided(SEVERAL, candidates)
    return best[0]


def is_padded(layout: Layout, at: int) -> bool:
    """Say whether a column is mostly one value, or is filled up with a mark for none."""
    values, counts = np.unique(_values(layout, at), return_counts=True)
    if values.size < 2:  # a file that is sorted by size may begin with one real value
        return _whole(values) and bool(values.size)
    second, most = np.sort(counts)[-2:]
    is_one_value = 2 * most > counts.sum() and most > _TOWERS * second
    return bool(is_one_value) or _has_many_strays(layout, at)


def _has_many_strays(layout: Layout, at: int) -> bool:
    """Count marks such as -5, which could be magnitudes but for the gap above them."""
    values, counts = np.unique(_without_nines(_values(layout, at)), return_counts=True)
    strays = np.isin(values, isolated(values, counts))
    return bool(counts[strays].sum() > (1 - _POSSIBLE) * counts.sum())


def _fits_name(layout: Layout, at: int) -> bool:
    # A short name such as M or ms may mean month, metre or millisecond.
    is_main = cells.magnitude_rank(layout.names[at]) == cells.MAIN
    return _plausible(layout, at, whole_too=is_main) or _thins_out_upwards(layout, at)


def _thins_out_upwards(layout: Layout, at: int) -> bool:
    """Say whether values have the shape and the spread of magnitudes, at any level."""
    values = _without_nines(_values(layout, at))
    if values.size < _SHAPELY or _whole(values):
        return False
    low, middle, high = np.percentile(values, [5, 50, 95])
    is_skewed = _SKEW * (middle - low) < high - middle
    return bool(is_skewed and _SPREAD[0] < high - low < _SPREAD[1])


def _is_empty(layout: Layout, at: int) -> bool:
    """Say whether a column holds only gaps and nines."""
    parsed = (cells.parse(row[at]) for row in layout.sample)
    return all(cell and (math.isnan(cell[0]) or is_nines(cell[0])) for cell in parsed)


def _count(layout: Layout, magnitude: int) -> int | None:
    """Find the counts of a magnitude–count table; None for one row per event."""
    names = layout.keys
    if any(map(cells.PER_EVENT.fullmatch, names)):
        return None
    named = [at for at, name in enumerate(names) if cells.COUNT.fullmatch(name)]
    found = named or _tallies(layout, magnitude)
    if not found:
        return None
    cumulative = re.compile("cum|above|exceed|[>≥]")
    found = [at for at in found if not cumulative.search(layout.name(at).lower())]
    short = [at for at in found if names[at] in ("n", "number")]
    if len(found) == 1 and (named or short or layout.width == 2):
        return found[0]
    if not found:
        raise ValueError(
            "This table's counts are cumulative. Subtract each from the one before, to "
            "get the events per bin."
        )
    raise Undecided(
        "This looks like a magnitude–count table, but no column clearly holds the "
        "events per bin. Cumulative counts must be differenced first.",
        found,
        "--count-column",
    )


def _tallies(layout: Layout, magnitude: int) -> list[int]:
    """Return the columns of whole numbers, if the rows list a grid's values once each."""
    listed = _values(layout, magnitude)
    steps = np.diff(np.sort(listed))
    if layout.width > _WIDEST_COUNTS or steps.size < 2 or not steps.min():
        return []
    multiples = steps / steps.min()
    in_order = abs(np.sign(np.diff(listed)).sum()) == steps.size
    dense = steps.size >= _DENSE_BINS and np.rint(np.median(multiples)) == 1
    if (
        not (in_order or dense)
        or np.abs(multiples - np.rint(multiples)).max() > _OFF_GRID
    ):
        return []
    others = {at: _values(layout, at) for at in layout.numeric if at != magnitude}
    return [
        at
        for at, values in others.items()
        if _whole(values) and values.min() >= 0 and not (np.diff(values) == 1).all()
    ]


def is_zmap(layout: Layout) -> bool:
    """Look for longitude, latitude, year, month, day, magnitude, depth, hour, minute."""
    if layout.names or layout.width not in _ZMAP_WIDTHS:
        return False
    ranges = {0: (-180, 360), 1: (-90, 90), 2: (1000, 2200), 3: (0, 12), 4: (0, 31)}
    ranges |= {7: (0, 24), 8: (0, 60)}
    for at, (low, high) in ranges.items():
        values = _values(layout, at)
        if not values.size or values.min() < low or values.max() > high:
            return False
    return _whole(_values(layout, 3)) and _plausible(layout, _ZMAP_MAGNITUDE)


def _numbers(layout: Layout, at: int) -> Floats:
    parsed = (cells.parse(row[at]) for row in layout.sample)
    return np.array([cell[0] if cell else math.nan for cell in parsed])


def _values(layout: Layout, at: int) -> Floats:
    numbers = _numbers(layout, at)
    return numbers[np.isfinite(numbers)]


def _without_nines(values: Floats) -> Floats:
    return np.array([value for value in values if not is_nines(value)])


def _whole(values: Floats) -> bool:
    return bool((values == np.rint(values)).all())


def _plausible(layout: Layout, at: int, whole_too: bool = False) -> bool:
    values = _values(layout, at)
    words = sum(cells.parse(row[at]) is None for row in layout.sample)
    real = _without_nines(values)
    if not real.size or words > values.size:
        return False
    in_range = is_possible(real).mean() > _POSSIBLE
    return bool(in_range) and (whole_too or not _whole(real))
