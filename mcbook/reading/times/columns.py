"""Choosing the columns that give the origin times, by their names and their content.

A column is never taken for something that its name rules out, and none serves twice.
A field that looks like a part of the time is used, or a warning says that it was not.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...concerns import Choice, Question
from ...validation import Floats
from ..tables.columns import Column, is_zmap, named
from ..tables.layout import Layout
from . import dates
from .fields import CLOCK, Roles, TimeFields
from .names import PARTS, ZONE, says

TimeColumn = Column | Sequence[str | int]

_DATE = ["year", "month", "day"]
_FINEST = ["hour", "clock", "date", "serial", "yymmdd", "day", "day_of_year", "number"]
_ZMAP = dict(zip(_DATE + CLOCK, (2, 3, 4, 7, 8, 9), strict=True))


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
    day_length: float = 0  # in the unit of a "serial"
    day_zero: int = 0  # where that starts, in days from 1970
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
        others = [roles for roles in equals if min(roles.values()) in rivals]
        choices = [_choice(layout, roles.values()) for roles in [chosen, *others]]
        reason = f"{' and '.join(map(layout.label, [first, *rivals]))} hold dates."
        how = "Choose one with --time-column."
        return TimeColumns(trouble=NoTimes(reason, how, choices))
    if not given:
        chosen = table.with_suffixes(chosen)
    source = _listing(layout, chosen.values())
    day_length = table.day_length(chosen["serial"]) if "serial" in chosen else 0
    if day_length == 1:
        source += ", as a spreadsheet's day numbers"
    if table.zone(chosen) < 0 and "offset" not in chosen:
        source += ", in local time"
    if rivals:
        source += f", not {_listing(layout, rivals)}"
    warnings = [*table.unused(chosen), *table.disagreeing(chosen, found)]
    if given and warnings:
        warnings[-1] += ". Repeat --time-column for each column that belongs to it"
    digits, name = table.digits.get(chosen.get("clock", -1)), table.names[first]
    if says(name, "year") or is_zmap(layout):
        name = "year"
    counting = day_length, layout.day_zero if day_length == 1 else 0
    return TimeColumns(
        chosen, source, warnings, digits, name, *counting, layout.is_geojson
    )


def _choice(layout: Layout, columns: Collection[int]) -> Choice:
    numbers = ",".join(f"{at + 1}" for at in columns)
    label = f"Take the times from {_listing(layout, columns)}"
    return Choice(label, ("--time-column", numbers))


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


class _Table(TimeFields):
    """The ways in which a table's columns join into a time."""

    def candidates(self) -> Iterator[Roles]:
        """Yield every set of columns that could give the times."""
        if is_zmap(self.layout):
            has_seconds = self._holds("second", _ZMAP["second"], by_name=False)
            roles = {k: at for k, at in _ZMAP.items() if k != "second" or has_seconds}
            yield self._or_decimal_year(roles)
            return
        parts = self._by_name(_DATE, {})
        if len(parts) < 3:
            parts = self._by_name(["year", "day_of_year"], {})
        has_parts = "day" in parts or "day_of_year" in parts
        if has_parts:
            yield self._or_decimal_year(self._with_time_of_day(parts))
        # Hours and minutes belong to the year, month and day, if the table has those.
        for at in self.dates:
            yield self._with_time_of_day({"date": at}, by_parts=not has_parts)
        yield from map(self._or_decimal_year, self._in_a_row())
        for at in self.numeric:
            if role := self._kind_of_day(at):
                yield self._with_time_of_day({role: at}, by_parts=not has_parts)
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
        if role := self._kind_of_day(given[0]):
            parts = [role]
        elif says(self.names[given[1]], "day_of_year"):
            parts = ["year", "day_of_year"]
        elif given[0] in self.dates or len(given) == 2:
            parts = ["date"]
        roles, rest = dict(zip(parts, given, strict=False)), given[len(parts) :]
        for role, fits in (("offset", self._is_offset), ("half", self._is_half)):
            if rest and fits(rest[-1]):
                roles[role] = rest.pop()
        clock = CLOCK
        if rest and rest[0] in self.clocks:
            clock = ["clock", "second"]
        elif len(rest) == 1 and not self._holds("hour", rest[0]):
            clock = ["second" if self._has_time_of_day(roles) else "clock"]
        return roles | dict(zip(clock, rest, strict=False))

    def with_suffixes(self, roles: Roles) -> Roles:
        """Add fields of seconds, of AM and PM, and of offsets from UTC."""
        if "number" in roles or not self._has_time_of_day(roles):
            return roles
        if "hour" not in roles and "second" in self._lacking(roles):
            found = self._by_name(["second"], roles)
            if found and self._is_clearly("second", found["second"], roles):
                roles = roles | found
        if halves := [at for at in self._beside(roles) if self._is_half_of(roles, at)]:
            roles = roles | {"half": halves[0]}
        offsets = [at for at in self._beside(roles) if self._is_offset(at)]
        if offsets and self.zone(roles) <= 0:
            roles = roles | {"offset": offsets[0]}
        return roles

    def unused(self, roles: Roles) -> Iterator[str]:
        """Name each field that looks like a part of the time, and was not used."""
        has_clock, is_utc = self._has_time_of_day(roles), self.zone(roles) > 0
        needs_zone = has_clock and not (is_utc or {"offset", "number"} & {*roles})
        lacking = self._lacking(roles)
        following = next((part for part in CLOCK if part not in roles), None)
        for at in (at for at in self.free if at not in roles.values()):
            is_next = at == max(roles.values()) + 1 and self.cells[at].size > 0
            is_zone = ZONE.search(self.names[at]) or self._mostly(dates.ZONE_NAME, at)
            if self._is_half_of(roles, at):
                looks_so = "half" not in roles and not is_utc
            elif is_zone or self._is_offset(at):
                is_zero = self._mostly("z|utc?|gmt|0+", at)
                looks_so = needs_zone and at in self._beside(roles) and not is_zero
            elif any(self._is_clearly(part, at, roles) for part in lacking):
                looks_so = True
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
        if rising := [at for at in self.free if self._rises(at)]:
            labels = " and ".join(map(self.layout.label, rising))
            reason = f"no name says time, but the numbers in {labels} keep rising."
            how = f"If they are times, give --time-column {rising[0] + 1}."
            return NoTimes(reason, how, [_choice(self.layout, [at]) for at in rising])
        return None

    def _seconds_of_day(self, roles: Roles) -> Floats:
        """Return the first rows' times of day, as far as one column gives them."""
        at = next(roles[role] for role in _FINEST if role in roles)
        if "hour" in roles:
            seconds = dates.seconds(
                self.numbers[at], *np.zeros((2, self.cells[at].size))
            )
        elif digits := self.digits.get(roles.get("clock", -1)):
            seconds = dates.clock_seconds(self.numbers[at], digits)
        elif "clock" in roles or "date" in roles:
            seconds = dates.local_seconds(dates.clock_fields(self.cells[at]))
        else:
            seconds = np.modf(self.numbers[at])[0] * dates.DAY
        return seconds[np.isfinite(seconds)]

    def _lacking(self, roles: Roles) -> list[str]:
        """List the parts that are finer than the times which these columns give."""
        if "number" in roles:
            at = roles["number"]
            is_year = says(self.names[at], "year") and not self._has_time_of_day(roles)
            return ["month", "day", "day_of_year"] if is_year else []
        clock = self._seconds_of_day(roles)
        coarser = {"hour": dates.DAY, "minute": 3600, "second": 60, "millisecond": 1}
        return [
            k
            for k, unit in coarser.items()
            if k not in roles and not (clock % unit).any()
        ]

    def _is_half_of(self, roles: Roles, at: int) -> bool:
        """Say whether AM and PM fit the clock. AM is also the code of a network."""
        if not self._is_half(at) or "number" in roles:
            return False
        clock = self._seconds_of_day(roles)
        return bool(clock.any() and clock.max() < 13 * 3600)

    def _or_decimal_year(self, roles: Roles) -> Roles:
        """Take the year alone if its fraction tells more events apart than the parts."""
        year, *rest = (dates.numbers(self.columns[at]) for at in roles.values())
        parts = np.nan_to_num([np.floor(year), *rest])
        is_finer = np.unique(year).size > np.unique(parts, axis=1).shape[1]
        has_clock = np.ptp(parts[3:], axis=1).any() or "clock" in roles
        return {"number": roles["year"]} if is_finer and not has_clock else roles

    def _is_clearly(self, part: str, at: int, roles: Roles) -> bool:
        """Say whether a name means a part. One such as "se" must follow the time."""
        name = self.names[at]
        is_plain = re.search("month|day|hour|hh|minut|sec", name)
        is_sure = is_plain or (at - 1 in roles.values() and len(name) > 1)
        return bool(says(name, part) and is_sure and self.cells[at].size)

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

    def _has_time_of_day(self, roles: Roles) -> bool:
        if "clock" in roles or "hour" in roles:
            return True
        if "date" in roles:  # one that is always the same, such as midnight, is none
            fields = dates.date_fields(self.cells[roles["date"]])
            clock = np.nan_to_num(dates.local_seconds(fields))
            return bool(clock.any() and (np.ptp(clock) or clock.size < 20))
        at = next(roles[role] for role in _FINEST if role in roles)
        values = self.numbers[at]
        is_count = "number" in roles and np.median(np.abs(values)) > 9999
        if is_count and values.size >= 20 and np.isfinite(values).all():
            return (
                np.unique(values % 3600).size > 1
            )  # or else local midnights, or noons
        decimals = 3 if "year" in self.names[at] and "number" in roles else 0  # 9 hours
        return bool(is_count or (values != values.round(decimals)).any())

    def _days_of_month(self, roles: Roles) -> np.ndarray:
        """Return each row's day, in two rows for the two orders of day and month."""
        if "date" in roles:
            fields = dates.date_fields(self.columns[roles["date"]])
            other = np.where(fields["swap"], fields["month"], fields["day"])
            return np.array([fields["day"], other])
        if "day" in roles:
            return np.tile(dates.numbers(self.columns[roles["day"]]), (2, 1))
        return np.full((2, len(self.layout.sample)), np.nan)

    def _with_time_of_day(self, date: Roles, by_parts: bool = True) -> Roles:
        """Add the clock of the date's own zone that lies nearest, or hours and so on."""
        is_all_given = {*date.values()} <= {*self.given}
        if is_all_given or (self._has_time_of_day(date) and "year" not in date):
            return date
        last = max(date.values())

        def distance(at: int) -> tuple[bool, float, bool, int]:
            zones = abs(self._zone(at) - self.zone(date))
            return at not in self.given, zones, at < last, abs(at - last)

        if clocks := [at for at in self.clocks if at not in date.values()]:
            return date | {"clock": min(clocks, key=distance)}
        parts = self._by_name(CLOCK, date) if by_parts else {}
        if len(parts) == 1 and len(self.names[parts["hour"]]) == 1:
            return date  # an H on its own is often the depth
        return date | parts

    def _in_a_row(self) -> Iterator[Roles]:
        """Look for year to minute or second side by side, under no names that we know."""
        for first in self.layout.numeric:
            if says(self.names[first], "year"):
                continue
            roles: Roles = {}
            for at, part in enumerate(_DATE + CLOCK, first):
                if not self._holds(part, at, by_name=part == "hour"):
                    break
                roles[part] = at
            if len(roles) >= 5 and np.median(self.numbers[first]) > 1000:
                yield roles
            elif len(roles) >= 3 and first in self.given:
                yield {part: roles[part] for part in _DATE}
