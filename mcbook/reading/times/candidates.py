"""The ways in which a table's columns could join into a time."""

from collections.abc import Iterator

import numpy as np

from ..tables.columns import is_zmap
from . import numeric
from .fields import CALENDAR, CLOCK, Roles, TimeFields
from .joined import Joined
from .names import says

_ZMAP = dict(zip(CALENDAR + CLOCK, (2, 3, 4, 7, 8, 9), strict=True))
_SUFFIXES = ("second", "half", "offset")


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

    def has_hours(date: Roles) -> bool:
        """They belong to the year, month and day. A named date may be that day too."""
        is_named = {*date.values()} <= {*table.given}
        return not has_parts or (is_named and not _differ(table, date, parts))

    for at in table.dates:
        yield _with_time_of_day(table, {"date": at}, has_hours({"date": at}))
    for roles in _in_a_row(table):
        yield _or_decimal_year(table, roles)
    for at in table.numeric:
        if role := table.kind_of_day(at):
            yield _with_time_of_day(table, {role: at}, has_hours({role: at}))
        elif at not in table.dates and table.counts_time(at):
            yield {"number": at}


def completing(table: TimeFields, found: list[Roles]) -> list[Roles]:
    """Return the candidates that hold the user's columns, in the parts that those play."""
    given = {*table.given}
    holding = [roles for roles in found if given <= {*roles.values()}]
    if len(given) < 2:
        return holding
    named = _in_order(table)
    if "date" in named and named["date"] not in table.dates:
        return holding or [named]  # such as a year and a month
    joined = [roles | named for roles in found if _extends(roles, named)]
    return joined or [_or_decimal_year(table, named) if "year" in named else named]


def _extends(roles: Roles, named: Roles) -> bool:
    """Say whether a candidate has the named date and clock, and only adds to them."""
    return all(
        roles.get(role) == at or (role in _SUFFIXES and at not in roles.values())
        for role, at in named.items()
    )


def _in_order(table: TimeFields) -> Roles:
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
        time = Joined(table, {"half": halves[0]} | time.roles)
    if time.zone <= 0 and (offsets := list(filter(table.is_offset, time.beside))):
        return {"offset": offsets[0]} | time.roles
    return time.roles


def _with_time_of_day(table: TimeFields, date: Roles, by_parts: bool = True) -> Roles:
    """Add the clock of the date's own zone that lies nearest, or hours and so on."""
    day, last = Joined(table, date), max(date.values())
    if day.has_time_of_day and "year" not in date:
        return date

    def distance(at: int) -> tuple[bool, float, bool, int]:
        zones = abs(table.zone(at) - day.zone)
        return at not in table.given, zones, at < last, abs(at - last)

    def is_anothers(at: int) -> bool:
        """A named date leaves alone the clock that follows a different date."""
        is_open = (
            last in table.given and at not in table.given and at - 1 in table.dates
        )
        return is_open and _differ(table, date, {"date": at - 1})

    clocks = [at for at in table.clocks if not (at in date.values() or is_anothers(at))]
    if clocks:
        return date | {"clock": min(clocks, key=distance)}
    parts = table.by_name(CLOCK, date) if by_parts else {}
    if len(parts) == 1 and len(table.names[parts["hour"]]) == 1:
        return date  # an H on its own is often the depth
    return date | parts


def _differ(table: TimeFields, date: Roles, other: Roles) -> bool:
    return Joined(table, date).has_other_days(Joined(table, other))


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
