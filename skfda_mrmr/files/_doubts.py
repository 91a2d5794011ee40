"""Tables that can be read, but probably not as their author meant."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from .._checks import warn
from .._messages import option
from ..inputs import is_monotonic, is_number, read_number
from ._layout import Layout
from ._plausibility import TOTAL

_AXIS_NAME = re.compile(
    r"wave.*|.*\b(nm|cm.?-1|m/z|ppm|hz|freq\w*|shift)\b.*", re.IGNORECASE
)
_SPOILT = re.compile(r"|#.*|n/?a|nan|null|-?inf(inity)?", re.IGNORECASE)


def is_astray(layout: Layout, column: int) -> bool:
    """Whether a column of numbers beside the grid's has a mistyped header, or none."""
    family, name = layout.family, layout.names[column]
    sides = [side for side in (-1, 1) if column + side in family.numbers]
    cells = [row[column] for _, row in layout.head if column < len(row)]
    if not (layout.header_line and sides and any(map(is_number, cells))):
        return False
    if not name and column == 0:  # an index
        return False
    is_alike = re.match(
        rf"({re.escape(family.prefix)})?[-+]?\d(?!\d*(st|nd|rd|th))", name
    )
    if name == "#" or not name:  # which may also count the rows
        return len(sides) == 2 or not all(cell.strip().isdigit() for cell in cells)
    return bool(
        is_alike or _SPOILT.fullmatch(name) or _continues_grid(layout, column, sides[0])
    )


def _continues_grid(layout: Layout, column: int, side: int) -> bool:
    """Whether a header has the grid's next number in it, as "about 850" has."""
    texts = [layout.names[column].rpartition(" ")[2]]
    texts += [layout.family.numbers.get(column + side * i, "") for i in (1, 2)]
    own, near, far = (read_number(text.replace(",", "."), ".") for text in texts)
    if own is None or near is None or far is None:
        return False
    return abs(own - (2 * near - far)) < abs(near - far) / 10


def check_not_transposed(table: pd.DataFrame, layout: Layout) -> None:
    """Refuse a table whose only other column is the grid."""
    if table.shape[1] != 1 or len(table) < 10 or 0 in layout.family.numbers:
        return
    name, column = next(table.items())
    if (
        _AXIS_NAME.fullmatch(name)
        and column.dtype.kind in "if"
        and column.is_unique
        and is_monotonic(column.to_numpy())
    ):
        raise ValueError(
            f"{layout.place(layout.header_line, 0)} looks like the grid, with a column "
            "for each curve. Transpose the file or, if it is a label, name it in "
            + option("labels")
            + "."
        )


def warn_of_totals(table: pd.DataFrame, lines: Sequence[int], path: Path) -> None:
    """Warn of a last row that sums up the others."""
    for _, column in table.iloc[:, :1].items():
        for row in range(max(1, len(column) - 3), len(column)):
            cell = str(column.iloc[row])
            if TOTAL.fullmatch(cell) and (column == cell).sum() == 1:
                warn(
                    f"Line {lines[row]} of {path} is called {cell!r}, and is read as a "
                    "curve. If it sums up the others, remove it."
                )
                return
