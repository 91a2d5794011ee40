"""One channel as it was measured: on a grid, or at each curve's own times."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..._messages import option
from ..._typing import Floats, Ints
from ..axes import Grid
from ._curves import Curves
from ._matching import Points

_MOST_CELLS = 50_000_000
_FEWEST_TIMES = 3


@dataclass(frozen=True, eq=False)
class Dense:
    """Scalar curves on common points, perhaps with gaps."""

    curves: Curves
    points: Points

    @classmethod
    def of(cls, curves: Curves) -> Self:
        return cls(curves, Points.of(curves))

    def __len__(self) -> int:
        return len(self.curves)

    def rows(self, indices: Ints) -> "Dense":
        """Return some of the curves."""
        return replace(self, curves=self.curves.rows(indices))

    def to_dense(self) -> "Dense":
        return self

    on_any_common_grid = to_dense

    def to_visits(self) -> "Visits":
        """Return each value with its point."""
        grid = self.points.grid
        order = self.points.grid.points.argsort()
        owners = np.arange(len(self)).repeat(len(order))
        times = np.tile(grid.points[order], len(self))
        values = self.curves.matrix[:, order]
        return Visits(len(self), owners, times, values.ravel(), grid.labels[0])


@dataclass(frozen=True, eq=False)
class Visits:
    """Curves at their own times: an entry a value, sorted by owner and by time."""

    n_curves: int
    owners: Ints
    times: Floats
    values: Floats
    unit: str | None

    def __len__(self) -> int:
        return self.n_curves

    @cached_property
    def points(self) -> Points:
        """Every time at which some curve was measured."""
        return Points(Grid((np.unique(self.times),), (self.unit,)), calendar=True)

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.owners, minlength=len(self))

    @property
    def apart(self) -> str:
        """Advice if the curves cover stretches of time that hardly meet; else empty."""
        sizes = self.sizes[self.sizes > 0]
        stops = sizes.cumsum()
        starts = self.times[stops - sizes]
        order = starts.argsort()
        reached = np.maximum.accumulate(self.times[stops - 1][order])
        runs = np.r_[0, np.cumsum(starts[order][1:] >= reached[:-1])]
        if 2 * np.bincount(runs).max() > len(sizes) or np.median(sizes) < _FEWEST_TIMES:
            return ""
        return (
            "Each curve covers its own stretch of time, as with a curve for each day, "
            "so they cannot be compared. Give the time within each curve, such as the "
            "hour of the day."
        )

    def only(self, entries: Any) -> "Visits":
        """Keep some of the values, and every curve."""
        return Visits(
            len(self),
            self.owners[entries],
            self.times[entries],
            self.values[entries],
            self.unit,
        )

    def rows(self, indices: Ints) -> "Visits":
        """Return some of the curves, whose indices increase."""
        kept = self.only(np.isin(self.owners, indices))
        owners = indices.searchsorted(kept.owners)
        return replace(kept, n_curves=len(indices), owners=owners)

    def to_visits(self) -> "Visits":
        return self

    def on_any_common_grid(self) -> "Dense | Visits":
        """Return the curves on a grid, if each has every time."""
        is_common = len(self.times) == len(self) * len(self.points)
        return self.to_dense() if is_common else self

    def to_dense(self) -> Dense:
        """Return the curves at every time, with NaN where they were not measured."""
        points = self.points
        if len(self) * len(points) > max(_MOST_CELLS, len(self.values)):
            raise ValueError(
                "The curves are at their own times, and this model takes a common "
                "grid. Fit one with " + option("pool", True) + "."
            )
        values = np.full((len(self), len(points), 1), np.nan)
        columns = points.grid.points.searchsorted(self.times)
        values[self.owners, columns, 0] = self.values
        return Dense(Curves(values, points.grid), points)


Raw = Dense | Visits
