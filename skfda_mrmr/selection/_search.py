"""The greedy search."""

from dataclasses import dataclass

import numpy as np
from tqdm.auto import tqdm

from .._typing import Floats, Ints, Mask
from ..inputs import Target
from ..measures import MeasureSet, MeasureSpec
from ._criteria import TIE, Criterion, most_relevant


@dataclass(frozen=True)
class Ranking:
    """Points in order of selection, and what was measured on the way."""

    indices: Ints
    relevance: Floats
    redundancy: Floats
    scores: Floats


@dataclass(frozen=True)
class Search:
    """The checked settings of a search, which can be run on many samples."""

    relevance: MeasureSpec
    redundancy: MeasureSpec
    cut_width: float
    criterion: Criterion
    include: Ints
    excluded: Mask

    def run(
        self, measures: MeasureSet, target: Target, count: int, *, verbose: bool = False
    ) -> Ranking:
        """Rank `count` points, or all the usable ones if there are fewer."""
        varying = measures.columns.varying
        candidates = self._usable(varying)
        relevance = np.zeros(measures.columns.n_points)
        relevance[varying] = measures.get(self.relevance, self.cut_width).relevance(
            target, varying
        )
        count = min(count, len(candidates))
        if self.criterion is most_relevant:
            candidates = self._within_reach(candidates, relevance[candidates], count)
        redundancy = measures.get(self.redundancy, self.cut_width)

        indices = np.empty(count, dtype=np.intp)
        redundancies, scores = np.empty(count), np.empty(count)
        totals = np.zeros(len(candidates))
        steps = range(count)
        for step in tqdm(steps, desc="Selecting", unit="point") if verbose else steps:
            if step:
                totals += redundancy.redundancy(int(indices[step - 1]), candidates)
            means = totals / max(step, 1)
            criterion = self.criterion if step else most_relevant
            if step < len(self.include):
                best = int(candidates.searchsorted(self.include[step]))
                _, score = criterion(relevance[candidates[[best]]], means[[best]])
            else:
                best, score = criterion(relevance[candidates], means)
            indices[step], scores[step] = candidates[best], score
            redundancies[step] = means[best]
            others = candidates != indices[step]
            candidates, totals = candidates[others], totals[others]
        return Ranking(indices, relevance, redundancies, scores)

    def _usable(self, varying: Ints) -> Ints:
        if not len(varying):
            raise ValueError(
                "All columns of X are constant: the curves are identical, so no point "
                "can tell them apart."
            )
        if len(self.include) and not (varies := np.isin(self.include, varying)).all():
            raise ValueError(
                f"include names point {self.include[~varies][0]}, which is constant "
                "and so cannot be selected. Remove it from include."
            )
        usable = varying[~self.excluded[varying]]
        if not len(usable):
            raise ValueError(
                "No point is left to select: exclude covers all that are not constant."
            )
        return usable

    def _within_reach(self, candidates: Ints, relevance: Floats, count: int) -> Ints:
        """Drop those that plain ranking cannot take, to spare their redundancy."""
        last = np.sort(relevance)[-count]
        near = np.isclose(relevance, last, rtol=2 * TIE, atol=0)
        return candidates[(relevance > last) | near | np.isin(candidates, self.include)]
