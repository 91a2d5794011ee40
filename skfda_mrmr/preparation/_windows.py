"""Windows of a width in the grid's units, on even and uneven grids.

SciPy's filters count columns, so they serve only an even grid without gaps.
"""

import math

import numpy as np

from .._messages import option
from .._typing import Floats, Ints
from ..inputs.axes import Grid


def find_windows(grid: Grid, width: float) -> Ints:
    """Return the start and the stop of the points within half a width of each."""
    bounds = []
    reach = width / 2 + grid.slack
    for stretch in grid.stretches():
        t = grid.points[stretch]
        ends = t.searchsorted(t - reach), t.searchsorted(t + reach, side="right")
        bounds.append(stretch[0] + np.column_stack(ends))
    return np.concatenate(bounds)


def window_weights(t: Floats, at: Floats, derivative: int) -> Floats:
    """Return a column for each of `at`: a mean, or a fitted quadratic's derivative."""
    if not derivative:
        return np.full((len(t), len(at)), 1 / len(t))
    centre = t.mean()
    unit = np.ptp(t)
    square, linear, _ = np.linalg.pinv(np.vander((t - centre) / unit, 3))
    if derivative == 2:
        return np.outer(square, np.full(len(at), 2 / unit**2))
    return (linear[:, None] + np.outer(square, 2 * (at - centre) / unit)) / unit


def check_width(width: float, grid: Grid, derivative: int) -> None:
    """Refuse a width at which a quadratic lacks points, or no band has two."""
    stretches = [grid.points[stretch] for stretch in grid.stretches()]
    if derivative:
        reach = max(_reach_of_two_more(t).max() for t in stretches)
        fault = "a derivative needs three points in every window"
    else:
        reach = min(np.diff(t).min(initial=np.inf) for t in stretches)
        fault = "every band would be a single point"
    if math.isinf(reach):
        advice = "Leave out " + option("width") + "."
        raise ValueError("No point has a neighbour to form a band with. " + advice)
    if width / 2 + grid.slack < reach:
        raise ValueError(
            option("width", width) + f" is too small for this grid: {fault}. The "
            f"smallest that works is {_rounded_up(2 * reach - grid.slack):g}."
        )


def _reach_of_two_more(t: Floats) -> Floats:
    """Return each point's distance to its second nearest neighbour."""
    padded = np.pad(t, 2, constant_values=np.inf)
    distances = [np.abs(padded[start : start + len(t)] - t) for start in (0, 1, 3, 4)]
    return np.sort(distances, axis=0)[1]


def _rounded_up(value: float) -> float:
    unit = 10.0 ** (math.floor(math.log10(value)) - 3)
    return math.ceil(value / unit) * unit
