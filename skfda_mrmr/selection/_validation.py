"""The one loop that scores every count and candidate on held-out curves."""

import math
from collections.abc import Hashable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._typing import Floats
from ..inputs import Curves, Fold, Labels
from ..learners import Learner
from ._criteria import TIE
from ._reduction import Method, Reduction
from ._scoring import Scoring
from ._search import Sample

_Name = TypeVar("_Name", bound=Hashable)


def score_fold(
    fold: Fold,
    curves: Curves,
    labels: Labels,
    methods: Mapping[_Name, Method],
    learners: Mapping[tuple[_Name, str], Learner],
    scoring: Scoring,
) -> dict[tuple[_Name, str], Floats]:
    """Return `score_counts` for each pair of a method's name and a learner's."""
    train, test = fold
    sample = Sample(curves.rows(train), labels.rows(train), remember=len(methods) > 1)
    held_out, truth = curves.rows(test), labels.rows(test)
    data = {name: method(sample, held_out) for name, method in methods.items()}
    return {
        cell: score_counts(learner, data[cell[0]], sample.labels, truth, scoring)
        for cell, learner in learners.items()
    }


def score_counts(
    learner: Learner, data: Reduction, known: Labels, truth: Labels, scoring: Scoring
) -> Floats:
    """Return the held-out scores, with a row a count and a column a candidate."""
    if scoring.metric and learner.fast_path:
        path = learner.predict(data.train, known.values, data.held_out, data.widths)
        return scoring.metric(path, truth.values)
    scores = np.empty((len(data.counts), len(learner.candidates)))
    for row, width in enumerate(data.widths):
        for column, params in enumerate(learner.candidates):
            estimator = learner.build(**params)
            estimator.fit(data.train[:, :width].copy(), known.learnable)
            values = data.held_out[:, :width].copy()
            scores[row, column] = _score(estimator, values, truth, scoring)
    return scores


def predict_choice(
    learner: Learner, data: Reduction, known: Labels, validation: Floats
) -> tuple[NDArray[Any], int]:
    """Return the held-out predictions and the count of what validated best."""
    row, candidate = first_best(validation)
    learner, data = learner.only(candidate), data.only(row)
    if learner.fast_path:
        path = learner.predict(data.train, known.values, data.held_out, data.widths)
        return path[0, 0], data.counts.item()
    estimator = learner.build(**learner.candidates[0])
    estimator.fit(data.train.copy(), known.learnable)
    return known.to_values(estimator.predict(data.held_out.copy())), data.counts.item()


def with_rows(scores: Floats, n_rows: int) -> Floats:
    """Where a fold gave a method fewer columns, larger counts use all that it has."""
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
            "Change cv or scoring."
        )
    return divmod(int((scores >= best - TIE * abs(best)).argmax()), scores.shape[1])


def _score(estimator: Any, values: Floats, truth: Labels, scoring: Scoring) -> float:
    if scoring.scorer:
        return scoring.scorer(estimator, values, truth.learnable)
    assert scoring.metric
    predictions = truth.to_values(estimator.predict(values))
    return scoring.metric(predictions[None, None], truth.values).item()
