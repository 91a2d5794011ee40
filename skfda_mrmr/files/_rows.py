"""A text as rows of cells, each with the line that it is on."""

import csv
import io
import re
from collections.abc import Iterator

SPACES = " "  # as a separator, any run of spaces and tabs

_MOST_COLUMNS = 200_000
_LONGEST_LINE = 50 * _MOST_COLUMNS
# The header is sought in the first lines: so many, or so many characters and 3 more.
_HEAD_LINES, _HEAD_SIZE = 1000, 100_000
_NO_VALUES = re.compile(rb"\n(#|[^\d\n]*\n)")  # a comment, or a row without a digit

Row = tuple[int, list[str]]
"""The number of the line that a row starts on, from 1, and its cells."""


def read_rows(
    content: bytes, sep: str, first_line: int = 1
) -> Iterator[tuple[Row, str]]:
    """Yield each row that is not empty, with its text."""
    text: list[str] = []

    def lines() -> Iterator[str]:
        file = io.TextIOWrapper(io.BytesIO(content), "utf-8")
        for number, line in enumerate(
            iter(lambda: file.readline(_LONGEST_LINE), ""), 1
        ):
            if len(line) == _LONGEST_LINE:
                raise ValueError(
                    f"line {number} is past the limit of {_LONGEST_LINE:,} characters."
                )
            if number >= first_line:
                text.append(
                    line.replace("\t", " ").strip() + "\n" if sep == SPACES else line
                )
                yield text[-1]

    line = first_line
    try:
        for cells in csv.reader(lines(), delimiter=sep, skipinitialspace=True):
            if len(cells) > _MOST_COLUMNS:
                raise ValueError(
                    f"line {line} is past the limit of {_MOST_COLUMNS:,} columns."
                )
            if any(map(str.strip, cells)):
                yield (line, cells), "".join(text)
            line += len(text)
            text.clear()
    except csv.Error as error:
        raise csv.Error(
            f"line {line} has a cell that does not end ({error}). Check its quotes."
        ) from None


def read_head(content: bytes, sep: str, start: int) -> list[Row]:
    """Return the first rows from line `start` on."""
    rows, size, beyond = [], 0, 0
    try:
        for row, text in read_rows(content, sep, start):
            rows.append(row)
            size += len(text)
            beyond += size > _HEAD_SIZE
            if len(rows) == _HEAD_LINES or beyond > 3:
                break
    except csv.Error:  # as under a wrong separator; the whole reading reports it
        pass
    return rows


def regular_rows(
    content: bytes, sep: str, first_line: int, width: int
) -> tuple[bytes, range] | None:
    """Return the text from a line on and its lines, if each is a row of that width.

    With all but its separators, quotes and line ends deleted, such a text is one line
    repeated. That is far quicker to check than its cells, which None leaves to do.
    """
    if sep == SPACES or not sep.isascii():
        return None
    body = _from_line(content, first_line)
    mark = sep.encode()
    filling = bytes(set(range(256)) - set(mark + b'"\r\n'))
    frame = body.translate(None, filling).replace(b'""', b"")[1:]
    n_rows = frame.count(b"\n")
    ending = frame[width - 1 : frame.index(b"\n") + 1]
    is_regular = (
        ending.lstrip(mark) in (b"\n", b"\r\n")
        and frame == (mark * (width - 1) + ending) * n_rows
        and (ending == b"\n" or body.count(ending) == n_rows)  # nothing hides in it
        and not _NO_VALUES.search(body)
    )
    return (body, range(first_line, first_line + n_rows)) if is_regular else None


def _from_line(content: bytes, line: int) -> bytes:
    """Return the text from a line on, between two line ends, in a single copy."""
    above = re.match(rb"(?:[^\r\n]*(?:\r\n?|\n)){%d}" % (line - 1), content)
    start, stop = above.end() if above else 0, len(content)
    stop -= len(tail := content[-100:]) - len(tail.rstrip(b"\r\n"))
    line_end = b"\r\n" if b"\r" in content else b"\n"
    return b"".join([b"\n", memoryview(content)[start:stop], line_end])
