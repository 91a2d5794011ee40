"""A linear SVM along a ranking, as `StandardScaler` and then `LinearSVC`.

For labels y = ±1, and a column of ones for the intercept, it minimises

    |w|² / 2 + C Σ max(0, 1 - y w·x)².

Given the active curves, those with y w·x < 1, that is ridge regression. Newton's
method solves it, moves towards the solution, and ends when the active curves
stay the same, so the result is exact. Each sample starts from the last one's
solution, Gram matrix and Cholesky factor.
"""

import numpy as np

from .._native import kernel, summing_kernel
from .._typing import Floats, Ints, Mask
from ._base import Codes
from ._linalg import (
    extend_cholesky,
    predict_linear,
    project,
    scaler,
    standardized_columns,
)

_MOST_NEWTON_STEPS = 1000
_MOST_LINE_STEPS = 60
_ON_THE_MARGIN = 1e-11
_SETTLED_STEP = 1e-9  # the relative change at which a line search ends


def svm_path(
    train: Floats, codes: Ints, test: Floats, widths: Ints, C: Floats
) -> Codes:
    """Train each class against the rest, for every width and cost."""
    weights, _, test = _solve(train, codes, test, widths, C)
    return predict_linear(weights, test)


def svm_margins(
    train: Floats, codes: Ints, test: Floats, C: float
) -> tuple[Floats, Floats]:
    """Return the training and the test curves' margins, with a column a class."""
    widths = np.array([train.shape[1]])
    costs = np.array([C], float)
    weights, train, test = _solve(train, codes, test, widths, costs)
    planes = weights[:, 0, 0].T
    if len(weights) == 2:
        planes[:, 0] = -planes[:, 1]
    return train.T @ planes, test.T @ planes


def _solve(
    train: Floats, codes: Ints, test: Floats, widths: Ints, C: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return the weights, and both sets of columns that they are for."""
    mean, spread = scaler(train)
    train, test = (standardized_columns(a, mean, spread) for a in (train, test))
    if len(widths) == 1 and widths[0] >= len(codes):
        # w lies in the span of the training curves, which is the smaller space.
        basis, train = np.linalg.qr(train[: 1 + widths[0]])
        test = basis.T @ test[: 1 + widths[0]]
        train = train.copy("C")
        widths = np.array([len(codes) - 1])
    n_classes = codes.max() + 1
    weights = np.zeros((n_classes, len(widths), len(C), len(train)))
    for code in range(1 if n_classes == 2 else 0, n_classes):
        signed = train * np.where(codes == code, 1.0, -1.0)
        size, n = signed.shape
        if not _solve_all(
            signed,
            signed.T.copy(),
            widths + 1,
            C,
            weights[code],
            np.zeros((2 * size + 3, size)),
            np.empty((2, n)),
            np.zeros(n, bool),
        ):
            raise ArithmeticError(
                f"The SVM did not converge with C up to {C.max():g}. Use a smaller C."
            )
    return weights, train, test


@kernel
def _solve_all(
    columns: Floats,
    rows: Floats,
    sizes: Ints,
    C: Floats,
    out: Floats,
    square: Floats,
    long: Floats,
    active: Mask,
) -> bool:
    """Write the solutions; `columns` and `rows` are the curves times their labels."""
    size, n = columns.shape
    gram = square[:size]
    factor = square[size : 2 * size]
    sums = square[-1]
    w = square[-2]
    goal = square[-3]
    margins = long[0]
    goal_margins = long[1]
    for option in range(len(C)):
        ridge = 1 / (2 * C[option])
        factored = int(np.intp(0))
        if option:
            w[:] = 0.0
            for j in range(sizes[0]):
                w[j] = out[0, option - 1, j]
        project(columns, w, sizes[0], margins)
        _update_active(rows, margins, active, gram, sums)
        for step, width in enumerate(sizes):
            for _ in range(_MOST_NEWTON_STEPS):
                extend_cholesky(gram, ridge, factor, factored, width)
                factored = width
                _solve_factored(factor, sums, width, goal)
                project(columns, goal, width, goal_margins)
                if _agrees(goal_margins, active):
                    break
                length = _line_search(w, goal, width, margins, goal_margins, ridge)
                for j in range(width):
                    w[j] += length * (goal[j] - w[j])
                for i in range(n):
                    margins[i] += length * (goal_margins[i] - margins[i])
                if not _update_active(rows, margins, active, gram, sums):
                    break  # only rounding lies between w and the goal
                factored = 0
            else:
                return False
            margins, goal_margins = goal_margins, margins
            for j in range(width):
                w[j] = out[step, option, j] = goal[j]
    return True


@kernel.inner
def _agrees(margins: Floats, active: Mask) -> bool:
    wrong = 0
    for i in range(len(margins)):
        wrong += (margins[i] - 1 if active[i] else 1 - margins[i]) > _ON_THE_MARGIN
    return wrong == 0


@summing_kernel.inner
def _update_active(
    rows: Floats, margins: Floats, active: Mask, gram: Floats, sums: Floats
) -> bool:
    """Bring the active curves and their sums up to date; say if any changed."""
    changed = False
    for i in range(len(margins)):
        if active[i] != (margins[i] < 1):
            active[i] = not active[i]
            changed = True
            sign = 1.0 if active[i] else -1.0
            for j in range(len(sums)):
                value = sign * rows[i, j]
                sums[j] += value
                for k in range(j + 1):
                    gram[j, k] += value * rows[i, k]
    return changed


@summing_kernel.inner
def _solve_factored(factor: Floats, right: Floats, width: int, out: Floats) -> None:
    for i in range(width):
        total = right[i]
        for k in range(i):
            total -= factor[i, k] * out[k]
        out[i] = total * factor[i, i]
    for i in range(width - 1, -1, -1):
        value = out[i] = out[i] * factor[i, i]
        for k in range(i):
            out[k] -= factor[i, k] * value


@summing_kernel.inner
def _line_search(
    w: Floats, goal: Floats, width: int, margins: Floats, ends: Floats, ridge: float
) -> float:
    """Return the step towards `goal` at which the piecewise linear slope is zero."""
    base_slope = base_curvature = 0.0
    for j in range(width):
        base_slope += ridge * w[j] * (goal[j] - w[j])
        base_curvature += ridge * (goal[j] - w[j]) ** 2
    low = 0.0
    high = np.inf
    length = 1.0
    for _ in range(_MOST_LINE_STEPS):
        slope = base_slope + length * base_curvature
        curvature = base_curvature
        for i in range(len(margins)):
            change = ends[i] - margins[i]
            loss = 1 - margins[i] - length * change
            slope -= loss * change if loss > 0 else 0.0
            curvature += change * change if loss > 0 else 0.0
        better = length - slope / curvature
        if not abs(better - length) > _SETTLED_STEP * length:
            break
        low, high = (length, high) if slope < 0 else (low, length)
        length = better if low < better < high else (low + high) / 2
    return length
