"""The ways in which a table's columns could join into a time."""

from collections.abc import Iterator

import numpy as np

from ..tables.columns import is_zmap
from . import numeric
from .fields import CALENDAR, CLOCK, Roles, TimeFields
from .joined import Joined
from .names import says

_ZMAP = dict(zip(CALENDAR + CLOCK, (2, 3, 4, 7, 8, 9), strict=True))


def candidates(table: TimeFields) -> Iterator[Roles]:
    """Yield every set of columns that could give the times."""
    if is_zmap(table.layout):
        has_seconds = table.holds("second", _ZMAP["second"], by_name=False)
        roles = {k: at for k, at in _ZMAP.items() if k != "second" or has_seconds}
        yield _or_decimal_year(table, roles)
        return
    parts = table.by_name(CALENDAR, {})
    if "day" not in parts:
        parts = table.by_name(["year", "day_of_year"], {})
    has_parts = "day" in parts or "day_of_year" in parts
    if has_parts:
        yield _or_decimal_year(table, _with_time_of_day(table, parts))
    # Hours and minutes belong to the year, month and day, if the table has those.
    for at in table.dates:
        yield _with_time_of_day(table, {"date": at}, by_parts=not has_parts)
    for roles in _in_a_row(table):
        yield _or_decimal_year(table, roles)
    for at in table.numeric:
        if role := table.kind_of_day(at):
            yield _with_time_of_day(table, {role: at}, by_parts=not has_parts)
        elif at not in table.dates and table.counts_time(at):
            yield {"number": at}


def in_order(table: TimeFields) -> Roles:
    """Give the user's columns their parts: the date first, then the time of day."""
    given, parts = table.given, CALENDAR
    if role := table.kind_of_day(given[0]):
        parts = [role]
    elif says(table.names[given[1]], "day_of_year"):
        parts = ["year", "day_of_year"]
    elif given[0] in table.dates or len(given) == 2:
        parts = ["date"]
    roles, rest = dict(zip(parts, given, strict=False)), given[len(parts) :]
    for role, fits in (("offset", table.is_offset), ("half", table.is_half)):
        if rest and fits(rest[-1]):
            roles[role] = rest.pop()
    clock = CLOCK
    if rest and rest[0] in table.clocks:
        clock = ["clock", "second"]
    elif len(rest) == 1 and not table.holds("hour", rest[0]):
        clock = ["second" if Joined(table, roles).has_time_of_day else "clock"]
    return roles | dict(zip(clock, rest, strict=False))


def with_suffixes(table: TimeFields, roles: Roles) -> Roles:
    """Add fields of seconds, of AM and PM, and of offsets from UTC."""
    time = Joined(table, roles)
    if "number" in roles or not time.has_time_of_day:
        return roles
    if "hour" not in roles and "second" in time.lacking:
        found = table.by_name(["second"], roles)
        if found and time.is_clearly("second", found["second"]):
            time = Joined(table, time.roles | found)
    if halves := list(filter(time.fits_half, time.beside)):
        time = Joined(table, {**time.roles, "half": halves[0]})
    if time.zone <= 0 and (offsets := list(filter(table.is_offset, time.beside))):
        return {**time.roles, "offset": offsets[0]}
    return time.roles


def _with_time_of_day(table: TimeFields, date: Roles, by_parts: bool = True) -> Roles:
    """Add the clock of the date's own zone that lies nearest, or hours and so on."""
    day, last = Joined(table, date), max(date.values())
    is_all_given = {*date.values()} <= {*table.given}
    if is_all_given or (day.has_time_of_day and "year" not in date):
        return date

    def distance(at: int) -> tuple[bool, float, bool, int]:
        zones = abs(table.zone(at) - day.zone)
        return at not in table.given, zones, at < last, abs(at - last)

    if clocks := [at for at in table.clocks if at not in date.values()]:
        return date | {"clock": min(clocks, key=distance)}
    parts = table.by_name(CLOCK, date) if by_parts else {}
    if len(parts) == 1 and len(table.names[parts["hour"]]) == 1:
        return date  # an H on its own is often the depth
    return date | parts


def _in_a_row(table: TimeFields) -> Iterator[Roles]:
    """Look for year to minute or second side by side, under no names that we know."""
    for first in table.layout.numeric:
        if says(table.names[first], "year"):
            continue
        roles: Roles = {}
        for at, part in enumerate(CALENDAR + CLOCK, first):
            if not table.holds(part, at, by_name=part == "hour"):
                break
            roles[part] = at
        if "minute" in roles and np.median(table.numbers[first]) > numeric.FIRST_YEAR:
            yield roles
        elif "day" in roles and first in table.given:
            yield {part: roles[part] for part in CALENDAR}


def _or_decimal_year(table: TimeFields, roles: Roles) -> Roles:
    """Take the year alone if its fraction tells more events apart than the parts."""
    year, *rest = (numeric.numbers(table.columns[at]) for at in roles.values())
    parts = np.nan_to_num([np.floor(year), *rest])
    is_finer = np.unique(year).size > np.unique(parts, axis=1).shape[1]
    has_clock = np.ptp(parts[len(CALENDAR) :], axis=1).any() or "clock" in roles
    return {"number": roles["year"]} if is_finer and not has_clock else roles
