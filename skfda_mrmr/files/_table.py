"""What a file says of each curve besides its values."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from unicodedata import normalize

import numpy as np
import pandas as pd

from .._checks import warn
from .._messages import option
from .._typing import Floats
from ..inputs.axes import ID_NAME, is_number, may_be_thousands, shows_thousands
from ._values import MISSING, Marks, as_numbers

UNNAMED = "Unnamed: "  # and a number, as pandas calls a column without a header

_CODE = re.compile(r"\n(0\d|\d{16})")  # as numbers, these would lose digits
_COUNTED = re.compile(r"\d+[.,]([1-9]\d{0,8})")
_FEW_COUNTED = 20


@dataclass(frozen=True, eq=False)
class Column:
    """The cells of a column as they were written, and the marks of their file."""

    name: str
    cells: list[str]
    marks: Marks
    given: pd.Series | None = None  # as a DataFrame had them

    @cached_property
    def texts(self) -> list[str]:
        """The cells, trimmed, as they are matched."""
        texts = list(map(str.strip, self.cells))
        if all(map(str.isascii, texts)):
            return texts
        return [normalize("NFC", text) for text in texts]  # a Mac writes accents apart

    def as_text(self) -> pd.Series:
        """Return the texts, with NaN for what is missing."""
        column = pd.Series(self.texts, dtype="str")
        return column.mask(column.isin(MISSING))

    def typed(self, *, is_measured: bool = False) -> pd.Series:
        """Return numbers if all cells are, and are no codes; else text."""
        if self.given is not None and not is_measured:
            return self.given.reset_index(drop=True)
        found = self._numbers
        if found is None or (not is_measured and self._holds_codes(found[0])):
            return self.as_text()
        numbers, doubt = found
        if doubt is not None:
            warn(
                f"In column {self.name!r}, {self.texts[doubt]!r} is read as "
                f"{numbers[doubt]:g}. If its mark means otherwise, say which is "
                "decimal with " + option("decimal") + "."
            )
        is_whole = not (numbers % 1).any() and np.abs(numbers).max() < 2**53
        return pd.Series(numbers.astype(np.int64) if is_whole else numbers)

    @property
    def is_index(self) -> bool:
        """Whether it has no name, and is empty or only counts the rows."""
        if not self.name.startswith(UNNAMED):
            return False
        start = int(self.texts[0] == "1")
        counts = map(str, range(start, start + len(self.texts)))
        is_counter = all(map(str.__eq__, self.texts, counts))
        return is_counter or MISSING.issuperset(self.texts)

    @property
    def is_named_id(self) -> bool:
        """Whether its name says that it identifies something."""
        return bool(ID_NAME.fullmatch(self.name))

    @property
    def is_measurement(self) -> bool:
        """Whether it holds numbers, not all of them whole."""
        return self._numbers is not None and bool((self._numbers[0] % 1 > 0).any())

    @cached_property
    def _numbers(self) -> tuple[Floats, int | None] | None:
        """The values, and the first row whose mark might be meant otherwise."""
        texts = self.texts
        own = self.marks.decimal
        if not is_number(next((t for t in texts if t not in MISSING), "0")):
            return None
        numbers = as_numbers(texts, own)
        is_read = not np.isinf(numbers).any()
        doubt = self._first_doubt() if is_read else None
        if own == "," and (doubt is not None or not is_read):
            numbers = as_numbers(texts, ".")  # a pasted column may have its own mark
        return None if np.isinf(numbers).any() else (numbers, doubt)

    def _first_doubt(self) -> int | None:
        texts = self.texts
        own = self.marks.decimal
        is_settled = self.marks.has_thousands or self.marks.is_given
        if is_settled or ("," if own == "." else ".") not in "".join(texts):
            return None
        if any(shows_thousands(text, own) for text in texts):
            return None
        return next((i for i, t in enumerate(texts) if may_be_thousands(t, own)), None)

    def _holds_codes(self, numbers: Floats) -> bool:
        """Whether numbers would lose what the text says, as of 007, or 1.1 and 1.10."""
        if _CODE.search("\n".join(["", *self.texts])):
            return True
        texts = self.texts
        most = max(len(self.texts), _FEW_COUNTED)
        # After the mark of 1.10 stands a count from 1, and no fraction such as .05.
        counts = (_COUNTED.fullmatch(text) for text in texts if text not in MISSING)
        are_counts = (count and int(count[1]) <= most for count in counts)
        could_be_ids = self.is_named_id or all(are_counts)
        return could_be_ids and len(set(texts) - MISSING) > pd.Series(numbers).nunique()


def as_table(
    names: list[str],
    texts: dict[int, list[str]],
    marks: Marks,
    place: Callable[[int], str],
) -> dict[str, Column]:
    """Return columns by their names, less an unnamed one that only counts the rows."""
    table = {}
    for index, cells in texts.items():
        column = Column(names[index] or f"{UNNAMED}{index}", cells, marks)
        if column.name in table:
            raise ValueError(f"{place(index)} repeats a header. Rename it.")
        if not column.is_index:
            table[column.name] = column
    return table
