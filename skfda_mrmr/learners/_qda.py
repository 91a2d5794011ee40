"""Quadratic discriminant analysis, shrunk towards the pooled covariance.

scikit-learn's QDA shrinks towards the identity, which undoes the differences
between neighbouring points that a selection was made for. The leading blocks of
one Cholesky factor, for each class and amount, serve every count.
"""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from .._checks import check_share
from .._native import summing_kernel
from .._typing import Floats, Ints
from ._base import Codes
from ._linalg import (
    class_moments,
    extend_cholesky,
    scaler,
    solve_lower,
    standardized_columns,
    write_best_class,
)
from ._predictors import Gaussians, softmax

# Added to the variances of standardised columns. It is just above their rounding,
# so it matters only to a class with too few curves to span the columns.
_RIDGE = 1e-13


class ShrunkQDA(ClassifierMixin, BaseEstimator):
    """QDA with ``shrinkage * pooled + (1 - shrinkage) * own`` for a class's covariance.

    Covariances are maximum-likelihood estimates. A `shrinkage` of 1 is LDA, and 0
    is plain QDA.
    """

    def __init__(self, shrinkage: float = 0.5) -> None:
        self.shrinkage = shrinkage

    def fit(self, X: Any, y: Any) -> Self:
        """Estimate each class's share, mean and covariance."""
        shrinkage = check_share(self.shrinkage, "shrinkage")
        X, y = validate_data(self, X, y, dtype=np.float64, order="C", copy=True)
        check_classification_targets(y)
        self.classes_, codes = np.unique(y, return_inverse=True)
        self._centre, self._spread = scaler(X)
        self.priors_, self._means, own, pooled = _moments(
            (X - self._centre) / self._spread, codes
        )
        self._covariances = shrinkage * pooled + (1 - shrinkage) * own
        return self

    def predict(self, X: Any) -> NDArray[Any]:
        """Return the most probable class."""
        best = self._log_joint(X).argmax(axis=1)
        return self.classes_[best]

    def predict_proba(self, X: Any) -> Floats:
        """Return the probability of each of `classes_`."""
        return softmax(self._log_joint(X), axis=1)

    def decision_function(self, X: Any) -> Floats:
        """Return the log odds of two classes, or a log score for each of more."""
        scores = self._log_joint(X)
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

    def gaussians(self) -> Gaussians:
        """Return the classes' distributions, in the units of X."""
        size = len(self._centre)
        factor = np.empty((size, size))
        inverses = np.empty_like(self._covariances)
        for covariance, inverse in zip(self._covariances, inverses, strict=True):
            extend_cholesky(covariance, _RIDGE, factor, 0, size)
            solve_lower(factor, np.eye(size), np.zeros(size), inverse)
        return Gaussians(
            np.log(self.priors_) + np.log(inverses.diagonal(0, 1, 2)).sum(axis=1),
            self._centre + self._spread * self._means,
            (inverses / self._spread).swapaxes(1, 2),
        )

    def _log_joint(self, X: Any) -> Floats:
        check_is_fitted(self)
        X = validate_data(self, X, dtype=np.float64, order="C", copy=True, reset=False)
        return self.gaussians().scores(X)


def qda_path(
    train: Floats, codes: Ints, test: Floats, widths: Ints, shrinkages: Floats
) -> Codes:
    """Add one whitened column's log-likelihood at a time."""
    out = np.empty((len(shrinkages), len(widths), len(test)), dtype=np.int32)
    scores = _scores(train, codes, test, widths, shrinkages, with_priors=True)
    for each, predictions in zip(scores, out, strict=True):
        _predict(each, predictions)
    return out.swapaxes(0, 1)


def qda_likelihoods(
    train: Floats, codes: Ints, test: Floats, widths: Ints, shrinkages: Floats
) -> Floats:
    """Return log-likelihoods of shape (n_widths, n_shrinkages, n_classes, n_test)."""
    return np.stack([*_scores(train, codes, test, widths, shrinkages, False)], axis=1)


def _scores(
    train: Floats,
    codes: Ints,
    test: Floats,
    widths: Ints,
    shrinkages: Floats,
    with_priors: bool,
) -> Iterator[Floats]:
    centre, spread = scaler(train)
    priors, means, own, pooled = _moments((train - centre) / spread, codes)
    priors = priors if with_priors else np.ones_like(priors)
    columns = standardized_columns(test, centre, spread)[1:]
    for shrinkage in shrinkages.tolist():
        covariances = shrinkage * pooled + (1 - shrinkage) * own
        out = np.empty((len(widths), len(priors), len(test)))
        _log_joint(
            priors,
            means,
            covariances,
            columns,
            widths,
            np.empty((widths[-1],) * 2),
            np.empty((widths[-1] + 1, len(test))),
            out,
        )
        yield out


def _moments(train: Floats, codes: Ints) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the classes' shares, means and covariances, and the pooled covariance."""
    sizes, means, _ = class_moments(train, codes)
    members = (train[codes == code] - mean for code, mean in enumerate(means))
    scatter = np.array([rows.T @ rows for rows in members])
    own = scatter / sizes[:, None, None]
    pooled = scatter.sum(axis=0) / len(train)
    return sizes / len(train), means, own, pooled


@summing_kernel
def _log_joint(
    priors: Floats,
    means: Floats,
    covariances: Floats,
    columns: Floats,
    widths: Ints,
    factor: Floats,
    rows: Floats,
    out: Floats,
) -> None:
    """Write scores of shape (n_widths, n_classes, n_test), up to a constant."""
    size = widths[-1]
    n_test = columns.shape[1]
    whitened = rows[:size]
    squares = rows[size]
    for code in range(len(priors)):
        extend_cholesky(covariances[code], _RIDGE, factor, np.intp(0), size)
        solve_lower(factor, columns, means[code], whitened)
        squares[:] = 0.0
        constant = np.log(priors[code])
        summed = 0
        for step, width in enumerate(widths):
            for j in range(summed, width):
                constant += np.log(factor[j, j])
                for i in range(n_test):
                    squares[i] += whitened[j, i] * whitened[j, i]
            summed = width
            for i in range(n_test):
                out[step, code, i] = constant - squares[i] / 2


@summing_kernel
def _predict(scores: Floats, out: Codes) -> None:
    for step in range(len(out)):
        write_best_class(scores[step], out[step])
