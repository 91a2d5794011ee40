"""Joint distributions of a curve and a continuous response."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from skfda import FDataGrid

from .._checks import check_generator, check_real, check_share
from .._typing import Floats, Seed
from ._arguments import acts_on_each_curve, check_n_samples
from ._joint import OfOneProcess
from ._processes import Process

# The curves from which r2 sets the noise. They are drawn a block at a time.
_VALUES_DRAWN = 20_000_000
_VALUES_IN_A_BLOCK = 1_000_000
_FEWEST_CURVES = 10_000
_MOST_CURVES = 200_000
_LARGEST_ERROR = 0.1  # the standard error of the signal's variance, as a share of it


class RegressionModel(OfOneProcess):
    r"""Curves from one process, and a response that is a signal plus a normal error.

    The response is :math:`Y = m(X) + \varepsilon`, where the error is independent of
    the curve. The model prints as its formula.

    Parameters
    ----------
    process : Process
        The distribution of the curves.
    signal : formula or callable
        The regression function m: a formula of `Point` and `Integral`, or a function
        from an array of shape (n_samples, n_points) to one of shape (n_samples,).
    noise : float, default=None
        The errors' standard deviation. Give this or `r2`.
    r2 : float, default=None
        The share of the response's variance that the signal explains. It sets `noise`
        once, from a fixed sample of 10,000 to 200,000 curves: fewer on a finer grid.
    grid_points : array-like of shape (n_points,), default=None
        Any increasing grid. None is that of a fitted process, or else 5/105, 6/105,
        ..., 104/105.
    relevant_indices : array-like of int, default=None
        The true points, counted from 0. A formula knows its own.

    Examples
    --------
    >>> from skfda_mrmr.simulation import BrownianMotion, Point, RegressionModel
    >>> model = RegressionModel(BrownianMotion(), 5 + 3 * Point(0.4), noise=0.5)
    >>> print(model)
    X ~ B; Y = 5 + 3·X(0.4) + N(0, 0.5²)
    >>> X, y = model.sample(30, random_state=0)
    >>> model.relevant_indices
    array([37])
    """

    def __init__(
        self,
        process: Process,
        signal: Callable[[Floats], ArrayLike],
        *,
        noise: float | None = None,
        r2: float | None = None,
        grid_points: ArrayLike | None = None,
        relevant_indices: ArrayLike | None = None,
    ) -> None:
        if (noise is None) == (r2 is None):
            raise ValueError(
                "Give either noise, the errors' standard deviation, or r2, the share "
                "of the variance that the signal explains; got "
                f"{'neither' if noise is None else 'both'}."
            )
        self._signal = self._adopt(process, signal, grid_points, relevant_indices)
        self._r2 = None if r2 is None else check_share(r2, "r2")
        if self._r2 is not None:
            noise = self._noise_for(check_real(self._r2, "r2", above=0))
        self._noise = check_real(noise, "noise", at_least=0)

    @property
    def signal(self) -> Callable[[Floats], ArrayLike]:
        """The regression function, which takes an array of curves."""
        return self._signal

    @property
    def noise(self) -> float:
        """The errors' standard deviation, which is the best possible RMSE."""
        return self._noise

    @property
    def r2(self) -> float | None:
        """The share of the variance that the signal explains, if it was given."""
        return self._r2

    def sample(
        self, n_samples: int, *, random_state: Seed = None
    ) -> tuple[FDataGrid, Floats]:
        """Draw curves and their responses.

        Parameters
        ----------
        n_samples : int
            How many.
        random_state : int, Generator, RandomState or None, default=None

        Returns
        -------
        X : FDataGrid
        y : ndarray of shape (n_samples,)
        """
        count = check_n_samples(n_samples)
        rng = check_generator(random_state)
        values, signal = self._draw_signal(count, rng)
        return self._curves(values), signal + self._noise * rng.standard_normal(count)

    def regression(self, X: FDataGrid | ArrayLike) -> Floats:
        """Return the exact E[Y | X], which is the best possible prediction.

        Parameters
        ----------
        X : FDataGrid or array-like of shape (n_samples, n_points)
            Curves on the model's grid.

        Returns
        -------
        ndarray of shape (n_samples,)
        """
        return self._regression(self._check_values(X))

    def _draw_signal(self, count: int, rng: Generator) -> tuple[Floats, Floats]:
        values = self._process._draw(count, self._grid, rng)
        return values, self._regression(values)

    def _regression(self, values: Floats) -> Floats:
        signal = self._evaluate(self._signal, "signal", values)
        if np.isinf(signal).any():
            raise ValueError(
                f"signal is infinite for curve {np.isinf(signal).argmax()}. It must be "
                "finite on all."
            )
        if not acts_on_each_curve(self._signal, values, signal):
            raise ValueError(
                "signal must give a curve the same value each time, whatever the other "
                "curves are. So it can neither standardise the sample nor draw random "
                "numbers. Set the errors with noise or r2."
            )
        return signal

    def _noise_for(self, r2: float) -> float:
        n_curves = np.clip(
            _VALUES_DRAWN // len(self._grid), _FEWEST_CURVES, _MOST_CURVES
        )
        block = int(np.clip(_VALUES_IN_A_BLOCK // len(self._grid), 1, n_curves))
        rng = np.random.default_rng(0)
        signal = np.concatenate(
            [self._draw_signal(block, rng)[1] for _ in range(0, n_curves, block)]
        )
        if np.allclose(signal, signal[0], rtol=1e-12, atol=0):
            raise ValueError(
                "The signal is the same for all curves, so it explains no share of the "
                "variance. Give noise in place of r2."
            )
        squares = (signal - signal.mean()) ** 2
        if squares.std() > _LARGEST_ERROR * squares.mean() * np.sqrt(len(squares)):
            raise ValueError(
                "The signal's tails are so heavy that its variance, if it has one, "
                "cannot be estimated. Give noise in place of r2."
            )
        # Rounded, so that another processor's order of sums gives the same model.
        return float(f"{np.sqrt(squares.mean() * (1 - r2) / r2):.6g}")

    def __str__(self) -> str:
        signal = self._written(self._signal)
        return f"X ~ {self._process}; Y = {signal} + N(0, {self._noise:g}²)"
