"""How a procedure fares on held-out curves, beside whole curves and no points."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._checks import check_generator
from .._typing import Floats, Ints
from ..inputs.curves import Curves
from ..learners import (
    PLS,
    check_learner,
    evidence_of,
    has_base,
    whole_curve_evidence,
    whole_curve_learner,
)
from ..search import Sample
from ..selection import (
    Cell,
    Fold,
    Outcome,
    Problem,
    cross_validate,
    fold_table,
    inner_folds,
    outer_folds,
    summarize,
    tune_and_predict,
    whole_curves,
)
from ._class_scores import class_shares, pooled_scores
from ._procedure import Procedure

SELECTED, WHOLE, NONE = "selected points", "whole curves", "no points"
COVARIATES = "covariates alone"


@dataclass(frozen=True)
class Assessment:
    """Predictions for the held-out `rows`, and any probabilities, by their source.

    Rows that share one of the `units` are replicates, or the same curve again.
    """

    scores: pd.DataFrame
    fold_means: pd.DataFrame
    folds: list[Fold]
    rows: Ints
    units: Ints
    predicted: dict[str, NDArray[Any]]
    probabilities: dict[str, Floats]


def assess(
    problem: Problem, procedure: Procedure, n_jobs: int | None, verbose: bool
) -> Assessment:
    """Repeat the whole procedure in each outer fold."""
    folds, labels = outer_folds(problem, procedure.cv, procedure.seed), problem.labels
    shares = None
    if labels.classes is not None:
        # Not each fold's own: holding a group out can flip the training majority.
        shares = class_shares(labels.values, len(labels.classes))
    predict = partial(_predict, procedure, shares)
    outcomes = cross_validate(
        predict, problem, folds, n_jobs, "Validating", verbose, "threads"
    )
    role = "regressor" if labels.classes is None else "classifier"
    held = np.concatenate([test for _, test in folds])
    rows = held[order := held.argsort(kind="stable")]
    table = fold_table(outcomes, folds, labels, rows)
    chosen = table.groupby("method")[role].transform(partial(_either, procedure))
    scores = summarize(table.assign(**{role: chosen}))
    scores = scores.rename(columns={"method": "curves", role: "learner"})

    units = rows if problem.groups is None else problem.groups[rows]
    by_row = zip(*(cells.values() for cells in outcomes), strict=True)
    predicted, probabilities, pooled = {}, {}, []
    for (name, learner), parts in zip(scores.values[:, :2], by_row, strict=True):
        predicted[name] = np.concatenate([part.predictions for part in parts])[order]
        if shares is not None:
            evidence = np.concatenate([part.evidence for part in parts])[order]
            if is_probability := "svm" not in learner:
                probabilities[name] = evidence
            pooled.append(
                pooled_scores(
                    labels.values[rows], predicted[name], evidence, is_probability
                )
            )
    overall = scores.assign(**pd.DataFrame(pooled))
    return Assessment(overall, scores, folds, rows, units, predicted, probabilities)


def _either(procedure: Procedure, by_fold: pd.Series) -> str:
    """Name every learner that a fold has chosen."""
    chosen = [name for name in procedure.learners if name in set(by_fold)]
    return " or ".join(chosen or by_fold[:1])


def _predict(
    procedure: Procedure, shares: Floats | None, known: Problem, held_out: Curves
) -> dict[Cell, Outcome]:
    """Repeat every choice without the held-out curves, and then predict these."""
    labels = known.labels
    if shares is None:
        none = Outcome(np.array([labels.values.mean(axis=0)] * len(held_out)), 0)
    else:
        chances = np.tile(shares, (len(held_out), 1))
        none = Outcome(chances.argmax(axis=1), 0, evidence=chances)
    arguments = procedure, known, held_out, shares
    rows = {
        SELECTED: _from_points(*arguments, takes_points=True),
        WHOLE: _from_whole_curves(*arguments),
        NONE: ("mean" if labels.classes is None else "majority", none),
    }
    if known.curves.covariates.levels:
        rows[COVARIATES] = _from_points(*arguments, takes_points=False)
    return {(name, learner): outcome for name, (learner, outcome) in rows.items()}


def _from_points(
    procedure: Procedure,
    known: Problem,
    held_out: Curves,
    shares: Floats | None,
    *,
    takes_points: bool,
) -> tuple[str, Outcome]:
    choice = procedure.choose(known, takes_points=takes_points)
    train, test = known.curves.at(choice.indices), held_out.at(choice.indices)
    predictions, evidence = choice.estimator.predict(test), None
    if shares is not None:
        evidence = evidence_of(choice.estimator, train, test, len(shares))
        if procedure.is_balanced:
            own = class_shares(known.labels.values, len(shares)).clip(1 / len(train))
            predictions = (evidence / own).argmax(axis=1)
    return choice.learner, Outcome(predictions, len(choice.indices), evidence=evidence)


def _from_whole_curves(
    procedure: Procedure, known: Problem, held_out: Curves, shares: Floats | None
) -> tuple[str, Outcome]:
    seed = int(check_generator(procedure.seed).integers(2**31))  # as `evaluate` does
    folds, curves = inner_folds(known, procedure.cv, seed), known.curves
    name, learner = "pls", PLS
    if known.labels.classes is not None:
        name = next(filter(has_base, procedure.learners), "svm")
        learner = check_learner(name).for_training_size(min(len(f) for f, _ in folds))
        learner = whole_curve_learner(learner, curves.grid, curves.dim_codomain)
    cells = {WHOLE: whole_curves}, {(WHOLE, name): learner}
    (outcome,) = tune_and_predict(*cells, folds, known, held_out).values()
    if shares is not None:
        data = whole_curves(Sample(curves, known.labels), held_out)
        sides = data.train, known.labels.values, data.held_out
        evidence = whole_curve_evidence(learner, outcome.params, *sides, len(shares))
        outcome = outcome._replace(evidence=evidence)
    return name, outcome
