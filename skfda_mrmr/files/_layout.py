"""Where the table is in a text, and how its cells and numbers are written."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import chain
from unicodedata import normalize

from .._checks import check_name
from .._messages import option
from ..inputs import Family, decimal_mark, is_number, largest_family, read_number
from ._plausibility import resembles_values
from ._rows import SPACES, Row, read_head

_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_FEWEST_TO_TELL = 5  # fewer numbers are often in order by chance
_UNSPLIT = re.compile(r"[\d,][;\t|][-\d]")


@dataclass(frozen=True)
class Layout:
    """`names` has a header for each column, and `family` the curves' among them."""

    sep: str
    header_line: int | None
    first_line: int
    names: list[str]
    family: Family
    head: list[Row]  # the first rows of values

    def place(self, line: int | None, column: int) -> str:
        """Say where a cell is, counting as an editor does."""
        name = (
            f" ({self.names[column]!r})"
            if self.header_line and self.names[column]
            else ""
        )
        return f"line {line}, column {column + 1}{name}"


def find_layout(
    content: bytes, sep: str | None, header: int | bool | None, labels: Collection[str]
) -> Layout:
    """Take the separator that splits out most numbers, and find the header by it."""
    start = 1 if header is None else max(header, 1)
    heads = {
        each: read_head(content, each, start)
        for each in ([sep] if sep else _SEPARATORS)
    }
    sep = max(heads, key=lambda each: _score_separator(each, heads[each]))
    rows = heads[sep]
    if not rows:
        raise ValueError(f"there is nothing to read from line {start} on.")
    if header is False:
        return _without_header(sep, rows, labels)
    position = 0 if header else _find_header(rows)
    (line, cells), body = rows[position], rows[position + 1 :]
    if not body:
        raise ValueError(f"no curves follow the header on line {line}.")
    names = _names(cells, sep, body)
    for label in labels:
        check_name(label, "column", names)
    family = largest_family(["" if name in labels else name for name in names])
    if len(family.numbers) < 2:
        if not labels:
            raise ValueError(
                f"line {line} has no grid: its headers should be numbers, as in 850 or "
                "'850 nm'. Name the header's line with "
                + option("header")
                + ", or the columns that are "
                "no part of the curves with " + option("labels") + "."
            )
        family = _counted(
            [i for i, name in enumerate(names) if name and name not in labels]
        )
    return Layout(sep, line, body[0][0], names, family, body)


def find_decimal(layout: Layout) -> str:
    """Return the decimal mark that the values show, or else the other cells."""
    columns = layout.family.numbers
    cells = [(line, i, cell) for line, row in layout.head for i, cell in enumerate(row)]
    marked = [(line, i, cell) for line, i, cell in cells if "." in cell or "," in cell]
    values = [(line, i, cell) for line, i, cell in marked if i in columns]
    others = chain(
        columns.values(), (cell for _, i, cell in marked if i not in columns)
    )
    if mark := decimal_mark(cell for *_, cell in values) or decimal_mark(others):
        return mark
    doubtful = [(line, i, cell) for line, i, cell in values if is_number(cell)]
    if not doubtful:
        return "," if layout.sep == ";" and any("," in c for *_, c in marked) else "."
    # Every one is like 1,234 or 1.234. A fixed format gives all values three decimals.
    line, column, cell = doubtful[0]
    is_fixed = not any(i in columns and c.strip().isdigit() for _, i, c in cells)
    if "." in cell and (is_fixed or layout.sep != ";"):
        return "."
    if "," in cell and layout.sep == ";":
        return ","
    raise ValueError(
        f"{layout.place(line, column)}: {cell!r} could be {read_number(cell, '.'):g} "
        f"or {read_number(cell, ','):g}. Say which mark is decimal with "
        + option("decimal")
        + "."
    )


def _score_separator(sep: str, rows: list[Row]) -> float:
    """Count numbers, less any cell that holds several: it was not split."""
    cells = [cell for _, row in rows for cell in row[:500]]
    count = sum(is_number(cell) or -bool(_UNSPLIT.search(cell)) for cell in cells)
    # Spaces also split "850 nm" and titles, so they must win by far.
    return count / 3 if sep == SPACES else count


def _find_header(rows: list[Row]) -> int:
    """Return the first row that is about as wide as the table, and names a grid."""
    filled = [sum(map(bool, map(str.strip, cells))) for _, cells in rows]
    numbers = [sum(map(is_number, cells[:500])) for _, cells in rows]
    width = filled[max(range(len(rows)), key=lambda i: (numbers[i], i))]
    wide = [
        i
        for i, count in enumerate(filled)
        if count >= min(width - 1, 0.8 * width) and count > 1
    ]
    for position in wide:
        family = largest_family(rows[position][1])
        if len(family.numbers) > 1:
            # Values under a row of names: that row is the header, and has no grid.
            below = rows[position + 1 :]
            is_values = position > wide[0] and (
                resembles_values(family, below)
                or _heads_each_column(rows[position - 1][1], family)
            )
            return wide[wide.index(position) - 1] if is_values else position
    return wide[0] if wide else 0


def _heads_each_column(cells: list[str], family: Family) -> bool:
    """Whether a row gives a name of its own to each of a few bare numbers below it."""
    names = {cells[i].strip() for i in family.numbers if i < len(cells)} - {""}
    return family.is_plain and len(names) == len(family.numbers) < _FEWEST_TO_TELL


def _names(cells: list[str], sep: str, body: list[Row]) -> list[str]:
    names = [normalize("NFC", cell.strip()) for cell in cells]
    if names[0].startswith("#") and (sep == SPACES or is_number(names[0][1:])):
        # NumPy writes a header as a comment.
        is_apart = names[0] == "#" and len(names) > len(body[0][1])
        names = names[1:] if is_apart else [names[0][1:].strip(), *names[1:]]
    if (
        names[-1]
        and all(len(row) == len(names) + 1 for _, row in body)
        and any(row[-1].strip() for _, row in body)
    ):
        names.insert(0, "")  # R gives its row names no header
    return names


def _without_header(sep: str, rows: list[Row], labels: Collection[str]) -> Layout:
    numbers = [sum(map(is_number, cells[:500])) for _, cells in rows]
    rows = rows[next((i for i, n in enumerate(numbers) if 2 * n > max(numbers)), 0) :]
    names = [str(column + 1) for column in range(len(rows[0][1]))]
    for label in labels:
        check_name(label, "column", names)
    columns = [
        i
        for i, name in enumerate(names)
        if name not in labels
        and any(is_number(row[i]) for _, row in rows if i < len(row))
    ]
    return Layout(sep, None, rows[0][0], names, _counted(columns), rows)


def _counted(columns: list[int]) -> Family:
    if not columns:
        raise ValueError("no column is left for the curves. Check sep and labels.")
    return Family("", "", {column: str(i) for i, column in enumerate(columns)})
