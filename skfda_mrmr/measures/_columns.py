"""The sample as the measures see it: one column a grid point."""

from functools import cached_property
from typing import Self

import numpy as np

from .._native import kernel
from .._typing import Floats, Ints


class Columns:
    """Finite values of shape (n_samples, n_points, dim_codomain), and their ranges.

    Attributes
    ----------
    varying : ndarray of int
        The points that are not constant.
    scale : ndarray of shape (n_points,)
        The power of two that brings each point's range near 1. Multiplying by
        it is exact, and keeps squares from overflowing or vanishing.
    """

    def __init__(self, values: Floats) -> None:
        # Always read-only and contiguous, so that each kernel compiles once.
        self.values = np.ascontiguousarray(values, dtype=np.float64).view()
        self.values.flags.writeable = False
        self.n_samples, self.n_points, self.dim_codomain = values.shape
        self.matrix = self.values.reshape(self.n_samples, -1)
        low = self.matrix[0].copy()
        high = self.matrix[0].copy()
        _widen(self.matrix, low, high)
        with np.errstate(over="ignore"):
            ranges = (high - low).reshape(self.n_points, -1).max(axis=1)
        self.varying: Ints = np.flatnonzero(ranges)
        self.scale: Floats = np.ldexp(1.0, -np.frexp(ranges)[1].clip(-1000, 1000))

    @classmethod
    def from_response(cls, response: Floats) -> Self:
        """Wrap a response, so that it is prepared as any other column is."""
        return cls(response.reshape(-1, 1, 1))

    @cached_property
    def moments(self) -> tuple[Floats, Floats]:
        """The mean and root sum of squares of ``(matrix - matrix[0]) * scale``.

        Subtracting the first curve removes an offset before it costs digits.
        """
        mean, squares = np.zeros((2, self.matrix.shape[1]))
        _moments(self.matrix, self.scale, mean, squares)
        return mean, np.sqrt(squares)


@kernel
def _widen(matrix: Floats, low: Floats, high: Floats) -> None:
    for i in range(len(matrix)):
        for j in range(len(low)):
            value = matrix[i, j]
            low[j] = value if value < low[j] else low[j]
            high[j] = value if value > high[j] else high[j]


@kernel
def _moments(matrix: Floats, scale: Floats, mean: Floats, squares: Floats) -> None:
    n_samples, n_points = matrix.shape
    for i in range(n_samples):
        for j in range(n_points):
            mean[j] += (matrix[i, j] - matrix[0, j]) * scale[j]
    for j in range(n_points):
        mean[j] /= n_samples
    for i in range(n_samples):
        for j in range(n_points):
            deviation = (matrix[i, j] - matrix[0, j]) * scale[j] - mean[j]
            squares[j] += deviation * deviation
