"""The second stage: cells in, the way that the curves run out.

A grid is a run of numbers in order. So are row numbers, years and a sorted response,
and sample names have numbers in them. So the first column and the header are each
weighed as a grid, and the values vote for the direction in which they are smooth. A
column that leads by two is the grid; one that leads by one is a doubt.
"""

import numpy as np
import pandas as pd

from .._messages import cure, option
from .._typing import Floats
from ..inputs import decimal_mark, is_number, read_numbers
from ._axis import Axis, counts, steps_evenly
from ._cells import Row
from ._grid_column import TIME_NAME, GridColumn
from ._header import find_expected, find_header, resembles_values, table_width
from ._options import Options
from ._table import ID_NAME
from ._values import MISSING

_SAMPLES, _NO_GRID, _PERHAPS, _LIKELY, _SURELY, _AMONG_LABELS = range(-1, 5)
_ROWS, _COLUMNS, _FEWEST_TO_TELL = 50, 200, 5


def runs_down(head: list[Row], down: GridColumn | None, options: Options) -> bool:
    """Whether the file has a column for each curve. A doubt is an error."""
    if options.layout:
        return options.layout == "columns"
    if (
        down is None
        or down.name in options.labels
        or find_expected(head, options) is not None
    ):
        return False
    lead = _lead(head, down, options)
    if lead == 1 and options.header is not False:
        name = f" ({down.name!r})" if down.name else ""
        raise ValueError(
            f"column {down.column + 1}{name} could be the grid, with a column for each "
            "curve, or a label, with a row for each. "
            + cure(
                "Say which with {} or {}.",
                option("layout", "columns"),
                option("layout", "rows"),
            )
        )
    return lead > 1


def _lead(head: list[Row], down: GridColumn, options: Options) -> int:
    """Return how much more like a grid the column is than the header."""
    if options.header is False and str(down.column + 1) in options.labels:
        return 0
    header, width = _weigh_header(head, down, options), table_width(head)
    is_expected = options.expects(down.axis.rough_points)
    could_count = header > _NO_GRID and counts(down.axis.rough_points)
    if is_expected and not (
        could_count or header > _LIKELY or ID_NAME.fullmatch(down.name)
    ):
        return 2
    if not down.is_ordered:
        return int(down.is_named and header <= _NO_GRID)
    if width == 2:  # one curve, unless both headers are points
        named = Axis.find(down.above[-1].cells if down.above else []).rough_points
        return 0 if len(named) > 1 and not counts(named) else 2
    lead = _weigh_column(down, header) - header + _vote_of_values(down)
    if (
        down.above
        and header > _NO_GRID
        and width < 2 * _FEWEST_TO_TELL
        and not down.is_named
    ):
        lead = min(lead, 1)  # so few points of a curve need not look smooth
    return max(lead, down.is_named and header < _AMONG_LABELS)


def _weigh_column(down: GridColumn, header: int) -> int:
    if down.is_named:
        return _SURELY
    points, is_id = down.axis.rough_points, ID_NAME.fullmatch(down.name)
    if is_id and counts(points):
        return _NO_GRID
    if down.axis.form in (None, "clock"):
        is_word = down.name and header > _NO_GRID and not TIME_NAME.fullmatch(down.name)
        is_label = (is_id or is_word) and (np.diff(points) == 1).all()
    else:  # a curve a day is as usual as a point a day
        is_label = header > _NO_GRID
    return _LIKELY if down.is_regular and not is_label else _PERHAPS


def _weigh_header(head: list[Row], down: GridColumn, options: Options) -> int:
    position = find_header(head, options)
    cells = [
        "" if i <= down.column else c.strip()
        for i, c in enumerate(head[position].cells)
    ]
    axis = Axis.find(cells)
    family, points, n_named = axis.family, axis.rough_points, sum(map(bool, cells))
    if options.header is False or not down.above:
        is_grid = options.header is None and len(points) > 2 and not counts(points)
        return (
            _LIKELY
            if is_grid and not resembles_values(axis, head[position + 1 :])
            else _PERHAPS
        )
    if axis.names_samples and counts(points):
        return _SAMPLES
    is_sample = axis.names_samples or (family.prefix and axis.rivals)
    is_minority = 2 * len(points) < n_named and not steps_evenly(points)
    if len(points) < 2 or is_sample or is_minority or resembles_values(axis, down.rows):
        return _NO_GRID
    steps, has_labels = np.diff(points), len(points) < n_named
    if not axis.form and (
        counts(points) or not ((steps > 0).all() or (steps < 0).all())
    ):
        return (
            _LIKELY if has_labels or (family.suffix and not family.prefix) else _PERHAPS
        )
    if not steps_evenly(points):
        return _LIKELY
    return _AMONG_LABELS if has_labels else _SURELY if abs(steps[0]) != 1 else _LIKELY


def _vote_of_values(down: GridColumn) -> int:
    """Return 1 if the values are smooth only downwards, and -1 if only across."""
    columns = range(down.column + 1, min(len(down.rows[0].cells), _COLUMNS))
    cells = [list(map(row.cell, columns)) for row in down.rows[:_ROWS]]
    if any(
        all(not is_number(c) and c not in MISSING for c in each)
        for each in zip(*cells, strict=True)
    ):
        return -1  # a column of words is a label
    mark = decimal_mark(cell for row in cells for cell in row) or "."
    table = pd.DataFrame([read_numbers(row, mark) for row in cells])
    values = table.where(np.isfinite(table)).dropna(axis=1, how="all").to_numpy()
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
