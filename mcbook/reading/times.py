"""Reading origin times chunk by chunk. Trouble with them never stops the magnitudes."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from ..concerns import Choice, Concern
from ..validation import Floats
from . import dates, time_numbers
from .layout import Layout
from .request import Notes, Request, Times
from .time_columns import NoTimes, TimeColumns, choose_times

MOST_UNREADABLE = 0.25  # of a column's filled cells; past this none is trusted
_ORDERS = {
    True: Choice("Day first: 01/02 is in February", ("--day-first",)),
    False: Choice("Month first: 01/02 is in January", ("--no-day-first",)),
}


class _Faults:
    """The count of a column's unreadable cells, and the first of them."""

    def __init__(self) -> None:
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
        return self.unreadable > MOST_UNREADABLE * self.filled


class TimeReader:
    """Takes the chunks of a table, and gives its times at the end, or why it has none."""

    def __init__(
        self,
        found: TimeColumns | NoTimes | str,
        day_first: bool | None = None,
        layout: Layout | None = None,
    ) -> None:
        self.reason = None if isinstance(found, TimeColumns) else found
        self.found = found if isinstance(found, TimeColumns) else TimeColumns({}, "")
        self.source, self.day_first = self.found.source, day_first
        self.layout = layout or Layout(0, 1, [], [])
        self._numbers: list[Floats] = []
        self._days: list[Floats] = []  # with the day first, where that is open
        self._swapped: list[Floats] = []  # with the month first
        self._seconds: list[Floats] = []
        self.faults, self._clock_faults = _Faults(), _Faults()
        self._short_years = self._partial_dates = self._without_clock = 0
        self._decimal_years = False

    def add(self, chunk: pd.DataFrame) -> None:
        """Read the time cells of some rows."""
        if self.reason is None:
            text = {role: chunk[at] for role, at in self.found.roles.items()}
            try:
                self._add(pd.DataFrame(text))
            except NoTimes as trouble:
                self.reason = trouble

    def finish(self, notes: Notes) -> Times:
        """Return the times, or the reason for none. Trouble also goes into ``notes``."""
        try:
            if self.reason is None:
                if self.faults.too_many:
                    raise NoTimes(f"in {self.source}, {self.faults.first}.")
                times = self._of_numbers() if self._numbers else self._of_dates(notes)
                for text in self.found.warnings:
                    notes.append(Concern(f"Check the times: {text}."))
                return times
        except NoTimes as trouble:
            self.reason = trouble
        if isinstance(self.reason, NoTimes):
            text = f"No origin times: {self.reason.reason}"
            notes.append(
                Concern(text, how=self.reason.how, choices=self.reason.choices)
            )
        return Times(None, str(self.reason))

    def _add(self, text: pd.DataFrame) -> None:
        """Store the days and the seconds, which are infinite if absent and NaN if bad."""
        offset = np.full(len(text), np.nan)
        if "number" in text:
            values = dates.numbers(text["number"].to_numpy())
            self.faults.add(text, np.isnan(values), np.isfinite(values))
            self._numbers.append(np.where(np.isfinite(values), values, np.nan))
            return
        if "date" in text:
            seconds, offset = self._add_dates(text)
        elif "serial" in text:
            seconds = self._add_serials(text)
        else:
            seconds = self._add_parts(text)
        if "clock" in text or "hour" in text:
            seconds, own = self._time_of_day(text, seconds)
            offset = np.where(np.isnan(own), offset, own)
        is_absent = np.isinf(seconds)
        seconds = np.where(is_absent, 0, seconds)
        if "half" in text:
            seconds = _in_half_of_day(seconds, text["half"])
        if "offset" in text:
            offset = np.where(np.isnan(offset), _offsets(text["offset"]), offset)
        self._without_clock += int((is_absent & ~np.isnan(self._days[-1])).sum())
        self._seconds.append(seconds - np.nan_to_num(offset))

    def _of_numbers(self) -> Times:
        values = np.concatenate(self._numbers)
        times = time_numbers.as_dates(values, self.found.name, self.layout.is_geojson)
        return self._times(values if times is None else times)

    def _of_dates(self, notes: Notes) -> Times:
        days, seconds = self._settle_order(notes), np.concatenate(self._seconds)
        if self._clock_faults.too_many:
            notes.append(f"Only the dates were read: {self._clock_faults.first}.")
            seconds[:] = 0
        for faults in (self.faults, self._clock_faults):
            if faults.unreadable and not faults.too_many:
                notes.append(
                    f"Unreadable times: {faults.unreadable:,}; {faults.first}."
                )
        if self._without_clock and np.nan_to_num(seconds).any():
            notes.append(
                f"Dates without a time, put at midnight: {self._without_clock:,}."
            )
        if self._partial_dates:
            notes.append(
                "Dates without a month or a day, put at the start of their year or "
                f"month: {self._partial_dates:,}."
            )
        return self._times(
            days.astype("M8[D]") + np.rint(seconds * 1e6).astype("m8[us]")
        )

    def _times(self, times: np.ndarray) -> Times:
        if np.isnan(times).all():
            return Times(None, f"no event has one in {self.source}.")
        return Times(times, self.source)

    def _add_dates(self, text: pd.DataFrame) -> tuple[Floats, Floats]:
        """Store whole dates. Return their time of day, and its offset."""
        fields = dates.date_fields(text["date"].to_numpy())
        year, short = fields["year"], ~np.isnan(fields["short"])
        if short.any():
            self._short_years += int(short.sum())
            now = np.datetime64("today", "Y").astype(int) + 1970
            year = np.where(short, now - (now - fields["short"]) % 100, year)
        days = swapped = dates.days(year, fields["month"], fields["day"])
        if fields["swap"].any():
            other = dates.days(year, fields["day"], fields["month"])
            swapped = np.where(fields["swap"], other, days)
        self._days.append(days)
        self._swapped.append(swapped)
        seconds = np.where(
            np.isnan(fields["hour"]), np.inf, dates.local_seconds(fields)
        )
        valid = ~np.isnan(np.fmin(days, swapped) + seconds)
        self.faults.add(text[["date"]], fields["blank"], valid)
        return seconds, dates.offsets(fields)

    def _add_serials(self, text: pd.DataFrame) -> Floats:
        """Store a spreadsheet's day numbers."""
        numbers = dates.numbers(text["serial"].to_numpy())
        valid = (numbers > 60) & (numbers < 100_000)
        part, days = np.modf(np.where(valid, numbers, np.nan))
        self._days.append(days + self.layout.day_zero)
        self._swapped.append(self._days[-1])
        self.faults.add(text[["serial"]], np.isnan(numbers), valid)
        return np.where(part, np.round(part * dates.DAY, 3), np.inf)

    def _add_parts(self, text: pd.DataFrame) -> Floats:
        """Store dates that come as year, month and day, or as year and day of the year."""
        parts = text.filter(["year", "month", "day", "day_of_year"])
        found = {name: dates.numbers(parts[name].to_numpy()) for name in parts}
        year, ones = found["year"], np.ones(len(text))
        month, day = found.get("month", ones), found.get("day", ones)
        whole = np.floor(year)
        if np.nanmedian(np.append(whole, np.inf)) < 100:
            raise NoTimes(f"the years in {self.source} have only two digits.")
        self._decimal_years |= bool((year > whole).any())
        if self._decimal_years:  # the last days of 2016 may be rounded to 2017.00
            whole -= (month == 12) & (day > 24) & (year < whole + 0.02)
        no_month = np.nan_to_num(month) == 0
        no_day = no_month | (np.nan_to_num(day) == 0)
        days = dates.days(whole, np.where(no_month, 1, month), np.where(no_day, 1, day))
        if (number := found.get("day_of_year")) is not None:
            days += np.where(
                (number >= 1) & (number <= 366), np.floor(number) - 1, np.nan
            )
        self._partial_dates += int((no_day & ~np.isnan(days)).sum())
        self._days.append(days)
        self._swapped.append(days)
        self.faults.add(parts, np.isnan(year), ~np.isnan(days))
        return np.full(days.size, np.inf)

    def _time_of_day(
        self, text: pd.DataFrame, of_date: Floats
    ) -> tuple[Floats, Floats]:
        """Read a clock, or hours to seconds, and its offset. A blank keeps ``of_date``."""
        parts = text.filter(["clock", "hour", "minute", "second"])
        columns = [parts[name].to_numpy() for name in parts]
        offset = np.full(len(text), np.nan)
        if "clock" in parts and not self.found.clock_digits:
            fields = dates.clock_fields(columns[0])
            seconds, offset = dates.local_seconds(fields), dates.offsets(fields)
            blank = fields["blank"]
        else:
            values = [dates.numbers(column) for column in columns]
            blank = np.isnan(values[0])
            if self.found.clock_digits:
                seconds = time_numbers.clock_seconds(values[0], self.found.clock_digits)
            else:
                values += [np.zeros(len(text))] * (3 - len(values))
                seconds = dates.seconds(*(np.where(np.isnan(v), 0, v) for v in values))
        self._clock_faults.add(parts, blank, ~np.isnan(seconds))
        return np.where(blank, of_date, seconds), offset

    def _settle_order(self, notes: Notes) -> Floats:
        """Choose between day first and month first. Never guess."""
        read = {True: np.concatenate(self._days), False: np.concatenate(self._swapped)}
        fits = [
            order
            for order, days in read.items()
            if not (np.isnan(days) & ~np.isnan(read[not order])).any()
        ]
        choices = [_ORDERS[order] for order in fits]
        advice = " or ".join(choice.words[0] for choice in choices)
        if not fits:
            raise NoTimes(
                f"some dates in {self.source} have the day first, and others the month."
            )
        if self.day_first is not None and self.day_first not in fits:
            raise NoTimes(
                f"the dates in {self.source} do not fit the order that was given.",
                f"Give {advice}.",
                choices,
            )
        if self.day_first is None and self._short_years:
            raise NoTimes(
                f"the years in {self.source} have two digits, so the order is open.",
                f"If the year comes last, give {advice}.",
                choices,
            )
        is_open = len(fits) == 2 and not np.array_equal(read[True], read[False], True)
        if self.day_first is None and is_open:
            raise NoTimes(
                f"the dates in {self.source} could have the day or the month first.",
                f"Say which with {advice}.",
                choices,
            )
        if self._short_years:
            notes.append("Years of two digits were put in the last hundred years.")
        return read[fits[0] if self.day_first is None else self.day_first]


def reader_for(
    layout: Layout, request: Request, taken: Collection[int | None]
) -> TimeReader:
    """Choose a table's time columns, outside those ``taken``, and prepare to read them."""
    try:
        found = choose_times(layout, request.time_column, taken)
    except NoTimes as trouble:
        return TimeReader(trouble)
    return TimeReader(found or "no column holds them.", request.day_first, layout)


def read_texts(texts: np.ndarray) -> np.ndarray:
    """Read texts as a file's column of times, but refuse any that cannot be read."""
    are_dates = dates.are_dates(dates.date_fields(texts[:1000]))
    are_numbers = not are_dates and not np.isinf(dates.numbers(texts[:1000])).any()
    reader = TimeReader(TimeColumns({"number" if are_numbers else "date": 0}, "times"))
    reader.add(pd.DataFrame({0: texts}, dtype=object))
    times = reader.finish([])
    if reader.faults.unreadable:
        raise ValueError(f"{reader.faults.first}.")
    if isinstance(reader.reason, NoTimes):
        raise ValueError("the order of day, month and year is not clear.")
    return np.full(texts.size, np.nan) if times.values is None else times.values


def _in_half_of_day(seconds: Floats, halves: pd.Series) -> Floats:
    letter = halves.str.strip().str[:1].str.lower().to_numpy()
    noon = dates.DAY / 2
    is_marked = ((letter == "a") | (letter == "p")) & (seconds < noon + 3600)
    return np.where(is_marked, seconds % noon + noon * (letter == "p"), seconds)


def _offsets(column: pd.Series) -> Floats:
    codes, distinct = pd.factorize(column)
    found = (re.fullmatch(dates.OFFSET, cell.strip(), re.I) for cell in distinct)
    minutes = [
        int(f"{m[1]}1") * (60 * int(m[2]) + int(m[3])) if m else 0 for m in found
    ]
    return 60.0 * np.array(minutes)[codes]
