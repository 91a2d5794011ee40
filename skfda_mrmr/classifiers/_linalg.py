"""Small dense linear algebra for kernels, where a call to LAPACK would dominate."""

import numpy as np

from .._jit import kernel, summing_kernel
from .._typing import Floats, Ints
from ._base import Codes


@kernel
def class_moments(train: Floats, codes: Ints) -> tuple[Floats, Floats, Floats]:
    """Return each class's size, and its mean and variance in each column."""
    n_samples, n_columns = train.shape
    n_classes = 0
    for code in codes:
        n_classes = max(n_classes, code + 1)
    sizes, first = np.zeros(n_classes), np.empty(n_classes, dtype=np.intp)
    means, variances = (
        np.zeros((n_classes, n_columns)),
        np.zeros((n_classes, n_columns)),
    )
    for i in range(n_samples):
        code = codes[i]
        if not sizes[code]:
            first[code] = i
        sizes[code] += 1
        # From one member, so that a constant class has a variance of exactly 0.
        for j in range(n_columns):
            means[code, j] += train[i, j] - train[first[code], j]
    for code in range(n_classes):
        for j in range(n_columns):
            means[code, j] = train[first[code], j] + means[code, j] / sizes[code]
    for i in range(n_samples):
        code = codes[i]
        for j in range(n_columns):
            variances[code, j] += (train[i, j] - means[code, j]) ** 2 / sizes[code]
    return sizes, means, variances


@summing_kernel
def extend_cholesky(
    matrix: Floats, ridge: float, factor: Floats, start: int, stop: int
) -> None:
    """Fill rows `start` to `stop` of the factor of ``matrix + ridge * I``.

    The diagonal holds reciprocals. A pivot is never below `ridge`, as is true
    of a positive semidefinite `matrix` but for rounding.
    """
    for i in range(np.uintp(start), np.uintp(stop)):
        for j in range(i):
            total = matrix[i, j]
            for k in range(j):
                total -= factor[i, k] * factor[j, k]
            factor[i, j] = total * factor[j, j]
        pivot = matrix[i, i]
        for k in range(i):
            pivot -= factor[i, k] ** 2
        factor[i, i] = 1 / np.sqrt(max(pivot, 0.0) + ridge)


@summing_kernel
def write_best_class(scores: Floats, out: Codes) -> None:
    """Write the first class with the highest of the (n_classes, n_test) scores."""
    best = scores[0].copy()
    out[:] = 0
    for code in range(1, len(scores)):
        for i in range(len(out)):
            better = scores[code, i] > best[i]
            out[i] = code if better else out[i]
            best[i] = scores[code, i] if better else best[i]
