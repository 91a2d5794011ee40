"""Headers, or the cells of a first column, in; which of them are the grid out."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from .._checks import warn
from .._messages import option
from .._typing import Floats
from ..inputs import Family, Grid, families, is_monotonic
from ._times import read_times, time_form

_FEWEST_IN_A_BLOCK, _MANY = 3, 20
_MOST_UNLIKE = 10  # of the steps of two detectors, and of the gap between them
_SHORTEST_RUN = 4
_SAMPLE_PREFIX = re.compile(
    r"(s|sample|spectrum|scan|well|rep|replicate|subject)[\W_]*", re.IGNORECASE
)


@dataclass(frozen=True)
class Axis:
    """The cells that give a grid: as a `family` of numbers, or as times in a `form`.

    `rivals` are other families that could be a part of the curves as well.
    """

    family: Family
    form: str | None = None
    rivals: list[Family] = field(default_factory=list)

    @classmethod
    def find(cls, texts: Sequence[str]) -> Self:
        """Take the largest set of cells that are alike."""
        main, *others = families(texts)
        rest = {
            i: t.strip()
            for i, t in enumerate(texts)
            if not (main.is_plain and i in main.numbers)
        }
        forms = {i: form for i, text in rest.items() if (form := time_form(text))}
        for form, count in Counter(forms.values()).most_common(1):
            if count >= max(2, len(main.numbers)):
                return cls(
                    Family("", "", {i: rest[i] for i in forms if forms[i] == form}),
                    form,
                )
        others = [
            f for f in others if f.numbers and f.numbers.keys().isdisjoint(main.numbers)
        ]
        main, others = _join_blocks(*_join_negatives(main, others))
        return cls(main, None, [each for each in others if _is_rival(each, main)])

    @property
    def columns(self) -> list[int]:
        return list(self.family.numbers)

    @property
    def names_samples(self) -> bool:
        """Whether the cells start as samples' names do, such as S1 or A1."""
        prefix = self.family.prefix
        return bool(
            _SAMPLE_PREFIX.fullmatch(prefix)
            or (prefix == "A" and counts(self.rough_points))
        )

    @cached_property
    def rough_points(self) -> Floats:
        """The points by the cells' own decimal mark, to judge a layout by."""
        try:
            return self.grid(".").points
        except ValueError:
            return np.arange(len(self.columns)) / 2

    def grid(self, decimal: str) -> Grid:
        """Return the points, with NaN for one that is written unlike the others."""
        if self.form:
            return read_times(list(self.family.numbers.values()), self.form)
        # A spreadsheet leaves text headers as they were, whatever its own mark.
        return Grid(
            (self.family.values(self.family.decimal() or decimal),),
            (self.family.label,),
        )


def counts(points: Floats) -> bool:
    """Whether numbers count from about 1, and so may only tell things apart."""
    is_whole = len(points) > 1 and not (points % 1).any()
    return bool(
        is_whole and 0 <= points.min() <= 2 and np.median(np.diff(np.sort(points))) == 1
    )


def steps_evenly(points: Floats) -> bool:
    """Whether the steps change slowly, as those of sorted measurements do not."""
    steps = np.diff(points)
    is_like_last = np.isclose(steps[1:], steps[:-1], rtol=0.25, atol=0)
    return len(points) > _SHORTEST_RUN and is_like_last.mean() >= 0.7


def check_points(points: Floats, place: Callable[[int], str]) -> None:
    """Refuse a grid with a hole or a repeat, and warn of one that turns back."""
    if not (is_finite := np.isfinite(points)).all():
        raise ValueError(
            f"{place(int(is_finite.argmin()))} is written unlike the grid's other "
            "points."
        )
    order = points.argsort(kind="stable")
    if (repeats := order[1:][np.diff(points[order]) == 0]).size:
        raise ValueError(
            f"{place(int(repeats.min()))} repeats a point of the grid. Drop or rename "
            "one of the two."
        )
    steps = np.diff(points)
    turns = 1 + np.flatnonzero((steps > 0) != (2 * (steps > 0).sum() > len(steps)))
    runs = np.split(points, turns)
    if len(turns) and min(map(len, runs)) >= _SHORTEST_RUN:
        ranges = np.array(sorted((run.min(), run.max()) for run in runs))
        if (ranges[1:, 0] < ranges[:-1, 1]).any():
            warn(
                f"The grid turns back at {place(int(turns[0]))}, from "
                f"{points[turns[0] - 1]:g} to {points[turns[0]]:g}, as where two "
                "detectors overlap. Sorting interleaves their points, which can make "
                "a sawtooth. Drop one of them there, or leave the overlap out with "
                + option("exclude")
                + "."
            )


def _values(family: Family) -> Floats:
    return family.values(family.decimal() or ".")


def _merged(blocks: Sequence[Family], prefix: str = "") -> Family:
    numbers = {i: text for block in blocks for i, text in block.numbers.items()}
    return Family(prefix, blocks[0].suffix, dict(sorted(numbers.items())))


def _join_negatives(main: Family, others: list[Family]) -> tuple[Family, list[Family]]:
    """Undo R's names, in which -200 is X.200 and 200 is X200."""
    by_prefix = {
        f.prefix: f for f in reversed([main, *others]) if f.suffix == main.suffix
    }
    if main.prefix not in ("X", "X.") or "X." not in by_prefix:
        return main, others
    below = by_prefix["X."]
    negative = Family(
        "X", main.suffix, {i: f"-{text}" for i, text in below.numbers.items()}
    )
    joined = _merged([negative, by_prefix.get("X", negative)], "X")
    steps = np.diff(_values(joined))
    if (steps > 0).all() or ("X" in by_prefix and (steps < 0).all()):
        return joined, [
            f for f in others if f.numbers.keys().isdisjoint(joined.numbers)
        ]
    return main, others


def _join_blocks(main: Family, others: list[Family]) -> tuple[Family, list[Family]]:
    """Join blocks such as VIS_400... and NIR_1000..., where one continues the other."""
    for block in sorted(others, key=lambda f: abs(min(f.numbers) - min(main.numbers))):
        if (steps := _steps_at_junction(main, block)) is None:
            continue
        if len(block.numbers) > _SHORTEST_RUN:  # then the gap between them may be wide
            steps = steps[::2]
        if steps.max() <= _MOST_UNLIKE * steps.min():
            main = _merged([main, block], " ")
            others = [each for each in others if each is not block]
    return main, others


def _steps_at_junction(main: Family, block: Family) -> Floats | None:
    """Return the steps before, between and after two blocks that could be one grid."""
    first, second = sorted([main, block], key=lambda family: min(family.numbers))
    is_alike = main.prefix and block.prefix and block.suffix == main.suffix
    is_next = max(first.numbers) + 1 == min(second.numbers)
    if not (is_alike and is_next) or len(block.numbers) < 2 or counts(_values(block)):
        return None
    steps = np.diff(_values(_merged([first, second])))
    is_ordered = (steps > 0).all() or (steps < 0).all()
    return np.abs(steps[max(len(first.numbers) - 2, 0) :][:3]) if is_ordered else None


def _is_rival(other: Family, main: Family) -> bool:
    """Whether a family is more than a few labels, such as y1, y2 and y3."""
    size, points = len(other.numbers), _values(other)
    if size < _FEWEST_IN_A_BLOCK:
        is_twin = list(other.numbers.values()) == list(main.numbers.values())
        return size > 1 and (
            (is_twin and not main.is_plain)
            or _steps_at_junction(main, other) is not None
        )
    is_counted = main.prefix and counts(_values(main))
    if size >= _MANY or (is_counted and 4 * size >= len(main.numbers)):
        return True
    return not counts(points) and is_monotonic(points)
