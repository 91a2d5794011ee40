"""The race: methods and learners, scored at every count in every fold."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from .._parallel import run_tasks
from .._progress import progress_bar
from .._typing import Floats, Ints
from ..inputs.targets import Target
from ..learners import Learner
from ..samples import Sample
from ..search import TIE
from ._calibration import Calibration
from ._folds import Fold
from ._reduction import Method, Reduction, reduce
from ._scoring import Scoring

_Name = TypeVar("_Name", bound=Hashable)


class Tally:
    """One learner's `score_counts` in each fold, or in a validation set.

    A learner that is judged on all held-out curves together has a `blend`.
    """

    def __init__(
        self,
        learner: Learner,
        tables: list[Floats],
        folds: Sequence[Fold],
        target: Target,
    ) -> None:
        self._learner = learner
        self._tables = tables
        self.blend = Calibration(tables, folds, target) if learner.is_blended else None

    def totals(self, n_counts: int) -> Floats:
        """Return the scores over all folds, with a row a count."""
        if self.blend:
            return self.blend.overall[:n_counts]
        first, *others = (with_rows(each, n_counts) for each in self._tables)
        return sum(others, first)

    def params(self, row: int, candidate: int, widths: Ints) -> dict[str, Any]:
        """Return what a winner is fitted with. Each count has one of the `widths`."""
        if self.blend:
            return self.blend.members(self._learner, row, candidate, widths)
        return dict(self._learner.candidates[candidate])


class Race(Generic[_Name]):
    """The `tables` of each cell, a method's name and a learner's: one for each fold."""

    def __init__(
        self,
        methods: Mapping[_Name, Method],
        cells: Mapping[tuple[_Name, str], Learner],
        sample: Sample,
        folds: Sequence[Fold],
        scoring: Scoring,
        n_jobs: int | None = 1,
        verbose: bool = False,
    ) -> None:
        is_fast = scoring.metric and all(each.fast_path for each in cells.values())
        tasks = ((fold, sample, methods, cells, scoring) for fold in folds)
        results = run_tasks(
            _score_fold, tasks, n_jobs, prefer="threads" if is_fast else None
        )
        by_fold = [
            *progress_bar(results, "Validating", "fold", verbose, total=len(folds))
        ]
        self.cells = cells
        self.tables = {cell: [scores[cell] for scores in by_fold] for cell in cells}
        self.tallies = {
            cell: Tally(cells[cell], tables, folds, sample.target)
            for cell, tables in self.tables.items()
        }
        self.blends = {k: each.blend for k, each in self.tallies.items() if each.blend}


def _score_fold(
    fold: Fold,
    sample: Sample,
    methods: Mapping[_Name, Method],
    learners: Mapping[tuple[_Name, str], Learner],
    scoring: Scoring,
) -> dict[tuple[_Name, str], Floats]:
    """Return `score_counts` for each pair of a method's name and a learner's."""
    train, test = fold
    known = sample.rows(train, remember=len(methods) > 1)
    held_out = sample.curves.rows(test)
    truth = sample.target.rows(test)
    data = {name: reduce(method, known, held_out) for name, method in methods.items()}
    scores = {}
    failures = {}
    for cell, learner in learners.items():
        reduced = data[cell[0]]
        scores[cell], failures[cell] = _try_counts(
            learner, reduced, known.target, truth, scoring
        )
    working = {name for (_, name), failure in failures.items() if failure is None}
    for (_, name), failure in failures.items():
        if failure and name not in working:
            raise failure
    return scores


def score_counts(
    learner: Learner, data: Reduction, known: Target, truth: Target, scoring: Scoring
) -> Floats:
    """Return the held-out scores, with a row a count and a column a candidate.

    What cannot be fitted, as three components cannot to two points, scores NaN.
    If nothing can, the estimator's error is raised.
    """
    scores, failure = _try_counts(learner, data, known, truth, scoring)
    if failure:
        raise failure
    return scores


def with_rows(scores: Floats, n_rows: int) -> Floats:
    """Where a fold gave a method fewer columns, larger counts use all that it has."""
    if len(scores) == n_rows:
        return scores
    return scores[np.minimum(np.arange(n_rows), len(scores) - 1)]


def first_best(scores: Floats) -> tuple[int, int]:
    """Return the first cell, row by row, with the highest of the scores.

    With a row a count and a column a candidate, ties thus go to the fewest
    points, and then to the simplest candidate.
    """
    best = float(np.fmax.reduce(scores, axis=None))
    if not math.isfinite(best):
        raise ValueError(
            "No candidate has a finite score in every fold. The scorer may be "
            "undefined on these folds, as R² and ROC AUC are on a single curve. "
            "Or the estimator fits no count in all of them. Change cv or scoring."
        )
    return divmod(int((scores >= best - TIE * abs(best)).argmax()), scores.shape[1])


def _try_counts(
    learner: Learner, data: Reduction, known: Target, truth: Target, scoring: Scoring
) -> tuple[Floats, Exception | None]:
    """Return the scores and, if nothing could be fitted, the last reason."""
    if data.by_count:
        parts = (data.only(row) for row in range(len(data.counts)))
        tried = [_try_counts(learner, part, known, truth, scoring) for part in parts]
        tables, errors = zip(*tried, strict=True)
        return np.concatenate(tables), errors[-1] if all(errors) else None
    if learner.is_blended:  # these are no scores yet: they go into a `Calibration`
        return learner.class_scores(
            data.train, known.values, data.held_out, data.widths, known.n_classes
        ), None
    if scoring.metric and learner.fast_path and data.widths[0]:
        path = learner.predict(data.train, known.values, data.held_out, data.widths)
        return scoring.metric(path, truth.values), None
    shape = len(data.counts), len(learner.candidates)
    scores = np.full((*shape, *scoring.shape), np.nan)
    failures = []
    for row, width in enumerate(data.widths):
        train = data.train[:, :width]
        for column, params in enumerate(learner.candidates):
            try:
                y = known.learnable
                groups = data.groups
                fitted = learner.fit(params, train, y, known.kind, groups)
            except Exception as error:
                failures.append(error)
                continue
            values = data.held_out[:, :width].copy()
            scores[row, column] = scoring.of(fitted, values, truth)
    return scores, failures[-1] if len(failures) == math.prod(shape) else None
