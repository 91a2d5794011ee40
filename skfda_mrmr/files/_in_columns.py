"""A file with a column for each curve, the grid before them and labels above."""

import re
from collections import Counter
from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np

from .._checks import check_name, warn
from .._messages import cure, option
from .._typing import Floats, Mask
from ..inputs.axes import ID_NAME, Grid, find_axis, is_number, read_numbers
from ..inputs.curves import Points
from ._cells import Row, Sheet
from ._doubts import check_points, find_grids, find_strangers, warn_of_totals
from ._grid_column import GridColumn, names_a_grid
from ._header import read_names, resembles_values
from ._options import Options
from ._reading import Reading, on_grid
from ._table import Column
from ._values import MISSING, Block, find_marks, read_body

_SPOILT_POINT = re.compile(r"\W*\d|#[A-Z/0]+[!?]")
_COUNT = re.compile(r"(\b[A-Z])?\d+")  # as in A1 and B12
# Rows or columns, enough to tell.
_FIRST_FEW = 100
_FEWEST_TO_COMPARE = 4
_STEADY = 0.1
_MOSTLY_NEAR = 0.8  # of a row's values, within the range of those below


def read_columns(
    path: Path, sheet: Sheet, down: GridColumn | None, options: Options
) -> Reading:
    """Read the curves, with the rows above them as the table."""
    if down is None:
        raise ValueError(
            cure("it has no rows of values. Check {sep}, or leave it out.")
        )
    above, width = _find_labels(sheet, down, options)
    at = down.column if _is_grid(down, width) or options.expects(down.axis) else -1
    titles = _row_names(above, at, width)
    headers = [next(filter(None, (r.cell(c) for r in above)), "") for c in range(width)]
    names = {c: headers[c] or str(c + 1) for c in range(at + 1, width)}
    for label in options.labels:
        check_name(label, "column", [*titles, *names.values()])
    dropped = set(options.labels) - set(titles)
    block = Block(down.rows, [c for c in names if names[c] not in dropped], headers)
    written = [row.cell(at) for row in down.rows[:_FIRST_FEW] if at >= 0]
    marks = find_marks(sheet, block, written, options.decimal)
    body = sheet.body(down.rows[0].line, width, footer=True)
    points, texts = read_body(body, block.columns, marks, block.place)
    grid = Grid((np.arange(1.0, 1 + len(points)),))
    lines = body.lines
    if at >= 0:
        grid = _read_grid(texts[at], [row.cell(at) for row in above], marks.decimal)
        check_points(
            grid.points, lambda i: f"{block.place(lines[i], at)}: {texts[at][i]!r:.30}"
        )
    if at >= 0 and above and above[-1].line != options.header:
        _check_last_label(above[-1], at, block, points[:_FIRST_FEW], marks.decimal)
    if not above and options.header is None and 0 in find_grids(points):
        raise ValueError(
            f"line {lines[0]} looks like the curves' numbers, not like their values. "
            + cure(
                "If it is a header, pass {}; if not, {}.",
                option("header", lines[0]),
                option("header", False),
            )
        )

    kept = _find_curves(path, block, points.T, grid if at >= 0 else None)
    columns = replace(block, columns=list(compress(block.columns, kept))).columns
    # Where each curve has a copy of the grid before it, its label may be over that.
    back = at >= 0 and np.diff(columns[:2]).sum() == 2
    cells = ([row.cell(c) or row.cell(c - back) for c in columns] for row in above)
    table = {k: Column(k, each, marks) for k, each in zip(titles, cells, strict=True)}
    headers = [names[c] for c in columns]
    warn_of_totals(headers, lambda i: f"Column {columns[i] + 1} of {path}")
    source = Points(grid, is_counted=at < 0, calendar=True)
    return Reading(
        on_grid(points.T if kept.all() else points.T[kept], source),
        table,
        lambda curve: f"the curve in {block.place(None, columns[curve])}",
        marks.decimal,
    )


def _find_labels(
    sheet: Sheet, down: GridColumn, options: Options
) -> tuple[list[Row], int]:
    """Return the rows that label the curves, which titles do not, and their width."""
    width = max(row.n_used for row in down.rows[:_FIRST_FEW])
    fewest = max((width - down.column) / 2, 1)
    labels = [
        Row(row.line, read_names(row, sheet.sep, down.rows))
        for row in (() if options.header is False else down.above)
        if row.line == options.header
        or (row.n_filled >= fewest and row.n_filled > bool(row.cell(down.column)))
    ]
    if width == 2:  # each line of an instrument's settings has two cells too
        return labels[-1:], width
    width = max([width, *(row.n_used for row in labels[-1:])])
    for row in labels:
        if not row.n_used <= width <= len(row.cells):
            raise ValueError(
                f"line {row.line} has {len(row.cells)} cells where the table has "
                f"{width}. If it labels the curves, complete it; if it is a title, "
                "name the first line of labels with " + option("header") + "."
            )
    return labels, width


def _is_grid(down: GridColumn, width: int) -> bool:
    """Whether the first column is the grid, and not one more curve like the others."""
    if not down.axis.is_plain or names_a_grid(down.name) or width - down.column == 2:
        return True
    if width - down.column <= _FEWEST_TO_COMPARE:
        return down.is_ordered
    others = range(down.column + 1, min(width, _FIRST_FEW))
    curves = [Row(0, [row.cell(i) for row in down.rows]) for i in others]
    return not resembles_values(down.axis, curves)


def _row_names(above: list[Row], at: int, width: int) -> list[str]:
    """Name each row by its first cell, unless that is the grid's name: it has ids."""
    names: list[str] = []
    for row in above:
        name = row.cell(at).rstrip(": ") if at >= 0 else ""
        cells = row.cells[at + 1 : width]
        are_ids = len(set(cells)) == len(cells) and not all(map(is_number, cells))
        is_sole = len(above) == 1 and are_ids and not ID_NAME.fullmatch(name)
        if not names and (not name or names_a_grid(name) or is_sole):
            name = "id"
        names.append(name if name and name not in names else f"line {row.line}")
    return names


def _read_grid(cells: list[str], above: list[str], decimal: str) -> Grid:
    """Return the points, with NaN for a cell that is unlike the others."""
    first = find_axis(cells[:_FIRST_FEW])
    own = list(filter(None, above))
    is_sole = len(own) == 1 and not ID_NAME.fullmatch(own[0])
    name = next(filter(names_a_grid, own), own[0] if is_sole else None)
    points = read_numbers(cells, first.decimal or decimal)
    if not (np.isnan(points).any() or first.grid(decimal).start):
        return Grid((points,), (name,))
    # Times, or a unit.
    axis = find_axis(cells)
    points = np.full(len(cells), np.nan)
    grid = axis.read(decimal)
    points[axis.columns] = grid.points
    return Grid((points,), (grid.labels[0] or name,))


def _check_last_label(
    row: Row, at: int, block: Block, below: Floats, decimal: str
) -> None:
    """Refuse a row of values that a spoilt point has made look like labels."""
    numbers = read_numbers([row.cell(column) for column in block.columns], decimal)
    is_near = np.abs(numbers - below[0]) <= np.ptp(np.ma.masked_invalid(below))
    is_spoilt = row.cell(at) in MISSING or _SPOILT_POINT.match(row.cell(at))
    if is_spoilt and is_near.mean() > _MOSTLY_NEAR and (numbers % 1 > 0).any():
        raise ValueError(
            f"{block.place(row.line, at)}: {row.cell(at)!r} is no point of the grid, "
            "but values follow it. Correct it or, if they are labels, name them there."
        )


def _find_curves(path: Path, block: Block, values: Floats, grid: Grid | None) -> Mask:
    """Return a mask of the columns that are curves, and warn of doubtful ones."""
    places = [block.place(None, column) for column in block.columns]
    kept = np.ones(len(values), dtype=bool)
    if grid and len(values) > 2:  # some exports repeat it before each curve
        t = grid.points
        near = np.ptp(grid.points) / 20
        for i in np.flatnonzero(np.abs(values[:, -1] - t[-1]) <= near).tolist():
            kept[i] = not np.abs(values[i] - t).max() <= near
            if not kept[i] and Grid((values[i],)).difference_from(grid):
                fault = f"{places[i]} looks like another grid."
                raise ValueError(fault + " Interpolate the curves to a common one.")
    # A plate reader's temperature stands beside A1, A2 and so on.
    shapes = [_COUNT.sub("0", block.names[column]) for column in block.columns]
    ((usual, count),) = Counter(shapes).most_common(1)
    has_odd = usual.endswith("0") and 0 < len(shapes) - count <= 2
    odd = [i for i in find_strangers(values.T) if shapes[i] != usual] if has_odd else []
    doubts = dict.fromkeys(find_grids(values)[:1].tolist(), "looks like a grid")
    doubts |= dict.fromkeys(odd, "is unlike the others in name and in size")
    for i, doubt in doubts.items():
        if i in odd and np.ptp(values[i]) <= _STEADY * np.abs(values[i]).min():
            kept[i] = False
            warn(f"In {path}, {places[i]} {doubt}, and is left out.")
        elif kept[i]:
            warn(
                f"In {path}, {places[i]} {doubt}, but is read as a curve. To leave it "
                "out, name it in " + option("labels") + "."
            )
    return kept
