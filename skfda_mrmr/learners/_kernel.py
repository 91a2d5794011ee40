"""Kernel ridge regression on a few whitened points.

With the points standardised, and G their correlation matrix::

    z = L⁻¹x, where LLᵀ = G + 0.01 I, scaled so that the training mean of |z|² is 1
    K(z, z') = exp(-γ |z - z'|²) + z·z'

Whitening lets the kernel see small differences between neighbouring points, and the
linear term carries it beyond the training range. The first rows of L serve the first
points, so one whitening serves every count.
"""

from typing import Any, Self

import numpy as np
from scipy.linalg import solve_triangular
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from .._checks import check_real
from .._typing import Floats, Ints
from ._kernel_system import KernelSystem
from ._linalg import scaler
from ._predictors import Kernel

_WHITENING_RIDGE = 0.01


class WhitenedKernelRidge(RegressorMixin, BaseEstimator):
    """Ridge regression of centred y with a Gaussian plus a linear kernel."""

    def __init__(self, gamma: float = 0.03, alpha: float = 0.01) -> None:
        self.gamma = gamma
        self.alpha = alpha

    def fit(self, X: Any, y: Any) -> Self:
        """Whiten the columns, and solve for the weights."""
        gamma = check_real(self.gamma, "gamma", above=0)
        alphas = np.array([check_real(self.alpha, "alpha", at_least=0)])
        checks = {"multi_output": True, "y_numeric": True, "copy": True}
        X, y = validate_data(self, X, y, dtype=np.float64, order="C", **checks)
        centre, whitening = _whitening(X)
        whitening /= _length((X - centre) @ whitening)
        z = (X - centre) @ whitening
        mean = y.mean(axis=0, dtype=np.float64)
        responses = (y - mean).reshape(len(y), -1)
        kept, weights, slopes = KernelSystem(z, responses).solve(gamma, alphas)
        self.predictor_ = Kernel(
            centre=centre,
            whitening=whitening,
            gamma=np.array(gamma),
            landmarks=z[kept],
            weights=weights.reshape(-1, *y.shape[1:]),
            slopes=slopes.reshape(-1, *y.shape[1:]),
            intercept=np.asarray(mean),
        )
        return self

    def predict(self, X: Any) -> Floats:
        """Return the response, or a column for each of several."""
        check_is_fitted(self)
        values = validate_data(self, X, dtype=np.float64, reset=False)
        return self.predictor_.predict(values)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = True
        return tags


def kernel_path(
    train: Floats, y: Floats, test: Floats, widths: Ints, gammas: Floats, alphas: Floats
) -> Floats:
    """Whiten once; then each count and γ has one kernel matrix for all penalties."""
    centre, whitening = _whitening(train)
    known = (train - centre) @ whitening
    unknown = (test - centre) @ whitening
    mean = y.mean(axis=0)
    responses = (y - mean).reshape(len(y), -1)
    out = np.empty((len(widths), len(alphas), len(test), responses.shape[1]))
    for predictions, width in zip(out, widths, strict=True):
        length = _length(known[:, :width])
        z = known[:, :width] / length
        new = unknown[:, :width] / length
        predictions[:] = KernelSystem(z, responses).predict(new, gammas, alphas)
    return out.reshape(*out.shape[:3], *y.shape[1:]) + mean


def _whitening(train: Floats) -> tuple[Floats, Floats]:
    """Return the centre, and the triangular matrix that whitens centred rows."""
    centre, spread = scaler(train)
    standardised = (train - centre) / spread
    identity = np.eye(len(centre))
    correlations = standardised.T @ standardised / len(train)
    factor = np.linalg.cholesky(correlations + _WHITENING_RIDGE * identity)
    inverse = solve_triangular(factor, identity, lower=True)
    # A constant column has taught nothing, so a new value there must change nothing.
    return centre, inverse.T * (np.ptp(train, axis=0) > 0)[:, None] / spread[:, None]


def _length(z: Floats) -> float:
    return float(np.sqrt(np.vecdot(z, z).mean())) or 1.0
