"""How held-out predictions are scored: to choose by, and to report."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.metrics import get_scorer

from .._typing import Floats
from ..inputs.targets import Target, accuracy

Metric = Callable[[NDArray[Any], NDArray[Any]], Floats]
"""From a fast path's predictions, and the truth, to a score a count and candidate."""


@dataclass(frozen=True)
class Scoring:
    """One score in either form or both: a fast path has no estimator to hand over.

    Unless it `is_given` by a user, the blend is judged by Brier's score instead.
    """

    metric: Metric | None
    scorer: Callable[..., float] | None = None
    is_given: bool = False
    shape: tuple[int, ...] = ()  # of what the metric gives for one candidate

    def of(self, estimator: Any, values: Floats, truth: Target) -> Any:
        """Score a fitted estimator on held-out curves."""
        if not self.scorer:
            assert self.metric
            predictions = truth.to_values(estimator.predict(values))
            return self.metric(predictions[None, None], truth.values)[0, 0]
        try:
            return self.scorer(estimator, values, truth.learnable)
        except ValueError as error:
            known = getattr(estimator, "classes_", truth.learnable)
            odd = np.setxor1d(known, truth.learnable)
            if not truth.n_classes or not len(odd):
                raise
            raise ValueError(
                "This scoring needs every class on both sides of each fold, and one "
                f"side lacks {truth.from_learnable(odd).tolist()[0]!r}. Use fewer or "
                "stratified folds, or scoring='accuracy'."
            ) from error


def check_scorer(scoring: Any) -> Callable[..., float]:
    """Return the scikit-learn scorer that the `scoring` argument stands for."""
    if scoring is None:
        return _own_score
    if not (isinstance(scoring, str) or callable(scoring)):
        raise TypeError(f"scoring takes one scorer or its name; got {scoring!r}.")
    return get_scorer(scoring)


def check_scoring(scoring: Any, kind: str) -> Scoring:
    """Return the scorer, and the metric that equals it on this kind of target."""
    scorer = check_scorer(scoring)
    metric = None if callable(scoring) else _METRICS[kind].get(scoring)
    return Scoring(metric, scorer, is_given=scoring is not None)


def _own_score(estimator: Any, X: Floats, y: Any, **params: Any) -> float:
    return estimator.score(X, y, **params)


def _balanced_accuracy(predictions: NDArray[Any], truth: NDArray[Any]) -> Floats:
    weights = 1 / np.bincount(truth)[truth]
    return np.average(predictions == truth, axis=2, weights=weights)


def squared_errors(predictions: Floats, truth: Floats) -> Floats:
    """Return the mean squared errors, with a last axis for the responses."""
    errors = np.mean((predictions - truth) ** 2, axis=2)
    return errors.reshape(*predictions.shape[:2], -1)


def _r2(predictions: Floats, truth: Floats) -> Floats:
    errors = squared_errors(predictions, truth)
    variances = truth.var(axis=0)
    if len(truth) < 2:
        return np.full(errors.shape[:2], np.nan)
    # As scikit-learn: a constant truth scores 1 if it is met exactly, and else 0.
    missed = np.divide(errors, variances, out=np.sign(errors), where=variances > 0)
    return 1 - missed.mean(axis=2)


def _negative_mse(predictions: Floats, truth: Floats) -> Floats:
    return -squared_errors(predictions, truth).mean(axis=2)


def _negative_rmse(predictions: Floats, truth: Floats) -> Floats:
    return -np.sqrt(squared_errors(predictions, truth)).mean(axis=2)


_METRICS: dict[str, dict[str | None, Metric]] = {
    "classes": {
        None: partial(accuracy, full=1),
        "accuracy": partial(accuracy, full=1),
        "balanced_accuracy": _balanced_accuracy,
    },
    "continuous": {
        None: _r2,
        "r2": _r2,
        "neg_mean_squared_error": _negative_mse,
        "neg_root_mean_squared_error": _negative_rmse,
    },
}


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
        return {"accuracy": fold_score(predictions, truth)}
    errors = np.mean((predictions - truth.values) ** 2, axis=0)
    # Not against the fold's own variance: it may hold one curve, or one subject.
    r2 = 1 - np.mean(errors / np.where(variances > 0, variances, np.nan))
    rmse = fold_score(predictions, truth)
    return {"n_test": len(predictions), "rmse": rmse, "r2": float(r2)}


def fold_score(predictions: NDArray[Any], truth: Target) -> float:
    """Return the accuracy in per cent, or the root mean squared error."""
    if truth.n_classes:
        return float(accuracy(predictions, truth.values))
    return float(np.sqrt(np.mean((predictions - truth.values) ** 2, axis=0).mean()))


def _relative_errors(predictions: Floats, truth: Floats, variances: Floats) -> Floats:
    return -(squared_errors(predictions, truth) / variances).mean(axis=2)
