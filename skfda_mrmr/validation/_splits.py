"""The `cv` argument in, a sample's checked folds out."""

from numbers import Number
from typing import Any

import numpy as np
from scipy.stats import rankdata
from sklearn.model_selection import (
    GroupKFold,
    KFold,
    PredefinedSplit,
    StratifiedGroupKFold,
    StratifiedKFold,
    check_cv,
)

from .._checks import check_count, warn
from .._messages import in_python, option, reason
from .._typing import Ints
from ..inputs.axes import is_monotonic
from ..inputs.targets import Target
from ..samples import Sample

Fold = tuple[Ints, Ints]

# A rank correlation of y with the row's number that chance all but never gives.
_NEARLY_SORTED, _FEWEST_TO_TELL = 0.9, 12


def check_folds(sample: Sample, cv: Any, *, is_given: bool = True) -> list[Fold]:
    """Return each fold's training and held-out rows. `is_given` if by a user."""
    labels, rows = sample.target, np.arange(len(sample.curves))
    labels.coded()  # a fault of the whole sample is not reported as a fold's
    if cv is None or isinstance(cv, Number):
        cv = _splitter(sample, check_count(5 if cv is None else cv, "cv", minimum=2))
    _check_splitter(sample, cv := check_cv(cv))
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
            advice = in_python(" Choose another cv." * is_given)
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


def _splitter(sample: Sample, n_folds: int, **shuffling: Any) -> Any:
    """Return folds that are stratified for classes, and keep groups together."""
    kinds = KFold, GroupKFold
    if sample.target.n_classes:
        kinds = StratifiedKFold, StratifiedGroupKFold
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
