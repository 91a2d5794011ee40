"""The table of all that a cross-validation tried."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from .._typing import Floats, Ints
from ..search import TIE
from ._race import first_best, with_rows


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
    """An entry for each count, entrant and candidate, in the order that breaks ties.

    `entrants` count along the `cells`: a selector's position, and a learner's name.
    The folds have `weights` if their curves are pooled.
    """

    cells: list[tuple[int, str]]
    counts: Ints
    entrants: Ints
    params: list[dict[str, Any]]
    scores: Floats  # a row a fold
    weights: list[int] | None = None

    @classmethod
    def gather(cls, entrants: Mapping[tuple[int, str], Entrant]) -> Self:
        """Line up the scores of all the entrants."""
        entries = []
        for position, (candidates, folds, fewest, ends) in enumerate(entrants.values()):
            n_counts = (max if ends else min)(map(len, folds))
            by_count = np.stack([with_rows(fold, n_counts) for fold in folds], axis=1)
            for count, table in enumerate(by_count, fewest):
                entries.append((count, position, candidates, table))
        counts, positions, grids, tables = zip(*sorted(entries), strict=True)
        sizes = list(map(len, grids))
        return cls(
            list(entrants),
            np.repeat(counts, sizes),
            np.repeat(positions, sizes),
            [dict(params) for grid in grids for params in grid],
            np.hstack(tables),
        )

    @property
    def means(self) -> Floats:
        return np.average(self.scores, axis=0, weights=self.weights)

    def chosen(self, rule: str, *, keeps_most: bool = False) -> int:
        """Return the entry with the best mean score, or that of the one_se rule."""
        means = self.means
        if keeps_most:
            most = pd.Series(self.counts).groupby(self.entrants).transform("max")
            means[self.counts < most] = np.nan
        best = first_best(means[:, None])[0]
        if rule == "one_se" and len(self.scores) > 1:
            for count in np.unique(self.counts[np.isfinite(means)]):
                own = np.where(self.counts == count, means, np.nan)
                entry, _ = first_best(own[:, None])
                # Paired, as most of a fold's score is how hard that fold is.
                losses = self.scores[:, best] - self.scores[:, entry]
                if losses.mean() <= losses.std(ddof=1) / np.sqrt(len(losses)):
                    return entry
        return best

    def unscored(self) -> list[dict[str, Any]]:
        """Return the candidates that have a mean score at no count."""
        missing = np.isnan(self.means)
        if not missing.any():
            return []
        names = pd.Series(map(repr, self.params))
        never = ~names.isin(names[~missing]) & ~names.duplicated()
        return [self.params[entry] for entry in np.flatnonzero(never)]

    def to_cv_results(self) -> dict[str, Any]:
        """Return columns named as `GridSearchCV` names them."""
        names = sorted({name for params in self.params for name in params})
        mean = self.means
        parts = zip(("selector", "learner"), zip(*self.cells, strict=True), strict=True)
        return {
            "n_features": self.counts,
            **{k: np.take(v, self.entrants) for k, v in parts if len(set(v)) > 1},
            "params": self.params,
            **{f"param_{name}": [p.get(name) for p in self.params] for name in names},
            **{f"split{i}_test_score": row for i, row in enumerate(self.scores)},
            "mean_test_score": mean,
            "std_test_score": self.scores.std(axis=0),
            "rank_test_score": _ranks(mean),
        }


def best_by_count(
    cv_results: Mapping[str, Any], metric: str = "score"
) -> Iterator[tuple[int, str, Floats, Floats, Floats]]:
    """Yield each selector and learner, with its counts, best scores and errors."""
    results = pd.DataFrame({"selector": 0, "learner": "", **cv_results})
    results = results.dropna(subset="mean_test_score")
    for cell, rows in results.groupby(["selector", "learner"], sort=False):
        best = rows.loc[rows.groupby("n_features")["rank_test_score"].idxmin()]
        errors = best.filter(regex=rf"^split\d+_test_{metric}$").sem(axis=1).fillna(0)
        counts, means = best[["n_features", f"mean_test_{metric}"]].to_numpy(float).T
        yield *cell, counts, means, errors.to_numpy()


def _ranks(scores: Floats) -> Ints:
    """Rank from 1, with the ties that `first_best` sees, and NaN last."""
    scores = np.nan_to_num(scores, nan=-np.inf, neginf=-np.inf)
    raised = scores * (1 + TIE * np.sign(scores))
    return 1 + len(scores) - np.sort(scores).searchsorted(raised, side="right")
