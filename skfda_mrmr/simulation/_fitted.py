"""The Gaussian process with the mean and covariance of real curves."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.random import Generator

from .._typing import Floats
from ..inputs.axes import Grid
from ..inputs.curves import check_curves, check_one_variable
from ._arguments import Layout
from ._dense import check_dense
from ._processes import GaussianProcess


@dataclass(frozen=True, eq=False, repr=False)
class Fitted(GaussianProcess):
    """A new curve is the mean, plus the centred `values` with normal weights."""

    values: Floats
    layout: Layout

    @classmethod
    def to(cls, X: Any) -> Self:
        """Read two or more curves of one channel."""
        curves = check_one_variable(check_curves(X))
        n_channels = curves.dim_codomain * len(curves.grid_or_indices.spans)
        if n_channels > 1 or len(curves.covariates):
            raise ValueError(
                "fitted_to takes the curves of one channel, without covariates. Pass "
                "that channel alone, such as X['speed'] or X.coordinates[0]."
            )
        if len(curves) < 2:
            raise ValueError("A covariance takes at least two curves; X has one.")
        ((channel, grid, _),) = curves.grid_or_indices.spans
        order = grid.points.argsort(kind="stable")  # wavenumbers often fall
        if not np.diff(grid.points[order]).all():
            raise ValueError("X has a grid point twice. Drop or average the repeats.")
        names = [*(curves.channels or {}).values(), curves.name, channel]
        name = next((name for name in names if name), None)
        layout = Layout(grid.points[order], grid.labels[0], name)
        return cls(curves.matrix[:, order], layout)

    @cached_property
    def _centre(self) -> Floats:
        # From the first curve, so that a point where all agree stays exactly constant.
        return self.values[0] + (self.values - self.values[0]).mean(axis=0)

    @cached_property
    def _loadings(self) -> Floats:
        """Rows, no more than the points, whose cross-product is the covariance."""
        loadings = (self.values - self._centre) / np.sqrt(len(self.values) - 1)
        if len(loadings) <= loadings.shape[1]:
            return loadings
        # With the signs fixed, the triangular factor is the same on any machine.
        triangle = np.linalg.qr(loadings, mode="r")
        return np.where(np.diag(triangle) < 0, -1, 1)[:, None] * triangle

    def _own_layout(self) -> Layout:
        return self.layout

    def _draw(self, count: int, grid: Floats, rng: Generator) -> Floats:
        weights = rng.standard_normal((count, len(self._loadings)))
        return self._mean(grid) + weights @ self._loadings

    def _mean(self, grid: Floats) -> Floats:
        self._check_grid(grid)
        return self._centre.copy()

    def _covariance(self, grid: Floats) -> Floats:
        self._check_grid(grid)
        check_dense(grid)
        return self._loadings.T @ self._loadings

    def _check_grid(self, grid: Floats) -> None:
        if how := Grid((grid,)).difference_from(Grid((self.layout.grid,))):
            raise ValueError(
                "A fitted process exists only on the grid of its curves, and this is "
                f"another grid: {how}. Leave grid_points out, or fit the process to "
                "X.to_grid(grid_points)."
            )

    def __str__(self) -> str:
        return f"GP(fitted to {len(self.values)} curves)"
