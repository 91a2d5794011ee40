"""The second stage: cells in, the way that the curves run out.

A grid is a run of numbers in order. So are row numbers, years and a sorted response,
and sample names have numbers in them. So the first column and the header are each
weighed as a grid, and the values vote for the direction in which they are smooth.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .._messages import option
from .._typing import Floats
from ..inputs import decimal_mark, is_number, read_numbers
from ._axis import Axis, counts
from ._cells import Row
from ._header import find_expected, find_header, resembles_values, table_width
from ._options import Options
from ._table import ID_NAME
from ._times import time_form
from ._values import MISSING

AXIS_NAME = re.compile(
    r"(?!.*(?<![-^])\d)(wave.*|(.*[\W_])?(nm|cm.?-1|m/z|ppm|hz|freq\w*|shift)([\W_].*)?)",
    re.IGNORECASE,
)
_SAMPLE_PREFIX = re.compile(
    r"(s|sample|spec\w*|scan|well|rep\w*|subject|id)\W*_?", re.IGNORECASE
)
_WITH_UNIT = re.compile(r"[-+]?[\d.,]+ ?[^\W\d].*")
_NO_GRID, _PERHAPS, _LIKELY, _SURELY, _AMONG_LABELS = range(5)
_ROWS, _COLUMNS, _FEWEST_TO_TELL = 50, 200, 5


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
        return self.above[-1].cell(self.column) if self.above else ""

    @property
    def is_ordered(self) -> bool:
        """Whether nearly all its cells are numbers or times, and go one way."""
        steps = np.diff(self.axis.rough_points)
        n_alike = max((steps > 0).sum(), (steps < 0).sum())
        return len(steps) > 1 and n_alike >= 0.87 * (len(self.rows) - 1)


def find_grid_column(head: list[Row], options: Options) -> GridColumn | None:
    """Return the first column that has content, or the next if it is an index."""
    middle = head[len(head) * 2 // 3]
    column = next(i for i, cell in enumerate(middle.cells) if cell.strip())
    first = _from_column(head, column, options)
    if first and not first.name and first.above and counts(first.axis.rough_points):
        second = _from_column(head, column + 1, options)
        if second and second.is_ordered and _weigh_column(second) >= _LIKELY:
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


def runs_down(head: list[Row], down: GridColumn | None, options: Options) -> bool:
    """Whether the file has a column for each curve. A doubt is an error."""
    if options.layout:
        return options.layout == "columns"
    if down is None or {down.name, str(down.column + 1)} & set(
        options.labels[: None if down.name else 0]
    ):
        return False
    if find_expected(head, options) is not None:
        return False
    header, is_named = (
        _weigh_header(head, down, options),
        bool(AXIS_NAME.fullmatch(down.name)),
    )
    if (
        header == _NO_GRID
        and options.is_expected
        and options.is_expected(down.axis.rough_points)
        and not ID_NAME.fullmatch(down.name)
    ):
        return True
    if down.is_ordered and table_width(head) == 2:
        return True
    lead = 0
    if down.is_ordered:
        column = _weigh_column(down)
        if down.axis.form not in (None, "clock") and header != _NO_GRID:
            column = _PERHAPS  # a curve a day is as usual as a point a day
        lead = column - header + _vote_of_values(down)
    if lead > 1:
        return True
    if options.header is False or not (
        lead == 1
        or (is_named and down.is_ordered and header < _AMONG_LABELS)
        or (is_named and header == _NO_GRID)
    ):
        return False
    raise ValueError(
        f"column {down.column + 1}{f' ({down.name!r})' * bool(down.name)} could be the "
        "grid, with a column for each curve, or a label, with a row for each. Say "
        "which with "
        + option("layout", "columns")
        + " or "
        + option("layout", "rows")
        + "."
    )


def _from_column(head: list[Row], column: int, options: Options) -> GridColumn | None:
    kind = _kind(head[len(head) * 2 // 3].cell(column))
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


def _kind(cell: str) -> str | None:
    if is_number(cell):
        return "number"
    return time_form(cell) or ("with unit" if _WITH_UNIT.fullmatch(cell) else None)


def _is_regular(points: Floats) -> bool:
    """Whether the steps change slowly, as those of sorted measurements do not."""
    steps = np.diff(points)
    is_like_last = np.isclose(steps[1:], steps[:-1], rtol=0.25, atol=0)
    return len(points) >= _FEWEST_TO_TELL and is_like_last.mean() >= 0.7


def _weigh_column(down: GridColumn) -> int:
    if AXIS_NAME.fullmatch(down.name):
        return _SURELY
    if ID_NAME.fullmatch(down.name) and counts(down.axis.rough_points):
        return _NO_GRID
    points = down.axis.rough_points
    is_own_name = ID_NAME.fullmatch(down.name) and (np.diff(points) == 1).all()
    if down.axis.form or (
        _is_regular(points) and not counts(points) and not is_own_name
    ):
        return _LIKELY
    return _PERHAPS


def _weigh_header(head: list[Row], down: GridColumn, options: Options) -> int:
    position = find_header(head, options)
    axis = Axis.find(
        ["" if i <= down.column else c for i, c in enumerate(head[position].cells)]
    )
    if options.header is False or not down.above:
        is_grid = options.header is None and not resembles_values(
            axis, head[position + 1 :]
        )
        return _LIKELY if is_grid and len(axis.columns) > 2 else _PERHAPS
    family, points = axis.family, axis.rough_points
    is_sample = _SAMPLE_PREFIX.fullmatch(family.prefix) or (
        family.prefix and axis.rivals
    )
    is_minority = 2 * len(points) < head[position].n_filled - 1 and not _is_regular(
        points
    )
    if len(points) < 2 or is_sample or is_minority or resembles_values(axis, down.rows):
        return _NO_GRID
    steps = np.diff(points)
    if not axis.form and (
        counts(points) or not ((steps > 0).all() or (steps < 0).all())
    ):
        return _PERHAPS if not family.suffix else _LIKELY
    if len(points) + 1 < head[position].n_filled and _is_regular(points):
        return _AMONG_LABELS
    return _SURELY if _is_regular(points) and abs(steps[0]) != 1 else _LIKELY


def _vote_of_values(down: GridColumn) -> int:
    """Return 1 if the values are smooth only downwards, and -1 if only across."""
    columns = range(down.column + 1, min(len(down.rows[0].cells), _COLUMNS))
    cells = [list(map(row.cell, columns)) for row in down.rows[:_ROWS]]
    mark = decimal_mark(cell for row in cells for cell in row) or "."
    table = pd.DataFrame([read_numbers(row, mark) for row in cells]).dropna(
        axis=1, how="all"
    )
    if any(not is_number(c) and c not in MISSING for c in cells[0]) and any(
        all(not is_number(row[i]) and row[i] not in MISSING for row in cells)
        for i in range(len(columns))
    ):
        return -1  # a column of words is a label
    values = table.where(np.isfinite(table)).to_numpy()
    downward, across = _smoothness(values), _smoothness(values.T)
    if max(downward, across) < 0.5 or abs(downward - across) < 0.4:
        return 0
    return 1 if downward > across else -1


def _smoothness(values: Floats) -> float:
    """Return the usual correlation of neighbours in a column, less what all share."""
    if len(values) < _FEWEST_TO_TELL or values.shape[1] < 2:
        return 0.0
    table = pd.DataFrame(values)
    own = table.sub(table.median(axis=1), axis=0)
    own = own - own.mean()
    squares = (own**2).mean()
    roughness = ((own.diff() ** 2).mean() / squares[squares > 0] / 2).dropna()
    return float(1 - roughness.median()) if len(roughness) else 0.0
