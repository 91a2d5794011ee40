"""Rao and Scott's design effect: a cluster-robust variance over the naive one.

Let z be a point at length 1, and e the residuals. Over the rows of a cluster g, let
s_g be the sum of z e and h_g the sum of z². With s the total of the s_g::

    d = Σ (s_g − h_g s)² / (1 − h_g)  /  (e·e / degrees of freedom)

It is about 1 if the rows are independent and equally noisy.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ..._typing import Floats, Ints

_LEAST_REST = 1e-3  # of 1 − h, where one cluster holds all of a point's variance


class Clusters:
    """The clusters of the rows, by their codes. With None, each row is its own."""

    def __init__(self, codes: Ints | None) -> None:
        self._membership: Any = None
        if codes is not None:
            entries = (codes, np.arange(len(codes)))
            self._membership = sparse.csr_array((np.ones(len(codes)), entries))

    def sums(self, rows: Floats) -> Floats:
        """Sum each row over each cluster."""
        return rows if self._membership is None else (self._membership @ rows.T).T

    def scores(self, points: Floats, residuals: Floats) -> Floats:
        """Return s_g, in the shape (len(residuals), len(points), n_clusters)."""
        if self._membership is None:
            return residuals[:, None] * points
        # One sparse product serves all residuals: each has a block of its rows.
        one = self._membership
        n_blocks = len(residuals)
        values = residuals[:, one.indices].ravel()
        columns = np.tile(one.indices, n_blocks)
        starts = np.append(0, np.tile(np.diff(one.indptr), n_blocks).cumsum())
        shape = (n_blocks * one.shape[0], one.shape[1])
        sums = sparse.csr_array((values, columns, starts), shape) @ points.T
        return sums.reshape(n_blocks, one.shape[0], len(points)).transpose(0, 2, 1)

    def design_effects(
        self, points: Floats, residuals: Floats, degrees_of_freedom: float
    ) -> Floats:
        """Return d for each row of unit `residuals`, and each of the unit `points`."""
        leverages = self.sums(points**2)
        scores = self.scores(points, residuals)
        scores -= leverages * scores.sum(axis=2, keepdims=True)
        weights = 1 / (1 - leverages).clip(_LEAST_REST)
        return degrees_of_freedom * np.einsum("rjg,rjg,jg->rj", scores, scores, weights)
