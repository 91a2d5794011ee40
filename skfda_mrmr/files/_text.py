"""A file's bytes in, text in UTF-8 out."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path
from typing import IO

from .._checks import warn
from .._messages import cure
from . import _limits
from ._limits import check_limit

_CHUNK = 2**22
_MARKS = {  # UTF-32's start as UTF-16's do, so they come first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What Western text in Windows-1252 lacks, and text in other code pages has.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0\xc0-\xff°µ±²³¹·§£€–—’“”…]|[\xc0-\xff]{3}|[a-z][¹³£\xc0-\xd6][a-z]"
)


def read_bytes(path: Path) -> bytes:
    """Return a file's content, unpacked if it is gzipped."""
    check_size(path.stat().st_size)
    with path.open("rb") as file:
        # A pipe does not tell its size.
        content = file.read() if path.is_file() else _read_within_limit(file)
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        return _read_within_limit(gzip.GzipFile(fileobj=io.BytesIO(content)))
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        fault = f"its gzip data are damaged or cut short ({error})."
        raise ValueError(fault + " Copy or download it again.") from error


def check_size(size: int) -> None:
    """Refuse more bytes than the limit."""
    check_limit(size, _limits.MOST_BYTES, "bytes once unpacked")


def as_utf8(path: Path, content: bytes, encoding: str | None) -> bytes:
    """Return text in UTF-8, less the marks at its start and end."""
    if len(content) > _limits.MOST_LINES:
        returns = content.count(b"\r") if b"\r" in content else 0
        check_limit(max(content.count(b"\n"), returns), _limits.MOST_LINES, "lines")
    content = _decode(path, content, encoding).removeprefix(codecs.BOM_UTF8)
    if b"\0" in content:
        raise ValueError("it is not text in that encoding.")
    return content.removesuffix(b"\x1a")  # DOS ends a file so


def _read_within_limit(file: IO[bytes] | gzip.GzipFile) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(_CHUNK):
        content.write(chunk)
        check_size(content.tell())
    return content.getvalue()


def _decode(path: Path, content: bytes, encoding: str | None) -> bytes:
    encoding = encoding or _wide_encoding(content)
    if encoding is None and b"\0" in content:
        raise ValueError("it is not text. Export it as CSV or xlsx.")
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
                f"it is not in {encoding} ({error}). " + cure("Give its {encoding}.")
            ) from None
    text = content.decode("cp1252", errors="replace")
    if odd := _NOT_WESTERN.search(text):
        line = 1 + text.count("\n", 0, odd.start())
        excerpt = text[max(odd.start() - 5, 0) : odd.end() + 5]
        warn(
            f"{path} is not UTF-8. It is read as Windows-1252, in which line {line} "
            f"has {excerpt!r}. Numbers are not affected; "
            + cure("for the names, give its {encoding}.")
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
    parts = (content[i : i + _CHUNK] for i in range(0, len(content), _CHUNK))
    out = io.BytesIO()
    out.writelines(text.encode() for text in codecs.iterdecode(parts, encoding))
    return out.getvalue()
