"""Weights that bound the influence of outlying curves and of outlying residuals."""

import numpy as np

from ..._typing import Floats
from ..linear import NEGLIGIBLE_LENGTH

# A curve is an outlier if it is so many times as far out as this share of the curves.
_OUTLYING_FACTOR = 1.5
_USUAL_CURVES = 0.9
# The residuals' spread is estimated from this quantile of their size.
_USUAL_RESIDUALS = 0.8
_THAT_QUANTILE_OF_A_NORMAL = 1.28
_MOST_DEVIATIONS = 4.0


def curve_weights(points: Floats) -> Floats:
    """Return less than 1 for a curve that is far out, in its values or its steps."""
    weights = np.ones(points.shape[1])
    for rows in (points, np.diff(points, axis=0)):
        squares = np.einsum("ji,ji->i", rows, rows)
        usual = np.sort(squares)[int(_USUAL_CURVES * (len(squares) - 1))]
        limit = _OUTLYING_FACTOR**2 * usual
        if limit > 0:
            weights = np.minimum(weights, limit / np.maximum(squares, limit))
    return weights


def residual_weights(residuals: Floats) -> Floats:
    """Return weights under which no residual is beyond a few robust deviations."""
    spreads = residuals.std(axis=1, keepdims=True)
    if spreads.min() <= NEGLIGIBLE_LENGTH:
        return np.ones(residuals.shape[1])
    sizes = np.linalg.norm(residuals / spreads, axis=0)
    usual = np.sort(sizes)[round(_USUAL_RESIDUALS * (len(sizes) - 1))]
    limit = _MOST_DEVIATIONS * usual / _THAT_QUANTILE_OF_A_NORMAL
    if limit <= NEGLIGIBLE_LENGTH:
        return np.ones(len(sizes))
    return limit / np.maximum(sizes, limit)
