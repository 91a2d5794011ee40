"""Headers that differ in one number alone, such as "850 nm" and "852 nm"."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._typing import Floats
from ._numbers import decimal_mark, is_number, read_numbers

# A dash is a sign, and a leading point a decimal mark, unless it follows a word.
_NUMBER = re.compile(
    r"(?:(?<![\w.)\]-])[-+\N{MINUS SIGN}])?(?:\d+(?:[.,]\d+)*|(?<![\w.])\.\d+)"
    r"(?:[eE][-+]?\d+)?",
    re.ASCII,
)
_PART_OF_A_NUMBER = re.compile(r"[\W_]\d")
_PUNCTUATION = " ._:=-()[]"


@dataclass(frozen=True)
class Family:
    """What the headers share, and the number in each, by its column."""

    prefix: str
    suffix: str
    numbers: dict[int, str]

    @property
    def is_plain(self) -> bool:
        return not (self.prefix or self.suffix)

    @property
    def label(self) -> str | None:
        """What to call the axis: the unit, and a prefix that is more than an "X"."""
        name, unit = (text.strip(_PUNCTUATION) for text in (self.prefix, self.suffix))
        if len(name) < 2:
            return unit or None
        return f"{name} ({unit})" if unit else name

    def values(self, decimal: str) -> Floats:
        """Return the numbers, with NaN for any that does not have this mark."""
        return read_numbers(list(self.numbers.values()), decimal)

    def decimal(self) -> str | None:
        """Return the mark that the numbers or their order show, if either does."""
        if mark := decimal_mark(self.numbers.values()):
            return mark
        ordered = [mark for mark in ".," if is_monotonic(self.values(mark))]
        return ordered[0] if len(ordered) == 1 else None


def largest_family(headers: Sequence[str]) -> Family:
    """Return the family with most different numbers; among equals, bare numbers."""
    return families(headers)[0]


def families(headers: Sequence[str]) -> list[Family]:
    """Return all the families, the largest first."""
    found: dict[tuple[str, str], dict[int, str]] = defaultdict(dict, {("", ""): {}})
    for column, header in enumerate(map(str.strip, headers)):
        if is_number(header):
            found["", ""][column] = header
            continue
        for match in _NUMBER.finditer(header):
            prefix, suffix = header[: match.start()], header[match.end() :]
            is_whole = not (prefix[:1].isdigit() or _PART_OF_A_NUMBER.match(suffix))
            if is_whole and is_number(match[0]):
                found[prefix, suffix][column] = match[0]
    by_size = sorted(found, key=lambda key: -len(set(found[key].values())))
    return [Family(*affixes, found[affixes]) for affixes in by_size]


def is_monotonic(values: Floats) -> bool:
    """Whether the values only rise, or only fall; they may repeat."""
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())
