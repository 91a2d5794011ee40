"""A file with a row for each curve."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._checks import warn
from .._messages import cure, option
from .._typing import Floats
from ..inputs import Grid, is_number, read_number
from ._axis import Axis, check_points
from ._cells import Sheet
from ._doubts import find_grids, find_strangers, warn_of_totals
from ._options import Options
from ._reading import Reading
from ._row_layout import RowLayout, find_row_layout
from ._table import Column
from ._values import Marks, find_marks, read_body

_FEW_POINTS = 5  # a curve of 1, 2, 3 may well equal such a header
_INDEX_HEADER = re.compile(r"|Unnamed: \d+")
_SPOILT = re.compile(r"|#.*|n/?a|nan|null|-?inf(inity)?", re.IGNORECASE)
_LAST_NUMBER = re.compile(r"(\d+(?:[.,]\d+)?)\D*$")


def read_rows(path: Path, sheet: Sheet, options: Options) -> Reading:
    """Read the curves, with the other columns as the table."""
    layout = find_row_layout(sheet, options)
    axis, columns = layout.axis, layout.columns
    written = axis.family.numbers.values() if axis else ()
    marks = find_marks(
        sheet, layout.rows, columns, written, options.decimal, layout.place
    )
    grid = _read_grid(layout, marks, options)
    body = sheet.body(layout.rows[0].line, layout.width)
    sheet.release()
    lines = body.lines
    values, texts = read_body(body, columns, marks, layout.place)
    table = _read_table(layout, texts, marks)

    _check_for_headers(path, values, grid.points, lines, layout, options)
    for column in list(table.values())[:1]:
        warn_of_totals(column.texts, lambda curve: f"Line {lines[curve]} of {path}")
    if not axis and (strangers := find_strangers(values)):
        names = [layout.names[columns[position]] for position in strangers]
        warn(
            f"In {path}, column {', '.join(names)} does not continue the curves, but "
            "is read as a part of them. If it is something else, such as a "
            "laboratory's value, name it in " + option("labels") + "."
        )
    headers = (
        [layout.names[column] for column in columns] if layout.header_line else None
    )
    return Reading(
        values,
        grid,
        table,
        lambda curve: f"the curve on line {lines[curve]}",
        marks.decimal,
        headers,
        not axis,
    )


def _read_grid(layout: RowLayout, marks: Marks, options: Options) -> Grid:
    if layout.axis is None:
        numbers = (
            range(len(layout.columns))
            if layout.header_line
            else np.add(layout.columns, 1)
        )
        return Grid((np.array(numbers, dtype=np.float64),))
    grid, line = layout.axis.grid(marks.decimal), layout.header_line
    check_points(grid.points, lambda point: layout.place(line, layout.columns[point]))
    for column, name in enumerate(layout.names):
        is_other = (
            column not in layout.axis.family.numbers and name not in options.labels
        )
        if is_other and _is_astray(layout, layout.axis, column):
            raise ValueError(
                f"{layout.place(line, column)} is among the grid's columns, but its "
                "header is not a number like theirs. Correct it, or name the column in "
                + option("labels")
                + "."
            )
    return grid


def _is_astray(layout: RowLayout, axis: Axis, column: int) -> bool:
    """Whether a column of numbers beside the grid's has a mistyped header, or none."""
    family, name = axis.family, layout.names[column]
    sides = [side for side in (-1, 1) if column + side in family.numbers]
    cells = [row.cell(column) for row in layout.rows]
    if not (sides and any(map(is_number, cells))) or (not name and column == 0):
        return False
    if name == "#" or not name:  # which may also count the rows
        return len(sides) == 2 or not all(map(str.isdigit, cells))
    is_alike = re.match(
        rf"({re.escape(family.prefix)})?[-+]?\d(?!\d*(st|nd|rd|th))", name
    )
    return bool(
        is_alike
        or _SPOILT.fullmatch(name)
        or _continues_grid(name, axis, column, sides[0])
    )


def _continues_grid(name: str, axis: Axis, column: int, side: int) -> bool:
    """Whether a header has the grid's next number in it, as "about 850" has."""
    texts = [match[1] if (match := _LAST_NUMBER.search(name)) else ""]
    texts += [axis.family.numbers.get(column + side * i, "") for i in (1, 2)]
    own, near, far = (read_number(text.replace(",", "."), ".") for text in texts)
    if own is None or near is None or far is None or (own <= 2 and " " not in name):
        return False
    return abs(own - (2 * near - far)) < abs(near - far) / 10


def _read_table(
    layout: RowLayout, texts: dict[int, list[str]], marks: Marks
) -> dict[str, Column]:
    table = {}
    for index, cells in texts.items():
        header = layout.names[index]
        column = Column(header or f"Unnamed: {index}", cells, marks)
        if _INDEX_HEADER.fullmatch(header) and column.is_index:
            continue
        if column.name in table:
            raise ValueError(
                f"{layout.place(layout.header_line, index)} repeats a header. Rename "
                "it."
            )
        table[column.name] = column
    return table


def _check_for_headers(
    path: Path,
    values: Floats,
    points: Floats,
    lines: Sequence[int],
    layout: RowLayout,
    options: Options,
) -> None:
    """Refuse a header that stands among the curves, or warn of what may be one."""
    is_telling = len(points) > _FEW_POINTS or (len(points) > 2 and points[0] > 2)
    ends_alike = np.isclose(values[:, -1], points[-1], 1e-12, 0)
    for row in (
        np.flatnonzero(ends_alike).tolist() if layout.axis and is_telling else ()
    ):
        if np.allclose(values[row], points, 1e-12, 0):
            fault = (
                f"line {lines[row]} repeats the header, as where files were joined. "
            )
            if not options.header:
                raise ValueError(
                    fault
                    + cure(
                        "Remove it or, if it is a curve, pass {}.",
                        option("header", layout.header_line),
                    )
                )
            warn(f"In {path}, {fault}It is read as a curve.")
            return
    for row in find_grids(values)[:1]:
        if row == 0 and options.header is None:
            raise ValueError(
                f"line {lines[0]} looks like a grid, not like a curve. "
                + cure(
                    "If it is the grid, pass {}; if it is a second one, remove it; "
                    "and if it is a curve, pass {}.",
                    option("header", lines[0]),
                    option("header", layout.header_line),
                )
            )
        warn(
            f"Line {lines[row]} of {path} looks like a grid, but is read as a curve. "
            "If it is a header, remove it or name it with " + option("header") + "."
        )
