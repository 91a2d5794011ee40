"""Rank-one updates of a ridge regression whose set of terms changes one at a time.

Ridge regression with the penalty λ is least squares on terms that each have one more
coordinate of their own, of length √λ. A `State` holds the coordinates of every term and
response in an orthonormal basis of the terms in use. Those terms form a queue.
Rotations move the first to the end, where it can be dropped, and a new one is appended.
With k terms in use, a change thus costs k operations for each candidate, whatever the
number of curves is, once the products of the terms are known.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..._native import summing_kernel
from ..._typing import Floats, Ints

EMPTY = -1

_LEAST_PIVOT = 1e-14  # rounding could otherwise make a sum of squares negative

Singles = NDArray[np.float32]


class Table(NamedTuple):
    """A row of `values` for each term and then each response, at length 1 or less."""

    values: Singles  # in single precision, as reading them is what takes the time
    squares: Floats  # of each row
    with_responses: Floats  # a row for each response, a column for each row of `values`
    log_priors: Singles  # of the terms, to base 2
    degrees_of_freedom: float
    design_effect: float


class Products(NamedTuple):
    """Each term's products with all rows, for the terms that are `held` at present."""

    rows: Floats
    held: Ints

    @classmethod
    def of_all(cls, table: Table) -> Self:
        """Form them all at once. Chains may share them, as none has any to add."""
        values = table.values.astype(np.float64)
        return cls(values @ values.T, np.arange(len(values)))

    @classmethod
    def on_demand(cls, table: Table, count: int) -> Self:
        """Make room for those of so many terms."""
        return cls(np.empty((count, len(table.values))), np.full(count, EMPTY, np.intp))


class State(NamedTuple):
    """The regression on the terms in the `queue`. Columns are the table's rows."""

    basis: Floats  # a row for each term in use
    queue: Ints
    left: Floats  # the squares that the terms in use leave
    cross: Floats  # the products of what they leave with what they leave of y
    work: Floats  # `explain` writes its result in the last row

    @classmethod
    def for_table(cls, table: Table, n_slots: int) -> Self:
        """Allocate it, as kernels that allocate take longer to compile."""
        n_responses, size = table.with_responses.shape
        return cls(
            basis=np.empty((n_slots, size)),
            queue=np.empty(n_slots, np.intp),
            left=np.empty(size),
            cross=np.empty((n_responses, size)),
            work=np.empty((n_responses + 1, size)),
        )


@summing_kernel.inner
def reset(table: Table, state: State, ridge: float) -> None:
    """Start again with no term in use."""
    n_terms = len(table.log_priors)
    for j in range(len(state.left)):
        state.left[j] = table.squares[j] + (ridge if j < n_terms else 0.0)
    for r in range(len(state.cross)):
        for j in range(len(state.left)):
            state.cross[r, j] = table.with_responses[r, j]


@summing_kernel.inner
def write_direction(
    values: Singles, products: Products, state: State, k: int, term: int, ridge: float
) -> None:
    """Write row k of the basis: the coordinates along what is left of a term."""
    place = term % len(products.held)  # neighbours, which take turns, never share one
    known = products.rows[place]
    if products.held[place] != term:
        products.held[place] = term
        for j in range(len(values)):
            product = 0.0
            for i in range(values.shape[1]):
                product += np.float64(values[j, i]) * values[term, i]
            known[j] = product
    row = state.basis[k]
    left = state.left[term]
    scale = 1 / math.sqrt(left if left > ridge else ridge)
    for j in range(len(row)):
        row[j] = scale * known[j]
    row[term] += scale * ridge
    for i in range(k):
        earlier = state.basis[i]
        amount = scale * earlier[term]
        for j in range(len(row)):
            row[j] -= amount * earlier[j]


@summing_kernel.inner
def project(state: State, k: int, sign: float) -> None:
    """Project row k of the basis out of everything; with a negative sign, undo that."""
    row = state.basis[k]
    left = state.left
    for j in range(len(row)):
        left[j] -= sign * row[j] * row[j]
    n_terms = len(row) - len(state.cross)
    for r in range(len(state.cross)):
        cross = state.cross[r]
        amount = sign * row[n_terms + r]
        for j in range(len(row)):
            cross[j] -= amount * row[j]


@summing_kernel.inner
def first_to_last(state: State, k: int) -> None:
    """Rotate until row k - 1 is what the other terms leave of the queue's first."""
    for i in range(k - 1):
        term = state.queue[i + 1]
        state.queue[i] = term
        upper = state.basis[i]
        lower = state.basis[i + 1]
        length = math.sqrt(upper[term] * upper[term] + lower[term] * lower[term])
        cos = upper[term] / length
        sin = lower[term] / length
        for j in range(len(upper)):
            above = upper[j]
            upper[j] = cos * above + sin * lower[j]
            lower[j] = cos * lower[j] - sin * above


@summing_kernel.inner
def explain(state: State) -> None:
    """Write how much of each `left` the responses' residuals explain, by Cholesky."""
    cross = state.cross
    work = state.work
    n_responses, size = cross.shape
    total = work[n_responses]
    for r in range(n_responses):
        own = size - n_responses + r
        row = work[r]
        pivot = cross[r, own]
        for s in range(r):
            pivot -= work[s, own] * work[s, own]
        scale = 1 / math.sqrt(abs(pivot) + _LEAST_PIVOT)
        for j in range(size):
            row[j] = scale * cross[r, j]
        for s in range(r):
            earlier = work[s]
            amount = scale * earlier[own]
            for j in range(size):
                row[j] -= amount * earlier[j]
        for j in range(size):
            total[j] = (total[j] if r else 0.0) + row[j] * row[j]
