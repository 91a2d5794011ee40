"""Class probabilities when each class is a mixture of Gaussian processes."""

from collections.abc import Sequence

import numpy as np
from scipy.special import softmax

from .._typing import Floats
from ._processes import Process

# A direction with less than this share of the largest variance is rounding error.
_RESOLUTION = 1e-12


class BayesRule:
    """Gaussian densities on a grid, factorised once.

    Covariances can be singular: Brownian motion at 0, or any smoothed process.
    Directions in which no curve varies are left out. Where only some components
    are pinned, they get the least variance that can be resolved, and so win the
    curves that meet the pin and lose the others.
    """

    def __init__(
        self, processes: Sequence[Process], priors: Sequence[float], grid: Floats
    ) -> None:
        parts = [
            (label, prior * weight, gaussian._mean(grid), gaussian._covariance(grid))
            for label, (process, prior) in enumerate(
                zip(processes, priors, strict=True)
            )
            for weight, gaussian in process._gaussians()
            if prior * weight > 0
        ]
        labels, weights, means, covariances = map(np.array, zip(*parts, strict=True))
        self._membership = np.eye(len(processes))[labels]
        self._means = means
        shifts = means - means.mean(axis=0)
        support = _whitening(covariances.mean(axis=0) + shifts.T @ shifts)
        variances, directions = np.linalg.eigh(support.T @ covariances @ support)
        variances = np.maximum(variances, _RESOLUTION)
        self._whitenings = support @ directions / np.sqrt(variances)[:, None]
        self._offsets = np.log(weights) - np.log(variances).sum(axis=1) / 2

    def probabilities(self, values: Floats) -> Floats:
        """Return P(Y = k | X), with shape (n_samples, n_classes)."""
        distances = [
            np.square((values - mean) @ whitening).sum(axis=1)
            for mean, whitening in zip(self._means, self._whitenings, strict=True)
        ]
        log_joint = self._offsets - np.transpose(distances) / 2
        return np.minimum(softmax(log_joint, axis=1) @ self._membership, 1.0)


def _whitening(covariance: Floats) -> Floats:
    """Return columns that map to unit variance each direction that has any."""
    spread = np.sqrt(np.diag(covariance))
    spread[spread == 0] = np.inf
    variances, directions = np.linalg.eigh(covariance / spread / spread[:, None])
    kept = variances > _RESOLUTION * variances[-1]
    return directions[:, kept] / np.sqrt(variances[kept]) / spread[:, None]
