"""Choosing the columns that give the origin times, by their names and their content.

A column is never taken for something that its name rules out, and none serves twice.
A field that looks like a part of the time is used, or a warning says that it was not.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..concerns import Choice, Question
from . import cells, dates, time_names
from .columns import Column, is_zmap, named
from .layout import Layout
from .time_names import COUNT, DATE, ELAPSED, OTHER, PARTS, TIME, ZONE, says

# Which column plays which part: one of PARTS, or "date", "serial" (a spreadsheet's day
# number), "number", "clock", "half" (AM or PM) or "offset".
Roles = dict[str, int]
TimeColumn = Column | Sequence[str | int]

_DATE, _CLOCK = ["year", "month", "day"], ["hour", "minute", "second"]
_ZMAP = dict(zip(_DATE + _CLOCK, (2, 3, 4, 7, 8, 9), strict=True))


class NoTimes(Question):
    """The reason why a file that seems to hold times gives none."""


@dataclass(frozen=True)
class TimeColumns:
    """The chosen columns, if any, how to name them, and what was passed over."""

    roles: Roles = field(default_factory=dict)
    source: str = ""
    warnings: Sequence[str] = ()
    clock_digits: int | None = None  # if the clock is a plain number
    name: str = ""  # of a column of plain numbers
    day_zero: int = Layout.day_zero
    is_geojson: bool = False
    trouble: NoTimes | None = None


def choose_times(layout: Layout, wanted: TimeColumn, taken: set[int]) -> TimeColumns:
    """Find the origin times outside the ``taken`` columns."""
    given = _positions(layout, wanted, taken)
    table = _Table(layout, given, taken)
    found = list(table.candidates())
    usable = [roles for roles in found if {*given} <= {*roles.values()}]
    if len(given) > 1:
        usable = [table.in_order(given)]
    if not usable:
        return TimeColumns(trouble=table.why_none())
    best = max(map(table.standing, usable))
    chosen, *equals = (roles for roles in usable if table.standing(roles) == best)
    first = min(chosen.values())
    rivals = sorted({min(roles.values()) for roles in equals} - {*chosen.values()})
    if rivals and not best[0]:
        labels = {f"{at + 1}": layout.label(at) for at in [first, *rivals]}
        choices = [Choice(f"Use {v}", ("--time-column", k)) for k, v in labels.items()]
        reason = f"{' and '.join(labels.values())} hold dates."
        how = "Choose one with --time-column."
        return TimeColumns(trouble=NoTimes(reason, how, choices))
    chosen = table.with_suffixes(chosen)
    source = _listing(layout, chosen.values())
    if "serial" in chosen:
        source += ", as a spreadsheet's day numbers"
    if table.zone(chosen) < 0 and "offset" not in chosen:
        source += ", in local time"
    if rivals:
        source += f", not {_listing(layout, rivals)}"
    warnings = [*table.unused(chosen), *table.disagreeing(chosen, found)]
    digits, name = table.digits.get(chosen.get("clock", -1)), table.names[first]
    return TimeColumns(
        chosen, source, warnings, digits, name, layout.day_zero, layout.is_geojson
    )


def _positions(layout: Layout, wanted: TimeColumn, taken: set[int]) -> list[int]:
    if wanted is None:
        return []
    listed = list(map(str, wanted if isinstance(wanted, list | tuple) else [wanted]))
    if len(listed) == 1 and listed[0] not in layout.names:
        listed = listed[0].split(",")
    if len(listed) > 6:
        raise ValueError(f"Give at most six time columns, not {len(listed)}.")
    given = [named(layout, column) for column in listed]
    twice = [layout.label(at) for at in given if at in taken or given.count(at) > 1]
    if twice:
        raise ValueError(f"--time-column would make {twice[0]} serve twice.")
    return given


def _listing(layout: Layout, columns: Collection[int]) -> str:
    *most, last = (layout.label(at).removeprefix("column ") for at in sorted(columns))
    return f"columns {', '.join(most)} and {last}" if most else f"column {last}"


class _Table:
    """What a table's names and first rows say about time."""

    def __init__(self, layout: Layout, given: list[int], taken: set[int]) -> None:
        self.layout, self.given, every = layout, given, range(layout.width)
        self.names = [cells.clean(layout.name(at)).replace("_", " ") for at in every]
        self.columns = np.array(layout.sample, dtype=object).T
        self.cells = [c[[not cells.is_gap(cell) for cell in c]] for c in self.columns]
        ruled_out = taken | {at for at in every if OTHER.search(self.names[at])}
        self.free = [at for at in every if at in given or at not in ruled_out]
        filled = [at for at in self.free if self.cells[at].size]
        self.numbers = {at: dates.numbers(self.cells[at]) for at in self.free}
        self.timely = [at for at in filled if self._named(at)]
        self.elapsed = [at for at in self.timely if ELAPSED.search(self.names[at])]
        # Plain numbers are taken for a date or a clock only under a name that says so.
        textual = [at for at in filled if at not in layout.numeric]
        self.numeric = [at for at in self.timely if at in layout.numeric]
        self.dates = {
            at: fields
            for at in sorted(textual + self.numeric)
            if dates.are_dates(fields := dates.date_fields(self.cells[at]))
            and not dates.could_be_short_stamps(self.numbers[at])
        }
        self.digits = {
            at: dates.clock_digits(self.cells[at])
            for at in self.numeric
            if at not in self.dates and time_names.may_be_clock(self.names[at])
        }
        self.clocks = [at for at in textual if self._mostly(r"\d\d?:\d.*", at)]
        self.clocks += [at for at, digits in self.digits.items() if digits]

    def candidates(self) -> Iterator[Roles]:
        """Yield every set of columns that could give the times."""
        if is_zmap(self.layout):
            has_seconds = self._holds("second", _ZMAP["second"], by_name=False)
            yield {k: at for k, at in _ZMAP.items() if k != "second" or has_seconds}
            return
        parts = self._by_name(_DATE, {})
        if len(parts) < 3:
            parts = self._by_name(["year", "day_of_year"], {})
        has_parts = "day" in parts or "day_of_year" in parts
        if has_parts:
            yield self._with_time_of_day(parts)
        # Hours and minutes belong to the year, month and day, if the table has those.
        for at in self.dates:
            yield self._with_time_of_day({"date": at}, by_parts=not has_parts)
        yield from self._in_a_row()
        for at in self.numeric:
            if self._is_serial(at):
                yield self._with_time_of_day({"serial": at}, by_parts=not has_parts)
            elif at not in self.dates and self._counts_time(at):
                yield {"number": at}

    def standing(self, roles: Roles) -> tuple[bool, bool, float, bool, int]:
        """Rank by a telling name, a time of day, the zone, "origin", then the form."""
        names = " ".join(self.names[at] for at in roles.values())
        return (
            "year" in roles or any(map(self._named, roles.values())),
            self._has_time_of_day(roles),
            self.zone(roles),
            bool(re.search(r"origin|event|\bot\b", names)),
            len(PARTS) if "date" in roles else len(roles),
        )

    def zone(self, roles: Roles) -> float:
        """Average over the columns: 1 for UTC or an offset, -1 for local, else 0."""
        return sum(map(self._zone, roles.values())) / len(roles)

    def in_order(self, given: list[int]) -> Roles:
        """Give the user's columns their parts: the date first, then the time of day."""
        parts = _DATE
        if self._is_serial(given[0]):
            parts = ["serial"]
        elif given[0] in self.dates or len(given) == 2:
            parts = ["date"]
        rest = given[len(parts) :]
        is_clock = len(rest) == 1 and not self._holds("hour", rest[0])
        if is_clock or (rest and rest[0] in self.clocks):
            return dict(zip([*parts, "clock"], given, strict=False))
        return dict(zip(parts + _CLOCK, given, strict=False))

    def with_suffixes(self, roles: Roles) -> Roles:
        """Add a field of AM and PM, and one of offsets from UTC."""
        if "number" in roles or not self._has_time_of_day(roles):
            return roles
        for role, pattern in (("half", dates.HALF), ("offset", dates.OFFSET)):
            beside = [at for at in self._beside(roles) if self._mostly(pattern, at)]
            if beside and (role == "half" or self.zone(roles) <= 0):
                roles = roles | {role: beside[0]}
        return roles

    def unused(self, roles: Roles) -> Iterator[str]:
        """Name each field that looks like a part of the time, and was not used."""
        has_clock, is_utc = self._has_time_of_day(roles), self.zone(roles) > 0
        needs_zone = has_clock and not (is_utc or {"offset", "number"} & {*roles})
        following = next((part for part in _CLOCK if part not in roles), None)
        for at in (at for at in self.free if at not in roles.values()):
            is_next = at == max(roles.values()) + 1 and self.cells[at].size > 0
            if self._mostly(dates.HALF, at):
                looks_so = "half" not in roles and not is_utc
            elif ZONE.search(self.names[at]) or self._mostly(dates.ZONE_NAME, at):
                is_zero = self._mostly("z|utc?|gmt|0+", at)
                looks_so = needs_zone and at in self._beside(roles) and not is_zero
            elif not has_clock and at in self.timely:
                looks_so = at not in self.dates and not says(self.names[at], "year")
            elif is_next and following and ("hour" in roles or not has_clock):
                looks_so = self._holds(following, at, by_name=False)
                if not has_clock and at in self.layout.numeric:
                    looks_so |= dates.clock_digits(self.cells[at]) in (4, 6, 8)
            elif has_clock:
                looks_so = is_next and self._contradicts(roles, at)
            else:
                looks_so = at in self.clocks
            if looks_so:
                label = self.layout.label(at)
                yield f"{label} looks like a part of the time, but was not used"

    def disagreeing(self, chosen: Roles, found: list[Roles]) -> Iterator[str]:
        """Name a second date, in the same zone, that is not the chosen one."""
        ours = self._days_of_month(chosen)
        for other in found:
            shares_clock = "clock" in other and other["clock"] == chosen.get("clock")
            is_own_time = self._has_time_of_day(other) and not shares_clock
            if other is chosen or is_own_time or self.zone(other) != self.zone(chosen):
                continue
            theirs = self._days_of_month(other)
            differ = (theirs[:, None] != ours).all(axis=(0, 1))
            if (differ & ~np.isnan(theirs[0] + ours[0])).any():
                label = self.layout.label(other.get("date", other.get("day", 0)))
                yield f"{label} gives other dates, and was not used"

    def why_none(self) -> NoTimes | None:
        """Say why columns that are named like a time give none, if there are any."""
        if not self._by_name(["year"], {}) and len(self._by_name(_DATE[1:], {})) == 2:
            return NoTimes("there are months and days, but the year is missing.")
        for at in self.given or self.timely:
            if self.cells[at].size:
                fault = dates.fault(self.cells[at][0])
                return NoTimes(f"in {self.layout.label(at)}, {fault}.")
        return None

    def _named(self, at: int) -> bool:
        says_time = TIME.search(self.names[at]) or ELAPSED.search(self.names[at])
        return at in self.given or bool(says_time and not ZONE.search(self.names[at]))

    def _zone(self, at: int) -> int:
        if at in self.dates and self.dates[at]["zoned"].any():
            return 1
        if time_names.LOCAL.search(self.names[at]):
            return -1
        return 1 if time_names.UNIVERSAL.search(self.names[at]) else 0

    def _mostly(self, pattern: str, at: int) -> bool:
        column = self.cells[at][:100]
        matches = (re.fullmatch(pattern, cell.strip(), re.I) for cell in column)
        return 2 * sum(map(bool, matches)) > column.size

    def _beside(self, roles: Roles) -> list[int]:
        """List the column after the time, and those named for a part of it."""
        used = roles.values()
        rest = (at for at in self.free if at not in used)
        return [at for at in rest if at - 1 in used or ZONE.search(self.names[at])]

    def _contradicts(self, roles: Roles, at: int) -> bool:
        """Say whether a clock differs from the time of day in the date's own cells."""
        if set(roles) != {"date"} or at not in self.clocks or self._zone(at) < 0:
            return False
        own = dates.local_seconds(dates.date_fields(self.columns[roles["date"]]))
        other = dates.local_seconds(dates.clock_fields(self.columns[at]))
        return bool((np.abs(own - other) >= 60).any())

    def _is_serial(self, at: int) -> bool:
        """Recognise a spreadsheet's day numbers, from 1954 to 2064, under a date's name."""
        if at not in self.numeric or not DATE.match(self.names[at]):
            return False
        return bool(20_000 < np.median(self.numbers[at]) < 60_000)

    def _counts_time(self, at: int) -> bool:
        """Say whether numbers are dates, or else are all that a table has of time."""
        values, name = self.numbers[at][np.isfinite(self.numbers[at])], self.names[at]
        as_dates = dates.as_dates(values, name, self.layout.is_geojson)
        if at in self.given or (as_dates is not None and self.digits.get(at) != 4):
            return True
        others = {*self.timely} - {at, *self.elapsed}
        has_date = self.dates or others or self._by_name(["month"], {})
        # A time of day starts again each midnight, so it gives no order.
        is_sorted = (np.diff(values) >= 0).all() or (np.diff(values) <= 0).all()
        is_clock = self.digits.get(at) in (4, 6, 8) and not is_sorted
        is_count = at in self.elapsed or COUNT.search(name.replace("origin", ""))
        return bool(is_count and not has_date and not is_clock)

    def _has_time_of_day(self, roles: Roles) -> bool:
        if "clock" in roles or "hour" in roles:
            return True
        if "date" in roles:  # one that is always the same, such as midnight, is none
            fields = dates.date_fields(self.cells[roles["date"]])
            clock = np.nan_to_num(dates.local_seconds(fields))
            return bool(clock.any() and (np.ptp(clock) or clock.size < 20))
        if (at := roles.get("serial", roles.get("number"))) is None:
            return False
        values = self.numbers[at]
        is_count = "number" in roles and np.abs(values).max() > 9999
        return bool(is_count or (values != np.rint(values)).any())

    def _days_of_month(self, roles: Roles) -> np.ndarray:
        """Return each row's day, in two rows for the two orders of day and month."""
        if "date" in roles:
            fields = dates.date_fields(self.columns[roles["date"]])
            other = np.where(fields["swap"], fields["month"], fields["day"])
            return np.array([fields["day"], other])
        if "day" in roles:
            return np.tile(dates.numbers(self.columns[roles["day"]]), (2, 1))
        return np.full((2, len(self.layout.sample)), np.nan)

    def _holds(self, part: str, at: int, by_name: bool = True) -> bool:
        """Say whether values fit a part. With no name, a clock's must also go round."""
        if at not in self.free:
            return False
        values, (low, high) = self.numbers[at], dates.RANGES[part]
        fitting = values[(values >= low) & (values <= high)]
        if part not in ("year", "second"):
            fitting = fitting[fitting == np.rint(fitting)]
        if fitting.size < 0.75 * values.size:
            return False
        if by_name or part not in _CLOCK or values.size < 20:
            return True
        return bool(fitting.std() > high / 5 and 0.3 < fitting.mean() / high < 0.7)

    def _with_time_of_day(self, date: Roles, by_parts: bool = True) -> Roles:
        """Add the clock of the date's own zone that lies nearest, or hours and so on."""
        if self._has_time_of_day(date):
            return date
        last = max(date.values())

        def distance(at: int) -> tuple[bool, float, bool, int]:
            zones = abs(self._zone(at) - self.zone(date))
            return at not in self.given, zones, at < last, abs(at - last)

        if clocks := [at for at in self.clocks if at not in date.values()]:
            return date | {"clock": min(clocks, key=distance)}
        parts = self._by_name(_CLOCK, date) if by_parts else {}
        if len(parts) == 1 and len(self.names[parts["hour"]]) == 1:
            return date  # an H on its own is often the depth
        return date | parts

    def _by_name(self, parts: list[str], used: Roles) -> Roles:
        """Find the parts in turn, as far as they go. Their ranges tell "mm" from "MM"."""
        roles: Roles = {}
        names = self.names
        for part in parts:
            taken = (used | roles).values()
            said = [k for k in self.free if k not in taken and says(names[k], part)]
            if not (found := [k for k in said if self._holds(part, k)]):
                break
            last = max(taken, default=-1)
            # A name of one letter may mean something else, so it comes last.
            roles[part] = min(found, key=lambda k: (len(names[k]) < 2, k < last, k))
        return roles

    def _in_a_row(self) -> Iterator[Roles]:
        """Look for year to minute or second side by side, under no names that we know."""
        for first in self.layout.numeric:
            if says(self.names[first], "year"):
                continue
            roles: Roles = {}
            for at, part in enumerate(_DATE + _CLOCK, first):
                if not self._holds(part, at, by_name=part == "hour"):
                    break
                roles[part] = at
            if len(roles) >= 5 and np.median(self.numbers[first]) > 1000:
                yield roles
            elif len(roles) >= 3 and first in self.given:
                yield {part: roles[part] for part in _DATE}
