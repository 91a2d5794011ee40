"""Sampling processes, beside scikit-fda's `make_gaussian_process`."""

from functools import partial

import numpy as np
from skfda.datasets import make_gaussian_process
from skfda.misc.covariances import Matern

from skfda_mrmr.simulation import (
    BrownianBridge,
    BrownianMotion,
    GaussianProcess,
    OrnsteinUhlenbeck,
)

from .timing import duration, race, side_by_side

COVARIANCES = {
    BrownianMotion(): lambda s, t: np.minimum(s, t.T),
    BrownianBridge(): lambda s, t: np.minimum(s, t.T) - s * t.T,
    OrnsteinUhlenbeck(): lambda s, t: 0.1 * np.exp(-abs(s - t.T) / 0.55),
}


def measure(_):
    return {"Markov processes": list(markov()), "any covariance": [dense()]}


def markov():
    grid, long_grid = np.linspace(0, 1, 1_000), np.linspace(0, 1, 100_000)
    for process, cov in COVARIANCES.items():
        assert np.allclose(process.covariance(grid), cov(grid[:, None], grid[:, None]))
        ours, theirs, long = race(
            partial(process.sample, 1_000, grid),
            partial(make_gaussian_process, 1_000, 1_000, cov=cov),
            partial(process.sample, 10, long_grid),
        )
        yield {
            "1,000 × 1,000": str(process),
            **side_by_side(ours.seconds, theirs.seconds),
            "ours at 10 × 100,000": duration(long.seconds),
        }


def dense():
    grid, process = np.linspace(0, 1, 500), GaussianProcess(Matern())
    ours, theirs, first = race(
        partial(process.sample, 200, grid),
        partial(make_gaussian_process, 200, 500, cov=Matern()),
        lambda: GaussianProcess(Matern()).sample(200, grid),
    )
    return {
        "200 × 500": str(process),
        **side_by_side(ours.seconds, theirs.seconds),
        "our first draw": duration(first.seconds),
    }
