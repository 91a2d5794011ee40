"""The curves that most tests and benchmarks use."""

import numpy as np

from skfda_mrmr.simulation import BrownianMotion


def values_of(process, n_curves, n_points, rng):
    """Return an array of curves on the grid 1, 2, 3 and so on."""
    grid = np.arange(1, n_points + 1)
    return process.sample(n_curves, grid, random_state=rng).data_matrix[..., 0]


def walks(n_curves, n_points, rng):
    """Return Brownian curves with steps of variance 1."""
    return values_of(BrownianMotion(), n_curves, n_points, rng)
