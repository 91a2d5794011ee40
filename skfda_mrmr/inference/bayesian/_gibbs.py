"""The Gibbs sampler of Bayesian variable selection with a normal slab.

Each of m slots is empty or holds a term. The slab has a scale s, which gives the ridge
λ = d / (n s) of the evidence. A sweep redraws each slot given the others, and then s.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import betaln

from ..._native import exp2, from_bits, log2, summing_kernel, to_bits
from ..._typing import Floats, Ints
from ..linear import (
    EMPTY,
    LEAST_SQUARES,
    LOG_2,
    NEVER,
    Products,
    Singles,
    State,
    Table,
    explain,
    first_to_last,
    log_evidence_of,
    project,
    reset,
    write_direction,
    write_gram,
)

SCALES = 4.0 ** np.arange(-2, 14)
SCALE_PRIOR = SCALES**-0.25 / (SCALES**-0.25).sum()

EMPTY_PRIOR = 4  # the share of the slots that are in use is Beta(1, 4)
_LEAST_RIDGE = 1e-12  # products have lost the digits of anything smaller
_NEGLIGIBLE_POWER = -100  # of two
_BLOCK = 32  # weights that are summed as one vector

_F = np.float32


class Draws(NamedTuple):
    """The `terms` and the index of the scale after each sweep.

    In the linear model, a draw's `log_evidence` is averaged over the scale's prior.
    """

    terms: Ints
    scales: Ints
    log_evidence: Floats


class _Scratch(NamedTuple):
    fits: Singles
    weights: Singles
    gram: Floats  # of the terms in use, and then the responses
    factor: Floats
    by_scale: Floats


def ridges_of(table: Table) -> Floats:
    """Return λ for each of the scales."""
    n_effective = table.degrees_of_freedom / table.design_effect
    return (1 / (n_effective * SCALES)).clip(_LEAST_RIDGE)


def log_prior_of(table: Table, terms: Ints) -> Floats:
    """Return the logarithm of the prior of each draw's set of terms."""
    n_slots = terms.shape[-1]
    counts = (terms != EMPTY).sum(axis=-1)
    of_slots = betaln(1 + counts, EMPTY_PRIOR + n_slots - counts)
    orders = np.append(0, np.log(n_slots - np.arange(n_slots)).cumsum())
    of_terms = np.append(table.log_priors, 0)[terms].sum(axis=-1) * LOG_2
    return of_slots - betaln(1, EMPTY_PRIOR) + orders[counts] + of_terms


def run_chain(
    table: Table, products: Products, slots: Ints, scale: int, uniforms: Floats
) -> Draws:
    """Make a sweep for each row of `uniforms`, and leave the last draw in `slots`.

    A row has a number for each slot, and then one for the scale.
    """
    n_sweeps = len(uniforms)
    n_terms = len(table.log_priors)
    most = len(slots) + len(table.with_responses)
    draws = Draws(
        terms=np.empty((n_sweeps, len(slots)), np.intp),
        scales=np.empty(n_sweeps, np.intp),
        log_evidence=np.empty(n_sweeps),
    )
    scratch = _Scratch(
        fits=np.empty(n_terms, _F),
        weights=np.empty(n_terms, _F),
        gram=np.empty((most, most)),
        factor=np.empty((most, most)),
        by_scale=np.empty(len(SCALES)),
    )
    state = State.for_table(table, len(slots))
    ridges = ridges_of(table)
    _sweep(table, products, state, scratch, ridges, slots, scale, uniforms, draws)
    return draws


@summing_kernel
def _sweep(
    table: Table,
    products: Products,
    state: State,
    scratch: _Scratch,
    ridges: Floats,
    slots: Ints,
    scale: int,
    uniforms: Floats,
    draws: Draws,
) -> None:
    n_slots = len(slots)
    k = int(np.intp(0))  # not a literal, for which numba would compile its callees anew
    ridge = -1.0
    total = 0.0
    of_empty = 0.0
    is_weighed = False  # a run of empty slots shares its weights
    has_changed = True  # whether the set of terms has, since the scales were weighed
    log_evidence = 0.0
    for sweep in range(len(uniforms)):
        if ridge != ridges[scale]:
            ridge = ridges[scale]
            reset(table, state, ridge)
            k = int(np.intp(0))
            is_weighed = False
            for term in slots:
                if term != EMPTY:
                    write_direction(table.values, products, state, k, term, ridge)
                    project(state, k, 1.0)
                    state.queue[k] = term
                    k += 1

        for slot in range(n_slots):
            old = slots[slot]
            if old != EMPTY:
                first_to_last(state, k)
                k -= 1
                project(state, k, -1.0)
                is_weighed = False
            if not is_weighed:
                explain(state)
                total, of_empty = _weigh(table, state, scratch, k, n_slots, ridge)
                is_weighed = True
            mark = uniforms[sweep, slot] * (total + of_empty)
            new = _find(scratch.weights, mark) if mark < total else EMPTY
            has_changed = has_changed or new != old
            slots[slot] = new
            draws.terms[sweep, slot] = new
            if new != EMPTY:
                if new != old:  # or its direction is still there
                    write_direction(table.values, products, state, k, new, ridge)
                project(state, k, 1.0)
                state.queue[k] = new
                k += 1
                is_weighed = False

        if has_changed:
            write_gram(state, scratch.gram, k, ridge)
            log_evidence = _weigh_scales(table, scratch, k, ridges)
            has_changed = False
        mark = uniforms[sweep, n_slots] * scratch.by_scale[len(ridges) - 1]
        scale = int(np.intp(0))
        while scratch.by_scale[scale] < mark:
            scale += 1
        draws.scales[sweep] = scale
        draws.log_evidence[sweep] = log_evidence


@summing_kernel.inner
def _weigh(
    table: Table, state: State, scratch: _Scratch, k: int, n_slots: int, ridge: float
) -> tuple[float, float]:
    """Write each term's weight for a slot. Return their sum, and that of none.

    With `left` for what the k other terms leave of a term, and r² for the share of that
    which the responses' residuals explain, the weight is its prior times::

        (1 − r²) ** (−n / 2d) * (left / λ) ** (−q / 2)
    """
    left = state.left
    explained = state.work[len(state.cross)]
    fits = scratch.fits
    weights = scratch.weights
    gain = _F(-table.degrees_of_freedom / (2 * table.design_effect))
    cost = _F(len(state.cross) / 2)
    # In two loops, as one that mixed the precisions would take half as many at a time.
    for j in range(len(weights)):
        rest = left[j] - explained[j]
        fits[j] = _F(rest if rest > LEAST_SQUARES else LEAST_SQUARES) / _F(left[j])
        weights[j] = _F(left[j] * (1 / ridge))
    for i in range(k):
        weights[state.queue[i]] = 0

    of_empty = log2(_F((n_slots - 1 + EMPTY_PRIOR - k) / (k + 1)))
    # Bits are compared, which vectorises, and orders floats if the largest is positive.
    shift = _F(1) - (of_empty if of_empty < 0 else _F(0))
    highest = to_bits(_F(of_empty + shift))
    priors = table.log_priors
    for j in range(len(weights)):
        power = gain * log2(fits[j]) - cost * log2(weights[j]) + priors[j]
        power = power if weights[j] > 0 else _F(NEVER)
        weights[j] = power
        bits = to_bits(_F(power + shift))
        highest = bits if bits > highest else highest

    top = from_bits(highest) - shift
    total = _F(0)
    for j in range(len(weights)):
        power = weights[j] - top
        weight = exp2(power) if power > _F(_NEGLIGIBLE_POWER) else _F(0)
        weights[j] = weight
        total += weight
    return float(total), math.exp(LOG_2 * (of_empty - top))


@summing_kernel.inner
def _find(weights: Singles, mark: float) -> int:
    """Return the first term at which the running sum of the weights passes `mark`."""
    start = 0
    while start + _BLOCK < len(weights):
        block = _F(0)
        for j in range(_BLOCK):
            block += weights[np.uintp(start + j)]
        if block > mark:
            break
        start += _BLOCK
        mark -= float(block)
    found = EMPTY
    for j in range(start, len(weights)):
        found = j if weights[j] else found
        mark -= weights[j]
        if mark < 0:
            break
    return found


@summing_kernel.inner
def _weigh_scales(table: Table, scratch: _Scratch, k: int, ridges: Floats) -> float:
    """Write the running sum of the scales' weights. Return the mean log evidence."""
    by_scale = scratch.by_scale
    top = NEVER
    for scale in range(len(ridges)):
        by_scale[scale] = log_evidence_of(
            table, scratch.gram, scratch.factor, k, ridges[scale]
        )
        top = by_scale[scale] if by_scale[scale] > top else top
    total = 0.0
    for scale in range(len(ridges)):
        total += SCALE_PRIOR[scale] * math.exp(by_scale[scale] - top)
        by_scale[scale] = total
    return top + math.log(total)
