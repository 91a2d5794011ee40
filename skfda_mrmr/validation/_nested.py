"""The one outer loop, which scores a whole procedure on curves that it never saw."""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._parallel import one_thread, run_tasks
from .._progress import progress_bar
from ..inputs.curves import Curves
from ..inputs.targets import Target
from ..learners import Learner
from ..samples import Sample
from ._folds import Fold
from ._race import Race, Tally, first_best
from ._reduction import Method, Reduction, Selected, reduce
from ._scoring import fold_metrics, validation_scoring

_SMALL_FOLD = 10  # curves; more folds than this are left out one or a group at a time

Cell = tuple[str, str]
"""A method's name and a learner's."""


class Outcome(NamedTuple):
    """Predictions in the form of `Target.values`, and how many points they took.

    The learner's `params`, and its `evidence` for each class, may come with them.
    """

    predictions: NDArray[Any]
    n_features: int
    params: Any = None
    evidence: Any = None
    selected: Selected | None = None  # by the learner itself, from whole curves


Predict = Callable[[Sample, Curves], Mapping[Cell, Outcome]]
"""Makes every choice on a training set, and then predicts held-out curves."""


def cross_validate(
    parts: Sequence[Predict],
    sample: Sample,
    folds: Sequence[Fold],
    n_jobs: int | None,
    title: str,
    verbose: bool,
    prefer: str | None = None,
    meanwhile: Callable[[], Any] = tuple,
) -> tuple[list[dict[Cell, Outcome]], Any]:
    """Return all the parts' outcomes in each outer fold, and what `meanwhile` gives.

    Each is a task, and they start in order: with the longest first, no worker idles.
    """
    tasks = [(_outer_fold, part, sample, fold) for part in parts for fold in folds]
    results = run_tasks(operator.call, [(meanwhile,), *tasks], n_jobs, prefer=prefer)
    other = next(results)
    outcomes = [dict[Cell, Outcome]() for _ in folds]
    counted = progress_bar(results, title, "fold", verbose, total=len(tasks))
    for number, cells in enumerate(counted):
        outcomes[number % len(folds)] |= cells
    return outcomes, other


def tune_and_predict(
    methods: Mapping[str, Method],
    learners: Mapping[Cell, Learner],
    inner_folds: Sequence[Fold],
    known: Sample,
    held_out: Curves,
) -> dict[Cell, Outcome]:
    """Validate each cell's count and parameters by itself, and predict with them."""
    sample = replace(known, remember=len(methods) > 1)
    final = {name: reduce(method, sample, held_out) for name, method in methods.items()}
    race = Race(methods, learners, known, inner_folds, validation_scoring(known.target))
    return {
        cell: predict_tuned(learner, final[cell[0]], known.target, race.tallies[cell])
        for cell, learner in learners.items()
    }


def predict_tuned(
    learner: Learner, data: Reduction, known: Target, tally: Tally | None
) -> Outcome:
    """Predict with the best count and candidate, or without a tally the only one."""
    row = 0
    params = learner.candidates[0]
    if tally:
        row, candidate = first_best(tally.totals(len(data.counts)))
        params = tally.params(row, candidate, data.widths)
    count = int(data.counts[row])
    data = data.only(row)
    if learner.fast_path and data.widths[0] and not learner.is_blended:
        path = learner.only(params).predict(
            data.train, known.values, data.held_out, data.widths
        )
        return Outcome(path[0, 0], count, params)
    fitted = learner.fit(params, data.train, known.learnable, known.kind, data.groups)
    predictions = known.to_values(fitted.predict(data.held_out.copy()))
    selected = learner.selected(fitted, data.train) if learner.selected else None
    if selected is not None:
        count = len(selected.indices)
    return Outcome(predictions, count, params, selected=selected)


def fold_table(
    outcomes: Sequence[Mapping[Cell, Outcome]],
    folds: Sequence[Fold],
    labels: Target,
    among: Any = slice(None),
) -> pd.DataFrame:
    """Return a row of scores for each fold and cell, with R² `among` these rows."""
    variances = labels.values[among].var(axis=0)
    return pd.DataFrame(
        {"fold": number, "method": method, labels.role: learner}
        | fold_metrics(outcome.predictions, labels.rows(test), variances)
        | {"n_features": outcome.n_features}
        for number, ((_, test), cells) in enumerate(zip(folds, outcomes, strict=True))
        for (method, learner), outcome in cells.items()
    )


def count_repeats(folds: Sequence[Fold]) -> float:
    """Return how often, on average, a curve that is held out at all is held out."""
    held_out = np.concatenate([test for _, test in folds])
    return len(held_out) / len(np.unique(held_out))


def summarize(table: pd.DataFrame, n_repeats: float = 1.0) -> pd.DataFrame:
    """Sum up a `fold_table`, with a row for each cell.

    Repeats bring no new curves, so a standard error is that of one of them.
    """
    if "regressor" in table:
        cells = table.groupby(["method", "regressor"], sort=False)
        pool = partial(_pool, n_repeats=n_repeats)
        return cells[["n_test", "rmse", "r2", "n_features"]].apply(pool).reset_index()
    cells = table.groupby(["method", "classifier"], sort=False)
    summary = cells.agg(
        accuracy=("accuracy", "mean"),
        accuracy_se=("accuracy", "sem"),
        n_features=("n_features", "mean"),
    )
    summary["accuracy_se"] *= n_repeats**0.5
    return summary.reset_index()


def _outer_fold(predict: Predict, sample: Sample, fold: Fold) -> Mapping[Cell, Outcome]:
    train, test = fold
    with one_thread():
        return predict(sample.rows(train), sample.curves.rows(test))


def _pool(folds: pd.DataFrame, n_repeats: float) -> pd.Series:
    # A mean of the folds' RMSE would be the mean absolute error under leave-one-out.
    mse, r2 = np.average([folds["rmse"] ** 2, folds["r2"]], 1, folds["n_test"])
    error = folds["rmse"].sem()
    size = folds["n_test"].mean()
    if mse and (size < 2 or size < _SMALL_FOLD < len(folds) / n_repeats):
        # And their spread that of the absolute errors, so the delta method serves.
        shares = (folds["rmse"] ** 2 - mse) * folds["n_test"] / size
        error = shares.sem() / (2 * np.sqrt(mse))
    scores = {"rmse": np.sqrt(mse), "rmse_se": error * n_repeats**0.5, "r2": r2}
    return pd.Series(scores | {"n_features": folds["n_features"].mean()})
