"""Every term's approximate Bayes factor at once, from one logistic fit without it.

With a term's score U and its information V given the fit, the log Bayes factor is about
U² / 2 (V + s⁻²) − log(1 + s² V) / 2. The sampler spends most of its time here, so the
terms lie side by side in tiles, and the sums over the curves stay in registers. They
are in single precision, which is twice as fast and changes the proposals alone.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._native import (
    SINGLE_LANES,
    aligned_empty,
    exp2,
    fill,
    load,
    log2,
    store,
    summing_kernel,
)
from ..._typing import Floats, Ints
from ..linear import LOG_2
from ._gibbs import EMPTY_PRIOR
from ._laplace import Fits, Problem

_BLOCK = 5  # sums that one pass over a tile serves
_N_PLAIN = 2  # the residual and the weight come before a curve's directions
# A curve is passed over if its residual, and so its weight, is under this much and
# under this share of the prior's precision. That changes the proposals alone.
_NEGLIGIBLE_RESIDUAL = 1e-3
_NEGLIGIBLE_SHARE = 0.01
_SMALLEST_POWER = -120  # of two
_LARGEST_RATIO = 1e30

_F = np.float32
_Singles = NDArray[np.float32]


class Scores(NamedTuple):
    """For two fits, each row's log Bayes factor, its odds of being proposed, and a sum.

    The `totals` have the odds of proposing no term too. The other fields are scratch.
    """

    logs: Floats
    odds: Floats
    totals: Floats
    tiles: _Singles
    directions: Floats
    by_curve: _Singles
    curves: Ints
    sums: _Singles
    informations: _Singles

    @classmethod
    def empty(cls, problem: Problem, tiles: _Singles, n_slots: int) -> "Scores":
        """Return room for the scores of a problem with these tiles."""
        n_rows, n_curves = problem.rows.shape
        size = len(tiles) // n_curves
        most = problem.n_fixed + n_slots
        return cls(
            logs=np.empty((2, n_rows)),
            odds=np.empty((2, n_rows)),
            totals=np.empty(2),
            tiles=tiles,
            directions=np.empty((most, n_curves)),
            by_curve=np.zeros((_N_PLAIN + most + _BLOCK, n_curves), _F),
            curves=np.empty(n_curves, np.intp),
            sums=np.empty(size, _F),
            informations=np.empty(size, _F),
        )


def tiles_of(problem: Problem) -> _Singles:
    """Return the rows by tile, then by curve, and then by their place in the tile."""
    n_rows, n_curves = problem.rows.shape
    n_tiles = math.ceil(n_rows / SINGLE_LANES)
    tiles = aligned_empty(n_tiles * n_curves * SINGLE_LANES // 2).view(_F)
    tiles[-n_curves * SINGLE_LANES :] = 0.0
    for lane in range(SINGLE_LANES):
        own = problem.rows[lane::SINGLE_LANES]
        tiles.reshape(n_tiles, n_curves, SINGLE_LANES)[: len(own), :, lane] = own
    return tiles


@summing_kernel.inner
def score_terms(
    problem: Problem,
    fits: Fits,
    base: int,
    scores: Scores,
    place: int,
    precision: float,
    n_slots: int,
) -> None:
    """Write the scores given one of the fits, in one of the two places."""
    size = fits.sizes[base]
    n_kept = _write_directions(problem, fits, base, scores, precision)
    _sum_over_curves(scores, size, n_kept)
    logs = scores.logs[place]
    odds = scores.odds[place]
    for term in range(len(logs)):
        spread = max(scores.informations[term], 0.0) + precision
        penalty = LOG_2 * log2(_F(min(spread / precision, _LARGEST_RATIO)))
        logs[term] = (scores.sums[term] ** 2 / spread - penalty) / 2
    highest = 0.0
    for term in range(problem.n_fixed, len(logs)):
        highest = logs[term] if logs[term] > highest else highest
    n_used = size - problem.n_fixed
    prior_odds = (1 + n_used) / (EMPTY_PRIOR + n_slots - 1 - n_used)
    for term in range(len(logs)):
        power = min(max((logs[term] - highest) / LOG_2, _SMALLEST_POWER), 0.0)
        odds[term] = prior_odds * problem.priors[term] * exp2(_F(power))
    for a in range(size):
        odds[fits.members[base, a]] = 0.0
    total = math.exp(-highest)
    for term in range(len(odds)):
        total += odds[term]
    scores.totals[place] = total


@summing_kernel.inner
def _write_directions(
    problem: Problem, fits: Fits, base: int, scores: Scores, precision: float
) -> int:
    """Write the residuals, the weights and L⁻¹F′W, and list the curves that count.

    A term's products with those directions are what the fit explains of it.
    """
    size = fits.sizes[base]
    factor = fits.factors[base]
    weights = fits.weights[base]
    residuals = fits.residuals[base]
    out = scores.by_curve
    negligible = min(_NEGLIGIBLE_SHARE * precision, _NEGLIGIBLE_RESIDUAL)
    n_kept = 0
    for i in range(len(weights)):
        out[0, i] = residuals[i]
        out[1, i] = weights[i]
        scores.curves[n_kept] = i
        n_kept += abs(residuals[i]) > negligible
    for a in range(size):
        row = problem.rows[fits.members[base, a]]
        own = scores.directions[a]
        reciprocal = factor[a, a]
        for i in range(len(own)):
            own[i] = reciprocal * weights[i] * row[i]
        for b in range(a):
            share = factor[a, b] * reciprocal
            earlier = scores.directions[b]
            for i in range(len(own)):
                own[i] -= share * earlier[i]
        for i in range(len(own)):
            out[_N_PLAIN + a, i] = own[i]
    for a in range(_N_PLAIN + size, _N_PLAIN + size + _BLOCK):  # to fill the last block
        for i in range(len(weights)):
            out[a, i] = 0.0
    return n_kept


@summing_kernel.inner
def _sum_over_curves(scores: Scores, size: int, n_kept: int) -> None:
    """Write each term's score, and its information beyond the fit's members."""
    by_curve = scores.by_curve
    curves = scores.curves
    tiles = scores.tiles
    for first in range(0, len(scores.sums), SINGLE_LANES):
        start = first * len(curves)
        score = information = one = two = three = fill(_F(0))
        for position in range(n_kept):
            i = np.uintp(curves[position])
            values = load(tiles, start + curves[position] * SINGLE_LANES)
            score += fill(by_curve[0, i]) * values
            information += fill(by_curve[1, i]) * values * values
            one += fill(by_curve[2, i]) * values
            two += fill(by_curve[3, i]) * values
            three += fill(by_curve[4, i]) * values
        information = information - one * one - two * two - three * three
        for a in range(_BLOCK, _N_PLAIN + size, _BLOCK):
            block = by_curve[a : a + _BLOCK]
            one = two = three = four = five = fill(_F(0))
            for position in range(n_kept):
                i = np.uintp(curves[position])
                values = load(tiles, start + curves[position] * SINGLE_LANES)
                one += fill(block[0, i]) * values
                two += fill(block[1, i]) * values
                three += fill(block[2, i]) * values
                four += fill(block[3, i]) * values
                five += fill(block[4, i]) * values
            information = information - one * one - two * two - three * three
            information = information - four * four - five * five
        store(scores.sums, first, score)
        store(scores.informations, first, information)
