"""A few points whose logistic model predicts nearly as the average of all draws does.

This is projection predictive selection (Piironen, Paasiniemi and Vehtari, 2020), by
least squares on the average's linear predictor.
"""

from functools import cached_property

import numpy as np
from scipy.special import expit

from ..._typing import Floats

_ENOUGH = 0.01  # of the linear predictor's variance, which may be left
_RIDGE = 1e-10  # of a column's sum of squares: a smaller remainder is rounding
_MOST_ROUNDS = 5
_IMPROVEMENT = 1e-9
_MOST_STEPS = 50
_CONVERGED = 1e-9
_CALIBRATION_RIDGE = 1e-6


class Projection:
    """Least squares of a predictor on fixed columns, and on the columns of some points.

    Each candidate has two columns, its value's and its square's. One may be all zeros.
    """

    def __init__(self, predictor: Floats, fixed: Floats, candidates: Floats) -> None:
        self._n_candidates, _, n_curves = candidates.shape
        self._predictor = predictor
        self._fixed = fixed
        self._candidates = candidates
        self._ridge = _RIDGE * n_curves
        self._total = self._left_by([])[0]

    def choose(self, count: int | None, most: int) -> list[int]:
        """Return `count` candidates, or as few as leave little; the best come first."""
        chosen: list[int] = []
        left = self._total
        while len(chosen) < min(count or most, self._n_candidates):
            if count is None and left <= _ENOUGH * self._total:
                break
            chosen.append(int(self._left_by(chosen)[1].argmin()))
            left = self._swap(chosen)
        ordered: list[int] = []
        while rest := [each for each in chosen if each not in ordered]:
            ordered.append(rest[self._left_by(ordered)[1][rest].argmin()])
        return ordered

    def slopes(self, chosen: list[int]) -> Floats:
        """Return those of the fixed columns, and then two for each that is chosen."""
        columns = self._columns(chosen)
        gram = columns @ columns.T + self._ridge * np.eye(len(columns))
        return np.linalg.solve(gram, columns @ self._predictor)

    def _swap(self, chosen: list[int]) -> float:
        """Exchange one at a time for the best of the others; return what is left."""
        for _ in range(_MOST_ROUNDS):
            has_moved = False
            for slot, old in enumerate(chosen):
                _, with_each = self._left_by(chosen[:slot] + chosen[slot + 1 :])
                if with_each.min() < with_each[old] - _IMPROVEMENT * self._total:
                    chosen[slot] = int(with_each.argmin())
                    has_moved = True
            if not has_moved:
                break
        return float(with_each[chosen[-1]])

    def _columns(self, chosen: list[int]) -> Floats:
        return np.vstack([self._fixed, *self._candidates[chosen]])

    def _left_by(self, chosen: list[int]) -> tuple[float, Floats]:
        """Return the sum of squares that these leave, and with each further one."""
        columns = self._columns(chosen)
        gram = columns @ columns.T + self._ridge * np.eye(len(columns))
        basis = np.linalg.solve(np.linalg.cholesky(gram), columns)
        residuals = self._predictor - (basis @ self._predictor) @ basis
        flat = self._candidates.reshape(-1, basis.shape[1])
        known = (flat @ basis.T).reshape(self._n_candidates, 2, -1)
        grams = self._grams - known @ known.swapaxes(1, 2)
        first, second = (flat @ residuals).reshape(-1, 2).T
        of_first = grams[:, 0, 0].clip(0) + self._ridge
        slope = grams[:, 0, 1] / of_first
        of_second = (grams[:, 1, 1] - slope * grams[:, 0, 1]).clip(0) + self._ridge
        left = float(residuals @ residuals)
        with_each = (
            left - first**2 / of_first - (second - slope * first) ** 2 / of_second
        )
        with_each[chosen] = np.inf
        return left, with_each

    @cached_property
    def _grams(self) -> Floats:
        return self._candidates @ self._candidates.swapaxes(1, 2)


def calibrated(predictor: Floats, probabilities: Floats) -> tuple[float, float]:
    """Return the intercept and the slope that best give these probabilities."""
    centre = predictor.mean()
    spread = predictor.std() or np.inf
    design = np.column_stack([np.ones(len(predictor)), (predictor - centre) / spread])
    found = np.zeros(2)
    for _ in range(_MOST_STEPS):
        fitted = expit(design @ found)
        curvature = (design.T * (fitted * (1 - fitted))) @ design
        curvature += _CALIBRATION_RIDGE * np.eye(2)
        step = np.linalg.solve(curvature, design.T @ (probabilities - fitted))
        found += step
        if np.abs(step).max() < _CONVERGED:
            break
    return found[0] - found[1] * centre / spread, found[1] / spread
