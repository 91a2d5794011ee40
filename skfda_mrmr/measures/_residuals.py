"""What is left of the points and the responses once some points are projected out.

The projections are modified Gram-Schmidt on the columns themselves, with each new
direction made orthogonal a second time. Updating a covariance matrix would be
cheaper, but would lose twice the digits on spectra, whose columns agree to five.
"""

import numpy as np

from .._native import kernel, summing_kernel
from .._typing import Floats, Ints
from ._columns import Columns
from ._correlation import dot, unit_vectors

_EPSILON = float(np.finfo(float).eps)
# The rounding in a column of length 1, in epsilons: of the arithmetic here, and of
# the stored values, for each unit of their distance from zero.
_ARITHMETIC = 64
_STORAGE = 4
_LARGEST_ERROR = 0.1


class Residuals:
    """The centred columns, at length 1 before any projection.

    A residual that is no longer than the rounding error of the columns that it was
    made from is set to exactly 0.

    Attributes
    ----------
    points : ndarray of shape (n_points, dim_codomain, n_samples)
    responses : ndarray of shape (n_responses, n_samples)
    shares : ndarray of shape (n_points, dim_codomain)
        Each coordinate's share of its point's variance.
    left : ndarray of shape (n_points,)
        The share of each point's variance that remains.
    left_by_coordinate : ndarray of shape (n_points, dim_codomain)
    unexplained : ndarray of shape (n_responses,)
        The share of each response's variance that remains.
    """

    def __init__(self, columns: Columns, responses: Floats, most_points: int) -> None:
        n_samples, size = columns.matrix.shape
        shape = columns.n_points, columns.dim_codomain
        if columns.dim_codomain > 1:
            columns = Columns(columns.matrix[:, :, None])
        targets = Columns(responses[:, :, None])
        self._rows = np.empty((size + targets.n_points, n_samples))
        self.points = unit_vectors(columns, self._rows[:size]).reshape(*shape, -1)
        self.responses = unit_vectors(targets, self._rows[size:])
        self.shares = _shares((columns.moments[1] / columns.scale).reshape(shape))

        both = columns, targets
        self._rounding = np.concatenate([_rounding(each) for each in both])
        self._left = np.concatenate([each.moments[1] > 0 for each in both], dtype=float)
        self.left_by_coordinate = self._left[:size].reshape(shape)
        self.unexplained = self._left[size:]
        self.left = self.left_by_coordinate.max(axis=1)
        self._products = self.responses @ self._rows[:size].T

        most_rows = min(most_points * shape[1], n_samples - 1)
        self._basis = np.empty((1 + most_rows, n_samples))
        self._basis[0] = n_samples**-0.5  # the columns are centred
        self._slopes = np.empty((most_rows, len(self._rows)))
        self._taken = np.empty(most_rows, dtype=np.intp)
        self._n_taken = 0

    def products(self, responses: Floats) -> Floats:
        """Return the product of each response, a row, with each scalar point."""
        if responses is self.responses:  # formed while each row was in the cache
            return self._products
        return responses @ self.points[:, 0].T

    def residual_of(self, responses: Floats) -> Floats:
        """Return what the mean and the points taken leave of other responses."""
        basis = self._basis[: 1 + self._n_taken]
        return responses - responses @ basis.T @ basis

    def project_out(self, point: int) -> None:
        """Remove all that this point's coordinates predict linearly."""
        dim = self.points.shape[1]
        for row in range(point * dim, (point + 1) * dim):
            if self._left[row]:
                self._taken[self._n_taken] = row
                self._n_taken = count = self._n_taken + 1
                slopes = self._slopes[:count]
                taken = self._taken[:count]
                length = _extend_basis(self._basis[: count + 1], self._rows[row])
                amounts = _subtract(
                    self._rows, self._basis[: count + 1], self._left, self._products
                )
                slopes[-1] = amounts / length
                _clear_rounding(
                    self._rows,
                    self._left,
                    slopes,
                    taken,
                    self._rounding,
                    self._rounding.copy(),
                )
        self.left = np.vecdot(self.left_by_coordinate, self.shares)


def _shares(lengths: Floats) -> Floats:
    longest = lengths.max(axis=1, keepdims=True)
    squares = np.divide(lengths, longest, np.ones_like(lengths), where=longest > 0) ** 2
    return squares / squares.sum(axis=1, keepdims=True)


def _rounding(columns: Columns) -> Floats:
    """Return the squared rounding error of each column, at length 1."""
    mean, norm = columns.moments
    spread = np.where(norm > 0, norm, np.inf) / np.sqrt(columns.n_samples)
    offset = np.abs(columns.matrix[0] * columns.scale + mean) / spread
    # However far from zero, a column that varies is usable until it is explained.
    error = _EPSILON * (_ARITHMETIC + _STORAGE * offset)
    return np.minimum(error, _LARGEST_ERROR) ** 2


@summing_kernel
def _extend_basis(basis: Floats, row: Floats) -> float:
    """Write the direction of `row` as the last of the basis; return its length."""
    new = basis[-1]
    for i in range(len(new)):
        new[i] = row[i]
    for k in range(len(basis) - 1):
        _remove(new, basis[k])
    length = np.sqrt(dot(new, new))
    for i in range(len(new)):
        new[i] /= length
    return length


@summing_kernel.inner
def _remove(x: Floats, direction: Floats) -> tuple[float, float]:
    """Take a unit direction out of x; return how much, and the squares that remain."""
    amount = dot(x, direction)
    squares = 0.0
    for i in range(len(x)):
        x[i] -= amount * direction[i]
        squares += x[i] * x[i]
    return amount, squares


@summing_kernel
def _subtract(rows: Floats, basis: Floats, left: Floats, products: Floats) -> Floats:
    """Take the last direction out of each row, updating `left` and `products`."""
    direction = basis[-1]
    amounts = np.zeros(len(rows))
    first = len(rows) - len(products)  # of the responses
    for row in range(first, len(rows)):
        amounts[row], left[row] = _remove(rows[row], direction)
    for turn in range(first):
        # To and fro, so that a pass starts with what the last one left in the cache.
        row = turn if len(basis) % 2 else first - 1 - turn
        if left[row]:
            x = rows[row]
            response = rows[first]
            amount = dot(x, direction)
            squares = 0.0
            product = 0.0
            for i in range(len(x)):
                x[i] = value = x[i] - amount * direction[i]
                squares += value * value
                product += value * response[i]
            amounts[row] = amount
            left[row] = squares
            products[0, row] = product
            for k in range(1, len(products)):
                products[k, row] = dot(x, rows[first + k])
    return amounts


@kernel
def _clear_rounding(
    rows: Floats,
    left: Floats,
    slopes: Floats,
    taken: Ints,
    rounding: Floats,
    floor: Floats,
) -> None:
    """Set to 0 each row that is within its rounding error.

    `slopes` holds each row's least-squares coefficients on the rows taken, which
    pass their errors on in that proportion. All but the last are brought up to date.
    """
    last = len(taken) - 1
    for k in range(len(taken)):
        overlap = slopes[k, taken[last]] if k < last else 0.0
        error = rounding[taken[k]]
        for row in range(len(rows)):
            slopes[k, row] -= overlap * slopes[last, row]
            floor[row] += error * slopes[k, row] * slopes[k, row]
    spans_all = len(taken) == rows.shape[1] - 1
    for row in range(len(rows)):
        if left[row] and (left[row] <= floor[row] or row == taken[last] or spans_all):
            left[row] = 0.0
            for i in range(rows.shape[1]):
                rows[row, i] = 0.0
