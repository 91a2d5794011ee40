"""From draws of sets of points to the shortest intervals that hold one of them."""

import math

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


def marked_stretches(grid: Grid, is_marked: Mask) -> Ints:
    """Return the first and the last point of each run of marked neighbours."""
    runs = [r[[0, -1]] for r in find_stretches(grid, is_marked) if is_marked[r[0]]]
    return np.array(runs, np.intp).reshape(-1, 2)


def shortest_intervals(draws: Ints, stretches: Ints, level: float) -> Ints:
    """Return the first and last places of disjoint intervals that reach `level`.

    `draws` has a row of places for each draw, with -1 for none. The intervals with the
    fewest places are taken first, and among those the most probable.
    """
    owners, places = _entries(draws)
    order, needed = places.argsort(kind="stable"), math.ceil(level * len(draws) - 1e-9)
    firsts = np.flatnonzero(np.diff(places := places[order], prepend=-1))
    ends = np.append(firsts, len(places))
    out, needed = np.empty((len(firsts), 2), np.intp), max(needed, 1)
    _reach(owners[order], ends, np.zeros(len(draws), np.intp), needed, out)
    stops, reached = out.T
    lows, highs = places[firsts], places[ends[stops] - 1]
    is_whole = (reached >= needed) & (stretches[lows] == stretches[highs])
    ranks, taken = np.where(is_whole, highs - lows - reached / len(draws), np.inf), []
    while ranks.min(initial=np.inf) < np.inf:
        taken.append(best := ranks.argmin())
        ranks[(lows <= highs[best]) & (highs >= lows[best])] = np.inf
    return np.column_stack([lows, highs])[sorted(taken)]


def holding(draws: Ints, intervals: Ints) -> Floats:
    """Return the share of the draws that have a point in each interval."""
    inside = (((low <= draws) & (draws <= high)).any(axis=1) for low, high in intervals)
    return np.array([each.mean() for each in inside])


def tally(draws: Ints, size: int, most: int) -> tuple[Floats, Floats]:
    """Return the share of the draws with each place, and with each number of them."""
    owners, places = _entries(draws)
    sizes = np.bincount(owners, minlength=len(draws))
    counts = np.bincount(sizes, minlength=most + 1)
    return np.bincount(places, minlength=size) / len(draws), counts / len(draws)


def _entries(draws: Ints) -> tuple[Ints, Ints]:
    """Return each draw's number and its places. A point and its square are one."""
    ordered = np.sort(draws, axis=1)
    owners, columns = np.nonzero(np.diff(ordered, axis=1, prepend=-1))
    return owners, ordered[owners, columns]


@kernel
def _reach(owners: Ints, ends: Ints, inside: Ints, needed: int, out: Ints) -> None:
    """Slide a window over the drawn places, each of which has a run of `owners`.

    Write where it stops from each, and how many draws have a place in it.
    """
    reached = stop = 0
    for first in range(len(out)):
        while stop < len(out) and reached < needed:
            for entry in range(ends[stop], ends[stop + 1]):
                reached += inside[owners[entry]] == 0
                inside[owners[entry]] += 1
            stop += 1
        out[first, 0], out[first, 1] = stop, reached
        for entry in range(ends[first], ends[first + 1]):
            inside[owners[entry]] -= 1
            reached -= inside[owners[entry]] == 0
