"""Gibbs sampling of the terms that explain y: each slot is empty, or holds a term.

Given the k other terms, let `left` be the share of a term's variance that remains, and
r² the share of that which the q responses' residuals explain. Its weight, against 1 for
an empty slot, is a tempered likelihood ratio, less Zellner's cost, times prior odds::

    g = max(n left / (left + 0.01), 3)
    (1 - r²) ** (-0.9 (n - 1 - k) / 2) * (1 + g) ** (-q / 2) * odds

A chain holds the coordinates of every term and response in an orthonormal basis of the
terms in use. Those form a queue, in the order of their slots' next turns. Rotations
move the first to the end, where it can be dropped, and the one drawn is appended. So a
turn costs k operations a term, whatever n is, once the products of the terms are known.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._native import exp2, from_bits, log2, summing_kernel, to_bits
from .._typing import Floats, Ints

EMPTY = -1

_NOISE, _TEMPERING, _EMPTY_PRIOR = 0.01, 0.9, 4  # the share in use is Beta(1, 4)
_ROUNDING = 1e-7  # of a variance; products have lost the digits of any less
_LEAST_G, _BLOCK, _NEGLIGIBLE = 3.0, 32, -100  # the last as a power of two

_F = np.float32
Singles = NDArray[np.float32]


class Table(NamedTuple):
    """A row of `values` for each term and then each response, at length 1 or less.

    `n` counts independent curves, and `n_given` what was taken out of every row.
    """

    values: Singles  # reading them from memory is what takes the time
    squares: Floats  # of each row
    with_responses: Floats  # a row a response, a column for each row of `values`
    log_priors: Singles  # of the terms, to base 2
    n: int
    n_given: int


class Products(NamedTuple):
    """Each term's products with all rows, for the terms that are `held` at present."""

    rows: Floats
    held: Ints


def run_chain(table: Table, products: Products, slots: Ints, uniforms: Floats) -> Ints:
    """Redraw `slots` for each row of `uniforms`, and return them after each sweep.

    The basis is built anew, so rounding does not add up from call to call.
    """
    draws, (q, size) = np.empty(uniforms.shape, np.intp), table.with_responses.shape
    residuals = table.squares.copy(), table.with_responses.copy()
    basis, queue = np.empty((len(slots), size)), np.empty_like(slots)
    scratch = np.empty((q + 1, size)), *np.empty((2, size - q), _F)
    _sweep(table, products, slots, uniforms, draws, basis, queue, *residuals, *scratch)
    return draws


@summing_kernel
def _sweep(
    table: Table,
    products: Products,
    slots: Ints,
    uniforms: Floats,
    draws: Ints,
    basis: Floats,
    queue: Ints,
    left: Floats,
    cross: Floats,
    work: Floats,
    fits: Singles,
    weights: Singles,
) -> None:
    m, k, is_weighed, total, of_empty = len(slots), int(np.intp(0)), False, 0.0, 0.0
    for sweep in range(-1, len(uniforms)):  # the first only takes in the slots
        for slot in range(m):
            new = old = slots[slot]
            if sweep >= 0:
                if old != EMPTY:
                    _first_to_last(basis, queue, k)
                    k, is_weighed = k - 1, False
                    _take_out(basis[k], -1.0, left, cross)
                if not is_weighed:  # a run of empty slots shares its weights
                    _explain(cross, work)
                    total, of_empty = _weigh(table, left, work[-1], k, m, fits, weights)
                mark = uniforms[sweep, slot] * (total + of_empty)
                new = _find(weights, mark) if mark < total else EMPTY
                draws[sweep, slot], slots[slot], is_weighed = new, new, new == EMPTY
            if new != EMPTY:
                if new != old or sweep < 0:
                    _append(table.values, products, basis, k, new, left[new])
                _take_out(basis[k], 1.0, left, cross)
                queue[k], k = new, k + 1


@summing_kernel.inner
def _append(
    values: Singles, products: Products, basis: Floats, k: int, term: int, left: float
) -> None:
    """Write row k of the basis: the coordinates along what is left of a term."""
    place, row = term % len(products.held), basis[k]
    known = products.rows[place]
    if products.held[place] != term:  # neighbours, which take turns, never share one
        products.held[place] = term
        for j in range(len(values)):
            product = 0.0
            for i in range(values.shape[1]):
                product += np.float64(values[j, i]) * values[term, i]
            known[j] = product
    scale = 1 / math.sqrt(left if left > _ROUNDING**2 else _ROUNDING**2)
    for j in range(len(row)):
        row[j] = scale * known[j]
    for i in range(k):
        amount, earlier = scale * basis[i, term], basis[i]
        for j in range(len(row)):
            row[j] -= amount * earlier[j]


@summing_kernel.inner
def _take_out(row: Floats, sign: float, left: Floats, cross: Floats) -> None:
    """Project a direction out of all rows or, with a negative sign, put it back."""
    for j in range(len(row)):
        left[j] -= sign * row[j] * row[j]
    for r in range(len(cross)):
        amount = sign * row[len(row) - len(cross) + r]
        for j in range(len(row)):
            cross[r, j] -= amount * row[j]


@summing_kernel.inner
def _first_to_last(basis: Floats, queue: Ints, k: int) -> None:
    """Rotate until row k - 1 is what the other terms leave of the first."""
    for i in range(k - 1):
        queue[i] = term = queue[i + 1]
        upper, lower = basis[i], basis[i + 1]
        length = math.sqrt(upper[term] * upper[term] + lower[term] * lower[term])
        cos, sin = upper[term] / length, lower[term] / length
        for j in range(len(upper)):
            a, b = upper[j], lower[j]
            upper[j], lower[j] = cos * a + sin * b, cos * b - sin * a


@summing_kernel.inner
def _explain(cross: Floats, work: Floats) -> None:
    """Write last how much of each row the responses' residuals explain, by Cholesky."""
    q, size = cross.shape
    total = work[q]
    for r in range(q):
        row, pivot = work[r], cross[r, size - q + r]
        for s in range(r):
            pivot -= work[s, size - q + r] * work[s, size - q + r]
        scale = 1 / math.sqrt(abs(pivot) + _ROUNDING)  # y may be explained exactly
        for j in range(size):
            row[j] = scale * cross[r, j]
        for s in range(r):
            amount, earlier = scale * work[s, size - q + r], work[s]
            for j in range(size):
                row[j] -= amount * earlier[j]
        for j in range(size):
            total[j] = (total[j] if r else 0.0) + row[j] * row[j]


@summing_kernel.inner
def _weigh(
    table: Table,
    left: Floats,
    explained: Floats,
    k: int,
    m: int,
    fits: Singles,
    weights: Singles,
) -> tuple[float, float]:
    """Write each term's weight. Return their sum, and that of staying empty."""
    n, cost = float(table.n), _F(len(table.with_responses) / 2)
    gain = _F(-_TEMPERING * (n - 1 - table.n_given - k) / 2)
    # In two loops, as one that mixed the precisions would take half as many at a time.
    for j in range(len(weights)):
        rest = left[j] - explained[j]
        fits[j] = _F(rest if rest > _ROUNDING**2 else _ROUNDING**2) / _F(left[j])
        g = _F(n * left[j]) / _F(left[j] + _NOISE)
        spread = _F(1) + (g if g > _F(_LEAST_G) else _F(_LEAST_G))
        weights[j] = spread if left[j] > _ROUNDING else _F(0)
    # Bits are compared, which vectorises, and orders floats if the largest is positive.
    of_empty = log2(_F((m - 1 + _EMPTY_PRIOR - k) / (k + 1)))
    shift = _F(1) - (of_empty if of_empty < 0 else _F(0))
    highest, priors = to_bits(_F(of_empty + shift)), table.log_priors
    for j in range(len(weights)):
        power = gain * log2(fits[j]) - cost * log2(weights[j]) + priors[j]
        weights[j] = power = power if weights[j] > 0 else _F(-1e30)
        bits = to_bits(_F(power + shift))
        highest = bits if bits > highest else highest
    top, total = from_bits(highest) - shift, _F(0)
    for j in range(len(weights)):
        power = weights[j] - top
        weights[j] = weight = exp2(power) if power > _F(_NEGLIGIBLE) else _F(0)
        total += weight
    return float(total), math.exp(math.log(2) * (of_empty - top))


@summing_kernel.inner
def _find(weights: Singles, mark: float) -> int:
    """Return the first term at which the running sum of the weights passes `mark`."""
    start, found = 0, EMPTY
    while start + _BLOCK < len(weights):
        block = _F(0)
        for j in range(_BLOCK):
            block += weights[np.uintp(start + j)]
        if block > mark:
            break
        start, mark = start + _BLOCK, mark - float(block)
    for j in range(start, len(weights)):
        found = j if weights[j] else found
        mark -= weights[j]
        if mark < 0:
            break
    return found
