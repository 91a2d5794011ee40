"""The folds of a nested validation: shuffled, or by a splitter of the user's."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from numbers import Number
from typing import Any, Protocol

import numpy as np
from sklearn.model_selection import TimeSeriesSplit

from .._checks import check_count, warn
from .._messages import option, reason
from ..inputs.targets import by_appearance
from ..samples import Sample
from ._splits import Fold, check_folds, names_rows, shuffled_folds

_N_FOLDS = 5
_MOST_ROWS = 0.8  # of the groups that a fold trains on


class Splitter(Protocol):
    """What scikit-learn's splitters do."""

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Iterator[Fold]: ...


class Forward:
    """`TimeSeriesSplit` over whole groups, in the order in which they first appear."""

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Iterator[Fold]:
        """Yield folds in which every training row comes before every held-out one."""
        codes, first = by_appearance(np.arange(len(X)) if groups is None else groups)
        runs = TimeSeriesSplit(min(_N_FOLDS, max(len(first) - 1, 2)))
        for _, later in runs.split(first):
            yield np.arange(first[later[0]]), np.flatnonzero(np.isin(codes, later))


def check_cv(cv: Any) -> None:
    """Refuse what cannot split a training set again."""
    if isinstance(cv, Number):
        check_count(cv, "cv", minimum=2)
    elif names_rows(cv) or isinstance(cv, str):
        raise TypeError(
            "cv splits each training set too, so it must be a number of folds or a "
            f"splitter such as TimeSeriesSplit(); got {cv!r:.60}."
        )


def inner_folds(sample: Sample, cv: Any, seed: int) -> list[Fold]:
    """Return the folds that can be learnt from, which the first in time may not be."""
    if cv is None or isinstance(cv, Number):
        return shuffled_folds(sample, int(cv or _N_FOLDS), seed)  # type: ignore[arg-type]
    sample.target.coded()
    folds, y = [], sample.target.values
    for train, test in cv.split(sample.curves.matrix, y, sample.groups):
        with suppress(ValueError):
            sample.target.rows(train).coded()
            folds.append((train, test))
    if not folds:
        raise ValueError(
            "No fold has enough to learn from: three curves, with different targets. "
            "Rows in time order must not be sorted by their class."
        )
    return check_folds(sample, folds)


def outer_folds(sample: Sample, cv: Any, seed: int) -> list[Fold]:
    """Return the folds whose training sets can be split again."""
    folds = inner_folds(sample, cv, seed)
    if cv is None or isinstance(cv, Number):
        return folds
    usable, faults = [], []
    for train, test in folds:
        try:
            inner_folds(sample.rows(train), cv, seed)
            usable.append((train, test))
        except ValueError as error:
            faults.append(reason(error))
    if not usable:
        raise ValueError(
            "No training set of these folds can be split again. " + faults[0]
        )
    groups = sample.groups
    if groups is not None and any(
        np.isin(groups[a], groups[b]).any() for a, b in usable
    ):
        warn(
            "cv puts curves of one group on both sides of a fold, so replicates "
            "flatter the scores. Use a splitter that takes " + option("groups") + "."
        )
    if groups is not None and isinstance(cv, Forward):
        _warn_if_groups_recur(groups, usable)
    return usable


def _warn_if_groups_recur(groups: Any, folds: list[Fold]) -> None:
    sizes = [len(train) for train, _ in folds]
    whole = [np.isin(groups, groups[train]).sum() for train, _ in folds]
    if sum(sizes) < _MOST_ROWS * sum(whole):
        warn(
            "The groups recur through the rows, and a group is only predicted from the "
            f"rows before its first. So the folds trained on {min(sizes)} to "
            f"{max(sizes)} of the {len(groups)} rows, and scored "
            f"{sum(len(test) for _, test in folds)} from all through them. For new "
            "groups, leave the time order out; for later rows of the same groups, "
            "leave out " + option("groups") + "."
        )


def is_forward(folds: list[Fold]) -> bool:
    """Whether each fold predicts later rows from earlier ones."""
    return all(train.max() < test.min() for train, test in folds)


def warn_if_in_time(folds: list[Fold], selectors: Iterable[Any]) -> None:
    """Warn if folds take the rows to be in time order, and a test shuffles them."""
    has_test = any(getattr(each, "alpha", None) for each in selectors)
    if has_test and len(folds) > 1 and is_forward(folds):
        warn(
            "The rows are validated in time order, but "
            + option("alpha")
            + " shuffles "
            "them freely, so its p-values do not hold: series that merely drift get a "
            "finding. Leave it out, and go by the held-out scores."
        )
