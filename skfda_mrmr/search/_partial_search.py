"""The search that projects out each point that it takes."""

from dataclasses import dataclass, replace

import numpy as np

from .._progress import progress_bar
from .._typing import Floats, Ints, Mask
from ..measures import PartialCorrelation, PartialMeasure, Residuals, Threads
from ..samples import Sample, in_order
from ._criteria import most_relevant
from ._search import Ranking, Search
from ._shuffling import Shuffler, permutation_pvalues, prepare_test

BY_CHANCE = "the best of the others is no better than chance"
CROWDED = "spacing leaves no room for another"
_Y_EXPLAINED = "those taken explain y exactly"
_NO_CANDIDATE = "the others are linear combinations of those taken, or excluded"


@dataclass(frozen=True)
class PartialRanking(Ranking):
    """A ranking with all that each step saw, and why it ended early if it did."""

    step_scores: Floats
    pvalues: Floats
    ending: str | None


@dataclass(frozen=True)
class Stop:
    """The checked settings of the test that each step must pass."""

    alpha: float
    n_permutations: int
    seed: int
    is_ordered: bool


@dataclass(frozen=True)
class PartialSearch(Search):
    """Forward selection by the association between residuals."""

    measure: type[PartialMeasure]
    noise: float
    stop: Stop | None

    @property
    def ends_by_itself(self) -> bool:
        return True

    def _rank(self, sample: Sample, count: int, verbose: bool) -> PartialRanking:
        """Rank `count` points, or as many as there is something left for."""
        if sample.target.only_mean_tells:
            self = replace(self, measure=PartialCorrelation)
        columns = sample.columns
        count = min(count, len(self.usable(columns.varying)))
        residuals = Residuals(columns, sample.coded.as_columns(), count)
        test = self.stop and _Test(self, sample, count)
        relevance = np.zeros(columns.n_points)
        taken: list[int] = []
        is_allowed = ~self.excluded
        step_scores, pvalues, ending = [], [], None
        for number in progress_bar(range(count), "Selecting", "point", verbose):
            if number:
                residuals.project_out(taken[-1])
                if self.spacing:
                    is_allowed &= ~self.spacing.crowded_by(taken[-1])
            if test and test.stop.is_ordered and number >= len(self.include):
                if not (filtered := test.in_order(taken)):
                    ending = BY_CHANCE
                    break
                residuals = filtered
            is_candidate = (residuals.left > 0) & is_allowed
            if ending := self._ending(number, residuals, is_candidate):
                break
            # The first scores are the relevance, which excluded points have too.
            is_first = number == self.n_given
            among = np.flatnonzero(residuals.left > 0 if is_first else is_candidate)
            step = _Step(self, residuals, among, sample.threads)
            scores = np.zeros(columns.n_points)
            scores[among] = step.scores(residuals.responses)
            if is_first:
                relevance = scores.copy()
            pvalue = np.nan
            if test and number >= len(self.include):
                pvalue = test.pvalue(step, taken, is_candidate)
                if pvalue > test.stop.alpha:
                    ending = BY_CHANCE
                    break
            del step  # its sorted columns, before the next step makes its own
            scores[~is_candidate] = np.nan
            taken.append(self._choose(number, scores, is_candidate))
            step_scores.append(scores)
            pvalues.append(pvalue)
        indices = np.array(taken, dtype=np.intp)
        table = np.reshape(step_scores, (len(taken), columns.n_points))
        own = table[np.arange(len(taken)), indices]
        return PartialRanking(indices, relevance, own, table, np.array(pvalues), ending)

    def _ending(
        self, number: int, residuals: Residuals, is_candidate: Mask
    ) -> str | None:
        if number >= len(self.include):
            if not residuals.unexplained.any():
                return _Y_EXPLAINED
            if is_candidate.any():
                return None
            return CROWDED if self.spacing else _NO_CANDIDATE
        if not is_candidate[self.include[number]]:
            raise ValueError(
                f"include names point {self.include[number]}, which is a linear "
                "combination of the points included before it. Remove it from include."
            )
        return None

    def _choose(self, number: int, scores: Floats, is_candidate: Mask) -> int:
        if number < len(self.include):
            return int(self.include[number])
        candidates = np.flatnonzero(is_candidate)
        return int(candidates[most_relevant(scores[candidates], scores[candidates])[0]])


class _Step:
    """Scores some points, with their residuals as they stand."""

    def __init__(
        self, search: PartialSearch, residuals: Residuals, among: Ints, threads: Threads
    ) -> None:
        self.residuals, self.among = residuals, among
        self._measure = search.measure(residuals, among, threads)
        left, unexplained = residuals.left[among], residuals.unexplained
        self._damping = left / (left + search.noise)
        self._weights = unexplained / (unexplained.sum() or 1.0)

    def scores(self, responses: Floats) -> Floats:
        associations = self._measure.against(responses)
        return np.vecdot(associations.T, self._weights) * self._damping


class _Test:
    """Sets a step's best score against the best after shuffling y's residuals."""

    def __init__(self, search: PartialSearch, sample: Sample, count: int) -> None:
        assert search.stop
        self.stop, self._search, self._threads = search.stop, search, sample.threads
        self._sample, self._count, self._part = sample, count, None
        self._rng, self._shuffler = np.random.default_rng(self.stop.seed), None
        if not self.stop.is_ordered:
            test = self.stop.alpha, self.stop.n_permutations
            part, self._shuffler = prepare_test(sample, *test)
            if part is not sample:
                self._part = Residuals(part.columns, part.coded.as_columns(), count)

    def in_order(self, taken: list[int]) -> Residuals | None:
        """Return what is left of the filtered rows, which the next step is to see."""
        if (sample := in_order(self._sample, taken)) is None:
            return None
        if self._shuffler is None:  # for its warnings
            prepare_test(sample, self.stop.alpha, self.stop.n_permutations)
        self._shuffler = Shuffler(sample.coded, sample.groups)
        residuals = Residuals(sample.columns, sample.coded.as_columns(), self._count)
        for point in taken:
            residuals.project_out(point)
        return residuals

    def pvalue(self, step: _Step, taken: list[int], is_candidate: Mask) -> float:
        assert self._shuffler
        if self._part:
            for point in taken:  # one that is already out is passed over
                self._part.project_out(point)
            among = np.flatnonzero(is_candidate & (self._part.left > 0))
            if not len(among):
                return 1.0
            step = _Step(self._search, self._part, among, self._threads)
        residuals, is_candidate = step.residuals, is_candidate[step.among]
        responses = self._shuffler.exchangeable(residuals.responses)

        def best(rows: Ints) -> float:
            # Freedman and Lane: like y's own residuals, shuffled ones must lie in
            # the smaller space that the points taken leave, or they score too low.
            shuffled = residuals.residual_of(responses.take(rows, axis=1))
            return step.scores(shuffled)[is_candidate].max()

        observed = np.array([best(np.arange(responses.shape[1]))])
        test = self._shuffler, self.stop.n_permutations, self._rng, self._threads
        alpha = self.stop.alpha
        return permutation_pvalues(best, observed, *test, give_up_above=alpha).item()
