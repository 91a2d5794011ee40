"""The association of the points' residuals with the responses' residuals."""

from typing import Protocol

import numpy as np

from .._typing import Floats, Ints
from ..inputs.targets import Target
from ._columns import Columns
from ._distance import Distances
from ._distance_scalar import ScalarDistances
from ._distance_vector import VectorDistances
from ._residuals import Residuals
from ._threads import Threads

# Of a vector's coordinates at length 1, a combination this short is rounding.
_DEPENDENT = 1e-7


class PartialMeasure(Protocol):
    """A squared measure from 0 to 1, prepared for the residuals of one step."""

    def __init__(self, residuals: Residuals, among: Ints, threads: Threads) -> None:
        """Prepare the points `among`, of each of which something is left."""

    def against(self, responses: Floats) -> Floats:
        """Measure centred responses, one a row; the result has a column a point."""


class PartialDistanceCorrelation:
    """R², with the residuals sorted once for any number of responses."""

    def __init__(self, residuals: Residuals, among: Ints, threads: Threads) -> None:
        points = residuals.points
        self._among = among
        self._distances: Distances
        if points.shape[1] == 1:
            self._distances = ScalarDistances(points, np.ones(len(points)), threads)
        else:
            points = points * np.sqrt(residuals.shares)[:, :, None]
            self._distances = VectorDistances(points, np.ones(len(points)), threads)

    def against(self, responses: Floats) -> Floats:
        own = self._distances
        among = self._among
        other = type(own)(responses[:, None], np.ones(len(responses)), own.threads)
        covariances = [own.with_column(other, i, among) for i in range(len(responses))]
        variances = np.outer(other.variances, own.variances[among])
        return _ratio(covariances, np.sqrt(variances))


class PartialCorrelation:
    """Pearson's r²; for a vector, the R² of a regression on its coordinates."""

    def __init__(self, residuals: Residuals, among: Ints, threads: Threads) -> None:
        self._residuals = residuals
        self._among = among
        is_scalar = residuals.points.shape[1] == 1
        self._directions = None if is_scalar else _orthonormal(residuals)[among]

    def against(self, responses: Floats) -> Floats:
        if self._directions is None:
            products = self._residuals.products(responses)[:, self._among]
            explained = products**2 / self._residuals.left[self._among]
        else:
            explained = ((self._directions @ responses.T) ** 2).sum(axis=1).T
        return _ratio(explained, np.vecdot(responses, responses)[:, None])


class LinearFit:
    """As a relevance, the R² of a response on each point's coordinates."""

    def __init__(self, columns: Columns, threads: Threads) -> None:
        self._columns = columns
        self._threads = threads

    def relevance(self, target: Target, among: Ints) -> Floats:
        residuals = Residuals(self._columns, target.as_columns(), 0)
        measure = PartialCorrelation(residuals, among, self._threads)
        return measure.against(residuals.responses)[0]


PARTIAL_MEASURES: dict[str, type[PartialMeasure]] = {
    "distance_correlation": PartialDistanceCorrelation,
    "correlation": PartialCorrelation,
}


def _orthonormal(residuals: Residuals) -> Floats:
    """Return rows that span each point's coordinates, and zeros for the rest."""
    lengths = np.sqrt(residuals.left_by_coordinate)
    units = residuals.points / np.where(lengths > 0, lengths, 1.0)[:, :, None]
    _, singular, directions = np.linalg.svd(units, full_matrices=False)
    directions[singular < _DEPENDENT] = 0.0
    return directions


def _ratio(shared: Floats | list[Floats], whole: Floats) -> Floats:
    return np.minimum(shared / np.where(whole > 0, whole, np.inf), 1.0)
