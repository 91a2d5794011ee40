"""Ridge regression along a ranking, as `StandardScaler` and then `Ridge`.

With LLᵀ = XᵀX + αI, the prediction at x is (L⁻¹x)·(L⁻¹Xᵀy). The first terms of
that sum are the prediction from the first columns alone.
"""

import numpy as np

from .._native import summing_kernel
from .._typing import Floats, Ints
from ._linalg import extend_cholesky, scaler, solve_lower, standardized_columns


def ridge_path(
    train: Floats, y: Floats, test: Floats, widths: Ints, alphas: Floats
) -> Floats:
    """Add one whitened column's share of the prediction at a time."""
    centre, spread = scaler(train)
    train, test = (standardized_columns(a, centre, spread)[1:] for a in (train, test))
    responses = y.reshape(len(y), -1)
    means = responses.mean(axis=0)
    out = np.empty((len(means), len(widths), len(alphas), test.shape[1]))
    gram = train @ train.T
    products = train @ (responses - means)
    _path(gram, products, means, test, widths, alphas, out)
    return out[0] if y.ndim == 1 else np.moveaxis(out, 0, -1)


@summing_kernel
def _path(
    gram: Floats,
    products: Floats,
    means: Floats,
    test: Floats,
    widths: Ints,
    alphas: Floats,
    out: Floats,
) -> None:
    size = widths[-1]
    n_test = test.shape[1]
    factor = np.empty((size, size))
    origin = np.zeros(size)
    slopes = np.empty((size, len(means)))
    whitened = np.empty((size, n_test))
    prediction = np.empty(n_test)
    for option, alpha in enumerate(alphas):
        extend_cholesky(gram, alpha, factor, np.intp(0), size)
        solve_lower(factor, products, origin, slopes)
        solve_lower(factor, test, origin, whitened)
        for response, mean in enumerate(means):
            prediction[:] = mean
            summed = 0
            for step, width in enumerate(widths):
                for j in range(summed, width):
                    slope = slopes[j, response]
                    for i in range(n_test):
                        prediction[i] += slope * whitened[j, i]
                summed = width
                for i in range(n_test):
                    out[response, step, option, i] = prediction[i]
