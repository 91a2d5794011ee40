"""How the method, the learner and the count are chosen for one sample."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._typing import Ints
from ..inputs import Curves, Labels, Problem
from ..learners import check_learner
from ..selection import (
    Entrant,
    Method,
    Trials,
    along_ranking,
    as_rmse,
    at_points,
    score_fold,
    selector_for,
    validation_scoring,
)
from ._contents import ValidationCurve

N_FOLDS = 5


@dataclass(frozen=True)
class Choice:
    """What won, fitted, and the `trials` that it won, unless a test chose."""

    method: str
    learner: str
    selector: Any
    estimator: Any
    trials: Trials | None

    @property
    def indices(self) -> Ints:
        return self.selector.selected_indices_

    def predict(self, curves: Curves) -> NDArray[Any]:
        """Return a response, or class codes."""
        return self.estimator.predict(curves.at(self.indices))


@dataclass(frozen=True)
class Procedure:
    """The checked settings of the choice."""

    methods: tuple[str, ...]
    learners: tuple[str, ...]
    n_points: int | None
    max_points: int
    alpha: float | None
    rule: str
    spacing: float | None
    seed: int

    @property
    def cells(self) -> list[tuple[str, str]]:
        """Each method with each learner, in the order that breaks ties."""
        return [(m, learner) for m in self.methods for learner in self.learners]

    def choose(self, problem: Problem) -> Choice:
        """Choose the points, and fit the learner to them."""
        if self.alpha is not None:
            return self._choose_by_test(problem)
        trials = self.validate(problem, self.n_points or self.max_points)
        finalists = trials.at_largest_counts() if self.n_points else trials
        best = finalists.chosen(self.rule)
        method, learner = self.cells[finalists.entrants[best]]
        selector = self._fit_selector(method, int(finalists.counts[best]), problem)
        estimator = _fit(learner, finalists.params[best], selector, problem)
        return Choice(method, learner, selector, estimator, trials)

    def validate(self, problem: Problem, most: int) -> Trials:
        """Score up to `most` points of each method, ranked anew in each fold."""
        searches = {
            code: self._selector(code)._check_search(problem.curves)
            for code in self.methods
        }
        methods = {c: partial(along_ranking, s, most) for c, s in searches.items()}
        ends = {code for code, search in searches.items() if search.ends_by_itself}
        return self._try(problem, methods, 1, ends)

    def curves(self, problem: Problem, choice: Choice) -> list[ValidationCurve]:
        """Return how each method and learner validated, as RMSE or accuracy."""
        if not len(choice.indices):
            return []
        # Tested points were chosen on all the curves, so they are ranked anew.
        trials = choice.trials or self.validate(problem, len(choice.indices))
        return [
            _curve(*cell, trials.only(trials.entrants == position), problem.labels)
            for position, cell in enumerate(self.cells)
        ]

    def _choose_by_test(self, problem: Problem) -> Choice:
        """Let the test of chance choose the points, and validation only the learner."""
        assert self.alpha
        (method,) = self.methods
        selector = self._fit_selector(
            method,
            self.max_points,
            problem,
            alpha=self.alpha,
            n_permutations=math.ceil(10 / self.alpha) - 1,  # 10 draws lie beyond it
            random_state=self.seed,
        )
        if not len(indices := selector.selected_indices_):
            learner = self.learners[0]
            return Choice(
                method, learner, selector, _fit(learner, {}, selector, problem), None
            )
        trials = self._try(
            problem, {method: partial(at_points, indices)}, len(indices), set()
        )
        best = trials.chosen("best")
        _, learner = self.cells[trials.entrants[best]]
        estimator = _fit(learner, trials.params[best], selector, problem)
        return Choice(method, learner, selector, estimator, None)

    def _try(
        self,
        problem: Problem,
        methods: Mapping[str, Method],
        fewest: int,
        ends: set[str],
    ) -> Trials:
        folds = problem.shuffled_folds(N_FOLDS, self.seed)
        size = min(len(train) for train, _ in folds)
        learners = {
            cell: check_learner(cell[1]).for_training_size(size) for cell in self.cells
        }
        scoring = validation_scoring(problem.labels)
        by_fold = [score_fold(f, problem, methods, learners, scoring) for f in folds]
        return Trials.gather(
            Entrant(
                learner.candidates, [s[cell] for s in by_fold], fewest, cell[0] in ends
            )
            for cell, learner in learners.items()
        )

    def _selector(self, method: str) -> Any:
        return selector_for(method).set_params(spacing=self.spacing)

    def _fit_selector(
        self, method: str, count: int, problem: Problem, **test: Any
    ) -> Any:
        selector = self._selector(method).set_params(n_features_to_select=count, **test)
        return selector._fit(problem.curves, problem.labels, problem.groups)


def _fit(learner: str, params: dict[str, Any], selector: Any, problem: Problem) -> Any:
    values, labels = problem.curves.at(selector.selected_indices_), problem.labels
    return check_learner(learner).fit(params, values, labels.values, labels.kind)


def _curve(
    method: str, learner: str, trials: Trials, labels: Labels
) -> ValidationCurve:
    best = trials.best_by_count()
    scores, y = trials.scores[:, best], labels.values
    means, errors = scores.mean(axis=0), scores.std(axis=0, ddof=1) / len(scores) ** 0.5
    if labels.classes is None:
        unit = y.std() if y.ndim == 1 else 1.0  # several have no common one
        means, errors = np.multiply(unit, as_rmse(means, errors))
    return ValidationCurve(
        method, learner, trials.counts[best].astype(float), means, errors
    )
