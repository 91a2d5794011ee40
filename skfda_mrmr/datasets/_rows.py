"""A text as rows of cells, each with the line that it is on."""

import csv
import io
from collections.abc import Iterator

SPACES = " "  # as a separator, any run of spaces and tabs

_MOST_COLUMNS = 200_000
_LONGEST_LINE = 50 * _MOST_COLUMNS
# The header is sought in the first lines: so many, or so many characters and 3 more.
_HEAD_LINES, _HEAD_SIZE = 1000, 100_000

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
