"""Squared distance covariance (V) and correlation (R)."""

from abc import ABC, abstractmethod
from typing import Self

import numpy as np

from .._native import kernel
from .._typing import Floats, Ints
from ..inputs.targets import Target
from ._base import NEGLIGIBLE_ASSOCIATION
from ._columns import Columns
from ._threads import Threads


class Distances(ABC):
    """Squared distance covariances of columns times `scale`, by some algorithm.

    `points` has shape (n_points, dim_codomain, n_samples), and is only read.
    """

    variances: Floats

    def __init__(self, points: Floats, scale: Floats, threads: Threads) -> None:
        self.scale = scale
        self.threads = threads

    @classmethod
    def of(cls, columns: Columns, threads: Threads) -> Self:
        """Prepare the columns of a sample."""
        return cls(columns.values.transpose(1, 2, 0), columns.scale, threads)

    @abstractmethod
    def with_column(self, source: "Distances", anchor: int, among: Ints) -> Floats:
        """Measure against column `anchor` of `source`, which is of this class."""

    @abstractmethod
    def with_classes(self, target: Target, among: Ints) -> Floats:
        """Measure against labels, any two of which are at distance 0 or 1."""


class DistanceMeasure:
    """R² if `normalized`, and V² if not; both the biased estimator."""

    def __init__(self, distances: Distances, *, normalized: bool) -> None:
        self._distances = distances
        self._normalized = normalized
        self._units = self._units_of(distances)

    def relevance(self, target: Target, among: Ints) -> Floats:
        distances = self._distances
        if not target.n_classes:
            columns = Columns.from_response(target.values)
            response = distances.of(columns, distances.threads)
            covariances = distances.with_column(response, 0, among)
            return covariances / self._units[among] / self._units_of(response)[0]
        unit = np.sqrt(_label_variance(target)) if self._normalized else 1.0
        return distances.with_classes(target, among) / self._units[among] / unit

    def redundancy(self, anchor: int, among: Ints) -> Floats:
        covariances = self._distances.with_column(self._distances, anchor, among)
        return covariances / self._units[among] / self._units[anchor]

    def _units_of(self, distances: Distances) -> Floats:
        return np.sqrt(distances.variances) if self._normalized else distances.scale


def _label_variance(target: Target) -> float:
    shares = np.bincount(target.values) / len(target.values)
    return (shares**2).sum() * (1 + (shares**2).sum()) - 2 * (shares**3).sum()


@kernel.inner
def covariance_from_sums(
    products: float, row_products: float, total_product: float, n: float
) -> float:
    """Return V² from Σ aᵢⱼbᵢⱼ, Σ aᵢ·bᵢ· and a··b··, for distance matrices a and b."""
    centred = products - 2 * row_products / n + total_product / (n * n)
    return centred / (n * n) if centred > NEGLIGIBLE_ASSOCIATION * products else 0.0
