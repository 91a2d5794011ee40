"""A file with a column for each curve, the grid before them and labels above."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path

import numpy as np

from .._checks import check_name, warn
from .._messages import cure, option
from .._typing import Floats, Mask
from ..inputs import Grid, is_number, read_numbers
from ._axis import Axis, check_points
from ._cells import Row, Sheet
from ._doubts import find_grids, find_strangers, warn_of_totals
from ._grid_column import AXIS_NAME, TIME_NAME, GridColumn
from ._header import read_names, resembles_values
from ._options import Options
from ._reading import Reading
from ._table import ID_NAME, Column
from ._values import MISSING, Marks, find_marks, read_body

_SPOILT_POINT = re.compile(r"\W*\d|#[A-Z/0]+[!?]")
_FIRST_FEW, _FEWEST_TO_COMPARE = 100, 4  # rows or columns, enough to tell
_STEADY = 0.1


@dataclass(frozen=True)
class _Layout:
    """The grid's column if there is one, the rows of `labels`, and the first `rows`."""

    grid_column: int | None
    labels: list[Row]
    rows: list[Row]
    width: int

    def name(self, column: int) -> str:
        """Return the first label above a column, or else its number."""
        return next(
            (row.cell(column) for row in self.labels if row.cell(column)),
            str(column + 1),
        )

    def place(self, line: int, column: int) -> str:
        """Say where a cell is, counting as an editor does."""
        return f"line {line}, {self.column_place(column)}"

    def column_place(self, column: int) -> str:
        return f"column {column + 1}" + f" ({self.name(column)!r})" * bool(self.labels)


def read_columns(
    path: Path, sheet: Sheet, down: GridColumn | None, options: Options
) -> Reading:
    """Read the curves, with the rows above them as the table."""
    layout = _find_layout(sheet, down, options)
    at = layout.grid_column
    columns = list(range(0 if at is None else at + 1, layout.width))
    names = {layout.name(column) for column in columns}
    dropped = {label for label in options.labels if label not in _row_names(layout)}
    for label in dropped:
        check_name(label, "column", [*_row_names(layout), *names])
    columns = [c for c in columns if layout.name(c) not in dropped]
    written = [] if at is None else [row.cell(at) for row in layout.rows[:_FIRST_FEW]]
    marks = find_marks(
        sheet, layout.rows, columns, written, options.decimal, layout.place
    )
    body = sheet.body(layout.rows[0].line, layout.width, footer=True)
    sheet.release()
    lines = body.lines
    points, texts = read_body(body, columns, marks, layout.place)
    if at is None:
        grid = Grid((np.arange(1.0, 1 + len(lines)),))
    else:
        grid = _read_grid(layout, texts[at], marks, lines)
    _check_first_row(layout, points, columns, marks, options)

    kept = _find_curves(path, layout, columns, points.T, grid)
    values = points.T if kept.all() else points.T[kept]
    columns = list(compress(columns, kept))
    if not columns:
        raise ValueError(
            "no column is left for the curves. " + cure("Check {layout} and {labels}.")
        )
    table = {
        name: Column(
            name, [row.cell(c) or _of_pair(row, c, columns, at) for c in columns], marks
        )
        for name, row in zip(_row_names(layout), layout.labels, strict=True)
    }
    warn_of_totals(
        [layout.name(c) for c in columns],
        lambda curve: f"Column {columns[curve] + 1} of {path}",
    )
    return Reading(
        values,
        grid,
        table,
        lambda curve: f"the curve in {layout.column_place(columns[curve])}",
        marks.decimal,
        is_counted=at is None,
    )


def _find_layout(sheet: Sheet, down: GridColumn | None, options: Options) -> _Layout:
    if down is None:
        raise ValueError(
            "it has no rows of values. Check its "
            + option("sep")
            + ", or leave it out."
        )
    width = max(row.n_used for row in down.rows[:_FIRST_FEW])
    labels = [
        Row(row.line, read_names(row, sheet.sep, down.rows))
        for row in down.above
        if options.header is not False
        and (row.line == options.header or _labels_curves(row, down, width))
    ]
    if width == 2:  # each line of an instrument's settings has two cells too
        labels = labels[-1:]
    else:
        width = max([width, *(row.n_used for row in labels[-1:])])
    for row in labels if width > 2 else ():
        if not row.n_used <= width <= len(row.cells):
            raise ValueError(
                f"line {row.line} has {len(row.cells)} cells where the table has "
                f"{width}. If it labels the curves, complete it; if it is a title, "
                "name the first line of labels with " + option("header") + "."
            )
    has_grid = _is_grid(down, width) or options.expects(down.axis.rough_points)
    return _Layout(down.column if has_grid else None, labels, down.rows, width)


def _labels_curves(row: Row, down: GridColumn, width: int) -> bool:
    """Tell a row of labels from a title."""
    has_more = row.n_filled > bool(row.cell(down.column))
    return has_more and 2 * row.n_filled >= width - down.column


def _is_grid(down: GridColumn, width: int) -> bool:
    """Whether the first column is the grid, and not one more curve like the others."""
    is_plain = down.axis.family.is_plain and not down.axis.form
    if not is_plain or _names_a_grid(down.name) or width - down.column == 2:
        return True
    if width - down.column <= _FEWEST_TO_COMPARE:
        return down.is_ordered
    others = range(down.column + 1, min(width, _FIRST_FEW))
    return not resembles_values(
        down.axis, [Row(0, [row.cell(i) for row in down.rows]) for i in others]
    )


def _names_a_grid(name: str) -> bool:
    return bool(AXIS_NAME.fullmatch(name) or TIME_NAME.fullmatch(name))


def _row_names(layout: _Layout) -> list[str]:
    """Name each row by its first cell, unless that is the grid's name: it has ids."""
    at, names = layout.grid_column, list[str]()
    for row in layout.labels:
        name = "" if at is None else row.cell(at).rstrip(": ")
        cells = row.cells[(at or 0) + 1 : layout.width]
        are_ids = len(set(cells)) == len(cells) and not all(map(is_number, cells))
        is_sole = len(layout.labels) == 1 and are_ids and not ID_NAME.fullmatch(name)
        if not names and (not name or _names_a_grid(name) or is_sole):
            name = "id"
        names.append(name if name and name not in names else f"line {row.line}")
    return names


def _read_grid(
    layout: _Layout, cells: list[str], marks: Marks, lines: Sequence[int]
) -> Grid:
    assert layout.grid_column is not None
    at, first = layout.grid_column, Axis.find(cells[:_FIRST_FEW])
    points = read_numbers(cells, first.family.decimal() or marks.decimal)
    label = None
    if np.isnan(points).any():  # times, or numbers with a unit
        axis = Axis.find(cells)
        grid, points = axis.grid(marks.decimal), np.full(len(cells), np.nan)
        points[axis.columns], (label,) = grid.points, grid.labels
    check_points(
        points, lambda point: f"{layout.place(lines[point], at)}: {cells[point]!r:.30}"
    )
    own = [row.cell(at) for row in layout.labels if row.cell(at)]
    is_sole = len(own) == 1 and not ID_NAME.fullmatch(own[0])
    name = next(filter(_names_a_grid, own), own[0] if is_sole else None)
    return Grid((points,), (label or name,))


def _check_first_row(
    layout: _Layout, points: Floats, columns: list[int], marks: Marks, options: Options
) -> None:
    """Refuse a row of labels among the values, and one of values among the labels."""
    if not layout.labels and options.header is None and 0 in find_grids(points):
        raise ValueError(
            f"line {layout.rows[0].line} looks like the curves' numbers, not like "
            "their values. "
            + cure(
                "If it is a header, pass {}; if not, {}.",
                option("header", layout.rows[0].line),
                option("header", False),
            )
        )
    at, known = layout.grid_column, points[:_FIRST_FEW]
    if at is None or not layout.labels or not np.isfinite(known).any():
        return
    last = layout.labels[-1]
    numbers = read_numbers([last.cell(column) for column in columns], marks.decimal)
    is_near = np.abs(numbers - points[0]) <= np.ptp(known[np.isfinite(known)])
    is_spoilt = last.cell(at) in MISSING or _SPOILT_POINT.match(last.cell(at))
    are_values = is_near.mean() > 0.8 and (numbers % 1 > 0).any()
    if is_spoilt and are_values and last.line != options.header:
        raise ValueError(
            f"{layout.place(last.line, at)}: {last.cell(at)!r} is no point of the "
            "grid, but values follow it. Correct it or, if they are labels, name them "
            "there."
        )


def _find_curves(
    path: Path, layout: _Layout, columns: list[int], values: Floats, grid: Grid
) -> Mask:
    """Return a mask of the columns that are curves, and warn of doubtful ones."""
    places = [layout.column_place(column) for column in columns]
    kept = np.ones(len(columns), dtype=bool)
    if layout.grid_column is not None and len(columns) > 2:
        kept = ~_copies_of(grid, values, places)
    # A plate reader's temperature stands beside A1, A2 and so on.
    is_word = [not layout.name(column)[-1].isdigit() for column in columns]
    strangers = find_strangers(values.T) if 0 < sum(is_word) <= 2 else []
    doubtful = dict.fromkeys(find_grids(values)[:1].tolist(), "looks like a grid")
    doubtful |= {
        i: "is unlike the others in name and in size" for i in strangers if is_word[i]
    }
    for i, doubt in doubtful.items():
        if i in strangers and np.ptp(values[i]) <= _STEADY * np.abs(values[i]).min():
            kept[i] = False
            warn(f"In {path}, {places[i]} {doubt}, and is left out.")
        elif kept[i]:
            warn(
                f"In {path}, {places[i]} {doubt}, but is read as a curve. To leave it "
                "out, name it in " + option("labels") + "."
            )
    return kept


def _copies_of(grid: Grid, values: Floats, places: list[str]) -> Mask:
    """Return a mask of the columns that repeat the grid, as some exports do."""
    t, is_copy = grid.points, np.zeros(len(values), dtype=bool)
    near = np.ptp(t) / 20
    for i in np.flatnonzero(np.abs(values[:, -1] - t[-1]) <= near).tolist():
        is_copy[i] = np.abs(values[i] - t).max() <= near
        if is_copy[i] and Grid((values[i],)).difference_from(grid):
            raise ValueError(
                f"{places[i]} looks like another grid. Interpolate the curves to a "
                "common one."
            )
    return is_copy


def _of_pair(row: Row, column: int, columns: list[int], grid_column: int | None) -> str:
    """Where each curve has a copy of the grid before it, its label may be over that."""
    is_paired = (
        len(columns) > 1 and columns[1] - columns[0] == 2 and grid_column is not None
    )
    return row.cell(column - 1) if is_paired else ""
