"""A few points whose linear predictor is nearly that of a model on many.

This is projection predictive selection (Piironen, Paasiniemi and Vehtari, 2020), by
least squares. Few training curves can be fitted by the wrong points, so each term is
given some independent variance too, which stands for what new curves have beyond them.
"""

import numpy as np

from ..._typing import Floats, Ints

_ENOUGH = 0.01  # of the linear predictor's variance, which may be left
_LEAST_GAIN = 0.003  # of that variance, for which a further point is taken
_RIDGE = 1e-10  # of a term's variance: a smaller remainder is rounding
_SAME = 1 - 1e-9  # the squared cosine of a point and its copy
_MOST_ROUNDS = 5
_IMPROVEMENT = 1e-9


class Projection:
    """Least squares of `slopes @ rows` on the fixed rows and the rows of some points.

    The rows are the fixed ones, each point's value, and each point's square. A point
    brings its square along if that has a slope.
    """

    def __init__(
        self, rows: Floats, slopes: Floats, n_fixed: int, unseen_variance: float
    ) -> None:
        n_rows, n_curves = rows.shape
        self._rows = rows
        self._n_fixed = n_fixed
        self._n_points = (n_rows - n_fixed) // 2
        self._values = slice(n_fixed, n_fixed + self._n_points)
        self._squares = slice(n_fixed + self._n_points, None)
        self._has_square = slopes[self._squares] != 0
        self._ridges = np.full(n_rows, _RIDGE * n_curves)
        self._ridges[n_fixed:] += unseen_variance * n_curves
        self._norms = np.vecdot(rows, rows)
        self._with_own_square = np.vecdot(rows[self._values], rows[self._squares])
        self._with_predictor = rows @ (slopes @ rows) + self._ridges * slopes
        self._sum_of_squares = slopes @ self._with_predictor
        self._known_products: dict[int, Floats] = {}
        self._total = self._left_by([])[0]

    def choose(self, count: int | None, most: int) -> list[int]:
        """Return `count` points, or as few as leave little; the best come first."""
        chosen: list[int] = []
        while len(chosen) < min(count or most, self._n_points):
            left, with_each = self._left_by(chosen)
            is_enough = left <= _ENOUGH * self._total
            gains_little = left - with_each.min() < _LEAST_GAIN * self._total
            if count is None and chosen and (is_enough or gains_little):
                break
            chosen.append(int(with_each.argmin()))
            self._swap(chosen)
        ordered: list[int] = []
        while rest := [each for each in chosen if each not in ordered]:
            ordered.append(rest[self._left_by(ordered)[1][rest].argmin()])
        return ordered

    def members(self, chosen: list[int]) -> Ints:
        """Return the fixed rows, the values of these points, and their squares."""
        points = np.array(chosen, np.intp)
        values = self._values.start + points
        squares = self._squares.start + points[self._has_square[points]]
        return np.concatenate([np.arange(self._n_fixed), values, squares])

    def slopes(self, members: Ints) -> Floats:
        """Return the slopes of these rows."""
        _, gram = self._products(members)
        return np.linalg.solve(gram, self._with_predictor[members])

    def _swap(self, chosen: list[int]) -> None:
        """Exchange one at a time for the best of the others, until none moves."""
        n_settled = 1  # the last was the best, given the others
        for step in range(_MOST_ROUNDS * len(chosen)):
            if n_settled == len(chosen):
                break
            slot = step % len(chosen)
            _, with_each = self._left_by(chosen[:slot] + chosen[slot + 1 :])
            n_settled += 1
            if with_each.min() < with_each[chosen[slot]] - _IMPROVEMENT * self._total:
                chosen[slot] = int(with_each.argmin())
                n_settled = 1

    def _products(self, members: Ints) -> tuple[Floats, Floats]:
        """Return these rows' products with all rows, and their ridged Gram matrix."""
        known = self._known_products
        for row in set(members.tolist()) - known.keys():
            known[row] = self._rows @ self._rows[row]
        products = np.array([known[row] for row in members.tolist()])
        return products, products[:, members] + np.diag(self._ridges[members])

    def _left_by(self, chosen: list[int]) -> tuple[float, Floats]:
        """Return the sum of squares that these leave, and with each further point."""
        values, squares = self._values, self._squares
        members = self.members(chosen)
        products, gram = self._products(members)
        factor = np.linalg.cholesky(gram)
        known = np.linalg.solve(factor, products)
        fitted = np.linalg.solve(factor, self._with_predictor[members])
        left = float(self._sum_of_squares - fitted @ fitted)

        with_residual = self._with_predictor - fitted @ known
        norms = (self._norms - np.vecdot(known.T, known.T)).clip(0) + self._ridges
        shared = self._with_own_square - (known[:, values] * known[:, squares]).sum(0)
        slope = shared / norms[values]
        of_square = with_residual[squares] - slope * with_residual[values]
        square_norms = (norms[squares] - slope * shared).clip(self._ridges[squares])
        gains = with_residual[values] ** 2 / norms[values]
        gains += self._has_square * of_square**2 / square_norms
        # A copy of a chosen point would seem to halve that point's unseen variance.
        own = slice(self._n_fixed, self._n_fixed + len(chosen))
        bounds = np.outer(self._norms[members[own]], self._norms[values])
        gains[(products[own, values] ** 2 > _SAME * bounds).any(axis=0)] = 0.0
        gains[chosen] = -np.inf
        return left, left - gains
