"""How a procedure fares on held-out curves, beside whole curves and no points."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._checks import check_generator
from ..inputs import Curves, Fold, Problem
from ..learners import PLS, check_learner, has_base, whole_curve_learner
from ..selection import (
    Cell,
    Outcome,
    cross_validate,
    fold_table,
    summarize,
    tune_and_predict,
    whole_curves,
)
from ._procedure import N_FOLDS, Procedure

_SELECTED, _WHOLE, _NONE = "selected points", "whole curves", "no points"


@dataclass(frozen=True)
class Assessment:
    """`predicted` holds the held-out predictions, and `guessed` those of no point."""

    scores: pd.DataFrame
    folds: list[Fold]
    predicted: NDArray[Any]
    guessed: NDArray[Any]


def assess(
    problem: Problem, procedure: Procedure, n_jobs: int | None, verbose: bool
) -> Assessment:
    """Repeat the whole procedure in each outer fold."""
    folds = problem.shuffled_folds(N_FOLDS, procedure.seed)
    predict = partial(_predict, procedure)
    outcomes = cross_validate(
        predict, problem, folds, n_jobs, "Validating", verbose, "threads"
    )
    table, names = fold_table(outcomes, folds, problem.labels), procedure.learners
    role = "regressor" if problem.labels.classes is None else "classifier"
    is_selected = table["method"] == _SELECTED  # each fold has chosen its own learner
    chosen = set(table[role][is_selected])
    table.loc[is_selected, role] = " or ".join(name for name in names if name in chosen)
    scores = summarize(table).rename(columns={"method": "curves", role: "learner"})
    order = np.concatenate([test for _, test in folds]).argsort()
    selected, _, blind = (
        np.concatenate([outcome.predictions for outcome in by_fold])[order]
        for by_fold in zip(*(cells.values() for cells in outcomes), strict=True)
    )
    return Assessment(scores, folds, selected, blind)


def _predict(
    procedure: Procedure, known: Problem, held_out: Curves
) -> dict[Cell, Outcome]:
    """Repeat every choice without the held-out curves, and then predict these."""
    choice, curves, labels = procedure.choose(known), known.curves, known.labels
    predicted = choice.best_estimator_.predict(held_out.at(choice.selected_indices_))
    seed = int(check_generator(procedure.seed).integers(2**31))  # as `evaluate` does
    folds, name, learner = known.shuffled_folds(N_FOLDS, seed), "pls", PLS
    if labels.classes is not None:
        name = next(filter(has_base, procedure.learners), "svm")
        learner = check_learner(name).for_training_size(min(len(f) for f, _ in folds))
        learner = whole_curve_learner(learner, curves.grid, curves.dim_codomain)
    whole = {_WHOLE: whole_curves}, {(_WHOLE, name): learner}
    blind = learner.fit({}, curves.at([]), labels.values, labels.kind)
    return {
        (_SELECTED, str(choice.learner_)): Outcome(predicted, choice.n_features_),
        **tune_and_predict(*whole, folds, known, held_out),
        (_NONE, "mean" if labels.classes is None else "majority"): Outcome(
            blind.predict(held_out.at([])), 0
        ),
    }
