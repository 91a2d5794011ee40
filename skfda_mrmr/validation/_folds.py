"""The `cv` argument in, a sample's checked folds out: for one loop, or two nested."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from numbers import Number
from typing import Any, Protocol

import numpy as np
from scipy.stats import rankdata
from sklearn.model_selection import (
    GroupKFold,
    KFold,
    PredefinedSplit,
    StratifiedGroupKFold,
    StratifiedKFold,
    TimeSeriesSplit,
    check_cv,
)
from sklearn.utils import check_random_state

from .._checks import check_count, warn
from .._messages import in_python, option, reason
from .._typing import Ints
from ..inputs.axes import is_monotonic
from ..inputs.targets import Target, by_appearance
from ..samples import Sample, warn_of_neighbours

Fold = tuple[Ints, Ints]

# A rank correlation of y with the row's number that chance all but never gives.
_NEARLY_SORTED = 0.9
_FEWEST_TO_TELL = 12

_N_FOLDS = 5
_MOST_ROWS = 0.8  # of the groups that a fold trains on


def check_folds(sample: Sample, cv: Any, *, is_given: bool = True) -> list[Fold]:
    """Return each fold's training and held-out rows. `is_given` if by a user."""
    labels = sample.target
    rows = np.arange(len(sample.curves))
    labels.coded()  # a fault of the whole sample is not reported as a fold's
    if cv is None or isinstance(cv, Number):
        cv = _splitter(sample, check_count(5 if cv is None else cv, "cv", minimum=2))
    cv = check_cv(cv)
    _check_splitter(sample, cv)
    splits = cv.split(sample.curves.matrix, labels.values, sample.groups)
    try:
        folds = [(rows[train], rows[test]) for train, test in splits]
    except IndexError as error:
        raise ValueError(
            f"cv names rows that these {len(rows)} curves do not have ({error}). "
            "On a part of the sample, use a number of folds or a splitter."
        ) from None
    if not folds or not all(len(train) and len(test) for train, test in folds):
        raise ValueError(
            "There are no folds, or an empty one, as too few groups can give."
            + in_python(" If cv is a generator that was already used, pass a list.")
        )
    for number, (train, _) in enumerate(folds):
        try:
            labels.rows(train).coded()
        except ValueError as error:
            where = f"In the training part of fold {number}: "
            advice = in_python(" Choose another cv." if is_given else "")
            raise ValueError(where + reason(error) + advice) from None
    return folds


def shuffled_folds(sample: Sample, n_folds: int, seed: int) -> list[Fold]:
    """Return `n_folds`, or as many as the classes and groups allow."""
    name, size = _smallest_class(sample)
    if size < 2:
        raise ValueError(
            f"Class {name!r} has a single curve in a training set, so it cannot be "
            "validated. Give it more curves, or leave it out. If y is a "
            "measurement, use " + option("target", "continuous") + "."
        )
    if sample.groups is not None and (size := min(size, len(set(sample.groups)))) < 2:
        raise ValueError(
            "A training set has a single group, so nothing can be validated in it. "
            "That takes more groups" + in_python(", or more outer folds") + "."
        )
    cv = _splitter(sample, min(n_folds, size), shuffle=True, random_state=seed)
    return check_folds(sample, cv, is_given=False)


class _StratifiedGroups(StratifiedGroupKFold):
    """Shuffles as scikit-learn does from 1.8. Before, that undid the stratification."""

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Iterator[Fold]:
        """Yield the unshuffled folds of the groups, once those are numbered anew."""
        if self.shuffle:
            names, codes = np.unique(groups, return_inverse=True)
            order = check_random_state(self.random_state).permutation(len(names))
            groups = order.argsort()[codes]
        return StratifiedGroupKFold(self.n_splits).split(X, y, groups)


def _splitter(sample: Sample, n_folds: int, **shuffling: Any) -> Any:
    """Return folds that are stratified for classes, and keep groups together."""
    kinds = KFold, GroupKFold
    if sample.target.n_classes:
        kinds = StratifiedKFold, _StratifiedGroups
    return kinds[sample.groups is not None](n_folds, **shuffling)


def _smallest_class(sample: Sample) -> tuple[Any, int]:
    if not sample.target.n_classes:
        return None, len(sample.curves)
    codes, sizes = np.unique(sample.target.values, return_counts=True)
    return sample.target.classes.tolist()[codes[sizes.argmin()]], int(sizes.min())


def _check_splitter(sample: Sample, cv: Any) -> None:
    name, size = _smallest_class(sample)
    if isinstance(cv, StratifiedKFold | StratifiedGroupKFold) and size < cv.n_splits:
        raise ValueError(
            f"cv asks for {cv.n_splits} folds, but class {name!r} has only {size} "
            f"of the curves (n_samples={len(sample.curves)}, n_features="
            f"{sample.curves.n_points}). Use fewer folds, or LeaveOneOut()."
        )
    if isinstance(cv, KFold) and not cv.shuffle and _is_sorted(sample.target):
        warn(
            "The curves are sorted by y, or nearly, and the folds are not "
            "shuffled, so each is predicted from outside its own range. Use "
            "cv=KFold(5, shuffle=True, random_state=0)."
        )


def names_rows(cv: Any) -> bool:
    """Whether `cv` fixes rows of one sample, and so cannot split a part of it."""
    is_rule = cv is None or isinstance(cv, Number) or hasattr(cv, "split")
    return not is_rule or isinstance(cv, PredefinedSplit)


def _is_sorted(labels: Target) -> bool:
    n_curves = len(labels.values)
    if labels.n_classes or n_curves < _FEWEST_TO_TELL:
        return False
    return any(
        is_monotonic(y)
        or abs(np.corrcoef(rankdata(y), range(n_curves))[0, 1]) > _NEARLY_SORTED
        for y in labels.values.reshape(n_curves, -1).T
    )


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


def check_nested_cv(cv: Any) -> None:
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
    folds = []
    y = sample.target.values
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
    usable = []
    faults = []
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
            "make the scores optimistic. Use a splitter that takes "
            + option("groups")
            + "."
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


def warn_of_time(sample: Sample, folds: list[Fold], selectors: Iterable[Any]) -> None:
    """Warn of rows that drift under shuffled folds, or under a test that shuffles."""
    tests = [each for each in selectors if getattr(each, "alpha", None)]
    if not is_forward(folds):
        warn_of_neighbours(
            sample, option("ordered", True, words="cv=TimeSeriesSplit()")
        )
    elif len(folds) > 1 and not all(getattr(each, "ordered", False) for each in tests):
        warn(
            "The rows are validated in time order, but alpha shuffles them freely, so "
            "series that merely drift get a finding. Give PartialMRMR ordered=True."
        )
