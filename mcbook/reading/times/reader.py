"""Reading origin times chunk by chunk. Trouble with them never stops the magnitudes."""

import numpy as np
import pandas as pd

from ...concerns import Choice, Concern, Notes
from ...validation import Floats
from . import dates
from .columns import NoTimes, TimeColumns
from .fields import CLOCK

# What a spreadsheet leaves if it expects the other order: it converts what it can.
_HALF_SWAPPED = {"year first, either way", "year last, one way"}
# Where a 0 in the clock puts a time: the unit and its period in seconds, and the fewest
# such periods that are no chance.
_STARTS = (
    ("minute of a day", 60, dates.DAY, 3),
    ("hour of a day", 3600, dates.DAY, 5),
    ("minute of an hour", 60, 3600, 5),
    ("second of a minute", 1, 60, 5),
)
_ORDERS = {
    True: Choice("Day first: 01/02 is in February", ("--day-first",)),
    False: Choice("Month first: 01/02 is in January", ("--no-day-first",)),
}


class _Faults:
    """The count of a column's unreadable cells, and the first of them."""

    def __init__(self, most: float) -> None:
        self.most = most  # a share of the filled cells; past this none is trusted
        self.filled = self.unreadable = 0
        self.first = ""

    def add(self, text: pd.DataFrame, blank: np.ndarray, valid: np.ndarray) -> None:
        bad = ~blank & ~valid
        if bad.any() and not self.unreadable:
            self.first = dates.fault(" ".join(text.iloc[int(bad.argmax())]))
        self.filled += int((~blank).sum())
        self.unreadable += int(bad.sum())

    @property
    def too_many(self) -> bool:
        return self.unreadable > self.most * self.filled


class TimeReader:
    """Takes the chunks of a table, and gives its times at the end, or why it has none."""

    def __init__(self, found: TimeColumns, day_first: bool | None = None) -> None:
        self.found, self.day_first, self.trouble = found, day_first, found.trouble
        self.faults, self._clock_faults = _Faults(0.25), _Faults(0.5)
        self._chunks: list[list[Floats]] = []
        self._short_years = self._partial_dates = self._without_clock = 0
        self._decimal_years = False
        self._zones: set[float] = set()
        self._kinds: set[str] = set()  # of dates, as _note_kinds names them

    @property
    def mixes_zones(self) -> bool:
        """Whether a zone's name, which is not looked up, stands beside another zone."""
        return len(self._zones) > 1

    def add(self, chunk: pd.DataFrame) -> None:
        """Read the time cells of some rows."""
        text = pd.DataFrame({role: chunk[at] for role, at in self.found.roles.items()})
        if "number" in text:
            values = dates.numbers(text["number"])
            self.faults.add(text, np.isnan(values), np.isfinite(values))
            self._chunks.append([np.where(np.isfinite(values), values, np.nan)])
        elif self.found.roles and not self.trouble:
            self._chunks.append(self._days_and_seconds(text))

    def finish(self, notes: Notes) -> tuple[np.ndarray | None, str]:
        """Return the times and their source, or None and the reason. Note any trouble."""
        found = self.found
        if self.faults.too_many and not self.trouble:
            self.trouble = NoTimes(f"in {found.source}, {self.faults.first}.")
        if self._kinds == _HALF_SWAPPED:
            self.trouble = NoTimes(
                f"in {found.source}, only the dates with a day above 12 are text. A "
                "spreadsheet has probably swapped the day and the month of the others. "
                "Use the file as it was before it was opened in one."
            )
        if self._chunks and not self.trouble:
            try:
                times = self._as_times(notes)
            except NoTimes as trouble:
                self.trouble = trouble
        if self.trouble:
            text, how = f"No origin times: {self.trouble.reason}", self.trouble.how
            notes.append(Concern(text, how=how, choices=self.trouble.choices))
            return None, str(self.trouble)
        if not self._chunks:
            return None, "no column holds them."
        notes += [Concern(f"Check the times: {text}.") for text in found.warnings]
        if self.mixes_zones:
            text = "they name several zones, and were taken as written"
            notes.append(Concern(f"Check the times: {text}."))
        if np.isnan(times).all():
            return None, f"no event has one in {found.source}."
        return times, found.source

    def _days_and_seconds(self, text: pd.DataFrame) -> list[Floats]:
        """Return the day, the day if the month comes first, and the second.

        On the way, a time of day is infinite if it is absent, and NaN if it is bad.
        """
        offset = np.full(len(text), np.nan)
        if "date" in text:
            days, swapped, seconds, offset = self._dates(text[["date"]])
        else:
            counted = self._days_of_parts(text) if "year" in text else self._days(text)
            days = swapped = np.floor(counted)
            part = counted - days
            seconds = np.where(part > 0, np.round(part * dates.DAY, 3), np.inf)
        if "clock" in text or "hour" in text:
            seconds, own = self._time_of_day(text, seconds)
            offset = np.where(np.isnan(own), offset, own)
        self._without_clock += int((np.isinf(seconds) & ~np.isnan(days)).sum())
        seconds = np.where(np.isinf(seconds), 0, seconds)
        if "second" in text and "hour" not in text:
            own = dates.numbers(text["second"])
            own = np.where(np.isnan(own), 0, own)
            seconds += np.where((own >= 0) & (own < 61), own, np.nan)
        if "half" in text:
            seconds = _in_half_of_day(seconds, text["half"])
        if "offset" in text:
            codes, distinct = pd.factorize(text["offset"])
            own = np.array([dates.offset(cell) for cell in distinct], float)[codes]
            return [days, swapped, seconds - np.where(np.isnan(offset), own, offset)]
        return [days, swapped, seconds - np.nan_to_num(offset)]

    def _days(self, text: pd.DataFrame) -> Floats:
        """Read days that come as one number: a count from some day, or yymmdd."""
        column = text.filter(["serial", "yymmdd"])
        numbers = dates.numbers(column.iloc[:, 0])
        if "yymmdd" in column:
            days = dates.short_days(numbers)
        else:
            days = numbers / self.found.day_length + self.found.day_zero
            is_day = (np.abs(days) < 100_000) & ~dates.is_filler(numbers)
            if self.found.day_length == 1:  # a spreadsheet's are wrong up to day 60
                is_day &= numbers > 60
            days[~is_day] = np.nan
        self.faults.add(column, np.isnan(numbers), ~np.isnan(days))
        return days

    def _dates(self, text: pd.DataFrame) -> tuple[Floats, Floats, Floats, Floats]:
        """Read whole dates: the day in both orders, the time of day, and its offset."""
        fields = dates.date_fields(text["date"])
        self._short_years += int(np.isfinite(fields["short"]).sum())
        days, swapped = dates.in_both_orders(fields)
        seconds = dates.local_seconds(fields)
        seconds[np.isnan(fields["hour"])] = np.inf
        valid = ~np.isnan(np.fmin(days, swapped) + seconds)
        self.faults.add(text, fields["blank"], valid)
        self._note_kinds(fields, valid)
        return days, swapped, seconds, self._offsets(fields)

    def _note_kinds(self, fields: dates.Fields, valid: np.ndarray) -> None:
        """Note where the dates have their year, and whether day and month could swap."""
        if not self._kinds <= _HALF_SWAPPED:
            return
        is_open = np.fmax(fields["day"], fields["month"]) <= 12
        for year, rows in (("last", fields["swap"]), ("first", ~fields["swap"])):
            if (valid & rows & is_open & (fields["day"] != fields["month"])).any():
                self._kinds.add(f"year {year}, either way")
            if (valid & rows & ~is_open).any():
                self._kinds.add(f"year {year}, one way")

    def _offsets(self, fields: dates.Fields) -> Floats:
        """Return the offsets from UTC, and note the zones that have only a name."""
        names = fields["zone_name"]
        self._zones.update(np.unique(names[~np.isnan(names)]))
        if fields["zoned"].any():
            self._zones.add(0)
        return dates.offsets(fields)

    def _days_of_parts(self, text: pd.DataFrame) -> Floats:
        """Read dates that come as year, month and day, or as year and day of the year.

        A fraction of the day is kept.
        """
        parts = text.filter(["year", "month", "day", "day_of_year"])
        found = {name: dates.numbers(parts[name]) for name in parts}
        year, ones = found["year"], np.ones(len(text))
        month, day = found.get("month", ones), found.get("day", ones)
        whole = np.floor(year)
        # 0 and 99 are placeholders, unless there are no other years.
        is_stated = (whole > 0) & ~dates.is_filler(whole)
        if np.nanmedian(np.append(whole[is_stated | ~is_stated.any()], np.inf)) < 100:
            reason = f"the years in {self.found.source} have only two digits."
            self.trouble = NoTimes(reason)
        self._decimal_years |= bool((year > whole).any())
        if self._decimal_years:  # the last days of 2016 may be rounded to 2017.00
            whole -= (month == 12) & (day > 24) & (year < whole + 0.02)
        no_month = np.nan_to_num(month) == 0
        no_day = no_month | (np.nan_to_num(day) == 0)
        part, day = np.modf(np.where(no_day, 1, day))
        days = dates.days(whole, np.where(no_month, 1, month), day) + part
        if (nth := found.get("day_of_year")) is not None:
            days += np.where((nth >= 1) & (nth < 367), nth - 1, np.nan)
        self._partial_dates += int((no_day & ~np.isnan(days)).sum())
        self.faults.add(parts, np.isnan(year), ~np.isnan(days))
        return days

    def _time_of_day(self, text: pd.DataFrame, of_date: Floats) -> tuple[Floats, ...]:
        """Read a clock, or hours to seconds, and its offset. A blank keeps ``of_date``."""
        parts = text.filter(["clock"] if "clock" in text else CLOCK)
        if "clock" in parts and not self.found.clock_digits:
            fields = dates.clock_fields(parts["clock"])
            seconds, offset = dates.local_seconds(fields), self._offsets(fields)
            blank = fields["blank"]
        else:
            values = [dates.numbers(parts[name]) for name in parts]
            blank, offset = np.isnan(values[0]), np.full(len(text), np.nan)
            if self.found.clock_digits:
                seconds = dates.clock_seconds(values[0], self.found.clock_digits)
            else:
                values += [np.zeros(len(text))] * (3 - len(values))
                seconds = dates.seconds(*(np.where(np.isnan(v), 0, v) for v in values))
        self._clock_faults.add(parts, blank, ~np.isnan(seconds))
        return np.where(blank, of_date, seconds), offset

    def _as_times(self, notes: Notes) -> np.ndarray:
        """Turn all the chunks into times, and note what had to be assumed."""
        parts = map(np.concatenate, zip(*self._chunks, strict=True))
        if "number" in self.found.roles:
            [values] = parts
            times = dates.as_dates(values, self.found.name, self.found.is_geojson)
            return values if times is None else times
        days = self._settle_order({True: next(parts), False: next(parts)})
        seconds = next(parts)
        if self._short_years or "yymmdd" in self.found.roles:
            notes.append("Years of two digits were put in the last hundred years.")
        if self._clock_faults.too_many:
            notes.append(f"Only the dates were read: {self._clock_faults.first}.")
            seconds[:] = 0
        for faults in (self.faults, self._clock_faults):
            if (n := faults.unreadable) and not faults.too_many:
                notes.append(f"Unreadable times: {n:,}; {faults.first}.")
        if (n := self._without_clock) and np.nan_to_num(seconds).any():
            notes.append(f"Dates without a time, put at midnight: {n:,}.")
        else:
            notes += _zero_clocks(days, seconds)
        if self._partial_dates:
            notes.append(
                "Dates without a month or a day, put at the start of their year or "
                f"month: {self._partial_dates:,}."
            )
        return days.astype("M8[D]") + np.rint(seconds * 1e6).astype("m8[us]")

    def _settle_order(self, days: dict[bool, Floats]) -> Floats:
        """Choose between the days with the day first (True) and the month. Never guess."""
        valid, source = {k: ~np.isnan(v) for k, v in days.items()}, self.found.source
        fits = [order for order in days if valid[order][valid[not order]].all()]
        if not fits:
            raise NoTimes(
                f"some dates in {source} have the day first, and others the month."
            )
        if self.day_first in fits:
            return days[bool(self.day_first)]
        choices = [_ORDERS[order] for order in fits]
        flags = " or ".join(choice.words[0] for choice in choices)
        if self.day_first is not None:
            reason = f"the dates in {source} do not fit the order that was given."
            raise NoTimes(reason, f"Give {flags}.", choices)
        if self._short_years:
            reason = f"the years in {source} have two digits, so the order is open."
            raise NoTimes(reason, f"If the year comes last, give {flags}.", choices)
        if not np.array_equal(days[fits[0]], days[fits[-1]], equal_nan=True):
            reason = f"the dates in {source} could have the day or the month first."
            raise NoTimes(reason, f"Say which with {flags}.", choices)
        return days[fits[0]]


def read_texts(texts: np.ndarray) -> np.ndarray:
    """Read texts as a file's column of times, but refuse any that cannot be read."""
    are_dates = dates.are_dates(dates.date_fields(texts[:1000]))
    are_numbers = not are_dates and not np.isinf(dates.numbers(texts[:1000])).any()
    reader = TimeReader(TimeColumns({"number" if are_numbers else "date": 0}, "times"))
    reader.add(pd.DataFrame({0: texts}, dtype=object))
    times, _ = reader.finish([])
    if reader.faults.unreadable:
        raise ValueError(f"{reader.faults.first}.")
    if reader.mixes_zones:
        raise ValueError("they name several zones. Give offsets, such as +09:00.")
    if reader.trouble:
        raise ValueError("the order of day, month and year is not clear.")
    return np.full(texts.size, np.nan) if times is None else times


def _zero_clocks(days: Floats, seconds: Floats) -> list[str]:
    """Count the times at the start of a day, hour or minute, if zeros put many there.

    They must fall in many such periods, because one busy night is no sign of that.
    """
    known = (seconds >= 0) & (seconds < dates.DAY) & ~np.isnan(days)
    whole = seconds[known].astype(np.intp)
    tally = np.bincount(whole, minlength=dates.DAY)
    for name, unit, period, fewest in _STARTS:
        counts = tally.reshape(-1, period // unit, unit).sum(axis=(0, 2))
        if np.count_nonzero(counts) < 3 or counts[0] <= 2 * counts[1:].max():
            continue
        periods = (days[known] * dates.DAY + whole) // period
        n_periods = np.unique(periods[whole % period < unit]).size
        if n_periods >= fewest and n_periods > 2 * counts[1:].max():
            text = f"Times in the first {name}, where 0 may stand for none"
            return [f"{text}: {counts[0]:,}."]
    return []


def _in_half_of_day(seconds: Floats, halves: pd.Series) -> Floats:
    """Apply AM and PM. Without either, only an hour from 13 up is known."""
    letter = halves.str.strip().str[:1].str.lower().to_numpy()
    noon = dates.DAY / 2
    start = np.select([letter == "a", letter == "p"], [0, noon], np.nan)
    return np.where(seconds < noon + 3600, seconds % noon + start, seconds)
