"""Which products of two points are worth a place among the terms.

Of so many products, only those near a pair that explains the pilot's residuals would
ever be drawn, so only those are formed.
"""

from itertools import product

import numpy as np

from ..._typing import Floats, Ints
from ..linear import (
    Regression,
    explained_directions,
    orthonormal,
    projected_out,
    unit_rows,
)
from ._point_terms import PointTerms

_MOST_PAIRS = 4
_MOST_SCREENED = 256  # points
_MOST_AROUND_A_PAIR = 600
_FEWEST_PARTNERS = 5
_N_EXCHANGES = 3
# Gains are in twice the log-likelihood.
_ENOUGH_GAIN = 18.0
_NEARLY_AS_GOOD = 16.0
_VARIANCE_FLOOR = 0.01  # keeps a product that is almost constant from winning
_HIGHEST_SHARE = 1 - 1e-12


def with_products(
    terms: PointTerms, regression: Regression, linear: Floats
) -> PointTerms:
    """Add the products around each pair that adds much to the `linear` terms."""
    search = _Search(terms, regression, linear)
    pairs: list[tuple[int, int]] = []
    while len(pairs) < _MOST_PAIRS and (pair := search.next_pair(pairs)):
        pairs.append(pair)

    wider = terms
    for pair in pairs:
        basis = search.basis([other for other in pairs if other != pair])
        partners = [search.best_partners(point, basis) for point in pair]
        around = np.unique(np.sort([*product(*partners)]), axis=0)
        known = set(map(tuple, wider.factors.tolist()))
        around = around[[tuple(each) not in known for each in around.tolist()]]
        if len(around):
            # Of too many, some stand for all: scattered, so each point has its share.
            kept = np.random.default_rng(0).permutation(around)[:_MOST_AROUND_A_PAIR]
            wider = wider.with_pairs(kept, share_kept=len(kept) / len(around))
    return wider


class _Search:
    """Finds a pair by a screen of all pairs, and then by exchanging its two points."""

    def __init__(
        self,
        terms: PointTerms,
        regression: Regression,
        linear: Floats,
    ) -> None:
        self._terms = terms
        self._regression = regression
        self._linear = linear

    def basis(self, pairs: list[tuple[int, int]]) -> Floats:
        """Return a basis of the linear terms and the products of these pairs."""
        products = self._terms.values_of(np.array(pairs, np.intp).reshape(-1, 2))
        return orthonormal(self._regression.terms(np.vstack([self._linear, products])))

    def next_pair(self, pairs: list[tuple[int, int]]) -> tuple[int, int] | None:
        """Return the best pair given these, if it gains enough."""
        basis = self.basis(pairs)
        residuals = orthonormal(projected_out(self._regression.responses, basis))
        if not len(residuals):
            return None
        second = self._screen(residuals)
        for _ in range(_N_EXCHANGES):
            first = second
            gains = self._gains(first, basis)
            second = int(self._terms.points[gains.argmax()])
            if gains.max() < _ENOUGH_GAIN / 2:
                return None
        pair = (first, second)
        effect = self._design_effect(pair, basis, residuals)
        return pair if gains.max() / effect >= _ENOUGH_GAIN else None

    def _design_effect(
        self, pair: tuple[int, int], basis: Floats, residuals: Floats
    ) -> float:
        """Return a product's own, which is high if a few extreme curves imitate it."""
        term = self._left(np.array([pair]), basis)
        response = explained_directions(term, residuals) @ residuals
        free = self._regression.degrees_of_freedom - len(basis) - 1
        own = self._regression.clusters.of_slopes(term, response, free)
        return max(own.sizes.item(), 1.0)

    def best_partners(self, point: int, basis: Floats) -> Ints:
        """Return a point's best partners, with room for what other terms may change."""
        gains = self._gains(point, basis) / self._regression.design_effect
        count = max((gains > gains.max() - _NEARLY_AS_GOOD).sum(), _FEWEST_PARTNERS)
        return self._terms.points[np.argsort(-gains)[: min(count, _MOST_AROUND_A_PAIR)]]

    def _left(self, pairs: Ints, basis: Floats) -> Floats:
        terms = self._regression.terms(self._terms.values_of(pairs))
        return unit_rows(projected_out(terms, basis))

    def _gains(self, point: int, basis: Floats) -> Floats:
        """Return twice the log-likelihood that its product with each point adds."""
        points = self._terms.points
        left = self._left(np.column_stack([np.full(len(points), point), points]), basis)
        residuals = orthonormal(projected_out(self._regression.responses, basis))
        shares = ((left @ residuals.T) ** 2).sum(axis=1).clip(max=_HIGHEST_SHARE)
        return -(self._regression.degrees_of_freedom - len(basis)) * np.log1p(-shares)

    def _screen(self, residuals: Floats) -> int:
        """Return a point of the pair that seems best, by two products of matrices."""
        terms = self._terms
        rows = self._regression.rows
        weights = self._regression.weights
        points = terms.points[:: 1 + len(terms.points) // _MOST_SCREENED]
        z = terms.variables[points].clip(-terms.bound, terms.bound)
        pulls = rows.spread_back(residuals * weights)
        explained = sum(((z * pull) @ z.T) ** 2 for pull in pulls)
        # These are right where the filter does nothing, and else of the right order.
        z = rows.present(z) * np.sqrt(weights)
        squares = z * z
        total = weights @ weights
        variances = squares @ squares.T / total - ((z * weights) @ z.T / total) ** 2
        scores = explained / (variances.clip(0) + _VARIANCE_FLOOR)
        return int(points[scores.max(axis=1).argmax()])
