"""Gauss-Markov processes, sampled exactly in O(n p) from their transitions."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .._checks import check_real
from .._native import kernel
from .._typing import Floats
from ._arguments import check_within
from ._processes import GaussianProcess, abbreviate


class _GaussMarkov(GaussianProcess):
    @abstractmethod
    def _transitions(self, grid: Floats) -> tuple[Floats, Floats]:
        """Return each point's regression on the one before: slope and variance."""

    def _draw(self, count: int, grid: Floats, rng: Generator) -> Floats:
        slopes, variances = self._transitions(grid)
        values = rng.standard_normal((count, len(grid)))
        _accumulate(values, slopes, np.sqrt(variances))
        return values

    def _mean(self, grid: Floats) -> Floats:
        self._transitions(grid)  # refuses a grid outside the domain
        return np.zeros(len(grid))


@dataclass(frozen=True)
class BrownianMotion(_GaussMarkov):
    """Brownian motion: the covariance is ``variance * (min(s, t) - start)``.

    Parameters
    ----------
    variance : float, default=1
        The variance gained in a unit of time.
    start : float, default=0
        Where the process is 0. The grid cannot begin earlier.
    """

    variance: float = 1.0
    start: float = 0.0

    def __post_init__(self) -> None:
        check_real(self.variance, "variance", at_least=0)
        check_real(self.start, "start")

    def _transitions(self, grid: Floats) -> tuple[Floats, Floats]:
        check_within(grid, self.start, np.inf, "Brownian motion")
        return np.ones(len(grid)), self.variance * np.diff(grid, prepend=self.start)

    def _covariance(self, grid: Floats) -> Floats:
        check_within(grid, self.start, np.inf, "Brownian motion")
        return self.variance * (np.minimum.outer(grid, grid) - self.start)

    def __str__(self) -> str:
        return abbreviate("B", self)


@dataclass(frozen=True)
class BrownianBridge(_GaussMarkov):
    """Brownian motion held at 0 at both ends of an interval.

    Parameters
    ----------
    variance : float, default=1
        That of the Brownian motion in a unit of time.
    start : float, default=0
    end : float, default=1
        The grid must lie from `start` to `end`.
    """

    variance: float = 1.0
    start: float = 0.0
    end: float = 1.0

    def __post_init__(self) -> None:
        check_real(self.variance, "variance", at_least=0)
        check_real(self.end, "end", above=check_real(self.start, "start"))

    def _transitions(self, grid: Floats) -> tuple[Floats, Floats]:
        check_within(grid, self.start, self.end, "The Brownian bridge")
        before = np.concatenate([[self.start], grid[:-1]])
        slopes = (self.end - grid) / (self.end - before)
        return slopes, self.variance * (grid - before) * slopes

    def _covariance(self, grid: Floats) -> Floats:
        check_within(grid, self.start, self.end, "The Brownian bridge")
        since = np.minimum.outer(grid, grid) - self.start
        until = self.end - np.maximum.outer(grid, grid)
        return self.variance * since * until / (self.end - self.start)

    def __str__(self) -> str:
        return abbreviate("BB", self)


@dataclass(frozen=True)
class OrnsteinUhlenbeck(_GaussMarkov):
    """The stationary process with covariance ``variance * exp(-|s-t| / length_scale)``.

    Parameters
    ----------
    variance : float, default=0.1
    length_scale : float, default=0.55
        The defaults are those of the catalogue.
    """

    variance: float = 0.1
    length_scale: float = 0.55

    def __post_init__(self) -> None:
        check_real(self.variance, "variance", at_least=0)
        check_real(self.length_scale, "length_scale", above=0)

    def _transitions(self, grid: Floats) -> tuple[Floats, Floats]:
        lags = np.diff(grid, prepend=-np.inf) / self.length_scale
        return np.exp(-lags), -self.variance * np.expm1(-2 * lags)

    def _covariance(self, grid: Floats) -> Floats:
        return self.variance * np.exp(-np.abs(grid[:, None] - grid) / self.length_scale)

    def __str__(self) -> str:
        return abbreviate("OU", self)


@kernel
def _accumulate(values: Floats, slopes: Floats, deviations: Floats) -> None:
    """Turn standard normals into paths, in place."""
    for i in range(len(values)):
        state = 0.0
        for j in range(len(slopes)):
            state = values[i, j] = slopes[j] * state + deviations[j] * values[i, j]
