"""Rao and Scott's design effect: a cluster-robust variance over the naive one.

Let z be a point at length 1, and e the residuals. Over the rows of a cluster g, let
s_g be the sum of z e and h_g the sum of z². With s the total of the s_g::

    d = Σ (s_g − h_g s)² / (1 − h_g)  /  (e·e / degrees of freedom)

If the rows are independent and equally noisy, it is about χ²(f) / f, where f is one
less than the effective number of clusters, 1 / Σ h_g² (Satterthwaite's approximation).
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import chdtri

from ..._typing import Floats, Ints, Mask
from ._least_squares import unit_rows

_LEAST_REST = 1e-3  # of 1 − h, where one cluster holds all of a point's variance
_TINY = 1e-300


class DesignEffects(NamedTuple):
    """The `sizes` of some design effects, and the degrees of `freedom` of each."""

    sizes: Floats
    freedom: Floats

    def are_significant(self, levels: float | Floats) -> Mask:
        """Mask those that independent rows would give less often than `levels`."""
        return self.sizes * self.freedom > chdtri(self.freedom, levels)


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

    def design_effects(
        self, points: Floats, residuals: Floats, degrees_of_freedom: float
    ) -> DesignEffects:
        """Return d for each of the `points`, with one row of `residuals` or its own.

        All rows have a length of 1, or are 0.
        """
        leverages = self.sums(points**2)
        scores = self.sums(points * residuals)
        scores -= leverages * scores.sum(axis=1, keepdims=True)
        variances = np.vecdot(scores, scores / (1 - leverages).clip(_LEAST_REST))
        n_clusters = 1 / np.vecdot(leverages, leverages).clip(1 / leverages.shape[1])
        return DesignEffects(degrees_of_freedom * variances, (n_clusters - 1).clip(1))

    def of_slopes(
        self, points: Floats, responses: Floats, degrees_of_freedom: float
    ) -> DesignEffects:
        """Return d for the slope of each row of `responses` on its row of `points`."""
        correlations = np.vecdot(points, responses)[:, None]
        residuals = unit_rows(responses - correlations * points)
        return self.design_effects(points, residuals, degrees_of_freedom)

    def of_associations(
        self, points: Floats, responses: Floats, degrees_of_freedom: float
    ) -> DesignEffects:
        """Return the geometric mean of d for the slopes in the two directions.

        A subject's curves may act on its y in its own way, or its y on its curves.
        Each regression understates the differences that arise in the other direction.
        """
        forward = self.of_slopes(points, responses, degrees_of_freedom)
        backward = self.of_slopes(responses, points, degrees_of_freedom)
        sizes = np.sqrt(forward.sizes * backward.sizes)
        return DesignEffects(sizes, np.maximum(forward.freedom, backward.freedom))


def explained_directions(points: Floats, responses: Floats) -> Floats:
    """Return, for each point, the weights of the responses that it explains best.

    A class that alone has subjects' own responses is then not averaged with the others.
    """
    products = points @ responses.T
    return products / np.linalg.norm(products, axis=1, keepdims=True).clip(_TINY)
