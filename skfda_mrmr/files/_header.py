"""Which of a file's first rows is its header, and what it calls the columns."""

from itertools import chain
from unicodedata import normalize

import numpy as np
import pandas as pd

from ..inputs.axes import (
    Axis,
    decimal_mark,
    find_axis,
    is_monotonic,
    is_number,
    read_numbers,
)
from ._cells import SPACES, Row
from ._doubts import TOTAL
from ._options import Options
from ._values import MISSING

_FEWEST_TO_TELL = 5  # fewer numbers are often in order by chance
# Enough to tell.
_ROWS = 50
_COLUMNS = 200
_MOSTLY = 0.8
_FAR = 6  # standard deviations
_MOSTLY_FILLED = 0.8  # of a header's cells
_EQUAL_STEPS = 0.01  # relative


def find_header(rows: list[Row], options: Options) -> int:
    """Return the first row that is about as wide as the table, and names a grid."""
    if options.header:
        return 0
    width = max(reversed(rows), key=lambda row: row.n_numbers).n_filled
    for position, row in enumerate(rows[:_ROWS] if options.is_expected else ()):
        if len(row.cells) + 1 >= width and options.expects(find_axis(row.cells)):
            return position
    fewest = max(2, min(width - 1, _MOSTLY_FILLED * width))
    wide = [i for i, row in enumerate(rows) if row.n_filled >= fewest]
    for position in wide:
        axis = find_axis(rows[position].cells)
        if len(axis.columns) > 1:
            # Values under a row of names: that row is the header, and has no grid.
            is_values = position > wide[0] and (
                resembles_values(axis, rows[position + 1 :])
                or _heads_each_column(rows[position - 1], axis)
            )
            return wide[wide.index(position) - 1] if is_values else position
    return wide[0] if wide else 0


def read_names(header: Row, sep: str, body: list[Row]) -> list[str]:
    """Return a name for each column."""
    names = [normalize("NFC", cell.strip()) for cell in header.cells]
    if names[0].startswith("#") and (sep == SPACES or is_number(names[0][1:])):
        # NumPy writes a header as a comment.
        is_apart = names[0] == "#" and len(names) > len(body[0].cells)
        names = names[1:] if is_apart else [names[0][1:].strip(), *names[1:]]
    has_one_more = all(len(row.cells) == len(names) + 1 for row in body)
    if names[-1] and has_one_more and any(row.cell(len(names)) for row in body):
        names.insert(0, "")  # R gives its row names no header
    return names


def numbered(width: int) -> list[str]:
    """Name the columns of a file that has no header."""
    return [str(column + 1) for column in range(width)]


def drop_trailing(names: list[str], body: list[Row], keep: int = 0) -> None:
    """Drop the empty columns that trailing separators make, past the first `keep`."""
    while len(names) > keep and not (
        names[-1] or any(row.cell(len(names) - 1) for row in body)
    ):
        names.pop()


def with_names_from_above(names: list[str], above: Row | None) -> list[str]:
    """Where the grid has a line of its own, the labels' names are on the one above."""
    if not (above and len(above.cells) == len(names) <= above.n_filled + 1):
        return names
    points = [i for i, name in enumerate(names) if is_number(name)]
    first = min(points, default=0)
    last = max(points, default=len(names))
    return [
        above.cell(i) if name in MISSING and not first <= i <= last else name
        for i, name in enumerate(names)
    ]


def resembles_values(axis: Axis, body: list[Row]) -> bool:
    """Whether a supposed header is rather one more curve like those below it."""
    if not axis.is_plain:
        return False
    columns = axis.columns[:_COLUMNS]
    rows = [row for row in body[:_ROWS] if not TOTAL.fullmatch(row.cell(0))]
    cells = [list(map(row.cell, columns)) for row in rows]
    mark = decimal_mark(chain(axis.numbers.values(), *cells)) or "."
    points = read_numbers(list(axis.numbers.values())[:_COLUMNS], mark)
    steps = np.diff(np.sort(points))
    step = np.median(steps) if len(steps) else 0
    if step and np.isclose(steps, step, rtol=_EQUAL_STEPS, atol=0).mean() > _MOSTLY:
        return False
    is_ordered = is_monotonic(points) and steps.all()
    if len(cells) < 3:
        return not is_ordered
    below = pd.DataFrame([read_numbers(row, mark) for row in cells])
    known = (row[~np.isnan(row)] for row in below.to_numpy())
    if is_ordered and not any(map(is_monotonic, known)):
        return False
    return bool(((points - below.mean()).abs() <= _FAR * below.std()).mean() > _MOSTLY)


def _heads_each_column(row: Row, axis: Axis) -> bool:
    """Whether a row gives a name of its own to each of a few bare numbers below it."""
    names = set(map(row.cell, axis.columns)) - {""}
    return axis.is_plain and len(names) == len(axis.columns) < _FEWEST_TO_TELL
