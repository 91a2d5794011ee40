"""Gibbs sampling of the terms that explain y: each slot is empty, or holds a term.

Given the k other terms, let `left` be the share of a term's variance that remains, and
r² the share of that which the q responses' residuals explain. Its weight, against 1 for
an empty slot, is a tempered Bayes factor under Zellner's prior, times the prior odds::

    g = n left / (left + 0.01)
    (1 - r² g / (1 + g)) ** (-0.9 (n - 1 - k) / 2) * (1 + g) ** (-q / 2) * odds

A chain holds the coordinates of every term and response in an orthonormal basis of the
terms in use. Those form a queue, in the order of their slots' next turns. Rotations
move the first to the end, where it can be dropped, and the one drawn is appended. So a
turn costs k operations a term, whatever n is, once the products of the terms are known.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._native import exp2, log2, summing_kernel
from .._typing import Floats, Ints

EMPTY = -1

_NOISE, _TEMPERING, _EMPTY_PRIOR = 0.01, 0.9, 4  # the share in use is Beta(1, 4)
_ROUNDING = 1e-7  # of a variance; products have lost the digits of any less
_FRESH = 25  # sweeps, after which the basis is built anew
_BLOCK, _NEGLIGIBLE = 32, -100  # the latter as a power of two


class Terms(NamedTuple):
    """A row of `values` for each term and then each response, at length 1 or less.

    `n` counts independent curves, and `n_given` what was taken out of every row.
    """

    values: NDArray[np.float32]  # reading them from memory is what takes the time
    squares: Floats  # of each row
    with_responses: Floats  # a row a response, a column for each row of `values`
    n: int
    n_given: int


class Products(NamedTuple):
    """Each term's products with all rows, for the terms that are `held` at present."""

    rows: Floats
    held: Ints


@summing_kernel
def run_chain(terms: Terms, products: Products, slots: Ints, uniforms: Floats) -> Ints:
    """Redraw `slots` for each row of `uniforms`, and return them after each sweep."""
    m, (q, size) = len(slots), terms.with_responses.shape
    draws = np.empty(uniforms.shape, np.intp)
    basis, queue = np.empty((m, size)), np.empty(m, np.intp)
    left, cross, work = np.empty(size), np.empty((q, size)), np.empty((q + 1, size))
    weights, k, is_weighed = np.empty(size - q, np.float32), 0, False
    total = of_empty = 0.0
    for sweep in range(len(uniforms)):
        if sweep % _FRESH == 0:
            left[:], cross[:], k = terms.squares, terms.with_responses, 0
            for term in slots[slots != EMPTY]:
                _append(terms, products, basis, k, term, left)
                _take_out(basis[k], 1.0, left, cross)
                queue[k], k = term, k + 1
        for slot in range(m):
            old = slots[slot]
            if old != EMPTY:
                _first_to_last(basis, queue, k)
                k, is_weighed = k - 1, False
                _take_out(basis[k], -1.0, left, cross)
            if not is_weighed:  # a run of empty slots shares its weights
                total, of_empty = _weigh(terms, left, cross, k, m, work, weights)
            mark = uniforms[sweep, slot] * (total + of_empty)
            slots[slot] = new = _find(weights, mark) if mark < total else EMPTY
            is_weighed = new == EMPTY
            if new != EMPTY:
                if new != old:
                    _append(terms, products, basis, k, new, left)
                _take_out(basis[k], 1.0, left, cross)
                queue[k], k = new, k + 1
            draws[sweep, slot] = new
    return draws


@summing_kernel
def _append(
    terms: Terms, products: Products, basis: Floats, k: int, term: int, left: Floats
) -> None:
    """Write row k of the basis: the coordinates along what is left of a term."""
    place, values, row = term % len(products.held), terms.values, basis[k]
    known = products.rows[place]
    if products.held[place] != term:  # neighbours, which take turns, never share one
        products.held[place] = term
        own = values[term].astype(np.float64)
        for j in range(len(values)):
            product = 0.0
            for i in range(values.shape[1]):
                product += values[j, i] * own[i]
            known[j] = product
    scale = 1 / np.sqrt(max(left[term], _ROUNDING**2))
    for j in range(len(row)):
        row[j] = scale * known[j]
    for i in range(k):
        amount, earlier = scale * basis[i, term], basis[i]
        for j in range(len(row)):
            row[j] -= amount * earlier[j]


@summing_kernel
def _take_out(row: Floats, sign: float, left: Floats, cross: Floats) -> None:
    """Project a direction out of all rows or, with a negative sign, put it back."""
    for j in range(len(row)):
        left[j] -= sign * row[j] * row[j]
    for r in range(len(cross)):
        amount = sign * row[len(row) - len(cross) + r]
        for j in range(len(row)):
            cross[r, j] -= amount * row[j]


@summing_kernel
def _first_to_last(basis: Floats, queue: Ints, k: int) -> None:
    """Rotate until row k - 1 is what the other terms leave of the first."""
    for i in range(k - 1):
        queue[i] = term = queue[i + 1]
        upper, lower = basis[i], basis[i + 1]
        length = np.sqrt(upper[term] ** 2 + lower[term] ** 2)
        cos, sin = upper[term] / length, lower[term] / length
        for j in range(len(upper)):
            a, b = upper[j], lower[j]
            upper[j], lower[j] = cos * a + sin * b, cos * b - sin * a


@summing_kernel
def _explained(cross: Floats, work: Floats) -> Floats:
    """Return how much of each row the responses' residuals explain, by Cholesky."""
    q, size = cross.shape
    total = work[q]
    for r in range(q):
        row, pivot = work[r], cross[r, size - q + r]
        for s in range(r):
            pivot -= work[s, size - q + r] ** 2
        scale = 1 / np.sqrt(max(pivot, 0.0) + _ROUNDING)  # y may be explained exactly
        for j in range(size):
            row[j] = scale * cross[r, j]
        for s in range(r):
            amount, earlier = scale * work[s, size - q + r], work[s]
            for j in range(size):
                row[j] -= amount * earlier[j]
        for j in range(size):
            total[j] = (total[j] if r else 0.0) + row[j] * row[j]
    return total


@summing_kernel
def _weigh(
    terms: Terms,
    left: Floats,
    cross: Floats,
    k: int,
    m: int,
    work: Floats,
    weights: NDArray[np.float32],
) -> tuple[float, float]:
    """Write each term's weight. Return their sum, and that of staying empty."""
    n, explained = float(terms.n), _explained(cross, work)
    gain = np.float32(-_TEMPERING * (n - 1 - terms.n_given - k) / 2)
    cost, never = np.float32(len(cross) / 2), np.float32(-1e30)
    of_empty = -log2((k + 1) / (m - 1 + _EMPTY_PRIOR - k) / len(weights))
    # In two loops, as one that mixed the precisions would take half as many at a time.
    fits, spreads = work[0].view(np.float32), weights
    for j in range(len(weights)):
        share = max(left[j], _ROUNDING)
        whole = (n + 1) * share + _NOISE  # (1 + g) (left + noise)
        fits[j] = np.float32(whole - n * min(explained[j], share)) / np.float32(whole)
        spread = np.float32(whole) / np.float32(share + _NOISE)
        spreads[j] = spread if left[j] > _ROUNDING else np.float32(0)
    for j in range(len(weights)):
        power = gain * log2(fits[j]) - cost * log2(spreads[j])
        weights[j] = power if spreads[j] > 0 else never
    top, total = _largest(weights, of_empty), np.float32(0)
    for j in range(len(weights)):
        power = weights[j] - top
        weight = exp2(max(power, np.float32(_NEGLIGIBLE)))
        weights[j] = weight = weight if power > _NEGLIGIBLE else np.float32(0)
        total += weight
    return float(total), float(exp2(max(of_empty - top, np.float32(_NEGLIGIBLE))))


@summing_kernel
def _largest(values: NDArray[np.float32], positive: np.float32) -> np.float32:
    """Compare bits, which vectorises, and orders floats if the largest is positive."""
    shift = np.float32(1) - min(positive, np.float32(0))
    top = np.float32(positive + shift).view(np.int32)
    for j in range(len(values)):
        top = max(top, np.float32(values[j] + shift).view(np.int32))
    return np.int32(top).view(np.float32) - shift


@summing_kernel
def _find(weights: NDArray[np.float32], mark: float) -> int:
    """Return the first term at which the running sum of the weights passes `mark`."""
    start, found = 0, EMPTY
    while start + _BLOCK < len(weights):
        block = np.float32(0)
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
