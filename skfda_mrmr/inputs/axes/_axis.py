"""Headers, or the cells of a first column, in; which of them are a grid out."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._checks import warn
from ..._typing import Floats
from ._grid import Grid, counts, is_monotonic
from ._midnight import CARRIED
from ._numbers import decimal_mark, is_number, read_numbers
from ._times import as_dates, read_times, time_form

# A dash is a sign, and a leading point a decimal mark, unless it follows a word.
_NUMBER = re.compile(
    r"(?:(?<![\w.)\]-])[-+\N{MINUS SIGN}])?(?:\d+(?:[.,]\d+)*|(?<![\w.])\.\d+)"
    r"(?:[eE][-+]?\d+)?",
    re.ASCII,
)
_PART_OF_A_NUMBER = re.compile(r"[\W_]\d")
_PUNCTUATION = " ._:=-()[]"
_FEW = 4  # numbered labels, such as y1 to y4
_MOST_UNLIKE = 10  # of the steps of two detectors, and of the gap between them


@dataclass(frozen=True)
class Axis:
    """Cells that differ in one number alone, or are times of one `form`, by column.

    A `rival` is another such set, which could be a part of the curves as well.
    """

    numbers: dict[int, str]
    prefix: str = ""
    suffix: str = ""
    form: str | None = None
    rival: "Axis | None" = None

    @property
    def columns(self) -> list[int]:
        return list(self.numbers)

    @property
    def is_plain(self) -> bool:
        return not (self.prefix or self.suffix or self.form)

    @cached_property
    def decimal(self) -> str | None:
        """The mark that the numbers or their order show, if either does."""
        texts = list(self.numbers.values())
        if mark := decimal_mark(texts):
            return mark
        ordered = [mark for mark in ".," if is_monotonic(read_numbers(texts, mark))]
        return ordered[0] if len(ordered) == 1 else None

    @cached_property
    def points(self) -> Floats:
        """The points by the cells' own decimal mark, to judge a layout by."""
        try:
            return self.grid(".").points
        except ValueError:
            return np.arange(len(self.numbers)) / 2

    @property
    def doubts(self) -> tuple[str, ...]:
        """What to tell of clock times that count on past midnight."""
        if self.form != "clock":
            return ()
        plain = read_times([*self.numbers.values()], "clock", in_order=False).points
        return (CARRIED.format("midnight"),) if (self.points != plain).any() else ()

    def read(self, decimal: str) -> Grid:
        """Return the `grid` that is to be used, and warn of any doubts."""
        for doubt in self.doubts:
            warn(doubt)
        return self.grid(decimal)

    def grid(self, decimal: str) -> Grid:
        """Return the points, with NaN for one that is written unlike the others."""
        texts = list(self.numbers.values())
        if self.form:
            return read_times(texts, self.form)
        name, unit = (text.strip(_PUNCTUATION) for text in (self.prefix, self.suffix))
        if len(name) > 1:  # more than an "X"
            unit = f"{name} ({unit})" if unit else name
        # A spreadsheet leaves text headers as they were, whatever its own mark.
        points = read_numbers(texts, self.decimal or decimal)
        return as_dates(Grid((points,), (unit or None,)))


def find_axis(texts: Sequence[str]) -> Axis:
    """Take the largest set of cells that are alike; among equals, bare numbers."""
    texts = [text.strip() for text in texts]
    main, *others = _sets_of_alike(texts)
    main = _with_negatives(main, texts)
    apart = main.numbers.keys().isdisjoint
    blocks = [each for each in others if len(each.numbers) > 1 and apart(each.numbers)]
    start = min(main.numbers, default=0)
    for block in sorted(blocks, key=lambda block: abs(block.columns[0] - start)):
        if joined := _joined(main, block):
            main = joined
        elif not (main.rival or main.form) and _is_rival(block, main):
            main = replace(main, rival=block)
    return main


def _sets_of_alike(texts: list[str]) -> list[Axis]:
    """Return every set, the one with most different numbers first."""
    found: dict[tuple[str, str, str | None], dict[int, str]] = defaultdict(dict)
    bare = found["", "", None]
    for column, text in enumerate(texts):
        if is_number(text):
            bare[column] = text
        elif form := time_form(text):
            found["", "", form][column] = text
        else:
            for match in _NUMBER.finditer(text):
                prefix = text[: match.start()]
                suffix = text[match.end() :]
                is_whole = not (prefix[:1].isdigit() or _PART_OF_A_NUMBER.match(suffix))
                if is_whole and is_number(match[0]):
                    found[prefix, suffix, None][column] = match[0]
    by_size = sorted(found, key=lambda key: -len(set(found[key].values())))
    return [Axis(found[key], *key) for key in by_size]


def _with_negatives(axis: Axis, texts: list[str]) -> Axis:
    """Undo R's names, in which -200 is X.200 and 200 is X200."""
    if axis.prefix not in ("X", "X."):
        return axis
    matches = map(
        re.compile(rf"X(\.?)([\d.]+){re.escape(axis.suffix)}").fullmatch, texts
    )
    numbers = {i: m[1].replace(".", "-") + m[2] for i, m in enumerate(matches) if m}
    signed = Axis(numbers, "X", axis.suffix)
    t = signed.points
    has_negatives = len(t) and is_monotonic(t) and t.min() < 0
    is_signed = has_negatives and (t[0] < t[-1] or t[0] >= 0)
    return signed if is_signed else axis


def _joined(main: Axis, block: Axis) -> Axis | None:
    """Join blocks such as VIS_400... and NIR_1000..., where one continues the other."""
    if not (main.prefix and block.prefix) or block.suffix != main.suffix:
        return None
    first, second = sorted([main.numbers, block.numbers], key=lambda n: next(iter(n)))
    if next(reversed(first)) + 1 != next(iter(second)) or counts(block.points):
        return None
    both = Axis(first | second, " ", main.suffix, rival=main.rival)
    steps = np.abs(np.diff(both.points))[max(len(first) - 2, 0) :][:3]
    if len(block.numbers) > _FEW:  # then the gap between them may be wide
        steps = steps[::2]
    is_alike = 0 < steps.max() <= _MOST_UNLIKE * steps.min()
    return both if is_alike and is_monotonic(both.points) else None


def _is_rival(block: Axis, main: Axis) -> bool:
    """Whether a set is more than a few numbered labels."""
    if 4 * len(block.numbers) >= len(main.numbers) and main.prefix:
        return counts(main.points) or not counts(block.points)
    is_spectrum = is_monotonic(block.points) and not counts(block.points)
    if not is_spectrum:
        return len(block.numbers) > 5 * _FEW
    return len(block.numbers) > (1 if main.prefix else 2)
