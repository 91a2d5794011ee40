"""A file with a row for each curve."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._checks import check_name, warn
from .._messages import option
from .._typing import Floats
from ..inputs import Grid, is_number, read_number
from ._axis import Axis, check_points, counts
from ._cells import Row, Sheet
from ._doubts import find_grids, find_strangers, warn_of_totals
from ._header import find_header, read_names, resembles_values
from ._options import Options
from ._reading import Reading
from ._table import Column
from ._values import MISSING, Marks, find_marks, read_body

_INDEX_HEADER = re.compile(r"|Unnamed: \d+")
_SPOILT = re.compile(r"|#.*|n/?a|nan|null|-?inf(inity)?", re.IGNORECASE)
_LAST_NUMBER = re.compile(r"(\d+(?:[.,]\d+)?)\D*$")


@dataclass(frozen=True)
class _Layout:
    """A name for each column, the curves' `columns`, and the first `rows` of values.

    Without an `axis`, the points are only counted.
    """

    header_line: int | None
    names: list[str]
    columns: list[int]
    axis: Axis | None
    rows: list[Row]

    def place(self, line: int | None, column: int) -> str:
        """Say where a cell is, counting as an editor does."""
        name = (
            f" ({self.names[column]!r})"
            if self.header_line and self.names[column]
            else ""
        )
        return f"line {line}, column {column + 1}{name}"

    @property
    def width(self) -> int:
        """The number of columns, less those that trailing separators make."""
        width = len(self.names)
        while width - 1 > self.columns[-1] and not (
            (self.header_line and self.names[width - 1])
            or any(row.cell(width - 1) for row in self.rows)
        ):
            width -= 1
        return width


def read_rows(path: Path, sheet: Sheet, options: Options) -> Reading:
    """Read the curves, with the other columns as the table."""
    layout = (_without_header if options.header is False else _with_header)(
        sheet, options
    )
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


def _with_header(sheet: Sheet, options: Options) -> _Layout:
    position = find_header(sheet.head, options)
    header, rows = sheet.head[position], sheet.head[position + 1 :]
    if not rows:
        raise ValueError(f"no curves follow the header on line {header.line}.")
    names = read_names(header, sheet.sep, rows)
    names = _with_names_from_above(names, sheet.row_above(header.line))
    for label in options.labels:
        check_name(label, "column", names)
    axis = Axis.find(["" if name in options.labels else name for name in names])
    is_expected = options.expects(axis.rough_points)
    is_samples = axis.names_samples and counts(axis.rough_points)
    if is_samples and not (options.layout or options.labels or is_expected):
        raise ValueError(
            f"line {header.line} has no grid: {names[axis.columns[0]]!r} and so on "
            "look like samples' names. For a column for each curve, put the grid "
            "first, or pass "
            + option("layout", "columns")
            + "; if they do number the points, "
            + option("layout", "rows")
            + "."
        )
    if (len(axis.columns) > 1 and not axis.rivals) or is_expected:
        if options.header is None and not is_expected and resembles_values(axis, rows):
            raise ValueError(
                f"line {header.line} looks like a curve, not like a grid. If the file "
                "has no header, pass "
                + option("header", False)
                + "; if this is it, "
                + option("header", header.line)
                + "."
            )
        return _Layout(header.line, names, axis.columns, axis, rows)
    if options.labels:
        if axis.rivals:
            warn(
                _blocks(header.line, names, axis)
                + " So the points are numbered from 0."
            )
        columns = [
            i for i, name in enumerate(names) if name and name not in options.labels
        ]
        return _Layout(header.line, names, _some(columns), None, rows)
    fault = (
        _blocks(header.line, names, axis)
        if axis.rivals
        else f"line {header.line} has no grid: its headers should be numbers, as 850 "
        "or '850 nm'."
    )
    raise ValueError(
        f"{fault} Name the header's line with " + option("header") + ", or the columns "
        "that are no part of the curves with "
        + option("labels")
        + "; for a column for "
        "each curve, pass " + option("layout", "columns") + "."
    )


def _without_header(sheet: Sheet, options: Options) -> _Layout:
    numbers, width = [row.n_numbers for row in sheet.head], len(sheet.head[-1].cells)
    is_curve = (
        2 * count > max(numbers) or (count > 1 and len(row.cells) == width)
        for row, count in zip(sheet.head, numbers, strict=True)
    )
    rows = sheet.head[next((i for i, is_one in enumerate(is_curve) if is_one), 0) :]
    names = [str(column + 1) for column in range(len(rows[0].cells))]
    for label in options.labels:
        check_name(label, "column", names)
    columns = [
        i
        for i, name in enumerate(names)
        if name not in options.labels and any(is_number(row.cell(i)) for row in rows)
    ]
    return _Layout(None, names, _some(columns), None, rows)


def _with_names_from_above(names: list[str], above: Row | None) -> list[str]:
    """Where the grid has a line of its own, the labels' names are on the one above."""
    if (
        above is None
        or above.n_filled < len(names) - 1
        or len(above.cells) != len(names)
    ):
        return names
    points = [i for i, name in enumerate(names) if is_number(name)]
    first, last = min(points, default=0), max(points, default=len(names))
    return [
        above.cell(i) if name in MISSING and not first <= i <= last else name
        for i, name in enumerate(names)
    ]


def _some(columns: list[int]) -> list[int]:
    if not columns:
        raise ValueError(
            "no column is left for the curves. Check "
            + option("sep")
            + " and "
            + option("labels")
            + "."
        )
    return columns


def _blocks(line: int, names: list[str], axis: Axis) -> str:
    first, second = (
        names[min(family.numbers)] for family in (axis.family, axis.rivals[0])
    )
    return (
        f"line {line} has blocks of headers, from {first!r} and from {second!r}, that "
        "are not one grid."
    )


def _read_grid(layout: _Layout, marks: Marks, options: Options) -> Grid:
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


def _is_astray(layout: _Layout, axis: Axis, column: int) -> bool:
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
    layout: _Layout, texts: dict[int, list[str]], marks: Marks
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
    layout: _Layout,
    options: Options,
) -> None:
    """Refuse a header that stands among the curves, or warn of what may be one."""
    if layout.axis and len(points) > 2:
        for row in np.flatnonzero(
            np.isclose(values[:, -1], points[-1], 1e-12, 0)
        ).tolist():
            is_same = np.allclose(values[row], points, 1e-12, 0)
            if is_same and (len(points) > 5 or points[0] > 2):
                raise ValueError(
                    f"line {lines[row]} repeats the header, as where two files were "
                    "joined. Remove it."
                )
    for row in find_grids(values)[:1]:
        if row == 0 and options.header is None:
            raise ValueError(
                f"line {lines[0]} looks like a grid, not like a curve. If it is the "
                "grid, pass "
                + option("header", lines[0])
                + "; if it is a second one, remove it; "
                "and if it is a curve, pass "
                + option("header", layout.header_line)
                + "."
            )
        warn(
            f"Line {lines[row]} of {path} looks like a grid, but is read as a curve. "
            "If it is a header, remove it or name it with " + option("header") + "."
        )
