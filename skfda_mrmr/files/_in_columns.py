"""A file with a column for each curve, the grid before them and labels above."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._checks import check_name, warn
from .._messages import option
from .._typing import Floats
from ..inputs import Grid, is_number, read_numbers
from ._axis import Axis, check_points
from ._cells import Row, Sheet
from ._doubts import find_grids, find_strangers, warn_of_totals
from ._header import read_names
from ._layout import AXIS_NAME, GridColumn
from ._options import Options
from ._reading import Reading
from ._table import ID_NAME, Column
from ._values import MISSING, Marks, find_marks, read_body

_TIME_NAME = re.compile(r"(time|date|day|hour|age|[tx])\b.*", re.IGNORECASE)
_FEW_PLAIN = 100  # cells of the grid that are looked at for its decimal mark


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
    written = [] if at is None else [row.cell(at) for row in layout.rows[:_FEW_PLAIN]]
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
    values, columns = (
        points.T if len(kept) == len(columns) else points.T[kept],
        [columns[i] for i in kept],
    )
    if not columns:
        raise ValueError(
            "no column is left for the curves. Check "
            + option("layout")
            + " and "
            + option("labels")
            + "."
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
    is_named = down and (
        AXIS_NAME.fullmatch(down.name) or _TIME_NAME.fullmatch(down.name)
    )
    is_expected = (
        down and options.is_expected and options.is_expected(down.axis.rough_points)
    )
    if down is None:
        raise ValueError(
            "it has no rows of values. Check "
            + option("sep")
            + " and "
            + option("header")
            + "."
        )
    has_grid = (
        down.is_ordered
        or is_named
        or is_expected
        or not is_number(down.rows[0].cell(down.column))
    )
    rows = down.rows
    width = max(
        i + 1 for row in rows[:3] for i, cell in enumerate(row.cells) if cell.strip()
    )
    labels = []
    for row in [] if options.header is False else down.above:
        is_wide = (
            2 * (row.n_filled - bool(row.cell(down.column)))
            >= width - down.column - 1
            > 0
        )
        if is_wide or row.line == options.header:
            names = read_names(row, sheet.sep, rows)
            width = (
                max(width, *(i + 1 for i, name in enumerate(names) if name))
                if row is down.above[-1]
                else width
            )
            labels.append(Row(row.line, names))
    for row in labels if width > 2 else ():
        if len(row.cells) < width or any(row.cells[width:]):
            raise ValueError(
                f"line {row.line} has {len(row.cells)} cells where the table has "
                f"{width}. If it labels the curves, complete it; if it is a title, "
                "name the first line of labels with " + option("header") + "."
            )
    return _Layout(down.column if has_grid else None, labels, rows, width)


def _row_names(layout: _Layout) -> list[str]:
    """Name each row by its first cell, unless that is the grid's name: it has ids."""
    names: list[str] = []
    for row in layout.labels:
        name = (
            ""
            if layout.grid_column is None
            else row.cell(layout.grid_column).rstrip(": ")
        )
        cells = row.cells[(layout.grid_column or 0) + 1 : layout.width]
        is_only = len(layout.labels) == 1 and len(set(cells)) == len(cells)
        is_grids = (
            AXIS_NAME.fullmatch(name)
            or _TIME_NAME.fullmatch(name)
            or (
                is_only
                and not ID_NAME.fullmatch(name)
                and not all(map(is_number, cells))
            )
        )
        if not names and (not name or is_grids):
            name = "id"
        names.append(name if name and name not in names else f"line {row.line}")
    return names


def _read_grid(
    layout: _Layout, cells: list[str], marks: Marks, lines: Sequence[int]
) -> Grid:
    assert layout.grid_column is not None
    at, first = layout.grid_column, Axis.find(cells[:_FEW_PLAIN])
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
    named = [
        name for name in own if AXIS_NAME.fullmatch(name) or _TIME_NAME.fullmatch(name)
    ]
    is_sole = len(own) == 1 and not ID_NAME.fullmatch(own[0])
    return Grid(
        (points,), (label or (named[0] if named else own[0] if is_sole else None),)
    )


def _check_first_row(
    layout: _Layout, points: Floats, columns: list[int], marks: Marks, options: Options
) -> None:
    """Refuse a row of labels among the values, and one of values among the labels."""
    if not layout.labels and options.header is None and 0 in find_grids(points):
        raise ValueError(
            f"line {layout.rows[0].line} looks like the curves' numbers, not like "
            "their values. If it is a header, pass "
            + option("header", layout.rows[0].line)
            + "; if not, "
            + option("header", False)
            + "."
        )
    if (
        layout.grid_column is None
        or not layout.labels
        or layout.labels[-1].line == options.header
    ):
        return
    last = layout.labels[-1]
    numbers, name = (
        read_numbers([last.cell(c) for c in columns], marks.decimal),
        last.cell(layout.grid_column),
    )
    first = points[:_FEW_PLAIN]
    reach = np.ptp(first[np.isfinite(first)]) if np.isfinite(first).any() else 0
    is_like = (np.abs(numbers - points[0]) <= reach).mean() > 0.8 and (
        numbers % 1 > 0
    ).any()
    if is_like and (name in MISSING or re.match(r"\W*\d|#", name)):
        raise ValueError(
            f"{layout.place(last.line, layout.grid_column)}: {name!r} is no point of "
            "the grid, but values follow it. Correct it or, if they are labels, name "
            "them there."
        )


def _find_curves(
    path: Path, layout: _Layout, columns: list[int], values: Floats, grid: Grid
) -> list[int]:
    """Return the positions of the columns that are curves, and not the grid again."""
    kept = np.ones(len(columns), dtype=bool)
    t = grid.points
    for position in np.flatnonzero(
        np.abs(values[:, [0, -1]] - t[[0, -1]]).max(axis=1) <= np.ptp(t) / 20
    ).tolist():
        if (
            layout.grid_column is not None
            and len(columns) > 2
            and np.abs(values[position] - t).max() <= np.ptp(t) / 20
        ):
            kept[position] = False
            if Grid((values[position],)).difference_from(grid):
                raise ValueError(
                    f"{layout.column_place(columns[position])} looks like another "
                    "grid. Interpolate the curves to a common one."
                )
    names = [layout.name(column) for column in columns]
    # A plate reader's temperature stands beside A1, A2 and so on.
    is_word = [not re.search(r"\d$", name) for name in names]
    for position in find_strangers(values.T) if 0 < sum(is_word) <= 2 else ():
        if (
            is_word[position]
            and np.ptp(values[position]) <= 0.1 * np.abs(values[position]).min()
        ):
            kept[position] = False
            warn(
                f"In {path}, {layout.column_place(columns[position])} is unlike the "
                "curves in name and in size, and is left out."
            )
    for position in [p for p in find_grids(values) if kept[p]][:1]:
        warn(
            f"In {path}, {layout.column_place(columns[position])} looks like a grid, "
            "but is read as a curve. To leave it out, name it in "
            + option("labels")
            + "."
        )
    return np.flatnonzero(kept).tolist()


def _of_pair(row: Row, column: int, columns: list[int], grid_column: int | None) -> str:
    """Where each curve has a copy of the grid before it, its label may be over that."""
    is_paired = (
        len(columns) > 1 and columns[1] - columns[0] == 2 and grid_column is not None
    )
    return row.cell(column - 1) if is_paired else ""
