"""Scores that go by class, on folds that lack one: all predictions count together.

On a fold with one class, balanced accuracy is plain accuracy, and F1 is 0 or undefined.
"""

import re
import warnings
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin

from .._checks import warn
from .._typing import Floats
from ..inputs.targets import Target
from ._folds import Fold
from ._race import with_rows
from ._scoring import Scoring

# A scorer's text is the public way to tell what it is made of.
_OF_LABELS = re.compile(r"make_scorer\((\w+),.*response_method='predict'[,)]")
_MEANS_OVER_CURVES = ("accuracy_score", "zero_one_loss", "hamming_loss")


def pooling_for(
    scoring: Scoring, folds: Sequence[Fold], labels: Target
) -> "Pooling | None":
    """Return the way to pool, if the score goes by class and some fold lacks one."""
    n_classes = len(np.unique(labels.values)) if labels.n_classes else 0
    if all(len(np.unique(labels.values[test])) >= n_classes for _, test in folds):
        return None
    text = repr(scoring.scorer)
    if text.startswith("make_scorer(average_precision_score,"):
        warn(
            "Some folds lack a class, and average precision means nothing on those. "
            "Use fewer or stratified folds, or scoring='balanced_accuracy'."
        )
    found = _OF_LABELS.match(text)
    is_by_class = found and found[1] not in _MEANS_OVER_CURVES
    return Pooling(scoring, labels) if is_by_class else None


class Pooling:
    """The folds give confusion matrices, by `counting`, and their sum is scored."""

    def __init__(self, scoring: Scoring, labels: Target) -> None:
        self._scorer = scoring.scorer
        self._labels = labels
        metric = partial(_confusions, n_classes=labels.n_classes)
        self.counting = Scoring(metric, None, True, shape=(labels.n_classes**2,))

    def scores(self, tables: Sequence[Floats]) -> list[Floats]:
        """Return a table of scores for each fold, whose mean is the pooled score.

        They are the jackknife's pseudo-values, so their spread gives its error.
        """
        n_counts = max(map(len, tables))
        by_fold = np.array([with_rows(each, n_counts) for each in tables])
        score = partial(np.apply_along_axis, self._cached_score(), -1)
        total = by_fold.sum(axis=0)
        pooled = score(total)
        if len(tables) == 1:
            return [pooled]
        without = score(total - by_fold)
        deviations = np.nan_to_num((len(tables) - 1) * (without.mean(axis=0) - without))
        pairs = zip(pooled + deviations, tables, strict=True)
        return [values[: len(table)] for values, table in pairs]

    def _cached_score(self) -> Any:
        _, firsts = np.unique(self._labels.values, return_index=True)
        names = self._labels.rows(firsts).learnable
        stated = _Stated(names)

        @cache  # leaving out one curve gives few different matrices
        def score(counts: tuple[int, ...]) -> float:
            assert self._scorer
            pairs = np.arange(len(counts)).repeat(counts)
            truth, predicted = np.divmod(pairs, len(names))
            with warnings.catch_warnings(action="ignore"):  # of a class never predicted
                return float(self._scorer(stated, names[predicted], names[truth]))

        def checked(counts: Floats) -> float:
            is_fitted = not np.isnan(counts).any()
            return score(tuple(counts.astype(int))) if is_fitted else np.nan

        return checked


def _confusions(
    predictions: NDArray[Any], truth: NDArray[Any], n_classes: int
) -> Floats:
    """Count each pair of a true and a predicted class, along a last axis."""
    pairs = truth * n_classes + predictions
    counts = [(pairs == pair).sum(axis=-1) for pair in range(n_classes**2)]
    return np.stack(counts, axis=-1).astype(np.float64)


class _Stated(ClassifierMixin, BaseEstimator):
    """Hands a scorer the predictions that it is given as X."""

    def __init__(self, classes: NDArray[Any]) -> None:
        self.classes = classes

    @property
    def classes_(self) -> NDArray[Any]:
        return self.classes

    def predict(self, X: NDArray[Any]) -> NDArray[Any]:
        return X
