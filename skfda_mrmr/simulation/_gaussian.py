"""Gaussian processes that are known by name, other than the Markov ones."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .._checks import check_real
from .._typing import Floats
from ._arguments import check_within
from ._dense import check_dense
from ._processes import GaussianProcess, abbreviate


@dataclass(frozen=True)
class FractionalBrownianMotion(GaussianProcess):
    r"""Fractional Brownian motion, of Mandelbrot and Van Ness (1968).

    It starts at 0, and its covariance is
    :math:`\sigma^2 (s^{2H} + t^{2H} - |s - t|^{2H}) / 2`. The grid can have up to
    5,000 points.

    Parameters
    ----------
    hurst : float, default=0.5
        The Hurst exponent H, between 0 and 1. One half gives Brownian motion, a
        smaller one rougher curves, and a larger one smoother curves.
    variance : float, default=1
        The variance at t = 1.
    """

    hurst: float = 0.5
    variance: float = 1.0

    def __post_init__(self) -> None:
        if check_real(self.hurst, "hurst", above=0) >= 1:
            raise ValueError(f"hurst must be less than 1; got {self.hurst:g}.")
        check_real(self.variance, "variance", at_least=0)

    def _evaluate(self, grid: Floats) -> Floats:
        check_within(grid, 0, np.inf, "Fractional Brownian motion")
        powers = grid ** (2 * self.hurst)
        lags = np.abs(grid[:, None] - grid) ** (2 * self.hurst)
        return self.variance * (powers[:, None] + powers - lags) / 2

    def __str__(self) -> str:
        return abbreviate("FBM", self)


@dataclass(frozen=True)
class WhiteNoise(GaussianProcess):
    """Independent normal errors at the grid's points, as from a measurement.

    Parameters
    ----------
    variance : float, default=1
        The variance at each point, whatever the grid's spacing.
    """

    variance: float = 1.0

    def __post_init__(self) -> None:
        check_real(self.variance, "variance", at_least=0)

    def _draw(self, count: int, grid: Floats, rng: Generator) -> Floats:
        return np.sqrt(self.variance) * rng.standard_normal((count, len(grid)))

    def _covariance(self, grid: Floats) -> Floats:
        check_dense(grid)
        return self.variance * np.eye(len(grid))

    def __str__(self) -> str:
        return abbreviate("WN", self)
