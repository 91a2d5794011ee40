"""How a procedure fares on held-out curves, beside whole curves and no points."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._checks import check_generator
from .._typing import Floats
from ..inputs import Curves, Fold, Problem
from ..learners import (
    PLS,
    check_learner,
    evidence_of,
    has_base,
    whole_curve_evidence,
    whole_curve_learner,
)
from ..selection import (
    Cell,
    Outcome,
    cross_validate,
    fold_table,
    summarize,
    tune_and_predict,
    whole_curves,
)
from ._class_scores import class_shares, pooled_scores
from ._procedure import N_FOLDS, Procedure

SELECTED, WHOLE, NONE = "selected points", "whole curves", "no points"


@dataclass(frozen=True)
class Assessment:
    """The held-out predictions, and any probabilities, by the rows of `scores`."""

    scores: pd.DataFrame
    folds: list[Fold]
    predicted: dict[str, NDArray[Any]]
    probabilities: dict[str, Floats]


def assess(
    problem: Problem, procedure: Procedure, n_jobs: int | None, verbose: bool
) -> Assessment:
    """Repeat the whole procedure in each outer fold."""
    folds, labels = problem.shuffled_folds(N_FOLDS, procedure.seed), problem.labels
    shares = None
    if labels.classes is not None and procedure.pools:
        # Not each fold's own: holding a group out can flip the training majority.
        shares = class_shares(labels.values, len(labels.classes))
    predict = partial(_predict, procedure, shares)
    outcomes = cross_validate(
        predict, problem, folds, n_jobs, "Validating", verbose, "threads"
    )
    role = "regressor" if labels.classes is None else "classifier"
    table = fold_table(outcomes, folds, labels)
    chosen = table.groupby("method")[role].transform(partial(_either, procedure))
    scores = summarize(table.assign(**{role: chosen}))
    scores = scores.rename(columns={"method": "curves", role: "learner"})

    order = np.concatenate([test for _, test in folds]).argsort()
    by_row = zip(*(cells.values() for cells in outcomes), strict=True)
    predicted, probabilities, pooled = {}, {}, []
    for (name, learner), parts in zip(scores.values[:, :2], by_row, strict=True):
        predicted[name] = np.concatenate([part.predictions for part in parts])[order]
        if shares is not None:
            evidence = np.concatenate([part.evidence for part in parts])[order]
            if is_probability := "svm" not in learner:
                probabilities[name] = evidence
            pooled.append(
                pooled_scores(labels.values, predicted[name], evidence, is_probability)
            )
    return Assessment(
        scores.assign(**pd.DataFrame(pooled)), folds, predicted, probabilities
    )


def _either(procedure: Procedure, by_fold: pd.Series) -> str:
    """Name every learner that a fold has chosen."""
    chosen = [name for name in procedure.learners if name in set(by_fold)]
    return " or ".join(chosen or by_fold[:1])


def _predict(
    procedure: Procedure, shares: Floats | None, known: Problem, held_out: Curves
) -> dict[Cell, Outcome]:
    """Repeat every choice without the held-out curves, and then predict these."""
    choice, labels = procedure.choose(known), known.labels
    estimator, indices = choice.best_estimator_, choice.selected_indices_
    selected = Outcome(estimator.predict(held_out.at(indices)), len(indices))
    name, whole = _from_whole_curves(procedure, known, held_out, shares)
    blind = PLS.fit({}, known.curves.at([]), labels.values, labels.kind)
    none = Outcome(blind.predict(held_out.at([])), 0)
    if shares is not None:
        chances = evidence_of(
            estimator, known.curves.at(indices), held_out.at(indices), len(shares)
        )
        selected = selected._replace(evidence=chances)
        if procedure.is_balanced:
            own = class_shares(labels.values, len(shares)).clip(1 / len(labels.values))
            selected = selected._replace(predictions=(chances / own).argmax(axis=1))
        chances = np.tile(shares, (len(held_out), 1))
        none = Outcome(chances.argmax(axis=1), 0, evidence=chances)
    return {
        (SELECTED, str(choice.learner_)): selected,
        (WHOLE, name): whole,
        (NONE, "mean" if labels.classes is None else "majority"): none,
    }


def _from_whole_curves(
    procedure: Procedure, known: Problem, held_out: Curves, shares: Floats | None
) -> tuple[str, Outcome]:
    seed = int(check_generator(procedure.seed).integers(2**31))  # as `evaluate` does
    folds, curves = known.shuffled_folds(N_FOLDS, seed), known.curves
    name, learner = "pls", PLS
    if known.labels.classes is not None:
        name = next(filter(has_base, procedure.learners), "svm")
        learner = check_learner(name).for_training_size(min(len(f) for f, _ in folds))
        learner = whole_curve_learner(learner, curves.grid, curves.dim_codomain)
    cells = {WHOLE: whole_curves}, {(WHOLE, name): learner}
    (outcome,) = tune_and_predict(*cells, folds, known, held_out).values()
    if shares is not None:
        sides = curves.matrix, known.labels.values, held_out.matrix
        evidence = whole_curve_evidence(learner, outcome.params, *sides, len(shares))
        outcome = outcome._replace(evidence=evidence)
    return name, outcome
