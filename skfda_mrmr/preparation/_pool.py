"""Sparse curves, estimated by borrowing from each other.

A curve is a cubic B-spline plus noise, and its coefficients are Gaussian. EM finds
their mean and covariance and the noise, and each curve becomes its conditional mean.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Self

import numpy as np

from .._past import Stored
from .._typing import Floats
from ..inputs.curves import Visits

_FEWEST_SPLINES = 8
_MOST_SPLINES = 20
_MORE_THAN_VALUES = 4
_PRIOR_CURVES = 5
_PRIOR_DECAY = 2
_MOST_STEPS = 100
_PRECISION = 1e-3
_LEAST_NOISE = 1e-6  # of the values' variance
_CROWDED = 0.15  # of the range: how far a quantile of the times may be from even
_AT_ONCE = 2000  # curves; so many also suffice to learn from


@dataclass(frozen=True, eq=False)
class Population(Stored):
    """The moments of the splines between two `ends`, and the variance of the noise.

    The `knots` include the ends. Without any, they are evenly spaced.
    """

    ends: Annotated[Floats, "v"]
    mean: Annotated[Floats, "q"]
    covariance: Annotated[Floats, "qq"]
    noise: Annotated[Floats, ""]
    knots: Annotated[Floats, "k"] = field(default_factory=lambda: np.empty(0))

    def __post_init__(self) -> None:
        if not (self.ends[0] < self.ends[1] and self.noise > 0 and len(self.mean) > 3):
            raise ValueError("the pooled curves have no range, or no noise")
        knots = self._knots
        if len(knots) != len(self.mean) - 2 or np.diff(knots).min() <= 0:
            raise ValueError("the knots of the pooled curves do not fit their splines")

    @classmethod
    def fit(cls, visits: Visits, ends: Floats) -> Self:
        """Learn from finite values, of curves taken evenly through the rows."""
        size = int(np.median(visits.sizes)) + _MORE_THAN_VALUES
        size = min(max(size, _FEWEST_SPLINES), _MOST_SPLINES)
        n = min(len(visits), _AT_ONCE)
        visits = visits.rows(np.arange(n) * len(visits) // n)
        centre = visits.values.mean()
        unit = visits.values.std() or 1.0
        values = (visits.values - centre) / unit
        knots = _place_knots(visits.times, ends, size - 2)
        design = _design(visits.times, knots)
        grams, products = _moments(design, visits, values)
        u = np.linspace(0, 1, size)
        prior = np.exp(-_PRIOR_DECAY * np.abs(u[:, None] - u))

        # A slight penalty on bending keeps the mean smooth where there are no values.
        bends = np.diff(np.eye(size), 2, axis=0)
        penalised = grams.sum(axis=0) + bends.T @ bends + _LEAST_NOISE * np.eye(size)
        mean = np.linalg.solve(penalised, products.sum(axis=0))
        variance = max(np.mean((values - design @ mean) ** 2), _LEAST_NOISE)
        covariance = variance * prior
        noise = variance / 4
        for _ in range(_MOST_STEPS):
            doubts = np.linalg.inv(grams / noise + np.linalg.inv(covariance))
            own = np.einsum("nij,nj->ni", doubts, products - grams @ mean) / noise
            fitted = design.multiply((mean + own)[visits.owners]).sum(axis=1)
            squares = ((values - fitted) ** 2).sum() + np.vdot(grams, doubts)
            noise = max(squares / len(values), _LEAST_NOISE)
            mean = mean + own.mean(axis=0)
            seen = doubts.mean(axis=0) + np.cov(own.T, bias=True)
            drawn = _PRIOR_CURVES * seen.diagonal().mean() * prior
            before = covariance
            covariance = (n * seen + drawn) / (n + _PRIOR_CURVES)
            if np.abs(covariance - before).max() <= _PRECISION * covariance.max():
                break
        return cls(
            ends,
            centre + unit * mean,
            unit**2 * covariance,
            np.array(unit**2 * noise),
            knots,
        )

    @property
    def _knots(self) -> Floats:
        even = np.linspace(self.ends[0], self.ends[1], len(self.mean) - 2)
        return self.knots if len(self.knots) else even

    def estimate(self, visits: Visits, at: Floats) -> Floats:
        """Return each curve's conditional mean at these times."""
        systems = self._systems(visits)
        weights = [np.linalg.solve(a, b[:, :, None])[:, :, 0] for a, b in systems]
        coefficients = self.mean + np.vstack(weights) @ self.covariance
        return coefficients @ _design(at, self._knots).toarray().T

    def covariance_at(self, times: Floats) -> Floats:
        """Return the covariance of the curves, without the noise."""
        design = _design(times, self._knots).toarray()
        return design @ self.covariance @ design.T

    def variances(self, visits: Visits, sets: Sequence[Floats]) -> Floats:
        """Return each curve's conditional variance, averaged over each set of times."""
        designs = (_design(times, self._knots).toarray() for times in sets)
        grams = [design.T @ design / len(design) for design in designs]
        spreads = self.noise * np.array(grams) @ self.covariance
        inverses = (np.linalg.inv(systems) for systems, _ in self._systems(visits))
        return np.vstack([np.einsum("nij,sji->ns", each, spreads) for each in inverses])

    def _systems(self, visits: Visits) -> Iterator[tuple[Floats, Floats]]:
        """Yield both sides of each curve's equations, for some curves at a time."""
        for start in range(0, max(len(visits), 1), _AT_ONCE):
            rows = np.arange(start, min(start + _AT_ONCE, len(visits)))
            low, high = visits.owners.searchsorted([start, start + len(rows)])
            part = visits.only(slice(low, high)).rows(rows)
            design = _design(part.times, self._knots)
            grams, products = _moments(design, part, part.values - design @ self.mean)
            noise = self.noise * np.eye(len(self.mean))
            yield grams @ self.covariance + noise, products


def _place_knots(times: Floats, ends: Floats, count: int) -> Floats:
    """Space them evenly, or as the times are if these crowd in a part of the range."""
    distinct = np.unique(np.r_[times, ends])
    even = np.linspace(ends[0], ends[1], count)
    following = np.quantile(distinct, np.linspace(0, 1, count))
    is_crowded = np.abs(following - even).max() > _CROWDED * np.ptp(ends)
    return following if is_crowded else even


def _design(times: Floats, knots: Floats) -> Any:
    """Return the splines' values at these times: a sparse matrix, with four a row."""
    from scipy.interpolate import BSpline
    from scipy.sparse import csr_array

    if not len(times):
        return csr_array((0, len(knots) + 2))
    padded = np.pad(knots, 3, mode="edge")
    return BSpline.design_matrix(times.clip(knots[0], knots[-1]), padded, 3)


def _moments(design: Any, visits: Visits, values: Floats) -> tuple[Any, Any]:
    """Return each curve's BᵀB and Bᵀy, for its rows B of the design."""
    n = len(visits)
    size = design.shape[1]
    heights = design.data.reshape(-1, 4)
    columns = design.indices.reshape(-1, 4)
    places = visits.owners[:, None] * size + columns
    pairs = places[:, :, None] * size + columns[:, None]
    squares = heights[:, :, None] * heights[:, None]
    grams = np.bincount(pairs.ravel(), squares.ravel(), n * size**2)
    products = np.bincount(places.flat, (heights * values[:, None]).ravel(), n * size)
    return grams.reshape(n, size, size), products.reshape(n, size)
