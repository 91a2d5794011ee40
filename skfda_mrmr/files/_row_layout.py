"""Which columns are the curves', in a file with a row for each curve."""

from dataclasses import dataclass

from .._checks import check_name, warn
from .._messages import cure, option
from ..inputs import is_number
from ._axis import Axis, counts
from ._cells import Row, Sheet
from ._header import find_header, read_names, resembles_values
from ._options import Options
from ._values import MISSING


@dataclass(frozen=True)
class RowLayout:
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


def find_row_layout(sheet: Sheet, options: Options) -> RowLayout:
    """Find the header, and which columns are the curves'."""
    find = _without_header if options.header is False else _with_header
    return find(sheet, options)


def _with_header(sheet: Sheet, options: Options) -> RowLayout:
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
            "look like samples' names. "
            + cure(
                "For a column for each curve, put the grid first, or pass {}; "
                "if they do number the points, {}.",
                option("layout", "columns"),
                option("layout", "rows"),
            )
        )
    if (len(axis.columns) > 1 and not axis.rivals) or is_expected:
        if options.header is None and not is_expected and resembles_values(axis, rows):
            raise ValueError(
                f"line {header.line} looks like a curve, not like a grid. "
                + cure(
                    "If the file has no header, pass {}; if this is it, {}.",
                    option("header", False),
                    option("header", header.line),
                )
            )
        return RowLayout(header.line, names, axis.columns, axis, rows)
    if options.labels:
        if axis.rivals:
            warn(
                _blocks(header.line, names, axis)
                + " So the points are numbered from 0."
            )
        columns = [
            i for i, name in enumerate(names) if name and name not in options.labels
        ]
        return RowLayout(header.line, names, _some(columns), None, rows)
    fault = (
        _blocks(header.line, names, axis)
        if axis.rivals
        else f"line {header.line} has no grid: its headers should be numbers, as 850 "
        "or '850 nm'."
    )
    raise ValueError(
        f"{fault} "
        + cure(
            "Name the header's line with {header}, or the columns that are "
            "no part of the curves with {labels}; for a column for each "
            "curve, pass {}.",
            option("layout", "columns"),
        )
    )


def _without_header(sheet: Sheet, options: Options) -> RowLayout:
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
    return RowLayout(None, names, _some(columns), None, rows)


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
            "no column is left for the curves. " + cure("Check {sep} and {labels}.")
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
