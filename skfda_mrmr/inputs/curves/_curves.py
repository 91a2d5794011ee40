"""Curves as plain arrays, with their grid and any covariates."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import warn
from ..._typing import Floats
from ..axes import Grid, Headers, read_headers
from ._channels import Names
from ._covariates import NO_COVARIATES, Covariates
from ._tables import as_floats, column_labels


@dataclass(frozen=True)
class Curves:
    """Float64 values of shape (n_samples, n_points, dim_codomain).

    A surface is flattened in C order. `grid` is None if X came without one, and
    `headers` if it was no table. `fixed` has the `covariates`, which are no points:
    they are always in. If one object held the curves, `name` is that of its column and
    `channels` those of its coordinates.
    """

    values: Floats
    grid: Grid | None
    headers: pd.Index | None = None
    covariates: Covariates = NO_COVARIATES
    _fixed: Floats | None = None
    name: str | None = None
    channels: Names | None = None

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

    def holding(self, matrix: Floats) -> "Curves":
        """Return curves like these, from rows of any covariates and then all values."""
        n_fixed = len(self.covariates)
        shape = len(matrix), self.n_points, self.dim_codomain
        values = matrix[:, n_fixed:].reshape(shape)
        return replace(self, values=values, _fixed=matrix[:, :n_fixed])

    def followed_by(self, other: "Curves") -> "Curves":
        """Return these curves and then others like them."""
        values = np.concatenate([self.values, other.values])
        return replace(self, values=values, _fixed=np.vstack([self.fixed, other.fixed]))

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


def read_table(X: Any, *, quiet: bool) -> Curves:
    """Read a table or a 2-D array, which has a column for each point."""
    labels = column_labels(X)
    values = as_floats(X)[:, :, None]
    headers = Headers() if labels is None else read_headers(labels)
    for doubt in () if quiet else headers.doubts:
        warn(doubt)
    return Curves(values, headers.grid, labels)


def check_one_variable(curves: Curves) -> Curves:
    """Refuse surfaces."""
    if len(curves.grid_or_indices.axes) > 1:
        raise ValueError(
            "X must hold curves of one variable: scalar curves, or vector-valued ones. "
            "For surfaces, use a selector on them alone."
        )
    return curves
