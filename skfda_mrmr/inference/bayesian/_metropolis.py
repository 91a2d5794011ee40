"""The Metropolis sampler of the logistic model's terms, and of the scale of its slopes.

Each of m slots is empty or holds a term. A sweep proposes anew what each slot holds,
shifts each term along the grid, and halves or doubles the scale.
"""

import math

import numpy as np

from ..._native import summing_kernel
from ..._typing import Floats, Ints
from ..linear import EMPTY
from ._chains import AnyChains
from ._gibbs import Draws
from ._laplace import Fits, Problem, fit, solve
from ._scores import Scores, score_terms, tiles_of

SCALES = 2.0 ** np.arange(-1, 11)  # the standard deviation of a standardised slope
LOG_SCALE_PRIOR = -np.log(SCALES) / 2

_PRECISIONS = SCALES**-2
_UNIFORMS_PER_SLOT = 4  # two moves, each of which proposes and then accepts
_N_FITS = 3  # the chain's own, one without a term, and a proposal
_MOST_WORK_PER_CALL = 2**26  # products in a Newton step; Ctrl-C waits for a call
_FEW_STEPS = 3
_POINTS_PER_LONGEST_SHIFT = 30


class LogisticChains(AnyChains):
    """Chains that start from given terms, and go on from where they are."""

    def __init__(self, problem: Problem, starts: list[Ints], n_slots: int) -> None:
        super().__init__(
            count=len(starts),
            n_uniforms=_UNIFORMS_PER_SLOT * n_slots + 2,
            n_terms=problem.rows.size,
            work=problem.rows.size * n_slots**2,
        )
        self._problem = problem
        self._tiles = tiles_of(problem)
        self._slots = np.full((len(starts), n_slots), EMPTY, dtype=np.intp)
        for slots, start in zip(self._slots, starts, strict=True):
            slots[: len(start)] = start
        self._scales = [_best_scale(problem, start) for start in starts]

    def _advance(self, chain: int, uniforms: Floats) -> Draws:
        problem = self._problem
        slots = self._slots[chain]
        n_sweeps = len(uniforms)
        draws = Draws(
            terms=np.empty((n_sweeps, len(slots)), np.intp),
            scales=np.empty(n_sweeps, np.intp),
            log_evidence=np.empty(n_sweeps),
        )
        fits = Fits.empty(problem, _N_FITS, len(slots))
        scores = Scores.empty(problem, self._tiles, len(slots))
        _run(problem, fits, scores, slots, self._scales[chain], uniforms, draws)
        self._scales[chain] = int(draws.scales[-1])
        return draws


def fit_draws(problem: Problem, terms: Ints, scales: Ints) -> tuple[Floats, ...]:
    """Return each draw's slopes, the Cholesky factor of their precision, and evidence.

    A draw's terms come before its empty slots, which get slopes of 0 and unit factors.
    """
    fits = Fits.empty(problem, 1, terms.shape[1])
    most = len(fits.step)
    slopes = np.zeros((len(terms), most))
    factors = np.tile(np.eye(most), (len(terms), 1, 1))
    log_evidence = np.empty(len(terms))
    terms = np.ascontiguousarray(terms)
    step = max(_MOST_WORK_PER_CALL // (len(problem.classes) * most**2), 1)
    for first in range(0, len(terms), step):
        some = slice(first, first + step)
        outputs = slopes[some], factors[some], log_evidence[some]
        _fit_each(problem, fits, terms[some], _PRECISIONS[scales[some]], *outputs)
    return slopes, factors, log_evidence


def _best_scale(problem: Problem, terms: Ints) -> int:
    scales = np.arange(len(SCALES))
    *_, log_evidence = fit_draws(problem, np.tile(terms, (len(scales), 1)), scales)
    return int(np.argmax(log_evidence + LOG_SCALE_PRIOR))


@summing_kernel
def _fit_each(
    problem: Problem,
    fits: Fits,
    terms: Ints,
    precisions: Floats,
    slopes: Floats,
    factors: Floats,
    log_evidence: Floats,
) -> None:
    own = int(np.intp(0))  # not a literal, for which numba would compile callees anew
    for draw in range(len(terms)):
        _start(problem, fits, own, terms[draw])
        log_evidence[draw] = fit(problem, fits, own, precisions[draw])
        for a in range(fits.sizes[own]):
            slopes[draw, a] = fits.slopes[own, a]
            factors[draw, a, a] = 1 / fits.factors[own, a, a]
            for b in range(a):
                factors[draw, a, b] = fits.factors[own, a, b]


@summing_kernel
def _run(
    problem: Problem,
    fits: Fits,
    scores: Scores,
    slots: Ints,
    scale: int,
    uniforms: Floats,
    draws: Draws,
) -> None:
    own = int(np.intp(0))
    _start(problem, fits, own, slots)
    fit(problem, fits, own, _PRECISIONS[scale])
    for sweep in range(len(uniforms)):
        by_slot = uniforms[sweep]
        own = _redraw_slots(problem, fits, own, scores, slots, scale, by_slot)
        own = _shift_terms(problem, fits, own, slots, scale, by_slot[2 * len(slots) :])
        proposed = scale + (1 if by_slot[-2] < 0.5 else -1)
        if 0 <= proposed < len(SCALES):
            trial = (own + 1) % _N_FITS
            _copy(fits, own, trial)
            gain = fit(problem, fits, trial, _PRECISIONS[proposed])
            gain += LOG_SCALE_PRIOR[proposed] - LOG_SCALE_PRIOR[scale]
            if math.log(by_slot[-1]) < gain - fits.log_evidence[own]:
                own = trial
                scale = proposed
        for slot in range(len(slots)):
            draws.terms[sweep, slot] = slots[slot]
        draws.scales[sweep] = scale
        draws.log_evidence[sweep] = fits.log_evidence[own]


@summing_kernel.inner
def _redraw_slots(
    problem: Problem,
    fits: Fits,
    own: int,
    scores: Scores,
    slots: Ints,
    scale: int,
    uniforms: Floats,
) -> int:
    """Propose a term or none for each slot, by approximate Bayes factors and the prior.

    The exact factor over the approximate one, new over old, decides. Return the fit.
    """
    precision = _PRECISIONS[scale]
    for_own = EMPTY  # which of the two places has the scores for the chain's own fit
    for slot in range(len(slots)):
        old = slots[slot]
        base = own
        place = for_own
        if old != EMPTY:
            base = (own + 1) % _N_FITS
            _copy_without(fits, own, base, old)
            fit(problem, fits, base, precision)
        if old != EMPTY or for_own == EMPTY:
            place = int(for_own == 0)
            score_terms(problem, fits, base, scores, place, precision, len(slots))
        new = _choose(scores.odds[place], scores.totals[place] * uniforms[2 * slot])
        if new != old:
            trial = (own + 2) % _N_FITS
            gain = 0.0
            if old != EMPTY:
                gain -= fits.log_evidence[own] - fits.log_evidence[base]
                gain += scores.logs[place, old]
            if new != EMPTY:
                _copy_with(fits, own, base, trial, old, new)
                gain += fit(problem, fits, trial, precision) - fits.log_evidence[base]
                gain -= scores.logs[place, new]
            if math.log(uniforms[2 * slot + 1]) < gain:
                slots[slot] = new
                own = base if new == EMPTY else trial
                for_own = EMPTY
        if own == base:
            for_own = place
    return own


@summing_kernel.inner
def _shift_terms(
    problem: Problem, fits: Fits, own: int, slots: Ints, scale: int, uniforms: Floats
) -> int:
    """Propose a neighbour for each term: terms of one kind are in the grid's order."""
    n_rows = len(problem.priors)
    longest = max(_FEW_STEPS, n_rows // (2 * _POINTS_PER_LONGEST_SHIFT))
    for slot in range(len(slots)):
        old = slots[slot]
        if old == EMPTY:
            continue
        signed = 2 * uniforms[2 * slot] - 1
        distance = int((longest + 1) ** abs(signed))
        new = old + distance if signed > 0 else old - distance
        if not 0 <= new < n_rows or _position(fits, own, new) != EMPTY:
            continue
        if problem.priors[new] > 0:
            trial = (own + 1) % _N_FITS
            _copy(fits, own, trial)
            fits.members[trial, _position(fits, own, old)] = new
            gain = fit(problem, fits, trial, _PRECISIONS[scale])
            gain += math.log(problem.priors[new] / problem.priors[old])
            if math.log(uniforms[2 * slot + 1]) < gain - fits.log_evidence[own]:
                slots[slot] = new
                own = trial
    return own


@summing_kernel.inner
def _choose(odds: Floats, reach: float) -> int:
    """Return the term at which the odds add up to `reach`. Beyond all, it is none."""
    for term in range(len(odds)):
        reach -= odds[term]
        if reach < 0:
            return term
    return EMPTY


@summing_kernel.inner
def _position(fits: Fits, own: int, term: int) -> int:
    for a in range(fits.sizes[own]):
        if fits.members[own, a] == term:
            return a
    return EMPTY


@summing_kernel.inner
def _start(problem: Problem, fits: Fits, own: int, slots: Ints) -> None:
    """Give a fit the terms in these slots, with slopes of 0."""
    size = problem.n_fixed
    for term in slots:
        if term != EMPTY:
            fits.members[own, size] = term
            size += 1
    for a in range(size):
        fits.slopes[own, a] = 0.0
    fits.sizes[own] = size


@summing_kernel.inner
def _copy(fits: Fits, source: int, target: int) -> None:
    fits.sizes[target] = fits.sizes[source]
    for a in range(fits.sizes[source]):
        fits.members[target, a] = fits.members[source, a]
        fits.slopes[target, a] = fits.slopes[source, a]


@summing_kernel.inner
def _copy_without(fits: Fits, source: int, target: int, term: int) -> None:
    """Start a fit at the others' slopes given that this term's is zero."""
    size = fits.sizes[source]
    gone = _position(fits, source, term)
    column = fits.step
    for a in range(size):
        column[a] = a == gone
    variance = solve(fits.factors[source], size, column)
    change = fits.slopes[source, gone] / variance
    for a in range(size - 1):
        b = a + (a >= gone)
        fits.members[target, a] = fits.members[source, b]
        fits.slopes[target, a] = fits.slopes[source, b] - change * column[b]
    fits.sizes[target] = size - 1


@summing_kernel.inner
def _copy_with(fits: Fits, own: int, base: int, trial: int, old: int, new: int) -> None:
    """Start a fit with a new term. The old term's neighbour takes over its slope."""
    if old != EMPTY and abs(new - old) <= 2 * _FEW_STEPS:
        _copy(fits, own, trial)
        fits.members[trial, _position(fits, own, old)] = new
        return
    _copy(fits, base, trial)
    fits.members[trial, fits.sizes[base]] = new
    fits.slopes[trial, fits.sizes[base]] = 0.0
    fits.sizes[trial] += 1
