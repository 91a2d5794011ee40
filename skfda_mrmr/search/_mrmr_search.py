"""The search by relevance less, or over, mean redundancy."""

from dataclasses import dataclass

import numpy as np

from .._progress import progress_bar
from .._typing import Floats, Ints
from ..measures import MeasureSpec, mean_relevance
from ..samples import Sample
from ._criteria import TIE, Criterion, most_relevant
from ._search import Ranking, Search


@dataclass(frozen=True)
class MRMRRanking(Ranking):
    """A ranking with each point's mean redundancy with those before it."""

    redundancy: Floats


@dataclass(frozen=True)
class MRMRSearch(Search):
    """The paper's greedy search."""

    measures: tuple[MeasureSpec, MeasureSpec]  # of relevance, and of redundancy
    cut_width: float
    criterion: Criterion

    def _rank(self, sample: Sample, count: int, verbose: bool) -> MRMRRanking:
        """Rank `count` points, or all the usable ones if there are fewer."""
        measures = sample.measures
        target = sample.coded
        varying = measures.columns.varying
        candidates = self.usable(varying)
        relevance = np.zeros(measures.columns.n_points)
        measure, redundancy = measures.pair(self.measures, self.cut_width, target)
        relevance[varying] = mean_relevance(measure, target, varying)
        count = min(count, len(candidates))
        if self.criterion is most_relevant and self.spacing is None:
            candidates = self._within_reach(candidates, relevance[candidates], count)

        indices = np.empty(count, dtype=np.intp)
        redundancies = np.empty(count)
        scores = np.empty(count)
        totals = np.zeros(len(candidates))
        own = relevance[candidates]
        for step in progress_bar(range(count), "Selecting", "point", verbose):
            if step:
                totals += redundancy.redundancy(int(indices[step - 1]), candidates)
            means = totals / max(step, 1)
            criterion = self.criterion if step else most_relevant
            if step < len(self.include):
                best = int(candidates.searchsorted(self.include[step]))
                _, score = criterion(own[[best]], means[[best]])
            else:
                best, score = criterion(own, means)
            indices[step] = candidates[best]
            scores[step] = score
            redundancies[step] = means[best]
            others = candidates != indices[step]
            if self.spacing:
                others &= ~self.spacing.crowded_by(indices[step])[candidates]
            candidates = candidates[others]
            totals = totals[others]
            own = own[others]
            if not len(candidates):
                break
        found = slice(step + 1)
        indices = indices[found]
        scores = scores[found]
        return MRMRRanking(indices, relevance, scores, redundancies[found])

    def _within_reach(self, candidates: Ints, relevance: Floats, count: int) -> Ints:
        """Drop those that plain ranking cannot take, to spare their redundancy."""
        last = np.sort(relevance)[-count]
        near = np.isclose(relevance, last, rtol=2 * TIE, atol=0)
        return candidates[(relevance > last) | near | np.isin(candidates, self.include)]
