"""A workbook's sheet in, text with a line for each row and tabs between cells out."""

import csv
import datetime
import fnmatch
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

from .._checks import check_name, warn
from .._messages import option
from ..inputs.axes import doubt_mark, is_number, may_be_thousands, read_number
from ._limits import MOST_WORKBOOK_CELLS, MOST_WORKBOOK_ROWS, check_limit
from ._options import Options
from ._text import check_size

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ROWS_TO_TELL = 200
_SHEET_PATH = "_worksheet_path"
_BARE_FORMULA = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*>'
    rb"<f(?:[^<>]*/>|[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"
)

_Row = tuple[Any, ...]


def is_workbook(content: bytes) -> bool:
    """Whether these are a workbook's bytes, and not text."""
    return content.startswith((_ZIP, _OLD_EXCEL))


def workbook_as_text(
    content: bytes, options: Options, fewest_numbers: int
) -> tuple[bytes, str | None]:
    """Return a sheet's text, and the decimal mark of its numbers if that is certain.

    A sheet is one of data, and not of notes, if a row has `fewest_numbers`.
    """
    rows = _read_rows(content, options.sheet, fewest_numbers)
    decimal = options.decimal or _decimal_of(rows[:_ROWS_TO_TELL])
    out = io.StringIO()
    width = max(map(len, rows), default=0)
    check_limit(width * len(rows), MOST_WORKBOOK_CELLS, "cells")
    writer = csv.writer(out, delimiter="\t")
    for row in rows:
        cells = [_as_text(cell, decimal or ".") for cell in row]
        writer.writerow(cells and cells + [""] * (width - len(cells)))
        check_size(out.tell())
    return out.getvalue().encode(), decimal


def _read_rows(content: bytes, name: str | None, fewest_numbers: int) -> list[_Row]:
    if content.startswith(_OLD_EXCEL):
        raise ValueError("it is an old or encrypted workbook. Save it as xlsx or CSV.")
    try:
        from openpyxl import load_workbook
    except ImportError:
        raise ImportError(
            "Reading a workbook needs openpyxl: install the [excel] extra."
        ) from None
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_size(sum(member.file_size for member in archive.infolist()))
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        budget = _Budget()
        name = name or _choose_sheet(sheets, fewest_numbers, budget)
        rows = list(budget.rows(sheets[check_name(name, "sheet", sheets)]))
        _warn_of_formulas(archive, sheets[name])
        return rows
    except (zipfile.BadZipFile, zlib.error, LookupError, OSError, SyntaxError) as error:
        fault = f"it does not open as an xlsx workbook ({error})."
        raise ValueError(fault + " If it is an archive, unpack it first.") from error


def _warn_of_formulas(archive: zipfile.ZipFile, sheet: Any) -> None:
    """Warn of formulas without a stored value, which openpyxl gives as empty cells."""
    # Only a private name tells which part of the archive is this sheet.
    path = getattr(sheet, _SHEET_PATH, None)
    paths = [path] if path else fnmatch.filter(archive.namelist(), "*/worksheets/*.xml")
    if cells := [
        c for each in paths for c in _BARE_FORMULA.findall(archive.read(each))
    ]:
        warn(
            f"{len(cells)} formulas, from cell {cells[0].decode()} on, have no stored "
            "value, and are read as empty. Open the workbook in a spreadsheet program, "
            "and save it again."
        )


class _Budget:
    """Counts the cells of all the sheets: a file of a few bytes can span billions."""

    def __init__(self) -> None:
        self._cells = 0

    def rows(self, sheet: Any) -> Iterator[_Row]:
        """Yield the rows, less their empty ends."""
        sheet.reset_dimensions()  # what a file says of its size is often wrong
        for number, row in enumerate(sheet.values, start=1):
            self._cells += len(row) or 1
            check_limit(number, MOST_WORKBOOK_ROWS, "rows")
            check_limit(self._cells, MOST_WORKBOOK_CELLS, "cells, counting empty ones")
            end = 0 if row.count(None) == len(row) else len(row)
            while end and row[end - 1] is None:
                end -= 1
            yield tuple(row[:end])


def _choose_sheet(sheets: dict[str, Any], fewest_numbers: int, budget: _Budget) -> str:
    def count(row: _Row) -> int:
        return sum(is_number(str(cell)) for cell in row if cell is not None)

    filled = [
        title
        for title, sheet in sheets.items()
        if len(sheets) > 1
        and any(count(row) >= fewest_numbers for row in budget.rows(sheet))
    ]
    if len(filled) > 1:
        raise ValueError(
            f"it has several sheets, {filled}. Say which with " + option("sheet") + "."
        )
    return (filled or list(sheets))[0]


def _decimal_of(rows: list[_Row]) -> str | None:
    """Return the mark to write numbers with: that of most cells, text or not."""
    cells = [cell for row in rows for cell in row]
    texts = [cell for cell in cells if isinstance(cell, str) and is_number(cell)]
    commas = [text for text in texts if "," in text]
    n_floats = sum(isinstance(cell, float) for cell in cells)
    n_dotted = sum("." in text for text in texts)
    if len(commas) <= n_floats + n_dotted:
        return "." if n_floats > n_dotted else None
    if all(may_be_thousands(text, ".") for text in commas):
        raise doubt_mark("its numbers are text", commas[0])
    return "," if sum(read_number(text, ".") is None for text in commas) else None


def _as_text(cell: Any, decimal: str) -> str:
    if isinstance(cell, float):
        return repr(cell).replace(".", decimal)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
        return clock.removesuffix(".000000")
    return "" if cell is None else " ".join(str(cell).splitlines())
