"""A procedure's choice on all the curves, and how it fares on held-out ones."""

import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._checks import check_generator
from .._parallel import check_jobs, one_thread
from ..inputs import Curves, Fold, Problem
from ..learners import PLS, check_learner, has_base, whole_curve_learner
from ..selection import (
    NOTHING_SELECTED,
    Cell,
    Outcome,
    cross_validate,
    fold_table,
    summarize,
    tune_and_predict,
    whole_curves,
)
from ._procedure import N_FOLDS, Choice, Procedure

_SELECTED, _WHOLE, _NONE = "selected points", "whole curves", "no points"


@dataclass(frozen=True)
class Assessment:
    """`predicted` holds the held-out predictions, and `guessed` those of no point."""

    choice: Choice
    scores: pd.DataFrame
    folds: list[Fold]
    predicted: NDArray[Any]
    guessed: NDArray[Any]


def assess(
    problem: Problem, procedure: Procedure, n_jobs: int | None, verbose: bool
) -> Assessment:
    """Choose on all curves, and score the procedure beside whole curves and none."""
    check_jobs(n_jobs)
    folds = problem.shuffled_folds(N_FOLDS, procedure.seed)
    with one_thread(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "n_features_to_select=")  # it is told once
        choice = procedure.choose(problem)
        warnings.filterwarnings("ignore", NOTHING_SELECTED)
        outcomes = cross_validate(
            partial(_predict, procedure),
            problem,
            folds,
            n_jobs,
            title="Validating",
            verbose=verbose,
            prefer="threads",
        )
    table = fold_table(outcomes, folds, problem.labels)
    role = "regressor" if problem.labels.classes is None else "classifier"
    is_selected = table["method"] == _SELECTED  # each fold has chosen its own learner
    table.loc[is_selected, role] = " or ".join(
        name for name in procedure.learners if name in set(table[role][is_selected])
    )
    scores = summarize(table).rename(columns={"method": "curves", role: "learner"})
    order = np.concatenate([test for _, test in folds]).argsort()

    def in_order(name: str) -> NDArray[Any]:
        parts = [
            outcome.predictions
            for cells in outcomes
            for (curves, _), outcome in cells.items()
            if curves == name
        ]
        return np.concatenate(parts)[order]

    return Assessment(choice, scores, folds, in_order(_SELECTED), in_order(_NONE))


def _predict(
    procedure: Procedure, known: Problem, held_out: Curves
) -> dict[Cell, Outcome]:
    """Repeat every choice without the held-out curves, and then predict these."""
    choice, labels = procedure.choose(known), known.labels
    blind = check_learner(choice.learner).fit(
        {}, known.curves.at([]), labels.values, labels.kind
    )
    return {
        (_SELECTED, choice.learner): Outcome(
            choice.predict(held_out), len(choice.indices)
        ),
        **_predict_from_whole_curves(procedure, known, held_out),
        (_NONE, "mean" if labels.classes is None else "majority"): Outcome(
            blind.predict(held_out.at([])), 0
        ),
    }


def _predict_from_whole_curves(
    procedure: Procedure, known: Problem, held_out: Curves
) -> dict[Cell, Outcome]:
    seed = int(check_generator(procedure.seed).integers(2**31))  # as `evaluate` does
    folds, curves = known.shuffled_folds(N_FOLDS, seed), known.curves
    name, learner = "pls", PLS
    if known.labels.classes is not None:
        name = next(filter(has_base, procedure.learners), "svm")
        size = min(len(train) for train, _ in folds)
        learner = whole_curve_learner(
            check_learner(name).for_training_size(size),
            curves.grid,
            curves.dim_codomain,
        )
    return tune_and_predict(
        {_WHOLE: whole_curves}, {(_WHOLE, name): learner}, folds, known, held_out
    )
