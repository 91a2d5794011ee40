"""The table of all that a cross-validation tried."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from .._typing import Floats, Ints
from ..search import TIE
from ._validation import first_best, with_rows


class Entrant(NamedTuple):
    """One search with one learner: the `score_counts` of its candidates, by fold.

    The first row is for `fewest` points. If the search `ends_by_itself`, a fold in
    which it ended early stands for the larger counts too.
    """

    candidates: Sequence[dict[str, Any]]
    folds: Sequence[Floats]
    fewest: int
    ends_by_itself: bool


@dataclass(frozen=True)
class Trials:
    """An entry for each count, entrant and candidate, in the order that breaks ties."""

    counts: Ints
    entrants: Ints
    params: list[dict[str, Any]]
    scores: Floats  # a row a fold

    @classmethod
    def gather(cls, entrants: Iterable[Entrant]) -> Self:
        """Line up the scores of all the entrants."""
        entries = []
        for position, (candidates, folds, fewest, ends) in enumerate(entrants):
            n_counts = (max if ends else min)(map(len, folds))
            by_count = np.stack([with_rows(fold, n_counts) for fold in folds], axis=1)
            for count, table in enumerate(by_count, fewest):
                entries.append((count, position, candidates, table))
        counts, positions, grids, tables = zip(*sorted(entries), strict=True)
        sizes = list(map(len, grids))
        return cls(
            np.repeat(counts, sizes),
            np.repeat(positions, sizes),
            [dict(params) for grid in grids for params in grid],
            np.hstack(tables),
        )

    @property
    def best(self) -> int:
        return first_best(self.scores.mean(axis=0)[:, None])[0]

    def at_largest_count(self) -> Self:
        """Keep only the entries with most points."""
        kept = np.flatnonzero(self.counts == self.counts.max())
        params = [self.params[entry] for entry in kept]
        return type(self)(
            self.counts[kept], self.entrants[kept], params, self.scores[:, kept]
        )

    def unscored(self, candidates: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
        """Return the candidates that have a mean score at no count."""
        missing = np.isnan(self.scores.mean(axis=0)).reshape(-1, len(candidates))
        return [candidates[i] for i in np.flatnonzero(missing.all(axis=0)).tolist()]

    def to_cv_results(self) -> dict[str, Any]:
        """Return columns named as `GridSearchCV` names them."""
        names = sorted({name for params in self.params for name in params})
        mean = self.scores.mean(axis=0)
        return {
            "n_features": self.counts,
            **({"selector": self.entrants} if self.entrants.any() else {}),
            "params": self.params,
            **{f"param_{name}": [p.get(name) for p in self.params] for name in names},
            **{f"split{i}_test_score": row for i, row in enumerate(self.scores)},
            "mean_test_score": mean,
            "std_test_score": self.scores.std(axis=0),
            "rank_test_score": _ranks(mean),
        }


def _ranks(scores: Floats) -> Ints:
    """Rank from 1, with the ties that `first_best` sees, and NaN last."""
    scores = np.nan_to_num(scores, nan=-np.inf, neginf=-np.inf)
    raised = scores * (1 + TIE * np.sign(scores))
    return 1 + len(scores) - np.sort(scores).searchsorted(raised, side="right")
