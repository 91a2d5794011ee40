"""Values that can be read, but are probably not what their place makes them."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from .._checks import warn
from .._typing import Floats, Ints

TOTAL = re.compile(r"\s*((grand )?totals?|sum|mean|average):?\s*", re.IGNORECASE)

_SAMPLED, _FEWEST_CURVES, _FEWEST_POINTS = 200, 4, 5
_FAR, _VERY_FAR = 20, 100  # in median deviations
_RARE = 0.2
_AT_AN_END, _JUMP = 5, 8


def find_grids(values: Floats) -> Ints:
    """Return the rows that look like a grid, and not like the other rows."""
    part = values[:, :: 1 + values.shape[1] // _SAMPLED]
    if len(part) < _FEWEST_CURVES or part.shape[1] < _FEWEST_POINTS:
        return np.empty(0, dtype=np.intp)
    rises, falls = part[:, 1:] > part[:, :-1], part[:, 1:] < part[:, :-1]
    rows = np.flatnonzero(rises.all(axis=1) | falls.all(axis=1))
    if not len(rows):
        return rows
    sample = np.ma.masked_invalid(part[:: 1 + len(part) // _SAMPLED])
    centre = np.ma.median(sample, axis=0)
    spread = np.ma.median(np.abs(sample - centre), axis=0).mean()
    distances = np.median(np.abs(part[rows] - centre.filled(0)), axis=1)
    steps = np.diff(part[rows])
    is_regular = np.isclose(steps[:, 1:], steps[:, :-1], rtol=0.25, atol=0).all(axis=1)
    is_rare = (
        len(rows) <= max(1, _RARE * len(part)) and part.shape[1] >= 2 * _FEWEST_POINTS
    )
    is_far, is_very_far = (
        (distances > far * spread) & (spread > 0) for far in (_FAR, _VERY_FAR)
    )
    return rows[
        is_very_far
        | (is_rare & (is_regular | is_far))
        | (is_regular & is_far & (rows == 0))
    ]


def find_strangers(values: Floats) -> list[int]:
    """Return the columns at either end that do not continue the curves."""
    n_columns = values.shape[1]
    if len(values) < _FEWEST_CURVES or n_columns < _FEWEST_POINTS:
        return []
    sample = np.ma.masked_invalid(values[:: 1 + len(values) // _SAMPLED])
    jumps = np.ma.median(np.abs(np.diff(sample)), axis=0).filled(0)
    is_whole = (sample % 1 == 0).all(axis=0).filled(False) & (
        np.ptp(sample.filled(0), axis=0) > 0
    )
    most, found = min(_AT_AN_END, n_columns // 3), []
    for order in (np.arange(n_columns), np.arange(n_columns)[::-1]):
        own = jumps if order[0] == 0 else jumps[::-1]
        usual = np.quantile(own[most:], 0.75)
        breaks = [
            i + 1 for i in range(most) if own[i] > _JUMP * max(own[i + 1], usual) > 0
        ]
        breaks += [
            i + 1
            for i in range(most)
            if is_whole[order[: i + 1]].all() and is_whole.mean() < 0.5
        ]
        found += order[: max(breaks, default=0)].tolist()
    return sorted(found)


def warn_of_totals(names: Sequence[str], place: Callable[[int], str]) -> None:
    """Warn of a last curve that sums up the others."""
    for curve in range(max(1, len(names) - 3), len(names)):
        if TOTAL.fullmatch(name := names[curve]) and names.count(name) == 1:
            warn(
                f"{place(curve)} is called {name!r}, and is read as a curve. If it "
                "sums up the others, remove it."
            )
            return
