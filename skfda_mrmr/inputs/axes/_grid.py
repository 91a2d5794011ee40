"""The grid that curves are observed on."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..._checks import check_count
from ..._messages import option
from ..._typing import Floats, Ints

DAYS_SINCE = "days since "
NUMBERED = "point number"  # the label of a grid that only counts a file's points

# Points this close, as a share of the smallest step, differ only by rounding.
_SAME_POINT = 1e-5
# So do a point and its float32 copy, unless that is this far towards the next.
_FARTHEST_COPY = 0.1
# A step this many times those around it is a gap. Random grids all but never have one.
_GAP = 8
_STEPS_AROUND = 4
_MOST_POINTS = 200_000


@dataclass(frozen=True, eq=False)
class Grid:
    """The points along each axis of the domain, and what the axes are called.

    `cuts` holds, for curves of one variable, each point that follows an excluded range.
    A grid of `channels` has their points side by side on its one axis.
    """

    axes: tuple[Floats, ...]
    labels: tuple[str | None, ...] = (None,)
    cuts: tuple[int, ...] = ()
    channels: tuple[tuple[str | None, "Grid"], ...] = ()

    @classmethod
    def from_fdatagrid(cls, X: Any) -> Self:
        """Copy the grid of an FDataGrid."""
        axes = tuple(np.array(axis, dtype=np.float64) for axis in X.grid_points)
        return cls(axes, tuple(X.argument_names))

    @classmethod
    def of_indices(cls, n_points: int) -> Self:
        """Stand in for the grid of curves that came without one."""
        return cls((np.arange(n_points, dtype=np.float64),), ("index",))

    @classmethod
    def of_channels(cls, grids: Mapping[str | None, "Grid"]) -> Self:
        """Put the grids of channels side by side."""
        points = np.concatenate([grid.points for grid in grids.values()])
        # Beside another, a channel needs a name.
        names = [name or ("curves" if len(grids) > 1 else None) for name in grids]
        return cls((points,), channels=tuple(zip(names, grids.values(), strict=True)))

    @property
    def spans(self) -> list[tuple[str | None, "Grid", slice]]:
        """Each channel's name, grid and columns; without channels, the whole."""
        channels = self.channels or ((None, self),)
        stops = list(accumulate(math.prod(grid.shape) for _, grid in channels))
        pairs = zip(channels, map(slice, [0, *stops], stops), strict=True)
        return [(name, grid, columns) for (name, grid), columns in pairs]

    @property
    def channel_codes(self) -> Ints:
        """The position of each point's channel."""
        sizes = [columns.stop - columns.start for *_, columns in self.spans]
        return np.arange(len(sizes)).repeat(sizes)

    @property
    def has_channel_names(self) -> bool:
        return any(name is not None for name, *_ in self.spans)

    def channel_names(self, indices: Ints) -> NDArray[np.object_]:
        """Return the name of each of these points' channel."""
        names = np.array([name for name, *_ in self.spans], dtype=object)
        return names[self.channel_codes[indices]]

    def places(self, distance: float) -> Floats:
        """Return a row for each point, with the channels well over `distance` apart."""
        apart = self.channel_codes * (2 * distance + 1)
        return np.column_stack([self.points, apart])

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis) for axis in self.axes)

    @property
    def is_increasing(self) -> bool:
        return all((np.diff(axis) >= 0).all() for axis in self.axes)

    @property
    def points(self) -> Floats:
        """All points: shape (n_points,), or (n_points, dim_domain) on a surface."""
        if len(self.axes) == 1:
            return self.axes[0]
        mesh = np.meshgrid(*self.axes, indexing="ij")
        return np.stack([coordinate.ravel() for coordinate in mesh], axis=1)

    @property
    def start(self) -> pd.Timestamp | None:
        """The date that the points count from, if they are dates."""
        label = str(self.labels[0])
        if len(self.axes) > 1 or not re.match(DAYS_SINCE + r"\d{4}-\d\d", label):
            return None
        date = pd.to_datetime(label.removeprefix(DAYS_SINCE), errors="coerce")
        return None if pd.isna(date) else date

    @property
    def slack(self) -> float:
        """How far rounding alone may have moved a point."""
        if self.channels:
            return min(grid.slack for _, grid in self.channels)
        return max(float(_slack(axis).max()) for axis in self.axes)

    def stretches(self, axis: int = 0) -> list[Ints]:
        """Return the indices between an axis's cuts and gaps, in increasing order."""
        order = self.axes[axis].argsort(kind="stable")
        return np.split(order, sorted({*self.cuts, *_gaps(self.axes[axis][order])}))

    def names(self, indices: Any) -> list[str]:
        """Write dates, or numbers with six digits or as many as tell them apart."""
        if self.channels:
            names = [
                text if name is None else f"{name} {text}"
                for name, grid in self.channels
                for text in grid.names(slice(None))
            ]
            return np.array(names)[indices].tolist()
        start = self.start
        if start is not None:
            times = start + pd.to_timedelta(self.points, "D").round("ms")
            return times.astype(str)[indices].tolist()
        digits = [_distinguishing_digits(axis) for axis in self.axes]
        points = self.points[indices].reshape(-1, len(self.axes))
        return [
            ",".join(f"{value:.{n}g}" for value, n in zip(point, digits, strict=True))
            for point in points
        ]

    def difference_from(self, other: "Grid") -> str | None:
        """Say how this grid differs from `other`, if it does."""
        if self.shape != other.shape:
            return f"its shape is {self.shape}, not {other.shape}"
        for own, expected in zip(self.axes, other.axes, strict=True):
            moved = np.abs(own - expected) > _slack(expected)
            if moved.any():
                index = moved.argmax()
                return f"point {index} is at {own[index]}, not {expected[index]}"
        return None


def check_grid_points(grid: Any, low: float, high: float) -> Floats:
    """Read the `grid` argument: points, or how many to spread from low to high."""
    if np.ndim(grid) == 0:
        size = check_count(grid, option("grid"), 2, maximum=_MOST_POINTS)
        return np.linspace(low, high, size)
    points = np.sort(np.asarray(grid, dtype=np.float64).squeeze(), axis=None)
    if len(points) < 2 or not (np.isfinite(points).all() and np.diff(points).all()):
        raise ValueError(
            option("grid") + " takes a number of points, or two or more different ones."
        )
    return points


def is_monotonic(values: Floats) -> bool:
    """Whether the values only rise, or only fall; they may repeat."""
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def counts(points: Floats) -> bool:
    """Whether numbers count from about 1, and so may only tell things apart."""
    is_whole = len(points) > 1 and not (points % 1).any()
    return bool(
        is_whole and 0 <= points.min() <= 2 and np.median(np.diff(np.sort(points))) == 1
    )


def _gaps(axis: Floats) -> list[int]:
    """Return each point that a step far longer than those around it leads to."""
    steps = np.diff(axis)
    if len(steps) < 3:
        return []
    windows = sliding_window_view(np.pad(steps, _STEPS_AROUND), 2 * _STEPS_AROUND + 1)
    around = np.sort(np.delete(windows, _STEPS_AROUND, axis=1), axis=1)
    # The second longest, as another gap may be near; but a grid may widen to its end.
    usual = np.r_[around[0, -1], around[1:-1, -2], around[-1, -1]]
    return (1 + np.flatnonzero((steps > _GAP * usual) & (usual > 0))).tolist()


def _smallest_step(axis: Floats) -> float:
    steps = np.diff(np.unique(axis))
    return float(steps.min()) if len(steps) else 0.0


def _slack(axis: Floats) -> Floats:
    step = _smallest_step(axis)
    single = np.finfo(np.float32).eps * np.abs(axis)
    return np.clip(single, _SAME_POINT * step, _FARTHEST_COPY * step or np.inf)


def _distinguishing_digits(axis: Floats) -> int:
    step = _smallest_step(axis)
    if not step:
        return 6
    return int(np.clip(np.log10(np.abs(axis).max() / step) + 3, 6, 17))
