"""A file with a row for each curve."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._checks import check_name, warn
from .._messages import cure, option
from .._typing import Floats
from ..inputs.axes import Axis, Grid, counts, find_axis, is_number
from ..inputs.curves import Points
from ._cells import Row, Sheet
from ._doubts import check_points, find_grids, find_strangers, warn_of_totals
from ._grid_column import AXIS_NAME
from ._header import (
    drop_trailing,
    find_header,
    numbered,
    read_names,
    resembles_values,
    with_names_from_above,
)
from ._layout import names_samples
from ._options import Options
from ._reading import Reading, on_grid
from ._table import as_table
from ._values import MISSING, Block, find_marks, read_body

_FEW_POINTS = 5  # a curve of 1, 2, 3 may well equal such a header
_SPOILT = re.compile(r"#.+|n/?a|nan|null|-?inf(inity)?", re.IGNORECASE)
_NUMBER_AND_LABEL = re.compile(r"[-+]?[\d.]+([eE][-+]?\d+)?[:;|](?!\d\d(:|$))")
_EQUAL = 1e-12  # relative: a value that repeats a point of the grid


def read_rows(path: Path, sheet: Sheet, options: Options) -> Reading:
    """Read the curves, with the other columns as the table."""
    if options.header is False:
        line = None
        block = _without_header(sheet, options)
        axis = None
    else:
        line, block, axis = _with_header(sheet, options)
    columns = block.columns
    names = list(block.names)
    written = axis.numbers.values() if axis else ()
    marks = find_marks(sheet, block, written, options.decimal)
    grid = Grid((np.arange(len(columns), dtype=np.float64),))
    if axis:
        grid = axis.read(marks.decimal)
        check_points(grid.points, lambda point: block.place(line, columns[point]))
    drop_trailing(names, block.rows, keep=columns[-1] + 1)
    body = sheet.body(block.rows[0].line, len(names))
    values, texts = read_body(body, columns, marks, block.place)
    lines = body.lines
    names = names if line else numbered(len(names))
    table = as_table(names, texts, marks, lambda column: block.place(line, column))

    if axis and line:
        _check_for_header(values, grid.points, lines, line, options)
    for row in find_grids(values)[:1]:
        labels = [cells[0].strip() for cells in texts.values()]
        has_no_label = labels and all(
            cell in MISSING or cell in names or AXIS_NAME.fullmatch(cell)
            for cell in labels
        )
        fault = f"line {lines[row]} looks like a grid, not like a curve. " + cure(
            "If it is the grid, pass {}; if it is a second one, remove it",
            option("header", lines[row]),
        )
        if row == 0 and options.header is None and has_no_label:
            raise ValueError(fault + cure("; if a curve, {}.", option("header", line)))
        warn(f"In {path}, " + fault + ". It is read as a curve.")
    for column in list(table.values())[:1]:
        warn_of_totals(column.texts, lambda curve: f"Line {lines[curve]} of {path}")
    if not axis and (strangers := [names[columns[i]] for i in find_strangers(values)]):
        warn(
            f"In {path}, column {', '.join(strangers)} does not continue the curves, "
            "but is read as a part of them. If it is something else, such as a "
            "laboratory's value, name it in " + option("labels") + "."
        )
    headers = [names[column] for column in columns] if line else None
    points = Points(grid, headers, is_counted=not axis, calendar=True)
    raw = on_grid(values, points)
    return Reading(raw, table, lambda i: f"the curve on line {lines[i]}", marks.decimal)


def _with_header(sheet: Sheet, options: Options) -> tuple[int, Block, Axis | None]:
    """Return the header's line, the values, and their axis unless they are counted."""
    header, *rows = sheet.head[find_header(sheet.head, options) :]
    line = header.line
    if not rows:
        raise ValueError(f"no curves follow the header on line {line}.")
    names = read_names(header, sheet.sep, rows)
    names = with_names_from_above(names, sheet.row_above(line))
    for label in options.labels:
        check_name(label, "column", names)
    axis = find_axis(["" if name in options.labels else name for name in names])
    others = [i for i, name in enumerate(names) if name and name not in options.labels]
    is_expected = options.expects(axis)
    has_grid = len(axis.columns) > 1
    if axis.rival and not is_expected:
        has_grid = not options.labels and 3 * len(axis.columns) >= len(others)
        first, second = (names[each.columns[0]] for each in (axis, axis.rival))
        warn(
            f"Line {line} has blocks of headers, from {first!r} and from {second!r}, "
            f"that are not one grid. {'Only the first is read. ' if has_grid else ''}"
            + cure("Once {labels} names the other columns, all are numbered from 0.")
        )
    if has_grid and not is_expected:
        _doubt_header(line, axis, rows, options)
    if has_grid or is_expected:
        block = Block(rows, axis.columns, names)
        for column in set(range(len(names))) - axis.numbers.keys():
            if names[column] not in options.labels and _is_astray(block, axis, column):
                raise ValueError(
                    f"{block.place(line, column)} is among the grid's columns, but its "
                    "header is not a number like theirs. "
                    + cure("Correct it, or name the column in {labels}.")
                )
        return line, block, axis
    if not options.labels:
        raise ValueError(
            f"line {line} has no grid: its headers should be numbers, as 850 or "
            "'850 nm'. "
            + cure(
                "Name the header's line with {header}, or the columns that are no part "
                "of the curves with {labels}. For a column for each curve, pass {}; "
                "for a row for each value, name its id, time and value in {long}.",
                option("layout", "columns"),
            )
        )
    return line, Block(rows, others, names), None


def _without_header(sheet: Sheet, options: Options) -> Block:
    numbers = [row.n_numbers for row in sheet.head]
    width = len(sheet.head[-1].cells)
    is_curve = [
        2 * count > max(numbers) or (count > 1 and len(row.cells) == width)
        for row, count in zip(sheet.head, numbers, strict=True)
    ]
    rows = sheet.head[np.argmax(is_curve) :]
    names = numbered(len(rows[0].cells))
    columns = []
    for label in options.labels:
        check_name(label, "column", names)
    for i in (i for i, name in enumerate(names) if name not in options.labels):
        if any(is_number(row.cell(i)) for row in rows):
            columns.append(i)
        elif _NUMBER_AND_LABEL.match(rows[0].cell(i)):
            warn(
                f"Column {i + 1} holds cells such as {rows[0].cell(i)!r:.30}, so it is "
                "no part of the curves. If a value is joined to a label there, split "
                "them; if not, name the column in " + option("labels") + "."
            )
    return Block(rows, columns, [""] * len(names))


def _doubt_header(line: int, axis: Axis, rows: list[Row], options: Options) -> None:
    if options.header is None and resembles_values(axis, rows):
        raise ValueError(
            f"line {line} looks like a curve, not like a grid. "
            + cure(
                "If the file has no header, pass {}; if this is it, {}.",
                option("header", False),
                option("header", line),
            )
        )
    is_first = axis.columns[0] == 0 and not (options.layout or options.labels)
    if is_first and names_samples(axis) and counts(axis.points):
        warn(
            f"Line {line} seems to hold samples' names, but they are read as points. "
            "For a column for each curve, pass " + option("layout", "columns") + "."
        )


def _is_astray(block: Block, axis: Axis, column: int) -> bool:
    """Whether a column of numbers beside the grid's has a mistyped header, or none."""
    name = block.names[column]
    cells = [row.cell(column) for row in block.rows]
    sides = [side for side in (-1, 1) if column + side in axis.numbers]
    if not (sides and any(map(is_number, cells))) or (not name and column == 0):
        return False
    if name in ("", "#"):  # which may also count the rows
        return len(sides) == 2 or not all(map(str.isdigit, cells))
    starts_alike = rf"({re.escape(axis.prefix)})?[-+]?\d(?!\d*(st|nd|rd|th))"
    # As "about 850" has, before 852 and 854.
    near, far = axis.points[:: sides[0]].take([0, 1], mode="clip")
    own = find_axis([name]).points
    numbers = own[(own > 2) | (" " in name)]
    has_next = np.isclose(numbers, 2 * near - far, 0, abs(near - far) / 10)
    looks_alike = re.match(starts_alike, name) or _SPOILT.fullmatch(name)
    return bool(looks_alike or has_next.any())


def _check_for_header(
    values: Floats, points: Floats, lines: Sequence[int], line: int, options: Options
) -> None:
    """Refuse a header that stands among the curves again, unless it was named."""
    is_telling = len(points) > _FEW_POINTS or (len(points) > 2 and points[0] > 2)
    rows = np.flatnonzero(is_telling & np.isclose(values[:, -1], points[-1], _EQUAL, 0))
    for row in rows[np.isclose(values[rows], points, _EQUAL, 0).all(axis=1)][:1]:
        fault = f"line {lines[row]} repeats the header, as where files were joined. "
        if not options.header:
            advice = cure("Remove it or, if a curve, pass {}.", option("header", line))
            raise ValueError(fault + advice)
        warn(f"{fault.capitalize()}It is read as a curve.")
