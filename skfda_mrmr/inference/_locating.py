"""From a sample to its intervals: a pilot, the chains, and a second look."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from .._typing import Floats, Ints, Mask
from ..samples import Sample
from ._effects import find_effects
from ._gibbs import EMPTY
from ._intervals import find_stretches, holding, shortest_intervals, tally
from ._pilot import Pilot
from ._posterior import N_CHAINS, Chains, Posterior
from ._regression import Regression, orthonormal, without
from ._second_look import second_look

_CURVES_A_TERM = 3  # with fewer, the terms could explain y exactly
_TRIED = 7  # draws
_NEARLY_FULL = 0.9  # of the slots


class Located(NamedTuple):
    """Intervals as the indices of their `peaks` and their `ends`, and how they came.

    The draws had `n_slots`, of which nearly all were in use in a `full_share` of them.
    """

    peaks: Ints
    ends: Ints
    probabilities: Floats
    effects: Floats
    by_point: Floats
    by_count: Floats
    n_dropped: int
    disputed: Ints | None
    n_slots: int
    full_share: float


@dataclass(frozen=True)
class Locator:
    """The checked settings of the sampler, with `room` for so many terms."""

    include: Ints
    excluded: Mask
    usable: Ints
    room: int
    level: float

    def locate(self, sample: Sample, rng: Generator, verbose: bool) -> Located:
        """Find the intervals. A place counts along the points in their grid's order."""
        usable = self.usable
        runs = find_stretches(sample.curves.grid_or_indices, self.excluded)
        order = np.concatenate(runs)
        stretches = np.arange(len(runs)).repeat([*map(len, runs)])
        runs = [run[np.isin(run, usable)] for run in runs]
        rows = sample.row_filter
        pilot = Pilot(sample, rows, runs, self.include, sample.design.is_ordered)
        pilot.run(n_slots := min(self.room, _afforded(pilot.regression)), rng)

        terms, places = pilot.terms, order.argsort()
        term_places = np.append(places[terms.owners], -1)[terms.factors]
        chains = Chains(terms.table(pilot.regression), N_CHAINS, n_slots)
        where = term_places, places[self.include], stretches, self.level
        posterior = Posterior.sample(chains, *where, rng, sample.threads, verbose)
        draws = posterior.draws
        by_place, by_count = tally(draws, len(order), n_slots + len(self.include))
        found = shortest_intervals(draws, stretches, self.level)
        # At a low level, they could be more than any draw has.
        likeliest = np.argsort(-holding(draws, found), kind="stable")[: draws.shape[1]]
        spans = found[np.sort(likeliest)]
        peaks = np.array([a + by_place[a : b + 1].argmax() for a, b in spans], np.intp)

        is_kept = np.isin(order[peaks], self.include)
        sought = spans[~is_kept], order[peaks[~is_kept]]
        is_kept[~is_kept] = _look_again(pilot, posterior, term_places, *sought)
        spans, peaks = spans[is_kept], peaks[is_kept]
        stand_ins = np.append(order, -1)[_stand_ins(draws, spans, peaks)]
        used = (posterior.terms != EMPTY).sum(axis=1)
        return Located(
            order[peaks],
            order[spans],
            holding(draws, spans),
            find_effects(sample, pilot.regression.rows, stand_ins, self.level),
            by_place[places],
            by_count,
            len(found) - len(spans),
            None if posterior.disputed is None else order[posterior.disputed],
            n_slots,
            np.mean(used > _NEARLY_FULL * n_slots - 1e-9) if n_slots else 0.0,
        )


def _afforded(regression: Regression) -> int:
    """Return how many terms so many curves allow."""
    n = regression.rows.n
    free = n - len(regression.given) - len(regression.responses) + 1
    if free < _CURVES_A_TERM:
        raise ValueError(
            f"Too few independent curves: {n}, after the groups and any time order. "
            "Beside these responses, classes, covariates and included points, that "
            f"takes {n - free + _CURVES_A_TERM}."
        )
    return free // _CURVES_A_TERM


def _look_again(
    pilot: Pilot, posterior: Posterior, term_places: Ints, spans: Ints, peaks: Ints
) -> Mask:
    """Give the second look each interval's most drawn variable, and a draw's others."""
    terms, drawn = pilot.terms, posterior.terms
    counts = np.bincount(drawn[drawn != EMPTY], minlength=len(terms.factors))
    places, is_single = term_places[:, 0], terms.factors[:, 1] == EMPTY
    is_inside = (spans[:, :1] <= places) & (places <= spans[:, 1:])
    own = counts * (is_inside & is_single)
    best = terms.factors[own.argmax(axis=1), 0]
    variables = np.where(2 * own.sum(axis=1) > len(drawn), best, peaks)
    is_other = np.append(~is_inside.any(axis=0) & is_single, False)[drawn]
    step = len(drawn) // _TRIED
    some = zip(drawn[::step], is_other[::step], strict=True)
    options = [terms.values(terms.factors[draw[mask]]) for draw, mask in some]

    def unexplained(values: Floats) -> float:
        basis = orthonormal(pilot.regression.terms(values))
        return float((without(pilot.regression.responses, basis) ** 2).sum()) + 1e-12

    # One draw's others may happen to mimic an interval, so the median draw is taken.
    z = terms.variables[variables]
    shares = [unexplained(np.vstack([z, x])) / unexplained(x) for x in options]
    others = options[np.argsort(shares)[len(shares) // 2]]
    widths = np.ptp(spans, axis=1) + 1
    return second_look(terms, pilot.regression, variables, widths, others)


def _stand_ins(draws: Ints, spans: Ints, peaks: Ints) -> Ints:
    """Return the peaks; then each draw's place in each interval, and its others."""
    draws = np.vstack([np.full(draws.shape[1], -1), draws])
    is_inside = (spans[:, :1, None] <= draws) & (draws <= spans[:, 1:, None])
    own = np.where(is_inside, draws, -1).max(axis=2, initial=-1).T
    others = np.where(is_inside.any(axis=0), -1, draws)
    return np.c_[np.where(own >= 0, own, peaks), others]
