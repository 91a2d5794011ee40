"""The search that projects out each point that it takes."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from tqdm.auto import tqdm

from .._typing import Floats, Ints, Mask
from ..measures import PartialMeasure, Residuals, Threads
from ._criteria import most_relevant
from ._search import Ranking, Sample, Search


@dataclass(frozen=True)
class PartialRanking(Ranking):
    """A ranking with every candidate's score at every step, and why it ended."""

    step_scores: Floats
    ending: str | None


@dataclass(frozen=True)
class PartialSearch(Search):
    """Forward selection by the association between residuals."""

    measure: type[PartialMeasure]
    noise: float

    ends_by_itself: ClassVar[bool] = True

    def rank(
        self, sample: Sample, count: int, *, verbose: bool = False
    ) -> PartialRanking:
        """Rank `count` points, or as many as there is something left for."""
        columns = sample.columns
        count = min(count, len(self._usable(columns.varying)))
        residuals = Residuals(columns, sample.target.as_columns(), count)
        relevance = np.zeros(columns.n_points)
        taken: list[int] = []
        step_scores, ending = [], None
        for step in (
            tqdm(range(count), "Selecting", unit="point") if verbose else range(count)
        ):
            if step:
                residuals.project_out(taken[-1])
            is_candidate = (residuals.left > 0) & ~self.excluded
            if step < len(self.include):
                self._check_adds_something(self.include[step], is_candidate)
            elif not residuals.unexplained.any():
                ending = "those taken explain y exactly"
                break
            elif not is_candidate.any():
                ending = (
                    "the others are linear combinations of those taken, or excluded"
                )
                break
            # The first scores are the relevance, which excluded points have too.
            among = np.flatnonzero(is_candidate) if step else columns.varying
            scores = np.zeros(columns.n_points)
            scores[among] = _Step(self, residuals, among, sample.threads).scores()
            if not step:
                relevance = scores.copy()
            scores[~is_candidate] = np.nan
            taken.append(self._choose(step, scores))
            step_scores.append(scores)
        indices = np.array(taken, dtype=np.intp)
        table = np.reshape(step_scores, (len(taken), columns.n_points))
        own_scores = table[np.arange(len(taken)), indices]
        return PartialRanking(indices, relevance, own_scores, table, ending)

    def _choose(self, step: int, scores: Floats) -> int:
        if step < len(self.include):
            return int(self.include[step])
        candidates = np.flatnonzero(~np.isnan(scores))
        return int(candidates[most_relevant(scores[candidates], scores[candidates])[0]])

    @staticmethod
    def _check_adds_something(point: int, is_candidate: Mask) -> None:
        if not is_candidate[point]:
            raise ValueError(
                f"include names point {point}, which is a linear combination of the "
                "points included before it. Remove it from include."
            )


class _Step:
    """The scores of some points, with the residuals as they stand."""

    def __init__(
        self, search: PartialSearch, residuals: Residuals, among: Ints, threads: Threads
    ) -> None:
        self._measure = search.measure(residuals, among, threads)
        left, unexplained = residuals.left[among], residuals.unexplained
        self._damping = left / (left + search.noise)
        self._weights = unexplained / (unexplained.sum() or 1.0)
        self._responses = residuals.responses

    def scores(self) -> Floats:
        associations = self._measure.against(self._responses)
        return np.vecdot(associations.T, self._weights) * self._damping
