"""The rows under the header in, the curves' values and the other columns out."""

import io
import math
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd

from .._messages import option
from .._typing import Floats
from ..inputs import is_number, read_number
from ._layout import Layout
from ._rows import SPACES, read_rows, regular_rows

_MISSING = {"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NAN", "NULL", "null", "<NA>"}
_INDEX_HEADER = re.compile(r"|Unnamed: \d+")
_CODE = re.compile(r"\n(0\d|\d{16})")  # as numbers, these would lose digits


def keep_body(content: bytes, layout: Layout) -> tuple[bytes, Sequence[int]]:
    """Return the rows of values alone, each checked for its width, and their lines.

    pandas would fill a short row with NaN, wherever it was that a cell got lost.
    """
    width, body, lines = _width(layout), io.BytesIO(), []
    if regular := regular_rows(content, layout.sep, layout.first_line, width):
        return regular
    for (line, cells), text in read_rows(content, layout.sep, layout.first_line):
        is_misfit = len(cells) < width or any(map(str.strip, cells[width:]))
        # A sample may be called "#1", so a comment must show that it is no curve.
        if text.startswith("#") and (is_misfit or not any(map(is_number, cells[1:]))):
            continue
        if is_misfit:
            raise ValueError(
                f"line {line} has {len(cells)} cells where the table has {width}, from "
                f"{cells[0]!r:.30} to {cells[-1]!r:.30}. Complete or remove it, or "
                "give the separator with " + option("sep") + "."
            )
        body.write(text.encode())
        lines.append(line)
    return body.getvalue(), lines


def read_cells(
    body: bytes, lines: Sequence[int], layout: Layout, decimal: str
) -> tuple[Floats, pd.DataFrame]:
    """Return the values of the curves, and a table of the other columns."""
    points, width = list(layout.family.numbers), _width(layout)
    others = [column for column in range(width) if column not in layout.family.numbers]
    with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
        frame = pd.read_csv(
            io.BytesIO(body),
            sep=r"\s+" if layout.sep == SPACES else layout.sep,
            header=None,
            usecols=range(width),
            # Not `thousands`, with which pandas would read a stray "1.5" as 15.
            decimal="." if decimal == layout.sep else decimal,
            converters=dict.fromkeys(others, str),
            keep_default_na=False,
            na_values=_MISSING,
            skipinitialspace=b" " in body,
        )
    table = _other_columns(frame, others, layout, decimal)
    values = np.empty((len(frame), len(points)), order="F")
    is_parsed = np.array([dtype.kind in "iuf" for dtype in frame.dtypes])[points]
    for position, column in enumerate(points):
        cells = frame[column]
        values[:, position] = cells if is_parsed[position] else _numbers(cells, decimal)
    if (wrong := np.isinf(values)).any():
        row, position = divmod(int(wrong.argmax()), len(points))
        cell = str(frame[points[position]].iloc[row])
        raise ValueError(
            f"{layout.place(lines[row], points[position])}: {cell!r:.40} is not a "
            f"finite number with {decimal!r} for its decimal mark. Correct or empty "
            "the cell, or give the mark with " + option("decimal") + "."
        )
    return values, table


def _width(layout: Layout) -> int:
    """Count the columns, less those that trailing separators make."""
    width = len(layout.names)
    while width - 1 not in layout.family.numbers and not (
        (layout.header_line and layout.names[width - 1])
        or any("".join(row[width - 1 : width]).strip() for _, row in layout.head)
    ):
        width -= 1
    return width


def _numbers(cells: pd.Series, decimal: str) -> Floats:
    """Read what pandas could not, with infinity for what is no number."""

    def read(cell: Any) -> float:
        if not isinstance(cell, str):
            return np.inf if isinstance(cell, bool) else cell
        return _number(cell, decimal)

    return np.array([read(cell) for cell in cells.tolist()], dtype=np.float64)


def _number(text: str, decimal: str) -> float:
    """Return a cell's value: NaN if it is missing, and infinity if it is no number."""
    if text.strip() in _MISSING:
        return np.nan
    number = read_number(text, decimal)
    return np.inf if number is None else number


def _other_columns(
    frame: pd.DataFrame, columns: list[int], layout: Layout, decimal: str
) -> pd.DataFrame:
    table: dict[str, Any] = {}
    for column in columns:
        name, cells = layout.names[column], _typed(frame[column], decimal)
        if _INDEX_HEADER.fullmatch(name) and (
            cells.isna().all() or _counts_rows(cells)
        ):
            continue
        name = name or f"Unnamed: {column}"
        if name in table:
            raise ValueError(
                f"{layout.place(layout.header_line, column)} repeats a header. Rename "
                "it."
            )
        table[name] = cells
    return pd.DataFrame(table, index=frame.index)


def _typed(cells: pd.Series, decimal: str) -> pd.Series:
    """Return numbers if all the cells are, and else trimmed text."""
    texts = list(map(str.strip, cells.to_numpy(object, na_value="")))
    if not all(map(str.isascii, texts)):  # a Mac may write an accent apart
        texts = [normalize("NFC", text) for text in texts]
    numbers = _all_numbers(texts, decimal)
    if numbers is None and decimal != ".":  # a pasted column may have its own mark
        numbers = _all_numbers(texts, ".")
    if numbers is None or _CODE.search("\n".join(["", *texts])):
        column = pd.Series(texts, dtype="str")
        return column.mask(column.isin(_MISSING))
    is_whole = not (numbers % 1).any() and np.abs(numbers).max() < 2**53
    return pd.Series(numbers.astype(np.int64) if is_whole else numbers)


def _all_numbers(texts: list[str], decimal: str) -> Floats | None:
    """Return the values, or None at the first text that is no finite number."""
    if re.fullmatch(rf"[-+0-9eE{decimal}]*", "".join(texts)):
        plain = texts if decimal == "." else [text.replace(",", ".") for text in texts]
        with suppress(ValueError):  # as at an empty cell
            numbers = np.array(plain, dtype=np.float64)
            return None if np.isinf(numbers).any() else numbers
    numbers = np.empty(len(texts))
    for row, text in enumerate(texts):
        if math.isinf(number := _number(text, decimal)):
            return None
        numbers[row] = number
    return numbers


def _counts_rows(cells: pd.Series) -> bool:
    return (
        cells.dtype.kind == "i"
        and cells.iloc[0] in (0, 1)
        and (np.diff(cells) == 1).all()
    )
