"""Covariances as whole matrices: read from a function, checked and factorised."""

import inspect
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._typing import Floats
from ._arguments import NotAvailableError
from ._trends import function_name

MOST_DENSE_POINTS = 5_000  # the matrix then has 200 MB, and factorising it takes 1 GB

# Each is a share of the largest of its kind.
_ASYMMETRY = 1e-7  # entries that differ by less differ by rounding
_CLEARLY_NEGATIVE = -1e-7  # an eigenvalue that rounding cannot explain
_NEGLIGIBLE = 1e-14  # an eigenvalue that rounding alone decides
_SMALLEST_UNIT = 1e-3  # a smaller standard deviation would magnify that rounding

_GRIDS_KEPT = 4


class Factorised(NamedTuple):
    """A covariance, and the `root` that turns rows of standard normals into curves."""

    matrix: Floats
    root: Floats


class Factorisations:
    """One process's covariances on the last few grids that it was asked for."""

    def __init__(self) -> None:
        self._by_grid: dict[bytes, Factorised] = {}

    def on(self, grid: Floats, covariance: Callable[[Floats], Floats]) -> Factorised:
        """Return the factorisation, which is computed once for each grid."""
        key = grid.tobytes()
        found = self._by_grid.get(key)
        if found is None:
            check_dense(grid)
            found = _factorise(covariance(grid), grid)
            # A new dict, as other threads may be reading the old one.
            entries = [*self._by_grid.items(), (key, found)]
            self._by_grid = dict(entries[-_GRIDS_KEPT:])
        return found


def check_dense(grid: Floats) -> None:
    """Refuse a grid on which a covariance matrix would exhaust the memory."""
    if len(grid) > MOST_DENSE_POINTS:
        raise NotAvailableError(
            f"A dense covariance is limited to {MOST_DENSE_POINTS:,} points, and the "
            f"grid has {len(grid):,}. Use a coarser grid. BrownianMotion, "
            "BrownianBridge, OrnsteinUhlenbeck, WhiteNoise and a fitted process are "
            "sampled without one."
        )


def check_covariance(covariance: Any) -> None:
    """Refuse what is no covariance function."""
    if isinstance(covariance, type) or not callable(covariance):
        raise TypeError(
            "GaussianProcess takes an instance of a scikit-fda Covariance or of a "
            "scikit-learn Kernel, such as Matern(), or a function f(s, t); got "
            f"{covariance!r:.60}. For the covariance of real curves, use "
            "GaussianProcess.fitted_to(X)."
        )


def evaluate(covariance: Any, grid: Floats) -> Floats:
    """Return a user's covariance at each pair of points."""
    column = grid[:, None].copy()
    if _comes_from(covariance, "sklearn"):
        values = covariance(column)  # with a second argument, WhiteKernel gives zeros
    elif _comes_from(covariance, "skfda"):
        values = covariance(column, column)
    else:
        values = covariance(column, column.T.copy())
    matrix = np.array(values, dtype=np.float64)
    if matrix.shape != (len(grid), len(grid)):
        raise ValueError(
            f"The covariance must return a matrix of shape {(len(grid), len(grid))} on "
            f"this grid, but its result has shape {matrix.shape}. It is given s as a "
            "column and t as a row, as in lambda s, t: np.exp(-abs(s - t))."
        )
    return matrix


def covariance_name(covariance: Any) -> str:
    """Return what to call a user's covariance in a formula."""
    if _comes_from(covariance, "sklearn"):
        return str(covariance)
    if not _comes_from(covariance, "skfda"):
        return f"{function_name(covariance)}(s, t)"
    changed = [
        f"{name}={value:g}"
        for name, parameter in inspect.signature(type(covariance)).parameters.items()
        if isinstance(value := getattr(covariance, name, None), int | float)
        and value != parameter.default
    ]
    return f"{type(covariance).__name__}({', '.join(changed)})"


def _comes_from(covariance: Any, package: str) -> bool:
    modules = (kind.__module__ for kind in type(covariance).__mro__)
    return any(module.startswith(f"{package}.") for module in modules)


def _factorise(matrix: Floats, grid: Floats) -> Factorised:
    _check_entries(matrix, grid)
    matrix = (matrix + matrix.T) / 2
    deviations = np.sqrt(np.diag(matrix).clip(0))
    units = np.maximum(deviations, _SMALLEST_UNIT * deviations.max() or 1.0)
    # Smooth covariances are singular, so they have no Cholesky factor.
    values, vectors = np.linalg.eigh(matrix / units / units[:, None])
    largest = np.abs(values).max()
    if values[0] < _CLEARLY_NEGATIVE * largest:
        raise ValueError(
            "The covariance is not positive semi-definite on this grid: it has a "
            f"negative eigenvalue, {-values[0] / largest:.2g} times the size of the "
            "largest. No process has such a covariance, so check its formula."
        )
    kept = values > _NEGLIGIBLE * largest
    vectors = vectors[:, kept]
    # The symmetric root is unique, whereas eigenvectors differ between machines.
    root = (vectors * np.sqrt(values[kept])) @ vectors.T
    return Factorised(matrix, root * np.where(deviations > 0, units, 0))


def _check_entries(matrix: Floats, grid: Floats) -> None:
    if not np.isfinite(matrix).all():
        i, j = np.argwhere(~np.isfinite(matrix))[0]
        raise ValueError(
            f"The covariance is {matrix[i, j]} at s = {grid[i]:g} and t = {grid[j]:g}. "
            "It must be finite at every pair of grid points."
        )
    gaps = np.abs(matrix - matrix.T)
    if gaps.max() > _ASYMMETRY * np.abs(matrix).max():
        i, j = np.unravel_index(gaps.argmax(), gaps.shape)
        raise ValueError(
            f"The covariance is not symmetric: it is {matrix[i, j]:g} at "
            f"({grid[i]:g}, {grid[j]:g}), and {matrix[j, i]:g} the other way round. "
            "Check its formula, which may lack an absolute value."
        )
