"""The column that would be the grid, if the file had a column for each curve."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..inputs import is_number
from ._axis import Axis, counts, steps_evenly
from ._cells import Row
from ._options import Options
from ._times import time_form
from ._values import MISSING

AXIS_NAME = re.compile(
    r"(?!.*(?<![-^])\d)"  # with a number in it, a header is one point's
    r"(wave.*|(.*[\W_])?(nm|cm.?-1|m/z|ppm|hz|freq\w*|shift)([\W_].*)?)",
    re.IGNORECASE,
)
TIME_NAME = re.compile(r"(time|date|day|hour|age|[tx])\b.*", re.IGNORECASE)

_WITH_UNIT = re.compile(r"[-+]?[\d.,]+ ?[^\W\d].*")
_COLUMNS = 200  # enough to tell


@dataclass(frozen=True)
class GridColumn:
    """The column that may hold the grid, the rows `above` it, and its first `rows`."""

    column: int
    above: list[Row]
    rows: list[Row]

    @cached_property
    def axis(self) -> Axis:
        return Axis.find([row.cell(self.column) for row in self.rows])

    @property
    def name(self) -> str:
        names = [row.cell(self.column) for row in self.above if row.n_filled > 1]
        return next(filter(AXIS_NAME.fullmatch, names), names[-1]) if names else ""

    @property
    def is_named(self) -> bool:
        """Whether its header is that of a spectrum's axis."""
        return bool(AXIS_NAME.fullmatch(self.name))

    @property
    def is_regular(self) -> bool:
        """Whether it steps as a grid does, and does more than count."""
        points = self.axis.rough_points
        return bool(self.axis.form) or (steps_evenly(points) and not counts(points))

    @property
    def is_ordered(self) -> bool:
        """Whether nearly all its cells are numbers or times, and go one way."""
        steps = np.diff(self.axis.rough_points)
        n_rows = sum(len(row.cells) > 1 for row in self.rows)  # not a footer
        n_alike = max((steps > 0).sum(), (steps < 0).sum())
        return len(steps) > 1 and n_alike >= 0.87 * (n_rows - 1)


def find_grid_column(head: list[Row], options: Options) -> GridColumn | None:
    """Return the first column that has content, or the next if it is an index."""
    middle = _row_of_values(head)
    column = next(i for i, cell in enumerate(middle.cells) if cell.strip())
    first = _from_column(head, column, options)
    if first and not first.name and first.above and counts(first.axis.rough_points):
        second = _from_column(head, column + 1, options)
        if second and second.is_ordered and (second.is_named or second.is_regular):
            return second
    return first


def first_point(rows: Iterable[Row], column: int, kind: str | None) -> Row | None:
    """Return the first row that has a coordinate of this kind, and then values."""
    for row in rows:
        rest = [cell.strip() for cell in row.cells[column + 1 :][:_COLUMNS]]
        n_words = sum(not (is_number(cell) or cell in MISSING) for cell in rest)
        if rest and _kind(row.cell(column)) == kind and 2 * n_words <= len(rest):
            return row
    return None


def _from_column(head: list[Row], column: int, options: Options) -> GridColumn | None:
    kind = _kind(_row_of_values(head).cell(column))
    if kind is None and options.layout != "columns":
        return None
    if (row := first_point(head[bool(options.header) :], column, kind)) is None:
        return None
    start = head.index(row)
    found = GridColumn(column, head[:start], head[start:])
    if (
        start > bool(options.header)
        and kind == "number"
        and is_number(head[start - 1].cell(column))
    ):
        # A row that has lost its values still continues the grid, as no title does.
        longer = GridColumn(column, head[: start - 1], head[start - 1 :])
        steps = np.diff(longer.axis.rough_points[:3])
        if len(steps) == 2 and np.isclose(steps[0], steps[1], rtol=0.5, atol=0):
            return longer
    return found


def _row_of_values(head: list[Row]) -> Row:
    """Return a row that is well below any labels, and no footer."""
    sample = head[:: 1 + len(head) // 20]
    most = max(row.n_numbers for row in sample)
    rows = [row for row in sample if 2 * row.n_numbers >= most]
    return rows[len(rows) * 2 // 3]


def _kind(cell: str) -> str | None:
    if is_number(cell):
        return "number"
    return time_form(cell) or ("with unit" if _WITH_UNIT.fullmatch(cell) else None)
