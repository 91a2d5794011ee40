"""The column that would be the grid, if the file had a column for each curve."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._typing import Floats
from ..inputs.axes import (
    ID_NAME,
    INDEX_NAME,
    Axis,
    counts,
    find_axis,
    is_number,
    time_form,
)
from ._cells import Row
from ._options import Options
from ._values import MISSING

AXIS_NAME = re.compile(
    r"(?!.*(?<![-^])\d)"  # with a number in it, a header is one point's
    r"(wave.*|(.*[\W_])?(nm|cm.?-1|m/z|hz|ev|freq\w*|shift)([\W_].*)?)",
    re.IGNORECASE,
)
_MAYBE_AXIS = re.compile(
    r"(time|date|day|hour|age|[tx])\b.*|.*\bppm\b.*", re.IGNORECASE
)
_DOSE = re.compile(
    r"(?i:\b(conc|dos|amount|level|dilut|size|diam|thick|y\b))|%|g/|\b[munpµ]M\b"
)
_WITH_UNIT = re.compile(r"[-+]?[\d.,]+ ?[^\W\d].*")
# Enough to tell.
_ROWS = 50
_COLUMNS = 200
_FEWEST_STEPS = 4
_MOSTLY_IN_ORDER = 0.87  # of the steps; a grid may turn back where detectors overlap
_LIKE_STEPS = 0.25  # the relative change from one step to the next
_MOSTLY_LIKE = 0.7  # of the steps


@dataclass(frozen=True)
class GridColumn:
    """The column that may hold the grid, the rows `above` it, and its first `rows`."""

    column: int
    above: list[Row]
    rows: list[Row]

    @cached_property
    def axis(self) -> Axis:
        return find_axis([row.cell(self.column) for row in self.rows])

    @property
    def name(self) -> str:
        names = [row.cell(self.column) for row in self.above if row.n_filled > 1]
        return next(filter(names_a_grid, names), names[-1]) if names else ""

    @property
    def is_named(self) -> bool:
        """Whether its header is that of a spectrum's axis."""
        return bool(AXIS_NAME.fullmatch(self.name)) and not self.is_dose

    @property
    def is_id(self) -> bool:
        """Whether its header is an id's, and it steps by one."""
        by_one = np.abs(np.diff(self.axis.points)) == 1
        is_id = ID_NAME.fullmatch(self.name) and not AXIS_NAME.fullmatch(self.name)
        return bool(is_id) and 2 * by_one.sum() >= len(by_one)

    @property
    def is_dose(self) -> bool:
        return bool(_DOSE.search(self.name))

    @property
    def counts_rows(self) -> bool:
        """Whether it is an index, such as pandas and R write."""
        return bool(INDEX_NAME.fullmatch(self.name)) and counts(self.axis.points)

    @property
    def is_beside_words(self) -> bool:
        """Whether another column holds words alone, as no curve does."""
        rows = [row for row in self.rows[:_ROWS] if len(row.cells) > 1]
        others = range(self.column + 1, min(len(self.rows[0].cells), _COLUMNS))
        return any(all(_is_word(row.cell(i)) for row in rows) for i in others)

    def is_among(self, labels: tuple[str, ...]) -> bool:
        """Whether the user has named it as no part of the curves."""
        return (self.name if self.above else str(self.column + 1)) in labels

    @property
    def is_regular(self) -> bool:
        """Whether it holds times, or steps as a grid does."""
        is_even = steps_evenly(self.axis.points) and not self.counts_rows
        return is_even or bool(self.axis.form or self.axis.grid(".").start)

    @property
    def is_ordered(self) -> bool:
        """Whether nearly all its cells are numbers or times, and go one way."""
        steps = np.diff(self.axis.points)
        n_rows = sum(len(row.cells) > 1 for row in self.rows)  # not a footer
        n_alike = max((steps > 0).sum(), (steps < 0).sum())
        return len(steps) > 1 and n_alike >= _MOSTLY_IN_ORDER * (n_rows - 1)


def find_grid_column(head: list[Row], options: Options) -> GridColumn | None:
    """Return the first column that has content, or the next if it is an index."""
    middle = _row_of_values(head)
    column = next(i for i, cell in enumerate(middle.cells) if cell.strip())
    first = _from_column(head, column, options)
    if first and first.above and first.counts_rows:
        second = _from_column(head, column + 1, options)
        if second and second.is_ordered and not second.is_dose:
            is_counter = second.is_id or counts(second.axis.points)
            is_axis = second.is_regular and not is_counter
            return second if second.is_named or is_axis else first
    return first


def names_a_grid(name: str) -> bool:
    """Whether a header may be that of an axis."""
    return bool(AXIS_NAME.fullmatch(name) or _MAYBE_AXIS.fullmatch(name))


def steps_evenly(points: Floats) -> bool:
    """Whether the steps change slowly, as those of sorted measurements do not."""
    steps = np.diff(points)
    is_like_last = np.isclose(steps[1:], steps[:-1], rtol=_LIKE_STEPS, atol=0)
    return len(steps) >= _FEWEST_STEPS and is_like_last.mean() >= _MOSTLY_LIKE


def first_point(rows: Iterable[Row], column: int, kind: str | None) -> Row | None:
    """Return the first row that has a coordinate of this kind, and then values."""
    for row in rows:
        rest = [cell.strip() for cell in row.cells[column + 1 :][:_COLUMNS]]
        n_words = sum(map(_is_word, rest))
        if rest and _kind(row.cell(column)) == kind and 2 * n_words <= len(rest):
            return row
    return None


def _from_column(head: list[Row], column: int, options: Options) -> GridColumn | None:
    kind = _kind(_row_of_values(head).cell(column))
    if kind is None and options.layout != "columns":
        return None
    row = first_point(head[bool(options.header) :], column, kind)
    if row is None:
        return None
    start = head.index(row)
    # A row that has lost its values still continues the grid, as no title does.
    if start > bool(options.header) and kind == "number":
        cells = [row.cell(column) for row in head[start - 1 : start + 2]]
        steps = np.diff(find_axis(cells).points)
        start -= len(steps) == 2 and bool(abs(steps[0] - steps[1]) <= abs(steps[1]) / 2)
    return GridColumn(column, head[:start], head[start:])


def _row_of_values(head: list[Row]) -> Row:
    """Return a row that is well below any labels, and no footer."""
    sample = head[:: 1 + len(head) // 20]
    most = max(row.n_numbers for row in sample)
    rows = [row for row in sample if 2 * row.n_numbers >= most]
    return rows[len(rows) * 2 // 3]


def _is_word(cell: str) -> bool:
    return not (is_number(cell) or cell in MISSING)


def _kind(cell: str) -> str | None:
    if is_number(cell):
        return "number"
    return time_form(cell) or ("with unit" if _WITH_UNIT.fullmatch(cell) else None)
