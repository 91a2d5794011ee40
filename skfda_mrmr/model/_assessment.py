"""How a procedure fares on held-out curves, beside whole curves and no points."""

from collections.abc import Callable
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
    curve_kernel,
    evidence_of,
    has_base,
    whole_curve_evidence,
    whole_curve_learner,
)
from ..samples import Sample
from ..validation import (
    Cell,
    Fold,
    Outcome,
    count_repeats,
    cross_validate,
    fold_table,
    inner_folds,
    outer_folds,
    standardised_curves,
    summarize,
    tune_and_predict,
    whole_curves,
)
from ._class_scores import class_shares, pooled_scores
from ._procedure import Procedure

SELECTED = "selected points"
WHOLE = "whole curves"
NONE = "no points"
COVARIATES = "covariates alone"
KERNEL = "whole curves, kernel"

_ORDER = SELECTED, WHOLE, NONE, COVARIATES, KERNEL
_LINEAR = {"ridge", "lda", "svm"}


@dataclass(frozen=True)
class Assessment:
    """Predictions for the held-out `rows`, and any probabilities, by their source.

    `scores` and `fold_means` have a row for each source, of which `KERNEL` is last.
    Rows that share one of the `units` are replicates, or the same curve again. Those
    that are `unseen` are of a class that their fold's training rows lack.
    """

    scores: pd.DataFrame
    fold_means: pd.DataFrame
    folds: list[Fold]
    rows: Ints
    units: Ints
    unseen: Ints
    predicted: dict[str, NDArray[Any]]
    probabilities: dict[str, Floats]


def split_scores(scores: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return a model's `scores` and `whole_curves`."""
    whole = scores[scores["curves"].isin([WHOLE, KERNEL])].assign(curves=WHOLE)
    own = scores[scores["curves"] != KERNEL]
    return {"scores": own, "whole_curves": whole.reset_index(drop=True)}


def assess(
    sample: Sample,
    procedure: Procedure,
    n_jobs: int | None,
    verbose: bool,
    meanwhile: Callable[[], Any],
) -> tuple[Assessment, Any]:
    """Repeat the whole procedure in each outer fold, and do one more task meanwhile."""
    folds = outer_folds(sample, procedure.cv, procedure.seed)
    labels = sample.target
    shares = None
    if labels.n_classes:
        # Not each fold's own: holding a group out can flip the training majority.
        shares = class_shares(labels.values, labels.n_classes)
    sources = [SELECTED, KERNEL, WHOLE, COVARIATES, NONE]  # the longest first
    if _LINEAR.issuperset(procedure.learners):
        sources.remove(KERNEL)
    if not sample.curves.covariates.levels:
        sources.remove(COVARIATES)
    parts = [partial(_predict, source, procedure, shares) for source in sources]
    outcomes, other = cross_validate(
        parts, sample, folds, n_jobs, "Validating", verbose, "threads", meanwhile
    )
    outcomes = [
        dict(sorted(cells.items(), key=lambda item: _ORDER.index(item[0][0])))
        for cells in outcomes
    ]
    return _gather(sample, procedure, folds, outcomes), other


def _gather(
    sample: Sample,
    procedure: Procedure,
    folds: list[Fold],
    outcomes: list[dict[Cell, Outcome]],
) -> Assessment:
    labels = sample.target
    y = sample.target.values
    role = sample.target.role
    held = np.concatenate([test for _, test in folds])
    order = held.argsort(kind="stable")
    rows = held[order]
    table = fold_table(outcomes, folds, labels, rows)
    chosen = table.groupby("method")[role].transform(partial(_either, procedure))
    scores = summarize(table.assign(**{role: chosen}), count_repeats(folds))
    scores = scores.rename(columns={"method": "curves", role: "learner"})

    units = rows if sample.groups is None else sample.groups[rows]
    by_row = zip(*(cells.values() for cells in outcomes), strict=True)
    predicted = {}
    probabilities = {}
    pooled = []
    for (name, learner), parts in zip(scores.values[:, :2], by_row, strict=True):
        predicted[name] = np.concatenate([part.predictions for part in parts])[order]
        if labels.n_classes:
            evidence = np.concatenate([part.evidence for part in parts])[order]
            if is_probability := "svm" not in learner:
                probabilities[name] = evidence
            pooled.append(
                pooled_scores(
                    labels.values[rows], predicted[name], evidence, is_probability
                )
            )
    overall = scores.assign(**pd.DataFrame(pooled))
    unseen = np.empty(0, np.intp)
    if labels.n_classes:
        is_seen = np.concatenate([np.isin(y[test], y[train]) for train, test in folds])
        unseen = np.flatnonzero(~is_seen[order])
    return Assessment(
        overall, scores, folds, rows, units, unseen, predicted, probabilities
    )


def _either(procedure: Procedure, by_fold: pd.Series) -> str:
    """Name every learner that a fold has chosen."""
    chosen = [name for name in procedure.learners if name in set(by_fold)]
    return " or ".join(chosen or by_fold[:1])


def _predict(
    source: str,
    procedure: Procedure,
    shares: Floats | None,
    known: Sample,
    held_out: Curves,
) -> dict[Cell, Outcome]:
    """Repeat every choice without the held-out curves, and then predict these."""
    y = known.target.values
    if source == NONE and shares is None:
        return {(NONE, "mean"): Outcome(np.array([y.mean(axis=0)] * len(held_out)), 0)}
    if source == NONE:
        chances = np.array([shares] * len(held_out))
        return {(NONE, "majority"): Outcome(chances.argmax(axis=1), 0, None, chances)}
    predict = _from_whole_curves if source in (WHOLE, KERNEL) else _from_points
    learner, outcome = predict(source, procedure, known, held_out)
    if procedure.is_balanced and source != WHOLE:
        own = class_shares(y, outcome.evidence.shape[1]).clip(1 / len(y))
        outcome = outcome._replace(predictions=(outcome.evidence / own).argmax(axis=1))
    return {(source, learner): outcome}


def _from_points(
    source: str, procedure: Procedure, known: Sample, held_out: Curves
) -> tuple[str, Outcome]:
    choice = procedure.choose(known, takes_points=source == SELECTED)
    train = known.curves.at(choice.indices)
    test = held_out.at(choice.indices)
    outcome = Outcome(choice.estimator.predict(test), len(choice.indices))
    if n_classes := known.target.n_classes:
        evidence = evidence_of(choice.estimator, train, test, n_classes)
        outcome = outcome._replace(evidence=evidence)
    return choice.learner, outcome


def _from_whole_curves(
    source: str, procedure: Procedure, known: Sample, held_out: Curves
) -> tuple[str, Outcome]:
    seed = int(check_generator(procedure.seed).integers(2**31))  # as `evaluate` does
    folds = inner_folds(known, procedure.cv, seed)
    curves = known.curves
    name = "pls"
    learner = PLS
    method = whole_curves
    labels = known.target
    if source == KERNEL:
        name = "kernel"
        learner = curve_kernel(labels.kind)
        method = standardised_curves
    elif labels.n_classes:
        name = next(filter(has_base, procedure.learners), "svm")
        learner = check_learner(name).for_training_size(min(len(f) for f, _ in folds))
        learner = whole_curve_learner(learner, curves.grid, curves.dim_codomain)
    (outcome,) = tune_and_predict(
        {source: method}, {(source, name): learner}, folds, known, held_out
    ).values()
    if labels.n_classes:
        data = method(known, held_out)
        evidence = whole_curve_evidence(
            learner,
            outcome.params,
            data.train,
            labels.values,
            data.held_out,
            labels.n_classes,
        )
        outcome = outcome._replace(evidence=evidence)
    return name, outcome
