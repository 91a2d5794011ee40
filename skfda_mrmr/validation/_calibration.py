"""The blend's validation: all held-out curves together calibrate and rank it."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin

from .._typing import Floats, Ints
from ..inputs.targets import Target, accuracy
from ..learners import Learner, softmax
from ._folds import Fold
from ._scoring import Scoring

_MEMBERS = 10
_MOST_STEPS = 100
_PRECISION = 1e-8
_AT_ONCE = 2**15  # scores; so many stay in the cache


class Calibration:
    """One method's candidates, with a row a count, judged on the folds' scores.

    `briers` and `accuracies` have a table for each fold; higher is better in both.
    """

    def __init__(
        self, by_fold: Sequence[Floats], folds: Sequence[Fold], labels: Target
    ) -> None:
        self._by_fold = by_fold
        self._labels = labels
        self._tests = [test for _, test in folds]
        sizes = np.bincount(labels.values, minlength=labels.n_classes)
        self._shares = sizes / sizes.sum()
        # A fold gives no chance to a class that it never saw.
        self._priors = [
            (self._shares * np.isin(range(len(sizes)), labels.values[train]))[:, None]
            for train, _ in folds
        ]
        truth = labels.values[np.concatenate(self._tests)]
        n_counts = max(map(len, by_fold))
        (_, n_candidates, n_classes, _) = by_fold[0].shape
        step = max(1, _AT_ONCE // (n_candidates * n_classes * len(truth)))
        blocks = np.split(np.arange(n_counts), range(step, n_counts, step))
        parts = [self._judge(counts, truth) for counts in blocks]
        self.slopes, briers, accuracies = map(np.concatenate, zip(*parts, strict=True))
        self.briers, self.accuracies = (
            [table[: len(fold), :, i] for i, fold in enumerate(by_fold)]
            for table in (briers, accuracies)
        )
        self.overall = np.average(briers, axis=2, weights=list(map(len, self._tests)))

    def scored(self, scoring: Scoring) -> list[Floats]:
        """Return each fold's table under another score than Brier's."""
        _, firsts = np.unique(self._labels.values, return_index=True)
        stated = _Stated(self._labels.rows(firsts))
        tables = []
        folds = zip(self._by_fold, self._tests, self._priors, strict=True)
        for scores, test, priors in folds:
            chances = _chances(scores, self.slopes[: len(scores)], priors)
            truth = self._labels.rows(test)
            if scoring.metric:
                tables.append(scoring.metric(chances.argmax(axis=2), truth.values))
                continue
            score = partial(scoring.of, stated, truth=truth)
            present = self._shares > 0
            tables.append(np.array([[score(p[present].T) for p in r] for r in chances]))
        return tables

    def members(self, learner: Learner, row: int, winner: int, widths: Ints) -> Any:
        """Blend the winner with the best candidates that need no further point."""
        losses = -self.overall[: row + 1]
        losses[row, winner] = -np.inf
        best = np.unravel_index(losses.argsort(None, "stable")[:_MEMBERS], losses.shape)
        return {
            "members": [
                {"n_columns": int(widths[i]), "slope": float(self.slopes[i, j])}
                | learner.candidates[j]
                for i, j in zip(*best, strict=True)
            ]
        }

    def _judge(self, rows: Ints, truth: Ints) -> tuple[Floats, Floats, Floats]:
        """Return these counts' slopes, and their scores with a last axis of folds."""
        # A fold in which the search ended early stands for the larger counts too.
        parts = [fold[rows.clip(max=len(fold) - 1)] for fold in self._by_fold]
        scores = np.concatenate(parts, axis=3)
        indicators = np.arange(len(self._shares))[:, None] == truth
        sizes = np.array(list(map(len, self._tests)))
        priors = np.hstack(self._priors).repeat(sizes, axis=1)
        # Curves of such a class say nothing of a candidate: each is a sure miss.
        is_seen = priors[truth, np.arange(len(truth))] > 0
        slopes = calibrate(
            *(each.compress(is_seen, axis=-1) for each in (scores, indicators, priors))
        )
        chances = _chances(scores, slopes, priors)
        losses = np.where(is_seen, ((chances - indicators) ** 2).sum(axis=2), 2.0)
        briers = -np.add.reduceat(losses, sizes.cumsum() - sizes, axis=2) / sizes
        by_fold = (
            np.split(each, sizes.cumsum()[:-1], -1)
            for each in (chances.argmax(axis=2), truth)
        )
        accuracies = np.stack(list(map(accuracy, *by_fold)), axis=2)
        return slopes, briers, accuracies


def calibrate(scores: Floats, indicators: NDArray[Any], shares: Floats) -> Floats:
    """Return the slopes, at least 0, that give the least log loss.

    The last two axes of each are classes and curves. The indicators are softened, so
    that classes which separate perfectly have a finite slope too. The loss is convex:
    Newton's method finds its minimum, within a bracket that each step narrows.
    """
    n_classes, n = indicators.shape
    is_present = shares > 0
    targets = (n * indicators + is_present / is_present.sum(axis=0)) / (n + 1)
    flat = scores.reshape(math.prod(scores.shape[:-2]), n_classes, n)
    aims = np.einsum("kcn,cn->k", flat, targets)
    slopes = np.zeros(len(flat))
    low = np.zeros(len(flat))
    high = np.full(len(flat), np.inf)
    left = np.arange(len(flat))
    for _ in range(_MOST_STEPS):
        s = flat[left]
        a = slopes[left]
        weighted = _chances(s, a, shares) * s
        means = weighted.sum(axis=1)
        gradient = means.sum(axis=1) - aims[left]
        curvature = np.einsum("kcn,kcn->k", weighted, s) - np.vecdot(means, means)
        low[left] = np.where(gradient < 0, a, low[left])
        high[left] = np.where(gradient < 0, high[left], a)
        step = np.divide(gradient, curvature, out=np.zeros_like(a), where=curvature > 0)
        is_inside = (low[left] <= a - step) & (a - step <= high[left])
        slopes[left] = np.where(is_inside, a - step, (low[left] + high[left]) / 2)
        left = left[np.abs(slopes[left] - a) > _PRECISION * a]
        if not len(left):
            break
    return slopes.reshape(scores.shape[:-2])


def _chances(scores: Floats, slopes: Floats, shares: Floats) -> Floats:
    with np.errstate(divide="ignore"):  # a class that this sample lacks
        priors = np.log(shares)
    return softmax(scores * slopes[..., None, None] + priors, axis=-2)


class _Stated(ClassifierMixin, BaseEstimator):
    """Hands a scorer the probabilities that it is given as X."""

    def __init__(self, labels: Target) -> None:
        self.labels = labels

    @property
    def classes_(self) -> NDArray[Any]:
        return self.labels.learnable

    def predict_proba(self, X: Floats) -> Floats:
        return X

    def decision_function(self, X: Floats) -> Floats:
        logs = np.log(X.clip(np.finfo(float).tiny))
        return logs[:, 1] - logs[:, 0] if X.shape[1] == 2 else logs

    def predict(self, X: Floats) -> NDArray[Any]:
        return self.classes_[X.argmax(axis=1)]
