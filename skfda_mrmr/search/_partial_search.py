"""The search that projects out each point that it takes."""

from dataclasses import dataclass, replace

import numpy as np

from .._checks import warn
from .._messages import ResamplingWarning, SignFlipWarning
from .._progress import progress_bar
from .._typing import Floats, Ints, Mask
from ..inference.permutations import PermutationTest, Shuffler, with_comparable_groups
from ..measures import PartialCorrelation, PartialMeasure, Residuals, Threads
from ..samples import Sample, filtered
from ._criteria import most_relevant
from ._search import Ranking, Search

BY_CHANCE = "the best of the others is no better than chance"
CROWDED = "spacing leaves no room for another"
_Y_EXPLAINED = "those taken explain y exactly"
_NO_CANDIDATE = "the others are linear combinations of those taken, or excluded"
_HARDLY_ANY = 0.1  # of the variance of y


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

    def rank(self, sample: Sample, count: int, *, verbose: bool = False) -> Ranking:
        """Rank points. A test needs the design of this sample, which may be a fold."""
        if self.stop:
            sample = sample.with_design(None, self.stop.is_ordered)
        return super().rank(sample, count, verbose=verbose)

    def _rank(self, sample: Sample, count: int, verbose: bool) -> PartialRanking:
        """Rank `count` points, or as many as there is something left for."""
        if sample.target.only_mean_tells and self.measure is not PartialCorrelation:
            linear = replace(self, measure=PartialCorrelation)
            return linear._rank(sample, count, verbose)
        columns = sample.columns
        count = min(count, len(self.usable(columns.varying)))
        residuals = Residuals(columns, sample.coded.as_columns(), count)
        test = self.stop and _Test(self, sample, count)
        relevance = np.zeros(columns.n_points)
        taken: list[int] = []
        is_allowed = ~self.excluded
        step_scores = []
        pvalues = []
        ending = None
        for number in progress_bar(range(count), "Selecting", "point", verbose):
            if number:
                residuals.project_out(taken[-1])
                if self.spacing:
                    is_allowed &= ~self.spacing.crowded_by(taken[-1])
            if test and test.stop.is_ordered and number >= len(self.include):
                prewhitened = test.prewhitened(taken)
                if prewhitened is None:
                    ending = BY_CHANCE
                    break
                residuals = prewhitened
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
        self.residuals = residuals
        self.among = among
        self._measure = search.measure(residuals, among, threads)
        left = residuals.left[among]
        unexplained = residuals.unexplained
        self._damping = left / (left + search.noise)
        self._weights = unexplained / (unexplained.sum() or 1.0)

    def scores(self, responses: Floats) -> Floats:
        associations = self._measure.against(responses)
        return np.vecdot(associations.T, self._weights) * self._damping


class _Test:
    """Sets a step's best score against the best after permuting y's residuals."""

    def __init__(self, search: PartialSearch, sample: Sample, count: int) -> None:
        assert search.stop
        self.stop = stop = search.stop
        self._search = search
        self._count = count
        rng = np.random.default_rng(stop.seed)
        self._test = PermutationTest(
            stop.alpha, stop.n_permutations, rng, sample.threads, gives_up=True
        )
        _warn_if_mostly_between(sample)
        self._comparable = with_comparable_groups(sample, are_averaged=stop.is_ordered)
        self._tested = self._comparable
        self._is_first = True
        # Where the test has fewer curves than the search, it has its own residuals.
        self._own: Residuals | None = None
        if self._comparable is not sample and not stop.is_ordered:
            self._own = self._residuals(taken=[])

    def prewhitened(self, taken: list[int]) -> Residuals | None:
        """Return what is left of the filtered rows, which the next step is to see."""
        sample = filtered(self._comparable, taken)
        if sample is None:
            return None
        self._tested = sample
        return self._residuals(taken)

    def pvalue(self, step: _Step, taken: list[int], is_candidate: Mask) -> float:
        sample = self._tested
        shuffler = Shuffler(sample)
        if self._is_first:
            self._test.warn_if_too_few(shuffler)
            self._is_first = False
        if self._own:
            for point in taken:  # one that is already out is passed over
                self._own.project_out(point)
            among = np.flatnonzero(is_candidate & (self._own.left > 0))
            if not len(among):
                return 1.0
            step = _Step(self._search, self._own, among, sample.threads)
        is_tested = is_candidate[step.among]

        given = sample.curves.at(np.array(taken, np.intp))
        was_told = self._test.remark is not None
        flipped = self._test.by_sign_flips(sample, step.among[is_tested], given)
        if flipped is not None:
            if self._test.remark and not was_told:
                warn(self._test.remark, SignFlipWarning)
            return flipped.min()

        residuals = step.residuals
        responses = shuffler.exchangeable(residuals.responses)

        def best(rows: Ints) -> float:
            # Freedman and Lane: like y's own residuals, permuted ones must lie in
            # the smaller space that the points taken leave, or they score too low.
            shuffled = residuals.residual_of(responses.take(rows, axis=1))
            return step.scores(shuffled)[is_tested].max()

        observed = np.array([best(np.arange(responses.shape[1]))])
        return self._test.by_permutations(best, observed, shuffler).item()

    def _residuals(self, taken: list[int]) -> Residuals:
        sample = self._tested
        residuals = Residuals(sample.columns, sample.coded.as_columns(), self._count)
        for point in taken:
            residuals.project_out(point)
        return residuals


def _warn_if_mostly_between(sample: Sample) -> None:
    """Warn if y is permuted within groups in which it hardly varies."""
    design = sample.design
    if design.is_against_auto and design.share_within <= _HARDLY_ANY:
        warn(
            "Nearly all of the variance of y lies between the groups, but y also "
            "varies within them, so it is permuted there. That tests whether a group's "
            "curves change with its y, not whether groups differ. For that, give all "
            "the curves of a group one y, such as their mean.",
            ResamplingWarning,
        )
