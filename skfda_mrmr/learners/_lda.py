"""Linear discriminant analysis along a ranking, as scikit-learn's SVD solver.

That solver standardises each column within classes and drops the directions
whose singular value is below 1e-4. While none is, the leading blocks of one
Cholesky factor whiten every prefix. After that each prefix is decomposed.

A column that is constant within each class tells them apart perfectly, but the solver
drops it, keeps it or fails, as rounding has it. Here it is first given a small spread.
"""

from functools import cache
from typing import Any, Self

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.utils import check_array

from .._native import kernel, summing_kernel
from .._typing import Floats, Ints
from ._base import Codes
from ._linalg import (
    class_moments,
    extend_cholesky,
    predict_linear,
    standardized_columns,
)

_SMALLEST_EIGENVALUE = 1e-4**2
_NEGLIGIBLE_SPREAD = 1e-12
_SPREAD_OF_FLAT = 0.01  # as a share of the smallest gap between classes


class FlatSafeLDA(LinearDiscriminantAnalysis):
    """`LinearDiscriminantAnalysis` that can use a column constant in each class."""

    def fit(self, X: Any, y: Any) -> Self:
        """Fit as scikit-learn does, once every column varies within classes."""
        train = check_array(X, dtype=np.float64, order="C", copy=True)
        codes = np.unique(np.ravel(y), return_inverse=True)[1]
        if len(codes) == len(train):  # or else the solver says what is wrong
            spread = _spread_flat_columns(train, *class_moments(train, codes)[1:])
            X = X if spread is train else spread
        return super().fit(X, y)


def lda_path(train: Floats, codes: Ints, test: Floats, widths: Ints) -> Codes:
    """Whiten the class centres for each width, and take the nearest."""
    sizes, means, variances = class_moments(train, codes)
    spread_out = _spread_flat_columns(train, means, variances)
    if spread_out is not train:
        train = spread_out
        sizes, means, variances = class_moments(train, codes)
    priors = sizes / len(train)
    centre = priors @ means
    spread = np.sqrt(priors @ variances)
    spread[spread == 0] = 1.0
    residuals = (train - means.take(codes, axis=0)) / spread
    freedom = len(train) - len(sizes) * _spends_freedom_on_means()
    covariance = residuals.T @ residuals / max(freedom, 1)
    centres = (means - centre) / spread

    inverse, n_regular = _inverse_factor(covariance)
    slopes = _regular_slopes(inverse, centres, widths)
    for step, width in enumerate(widths.tolist()):
        if width > n_regular:
            values, vectors = np.linalg.eigh(covariance[:width, :width])
            cut = values.searchsorted(_SMALLEST_EIGENVALUE, side="right")
            whiten = (vectors[:, cut:] / np.sqrt(values[cut:])).T
        elif len(sizes) > 2:
            whiten = inverse[:width, :width]
        else:
            continue
        whitened = centres[:, :width] @ whiten.T
        if len(sizes) > 2 and whitened.size:
            whitened = _drop_flat_directions(whitened, priors)
        slopes[:, step, :width] = whitened @ whiten
    columns = standardized_columns(test, centre, spread)
    intercepts = np.log(priors)[:, None] - np.vecdot(slopes, centres[:, None]) / 2
    weights = np.concatenate([intercepts[:, :, None], slopes], axis=2)[:, :, None]
    return predict_linear(weights - weights[0], columns)


def _spread_flat_columns(train: Floats, means: Floats, variances: Floats) -> Floats:
    """Return a copy with fixed noise on the flat columns, or `train` if none is."""
    is_flat = np.sqrt(variances.max(axis=0)) <= _NEGLIGIBLE_SPREAD * np.ptp(
        means, axis=0
    )
    flat = np.flatnonzero(is_flat)
    if not len(flat):
        return train
    train = train.copy()
    for column in flat:
        gaps = np.diff(np.sort(means[:, column]))
        if not gaps.any():  # rounding must not make something of a constant
            train[:, column] = 0.0
            continue
        size = _SPREAD_OF_FLAT * gaps[gaps > _NEGLIGIBLE_SPREAD * gaps.max()].min()
        train[:, column] += size * np.random.RandomState(column).normal(size=len(train))
    return train


@cache
def _spends_freedom_on_means() -> bool:
    """Whether scikit-learn pools over n - n_classes, as before 1.9.1, or over n."""
    fitted = LinearDiscriminantAnalysis().fit([[-1], [1], [1], [3]], [0, 0, 1, 1])
    return bool(fitted.coef_.item() < 1.5)  # 2 over the variance, which is 2 or 1


def _drop_flat_directions(centres: Floats, priors: Floats) -> Floats:
    """Cut the directions in which the centres barely differ, as the solver does."""
    weighted = np.sqrt(priors)[:, None] * centres
    _, singular, directions = np.linalg.svd(weighted, full_matrices=False)
    kept = directions[singular**2 > _SMALLEST_EIGENVALUE * singular[0] ** 2]
    return centres @ kept.T @ kept


@kernel
def _inverse_factor(covariance: Floats) -> tuple[Floats, int]:
    """Return the inverse Cholesky factor, and for how many columns nothing is cut."""
    size = len(covariance)
    factor = np.empty((size, size))
    inverse = np.zeros((size, size))
    trace = 0.0  # of the inverse covariance: 1 / trace bounds every eigenvalue below
    for i in range(size):
        extend_cholesky(covariance, 0.0, factor, i, i + 1)
        inverse[i, i] = 1.0
        for k in range(i):
            for j in range(k + 1):
                inverse[i, j] -= factor[i, k] * inverse[k, j]
        for j in range(i + 1):
            inverse[i, j] *= factor[i, i]
            trace += inverse[i, j] ** 2
        if not trace * _SMALLEST_EIGENVALUE < 1:
            return inverse, i
    return inverse, size


@summing_kernel
def _regular_slopes(inverse: Floats, centres: Floats, widths: Ints) -> Floats:
    """Return each centre times the inverse covariance of each width."""
    n_classes, size = centres.shape
    out = np.zeros((n_classes, len(widths), size))
    for code in range(n_classes):
        slopes = np.zeros(size)
        summed = 0
        for step, width in enumerate(widths):
            for i in range(summed, width):
                whitened = 0.0
                for j in range(i + 1):
                    whitened += inverse[i, j] * centres[code, j]
                for j in range(i + 1):
                    slopes[j] += inverse[i, j] * whitened
            summed = width
            for j in range(width):
                out[code, step, j] = slopes[j]
    return out
