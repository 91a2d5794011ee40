"""A file of any usual kind in, UTF-8 text out."""

import codecs
import csv
import gzip
import io
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

from .._checks import check_name, warn
from .._messages import option
from ..inputs import is_number

_MOST_BYTES = 10**9

_CHUNK = 2**22
_MARKS = {  # UTF-32's start as UTF-16's do, so they come first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# What Western text in Windows-1252 lacks, and text in other code pages has.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0\xc0-\xff°µ±²³¹·§£€–—’“”…]|[\xc0-\xff]{3}|[a-z][¹³£\xc0-\xd6][a-z]"
)


def read_text(
    path: Path, encoding: str | None, sheet: str | None
) -> tuple[bytes, bool]:
    """Return the content in UTF-8, and whether it was a workbook, now CSV."""
    content = _read_bytes(path)
    if content.startswith(_ZIP):
        return _workbook_as_csv(path, content, sheet), True
    if content.startswith(_OLD_EXCEL):
        raise ValueError(
            f"{path} is an old or encrypted workbook. Save it as xlsx or CSV."
        )
    if sheet is not None:
        raise ValueError(f"sheet is for a workbook, and {path} is text. Leave it out.")
    content = _to_utf8(path, content, encoding).removeprefix(codecs.BOM_UTF8)
    if b"\0" in content:
        raise ValueError(f"Cannot read {path}: it is not text in that encoding.")
    return content.removesuffix(b"\x1a"), False  # DOS ends a file so


def _read_bytes(path: Path) -> bytes:
    _check_size(path, path.stat().st_size)
    with path.open("rb") as file:
        # A pipe does not tell its size.
        content = file.read() if path.is_file() else _read_within_limit(path, file)
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        return _read_within_limit(path, gzip.GzipFile(fileobj=io.BytesIO(content)))
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise ValueError(
            f"Cannot read {path}: its gzip data are damaged or cut short ({error}). "
            "Copy or download it again."
        ) from error


def _read_within_limit(path: Path, file: IO[bytes] | gzip.GzipFile) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(_CHUNK):
        content.write(chunk)
        _check_size(path, content.tell())
    return content.getvalue()


def _check_size(path: Path, size: int) -> None:
    if size > _MOST_BYTES:
        raise ValueError(
            f"{path} holds more than {_MOST_BYTES / 1e9:g} GB once unpacked, which is "
            "the limit. Read it in parts with pandas, and pass on the DataFrame."
        )


def _to_utf8(path: Path, content: bytes, encoding: str | None) -> bytes:
    encoding = encoding or _wide_encoding(content)
    if encoding is None and b"\0" in content:
        raise ValueError(
            f"Cannot read {path}: it is not text. Export it as CSV or xlsx."
        )
    if encoding is None and content.isascii():
        return content
    try:
        return _recode(content, encoding or "utf-8")
    except LookupError:
        raise ValueError(
            f"Unknown encoding {encoding!r}. Give one such as 'cp1250'."
        ) from None
    except UnicodeError as error:
        if encoding:
            raise ValueError(
                f"Cannot read {path} as {encoding} ({error}). Give its "
                + option("encoding")
                + "."
            ) from None
    text = content.decode("cp1252", errors="replace")
    if odd := _NOT_WESTERN.search(text):
        line = 1 + text.count("\n", 0, odd.start())
        excerpt = text[max(odd.start() - 5, 0) : odd.end() + 5]
        warn(
            f"{path} is not UTF-8. It is read as Windows-1252, in which line {line} "
            f"has {excerpt!r}. Numbers are not affected; for the names, give its "
            + option("encoding")
            + "."
        )
    return text.encode()


def _wide_encoding(content: bytes) -> str | None:
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    # Without a mark, UTF-16 shows by the zero that goes with each digit.
    even, odd = (content[start:400:2].count(0) for start in (0, 1))
    if max(even, odd) > min(len(content), 400) / 4 > min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _recode(content: bytes, encoding: str) -> bytes:
    """Convert a part at a time: as one string, text can take four times the room."""
    parts = (
        content[start : start + _CHUNK] for start in range(0, len(content), _CHUNK)
    )
    out = io.BytesIO()
    out.writelines(text.encode() for text in codecs.iterdecode(parts, encoding))
    return out.getvalue()


def _workbook_as_csv(path: Path, content: bytes, sheet: str | None) -> bytes:
    """Write a sheet out with a line for each row, so that errors can name the row."""
    try:
        from openpyxl import load_workbook
    except ImportError:
        raise ImportError(
            f"Reading the workbook {path} needs openpyxl: install the [excel] extra."
        ) from None
    try:
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
        _check_size(path, sum(member.file_size for member in members))
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        return _sheet_as_csv(path, _choose_sheet(path, book, sheet))
    except (zipfile.BadZipFile, zlib.error, KeyError, OSError, SyntaxError) as error:
        raise ValueError(
            f"Cannot read {path} as an xlsx workbook ({error}). If it is an archive, "
            "unpack it first."
        ) from error


def _choose_sheet(path: Path, book: Any, name: str | None) -> Any:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    for sheet in sheets.values():
        sheet.reset_dimensions()  # what a file says of its size is often wrong
    if name is not None:
        return sheets[check_name(name, "sheet", sheets)]
    filled = [title for title, sheet in sheets.items() if _has_numbers(sheet)]
    if len(filled) > 1:
        raise ValueError(
            f"{path} has several sheets, {filled}. Say which with "
            + option("sheet")
            + "."
        )
    return sheets[filled[0]] if filled else book.worksheets[0]


def _has_numbers(sheet: Any) -> bool:
    """Tell a sheet of curves from an empty one, or from notes."""
    rows = (sum(is_number(str(cell)) for cell in row) for row in sheet.values)
    return any(count > 1 for count in rows)


def _sheet_as_csv(path: Path, sheet: Any) -> bytes:
    out, width = io.StringIO(), 0
    writer = csv.writer(out)
    for row in sheet.values:
        cells = ["" if cell is None else str(cell).replace("\n", " ") for cell in row]
        width = max(width, len(cells))  # a workbook does not store trailing empty cells
        writer.writerow(cells and cells + [""] * (width - len(cells)))
        _check_size(path, out.tell())
    return out.getvalue().encode()
