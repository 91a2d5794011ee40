"""Which products of two points are worth a place among the terms.

Each has the prior weight of a square over the number of points. Of so many, only those
near a pair that explains y would ever be drawn, so only those are formed.
"""

from itertools import product

import numpy as np

from .._typing import Floats, Ints
from ._regression import ROUNDING, Regression, orthonormal, without
from ._terms import Terms

_MOST_PAIRS, _MOST_SCREENED, _MOST_AROUND = 4, 256, 600
_FEWEST_CARRIERS = 3  # curves; sparse points may meet in no more by luck
_HOPEFUL, _NEAR = 18.0, 16.0  # in twice the log-likelihood


def with_products(terms: Terms, regression: Regression, lines: Ints) -> Terms:
    """Add the products around each pair that adds much to these terms."""
    points, pairs = terms.points, list[tuple[int, int]]()

    def basis(others: list[tuple[int, int]]) -> Floats:
        factors = np.r_[lines, np.array(others, np.intp).reshape(-1, 2)]
        return orthonormal(regression.terms(terms.values(factors)))

    def gains(point: int, given: Floats) -> Floats:
        """Return twice the log-likelihood that its product with each point adds."""
        factors = np.c_[np.full(len(points), point), points]
        left = without(regression.terms(terms.values(factors)), given)
        y = orthonormal(without(regression.responses, given))
        shares = ((left @ y.T) ** 2).sum(axis=1) / (np.vecdot(left, left) + ROUNDING)
        squares = left**2
        shares *= squares.sum(axis=1) ** 2 > _FEWEST_CARRIERS * np.vecdot(
            squares, squares
        )
        return -(regression.rows.n - len(given)) * np.log1p(-shares)

    while len(pairs) < _MOST_PAIRS:
        first = second = _screen(terms, regression, given := basis(pairs))
        for _ in range(3):
            first, second = second, points[(best := gains(second, given)).argmax()]
            if best.max() < _HOPEFUL / 2:
                break
        if best.max() < _HOPEFUL:
            break
        pairs.append((first, second))
    wider = terms
    for i, pair in enumerate(pairs):
        given = basis(pairs[:i] + pairs[i + 1 :])
        near = [_near(gains(point, given), points) for point in pair]
        factors = np.unique(np.sort([*product(*near)]), axis=0)
        factors = factors[factors[:, 0] != factors[:, 1]]
        # Of too many, some stand for all: scattered, so that each point has its share.
        kept = np.random.default_rng(0).permutation(factors)[:_MOST_AROUND]
        prior = 2 * max(len(factors) / _MOST_AROUND, 1) / len(points)
        wider = wider.plus(kept, np.full(len(kept), np.log2(prior)))
    return wider


def _near(gains: Floats, points: Ints) -> Ints:
    """Return the best points, with room for what other terms may change."""
    best = points[np.argsort(-gains)[:_MOST_AROUND]]
    return best[: max((gains > gains.max() - _NEAR).sum(), 5)]


def _screen(terms: Terms, regression: Regression, given: Floats) -> int:
    """Return a point of the pair that seems best, by two products of matrices."""
    points = terms.points[:: 1 + len(terms.points) // _MOST_SCREENED]
    rows = regression.rows
    z = terms.variables[points].clip(-terms.bound, terms.bound)
    residuals = orthonormal(without(regression.responses, given)) * regression.weights
    explained = sum(((z * pull) @ z.T) ** 2 for pull in rows.spread_back(residuals))
    # These are right where the filter does nothing, and else of the right order.
    z, shares = rows.present(z), regression.weights**2 / (regression.weights**2).sum()
    variances = (z**2 * shares) @ (z**2).T - ((z * shares) @ z.T) ** 2
    return int(points[(explained / (variances + 0.01)).max(axis=1).argmax()])
