"""Gaussian naive Bayes along a ranking, as scikit-learn's `GaussianNB`."""

import numpy as np

from .._native import kernel
from .._typing import Floats, Ints
from ._base import Codes
from ._linalg import class_moments, column_moments, write_best_class

_VAR_SMOOTHING = 1e-9


def naive_bayes_path(train: Floats, codes: Ints, test: Floats, widths: Ints) -> Codes:
    """Add one column's log-likelihood at a time."""
    _, spread = column_moments(train)
    return _path(*class_moments(train, codes), spread, test.T.copy(), widths)


@kernel
def _path(
    sizes: Floats,
    means: Floats,
    variances: Floats,
    spread: Floats,
    test: Floats,
    widths: Ints,
) -> Codes:
    n_classes = len(sizes)
    n_test = test.shape[1]
    out = np.empty((len(widths), 1, n_test), dtype=np.int32)
    scores = np.empty((n_classes, n_test))
    summed = 0
    largest = 0.0
    for step, width in enumerate(widths):
        # Smoothing follows the widest column so far: a wider one restarts the sums.
        for j in range(summed, width):
            if spread[j] > largest:
                summed = 0
                largest = spread[j]
        for code in range(n_classes):
            score = scores[code]
            if not summed:
                score[:] = 2 * np.log(sizes[code])
            for j in range(summed, width):
                variance = variances[code, j] + _VAR_SMOOTHING * largest
                mean = means[code, j]
                precision = 1 / variance
                penalty = np.log(variance)
                column = test[j]
                for i in range(n_test):
                    score[i] -= (column[i] - mean) ** 2 * precision + penalty
        summed = width
        write_best_class(scores, out[step, 0])
    return out
