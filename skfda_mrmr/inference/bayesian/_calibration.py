"""A logistic regression on one score, which turns the score into log odds."""

import numpy as np
from scipy.special import expit

from ..._typing import Floats

_MOST_STEPS = 50
_CONVERGED = 1e-9
_RIDGE = 1e-6


def calibrated(scores: Floats, probabilities: Floats) -> tuple[float, float]:
    """Return the intercept and the slope that best give these probabilities."""
    centre = scores.mean()
    spread = scores.std() or np.inf
    design = np.column_stack([np.ones(len(scores)), (scores - centre) / spread])
    found = np.zeros(2)
    for _ in range(_MOST_STEPS):
        fitted = expit(design @ found)
        curvature = (design.T * (fitted * (1 - fitted))) @ design
        curvature += _RIDGE * np.eye(2)
        step = np.linalg.solve(curvature, design.T @ (probabilities - fitted))
        found += step
        if np.abs(step).max() < _CONVERGED:
            break
    return found[0] - found[1] * centre / spread, found[1] / spread
