"""Choosing the sheet of a workbook that holds magnitudes, and reading it."""

import shlex
import warnings
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from ..concerns import Choice, Notes, Question
from .cells import uncomment
from .columns import choose_columns
from .layout import HEAD, Row, find_layout
from .request import Events, Request
from .rows import aligned
from .sheets import Sheet
from .table import frames, read_table

_FAR = 50  # empty columns; a cell beyond so many is no part of the table


def read_workbook(opening: Iterable[Sheet], request: Request) -> Events:
    """Read the sheet that holds magnitudes, or the one that is asked for."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles
        sheets = list(opening)
        names = [sheet.name for sheet in sheets]
        asked = [sheet for sheet in sheets if request.sheet in (None, sheet.name)]
        if not asked:
            text = f"No sheet is called {request.sheet!r}: {names}."
            raise Question(text, choices=_choices(names))
        tables = [_Table(sheet, request) for sheet in asked]
        numeric = [table for table in tables if table.layout]
        usable = [table for table in numeric if table.magnitude is not None]
        if len(usable) > 1:
            names = [table.sheet.name for table in usable]
            text = f"Sheets {names} hold magnitudes."
            raise Question(text, "Choose with --sheet.", _choices(names))
        table = max(usable or numeric or tables, key=lambda table: len(table.head))
        name = table.sheet.name
        try:
            events = table.read(request)
        except ValueError as error:
            ask = error if isinstance(error, Question) else Question(str(error))
            how = ask.how
            if len(numeric) > 1:
                how += f"\nGive --sheet {shlex.quote(name)} with any other option."
            here = [replace(c, words=("--sheet", name, *c.words)) for c in ask.choices]
            raise Question(f"Sheet {name!r}: {ask.reason}", how.strip(), here) from None
    events.column += f" of sheet {name!r}"
    if len(numeric) > 1:
        events.notes.append(f"Other sheets hold numbers too; only {name!r} was read.")
    return events


def _choices(names: list[str]) -> list[Choice]:
    return [Choice(f"Sheet {name!r}", ("--sheet", name)) for name in names]


class _Table:
    """A sheet, of which the first rows have been read and the rest can be."""

    def __init__(self, sheet: Sheet, request: Request) -> None:
        self.sheet, self.width = sheet, 0
        head = list(islice(sheet.rows, HEAD))
        for at in sorted({at for row in head for at in row}):
            if at < self.width + _FAR or not self.width:
                self.width = at + 1
        self.head = list(map(self._dense, head))
        comments = [bool(row) and uncomment(row[0]) is not None for row in self.head]
        self.layout = find_layout(self.head, comments)
        self.magnitude: int | None = None
        if self.layout:
            with suppress(ValueError):  # reading the sheet would raise it again
                wanted = request.column, request.count_column
                self.magnitude = choose_columns(self.layout, *wanted).magnitude

    def read(self, request: Request) -> Events:
        if self.magnitude is None:
            self._refuse_unsaved(self.sheet.unsaved)
        if self.layout is None:
            raise ValueError("It holds no numbers.")
        layout, notes = replace(self.layout, day_zero=self.sheet.day_zero), Notes()
        every = enumerate(chain(self.head, map(self._dense, self.sheet.rows)), 1)
        rows = aligned(islice(every, layout.start, None), layout, notes, "row")
        events = read_table(partial(frames, rows), layout, request, notes, "row")
        self._refuse_unsaved(at for at in self.sheet.unsaved if at == self.magnitude)
        return events

    def _refuse_unsaved(self, columns: Iterable[int]) -> None:
        if cells := [self.sheet.unsaved[at] for at in columns]:
            raise ValueError(
                f"The formulas have no saved values, as in cell {cells[0]}. Open the "
                "workbook in a spreadsheet program and save it again."
            )

    def _dense(self, row: dict[int, str]) -> Row:
        return [row.get(at, "") for at in range(self.width)]
