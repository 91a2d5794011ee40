"""Processes in general, and the ways to build one from others."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import product
from numbers import Real
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from skfda import FDataGrid

from .._checks import check_generator, check_real
from .._typing import Floats, Seed
from ._arguments import (
    Layout,
    NotAvailableError,
    acts_on_each_curve,
    check_grid,
    check_n_samples,
    check_weights,
)
from ._dense import Factorisations, check_covariance, covariance_name, evaluate
from ._trends import Trend, TrendLike, as_trend, function_name, write_sum

Components = list[tuple[float, "GaussianProcess"]]


class Process(ABC):
    """A distribution of curves. It prints as its formula.

    Processes add to and subtract from each other, trends, numbers and functions of t,
    and they multiply by numbers. The terms of a sum are independent, so ``P + P`` is
    not ``2 * P``.

    Examples
    --------
    >>> from skfda_mrmr.simulation import BrownianMotion, Linear, WhiteNoise
    >>> print(2 * BrownianMotion() + WhiteNoise(0.01) - Linear(3))
    2·B + WN(variance=0.01) - 3·t
    """

    __array_ufunc__ = None  # so that a NumPy number times a process is a process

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
            Any increasing grid. None is that of a fitted process, or else 5/105,
            6/105, ..., 104/105.
        random_state : int, Generator, RandomState or None, default=None

        Returns
        -------
        FDataGrid
        """
        count = check_n_samples(n_samples)
        layout = layout_of([self], grid_points)
        values = self._draw(count, layout.grid, check_generator(random_state))
        return layout.curves(values)

    def map(self, function: Callable[[Floats], ArrayLike]) -> "Process":
        """Apply a function to every value, as ``np.exp`` gives a geometric process.

        The result is not Gaussian, so a `ConditionalModel` of it has no Bayes rule.

        Parameters
        ----------
        function : callable
            From an array of values to one of the same shape.

        Returns
        -------
        Process
        """
        if not callable(function):
            raise TypeError(f"map takes a function such as np.exp; got {function!r}.")
        return _Mapped(self, function)

    @abstractmethod
    def _draw(self, count: int, grid: Floats, rng: Generator) -> Floats: ...

    def _gaussians(self) -> Components:
        """Return the process as a mixture of Gaussian ones, with their weights."""
        raise NotAvailableError(
            f"The process {self} is neither Gaussian nor a mixture of Gaussian ones, "
            "as no mapped process is, so the model has no exact Bayes rule. It can "
            "still be sampled and studied. A LogisticModel has a Bayes rule for any "
            "process."
        )

    def _parts(self) -> "Sequence[Process]":
        """Return the processes that this one is built from."""
        return ()

    def _own_layout(self) -> Layout | None:
        """Return the grid and the names of the curves that any part was fitted to."""
        return _first_layout(self._parts())

    def _terms(self) -> "tuple[tuple[float, Process], ...]":
        return ((1.0, self),)

    def _shifted(self, trend: Trend) -> "Process":
        return _Shifted(self, trend)

    def __add__(self, other: "Process | TrendLike") -> Any:
        if isinstance(other, Process):
            return _combine(self._terms() + other._terms())
        return self._shifted(as_trend(other))

    def __radd__(self, trend: TrendLike) -> Any:
        return self + trend

    def __sub__(self, other: "Process | TrendLike") -> Any:
        return self + -(other if isinstance(other, Process) else as_trend(other))

    def __rsub__(self, trend: TrendLike) -> Any:
        return -self + trend

    def __mul__(self, factor: float) -> Any:
        factor = check_real(factor, "The factor of a process")
        return _combine((factor * weight, term) for weight, term in self._terms())

    __rmul__ = __mul__

    def __truediv__(self, divisor: Real) -> Any:
        return self * (1 / check_real(divisor, "The divisor of a process"))

    def __neg__(self) -> Any:
        return self * -1


class GaussianProcess(Process):
    """A Gaussian process with mean zero and any covariance function.

    Sampling is exact, by the square root of the covariance matrix, which is computed
    once for each grid. The grid can have up to 5,000 points. Add a trend for another
    mean. Every other Gaussian process of this module is an instance of this class.

    Parameters
    ----------
    covariance : Covariance, Kernel or callable
        One of ``skfda.misc.covariances`` or ``sklearn.gaussian_process.kernels``, or
        a function f(s, t) of two arrays that broadcast against each other.

    Examples
    --------
    >>> from skfda.misc.covariances import Matern
    >>> from skfda_mrmr.simulation import GaussianProcess
    >>> process = GaussianProcess(Matern(length_scale=0.2))
    >>> process.sample(5, [0.0, 0.1, 0.5], random_state=0).data_matrix.shape
    (5, 3, 1)
    >>> print(process)
    GP(Matern(length_scale=0.2))
    """

    _function: Any = None  # a subclass has its own covariance

    def __init__(self, covariance: Any = None) -> None:
        if covariance is not None or type(self) is GaussianProcess:
            check_covariance(covariance)
            self._function = deepcopy(covariance)  # later changes must not reach it

    @staticmethod
    def fitted_to(X: Any) -> "GaussianProcess":
        """Return the Gaussian process with the sample mean and covariance of curves.

        It exists on their grid alone, which is its default grid, and it keeps their
        names. Sampling needs no covariance matrix. The new curves are combinations of
        those in X, so from n curves they vary in at most n - 1 directions.

        Parameters
        ----------
        X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
            Two or more curves of one channel, as `MRMR` takes them. A falling grid is
            reversed, and an array is on the grid 0, 1, 2 and so on.

        Returns
        -------
        GaussianProcess
        """
        from ._fitted import Fitted

        return Fitted.to(X)

    def mean(self, grid_points: ArrayLike | None = None) -> Floats:
        """Return the mean on a grid, with shape (n_points,)."""
        return self._mean(layout_of([self], grid_points).grid)

    def covariance(self, grid_points: ArrayLike | None = None) -> Floats:
        """Return the covariance on a grid, with shape (n_points, n_points)."""
        return self._covariance(layout_of([self], grid_points).grid)

    def _mean(self, grid: Floats) -> Floats:
        return np.zeros(len(grid))

    def _covariance(self, grid: Floats) -> Floats:
        return self._factorisations.on(grid, self._evaluate).matrix.copy()

    def _draw(self, count: int, grid: Floats, rng: Generator) -> Floats:
        root = self._factorisations.on(grid, self._evaluate).root
        return rng.standard_normal((count, len(grid))) @ root

    def _evaluate(self, grid: Floats) -> Floats:
        check_covariance(self._function)
        return evaluate(self._function, grid)

    @cached_property
    def _factorisations(self) -> Factorisations:
        return Factorisations()

    def _gaussians(self) -> Components:
        return [(1.0, self)]

    def _shifted(self, trend: Trend) -> "GaussianProcess":
        return _WithTrend(self, trend)

    def __str__(self) -> str:
        if self._function is None:
            return type(self).__name__
        return f"GP({covariance_name(self._function)})"

    def __repr__(self) -> str:
        return f"<GaussianProcess: {self}>"


# Each operation below has a class for any process, and a subclass for Gaussian ones,
# which adds the mean and the covariance.


@dataclass(frozen=True)
class _Shifted(Process):
    process: Any
    trend: Trend

    def _draw(self, count: int, grid: Floats, rng: Generator) -> Floats:
        values = self.process._draw(count, grid, rng)
        values += self.trend(grid)
        for loading in self.trend._loadings(grid):
            values += rng.standard_normal((count, 1)) * loading
        return values

    def _gaussians(self) -> Components:
        parts = self.process._gaussians()
        return [(weight, _WithTrend(part, self.trend)) for weight, part in parts]

    def _parts(self) -> Sequence[Process]:
        return [self.process]

    def __str__(self) -> str:
        return f"{self.process} + {self.trend}".replace("+ -", "- ")


class _WithTrend(_Shifted, GaussianProcess):
    def _mean(self, grid: Floats) -> Floats:
        return self.process._mean(grid) + self.trend(grid)

    def _covariance(self, grid: Floats) -> Floats:
        covariance = self.process._covariance(grid)
        loadings = self.trend._loadings(grid)
        return covariance + loadings.T @ loadings


@dataclass(frozen=True)
class _Combination(Process):
    terms: tuple[tuple[float, Any], ...]

    def _draw(self, count: int, grid: Floats, rng: Generator) -> Floats:
        values = np.zeros((count, len(grid)))
        for factor, term in self.terms:
            values += factor * term._draw(count, grid, rng)
        return values

    def _gaussians(self) -> Components:
        # Independent mixtures add up to a mixture of every choice of components.
        factors = [factor for factor, _ in self.terms]
        components: Components = []
        for choice in product(*(term._gaussians() for term in self._parts())):
            weights, parts = zip(*choice, strict=True)
            terms = tuple(zip(factors, parts, strict=True))
            components.append((math.prod(weights), _GaussianCombination(terms)))
        return components

    def _parts(self) -> Sequence[Process]:
        return [term for _, term in self.terms]

    def _terms(self) -> tuple[tuple[float, Process], ...]:
        return self.terms

    def __str__(self) -> str:
        def written(factor: float, term: Process) -> str:
            needs_brackets = factor != 1 and isinstance(term, _Shifted)
            return f"({term})" if needs_brackets else str(term)

        return write_sum((factor, written(factor, term)) for factor, term in self.terms)


class _GaussianCombination(_Combination, GaussianProcess):
    def _mean(self, grid: Floats) -> Floats:
        return np.sum([factor * term._mean(grid) for factor, term in self.terms], 0)

    def _covariance(self, grid: Floats) -> Floats:
        parts = [factor**2 * term._covariance(grid) for factor, term in self.terms]
        return np.sum(parts, axis=0)


def _combine(terms: Iterable[tuple[float, Process]]) -> Process:
    kept = tuple(terms)
    is_gaussian = all(isinstance(term, GaussianProcess) for _, term in kept)
    return _GaussianCombination(kept) if is_gaussian else _Combination(kept)


@dataclass(frozen=True)
class _Smoothing(Process):
    process: Any
    bandwidth: float = 0.05

    def __post_init__(self) -> None:
        if not isinstance(self.process, Process):
            raise TypeError(f"Smoothed takes a process; got {self.process!r}.")
        check_real(self.bandwidth, "bandwidth", above=0)

    def _weights(self, grid: Floats) -> Floats:
        kernel = np.exp(-0.5 * ((grid[:, None] - grid) / self.bandwidth) ** 2)
        return kernel / kernel.sum(axis=1, keepdims=True)

    def _draw(self, count: int, grid: Floats, rng: Generator) -> Floats:
        return self.process._draw(count, grid, rng) @ self._weights(grid).T

    def _gaussians(self) -> Components:
        parts = self.process._gaussians()
        return [(weight, Smoothed(part, self.bandwidth)) for weight, part in parts]

    def _parts(self) -> Sequence[Process]:
        return [self.process]

    def __str__(self) -> str:
        return f"smoothed({self.process}, {self.bandwidth:g})"


@dataclass(frozen=True)
class Smoothed(_Smoothing, GaussianProcess):
    """A process averaged over its grid with a Gaussian kernel.

    At each point the weights sum to 1, so the result depends on the grid, most
    of all near its ends. Time and memory grow with the square of the grid's size.

    Parameters
    ----------
    process : Process
        If it is not Gaussian, neither is the result, which then has no `mean` and no
        `covariance`.
    bandwidth : float, default=0.05
        The kernel's standard deviation, in the grid's units.
    """

    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        """Give a process that is not Gaussian a class that does not claim to be."""
        process = args[0] if args else kwargs.get("process")
        if isinstance(process, Process) and not isinstance(process, GaussianProcess):
            return _Smoothing(*args, **kwargs)
        return super().__new__(cls)

    # The class shows this signature. Unpickling calls `__new__` with no arguments.
    __new__.__wrapped__ = _Smoothing.__init__  # type: ignore[attr-defined]

    def _mean(self, grid: Floats) -> Floats:
        return self._weights(grid) @ self.process._mean(grid)

    def _covariance(self, grid: Floats) -> Floats:
        weights = self._weights(grid)
        return weights @ self.process._covariance(grid) @ weights.T


@dataclass(frozen=True)
class _Mapped(Process):
    process: Process
    function: Callable[[Floats], ArrayLike]

    def _draw(self, count: int, grid: Floats, rng: Generator) -> Floats:
        drawn = self.process._draw(count, grid, rng)
        if not count:
            return drawn
        with np.errstate(all="ignore"):  # what is not finite is refused below
            values = np.array(self.function(drawn.copy()), dtype=np.float64)
            is_pointwise = values.shape == drawn.shape and acts_on_each_curve(
                self.function, drawn, values
            )
        if not is_pointwise:
            raise ValueError(
                f"The function in {self} must turn each value into one number, in the "
                "same way each time and whatever the other curves are, as np.exp does. "
                "For random errors, add WhiteNoise."
            )
        if not np.isfinite(values).all():
            raise ValueError(
                f"The process {self} is not finite where {self.process} is "
                f"{drawn[~np.isfinite(values)][0]:g}. Map it by a function that is "
                "defined on all its values."
            )
        return values

    def _parts(self) -> Sequence[Process]:
        return [self.process]

    def __str__(self) -> str:
        return f"{function_name(self.function)}({self.process})"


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

    def _gaussians(self) -> Components:
        return [
            (weight * share, gaussian)
            for weight, component in zip(self.weights, self.components, strict=True)
            for share, gaussian in component._gaussians()
        ]

    def _parts(self) -> Sequence[Process]:
        return self.components

    def _shifted(self, trend: Trend) -> "Mixture":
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


def layout_of(processes: Sequence[Process], grid_points: ArrayLike | None) -> Layout:
    """Return the grid to sample on, with the names of any curves that were fitted."""
    fitted = _first_layout(processes)
    if fitted is None:
        return Layout(check_grid(grid_points))
    if grid_points is None:
        return fitted
    return fitted._replace(grid=check_grid(grid_points))


def _first_layout(processes: Sequence[Process]) -> Layout | None:
    return next(filter(None, (each._own_layout() for each in processes)), None)


def draw_from_each(
    processes: Sequence[Process], sources: Any, grid: Floats, rng: Generator
) -> Floats:
    """Draw one curve for each entry of `sources`, from the process that it indexes."""
    values = np.empty((len(sources), len(grid)))
    for index, process in enumerate(processes):
        rows = np.flatnonzero(sources == index)
        values[rows] = process._draw(len(rows), grid, rng)
    return values


def abbreviate(symbol: str, process: Any) -> str:
    """Write the symbol, with the parameters that are not at their defaults."""
    changed = [
        f"{field.name}={value:g}"
        for field in fields(process)
        if (value := getattr(process, field.name)) != field.default
    ]
    return f"{symbol}({', '.join(changed)})" if changed else symbol
