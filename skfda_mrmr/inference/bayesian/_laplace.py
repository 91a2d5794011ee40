"""The evidence of a logistic regression with normal priors, by Laplace's method.

At the posterior mode b, with the prior precisions P and the curvature H = F′WF + P::

    log evidence ≈ log likelihood(b) − b′Pb / 2 + (log det P − log det H) / 2
"""

import math
from typing import NamedTuple

import numpy as np

from ..._native import summing_kernel
from ..._typing import Floats, Ints

FIXED_PRECISION = 0.25  # of the intercept and the covariates, where the terms have 1

_MOST_STEPS = 200
_CONVERGED = 2e-3  # twice the gain in the log posterior that a further step promises
_BACK = 0.75  # of a step that has overshot
_MOST_FACTORS = 1000  # of up to 2, in one product
_SATURATED = 40.0  # log odds beyond which a probability is 1 but for rounding


class Problem(NamedTuple):
    """The `rows` are the intercept and the covariates, `n_fixed` in all, then terms.

    The classes are 0 and 1, and `offset` is the log odds of their shares.
    """

    rows: Floats
    n_fixed: int
    classes: Floats
    offset: float
    priors: Floats  # of each row; 0 for a fixed one


class Fits(NamedTuple):
    """Room for several fits. Each has some rows as `members`, the fixed ones first.

    `factors` are Cholesky's of H, with reciprocals on the diagonal.
    """

    members: Ints
    sizes: Ints
    slopes: Floats
    factors: Floats
    weights: Floats
    residuals: Floats
    log_evidence: Floats
    step: Floats  # this and the next are scratch
    weighted: Floats

    @classmethod
    def empty(cls, problem: Problem, count: int, n_slots: int) -> "Fits":
        """Return fits that hold the fixed rows alone, and are not yet fitted."""
        most = problem.n_fixed + n_slots
        n = len(problem.classes)
        return cls(
            members=np.tile(np.arange(most), (count, 1)),
            sizes=np.full(count, problem.n_fixed),
            slopes=np.zeros((count, most)),
            factors=np.zeros((count, most, most)),
            weights=np.empty((count, n)),
            residuals=np.empty((count, n)),
            log_evidence=np.zeros(count),
            step=np.empty(most),
            weighted=np.empty(n),
        )


@summing_kernel.inner
def fit(problem: Problem, fits: Fits, own: int, precision: float) -> float:
    """Find one fit's mode by Newton's method from its slopes; return its evidence."""
    size = fits.sizes[own]
    slopes = fits.slopes[own]
    factor = fits.factors[own]
    step = fits.step
    # The first step "came from" zero, so a start that is worse than zero is left.
    for a in range(size):
        step[a] = slopes[a]
    reached = _log_likelihood_of_shares(problem)
    promised = 0.0
    for _ in range(_MOST_STEPS):
        value = _log_posterior(problem, fits, own, precision)
        if value < reached - _CONVERGED:
            for a in range(size):
                slopes[a] -= _BACK * step[a]
                step[a] *= 1 - _BACK
            continue
        reached = value
        promised = _newton_step(problem, fits, own, precision)
        if promised < _CONVERGED:
            break
        for a in range(size):
            slopes[a] += step[a]
    log_evidence = reached + promised / 2
    for a in range(size):
        own_precision = _precision_of(problem, a, precision)
        log_evidence += math.log(factor[a, a] * math.sqrt(own_precision))
    fits.log_evidence[own] = log_evidence
    return log_evidence


@summing_kernel.inner
def solve(factor: Floats, size: int, right: Floats) -> float:
    """Replace `right` by H⁻¹ times it, and return its product with what it was."""
    product = 0.0
    for a in range(size):
        total = right[a]
        for b in range(a):
            total -= factor[a, b] * right[b]
        right[a] = total * factor[a, a]
        product += right[a] ** 2
    for a in range(size - 1, -1, -1):
        right[a] *= factor[a, a]
        for b in range(a):
            right[b] -= factor[a, b] * right[a]
    return product


@summing_kernel.inner
def _precision_of(problem: Problem, position: int, precision: float) -> float:
    return FIXED_PRECISION * precision if position < problem.n_fixed else precision


@summing_kernel.inner
def _log_likelihood_of_shares(problem: Problem) -> float:
    share = 1 / (1 + math.exp(-problem.offset))
    entropy = share * math.log(share) + (1 - share) * math.log(1 - share)
    return len(problem.classes) * entropy


@summing_kernel.inner
def _log_posterior(problem: Problem, fits: Fits, own: int, precision: float) -> float:
    """Evaluate it, and write each curve's weight and residual."""
    weights = fits.weights[own]
    residuals = fits.residuals[own]
    log_odds = fits.weighted
    for i in range(len(log_odds)):
        log_odds[i] = problem.offset
    total = 0.0
    for a in range(fits.sizes[own]):
        slope = fits.slopes[own, a]
        row = problem.rows[fits.members[own, a]]
        total -= _precision_of(problem, a, precision) * slope * slope / 2
        for i in range(len(row)):
            log_odds[i] += slope * row[i]
    classes = problem.classes
    for first in range(0, len(classes), _MOST_FACTORS):
        product = 1.0  # one logarithm of a product costs far less than one for each
        for i in range(
            np.uintp(first), np.uintp(min(first + _MOST_FACTORS, len(classes)))
        ):
            odds = _exp_of_minus(abs(log_odds[i]))
            product *= 1 + odds
            smaller = odds / (1 + odds)  # of the two classes' probabilities
            likelier = 1.0 if log_odds[i] > 0 else 0.0
            residuals[i] = classes[i] - likelier + (2 * likelier - 1) * smaller
            weights[i] = smaller * (1 - smaller)
            total += log_odds[i] * (classes[i] - likelier)
        total -= math.log(product)
    return total


@summing_kernel.inner
def _exp_of_minus(x: float) -> float:
    """Return exp(−x) to within 1e-10. The C library's would keep a loop scalar."""
    z = -(x if x < _SATURATED else _SATURATED) / 64
    tail = 1 / 120 + z * (1 / 720 + z * (1 / 5040 + z * (1 / 40320)))
    root = 1 + z * (1 + z * (1 / 2 + z * (1 / 6 + z * (1 / 24 + z * tail))))
    for _ in range(6):
        root *= root
    return root


@summing_kernel.inner
def _newton_step(problem: Problem, fits: Fits, own: int, precision: float) -> float:
    """Write the factor and the step, and return twice the gain that it promises."""
    members = fits.members[own]
    factor = fits.factors[own]
    weights = fits.weights[own]
    residuals = fits.residuals[own]
    weighted = fits.weighted
    for a in range(fits.sizes[own]):
        row = problem.rows[members[a]]
        own_precision = _precision_of(problem, a, precision)
        gradient = -own_precision * fits.slopes[own, a]
        for i in range(len(row)):
            weighted[i] = weights[i] * row[i]
            gradient += residuals[i] * row[i]
        fits.step[a] = gradient
        for b in range(a + 1):
            other = problem.rows[members[b]]
            entry = 0.0
            for i in range(len(row)):
                entry += weighted[i] * other[i]
            for c in range(b):
                entry -= factor[a, c] * factor[b, c]
            if b < a:
                factor[a, b] = entry * factor[b, b]
            else:
                factor[a, a] = 1 / math.sqrt(max(entry, 0.0) + own_precision)
    return solve(factor, fits.sizes[own], fits.step)
