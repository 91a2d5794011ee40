"""The terms of the model of windows: the curves' means over runs of grid points."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..._typing import Floats, Ints, Mask
from ...inputs.axes import Grid
from ...inputs.curves import Curves
from ._places import Places, find_stretches

_GROWTH = 1.35  # from one width to the next
_STARTS_PER_WIDTH = 5
_OF_SINGLE_POINTS = 0.25  # of the prior; the other widths share the rest equally
_NARROWEST_CELL = 1e-6  # of the usual one, where a grid repeats a point


def cell_widths(grid: Grid, excluded: Mask) -> Floats:
    """Return the length of the grid that each point stands for in an integral.

    A cell reaches halfway to each neighbour. At the end of a stretch it reaches as far
    outwards as inwards, so that all cells of an even grid are equal.
    """
    usual = np.empty(len(excluded))
    for _, own, columns in grid.spans:
        steps = np.diff(np.unique(own.points))
        usual[columns] = np.median(steps) if len(steps) else 1.0
    widths = usual.copy()
    for stretch in find_stretches(grid, excluded):
        if len(stretch) > 1:
            widths[stretch] = np.gradient(grid.points[stretch])
    return np.maximum(widths, _NARROWEST_CELL * usual)


@dataclass(frozen=True, eq=False)
class WindowTerms:
    """Each term is the mean from one of the places `firsts` to before one of `stops`.

    The curves are in `units` of their channel's spread. `sums` has their running
    integral over the places, and `edges` that of the number 1.
    """

    sums: Floats
    edges: Floats
    units: Floats
    firsts: Ints
    stops: Ints
    priors: Floats

    @classmethod
    def of(
        cls,
        curves: Curves,
        places: Places,
        excluded: Mask,
        growth: float = _GROWTH,
        starts_per_width: int = _STARTS_PER_WIDTH,
    ) -> Self:
        """Lay windows of every width along each stretch of these places."""
        grid = curves.grid_or_indices
        values = np.subtract(curves.matrix.T, curves.matrix[0][:, None], order="C")
        values[excluded] = 0
        widths = cell_widths(grid, excluded)
        units = np.ones(len(values))
        for _, _, columns in grid.spans:
            own = values[columns]
            largest = np.abs(own).max()
            if largest > 0:
                own /= largest  # first, or the squares could overflow
                own -= own.mean(axis=1, keepdims=True)
                spread = np.sqrt(np.vdot(own, own) / own.size)
                own /= spread
                units[columns] = largest * spread
            widths[columns] /= widths[columns].mean()
        values *= widths[:, None]
        sums = np.zeros((len(places.points) + 1, values.shape[1]))
        np.cumsum(values[places.points], axis=0, out=sums[1:])

        starts = 1 + np.flatnonzero(np.diff(places.stretches))
        runs = np.split(np.arange(len(places.points)), starts)
        firsts, sizes = _lay_out(runs, growth, starts_per_width)
        return cls(
            sums=sums,
            edges=np.append(0, widths[places.points].cumsum()),
            units=units[places.points],
            firsts=firsts,
            stops=firsts + sizes,
            priors=_priors(sizes),
        )

    def values(self, indices: Ints) -> Floats:
        """Return a row for each of these terms."""
        firsts = self.firsts[indices]
        stops = self.stops[indices]
        means = self.sums[stops]
        means -= self.sums[firsts]
        means /= (self.edges[stops] - self.edges[firsts])[:, None]
        return means


def _lay_out(
    runs: list[Ints], growth: float, starts_per_width: int
) -> tuple[Ints, Ints]:
    """Return each window's first place, and its number of places."""
    longest = max(map(len, runs))
    n_widths = math.ceil(math.log(longest, growth)) + 1
    widths = np.unique((growth ** np.arange(n_widths)).round().clip(max=longest))
    firsts = []
    sizes = []
    for width in widths.astype(int).tolist():
        step = max(round(width / starts_per_width), 1)
        for run in runs:
            if len(run) >= width:
                last = run[-1] - width + 1
                starts = [*range(run[0], last, step), last]
                firsts += starts
                sizes += [width] * len(starts)
    return np.array(firsts, np.intp), np.array(sizes, np.intp)


def _priors(sizes: Ints) -> Floats:
    widths, codes, counts = np.unique(sizes, return_inverse=True, return_counts=True)
    shares = np.full(len(widths), (1 - _OF_SINGLE_POINTS) / max(len(widths) - 1, 1))
    shares[0] = _OF_SINGLE_POINTS
    return (shares / shares.sum() / counts)[codes]
