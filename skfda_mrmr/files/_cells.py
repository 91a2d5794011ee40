"""The first stage: a file's bytes in, rows of cells out."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import repeat
from pathlib import Path
from typing import NamedTuple, Self

from .._messages import cure, option
from ..inputs.axes import is_number
from . import _limits
from ._limits import MOST_COLUMNS, check_limit
from ._options import Options
from ._text import as_utf8, read_bytes
from ._workbook import is_workbook, workbook_as_text

SPACES = " "  # as a separator, any run of spaces and tabs

_SEPARATORS = ("\t", ";", ",", "|", SPACES)
# The head is so many rows, or so many characters and a few rows more.
_HEAD_ROWS = 1000
_HEAD_SIZE = 100_000
_FEW_MORE = 12
_SPACED = re.compile(r"\d+ +[-+]?\d+")
_UNSPLIT = re.compile(r"[\d,][;\t|][-\d]")


class Row(NamedTuple):
    """The line that a row starts on, from 1, and its cells."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """Return a trimmed cell, which is empty past the row's end."""
        return self.cells[column].strip() if column < len(self.cells) else ""

    @property
    def n_filled(self) -> int:
        return sum(map(bool, map(str.strip, self.cells)))

    @property
    def n_used(self) -> int:
        """The number of cells up to the last that is filled."""
        count = len(self.cells)
        while count and not self.cell(count - 1):
            count -= 1
        return count

    @property
    def n_numbers(self) -> int:
        return sum(map(is_number, self.cells[:500]))  # enough to tell


class Body(NamedTuple):
    """The text of rows that all have `width` cells, and the line that each is on."""

    text: bytes
    lines: Sequence[int]
    width: int
    sep: str


class Sheet:
    """The lines of a file, from `start` on, with the separator of their cells."""

    def __init__(
        self, content: bytes, start: int = 1, decimal: str | None = None
    ) -> None:
        self.lines = content.splitlines()
        self._start = start
        self.decimal = decimal
        # Only a quoted cell can hold a line's end, which it must keep as it is.
        self._content = content if b'"' in content else b""
        self.sep = ""
        self._has_hash = b"#" in content
        longest = max(map(len, self.lines), default=0)
        check_limit(longest, _limits.LONGEST_LINE, "characters in a line")

    @classmethod
    def open(cls, path: Path, options: Options, *, of_curves: bool = True) -> Self:
        """Read a file of curves, or any table, and find its separator."""
        content = read_bytes(path)
        sep = options.sep
        decimal = None
        if is_workbook(content):
            content, decimal = workbook_as_text(content, options, 2 if of_curves else 1)
            sep = "\t"
        elif options.sheet is not None:
            raise ValueError(cure("it is text, not a workbook. Leave {sheet} out."))
        else:
            content = as_utf8(path, content, options.encoding)
        sheet = cls(content, options.header or 1, decimal)
        score = _count_numbers if of_curves else _count_alike
        sheet.sep = sep or max(_SEPARATORS, key=lambda s: score(s, sheet._head(s)))
        return sheet

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, in which the layout is sought."""
        rows = self._head(self.sep)
        if not rows:
            raise ValueError(f"there is nothing to read from line {self._start} on.")
        return rows

    def rows(self, sep: str | None = None) -> Iterator[Row]:
        """Yield each row that is not empty."""
        sep = sep or self.sep
        index = self._start - 1
        filler = sep.encode() + b" \t"
        while index < len(self.lines):
            if self.lines[index].strip(filler):
                row, index = self._split(index, sep)
                if row.n_filled:
                    yield row
            else:
                index += 1

    def row_above(self, line: int) -> Row | None:
        """Return the row on the line before this one."""
        return self._split(line - 2, self.sep)[0] if line > 1 else None

    def body(self, first_line: int, width: int, *, footer: bool = False) -> Body:
        """Return the rows from a line on, once each is seen to have `width` cells.

        pandas would fill a short row with NaN, wherever it was that a cell got lost.
        With `footer`, last lines without a number are passed over, as titles are.
        """
        end = len(self.lines)
        check_limit((end - first_line) * width, _limits.MOST_CELLS, "cells")
        filled = re.compile(rb'\d|"' if footer else b".")
        while end > first_line and not filled.search(self.lines[end - 1]):
            end -= 1
        texts = self.lines[first_line - 1 : end]
        if self._all_fit(texts, width):
            lines: Sequence[int] = range(first_line, end + 1)
        else:
            texts, lines = self._sift(first_line, end, width)
        # Pandas needs the room.
        self.lines = []
        self._content = b""
        return Body(b"\n".join(texts), lines, width, self.sep)

    def _all_fit(self, texts: list[bytes], width: int) -> bool:
        """Whether `_fits` holds for every line, as it mostly does, without a loop."""
        if self._content or self._has_hash or self.sep == SPACES:
            return False
        counts = set(map(bytes.count, texts, repeat(self.sep.encode())))
        is_filled = map(bytes.strip, texts, repeat(self._filler))
        return counts == {width - 1} and all(is_filled)

    def _sift(
        self, first_line: int, end: int, width: int
    ) -> tuple[list[bytes], list[int]]:
        """Look at each line, and split those that are not plainly rows."""
        texts = []
        lines = []
        remarks = []
        index = first_line - 1
        fits = self._fits
        while index < end:
            text = self.lines[index]
            line = index + 1
            if fits(text, width):
                index += 1
            elif not text.strip(self._filler):
                index += 1
                continue
            else:
                row, index = self._split(index, self.sep)
                if not row.n_filled:
                    continue
                beyond = map(str.strip, row.cells[width:])
                is_misfit = len(row.cells) < width or any(beyond)
                numbers = map(is_number, row.cells[1:])
                if text.startswith(b"#") and (is_misfit or not any(numbers)):
                    remarks.append(row)
                    check_limit(len(remarks), _limits.MOST_COMMENTS, "comments")
                    continue
                if is_misfit:
                    raise self._misfit(row, width)
                if index > line:
                    text = b"".join(self._ended[line - 1 : index]).rstrip(b"\r\n")
            texts.append(text)
            lines.append(line)
        if not texts:
            raise ValueError(f"there are no values from line {first_line} on.")
        has_such_ids = bool(remarks) and any(text.startswith(b"#") for text in texts)
        for row in remarks:
            # A sample may be called "#1", so a comment must show that it is no curve.
            has_id = has_such_ids and re.match(r"#\S*\d", row.cell(0))
            if 2 * row.n_numbers >= width or has_id:
                raise self._misfit(row, width)
        return texts, lines

    def _head(self, sep: str) -> list[Row]:
        rows = []
        size = 0
        beyond = 0
        run = 0
        try:
            for row in self.rows(sep):
                text = self.lines[row.line - 1]
                is_comment = text[:1] == b"#" and 2 * row.n_numbers < len(row.cells)
                run = run + 1 if is_comment else 0
                check_limit(run, _limits.MOST_COMMENTS, "comments")
                rows.append(row)
                if run > 2 * _FEW_MORE:  # only the ends of a long run tell anything
                    del rows[-_FEW_MORE]
                    continue
                size += len(text)
                beyond += size > _HEAD_SIZE
                if len(rows) == _HEAD_ROWS or beyond > _FEW_MORE:
                    break
        except csv.Error:  # as under a wrong separator; reading the body reports it
            pass
        return rows

    def _split(self, index: int, sep: str) -> tuple[Row, int]:
        """Return the row that starts at a line, and the index of the line after it."""

        def texts() -> Iterator[str]:
            for each in range(index, len(self.lines)):
                text = self.lines[each].decode()
                text = text.replace("\t", " ").strip() if sep == SPACES else text
                yield text + "\n"

        reader = csv.reader(texts(), delimiter=sep, skipinitialspace=True)
        try:
            cells = next(reader)
        except csv.Error as error:
            fault = f"line {index + 1} has a cell that does not end ({error})."
            raise csv.Error(fault + " Check its quotes.") from None
        if len(cells) > MOST_COLUMNS:
            raise ValueError(
                f"line {index + 1} is past the limit of {MOST_COLUMNS:,} columns."
            )
        return Row(index + 1, cells), index + reader.line_num

    def _fits(self, text: bytes, width: int) -> bool:
        """Whether a line is plainly a row of this width. Counting is far quicker."""
        if self._content and b'"' in (text := self._quoted_cell.sub(b"q", text)):
            return False
        if text[:1] == b"#":
            return False
        if self.sep == SPACES:
            return len(text.split()) == width
        sep = self.sep.encode()
        filled = text.rstrip(self._filler)
        count = filled.count(sep)
        trailing = text.count(sep, len(filled))
        return bool(filled) and count < width <= 1 + count + trailing

    def _misfit(self, row: Row, width: int) -> ValueError:
        return ValueError(
            f"line {row.line} has {len(row.cells)} cells where the table has {width}, "
            f"from {row.cells[0]!r:.30} to {row.cells[-1]!r:.30}. Complete or remove "
            "it, or give the separator with " + option("sep") + "."
        )

    @cached_property
    def _ended(self) -> list[bytes]:
        return self._content.splitlines(keepends=True)

    @cached_property
    def _filler(self) -> bytes:
        return self.sep.encode() + b" \t"

    @cached_property
    def _quoted_cell(self) -> re.Pattern[bytes]:
        other = b"[^%s]" % re.escape(self.sep.encode())
        return re.compile(rb'"(?<!%s")[^"\s][^"]*"(?!%s)' % (other, other))


def _count_numbers(sep: str, rows: list[Row]) -> float:
    """Count numbers, less any cell that holds several: it was not split."""
    cells = [cell for row in rows for cell in row.cells[:500]]
    count = sum(is_number(cell) or -bool(_UNSPLIT.search(cell)) for cell in cells)
    if sep == ",":  # which leaves "5 0" of "850,5 0,25"
        count -= 3 * sum(bool(_SPACED.fullmatch(cell)) for cell in cells)
    # Spaces also split "850 nm" and titles, so they must win by far.
    return count / 3 if sep == SPACES else count


def _count_alike(sep: str, rows: list[Row]) -> float:
    """Count the rows that have the commonest width."""
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    has_comma = len(rows) < 2 or "," in rows[0].cell(0)
    is_one_column = not has_comma and all(is_number(row.cell(0)) for row in rows[1:])
    widest = max(widths.values(), default=0)
    return len(rows) if is_one_column and not widths else widest
