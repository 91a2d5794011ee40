"""The `cv` argument in, the rows of each fold out."""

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
from ._curves import Curves
from ._family import is_monotonic
from ._groups import check_groups
from ._labels import Labels

Fold = tuple[Ints, Ints]

# A rank correlation of y with the row's number that chance all but never gives.
_NEARLY_SORTED, _FEWEST_TO_TELL = 0.9, 12


def check_folds(
    cv: Any, curves: Curves, labels: Labels, groups: Any, *, is_given: bool = True
) -> list[Fold]:
    """Return each fold's training and held-out rows. `is_given` if cv is a user's."""
    labels.to_target()  # a fault of the whole sample is not reported as a fold's
    check_groups(groups, len(curves))
    if cv is None or isinstance(cv, Number):
        cv = check_count(5 if cv is None else cv, "cv", minimum=2)
        if groups is not None:  # scikit-learn would pass over them
            cv = GroupKFold(cv) if labels.classes is None else StratifiedGroupKFold(cv)
    splitter = check_cv(cv, labels.values, classifier=labels.classes is not None)
    if isinstance(splitter, StratifiedKFold | StratifiedGroupKFold):
        _check_class_sizes(splitter.n_splits, curves, labels)
    elif isinstance(splitter, KFold) and not splitter.shuffle and _is_sorted(labels):
        warn(
            "The curves are sorted by y, or nearly, and the folds are not shuffled, so "
            "each is predicted from outside its own range. Use "
            "cv=KFold(5, shuffle=True, random_state=0)."
        )
    rows = np.arange(len(curves))
    splits = splitter.split(curves.matrix, labels.values, groups)
    try:
        folds = [(rows[train], rows[test]) for train, test in splits]
    except IndexError as error:
        raise ValueError(
            f"cv names rows that these {len(rows)} curves do not have ({error}). Where "
            "only a part of the sample is fitted, use a number of folds or a splitter."
        ) from None
    if not folds or not all(len(train) and len(test) for train, test in folds):
        raise ValueError(
            "There are no folds, or an empty one, as too few groups can give."
            + in_python(" If cv is a generator that was already used, pass a list.")
        )
    for number, (train, _) in enumerate(folds):
        try:
            labels.rows(train).to_target()
        except ValueError as error:
            where = f"In the training part of fold {number}: "
            raise ValueError(
                where + reason(error) + in_python(" Choose another cv." * is_given)
            ) from None
    return folds


def names_rows(cv: Any) -> bool:
    """Whether `cv` fixes rows of one sample, and so cannot split a part of it."""
    is_rule = cv is None or isinstance(cv, Number) or hasattr(cv, "split")
    return not is_rule or isinstance(cv, PredefinedSplit)


def _is_sorted(labels: Labels) -> bool:
    n_curves = len(labels.values)
    if labels.classes is not None or n_curves < _FEWEST_TO_TELL:
        return False
    return any(
        is_monotonic(y)
        or abs(np.corrcoef(rankdata(y), range(n_curves))[0, 1]) > _NEARLY_SORTED
        for y in labels.values.reshape(n_curves, -1).T
    )


def _check_class_sizes(n_folds: int, curves: Curves, labels: Labels) -> None:
    classes, sizes = np.unique(labels.values, return_counts=True)
    if labels.classes is not None and sizes.min() < n_folds:
        name = labels.classes.tolist()[classes[sizes.argmin()]]
        raise ValueError(
            f"cv asks for {n_folds} folds, but class {name!r} has only {sizes.min()} "
            f"of the curves (n_samples={len(curves)}, n_features={curves.n_points}). "
            "Use fewer folds, or LeaveOneOut()."
        )


def shuffled_folds(n_folds: int, labels: Labels, groups: Any, seed: int) -> Any:
    """Return a splitter into `n_folds`, or as many as the classes and groups allow."""
    if labels.classes is None:
        allowed, splitter = len(labels.values), KFold if groups is None else GroupKFold
    else:
        codes, sizes = np.unique(labels.values, return_counts=True)
        allowed = int(sizes.min())
        splitter = StratifiedKFold if groups is None else StratifiedGroupKFold
        if allowed < 2:
            raise ValueError(
                f"Class {labels.classes.tolist()[codes[sizes.argmin()]]!r} has a "
                "single curve in a training set, so it cannot be validated. Give it "
                "more curves, or leave it out. If y is a measurement, use "
                + option("target", "continuous")
                + "."
            )
    if groups is not None and (allowed := min(allowed, len(set(groups)))) < 2:
        raise ValueError(
            "A training set has a single group, so nothing can be validated in it. "
            "That takes more groups" + in_python(", or more outer folds") + "."
        )
    return splitter(min(n_folds, allowed), shuffle=True, random_state=seed)
