"""Curves at any times in, curves on one grid out."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from .._checks import warn
from .._messages import option
from .._typing import Floats, Ints, Mask
from ..inputs.axes import Grid, check_grid_points
from ..inputs.curves import Curves, Raw, Visits, check_exclude
from ._pool import Population
from ._steps import warn_of_ends

_USUAL_SIZE = 41
_NEARLY_ALL = 0.9  # of the values: so many must be at the times that most curves share
_NEAR_AN_END = 0.02  # of the range that was learnt from
_FARTHEST = 1e300  # stands for an open end, since JSON has no infinity


@dataclass(frozen=True, eq=False)
class Resampling:
    """Brings curves to `grid`, by lines or else through their `population`.

    Values within the closed `ranges` are left out first.
    """

    grid: Grid
    ranges: Floats
    population: Population | None = None

    @classmethod
    def fit(cls, raw: Raw, points: Floats, exclude: Any, pool: bool) -> Self:
        """Read what is to be excluded, and learn what pooling takes."""
        plain = cls(Grid((points,), raw.points.grid.labels), _as_ranges(exclude, raw))
        if not pool:
            return plain
        visits = plain._usable(raw.to_visits(), "curve {}".format)
        if not len(visits.times):
            raise ValueError(
                "The curves have no values to pool. Check what is excluded."
            )
        low = visits.times.min()
        high = visits.times.max()
        wanted = points[~plain.excluded]
        slack = plain.grid.slack
        if ((wanted < low - slack) | (wanted > high + slack)).any():
            warn(
                f"No curve was measured before {low:g} or after {high:g}, so pooled "
                "values there are made up. Keep " + option("grid") + " within those."
            )
        ends = np.array([min(low, points[0]), max(high, points[-1])])
        return replace(plain, population=Population.fit(visits, ends))

    @property
    def excluded(self) -> Mask:
        return self._is_excluded(self.grid.points)

    def apply(self, visits: Visits, needed: Ints, name: Callable[[int], str]) -> Floats:
        """Return the values on the grid; NaN for a curve with too few of its own.

        Only what is made up at the `needed` points is warned of.
        """
        visits = self._usable(visits, name)
        t = self.grid.points
        if self.population:
            visits = self._within_reach(visits, self.population.ends, name)
            values = self.population.estimate(visits, t)
            return np.where(visits.sizes[:, None] > 0, values, np.nan)
        is_repeat = (np.diff(visits.owners) == 0) & (np.diff(visits.times) == 0)
        if is_repeat.any():
            entry = is_repeat.argmax()
            raise ValueError(
                f"No line can join {name(visits.owners[entry])}, which has two values "
                f"at {visits.times[entry]:g}. Keep one or their mean, or use "
                + option("pool", True)
                + "."
            )
        values = np.full((len(visits), len(t)), np.nan)
        stops = visits.sizes.cumsum()
        is_short = np.zeros(len(visits), dtype=bool)
        slack = self.grid.slack
        for row in np.flatnonzero(visits.sizes > 1):
            start = stops[row - 1] if row else 0
            own = visits.only(slice(start, stops[row]))
            values[row] = np.interp(t, own.times, own.values)
            first = t[needed[0]] + slack
            last = t[needed[-1]] - slack
            is_short[row] = own.times[0] > first or own.times[-1] < last
        warn_of_ends(is_short, name)
        return values

    def doubts(self, visits: Visits, needed: Ints) -> Floats:
        """Return each pooled curve's variance at the `needed` points, and at all."""
        assert self.population
        visits = self._usable(visits, str)
        t = self.grid.points
        visits = visits.only(~_is_far(visits.times, self.population.ends))
        return self.population.variances(visits, [t[needed], t[~self.excluded]])

    def _is_excluded(self, times: Floats) -> Mask:
        mask = np.zeros(len(times), dtype=bool)
        slack = self.grid.slack
        for low, high in self.ranges:
            mask |= (times >= low - slack) & (times <= high + slack)
        return mask

    def _usable(self, visits: Visits, name: Callable[[int], str]) -> Visits:
        is_out = np.isnan(visits.values) | self._is_excluded(visits.times)
        visits = visits.only(~is_out)
        if np.isinf(visits.values).any():
            entry = np.isinf(visits.values).argmax()
            raise ValueError(
                f"X contains infinity in {name(visits.owners[entry])} at "
                f"{visits.times[entry]:g}. Correct it, or exclude that point."
            )
        return visits

    @staticmethod
    def _within_reach(
        visits: Visits, ends: Floats, name: Callable[[int], str]
    ) -> Visits:
        is_far = _is_far(visits.times, ends)
        if is_far.any():
            warn(
                f"{is_far.sum()} values lie outside {ends[0]:g} to {ends[1]:g}, "
                "where the pooling was learnt, and are left out. The first is of "
                f"{name(visits.owners[is_far.argmax()])}."
            )
        return visits.only(~is_far)


def _is_far(times: Floats, ends: Floats) -> Mask:
    return np.abs(times - times.clip(*ends)) > _NEAR_AN_END * np.ptp(ends)


def check_grid(grid: Any, raws: list[Raw]) -> Floats:
    """Return the points that the coordinates of one object are brought to."""
    first = raws[0]
    times = np.unique(raws[0].points.grid.points)
    if isinstance(first, Visits):
        is_measured = ~np.isnan([raw.to_visits().values for raw in raws]).all(axis=0)
        measured, counts = np.unique(first.times[is_measured], return_counts=True)
        low = measured.min(initial=np.inf)
        high = measured.max(initial=-np.inf)
        times = times[(low <= times) & (times <= high)]
        if grid is None and len(times) > _USUAL_SIZE:
            is_shared = 2 * counts > len(first)
            has_most = counts[is_shared].sum() >= _NEARLY_ALL * counts.sum()
            are_enough = is_shared.sum() > 1 and has_most
            grid = measured[is_shared] if are_enough else _USUAL_SIZE
    if len(times) < 2:
        raise ValueError("The curves have a single time, so they have no range.")
    return check_grid_points(times if grid is None else grid, times[0], times[-1])


def _as_ranges(exclude: Any, raw: Raw) -> Floats:
    """Return ranges as they are, and each run of excluded points as one."""
    if exclude is None:
        return np.empty((0, 2))
    grid = raw.points.grid
    mask = check_exclude(exclude, Curves(np.empty((0, len(grid.points), 1)), grid))
    if np.shape(exclude)[1:] == (2,):
        return np.sort(np.asarray(exclude, dtype=np.float64)).clip(
            -_FARTHEST, _FARTHEST
        )
    order = grid.points.argsort()
    edges = np.flatnonzero(np.diff(np.r_[False, mask[order], False])).reshape(-1, 2)
    return grid.points[order][edges - np.array([0, 1])]
