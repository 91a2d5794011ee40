"""What a formula is made of: a curve's value at a time, and its integrals."""

from abc import abstractmethod
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_real, warn
from .._typing import Floats
from ..inputs.axes import Grid
from ._formula import Formula
from ._trends import TrendLike, as_trend


class _Place(Formula):
    """A part of a curve that is named in the grid's units."""

    def __init__(self, text: str, *arguments: Any) -> None:
        super().__init__(text, frozenset(), None, arguments)

    @abstractmethod
    def _read(self, values: Floats, grid: Floats) -> Floats: ...

    def _evaluate(self, values: Floats, grid: Floats | None) -> Floats:
        if grid is None or values.shape[1:] != grid.shape:
            raise TypeError(
                f"{self} is a value of a whole curve, so it needs the curve's grid. "
                "Give the formula to a LogisticModel or a RegressionModel, or call it "
                "on an FDataGrid."
            )
        return self._read(values, grid)

    def _within(self, t: float, grid: Floats) -> float:
        """Return t, or the grid point that it misses by rounding alone."""
        nearest = grid[np.abs(grid - t).argmin()]
        if abs(t - nearest) <= Grid((grid,)).slack:
            return float(nearest)
        if not grid[0] < t < grid[-1]:
            raise ValueError(
                f"{self} lies outside the grid, which runs from {grid[0]:g} to "
                f"{grid[-1]:g}. It takes times in the grid's units, not column "
                "numbers. Change it, or give the model other grid_points."
            )
        return t


class Point(_Place):
    """X(t): a curve's value at the grid point nearest to t.

    Points and integrals combine into a formula, by arithmetic, comparisons and NumPy's
    pointwise functions. A formula gives its model the `relevant_indices`, and it can be
    called on an FDataGrid.

    Parameters
    ----------
    t : float
        A time within the grid, in the grid's units.

    Examples
    --------
    >>> import numpy as np
    >>> from skfda_mrmr.simulation import Point
    >>> print(1 - 6 * Point(0.25) + np.sin(Point(0.5) * Point(0.75)))
    1 - 6·X(0.25) + sin(X(0.5)·X(0.75))
    """

    def __init__(self, t: float) -> None:
        t = check_real(t, "t")
        super().__init__(f"X({t:g})", t)

    @property
    def t(self) -> float:
        """The time that was asked for."""
        return self.operands[0]

    def _column(self, grid: Floats) -> int:
        return int(np.abs(grid - self._within(self.t, grid)).argmin())

    def _read(self, values: Floats, grid: Floats) -> Floats:
        return values[:, self._column(grid)].copy()

    def _columns(self, grid: Floats) -> set[int]:
        return {self._column(grid)}


class Integral(_Place):
    r"""The integral :math:`\int \beta(t) X(t) \, dt`, by the trapezoid rule.

    It combines with points as they do with each other. All the grid points of its range
    are relevant. At an end between two of them, the curve is interpolated linearly.

    Parameters
    ----------
    beta : float or callable, default=1
        A number, or a function of an array of t.
    start : float, default=None
        Where the range begins. None is the first grid point.
    end : float, default=None
        Where it ends. None is the last grid point.

    Examples
    --------
    >>> import numpy as np
    >>> from skfda_mrmr.simulation import Integral
    >>> print(5 + Integral(np.sin, 0.2, 0.6))
    5 + ∫[0.2, 0.6] sin(t)·X(t) dt
    """

    def __init__(
        self,
        beta: TrendLike = 1,
        start: float | None = None,
        end: float | None = None,
    ) -> None:
        if not (isinstance(beta, Real) or callable(beta)):
            raise TypeError(f"beta is a number or a function of t; got {beta!r:.60}.")
        if start is not None:
            start = check_real(start, "start")
        if end is not None:
            end = check_real(end, "end", above=-np.inf if start is None else start)
        weight = str(as_trend(beta))
        factor = f"({weight})·" if " " in weight else f"{weight}·"
        limits = ", ".join("…" if t is None else f"{t:g}" for t in (start, end))
        sign = "∫" if start is None and end is None else f"∫[{limits}]"
        text = f"{sign} {'' if weight == '1' else factor}X(t) dt"
        super().__init__(text, beta, start, end)

    @property
    def beta(self) -> TrendLike:
        """The weight of the curve at each time."""
        return self.operands[0]

    @property
    def start(self) -> float | None:
        """Where the range begins."""
        return self.operands[1]

    @property
    def end(self) -> float | None:
        """Where the range ends."""
        return self.operands[2]

    def _nodes(self, grid: Floats) -> Floats:
        """Return the range's ends, and the grid points between them."""
        start = grid[0] if self.start is None else self._within(self.start, grid)
        end = grid[-1] if self.end is None else self._within(self.end, grid)
        if start >= end:
            raise ValueError(
                f"The range of {self} is empty on a grid from {grid[0]:g} to "
                f"{grid[-1]:g}. Widen it, or use Point for a single time."
            )
        return np.r_[start, grid[(start < grid) & (grid < end)], end]

    def _weights(self, grid: Floats) -> Floats:
        nodes = self._nodes(grid)
        beta = as_trend(self.beta)
        if len(beta._loadings(nodes)):
            raise ValueError(f"The beta of {self} is random. It must be fixed.")
        lengths = np.diff(np.r_[nodes[0], (nodes[1:] + nodes[:-1]) / 2, nodes[-1]])
        at_nodes = lengths * beta(nodes)
        # A node between two grid points shares its weight between them.
        positions = np.interp(nodes, grid, np.arange(len(grid)))
        before = np.minimum(positions.astype(np.intp), len(grid) - 2)
        shares = positions - before
        weights = np.zeros(len(grid))
        np.add.at(weights, before, at_nodes * (1 - shares))
        np.add.at(weights, before + 1, at_nodes * shares)
        return weights

    def _read(self, values: Floats, grid: Floats) -> Floats:
        return values @ self._weights(grid)

    def _columns(self, grid: Floats) -> set[int]:
        if not self._weights(grid).any():
            return set()
        nodes = self._nodes(grid)
        first = grid.searchsorted(nodes[0], side="right") - 1
        return set(range(first, grid.searchsorted(nodes[-1]) + 1))


def on_grid(
    function: Callable[[Floats], ArrayLike], grid: Floats
) -> tuple[Callable[[Floats], ArrayLike], list[int] | None]:
    """Return a function of arrays on this grid, and its relevant columns if known."""
    if not isinstance(function, Formula):
        return function, None
    columns = function._columns(grid)
    times: dict[int, float] = {}
    for point in (leaf for leaf in function._leaves() if isinstance(leaf, Point)):
        other = times.setdefault(point._column(grid), point.t)
        if f"{other:g}" != f"{point.t:g}":
            warn(
                f"X({other:g}) and {point} fall on the same grid point, so they are "
                "equal. Use a finer grid to tell them apart."
            )
    return function._on(grid), None if columns is None else sorted(columns)
