"""What a comparison validates by, and what it reports."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._native import kernel
from .._typing import Floats, Ints
from ..inputs.targets import Labels
from ._scoring import Scoring, squared_errors


def validation_scoring(known: Labels) -> Scoring:
    """Return accuracy, or a squared error in which all responses weigh alike."""
    if known.classes is not None:
        return Scoring(_accuracies)
    return Scoring(partial(_relative_errors, variances=known.values.var(axis=0)))


def as_rmse(scores: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """Turn negative squared errors, and their standard errors, into those of roots."""
    roots = np.sqrt(np.abs(scores))
    return roots, errors / (2 * np.where(roots > 0, roots, 1.0))


def accuracy(predictions: ArrayLike, truth: Ints) -> float:
    """Return the share of right predictions, in per cent."""
    return 100 * int(np.count_nonzero(predictions == truth)) / len(truth)


def fold_metrics(
    predictions: NDArray[Any], truth: Labels, variances: Floats
) -> dict[str, float]:
    """Judge the predictions for one fold."""
    if truth.classes is not None:
        return {"accuracy": accuracy(predictions, truth.values)}
    errors = np.mean((predictions - truth.values) ** 2, axis=0)
    # Not against the fold's own variance: it may hold one curve, or one subject.
    r2 = 1 - np.mean(errors / np.where(variances > 0, variances, np.nan))
    rmse = float(np.sqrt(errors.mean()))
    return {"n_test": len(predictions), "rmse": rmse, "r2": float(r2)}


def _relative_errors(predictions: Floats, truth: Floats, variances: Floats) -> Floats:
    return -(squared_errors(predictions, truth) / variances).mean(axis=2)


def _accuracies(predictions: NDArray[Any], truth: Ints) -> Floats:
    return _per_cent_right(np.ascontiguousarray(predictions), truth)


@kernel
def _per_cent_right(predictions: NDArray[np.int32], truth: Ints) -> Floats:
    n_rows, n_candidates, _ = predictions.shape
    out = np.empty((n_rows, n_candidates))
    for row in range(n_rows):
        for candidate in range(n_candidates):
            hits = 0
            for i in range(len(truth)):
                hits += predictions[row, candidate, i] == truth[i]
            out[row, candidate] = 100 * hits / len(truth)
    return out
