"""Checks of grids, weights and sample sizes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_count
from .._typing import Floats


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
