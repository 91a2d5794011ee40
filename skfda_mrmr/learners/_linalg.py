"""Small dense linear algebra for kernels, where a call to LAPACK would dominate."""

import numpy as np

from .._native import kernel, summing_kernel
from .._typing import Floats, Ints
from ._base import Codes

_EPSILON = float(np.finfo(float).eps)


def class_moments(train: Floats, codes: Ints) -> tuple[Floats, Floats, Floats]:
    """Return each class's size, and its mean and variance in each column."""
    sizes = np.bincount(codes).astype(np.float64)
    means, variances = np.zeros((2, len(sizes), train.shape[1]))
    _sum_by_class(train, codes, sizes, np.full(len(sizes), -1), means, variances)
    return sizes, means, variances / sizes[:, None]


@kernel
def _sum_by_class(
    train: Floats,
    codes: Ints,
    sizes: Floats,
    first: Ints,
    means: Floats,
    squares: Floats,
) -> None:
    (n_samples, n_columns) = train.shape
    n_classes = len(sizes)
    for i in range(n_samples):
        code = codes[i]
        if first[code] < 0:
            first[code] = i
        # From one member, so that a constant class has a variance of exactly 0.
        for j in range(n_columns):
            means[code, j] += train[i, j] - train[first[code], j]
    for code in range(n_classes):
        for j in range(n_columns):
            means[code, j] = train[first[code], j] + means[code, j] / sizes[code]
    for i in range(n_samples):
        code = codes[i]
        for j in range(n_columns):
            deviation = train[i, j] - means[code, j]
            squares[code, j] += deviation * deviation


def column_moments(train: Floats) -> tuple[Floats, Floats]:
    """Return each column's mean and variance."""
    _, means, variances = class_moments(train, np.zeros(len(train), dtype=np.intp))
    return means[0], variances[0]


def standardized_columns(values: Floats, centre: Floats, spread: Floats) -> Floats:
    """Return ``((values - centre) / spread).T``, after a first row of ones."""
    out = np.ones((1 + len(centre), len(values)))
    np.multiply((values - centre).T, 1 / spread[:, None], out=out[1:])
    return out


@summing_kernel.inner
def project(columns: Floats, w: Floats, width: int, out: Floats) -> None:
    """Write ``w[:width] @ columns[:width]``."""
    out[:] = 0.0
    # Four columns at a time, as storing to `out` is what takes longest.
    for j in range(0, width - 3, 4):
        a = w[j]
        b = w[j + 1]
        c = w[j + 2]
        d = w[j + 3]
        four = columns[j : j + 4]
        for i in range(len(out)):
            out[i] += a * four[0, i] + b * four[1, i] + c * four[2, i] + d * four[3, i]
    for j in range(width - width % 4, width):
        weight = w[j]
        column = columns[j]
        for i in range(len(out)):
            out[i] += weight * column[i]


def predict_linear(weights: Floats, columns: Floats) -> Codes:
    """Predict from `standardized_columns`, by the highest weighted sum.

    `weights` has shape (n_classes, n_widths, n_values, 1 + n_columns). With two
    classes the first one's weights count as zero.
    """
    if len(weights) == 2:
        margins = weights[1].reshape(-1, len(columns)) @ columns
        return (margins > 0).astype(np.int32).reshape(*weights.shape[1:3], -1)
    by_width = ((each @ columns).argmax(axis=0) for each in weights.swapaxes(0, 1))
    return np.array([*by_width], dtype=np.int32)


@summing_kernel
def extend_cholesky(
    matrix: Floats, ridge: float, factor: Floats, start: int | np.intp, stop: int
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
            pivot -= factor[i, k] * factor[i, k]
        factor[i, i] = 1 / np.sqrt((pivot if pivot > 0 else 0.0) + ridge)


@summing_kernel.inner
def write_best_class(scores: Floats, out: Codes) -> None:
    """Write the first class with the highest of the (n_classes, n_test) scores."""
    best = scores[0].copy()
    out[:] = 0
    for code in range(1, len(scores)):
        for i in range(len(out)):
            better = scores[code, i] > best[i]
            out[i] = code if better else out[i]
            best[i] = scores[code, i] if better else best[i]


def scaler(train: Floats) -> tuple[Floats, Floats]:
    """Return each column's mean and spread, as `StandardScaler` finds them."""
    mean, variance = column_moments(train)
    spread = np.sqrt(variance)
    is_constant = spread <= len(train) * _EPSILON * np.abs(mean)
    return mean, np.where(is_constant, 1.0, spread)


@summing_kernel
def solve_lower(factor: Floats, columns: Floats, centre: Floats, out: Floats) -> None:
    """Write ``inverse(factor) @ (columns - centre)``, for `extend_cholesky`'s factor.

    A row depends on the earlier ones alone, so the result serves every width.
    """
    for j in range(len(out)):
        row = out[j]
        column = columns[j]
        shift = centre[j]
        reciprocal = factor[j, j]
        project(out, factor[j], j, row)
        for i in range(len(row)):
            row[i] = (column[i] - shift - row[i]) * reciprocal
