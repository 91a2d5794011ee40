"""Joint distributions of a curve and its class."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.special import expit
from skfda import FDataGrid

from .._checks import check_generator
from .._typing import Floats, Ints, Seed
from ..inputs.axes import Grid
from ._arguments import check_grid, check_n_samples, check_weights
from ._formula import Formula
from ._likelihood import BayesRule
from ._processes import Process, as_curves, check_processes, draw_from_each
from ._trends import function_name


class Model(ABC):
    """A classification sample whose best rule is known. It prints as its formula.

    Attributes
    ----------
    grid_points : ndarray of shape (n_points,)
        The grid that curves are sampled on.
    relevant_indices : ndarray of int, or None
        Zero-based: the points that the best rule depends on, if they were given.
    """

    def __init__(
        self, grid_points: ArrayLike | None, relevant_indices: ArrayLike | None
    ) -> None:
        self._grid = check_grid(grid_points)
        self._relevant = (
            None if relevant_indices is None else np.array(relevant_indices)
        )
        if self._relevant is not None:
            if not np.isin(self._relevant, np.arange(len(self._grid))).all():
                raise ValueError(
                    f"relevant_indices must be whole numbers from 0 to "
                    f"{len(self._grid) - 1}; got {relevant_indices!r}."
                )
            self._relevant = self._relevant.astype(np.intp).ravel()

    @property
    def grid_points(self) -> Floats:
        return self._grid.copy()

    @property
    def relevant_indices(self) -> Ints | None:
        return None if self._relevant is None else self._relevant.copy()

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
        return as_curves(values, self._grid), y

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

    def _check_values(self, X: Any) -> Floats:
        if isinstance(X, FDataGrid):
            if Grid.from_fdatagrid(X).difference_from(Grid((self._grid,))):
                raise ValueError(
                    "X is on another grid than the model's. Evaluate it there first, "
                    "with X.to_grid(model.grid_points)."
                )
            X = X.data_matrix.reshape(len(X), -1)
        values = np.asarray(X, dtype=np.float64)
        if values.shape[1:] != self._grid.shape:
            raise ValueError(
                f"X must hold one row of {len(self._grid)} values for each curve; got "
                f"shape {values.shape}."
            )
        if not np.isfinite(values).all():
            curve, point = np.argwhere(~np.isfinite(values))[0]
            raise ValueError(f"X has NaN or infinity in curve {curve}, point {point}.")
        return values

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self}>"

    @abstractmethod
    def __str__(self) -> str: ...


class ConditionalModel(Model):
    """A process for each class.

    A sample has the classes in the proportions of `priors`, as nearly as its size
    allows: half each, by default, for two classes.

    Parameters
    ----------
    processes : sequence of Process
        The distribution of the curves of class 0, class 1 and so on.
    priors : array-like of shape (n_classes,), default=None
        In proportion to the classes' probabilities. None is equal ones.
    grid_points : array-like of shape (n_points,), default=None
        Any increasing grid. None is 5/105, 6/105, ..., 104/105.
    relevant_indices : array-like of int, default=None
        Zero-based; kept for reference.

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
        super().__init__(grid_points, relevant_indices)
        self._processes = check_processes(processes, "processes", at_least=2)
        self._priors = check_weights(priors, len(self._processes), "priors")
        _check_defined(self._processes, self._grid)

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


class LogisticModel(Model):
    """Curves from one process, of class 1 with probability 1 / (1 + exp(-ψ(X))).

    Parameters
    ----------
    process : Process
        The distribution of the curves.
    psi : callable
        From an array of shape (n_samples, n_points) to one of shape (n_samples,).
    grid_points : array-like of shape (n_points,), default=None
        Any increasing grid. None is 5/105, 6/105, ..., 104/105.
    relevant_indices : array-like of int, default=None
        Zero-based; kept for reference.

    Examples
    --------
    >>> from skfda_mrmr.simulation import BrownianMotion, LogisticModel
    >>> model = LogisticModel(BrownianMotion(), lambda x: 9 * x[:, 20] * x[:, 70])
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
        if not (isinstance(process, Process) and callable(psi)):
            raise TypeError(
                "LogisticModel takes a process and then a function; got "
                f"{process!r} and {psi!r}."
            )
        if relevant_indices is None and isinstance(psi, Formula):
            relevant_indices = sorted(psi.indices)
        super().__init__(grid_points, relevant_indices)
        self._process = process
        self._psi = psi
        _check_defined([process], self._grid)

    @property
    def process(self) -> Process:
        """The distribution of the curves."""
        return self._process

    @property
    def psi(self) -> Callable[[Floats], ArrayLike]:
        """The log odds of class 1, as a function of an array of curves."""
        return self._psi

    def _draw(self, count: int, rng: Generator) -> tuple[Floats, Ints]:
        values = self._process._draw(count, self._grid, rng)
        return values, (rng.random(count) < self._posterior(values)).astype(np.intp)

    def _posterior(self, values: Floats) -> Floats:
        log_odds = np.asarray(self._psi(values.copy()), dtype=np.float64)
        if log_odds.shape != (len(values),):
            raise ValueError(
                f"psi must return one number a curve, shape ({len(values)},); got "
                f"{log_odds.shape}. Point j of all the curves is x[:, j]."
            )
        if np.isnan(log_odds).any():
            curve = np.isnan(log_odds).argmax()
            raise ValueError(
                f"psi is NaN for curve {curve}. It must be defined on all."
            )
        return expit(log_odds)

    def __str__(self) -> str:
        is_formula = isinstance(self._psi, Formula)
        psi = self._psi if is_formula else f"{function_name(self._psi)}(X)"
        return f"X ~ {self._process}; ψ = {psi}"


def _check_defined(processes: Sequence[Process], grid: Floats) -> None:
    """Refuse now a grid that sampling would refuse later, by drawing no curves."""
    for process in processes:
        process._draw(0, grid, np.random.default_rng(0))
