"""The grid's points in their order, in stretches that no finding may cross."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ..._typing import Floats, Ints, Mask
from ...inputs.axes import Grid

# A gap is a step so many times those around it, if they agree to within this share.
_GAP_FACTOR = 1.9
_EVEN_STEPS = 0.1


@dataclass(frozen=True)
class Places:
    """For each place along the grid, one of the `points` and of the `stretches`."""

    points: Ints
    stretches: Ints

    @classmethod
    def of(cls, grid: Grid, excluded: Mask) -> Self:
        """Put the points of the stretches in order."""
        stretches = find_stretches(grid, excluded)
        sizes = [len(stretch) for stretch in stretches]
        return cls(np.concatenate(stretches), np.arange(len(sizes)).repeat(sizes))

    @cached_property
    def of_points(self) -> Ints:
        """The place of each grid point, if all have one."""
        return self.points.argsort()

    def only(self, among: Ints) -> Self:
        """Keep some points. Those beside one that is dropped become neighbours."""
        is_among = np.isin(self.points, among)
        return type(self)(self.points[is_among], self.stretches[is_among])

    def runs(self, among: Ints) -> list[Ints]:
        """Return those of some points that lie in each stretch, in their order."""
        kept = self.only(among)
        return np.split(kept.points, 1 + np.flatnonzero(np.diff(kept.stretches)))


def find_stretches(grid: Grid, excluded: Mask) -> list[Ints]:
    """Return the runs of neighbouring points, in the grid's order.

    One ends with its channel, and at a gap in the grid. Excluded points form their own.
    """
    stretches = []
    for _, own, columns in grid.spans:
        for stretch in own.stretches():
            changes = 1 + np.flatnonzero(np.diff(excluded[columns.start + stretch]))
            ends = {*_gaps(own.points[stretch]), *changes}
            stretches += np.split(columns.start + stretch, sorted(ends))
    return stretches


def marked_stretches(grid: Grid, is_marked: Mask) -> Ints:
    """Return the first and the last point of each run of marked neighbours."""
    runs = [r[[0, -1]] for r in find_stretches(grid, is_marked) if is_marked[r[0]]]
    return np.array(runs, np.intp).reshape(-1, 2)


def _gaps(t: Floats) -> Ints:
    """Return each point before which some of an evenly spaced run are left out."""
    steps = np.diff(t)
    before = steps[:-2]
    after = steps[2:]
    is_even = np.abs(before - after) < _EVEN_STEPS * before
    return 2 + np.flatnonzero(is_even & (steps[1:-1] > _GAP_FACTOR * before))
