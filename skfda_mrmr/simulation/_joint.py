"""What all models share: a grid, the true points, and the reading of curves."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from skfda import FDataGrid

from .._typing import Floats, Ints
from ..inputs.axes import Grid
from ._arguments import Layout, check_grid
from ._formula import Formula
from ._places import on_grid
from ._processes import Process, layout_of
from ._trends import function_name


class Joint(ABC):
    """The joint distribution of a curve on a grid, and of its class or response."""

    _names: tuple[str | None, ...] = ()  # of the axes, unless they are the usual ones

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
        """The grid that curves are sampled on."""
        return self._grid.copy()

    @property
    def relevant_indices(self) -> Ints | None:
        """The points that the best rule depends on, counted from 0, if known."""
        return None if self._relevant is None else self._relevant.copy()

    def _settle_grid(
        self, processes: Sequence[Process], grid_points: ArrayLike | None
    ) -> Floats:
        """Return the grid of these processes, and take the names of its axes."""
        layout = layout_of(processes, grid_points)
        self._names = layout[1:]
        # Drawing no curves refuses now a grid that sampling would refuse later.
        for process in processes:
            process._draw(0, layout.grid, np.random.default_rng(0))
        return layout.grid

    def _curves(self, values: Floats) -> FDataGrid:
        return Layout(self._grid, *self._names).curves(values)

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


class OfOneProcess(Joint):
    """A model in which a function of the curve decides the distribution of Y."""

    @property
    def process(self) -> Process:
        """The distribution of the curves."""
        return self._process

    def _adopt(
        self,
        process: Process,
        function: Callable[[Floats], ArrayLike],
        grid_points: ArrayLike | None,
        relevant_indices: ArrayLike | None,
    ) -> Callable[[Floats], ArrayLike]:
        """Set the model up, and return the function for arrays on its grid."""
        if not (isinstance(process, Process) and callable(function)):
            raise TypeError(
                f"{type(self).__name__} takes a process and then a function, or a "
                f"formula such as 2 * Point(0.5); got {process!r} and {function!r}."
            )
        self._process = process
        grid = self._settle_grid([process], grid_points)
        function, columns = on_grid(function, grid)
        Joint.__init__(
            self, grid, columns if relevant_indices is None else relevant_indices
        )
        return function

    @staticmethod
    def _evaluate(
        function: Callable[[Floats], ArrayLike], name: str, values: Floats
    ) -> Floats:
        result = np.array(function(values.copy()), dtype=np.float64)
        if result.shape != (len(values),):
            raise ValueError(
                f"{name} must return one number a curve, shape ({len(values)},); got "
                f"{result.shape}. Point j of all the curves is x[:, j]."
            )
        if np.isnan(result).any():
            curve = np.isnan(result).argmax()
            raise ValueError(
                f"{name} is NaN for curve {curve}. It must be defined on all."
            )
        return result

    @staticmethod
    def _written(function: Callable[[Floats], ArrayLike]) -> str:
        is_formula = isinstance(function, Formula)
        return str(function) if is_formula else f"{function_name(function)}(X)"
