"""Curves in, checked arrays out: the one place where X is read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .._checks import warn
from .._typing import Floats, Mask
from ._grid import Grid
from ._headers import Headers, read_headers
from ._tables import as_floats, column_labels, is_fdata, unwrap


@dataclass(frozen=True)
class Curves:
    """Float64 values of shape (n_samples, n_points, dim_codomain).

    A surface is flattened in C order. `grid` is None if X came without one, and
    `headers` if it was no table.
    """

    values: Floats
    grid: Grid | None
    headers: pd.Index | None = None

    def __len__(self) -> int:
        return len(self.values)

    @property
    def n_points(self) -> int:
        return self.values.shape[1]

    @property
    def dim_codomain(self) -> int:
        return self.values.shape[2]

    @property
    def matrix(self) -> Floats:
        """One row a curve, with the coordinates of a point side by side."""
        return self.values.reshape(len(self), -1)

    @property
    def points(self) -> Floats:
        """Where each column lies: on the grid, or else at its index."""
        return self.grid_or_indices.points

    @property
    def grid_or_indices(self) -> Grid:
        return self.grid or Grid.of_indices(self.n_points)

    @property
    def has_units(self) -> bool:
        """Whether the grid is more than the labels that pandas gives by default."""
        is_default = isinstance(self.headers, pd.RangeIndex) and self.headers.equals(
            pd.RangeIndex(self.n_points)
        )
        return self.grid is not None and not is_default

    def rows(self, indices: Any) -> "Curves":
        """Return some of the curves."""
        return replace(self, values=self.values[indices])

    def at(self, indices: Any) -> Floats:
        """Return the values at some points, one row a curve."""
        width = len(indices) * self.dim_codomain
        return self.values.take(indices, axis=1).reshape(len(self), width)

    def as_input(self) -> Any:
        """Return the curves in a form that a selector reads as these."""
        if self.grid is None:
            return self.matrix
        if self.grid.is_increasing:
            return self.to_fdatagrid()
        return pd.DataFrame(self.matrix, columns=self.points)

    def to_fdatagrid(self) -> Any:
        """Return a copy, for code that takes scikit-fda's curves, on a rising grid."""
        from skfda import FDataGrid

        grid = self.grid_or_indices
        if not grid.is_increasing:  # only a table's single axis can fail to be
            order = grid.points.argsort(kind="stable")
            return FDataGrid(self.values[:, order], grid.points[order])
        shape = len(self), *grid.shape, self.dim_codomain
        return FDataGrid(self.values.reshape(shape).copy(), grid.axes)


def check_curves(X: Any, ignoring: Callable[[Curves], Mask] | None = None) -> Curves:
    """Read curves that are finite, as `as_curves` and `check_finite` do."""
    return X if isinstance(X, Curves) else check_finite(as_curves(X), ignoring)


def as_curves(X: Any, *, quiet: bool = False) -> Curves:
    """Read an FDataGrid, a table or a 2-D array, gaps and all, without modifying it.

    With `quiet`, doubts about a table's headers are not voiced again.
    """
    if isinstance(X, Curves):
        return X
    if is_fdata(X := unwrap(X)):
        return _from_fdata(X)
    labels, values = column_labels(X), as_floats(X)[:, :, None]
    headers = Headers() if labels is None else read_headers(labels)
    for doubt in () if quiet else headers.doubts:
        warn(doubt)
    return Curves(values, headers.grid, labels)


def _from_fdata(X: Any) -> Curves:
    from skfda.representation import FDataGrid, FDataIrregular

    if not isinstance(X, FDataGrid):
        advice = (
            "X.to_basis(basis).to_grid(grid_points); X.to_grid() alone would leave "
            "NaN wherever a curve was not observed"
            if isinstance(X, FDataIrregular)
            else "X.to_grid(grid_points)"
        )
        raise TypeError(
            f"Points are selected from a common grid, which an {type(X).__name__} "
            f"does not have. Convert it with {advice}."
        )
    n_points = int(np.prod(X.data_matrix.shape[1:-1]))
    flat = X.data_matrix.reshape(len(X), n_points * X.dim_codomain)
    values = as_floats(flat).reshape(len(X), n_points, X.dim_codomain)
    return Curves(values, Grid.from_fdatagrid(X))


def check_scalar(curves: Curves) -> Curves:
    """Refuse surfaces and vector-valued curves."""
    if len(curves.grid_or_indices.axes) > 1 or curves.dim_codomain > 1:
        raise ValueError(
            "X must hold scalar curves of one variable. For surfaces or vector-valued "
            "curves, use MRMRCV on the curves as they are."
        )
    return curves


def check_finite(
    curves: Curves, ignoring: Callable[[Curves], Mask] | None = None
) -> Curves:
    """Refuse NaN and infinity, except at ignored points, which then become constant."""
    finite = np.isfinite(curves.values)
    if finite.all():
        return curves
    if ignoring:
        blanked = (ignoring(curves) & ~finite.all(axis=(0, 2)))[:, None]
        return check_finite(
            replace(curves, values=np.where(blanked, 0.0, curves.values))
        )
    curve, point, coordinate = np.unravel_index(finite.argmin(), finite.shape)
    what = "NaN" if np.isnan(curves.values[curve, point, coordinate]) else "infinity"
    where = f" (at {curves.grid.names([point])[0]})" if curves.grid else ""
    raise ValueError(
        f"X contains {what} in curve {curve}, point {point}{where}; values that are "
        f"not finite: {finite.size - finite.sum()}. Drop those curves, exclude "
        "those points, or fill the gaps with CurvePreparation(interpolate=True) or "
        "scikit-fda's MissingValuesInterpolation."
    )
