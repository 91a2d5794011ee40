"""The table of all that a cross-validation tried."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._typing import Floats, Ints
from ..search import TIE, Search
from ._validation import first_best, with_rows


@dataclass(frozen=True)
class Trials:
    """An entry for each count, search and candidate, in the order that breaks ties."""

    counts: Ints
    searches: Ints
    params: list[dict[str, Any]]
    scores: Floats  # a row a fold

    @classmethod
    def gather(
        cls,
        searches: Sequence[Search],
        candidates: Sequence[dict[str, Any]],
        scores: Sequence[Sequence[Floats]],
    ) -> Self:
        """Line up `score_counts`, given by search and then by fold."""
        entries = []
        for position, (search, folds) in enumerate(zip(searches, scores, strict=True)):
            n_counts = (max if search.ends_by_itself else min)(map(len, folds))
            by_count = np.stack([with_rows(fold, n_counts) for fold in folds], axis=1)
            for count, table in enumerate(by_count, max(1, len(search.include))):
                entries.append((count, position, table))
        counts, positions, tables = zip(*sorted(entries), strict=True)
        return cls(
            np.repeat(counts, len(candidates)),
            np.repeat(positions, len(candidates)),
            [dict(params) for _ in entries for params in candidates],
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
            self.counts[kept], self.searches[kept], params, self.scores[:, kept]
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
            **({"selector": self.searches} if self.searches.any() else {}),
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
