"""Kernel ridge regression on a few whitened points.

With the points standardised, and G their correlation matrix::

    z = L⁻¹x, where LLᵀ = G + 0.01 I, scaled so that the training mean of |z|² is 1
    K(z, z') = exp(-γ |z - z'|²) + z·z'

Whitening lets the kernel see small differences between neighbouring points, and the
linear term carries it beyond the training range. The first rows of L serve the first
points, so one whitening serves every count. Above a few hundred curves the Gaussian
part goes through 256 of them (Nyström's method), which makes time and memory linear.
"""

from typing import Any, Self

import numpy as np
from scipy.linalg import blas, lapack, lstsq, solve_triangular
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from .._checks import check_real
from .._typing import Floats, Ints
from ._linalg import scaler
from ._predictors import Kernel, gaussian, squared_distances

_WHITENING_RIDGE = 0.01
_MOST_EXACT, _LANDMARKS = 384, 256  # up to the first, landmarks would save no time
_SPANNED = 1e-9  # a landmark of which the others leave this little adds only rounding


class WhitenedKernelRidge(RegressorMixin, BaseEstimator):
    """Ridge regression of centred y with a Gaussian plus a linear kernel."""

    def __init__(self, gamma: float = 0.03, alpha: float = 0.01) -> None:
        self.gamma = gamma
        self.alpha = alpha

    def fit(self, X: Any, y: Any) -> Self:
        """Whiten the columns, and solve for the weights."""
        gamma = check_real(self.gamma, "gamma", above=0)
        alphas = np.array([check_real(self.alpha, "alpha", at_least=0)])
        X, y = validate_data(
            self,
            X,
            y,
            dtype=np.float64,
            order="C",
            copy=True,
            multi_output=True,
            y_numeric=True,
        )
        centre, whitening = _whitening(X)
        whitening /= _length((X - centre) @ whitening)
        z, mean = (X - centre) @ whitening, y.mean(axis=0, dtype=np.float64)
        responses = (y - mean).reshape(len(y), -1)
        kept, weights, slopes = _System(z, responses).solve(gamma, alphas)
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
        return self.predictor_.predict(
            validate_data(self, X, dtype=np.float64, reset=False)
        )

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = True
        return tags


def kernel_path(
    train: Floats, y: Floats, test: Floats, widths: Ints, gammas: Floats, alphas: Floats
) -> Floats:
    """Whiten once; then each count and γ has one kernel matrix for all penalties."""
    centre, whitening = _whitening(train)
    known, unknown = (train - centre) @ whitening, (test - centre) @ whitening
    mean = y.mean(axis=0)
    responses = (y - mean).reshape(len(y), -1)
    sharing = {gamma: np.flatnonzero(gammas == gamma) for gamma in gammas.tolist()}
    out = np.empty((len(widths), len(alphas), len(test), responses.shape[1]))
    for predictions, width in zip(out, widths, strict=True):
        length = _length(known[:, :width])
        z, new = known[:, :width] / length, unknown[:, :width] / length
        system = _System(z, responses)
        for gamma, candidates in sharing.items():
            kept, weights, slopes = system.solve(gamma, alphas[candidates])
            bumps = gaussian(gamma, squared_distances(new, z[kept]))
            predictions[candidates] = bumps @ weights + new @ slopes
    return out.reshape(*out.shape[:3], *y.shape[1:]) + mean


class _System:
    """The equations for whitened curves `z` and centred responses."""

    def __init__(self, z: Floats, responses: Floats) -> None:
        self._z, self._responses = z, responses
        # Evenly through the rows, which are often sorted by y or by time.
        n_landmarks = len(z) if len(z) <= _MOST_EXACT else _LANDMARKS
        self._landmarks = np.arange(n_landmarks) * len(z) // n_landmarks
        self._distances = squared_distances(z[self._landmarks], z)

    def solve(self, gamma: float, alphas: Floats) -> tuple[Ints, Floats, Floats]:
        """Return the landmarks, and for each penalty their weights and the slopes."""
        z = self._z
        if len(self._landmarks) == len(z):
            gram = gaussian(gamma, self._distances)
            gram += z @ z.T
            weights = _ridge_solutions(gram, self._responses, alphas)
            return self._landmarks, weights, z.T @ weights
        among_landmarks = gaussian(gamma, self._distances.take(self._landmarks, axis=1))
        factor, order, rank, _ = lapack.dpstrf(
            among_landmarks.T, _SPANNED, lower=True, overwrite_a=True
        )
        kept = order[:rank] - 1
        inverse = np.tril(lapack.dtrtri(factor[:rank, :rank], lower=True)[0])
        # The rows are filled in place: fresh memory costs as much as the arithmetic.
        features = np.empty((rank + z.shape[1], len(z)))
        bumps, features[rank:] = features[:rank], z.T
        gaussian(
            gamma, self._distances.take(kept, axis=0, out=bumps, mode="clip"), out=bumps
        )
        bumps.T[:] = blas.dtrmm(1.0, inverse.T, bumps.T, side=1, overwrite_b=True)
        solutions = _ridge_solutions(
            features @ features.T, features @ self._responses, alphas
        )
        return (
            self._landmarks[kept],
            inverse.T @ solutions[:, :rank],
            solutions[:, rank:],
        )


def _ridge_solutions(gram: Floats, right: Floats, alphas: Floats) -> Floats:
    solutions, penalised = np.empty((len(alphas), *right.shape)), np.empty_like(gram)
    for solution, alpha in zip(solutions, alphas, strict=True):
        penalised[:] = gram
        penalised.flat[:: len(gram) + 1] += alpha
        _, solution[:], failed = lapack.dposv(
            penalised.T, right, lower=True, overwrite_a=True
        )
        if failed or not alpha:  # duplicated curves, and no penalty to speak of
            solution[:] = lstsq(gram + alpha * np.eye(len(gram)), right, 1e-12)[0]
    return solutions


def _whitening(train: Floats) -> tuple[Floats, Floats]:
    """Return the centre, and the triangular matrix that whitens centred rows."""
    centre, spread = scaler(train)
    standardised, identity = (train - centre) / spread, np.eye(len(centre))
    correlations = standardised.T @ standardised / len(train)
    factor = np.linalg.cholesky(correlations + _WHITENING_RIDGE * identity)
    inverse = solve_triangular(factor, identity, lower=True)
    # A constant column has taught nothing, so a new value there must change nothing.
    return centre, inverse.T * (np.ptp(train, axis=0) > 0)[:, None] / spread[:, None]


def _length(z: Floats) -> float:
    return float(np.sqrt(np.vecdot(z, z).mean())) or 1.0
