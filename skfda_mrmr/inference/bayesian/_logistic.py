"""From two classes of curves to a logistic model's intervals and predictions."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.special import expit

from ..._typing import Floats, Ints, Mask
from ...inputs.curves import Curves
from ...samples import Sample
from ..linear import EMPTY
from ._average import Average
from ._calibration import calibrated
from ._chains import Sampling, share_at_the_limit
from ._discriminant import Discriminant
from ._gibbs import Draws
from ._laplace import Problem
from ._logistic_terms import LogisticTerms
from ._metropolis import LogisticChains
from ._places import Places
from ._point_posterior import Locations, PointPosterior
from ._projection import Projection
from ._run import Run
from ._stack import Stack

_FIRST_SWEEPS = 64  # of each chain
_FURTHER_SWEEPS = (48, 96, 192)  # for as long as the chains disagree
_LEEWAY = 2  # grid steps, by which short chains differ without being in other modes
# The prior alone gives five sixths to some point's mattering, so noise can bring a wide
# interval to its level. None is reported unless so much less is left for no point.
_SURER = 0.25
_NO_EVIDENCE = 0.1  # the probability of no point, from which "auto" selects none
_CLEAR_GAIN = 3.0  # in the log score, for which it selects some all the same
_N_SLOPES_DRAWN = 4000
_LARGEST_VALUE = 1e100  # of a standardised term, whose square must stay finite


@dataclass(frozen=True)
class FewPoints:
    """A logistic model with a slope for each fixed row and each of the `terms`."""

    terms: Ints
    slopes: Floats

    def probabilities(self, columns: Floats) -> Floats:
        """Return both classes' probabilities, given the fixed rows and the terms."""
        log_odds = columns @ self.slopes
        return expit(np.column_stack([-log_odds, log_odds]))


@dataclass(frozen=True)
class Predictor:
    """What predicts new curves, and the `points` that it reads, the best first."""

    terms: LogisticTerms
    model: Stack | FewPoints
    points: Ints

    def probabilities(self, curves: Curves) -> Floats:
        """Return a column for each of the two classes."""
        return self.model.probabilities(self._columns(curves))

    def log_odds(self, curves: Curves) -> Floats:
        """Return those of the second class."""
        if isinstance(self.model, FewPoints):  # exact where a probability underflows
            return self._columns(curves) @ self.model.slopes
        first, second = np.log(self.probabilities(curves).clip(np.finfo(float).tiny)).T
        return second - first

    def _columns(self, curves: Curves) -> Floats:
        with np.errstate(over="ignore"):
            columns = self.terms.columns(curves.matrix, curves.fixed, self.model.terms)
        return columns.clip(-_LARGEST_VALUE, _LARGEST_VALUE)


@dataclass(frozen=True)
class LogisticFit:
    """Where the logistic model's points are, and the stack that predicts."""

    locations: Locations
    terms: LogisticTerms
    problem: Problem
    stack: Stack

    @property
    def has_evidence(self) -> bool:
        """Whether some point probably matters, or the whole curves predict."""
        if self.locations.by_count[0] < _NO_EVIDENCE:
            return True
        without_curves = Discriminant.of(self.problem, 0)
        gain = self.stack.discriminant.log_score - without_curves.log_score
        return gain > _CLEAR_GAIN

    def with_all_points(self) -> Predictor:
        """Return the whole stack. Its points are in order of probability."""
        points = self.terms.points
        order = np.argsort(-self.locations.by_point[points], kind="stable")
        return Predictor(self.terms, self.stack, points[order])

    def with_few_points(self, count: int | None, most: int) -> Predictor:
        """Project the stack on `count` points, or on as few as are enough."""
        rows = self.problem.rows
        n_fixed = self.terms.n_fixed
        read = np.r_[:n_fixed, self.stack.terms]
        columns = rows[read].T
        direction = np.zeros(len(rows))
        direction[read] = self.stack.direction(columns)
        unseen_variance = self.stack.discriminant.unseen_variance
        projection = Projection(rows, direction, n_fixed, unseen_variance)
        chosen = [] if count == 0 else projection.choose(count, most)
        members = projection.members(chosen)
        slopes = projection.slopes(members)
        probabilities = self.stack.probabilities(columns)[:, 1]
        intercept, slope = calibrated(slopes @ rows[members], probabilities)
        slopes *= slope
        slopes[0] += intercept
        if len(slopes) == 1:  # the classes' shares, without the sampler's error
            slopes[0] = self.problem.offset
        model = FewPoints(members[n_fixed:], slopes)
        return Predictor(self.terms, model, self.terms.points[chosen])


def fit_logistic(
    sample: Sample,
    *,
    usable: Ints,
    excluded: Mask,
    starts: list[Ints],
    max_terms: int,
    level: float,
    sampling: Sampling,
) -> LogisticFit:
    """Run a chain from each of the `starts`, which are points, and sum up the draws."""
    curves = sample.curves
    places = Places.of(curves.grid_or_indices, excluded)
    points = np.concatenate(places.runs(usable))
    terms, problem = LogisticTerms.learn(
        curves.matrix, curves.fixed, points, sample.target.values
    )
    rows_of_points = np.empty(curves.n_points, np.intp)
    rows_of_points[points] = terms.n_fixed + np.arange(len(points))
    chains = LogisticChains(
        problem, [rows_of_points[each] for each in starts], max_terms
    )

    own_places = places.of_points[points]
    term_places = np.r_[np.full(terms.n_fixed, EMPTY), own_places, own_places, EMPTY]
    draws = chains.run(_FIRST_SWEEPS, sampling)
    summarize = partial(
        PointPosterior,
        term_places=term_places[:, None],
        included=usable[:0],
        places=places,
        level=level,
        leeway=_LEEWAY,
        most_without=_SURER * (1 - level),
    )
    posterior = summarize(draws)
    for n_sweeps in _FURTHER_SWEEPS:
        if posterior.disputed is None:
            break
        further = chains.run(n_sweeps, sampling, burn_in=0.0)
        draws = Draws._make(map(np.hstack, zip(draws, further, strict=True)))
        posterior = summarize(draws)

    average = Average.of(problem, draws)
    disputed = posterior.disputed
    run = Run(
        design_effect=1.0,
        n_slots=max_terms,
        share_at_limit=share_at_the_limit(draws.terms),
        disputed=None if disputed is None else places.points[disputed],
    )
    effects = [
        _effect(average, terms, places.points[first : last + 1], level, sampling)
        for first, last in posterior.spans
    ]
    locations = replace(
        posterior.locations(max_terms),
        effects=np.reshape(effects, (-1, 3)),
        run=run,
        class_difference=sample.class_difference(),
    )
    stack = Stack.of(problem, average, len(points))
    return LogisticFit(locations, terms, problem, stack)


def _effect(
    average: Average,
    terms: LogisticTerms,
    members: Ints,
    level: float,
    sampling: Sampling,
) -> Floats:
    """Return the median and the limits of the log odds per unit, at the mean curve."""
    positions = terms.positions_of(average.terms)
    is_inside = np.isin(terms.points[positions], members)
    spreads = terms.of_points.spreads[positions]
    unit = spreads[is_inside].min()  # divided by last, or a variance could overflow
    factors = np.where(
        is_inside, terms.are_linear(average.terms) * unit / spreads, np.nan
    )
    factors = np.r_[np.full(terms.n_fixed, np.nan), factors]
    slopes = average.sums_of_slopes(factors, _N_SLOPES_DRAWN, sampling.rng)
    return np.quantile(slopes, [0.5, (1 - level) / 2, (1 + level) / 2]) / unit
