"""Small dense linear algebra for kernels, where a call to LAPACK would dominate."""

import numpy as np

from .._native import kernel, summing_kernel
from .._typing import Floats, Ints
from ._base import Codes

_EPSILON = float(np.finfo(float).eps)


@kernel
def class_moments(train: Floats, codes: Ints) -> tuple[Floats, Floats, Floats]:
    """Return each class's size, and its mean and variance in each column."""
    n_samples, n_columns = train.shape
    n_classes = 0
    for code in codes:
        n_classes = max(n_classes, code + 1)
    sizes, first = np.zeros(n_classes), np.empty(n_classes, dtype=np.intp)
    means = np.zeros((n_classes, n_columns))
    variances = np.zeros((n_classes, n_columns))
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
            variances[code, j] += (train[i, j] - means[code, j]) ** 2
    for code in range(n_classes):
        for j in range(n_columns):
            variances[code, j] /= sizes[code]
    return sizes, means, variances


@kernel
def column_moments(train: Floats) -> tuple[Floats, Floats]:
    """Return each column's mean and variance."""
    _, means, variances = class_moments(train, np.zeros(len(train), dtype=np.intp))
    return means[0], variances[0]


@kernel
def standardized_columns(values: Floats, centre: Floats, spread: Floats) -> Floats:
    """Return ``((values - centre) / spread).T``, after a first row of ones."""
    n_samples, n_columns = values.shape
    out = np.ones((1 + n_columns, n_samples))
    for j in range(n_columns):
        factor = 1 / spread[j]
        for i in range(n_samples):
            out[1 + j, i] = (values[i, j] - centre[j]) * factor
    return out


@summing_kernel
def project(columns: Floats, w: Floats, width: int, out: Floats) -> None:
    """Write ``w[:width] @ columns[:width]``."""
    out[:] = 0.0
    # Four columns at a time, as storing to `out` is what takes longest.
    for j in range(0, width - 3, 4):
        a, b, c, d = w[j], w[j + 1], w[j + 2], w[j + 3]
        four = columns[j : j + 4]
        for i in range(len(out)):
            out[i] += a * four[0, i] + b * four[1, i] + c * four[2, i] + d * four[3, i]
    for j in range(width - width % 4, width):
        weight, column = w[j], columns[j]
        for i in range(len(out)):
            out[i] += weight * column[i]


@kernel
def predict_linear(weights: Floats, columns: Floats, widths: Ints) -> Codes:
    """Predict from `standardized_columns`, by the highest weighted sum.

    `weights` has shape (n_classes, n_widths, n_values, 1 + n_columns). With two
    classes the first one's weights count as zero.
    """
    n_classes, _, n_options, _ = weights.shape
    out = np.empty((len(widths), n_options, columns.shape[1]), dtype=np.int32)
    scores = np.zeros((n_classes, columns.shape[1]))
    for step, width in enumerate(widths):
        for option in range(n_options):
            for code in range(1 if n_classes == 2 else 0, n_classes):
                project(columns, weights[code, step, option], 1 + width, scores[code])
            write_best_class(scores, out[step, option])
    return out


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


@kernel
def scaler(train: Floats) -> tuple[Floats, Floats]:
    """Return each column's mean and spread, as `StandardScaler` finds them."""
    mean, spread = column_moments(train)
    for j in range(len(mean)):
        spread[j] = np.sqrt(spread[j])
        if spread[j] <= len(train) * _EPSILON * abs(mean[j]):  # a constant column
            spread[j] = 1.0
    return mean, spread


@summing_kernel
def solve_lower(factor: Floats, columns: Floats, centre: Floats, out: Floats) -> None:
    """Write ``inverse(factor) @ (columns - centre)``, for `extend_cholesky`'s factor.

    A row depends on the earlier ones alone, so the result serves every width.
    """
    for j in range(len(out)):
        row, column, shift, reciprocal = out[j], columns[j], centre[j], factor[j, j]
        project(out, factor[j], j, row)
        for i in range(len(row)):
            row[i] = (column[i] - shift - row[i]) * reciprocal
