"""Linear discriminant analysis along a ranking, as scikit-learn's SVD solver.

That solver standardises each column within classes and drops the directions
whose singular value is below 1e-4. While none is, the leading blocks of one
Cholesky factor whiten every prefix. After that each prefix is decomposed.
"""

from functools import cache

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from .._jit import kernel, summing_kernel
from .._typing import Floats, Ints
from ._base import Codes
from ._linalg import class_moments, extend_cholesky, write_best_class

_SMALLEST_EIGENVALUE = 1e-4**2


def lda_path(
    train: Floats, codes: Ints, test: Floats, widths: Ints, _: Floats
) -> Codes:
    """Whiten the class centres for each width, and take the nearest."""
    sizes, means, variances = class_moments(train, codes)
    priors = sizes / len(train)
    centre, spread = priors @ means, np.sqrt(priors @ variances)
    spread[spread == 0] = 1.0
    residuals = (train - means[codes]) / spread
    freedom = len(train) - len(sizes) * _spends_freedom_on_means()
    covariance = residuals.T @ residuals / max(freedom, 1)
    centres = (means - centre) / spread

    inverse, n_regular = _inverse_factor(covariance)
    coefficients = np.zeros((len(widths), *centres.shape))
    for step, width in enumerate(widths):
        if width <= n_regular:
            whiten = inverse[:width, :width]
        else:
            values, vectors = np.linalg.eigh(covariance[:width, :width])
            kept = values > _SMALLEST_EIGENVALUE
            whiten = (vectors[:, kept] / np.sqrt(values[kept])).T
        whitened = centres[:, :width] @ whiten.T
        if len(sizes) > 2 and whitened.size:
            whitened = _drop_flat_directions(whitened, priors)
        coefficients[step, :, :width] = whitened @ whiten
    offsets = np.log(priors) - (coefficients * centres).sum(axis=2) / 2
    return _predict(coefficients, offsets, ((test - centre) / spread).T.copy(), widths)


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
    factor, inverse = np.empty((size, size)), np.zeros((size, size))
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
def _predict(
    coefficients: Floats, offsets: Floats, test: Floats, widths: Ints
) -> Codes:
    n_classes, n_test = offsets.shape[1], test.shape[1]
    out = np.empty((len(widths), 1, n_test), dtype=np.int32)
    scores = np.empty((n_classes, n_test))
    for step, width in enumerate(widths):
        for code in range(n_classes):
            scores[code] = offsets[step, code]
            for j in range(width):
                coefficient = coefficients[step, code, j]
                for i in range(n_test):
                    scores[code, i] += coefficient * test[j, i]
        write_best_class(scores, out[step, 0])
    return out
