"""Every search and learner along its counts, and what is made of the one that wins."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from sklearn.exceptions import FitFailedWarning

from .._checks import warn
from .._parallel import run_tasks
from .._progress import progress_bar
from .._typing import Floats, Ints
from ..learners import Learner
from ..search import Search
from ._cv_results import Entrant, Trials
from ._pooling import Pool
from ._problem import Fold, Problem
from ._reduction import Method, along_ranking, at_points
from ._scoring import Scoring
from ._validation import score_fold

_Cell = tuple[int, str]


class Course(NamedTuple):
    """A method that gives `fewest` points or more, and may end before the most."""

    method: Method
    fewest: int
    ends_by_itself: bool

    @classmethod
    def along(cls, search: Search, most: Any) -> "Course":
        """Rank the points anew in each fold."""
        method = partial(along_ranking, search, search.check_room(most, "max_features"))
        return cls(method, max(1, len(search.include)), search.ends_by_itself)

    @classmethod
    def at(cls, indices: Ints) -> "Course":
        """Keep these points in every fold."""
        return cls(partial(at_points, indices), len(indices), False)


class Choice(NamedTuple):
    """The winning course's `position`, and its `entry` in `cv_results`."""

    position: int
    learner: str
    n_features: int
    params: dict[str, Any]
    entry: int
    cv_results: dict[str, Any]


class Race:
    """Each course with each learner, scored in every fold."""

    def __init__(
        self,
        courses: Sequence[Course],
        learners: Mapping[str, Learner],
        problem: Problem,
        folds: Sequence[Fold],
        scoring: Scoring,
        n_jobs: int | None,
        verbose: bool,
    ) -> None:
        self._courses, self._curves = courses, problem.curves
        methods = {position: course.method for position, course in enumerate(courses)}
        self._cells = cells = {(i, k): learners[k] for i in methods for k in learners}
        is_fast = scoring.metric and all(each.fast_path for each in learners.values())
        tasks = ((fold, problem, methods, cells, scoring) for fold in folds)
        results = run_tasks(
            score_fold, tasks, n_jobs, prefer="threads" if is_fast else None
        )
        by_fold = list(
            progress_bar(results, "Validating", "fold", verbose, total=len(folds))
        )
        tables = {cell: [scores[cell] for scores in by_fold] for cell in cells}
        self._pools = pools = {
            cell: Pool(tables[cell], folds, problem.labels)
            for cell in cells
            if cells[cell].is_pooled
        }
        self._accuracies = None
        if len(pools) < len(cells) or scoring.is_given:
            tables |= {cell: pool.scored(scoring) for cell, pool in pools.items()}
            self._trials = self._gather(tables.values())
        else:
            sizes = [len(test) for _, test in folds]
            self._trials = self._gather((p.briers for p in pools.values()), sizes)
            self._accuracies = self._gather(
                (p.accuracies for p in pools.values()), sizes
            )

    def choose(self, rule: str, *, keeps_most: bool) -> Choice:
        """Return the winner, among the largest counts alone if it `keeps_most`."""
        trials = self._trials
        best = trials.chosen(rule, keeps_most=keeps_most)
        if unscored := trials.unscored():
            warn(
                f"{len(unscored)} of the candidates, such as {unscored[0]}, could "
                "not be fitted or scored at any count. Check param_grid.",
                FitFailedWarning,
            )
        cell, params = trials.cells[trials.entrants[best]], dict(trials.params[best])
        if pool := self._pools.get(cell):
            own, learner = trials.entrants == trials.entrants[best], self._cells[cell]
            row, winner = divmod(int(own[:best].sum()), len(learner.candidates))
            widths = np.unique(trials.counts[own]) * self._curves.dim_codomain
            params = pool.members(
                learner, row, winner, widths + len(self._curves.covariates)
            )
        results = trials.to_cv_results()
        if self._accuracies:
            results |= {
                key.replace("score", "accuracy"): column
                for key, column in self._accuracies.to_cv_results().items()
                if key.startswith(("split", "mean"))
            }
        return Choice(cell[0], cell[1], int(trials.counts[best]), params, best, results)

    def _gather(
        self, tables: Iterable[list[Floats]], weights: list[int] | None = None
    ) -> Trials:
        entrants = {
            cell: Entrant(learner.candidates, folds, *self._courses[cell[0]][1:])
            for (cell, learner), folds in zip(self._cells.items(), tables, strict=True)
        }
        return replace(Trials.gather(entrants), weights=weights)
