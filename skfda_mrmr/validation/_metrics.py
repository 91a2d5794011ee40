"""What a comparison validates by, and what it reports."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._typing import Floats
from ..inputs.targets import Target, accuracy
from ._scoring import Scoring, squared_errors


def validation_scoring(known: Target) -> Scoring:
    """Return accuracy, or a squared error in which all responses weigh alike."""
    if known.n_classes:
        return Scoring(accuracy)
    return Scoring(partial(_relative_errors, variances=known.values.var(axis=0)))


def as_rmse(scores: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """Turn negative squared errors, and their standard errors, into those of roots."""
    roots = np.sqrt(np.abs(scores))
    return roots, errors / (2 * np.where(roots > 0, roots, 1.0))


def fold_metrics(
    predictions: NDArray[Any], truth: Target, variances: Floats
) -> dict[str, float]:
    """Judge the predictions for one fold."""
    if truth.n_classes:
        return {"accuracy": accuracy(predictions, truth.values)}
    errors = np.mean((predictions - truth.values) ** 2, axis=0)
    # Not against the fold's own variance: it may hold one curve, or one subject.
    r2 = 1 - np.mean(errors / np.where(variances > 0, variances, np.nan))
    rmse = float(np.sqrt(errors.mean()))
    return {"n_test": len(predictions), "rmse": rmse, "r2": float(r2)}


def _relative_errors(predictions: Floats, truth: Floats, variances: Floats) -> Floats:
    return -(squared_errors(predictions, truth) / variances).mean(axis=2)
