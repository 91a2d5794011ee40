"""Checks of grids, weights, sample sizes and a user's functions."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from skfda import FDataGrid

from .._checks import check_count
from .._typing import Floats

_SAME_VALUE = 1e-6  # as a share of the largest; sums are added in another order


class NotAvailableError(NotImplementedError, ValueError):
    """A process has no such quantity, or it is too large to compute."""


class Layout(NamedTuple):
    """A grid, and what the argument and the values of curves on it are called."""

    grid: Floats
    argument: str | None = "t"
    coordinate: str | None = "X(t)"

    def curves(self, values: Floats) -> FDataGrid:
        """Wrap sampled values."""
        return FDataGrid(
            values,
            self.grid.copy(),
            argument_names=(self.argument,),
            coordinate_names=(self.coordinate,),
        )


def check_grid(grid_points: ArrayLike | None) -> Floats:
    """Return a copy of the grid; None is the paper's for Brownian motion."""
    if grid_points is None:
        return np.arange(5, 105) / 105
    grid = np.array(grid_points, dtype=np.float64)
    if grid.ndim == 2 and len(grid) == 1:  # an FDataGrid's `grid_points`
        grid = grid[0]
    if grid.ndim != 1 or not grid.size or not np.isfinite(grid).all():
        raise ValueError(
            "grid_points must be a non-empty, one-dimensional array of finite numbers, "
            f"such as np.linspace(0, 1, 100); got {grid_points!r}."
        )
    falls = np.diff(grid) <= 0
    if falls.any():
        at = falls.argmax()
        raise ValueError(
            f"grid_points must be increasing, but {grid[at]:g} is followed by "
            f"{grid[at + 1]:g}. Sort them and drop repeats, as np.unique does."
        )
    return grid


def check_weights(
    weights: ArrayLike | None, count: int, name: str
) -> tuple[float, ...]:
    """Return `count` probabilities in proportion to `weights`; None is equal ones."""
    array = np.ones(count) if weights is None else np.array(weights, dtype=np.float64)
    if array.shape != (count,):
        raise ValueError(
            f"{name} must be {count} numbers, one a process; got {weights!r}."
        )
    if not (np.isfinite(array).all() and array.min() >= 0 and array.any()):
        raise ValueError(
            f"{name} must be finite, not negative and not all zero; got {weights!r}."
        )
    return tuple((array / array.sum()).tolist())


def check_n_samples(n_samples: Any) -> int:
    """Return the number of curves to draw."""
    return check_count(n_samples, "n_samples", maximum=10**8)


def check_within(grid: Floats, start: float, end: float, name: str) -> None:
    """Refuse a grid that leaves the interval on which a process is defined."""
    if grid[0] < start or grid[-1] > end:
        raise ValueError(
            f"{name} is defined from {start:g} to {end:g}, but the grid runs from "
            f"{grid[0]:g} to {grid[-1]:g}. Change the grid, or the process's interval."
        )


def acts_on_each_curve(
    function: Callable[[Floats], ArrayLike], values: Floats, results: Floats
) -> bool:
    """Whether half of the curves by themselves get the results that they had in all."""
    half = (len(values) + 1) // 2
    again = np.asarray(function(values[:half].copy()), dtype=np.float64)
    slack = _SAME_VALUE * np.abs(results[np.isfinite(results)]).max(initial=0)
    return again.shape == results[:half].shape and np.allclose(
        again, results[:half], rtol=0, atol=slack, equal_nan=True
    )
