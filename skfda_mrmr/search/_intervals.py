"""From draws of sets of points to the shortest intervals that hold one of them."""

import numpy as np

from .._native import kernel
from .._typing import Floats, Ints, Mask
from ..inputs.axes import Grid

_HOLE, _EVEN = 1.9, 0.1  # a step this many times those around it, if they agree so


def find_stretches(grid: Grid, excluded: Mask) -> list[Ints]:
    """Return the runs of neighbouring points, in the grid's order.

    One ends with its channel, and at a gap in the grid. Excluded points form their own.
    """
    stretches = []
    for _, own, columns in grid.spans:
        for stretch in own.stretches():
            is_out = excluded[columns.start + stretch]
            ends = {*_holes(own.points[stretch]), *np.flatnonzero(np.diff(is_out)) + 1}
            stretches += np.split(columns.start + stretch, sorted(ends))
    return stretches


def _holes(t: Floats) -> Ints:
    """Return each point before which some of an evenly spaced run are left out."""
    steps = np.diff(t)
    before, own, after = steps[:-2], steps[1:-1], steps[2:]
    is_even = np.abs(before - after) < _EVEN * before
    return 2 + np.flatnonzero(is_even & (own > _HOLE * before))


@kernel
def shortest_intervals(draws: Ints, stretches: Ints, level: float) -> Ints:
    """Return the first and last places of disjoint intervals that reach `level`.

    `draws` has a row of places for each draw, with -1 for none. The intervals with the
    fewest places are taken first, and among those the most probable.
    """
    size, needed = len(stretches), np.ceil(level * len(draws) - 1e-9)
    starts, owners = _by_place(draws, size)
    inside, reached, stop = np.zeros(len(draws), np.intp), 0, 0
    ranks, lasts = np.full(size, np.inf), np.zeros(size, np.intp)
    for first in range(size):
        while stop < size and reached < needed and stretches[stop] == stretches[first]:
            for entry in range(starts[stop], starts[stop + 1]):
                reached += inside[owners[entry]] == 0
                inside[owners[entry]] += 1
            stop += 1
        if reached >= needed and starts[first + 1] > starts[first]:
            ranks[first], lasts[first] = stop - first - reached / len(draws), stop - 1
        for entry in range(starts[first], starts[first + 1]):
            inside[owners[entry]] -= 1
            reached -= inside[owners[entry]] == 0
    is_taken = np.zeros(size, np.bool_)
    while ranks.min() < np.inf:
        first = int(ranks.argmin())
        is_taken[first] = True
        for other in range(lasts[first] + 1):
            if lasts[other] >= first:  # they overlap
                ranks[other] = np.inf
    return np.column_stack((np.flatnonzero(is_taken), lasts[is_taken]))


@kernel
def holding(draws: Ints, intervals: Ints) -> Floats:
    """Return the share of the draws that have a point in each interval."""
    shares = np.zeros(len(intervals))
    for i in range(len(intervals)):
        for draw in draws:
            has = False
            for place in draw:
                has |= intervals[i, 0] <= place <= intervals[i, 1]
            shares[i] += has
    return shares / len(draws)


@kernel
def tally(draws: Ints, size: int) -> tuple[Floats, Floats]:
    """Return the share of the draws with each place, and with each number of them."""
    by_place, by_count = np.zeros(size), np.zeros(draws.shape[1] + 1)
    seen = np.full(size, -1)
    for row in range(len(draws)):
        count = 0
        for place in draws[row]:
            if place >= 0 and seen[place] != row:  # a point and its square are one
                seen[place], count = row, count + 1
                by_place[place] += 1
        by_count[count] += 1
    return by_place / len(draws), by_count / len(draws)


@kernel
def _by_place(draws: Ints, size: int) -> tuple[Ints, Ints]:
    """Return the draws that have each place, as a sparse matrix holds its rows."""
    starts = np.zeros(size + 2, np.intp)
    for place in draws.ravel():
        starts[place + 2] += place >= 0
    starts = starts.cumsum()
    owners = np.empty(starts[-1], np.intp)
    for row in range(len(draws)):
        for place in draws[row]:
            if place >= 0:
                owners[starts[place + 1]] = row
                starts[place + 1] += 1
    return starts, owners
