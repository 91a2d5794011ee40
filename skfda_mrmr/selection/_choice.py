"""The best selector, learner and count, refitted on all the curves."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from sklearn.exceptions import FitFailedWarning

from .._checks import warn
from .._delegation import fit_with_groups
from .._typing import Floats, Ints
from ..learners import Learner, unit_free
from ..samples import Sample
from ..validation import (
    Entrant,
    Fold,
    Method,
    Pooling,
    Race,
    Scoring,
    Trials,
    along_ranking,
    at_points,
    pooling_for,
)
from ._borrowed import BorrowedRanker
from ._codes import only_ranks
from ._ranker import Ranker


class Winner(NamedTuple):
    """The fitted `selector`, at its `position` among the rankers, and `estimator`."""

    position: int
    selector: Any
    indices: Ints
    learner: str
    params: dict[str, Any]
    estimator: Any
    cv_results: dict[str, Any]
    score: float


@dataclass(frozen=True)
class Choice:
    """Each ranker, up to `most` points, meets each learner.

    If it `keeps_most`, only the largest counts compete.
    """

    rankers: Sequence[Ranker]
    learners: Mapping[str, Learner]
    most: int
    scoring: Scoring
    rule: str
    keeps_most: bool = False
    n_jobs: int | None = None
    verbose: bool = False

    def make(
        self,
        sample: Sample,
        folds: Sequence[Fold],
        *,
        source: Any = None,
        points: Ints | None = None,
    ) -> Winner:
        """Choose on checked input, which was read from `source`.

        Given `points` stand for the first ranker's, and only the learner is chosen.
        """
        curves = sample.curves
        labels = sample.target
        groups = sample.groups
        size = min(len(train) for train, _ in folds)
        learners = {
            name: (unit_free(each) if curves.is_mixed else each).for_training_size(size)
            for name, each in self.learners.items()
        }
        methods, limits = zip(*self._courses(sample, points), strict=True)
        cells = {(i, k): learners[k] for i in range(len(methods)) for k in learners}
        pooling = pooling_for(self.scoring, folds, labels)
        race = Race(
            dict(enumerate(methods)),
            cells,
            sample,
            folds,
            pooling.counting if pooling else self.scoring,
            self.n_jobs,
            self.verbose,
        )
        trials, results = self._tabulate(race, limits, folds, pooling)

        best = trials.chosen(self.rule, keeps_most=self.keeps_most)
        own = trials.entrants == trials.entrants[best]
        position, name = cell = trials.cells[trials.entrants[best]]
        widths = np.unique(trials.counts[own]) * curves.dim_codomain
        place = divmod(int(own[:best].sum()), len(learners[name].candidates))
        params = race.tallies[cell].params(*place, widths + len(curves.covariates))

        selector = self.rankers[position]
        if points is None:
            selector = selector._with_target(labels.kind)
            selector.set_params(n_features_to_select=int(trials.counts[best]))
            # Checked curves are not warned of again, but a subclass may want X itself.
            is_plain = only_ranks(selector) or isinstance(selector, BorrowedRanker)
            X = curves if is_plain or source is None else source
            fit_with_groups(selector, X, labels.values, groups)
            points = selector.selected_indices_
        estimator = learners[name].fit(
            params, curves.at(points), labels.learnable, labels.kind, groups
        )
        score = float(trials.means[best])
        return Winner(
            position, selector, points, name, params, estimator, results, score
        )

    def _courses(
        self, sample: Sample, points: Ints | None
    ) -> Iterable[tuple[Method, tuple[int, bool]]]:
        """Yield each method, with its fewest points and whether it may end early."""
        if points is not None:
            yield partial(at_points, points), (len(points), False)
            return
        for ranker in self.rankers:
            search = ranker._check_search(sample.curves)
            most = search.check_room(self.most, "max_features")
            fewest = search.fewest(most, sample)
            yield partial(along_ranking, search, most), (fewest, search.ends_by_itself)

    def _tabulate(
        self,
        race: Race[int],
        limits: Sequence[tuple[int, bool]],
        folds: Sequence[Fold],
        pooling: Pooling | None,
    ) -> tuple[Trials, dict[str, Any]]:
        """Line up all that was tried, to choose from and as `cv_results_`."""

        def gather(tables: Iterable[list[Floats]], weights: Any = None) -> Trials:
            entrants = {
                cell: Entrant(race.cells[cell].candidates, table, *limits[cell[0]])
                for cell, table in zip(race.cells, tables, strict=True)
            }
            return replace(Trials.gather(entrants), weights=weights)

        blends = race.blends
        more = {}
        if len(blends) < len(race.cells) or self.scoring.is_given:
            scoring = pooling.counting if pooling else self.scoring
            scored = {cell: blend.scored(scoring) for cell, blend in blends.items()}
            tables = (race.tables | scored).values()
            trials = gather(map(pooling.scores, tables) if pooling else tables)
        else:
            sizes = [len(test) for _, test in folds]
            trials = gather((blend.briers for blend in blends.values()), sizes)
            accuracies = gather((blend.accuracies for blend in blends.values()), sizes)
            more = {
                key.replace("score", "accuracy"): column
                for key, column in accuracies.to_cv_results().items()
                if key.startswith(("split", "mean"))
            }
        unscored = trials.unscored()
        if unscored and np.isfinite(trials.means).any():
            warn(
                f"{len(unscored)} of the candidates, such as {unscored[0]}, could "
                "not be fitted or scored at any count. Check param_grid.",
                FitFailedWarning,
            )
        return trials, trials.to_cv_results() | more
