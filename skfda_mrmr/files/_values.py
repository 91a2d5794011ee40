"""The last stage: cells in, numbers out, by the grammar of `inputs.read_number`."""

import io
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._checks import warn
from .._messages import cure, option
from .._typing import Floats
from ..inputs.axes import (
    decimal_mark,
    doubt_mark,
    is_number,
    may_be_thousands,
    read_number,
    read_numbers,
    shows_thousands,
)
from ._cells import SPACES, Body, Row, Sheet

MISSING = {"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NAN", "NULL", "null", "<NA>"}

_CELLS_TO_TELL = 30_000
_RUN = 128

Place = Callable[[int, int], str]
"""Says where a cell is, from its line and its column."""


@dataclass(frozen=True)
class Marks:
    """A file's decimal mark, and whether the other one is known to group thousands."""

    decimal: str
    has_thousands: bool = False
    is_given: bool = False


@dataclass(frozen=True)
class Block:
    """A file's first `rows` of values, which `columns` hold them, and any headers."""

    rows: list[Row]
    columns: list[int]
    names: list[str]

    def __post_init__(self) -> None:
        if not self.columns:
            advice = cure("Check {layout}, {sep} and {labels}.")
            raise ValueError("no column is left for the curves. " + advice)

    def place(self, line: int | None, column: int) -> str:
        """Say where a cell or a column is, counting as an editor does."""
        name = f" ({self.names[column]!r})" if self.names[column] else ""
        where = f"column {column + 1}{name}"
        return f"line {line}, {where}" if line else where


def find_marks(
    sheet: Sheet, block: Block, axis: Iterable[str], given: str | None
) -> Marks:
    """Return the marks that the first values show, or else the `axis` does."""
    rows = block.rows
    columns = block.columns
    some = columns[:: 1 + len(rows) * len(columns) // _CELLS_TO_TELL]
    cells = [(row.line, i, row.cell(i)) for row in rows for i in some]
    marked = [(line, i, cell) for line, i, cell in cells if "." in cell or "," in cell]
    texts = [cell for *_, cell in marked]
    if mark := given or sheet.decimal or decimal_mark(texts):
        return Marks(mark, any(shows_thousands(t, mark) for t in texts), bool(given))
    hint = _mark_of_others(rows, set(columns)) or decimal_mark(axis)
    doubtful = [(line, i, cell) for line, i, cell in marked if is_number(cell)]
    if not doubtful:
        others = [cell for row in rows for cell in row.cells if not cell.isdigit()]
        has_commas = any("," in cell for cell in others)
        usual = "," if sheet.sep == ";" and has_commas else "."
        return Marks(decimal_mark(others) or hint or usual)
    # Every one is like 1,234 or 1.234. A fixed format gives all values three decimals.
    line, column, cell = doubtful[0]
    own = "." if "." in cell else ","
    is_fixed = not any(c.isdigit() for *_, c in cells)
    is_usual = sheet.sep == ";" if own == "," else is_fixed or sheet.sep != ";"
    if hint == own or (hint is None and is_usual):
        return Marks(own)
    if hint and (not is_fixed or own == sheet.sep):
        return Marks(hint, has_thousands=True)
    raise doubt_mark(block.place(line, column), cell)


def read_body(
    body: Body, columns: Sequence[int], marks: Marks, place: Place
) -> tuple[Floats, dict[int, list[str]]]:
    """Return the values in these columns, and the text of each other column."""
    others = sorted(set(range(body.width)) - set(columns))
    frame = _parse(body, others, marks.decimal)
    values = np.empty((len(frame), len(columns)), order="F")
    texts = {}
    doubts = []
    is_parsed = [dtype.kind in "iuf" for dtype in frame.dtypes]
    has_thousands = marks.has_thousands
    # In runs of columns: one at a time is slow, and all at once takes a copy's room.
    for start in range(0, len(columns), _RUN):
        run = [column for column in columns[start : start + _RUN] if is_parsed[column]]
        places = start + np.searchsorted(columns[start : start + _RUN], run)
        values.T[places] = frame.iloc[:, run].to_numpy(np.float64).T
    for position, column in enumerate(columns):
        if is_parsed[column]:
            continue
        cells = [_as_text(cell, marks.decimal) for cell in frame[column].tolist()]
        values[:, position] = as_numbers(cells, marks.decimal)
        shown = (shows_thousands(cell, marks.decimal) for cell in cells)
        has_thousands = has_thousands or any(shown)
        rows = (i for i, c in enumerate(cells) if may_be_thousands(c, marks.decimal))
        row = next(rows, None)
        if row is not None:
            doubts.append((body.lines[row], column, cells[row]))
    wrong = np.isinf(values)
    if wrong.any():
        row, position = divmod(int(wrong.argmax()), len(columns))
        raise ValueError(
            f"{place(body.lines[row], columns[position])}: "
            f"{str(frame[columns[position]].iloc[row])!r:.40} is not a finite number "
            f"with {marks.decimal!r} for its decimal mark. Correct or empty the cell, "
            "or give the mark with " + option("decimal") + "."
        )
    if doubts and not has_thousands:
        line, column, cell = min(doubts)
        if not marks.is_given:
            raise doubt_mark(place(line, column), cell)
        if (values % 1 > 0).any():
            warn(
                f"At {place(line, column)}, {cell!r} is read as "
                f"{read_number(cell, marks.decimal):g}, as its mark is not the decimal "
                "one."
            )
    for column in others:
        texts[column] = list(map(bytes.decode, frame[column].tolist()))
    return values, texts


def as_numbers(texts: Sequence[str], decimal: str) -> Floats:
    """Return the values: NaN if missing, and infinity for what is no number."""
    numbers = read_numbers(texts, decimal)
    for row in np.flatnonzero(np.isnan(numbers)).tolist():
        numbers[row] = np.nan if texts[row].strip() in MISSING else np.inf
    return numbers


def _parse(body: Body, others: list[int], decimal: str) -> pd.DataFrame:
    """Let pandas read the plain numbers. A column with any other cell stays text."""
    with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
        return pd.read_csv(
            io.BytesIO(body.text),
            sep=r"\s+" if body.sep == SPACES else body.sep,
            engine="c" if body.sep.isascii() else "python",
            header=None,
            usecols=range(body.width),
            decimal=decimal,  # and not `thousands`, which would read a stray 1.5 as 15
            converters=dict.fromkeys(others, str.encode),  # or the id "NA" is lost
            keep_default_na=False,
            na_values=MISSING,
            skipinitialspace=b" " in body.text,
        )


def _as_text(cell: Any, decimal: str) -> str:
    """Write back a cell of a column of which pandas has read only some parts."""
    return cell if isinstance(cell, str) else str(cell).replace(".", decimal)


def _mark_of_others(rows: Sequence[Row], columns: set[int]) -> str | None:
    """Return the mark of another column's numbers. A stray label does not count."""
    for column in sorted(set(range(len(rows[0].cells))) - columns):
        marks = [decimal_mark([row.cell(column)]) for row in rows]
        for mark in ".,":
            if 2 * marks.count(mark) > len(rows):
                return mark
    return None
