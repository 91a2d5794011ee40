"""Curves in, checked arrays out: the one place where X is read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .._checks import warn
from .._typing import Floats, Mask
from ._covariates import NO_COVARIATES, Covariates
from ._grid import Grid
from ._headers import Headers, read_headers
from ._tables import (
    as_floats,
    column_labels,
    functional_columns,
    is_fdata,
    is_irregular,
)

UNLIKE_COORDINATES = "The coordinates of X differ widely in their spread"
_UNLIKE = 3  # in variance


@dataclass(frozen=True)
class Curves:
    """Float64 values of shape (n_samples, n_points, dim_codomain).

    A surface is flattened in C order. `grid` is None if X came without one, and
    `headers` if it was no table. `fixed` has the `covariates`, which are no points:
    they are always in. `name` is that of a DataFrame's only column.
    """

    values: Floats
    grid: Grid | None
    headers: pd.Index | None = None
    covariates: Covariates = NO_COVARIATES
    _fixed: Floats | None = None
    name: str | None = None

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
    def fixed(self) -> Floats:
        return np.empty((len(self), 0)) if self._fixed is None else self._fixed

    @property
    def is_mixed(self) -> bool:
        """Whether there are covariates, or several channels."""
        return bool(self.grid and self.grid.channels)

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
        return replace(self, values=self.values[indices], _fixed=self.fixed[indices])

    def at(self, indices: Any) -> Floats:
        """Return the covariates and then the values at some points, one row a curve."""
        width = len(indices) * self.dim_codomain
        values = self.values.take(indices, axis=1).reshape(len(self), width)
        return np.hstack([self.fixed, values]) if self.fixed.size else values

    def without_covariates(self) -> "Curves":
        """Return the curves alone."""
        return replace(self, covariates=NO_COVARIATES, _fixed=None)

    def as_input(self) -> Any:
        """Return the curves in a form that a selector reads as these."""
        if self.is_mixed:
            return self.to_frame()
        if self.grid is None:
            return self.matrix
        if self.grid.is_increasing:
            return self.to_fdatagrid()
        return pd.DataFrame(self.matrix, columns=self.points)

    def to_frame(self) -> pd.DataFrame:
        """Return the covariates as numbers, and a column for each channel."""
        channels = {
            name or "curves": Curves(self.values[:, columns], grid).to_fdatagrid()
            for name, grid, columns in self.grid_or_indices.spans
        }
        return pd.DataFrame(
            dict(zip(self.covariates.names, self.fixed.T, strict=True)) | channels
        )

    def to_fdatagrid(self) -> Any:
        """Return a copy, for code that takes scikit-fda's curves, on a rising grid."""
        from skfda import FDataGrid

        (_, grid, _), *others = self.grid_or_indices.spans
        if others:
            raise ValueError("Several channels are no FDataGrid.")
        if not grid.is_increasing:  # only a table's single axis can fail to be
            order = grid.points.argsort(kind="stable")
            return FDataGrid(self.values[:, order], grid.points[order])
        shape = len(self), *grid.shape, self.dim_codomain
        return FDataGrid(self.values.reshape(shape).copy(), grid.axes)


def check_curves(X: Any, ignoring: Callable[[Curves], Mask] | None = None) -> Curves:
    """Read curves that are finite, as `as_curves` and `check_finite` do."""
    if isinstance(X, Curves):
        return X
    curves = check_finite(as_curves(X), ignoring)
    spreads = curves.values.var(axis=0).mean(axis=0) if curves.dim_codomain > 1 else [0]
    if max(spreads) > _UNLIKE * min(spreads) > 0:
        warn(
            f"{UNLIKE_COORDINATES}, so the widest decides the distances between "
            "vectors. Scale them alike, or give each as a column of a DataFrame: "
            "pd.DataFrame({'a': X.coordinates[0], 'b': X.coordinates[1]})."
        )
    return curves


def as_curves(X: Any, *, quiet: bool = False) -> Curves:
    """Read an FDataGrid, a table or a 2-D array, gaps and all, without modifying it.

    With `quiet`, doubts about a table's headers are not voiced again.
    """
    if isinstance(X, Curves):
        return X
    if is_fdata(X):
        return _from_fdata(X)
    if (columns := functional_columns(X))[0]:
        return _from_frame(*columns)
    labels, values = column_labels(X), as_floats(X)[:, :, None]
    headers = Headers() if labels is None else read_headers(labels)
    for doubt in () if quiet else headers.doubts:
        warn(doubt)
    return Curves(values, headers.grid, labels)


def join_channels(
    channels: Mapping[str | None, Curves], covariates: Covariates, table: pd.DataFrame
) -> Curves:
    """Put scalar curves side by side, with the covariates of a table."""
    (name, first), *others = channels.items()
    if not (others or covariates.levels):
        return replace(first, name=name)
    grid = Grid.of_channels(
        {key: each.grid_or_indices for key, each in channels.items()}
    )
    values = np.concatenate([each.values for each in channels.values()], axis=1)
    return Curves(values, grid, None, covariates, covariates.encode(table))


def coordinates(X: Any, curves: Curves, name: str | None) -> dict[str | None, Curves]:
    """Return each coordinate of the curves that were read from X, by its name."""
    if (dim := curves.dim_codomain) == 1:
        return {name: curves}
    given = list(getattr(X, "coordinate_names", ()))
    if len(set(given) - {None}) < dim:
        given = [f"[{i}]" for i in range(dim)]
    return {
        " ".join(filter(None, [name, str(own)])): replace(
            curves, values=curves.values[:, :, [i]]
        )
        for i, own in enumerate(given)
    }


def read_channels(columns: Mapping[str | None, Any]) -> dict[str | None, Curves]:
    """Return the channels that a DataFrame's functional columns hold."""
    return {
        key: each
        for name, X in columns.items()
        for key, each in coordinates(
            X, check_one_variable(_from_fdata(X)), name
        ).items()
    }


def _from_frame(columns: dict[str | None, Any], table: pd.DataFrame | None) -> Curves:
    (name, first), *others = columns.items()
    if table is None or not (others or table.shape[1]):  # as if it were not wrapped
        return replace(_from_fdata(first), name=name)
    return join_channels(read_channels(columns), Covariates.of(table), table)


def _from_fdata(X: Any) -> Curves:
    from skfda import FDataGrid

    if not isinstance(X, FDataGrid):
        advice = (
            "CurvePreparation(pool=True), or for dense curves "
            "CurvePreparation(grid=..., interpolate=True)"
            if is_irregular(X)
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


def check_one_variable(curves: Curves) -> Curves:
    """Refuse surfaces."""
    if len(curves.grid_or_indices.axes) > 1:
        raise ValueError(
            "X must hold curves of one variable: scalar curves, or vector-valued ones. "
            "For surfaces, use a selector on them alone."
        )
    return curves


def check_finite(
    curves: Curves, ignoring: Callable[[Curves], Mask] | None = None
) -> Curves:
    """Refuse NaN and infinity, except at ignored points, which then become constant."""
    curves.covariates.check_complete(curves.fixed)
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
        "those points, or fill the gaps with CurvePreparation(interpolate=True), "
        "CurvePreparation(pool=True) or scikit-fda's MissingValuesInterpolation."
    )
