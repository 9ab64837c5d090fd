"""Reading the time of day of each event, chunk by chunk."""

import numpy as np
import pandas as pd

from ...validation import Floats
from . import dates, numeric
from .faults import Faults, Zones
from .fields import CLOCK

_MOST_UNREADABLE = 0.5  # of the clocks; past this, the few that look right are luck
# Where a 0 in the clock puts a time: the unit and its period in seconds, and the fewest
# such periods that are no chance.
_STARTS = (
    ("minute of a day", 60, dates.DAY, 3),
    ("hour of a day", dates.HOUR, dates.DAY, 5),
    ("minute of an hour", 60, dates.HOUR, 5),
    ("second of a minute", 1, 60, 5),
)
_PILE = 2  # times the count of any other value, which a daily rhythm does not reach
_FEWEST_VALUES = 3  # a field with fewer is only coarse


class ClockReader:
    """Counts seconds from midnight in UTC, from a clock or from hours to seconds."""

    def __init__(self, digits: int | None, zones: Zones) -> None:
        self.digits, self.zones, self.faults = digits, zones, Faults(_MOST_UNREADABLE)
        self.n_absent = 0

    def read(
        self, text: pd.DataFrame, days: Floats, seconds: Floats, offset: Floats
    ) -> Floats:
        """Complete what the dates gave. A time of day that is absent becomes midnight."""
        if "clock" in text or "hour" in text:
            seconds, own = self._time_of_day(text, seconds)
            offset = np.where(np.isnan(own), offset, own)
        self.n_absent += int((np.isinf(seconds) & ~np.isnan(days)).sum())
        seconds = np.where(np.isinf(seconds), 0, seconds)
        if "second" in text and "hour" not in text:
            own = numeric.numbers(text["second"])
            own = np.where(np.isnan(own), 0, own)
            seconds += np.where((own >= 0) & (own < 61), own, np.nan)
        if "half" in text:
            seconds = _in_half_of_day(seconds, text["half"])
        if "offset" in text:
            codes, distinct = pd.factorize(text["offset"])
            own = np.array([dates.offset(cell) for cell in distinct], float)[codes]
            return seconds - np.where(np.isnan(offset), own, offset)
        return seconds - np.nan_to_num(offset)

    def _time_of_day(self, text: pd.DataFrame, of_date: Floats) -> tuple[Floats, ...]:
        """Read a clock, or hours to seconds, and its offset. A blank keeps ``of_date``."""
        parts = text.filter(["clock"] if "clock" in text else CLOCK)
        if "clock" in parts and not self.digits:
            fields = dates.clock_fields(parts["clock"])
            seconds, offset = dates.local_seconds(fields), self.zones.offsets(fields)
            blank = fields["blank"]
        else:
            values = [numeric.numbers(parts[name]) for name in parts]
            blank, offset = np.isnan(values[0]), np.full(len(text), np.nan)
            if self.digits:
                seconds = numeric.clock_seconds(values[0], self.digits)
            else:
                values += [np.zeros(len(text))] * (len(CLOCK) - len(values))
                seconds = dates.seconds(*(np.where(np.isnan(v), 0, v) for v in values))
        self.faults.add(parts, blank, ~np.isnan(seconds))
        return np.where(blank, of_date, seconds), offset


def piles_of_zeros(days: Floats, seconds: Floats) -> list[str]:
    """Count the times at the start of a day, hour or minute, if zeros put many there.

    They must fall in many such periods, because one busy night is no sign of that.
    """
    known = (seconds >= 0) & (seconds < dates.DAY) & ~np.isnan(days)
    whole = seconds[known].astype(np.intp)
    tally = np.bincount(whole, minlength=dates.DAY)
    for name, unit, period, fewest in _STARTS:
        counts = tally.reshape(-1, period // unit, unit).sum(axis=(0, 2))
        usual = _PILE * counts[1:].max()
        if np.count_nonzero(counts) < _FEWEST_VALUES or counts[0] <= usual:
            continue
        periods = (days[known] * dates.DAY + whole) // period
        n_periods = np.unique(periods[whole % period < unit]).size
        if n_periods >= fewest and n_periods > usual:
            text = f"Times in the first {name}, where 0 may stand for none"
            return [f"{text}: {counts[0]:,}."]
    return []


def _in_half_of_day(seconds: Floats, halves: pd.Series) -> Floats:
    """Apply AM and PM. Without either, only an hour from 13 up is known."""
    letter = halves.str.strip().str[:1].str.lower().to_numpy()
    noon = dates.DAY / 2
    start = np.select([letter == "a", letter == "p"], [0, noon], np.nan)
    return np.where(seconds < dates.ONE_PM, seconds % noon + start, seconds)
