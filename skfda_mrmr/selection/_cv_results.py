"""The table of all that a cross-validation tried."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple, Self

import numpy as np

from .._typing import Floats, Ints, Mask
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

    def chosen(self, rule: str) -> int:
        """Return the entry with the best mean score, or that of the one_se rule."""
        means = self.scores.mean(axis=0)
        best = first_best(means[:, None])[0]
        if rule == "one_se" and len(self.scores) > 1:
            for entry in self.best_by_count():
                # Paired, as most of a fold's score is how hard that fold is.
                losses = self.scores[:, best] - self.scores[:, entry]
                if losses.mean() <= losses.std(ddof=1) / np.sqrt(len(losses)):
                    return entry
        return best

    def best_by_count(self) -> list[int]:
        """Return the best entry of each count that has a score, the fewest first."""
        means = self.scores.mean(axis=0)
        scored = np.flatnonzero(np.isfinite(means))
        groups = (
            scored[self.counts[scored] == n] for n in np.unique(self.counts[scored])
        )
        return [int(each[first_best(means[each, None])[0]]) for each in groups]

    def only(self, entries: Mask) -> Self:
        """Keep some of the entries."""
        params = list(compress(self.params, entries))
        return type(self)(
            self.counts[entries],
            self.entrants[entries],
            params,
            self.scores[:, entries],
        )

    def at_largest_counts(self) -> Self:
        """Keep each entrant's entries with most points."""
        most = np.zeros(self.entrants.max() + 1, dtype=np.intp)
        np.maximum.at(most, self.entrants, self.counts)
        return self.only(self.counts == most[self.entrants])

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
