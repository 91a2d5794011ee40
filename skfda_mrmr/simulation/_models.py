"""Joint distributions of a curve and its class."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.special import expit
from skfda import FDataGrid

from .._checks import check_generator
from .._typing import Floats, Ints, Seed
from ._arguments import check_n_samples, check_weights
from ._joint import Joint, OfOneProcess
from ._likelihood import BayesRule
from ._processes import Process, check_processes, draw_from_each


class Model(Joint):
    """A distribution of curves and their classes. It prints as its formula."""

    def sample(
        self, n_samples: int, *, random_state: Seed = None
    ) -> tuple[FDataGrid, Ints]:
        """Draw curves and their classes, in random order.

        Parameters
        ----------
        n_samples : int
            How many.
        random_state : int, Generator, RandomState or None, default=None

        Returns
        -------
        X : FDataGrid
        y : ndarray of shape (n_samples,)
            Classes, counted from 0.
        """
        count = check_n_samples(n_samples)
        values, y = self._draw(count, check_generator(random_state))
        return self._curves(values), y

    def posterior(self, X: FDataGrid | ArrayLike) -> Floats:
        """Return the exact P(Y = 1 | X).

        Parameters
        ----------
        X : FDataGrid or array-like of shape (n_samples, n_points)
            Curves on the model's grid.

        Returns
        -------
        ndarray of shape (n_samples,)
            With more than two classes, every class's probability instead, with
            shape (n_samples, n_classes).
        """
        return self._posterior(self._check_values(X))

    def bayes_accuracy(
        self, n_samples: int = 20_000, *, random_state: Seed = None
    ) -> float:
        """Estimate the accuracy of the best possible rule, in per cent.

        It is the mean of the largest class probability over `n_samples` curves,
        with a standard error below ``50 / sqrt(n_samples)`` points.
        """
        posterior = self.posterior(self.sample(n_samples, random_state=random_state)[0])
        if posterior.ndim == 1:
            posterior = np.column_stack([1 - posterior, posterior])
        return 100 * float(posterior.max(axis=1).mean())

    @abstractmethod
    def _draw(self, count: int, rng: Generator) -> tuple[Floats, Ints]: ...

    @abstractmethod
    def _posterior(self, values: Floats) -> Floats: ...


class ConditionalModel(Model):
    """A process for each class.

    A sample has the classes in the proportions of `priors`, as nearly as its size
    allows: half each, by default, for two classes. The Bayes rule is exact if every
    process is Gaussian or a mixture of Gaussian ones. With a mapped process there is
    none, and `posterior` raises NotImplementedError.

    Parameters
    ----------
    processes : sequence of Process
        The distribution of the curves of class 0, class 1 and so on.
    priors : array-like of shape (n_classes,), default=None
        In proportion to the classes' probabilities. None is equal ones.
    grid_points : array-like of shape (n_points,), default=None
        Any increasing grid. None is that of a fitted process, or else 5/105, 6/105,
        ..., 104/105.
    relevant_indices : array-like of int, default=None
        The true points, counted from 0, for a study to compare selections with.

    Examples
    --------
    >>> from skfda_mrmr.simulation import BrownianMotion, ConditionalModel, Linear
    >>> model = ConditionalModel([BrownianMotion(), BrownianMotion() + Linear(2)])
    >>> round(model.bayes_accuracy(random_state=0))
    84
    """

    def __init__(
        self,
        processes: Sequence[Process],
        *,
        priors: ArrayLike | None = None,
        grid_points: ArrayLike | None = None,
        relevant_indices: ArrayLike | None = None,
    ) -> None:
        self._processes = check_processes(processes, "processes", at_least=2)
        self._priors = check_weights(priors, len(self._processes), "priors")
        grid = self._settle_grid(self._processes, grid_points)
        super().__init__(grid, relevant_indices)

    @property
    def processes(self) -> tuple[Process, ...]:
        """The process of each class."""
        return self._processes

    @property
    def priors(self) -> tuple[float, ...]:
        """The probability of each class."""
        return self._priors

    def _draw(self, count: int, rng: Generator) -> tuple[Floats, Ints]:
        # Even steps from a random start round each class's size without bias.
        positions = (rng.permutation(count) + rng.random()) / count
        y = np.cumsum(self._priors)[:-1].searchsorted(positions, side="right")
        return draw_from_each(self._processes, y, self._grid, rng), y

    def _posterior(self, values: Floats) -> Floats:
        probabilities = self._rule.probabilities(values)
        return probabilities[:, 1] if len(self._processes) == 2 else probabilities

    @cached_property
    def _rule(self) -> BayesRule:
        return BayesRule(self._processes, self._priors, self._grid)

    def __str__(self) -> str:
        parts = [f"X | Y={k} ~ {process}" for k, process in enumerate(self._processes)]
        if len(set(self._priors)) > 1:
            parts.append("priors " + ", ".join(f"{p:.3g}" for p in self._priors))
        return "; ".join(parts)


class LogisticModel(OfOneProcess, Model):
    """Curves from one process, of class 1 with probability 1 / (1 + exp(-ψ(X))).

    Parameters
    ----------
    process : Process
        The distribution of the curves.
    psi : formula or callable
        The log odds ψ: a formula of `Point` and `Integral`, or a function from an array
        of shape (n_samples, n_points) to one of shape (n_samples,).
    grid_points : array-like of shape (n_points,), default=None
        Any increasing grid. None is that of a fitted process, or else 5/105, 6/105,
        ..., 104/105.
    relevant_indices : array-like of int, default=None
        The true points, counted from 0. A formula knows its own.

    Examples
    --------
    >>> from skfda_mrmr.simulation import BrownianMotion, LogisticModel, Point
    >>> model = LogisticModel(BrownianMotion(), 9 * Point(0.2) * Point(0.7))
    >>> X, y = model.sample(30, random_state=0)
    >>> model.posterior(X).shape
    (30,)
    """

    def __init__(
        self,
        process: Process,
        psi: Callable[[Floats], ArrayLike],
        *,
        grid_points: ArrayLike | None = None,
        relevant_indices: ArrayLike | None = None,
    ) -> None:
        self._psi = self._adopt(process, psi, grid_points, relevant_indices)

    @property
    def psi(self) -> Callable[[Floats], ArrayLike]:
        """The log odds of class 1, as a function of an array of curves."""
        return self._psi

    def _draw(self, count: int, rng: Generator) -> tuple[Floats, Ints]:
        values = self._process._draw(count, self._grid, rng)
        return values, (rng.random(count) < self._posterior(values)).astype(np.intp)

    def _posterior(self, values: Floats) -> Floats:
        return expit(self._evaluate(self._psi, "psi", values))

    def __str__(self) -> str:
        return f"X ~ {self._process}; ψ = {self._written(self._psi)}"
