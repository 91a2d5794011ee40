"""Processes in general, and the ways to build one from others."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from skfda import FDataGrid

from .._checks import check_generator, check_real
from .._typing import Floats, Seed
from ._arguments import check_grid, check_n_samples, check_weights
from ._trends import Trend, TrendLike, as_trend


class Process(ABC):
    """A distribution of curves. Adding a trend to one gives another."""

    __array_ufunc__ = None

    def sample(
        self,
        n_samples: int,
        grid_points: ArrayLike | None = None,
        *,
        random_state: Seed = None,
    ) -> FDataGrid:
        """Draw curves, exactly.

        Parameters
        ----------
        n_samples : int
            How many.
        grid_points : array-like of shape (n_points,), default=None
            Any increasing grid. None is 5/105, 6/105, ..., 104/105.
        random_state : int, Generator, RandomState or None, default=None

        Returns
        -------
        FDataGrid
        """
        count = check_n_samples(n_samples)
        grid = check_grid(grid_points)
        return as_curves(self._draw(count, grid, check_generator(random_state)), grid)

    @abstractmethod
    def _draw(self, count: int, grid: Floats, rng: Generator) -> Floats: ...

    @abstractmethod
    def _gaussians(self) -> "list[tuple[float, GaussianProcess]]":
        """Return the process as a mixture of Gaussian ones, with their weights."""

    @abstractmethod
    def __add__(self, trend: TrendLike) -> "Process": ...

    def __radd__(self, trend: TrendLike) -> "Process":
        return self + trend

    def __sub__(self, trend: TrendLike) -> "Process":
        return self + -as_trend(trend)


class GaussianProcess(Process):
    """A process that its mean and covariance determine."""

    def mean(self, grid_points: ArrayLike | None = None) -> Floats:
        """Return the mean on a grid, with shape (n_points,)."""
        return self._mean(check_grid(grid_points))

    def covariance(self, grid_points: ArrayLike | None = None) -> Floats:
        """Return the covariance on a grid, with shape (n_points, n_points)."""
        return self._covariance(check_grid(grid_points))

    @abstractmethod
    def _mean(self, grid: Floats) -> Floats: ...

    @abstractmethod
    def _covariance(self, grid: Floats) -> Floats: ...

    def _gaussians(self) -> "list[tuple[float, GaussianProcess]]":
        return [(1.0, self)]

    def __add__(self, trend: TrendLike) -> "GaussianProcess":
        return _WithTrend(self, as_trend(trend))


@dataclass(frozen=True)
class _WithTrend(GaussianProcess):
    process: GaussianProcess
    trend: Trend

    def _draw(self, count: int, grid: Floats, rng: Generator) -> Floats:
        values = self.process._draw(count, grid, rng)
        values += self.trend(grid)
        for loading in self.trend._loadings(grid):
            values += rng.standard_normal((count, 1)) * loading
        return values

    def _mean(self, grid: Floats) -> Floats:
        return self.process._mean(grid) + self.trend(grid)

    def _covariance(self, grid: Floats) -> Floats:
        loadings = self.trend._loadings(grid)
        return self.process._covariance(grid) + loadings.T @ loadings

    def __str__(self) -> str:
        return f"{self.process} + {self.trend}".replace("+ -", "- ")


@dataclass(frozen=True)
class Smoothed(GaussianProcess):
    """A process averaged over its grid with a Gaussian kernel.

    At each point the weights sum to 1, so the result depends on the grid, most
    of all near its ends. Time and memory grow with the square of the grid's size.

    Parameters
    ----------
    process : GaussianProcess
    bandwidth : float, default=0.05
        The kernel's standard deviation, in the grid's units.
    """

    process: GaussianProcess
    bandwidth: float = 0.05

    def __post_init__(self) -> None:
        if not isinstance(self.process, GaussianProcess):
            raise TypeError(
                f"Smoothed takes a Gaussian process; got {self.process!r}. To smooth a "
                "mixture, mix its smoothed components."
            )
        check_real(self.bandwidth, "bandwidth", above=0)

    def _weights(self, grid: Floats) -> Floats:
        kernel = np.exp(-0.5 * ((grid[:, None] - grid) / self.bandwidth) ** 2)
        return kernel / kernel.sum(axis=1, keepdims=True)

    def _draw(self, count: int, grid: Floats, rng: Generator) -> Floats:
        return self.process._draw(count, grid, rng) @ self._weights(grid).T

    def _mean(self, grid: Floats) -> Floats:
        return self._weights(grid) @ self.process._mean(grid)

    def _covariance(self, grid: Floats) -> Floats:
        weights = self._weights(grid)
        return weights @ self.process._covariance(grid) @ weights.T

    def __str__(self) -> str:
        return f"smoothed({self.process}, {self.bandwidth:g})"


@dataclass(frozen=True, init=False)
class Mixture(Process):
    """Each curve comes from one of several processes, drawn at random.

    Parameters
    ----------
    components : sequence of Process
    weights : array-like of shape (n_components,), default=None
        In proportion to the probabilities. None is equal ones.
    """

    components: tuple[Process, ...]
    weights: tuple[float, ...]

    def __init__(
        self, components: Sequence[Process], weights: ArrayLike | None = None
    ) -> None:
        checked = check_processes(components, "components", at_least=1)
        object.__setattr__(self, "components", checked)
        object.__setattr__(
            self, "weights", check_weights(weights, len(checked), "weights")
        )

    def _draw(self, count: int, grid: Floats, rng: Generator) -> Floats:
        sources = rng.choice(len(self.components), count, p=self.weights)
        return draw_from_each(self.components, sources, grid, rng)

    def _gaussians(self) -> list[tuple[float, GaussianProcess]]:
        return [
            (weight * share, gaussian)
            for weight, component in zip(self.weights, self.components, strict=True)
            for share, gaussian in component._gaussians()
        ]

    def __add__(self, trend: TrendLike) -> "Mixture":
        return Mixture([each + trend for each in self.components], self.weights)

    def __str__(self) -> str:
        parts = zip(self.weights, self.components, strict=True)
        return "{" + ", ".join(f"{weight:.3g}: {part}" for weight, part in parts) + "}"


def check_processes(processes: Any, name: str, at_least: int) -> tuple[Process, ...]:
    """Return `processes` as a tuple, if there are enough and all are processes."""
    is_list = isinstance(processes, Sequence)
    if not (is_list and all(isinstance(process, Process) for process in processes)):
        raise TypeError(
            f"{name} must be a list of processes, such as BrownianMotion() + Linear(); "
            f"got {processes!r}."
        )
    if len(processes) < at_least:
        raise ValueError(f"{name} needs {at_least} or more; got {len(processes)}.")
    return tuple(processes)


def draw_from_each(
    processes: Sequence[Process], sources: Any, grid: Floats, rng: Generator
) -> Floats:
    """Draw one curve for each entry of `sources`, from the process that it indexes."""
    values = np.empty((len(sources), len(grid)))
    for index, process in enumerate(processes):
        rows = np.flatnonzero(sources == index)
        values[rows] = process._draw(len(rows), grid, rng)
    return values


def as_curves(values: Floats, grid: Floats) -> FDataGrid:
    """Wrap sampled values."""
    return FDataGrid(
        values, grid.copy(), argument_names=("t",), coordinate_names=("X(t)",)
    )
