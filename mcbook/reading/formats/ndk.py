"""Reading the Global CMT project's NDK format, which gives five lines to an event."""

import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import IO

from ..request import Events, Request
from ..table import read_listed
from ..tables.layout import Row
from ..tables.source import lines_of

_LINES = (
    re.compile(r".{0,5}?(?P<time>\d{4}/\d\d/\d\d +\d\d?:\d\d:[\d.]+) .*"),
    re.compile(".*CMT:.*"),
    re.compile("CENTROID:.*"),
    re.compile(r"(?P<exponent>\d\d)[-\d. ]+"),
    # A version, three axes of three numbers each, the moment, and two planes.
    re.compile(r"\w+(?: +-?[\d.]+){9} +(?P<moment>\d*\.\d+)(?: +-?\d+){6}"),
)


def read_ndk(text: IO[str], request: Request) -> Events:
    """Read Mw, unrounded, and the time of the hypocentre (not of the centroid)."""
    where, when = "Mw from the scalar moment", "the reference hypocentre"
    return read_listed(_rows(text), request, where, when)


def _rows(text: IO[str]) -> Iterator[Row]:
    trimmed = (" ".join(line.lstrip("\ufeff").split()) for line in lines_of(text))
    lines = ((at, line) for at, line in enumerate(trimmed, 1) if line)
    while event := list(islice(lines, len(_LINES))):
        found: dict[str, str] = {}
        for (at, line), pattern in zip(event, _LINES, strict=False):
            if not (match := pattern.fullmatch(line)):
                raise ValueError(
                    f"The NDK file is damaged at line {at}: {line[:80]!r}."
                )
            found |= match.groupdict()
        if len(event) < len(_LINES):
            raise ValueError(
                f"The NDK file is damaged: it ends at line {at}, in an event."
            )
        moment, mw = float(found["moment"]), math.nan
        if moment:  # in dyne centimetres
            mw = 2 / 3 * (math.log10(moment) + int(found["exponent"]) - 16.1)
        yield [repr(mw), "mw", "", found["time"], ""]
