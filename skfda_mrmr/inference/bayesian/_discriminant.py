"""A linear discriminant of the whole curves, by ridge regression of the classes.

Many sets of points separate a few curves perfectly, and the logistic likelihood hardly
tells them apart. Least squares also asks how closely each class lies together.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import log_expit, softmax
from sklearn.utils.extmath import randomized_svd

from ..._typing import Floats
from ._calibration import calibrated
from ._laplace import Problem

_PENALTIES = np.logspace(-8, 2, 21)  # for each point
_COVARIATE_WEIGHT = 100.0  # its prior variance, over that of all points together
_MOST_COMPONENTS = 300  # so that the time stays linear in the curves and in the points
_ROUNDING = 1e-7


@dataclass(frozen=True)
class Discriminant:
    """Log odds with a slope for each fixed row and each point's value.

    `left_out` has each training curve's log odds of its class, from the others.
    `unseen_variance` is how much of a new curve lies outside the span of the training
    curves, at each point. It is 0 unless there are more points than curves.
    """

    slopes: Floats
    left_out: Floats
    unseen_variance: float

    @classmethod
    def of(cls, problem: Problem, n_points: int) -> Self:
        """Fit all `n_points`, or with 0 the covariates alone, and calibrate that."""
        n_fixed = problem.n_fixed
        unit = max(n_points, 1)
        scales = np.ones(n_fixed - 1 + n_points)
        scales[: n_fixed - 1] = np.sqrt(_COVARIATE_WEIGHT * unit)
        columns = problem.rows[1 : n_fixed + n_points].T
        centres = columns.mean(axis=0)
        components = _Components.of((columns - centres) * scales)
        slopes, scores = components.ridge(problem.classes, unit * _PENALTIES)

        intercept, slope = calibrated(scores, _smoothed(problem.classes))
        if slope < 0:  # leaving a curve out shifts the mean away from its class
            intercept, slope = problem.offset, 0.0
        slopes *= slope * scales
        return cls(
            slopes=np.r_[intercept - centres @ slopes, slopes],
            left_out=(2 * problem.classes - 1) * (intercept + slope * scores),
            unseen_variance=float(np.median(components.distances()) / unit),
        )

    @property
    def log_score(self) -> float:
        """The log probability of the classes, each predicted from the other curves."""
        return float(log_expit(self.left_out).sum())


@dataclass(frozen=True)
class _Components:
    """The singular value decomposition of centred columns, without its zeros."""

    left: Floats
    values: Floats
    right: Floats

    @classmethod
    def of(cls, columns: Floats) -> Self:
        if min(columns.shape) > _MOST_COMPONENTS:
            parts = randomized_svd(columns, _MOST_COMPONENTS, n_iter=2, random_state=0)
        else:
            parts = np.linalg.svd(columns, full_matrices=False)
        left, values, right = parts
        is_kept = values > _ROUNDING * values.max(initial=0)
        return cls(left[:, is_kept], values[is_kept], right[is_kept])

    def ridge(self, y: Floats, penalties: Floats) -> tuple[Floats, Floats]:
        """Return the posterior mean slopes, and the centred leave-one-out fits."""
        y = y - y.mean()
        coordinates = y @ self.left
        remainder = y - self.left @ coordinates
        lost = penalties[:, None] / (penalties[:, None] + self.values**2)
        sums_of_squares = remainder @ remainder + lost @ coordinates**2
        log_evidence = np.log(lost).sum(axis=1) - (len(y) - 1) * np.log(sums_of_squares)
        shares = softmax(log_evidence / 2)

        residuals = remainder + (lost * coordinates) @ self.left.T
        one_less_leverage = self._room() + lost @ (self.left**2).T
        slopes = ((1 - shares @ lost) * coordinates / self.values) @ self.right
        return slopes, y - shares @ (residuals / one_less_leverage)

    def distances(self) -> Floats:
        """Return each row's squared distance from the affine span of the others."""
        is_outside = self._room() < _ROUNDING
        distances = np.zeros(len(self.left))
        distances[is_outside] = 1 / (self.left[is_outside] ** 2 @ self.values**-2)
        return distances

    def _room(self) -> Floats:
        """Return 1 less each row's leverage in least squares with an intercept."""
        leverages = 1 / len(self.left) + np.vecdot(self.left, self.left)
        return (1 - leverages).clip(0)


def _smoothed(classes: Floats) -> Floats:
    """Return Platt's (1999) targets, whose fit is finite if the classes separate."""
    n_second = classes.sum()
    n_first = len(classes) - n_second
    return np.where(classes, (n_second + 1) / (n_second + 2), 1 / (n_first + 2))
