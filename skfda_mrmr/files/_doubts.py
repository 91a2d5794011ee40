"""Points and values that can be read, but are probably not what they are taken for."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from .._checks import warn
from .._messages import cure
from .._typing import Floats, Ints, Mask

TOTAL = re.compile(r"\s*((grand )?totals?|sum|mean|average):?\s*", re.IGNORECASE)

_SAMPLED = 200
_FEWEST_CURVES = 4
_FEWEST_POINTS = 5
# In median deviations.
_FAR = 20
_VERY_FAR = 100
_RARE = 0.2
_SHORTEST_RUN = 4
_AT_AN_END = 5
_JUMP = 8
# The relative change from one step to the next, in a curve that looks like a grid.
_REGULAR_STEPS = 0.25
_EXACT_STEPS = 0.1


def check_points(points: Floats, place: Callable[[int], str]) -> None:
    """Refuse a grid with a hole or a repeat, and warn of one that turns back."""
    is_finite = np.isfinite(points)
    if not is_finite.all():
        where = place(int(is_finite.argmin()))
        raise ValueError(f"{where} is written unlike the grid's other points.")
    order = points.argsort(kind="stable")
    repeats = order[1:][np.diff(points[order]) == 0]
    if repeats.size:
        fault = f"{place(int(repeats.min()))} repeats a point of the grid."
        raise ValueError(fault + " Drop or rename one of the two.")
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
                + cure("{exclude}.")
            )


def find_grids(values: Floats) -> Ints:
    """Return the rows that look like a grid, and not like the other rows."""
    part = values[:, :: 1 + values.shape[1] // _SAMPLED]
    if len(part) < _FEWEST_CURVES or part.shape[1] < _FEWEST_POINTS:
        return np.empty(0, dtype=np.intp)
    rises = part[:, 1:] > part[:, :-1]
    falls = part[:, 1:] < part[:, :-1]
    rows = np.flatnonzero(rises.all(axis=1) | falls.all(axis=1))
    if not len(rows):
        return rows
    sample = np.ma.masked_invalid(part[:: 1 + len(part) // _SAMPLED])
    centre = np.ma.median(sample, axis=0)
    spread = np.ma.median(np.abs(sample - centre), axis=0).mean()
    distances = np.median(np.abs(part[rows] - centre.filled(0)), axis=1)
    steps = np.diff(part[rows])
    is_regular, is_exact = (
        np.isclose(steps[:, 1:], steps[:, :-1], rtol=tolerance, atol=0).all(axis=1)
        for tolerance in (_REGULAR_STEPS, _EXACT_STEPS)
    )
    is_long = part.shape[1] >= 2 * _FEWEST_POINTS
    is_rare = is_long and len(rows) <= max(1, _RARE * len(part))
    spread = np.where(spread > 0, spread, np.inf)
    is_far = distances > _FAR * spread
    is_very_far = distances > _VERY_FAR * spread
    # Less is asked of the first row, which is where a second header stands.
    is_alone = is_exact & (is_regular.sum() == 1)
    is_header = (rows == 0) & is_regular & (is_far | is_alone)
    return rows[is_very_far | is_header | (is_rare & (is_regular | is_far))]


def find_strangers(values: Floats) -> list[int]:
    """Return the columns that do not continue the curves, above all at their ends."""
    n_columns = values.shape[1]
    if len(values) < _FEWEST_CURVES or n_columns < _FEWEST_POINTS:
        return []
    sample = np.ma.masked_invalid(values[:: 1 + len(values) // _SAMPLED])
    jumps = np.ma.median(np.abs(np.diff(sample)), axis=0).filled(0)
    varies = np.ptp(sample.filled(0), axis=0) > 0
    is_whole = (sample % 1 == 0).all(axis=0).filled(False) & varies
    is_whole &= is_whole.mean() < 0.5
    beside = np.maximum(np.maximum(jumps[:-3], jumps[3:]), np.median(jumps))
    heights = np.minimum(jumps[1:-2], jumps[2:-1])
    is_spike = (heights > _VERY_FAR * beside) & (beside > 0)
    inner = (2 + np.flatnonzero(is_spike)).tolist()
    for column in inner:  # or all between it and an end would look cut off
        jumps[column - 1 : column + 1] = beside[column - 2]
    first, last = (_count_strangers(jumps[::way], is_whole[::way]) for way in (1, -1))
    return sorted({*range(first), *inner, *range(n_columns - last, n_columns)})


def _count_strangers(jumps: Floats, is_whole: Mask) -> int:
    """Count the first columns, up to a jump or to the last of whole numbers."""
    for count in range(min(_AT_AN_END, len(is_whole) // 3), 0, -1):
        usual = max(jumps[count : count + 3].max(), np.median(jumps))
        if jumps[count - 1] > _JUMP * usual > 0 or is_whole[:count].all():
            return count
    return 0


def warn_of_totals(names: Sequence[str], place: Callable[[int], str]) -> None:
    """Warn of a last curve that sums up the others."""
    for curve in range(max(1, len(names) - 3), len(names)):
        name = names[curve]
        if TOTAL.fullmatch(name) and names.count(name) == 1:
            doubt = f"{place(curve)} is called {name!r}, and is read as a curve."
            warn(doubt + " If it sums up the others, remove it.")
            return
