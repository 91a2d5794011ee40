"""A response that is a curved function of the sum of its points.

Left alone, the curvature would be imitated by points that do not matter. A skewed y,
such as a count, is taken on a logarithmic scale (Box and Cox). Other curvature is taken
up by a spline of the linear predictor (Tukey's test for non-additivity).
"""

from dataclasses import replace

import numpy as np

from ..._scaling import standardized
from ..._typing import Floats
from ..linear import Regression

# Gains are in twice the log-likelihood.
_GAIN_FOR_A_LOGARITHM = 10.0
_GAIN_FOR_A_SPLINE = 20.0
_SHIFTS = (2.0, 0.7, 0.25)  # of y's least value from 0, in standard deviations
_KNOT_QUANTILES = (0.025, 0.18, 0.34, 0.5, 0.66, 0.82, 0.975)
_N_REFINEMENTS = 3
_STEP = 1e-4  # of the standardised predictor, for its numerical derivative
_FEWEST_ROWS = 25  # that the spline must leave
_EXACT_FIT = 1e-12


def has_one_response(regression: Regression) -> bool:
    """Whether y is of the kind for which a link is sought."""
    return not regression.is_classes and len(regression.y) == 1


def on_log_scale(regression: Regression, values: Floats) -> Regression | None:
    """Return it with a shifted logarithm of y, if that is far likelier here."""
    y = regression.y
    skewed = y if (y**3).sum() > 0 else -y
    logs = np.log(skewed - skewed.min() + np.array(_SHIFTS)[:, None])
    candidates = np.vstack([y, standardized(logs)])
    log_jacobians = np.append(0, -logs.mean(axis=1) - np.log(logs.std(axis=1)))
    errors = regression.filtered(replace(regression, y=candidates).errors(values))
    variances = np.mean(errors**2, axis=1) + _EXACT_FIT
    deviances = regression.rows.n * (np.log(variances) - 2 * log_jacobians)
    best = deviances.argmin()
    if deviances[best] >= deviances[0] - _GAIN_FOR_A_LOGARITHM:
        return None
    return replace(regression, y=candidates[[best]])


def is_curved(regression: Regression, linear: Floats) -> bool:
    """Whether a spline of the predictor from these terms adds much to them."""
    free = regression.degrees_of_freedom - len(linear) - len(_KNOT_QUANTILES)
    if not len(linear) or free < _FEWEST_ROWS:
        return False
    predictor = regression.slopes(linear)[:, : len(linear)] @ linear
    curved = np.vstack([linear, _spline(standardized(predictor)[0])])
    gain = _deviance(regression, linear) - _deviance(regression, curved)
    return gain > _GAIN_FOR_A_SPLINE


def curvature(regression: Regression, linear: Floats) -> Floats:
    """Return covariates that span the spline, less its part that is linear.

    The predictor's slopes are first refined by Gauss and Newton's method.
    """
    slopes = regression.slopes(linear)[0, : len(linear)]
    for _ in range(_N_REFINEMENTS):
        spread = (slopes @ linear).std()
        if not spread:
            break
        slopes = slopes / spread
        predictor = slopes @ linear
        knots = np.quantile(predictor, _KNOT_QUANTILES)
        basis = np.vstack([predictor, _spline(predictor, knots)])
        moved = np.vstack([predictor + _STEP, _spline(predictor + _STEP, knots)])
        link = regression.slopes(basis)[0, : len(basis)]
        derivative = link @ (moved - basis) / _STEP
        # The predictor's length is free, so the largest slope stays as it is.
        is_free = np.arange(len(slopes)) != np.abs(slopes).argmax()
        tangents = derivative * linear[is_free]
        step = regression.slopes(np.vstack([tangents, basis]))[0, : len(tangents)]
        tried = slopes.copy()
        tried[is_free] += step
        if _misfit(regression, tried @ linear) >= _deviance(regression, basis):
            break
        slopes = tried
    predictor = standardized((slopes @ linear)[None])
    spline = _spline(predictor[0])
    linear_part = replace(regression, y=spline).slopes(predictor)[:, :1] @ predictor
    return standardized(spline - linear_part)


def _misfit(regression: Regression, predictor: Floats) -> float:
    return _deviance(regression, np.vstack([predictor, _spline(predictor)]))


def _spline(x: Floats, knots: Floats | None = None) -> Floats:
    """Return the five nonlinear functions of a natural cubic spline's basis."""
    if knots is None:
        knots = np.quantile(x, _KNOT_QUANTILES)
    cubes = (x - knots[:, None]).clip(0) ** 3
    distances = (knots[-1] - knots[:-1, None]).clip(_STEP)
    divided = (cubes[:-1] - cubes[-1]) / distances
    return divided[:-1] - divided[-1]


def _deviance(regression: Regression, values: Floats) -> float:
    """Return −2 times the log-likelihood of the least-squares fit, up to a constant."""
    errors = regression.filtered(regression.errors(values))
    return regression.rows.n * float(np.log(np.mean(errors**2) + _EXACT_FIT))
