"""Labels or a response in, checked arrays out: the one place where y is read."""

from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._checks import check_name, warn
from ..._messages import Doubt, option
from ..axes import is_number, read_numbers
from ._dates import warn_if_dates
from ._groups import check_single
from ._survival import is_survival, read_survival, warn_if_survival
from ._target import Classes, Target

_FEW_CLASSES = 10
_MOST_PLAIN_CLASSES = 20
_FEWEST_PER_TESTED_CLASS = 5
_AS_CLASSES = option("target", "classes")
_AS_RESPONSE = option("target", "continuous")


def check_labels(
    y: Any,
    n_curves: int,
    target: str = "auto",
    *,
    expects_classes: bool = False,
    only_selects: bool = False,
    fractions_are_measured: bool = False,
    is_tested: bool = False,
) -> Target:
    """Read y by position, as classes, as a response or as several.

    A caller that `expects_classes`, having a classifier, is not told that they are.
    One that `only_selects`, and predicts nothing, also takes survival times.
    If `fractions_are_measured`, numbers that have any are a response. If y
    `is_tested`, so are any numbers with many values and few curves for each, and an
    ordered categorical keeps its order, by which the effects get their signs.
    """
    check_name(target, "target", ("auto", "classes", "continuous"))
    if isinstance(y, Target):
        return y
    if y is None:
        raise ValueError("Selection requires y to be passed, but the target y is None.")
    if is_survival(y):
        if not only_selects or target == "classes":
            raise ValueError(
                "y is a survival target, which is no class and which no learner here "
                "predicts. Select with ImpactPoints, MRMR or PartialMRMR, as in "
                "make_pipeline(ImpactPoints(), CoxPHSurvivalAnalysis())."
            )
        survival = read_survival(y)
        _as_vector(survival.values, n_curves)
        return survival
    if isinstance(y, pd.DataFrame) and y.shape[1] == 1:
        y = y.iloc[:, 0]
    if are_curves := is_curves(y):
        y = _curves_as_responses(getattr(y, "array", y), only_selects)
        target = "continuous" if target == "auto" else target
    shape = y.shape if hasattr(y, "shape") else np.asarray(y, dtype=object).shape
    if len(shape) == 2 and shape[1] > 1:
        columns = _several_responses(y, n_curves, target)
        if not are_curves:
            warn_if_survival(columns)
        return Target(np.column_stack(columns).astype(np.float64))
    is_categorical = isinstance(getattr(y, "dtype", None), pd.CategoricalDtype)
    is_guessed = target == "auto"
    values = _as_vector(y, n_curves)
    if target != "classes" and not is_categorical:
        warn_if_dates(values, is_measured=target == "continuous")
    if target == "auto" and not is_categorical:
        is_decimal = fractions_are_measured and _has_fractions(values)
        if is_decimal or (is_tested and _has_few_curves_per_value(values)):
            target = "continuous"
    if target == "auto":
        is_classes = is_categorical or _looks_like_classes(values)
        target = "classes" if is_classes else "continuous"
        if is_classes and not (is_categorical or expects_classes):
            _warn_if_a_score(values)
        if is_mostly_numbers(values):
            warn(
                f"y is read as {len(set(values))} classes, because "
                f"{_not_numeric(values)}. If it is a measurement, make every value a "
                "number; if it holds labels, use " + _AS_CLASSES + ".",
                Doubt,
            )
    if target == "classes":
        codes, classes = pd.factorize(values, sort=True)
        _warn_of_near_twins(classes)
        if is_guessed:
            _refuse_ids(codes)
        if is_tested and is_categorical and y.dtype.ordered:
            codes, classes = pd.factorize(pd.Categorical(y), sort=True)
        return Classes(codes.astype(np.intp), np.asarray(classes, dtype=values.dtype))
    _check_numeric(values)
    return Target(values.astype(np.float64))


def is_curves(y: Any) -> bool:
    """Whether y is one of scikit-fda's objects, or a column that holds one."""
    return hasattr(y.array if isinstance(y, pd.Series) else y, "dim_codomain")


def _curves_as_responses(y: Any, only_selects: bool) -> NDArray[Any]:
    if not hasattr(y, "data_matrix"):
        raise TypeError(
            f"Curves for y must be on a common grid, and an {type(y).__name__} is not. "
            "Convert it with CurvePreparation."
        )
    values = y.data_matrix.reshape(len(y), -1)
    if only_selects and (varies := np.ptp(values, axis=0) != 0).any():
        values = values[:, varies]  # as where all start from 0
    return values if values.shape[1] > 1 else values[:, 0]


def _several_responses(y: Any, n_curves: int, target: str) -> list[NDArray[Any]]:
    table = y.astype(object) if np.ma.is_masked(y) else np.asarray(y, dtype=object)
    columns = [_as_vector(column, n_curves) for column in table.T]
    for column in filter(is_mostly_numbers, columns):
        _check_numeric(column)
    if target == "classes" or any(
        column.dtype.kind not in "biuf" for column in columns
    ):
        raise ValueError(
            f"y has {len(columns)} columns, which only numeric responses can. Classes "
            "take a 1d array, with one label a curve."
        )
    return columns


def _as_vector(y: Any, n_curves: int) -> NDArray[Any]:
    # As objects, or NumPy would turn a NaN among strings into the label "nan".
    values = np.asarray(y, dtype=object if isinstance(y, list | tuple) else None)
    if values.ndim != 1:
        from sklearn.utils import column_or_1d

        values = column_or_1d(values, warn=True)
    if len(values) != n_curves:
        raise ValueError(
            f"X and y have inconsistent lengths: {n_curves} curves and {len(values)} "
            "labels. Give one label a curve, in the same order."
        )
    check_single("y", values)
    missing = pd.isna(values) | np.ravel(y.mask if np.ma.is_masked(y) else False)
    if missing.any():
        raise ValueError(
            f"y has a missing label (NaN or None) for curve {missing.argmax()}; "
            f"missing in all: {missing.sum()}. Label those curves or drop them."
        )
    if values.dtype == object:
        values = pd.Series(values).infer_objects().to_numpy()
    if values.dtype.kind == "c":
        raise ValueError("Complex data not supported: y must be real, or labels.")
    if values.dtype.kind == "f" and np.isinf(values).any():
        raise ValueError(
            f"y contains infinity for curve {np.isinf(values).argmax()}. Correct the "
            "value or drop the curve."
        )
    return values


def _looks_like_classes(values: NDArray[Any]) -> bool:
    if values.dtype.kind not in "iuf":
        return True
    distinct, sizes = np.unique(values, return_counts=True)
    is_few = len(distinct) <= _MOST_PLAIN_CLASSES
    if len(distinct) <= 2 or (is_few and 2 * len(distinct) <= len(values)):
        return True
    if (
        sizes.max() == 1
        or (distinct % 1).any()
        or (is_few and _are_mostly_alone(sizes))
    ):
        return False
    if is_few:
        return True
    is_classes = bool(sizes.min() > 1)
    warn(
        f"y holds {len(distinct)} different whole numbers, which could be labels or "
        f"measurements. They are read as {'labels' if is_classes else 'measurements'}; "
        "to say which, use " + _AS_CLASSES + " or " + _AS_RESPONSE + ".",
        Doubt,
    )
    return is_classes


def _has_few_curves_per_value(values: NDArray[Any]) -> bool:
    """Whether these are numbers with too few curves for each to be a class."""
    if values.dtype.kind not in "iuf":
        return False
    distinct, sizes = np.unique(values, return_counts=True)
    fewest = _FEWEST_PER_TESTED_CLASS if len(sizes) > _FEW_CLASSES else 2
    if len(sizes) <= 2 or sizes.mean() >= fewest:
        return False
    has_fractions = _has_fractions(values)
    if has_fractions and len(sizes) > _MOST_PLAIN_CLASSES:  # never labels
        return True
    is_balanced = sizes.min() == sizes.max()
    if sizes.min() > 1 and (is_balanced or (np.diff(distinct) == 1).all()):
        each = sizes[0] if is_balanced else f"{sizes.min()} to {sizes.max()}"
        numbers = "numbers" if has_fractions else "whole numbers"
        warn(
            f"y holds {len(sizes)} different {numbers}, each for {each} "
            "curves. They are read as measurements. If they are labels, use "
            + _AS_CLASSES
            + "; to confirm the response, "
            + _AS_RESPONSE
            + ".",
            Doubt,
        )
    return True


def _are_mostly_alone(sizes: NDArray[Any]) -> bool:
    """Whether there are many values, and most curves share theirs with no other."""
    return bool(len(sizes) > _FEW_CLASSES and (sizes == 1).sum() > sizes.sum() / 2)


def _refuse_ids(codes: NDArray[Any]) -> None:
    """Refuse many classes if most curves are alone in theirs, as with sample ids."""
    sizes = np.bincount(codes)
    n_alone = int((sizes == 1).sum())
    if _are_mostly_alone(sizes) and n_alone < len(codes):
        raise ValueError(
            f"Too few curves: {n_alone} of the {len(codes)} are each in a class of its "
            "own, as if y held ids. If y is a measurement, pass it as numbers, with "
            + _AS_RESPONSE
            + "; to confirm the classes, use "
            + _AS_CLASSES
            + "."
        )


def _has_fractions(values: NDArray[Any]) -> bool:
    return values.dtype.kind == "f" and bool((values % 1).any())


def _warn_if_a_score(values: NDArray[Any]) -> None:
    """Warn of numbers read as classes, unless they are two, or a few that count."""
    distinct = np.unique(values if values.dtype.kind in "iuf" else [])
    do_count = not _has_fractions(distinct) and (np.diff(distinct) == 1).all()
    count = len(distinct)
    if (_FEW_CLASSES if do_count else 2) < count <= _MOST_PLAIN_CLASSES:
        doubt = f"y holds {count} different numbers, which are read as {count} classes."
        advice = " If it is a dose, a score or a count, use " + _AS_RESPONSE
        warn(doubt + advice + "; to confirm the classes, " + _AS_CLASSES + ".", Doubt)


def is_mostly_numbers(values: NDArray[Any]) -> bool:
    """Whether this is text that, but for a few cells, would be read as a response."""
    if values.dtype.kind not in "OUS":
        return False
    codes, texts = pd.factorize(values)
    texts = [str(text) for text in texts]
    numbers = np.fmin(read_numbers(texts, "."), read_numbers(texts, ","))[codes]
    numbers = numbers[~np.isnan(numbers)]
    n_distinct = len(np.unique(numbers))
    is_varied = n_distinct > min(_MOST_PLAIN_CLASSES, max(len(numbers) / 2, 2))
    return is_varied and 2 * len(numbers) > len(values)


def _check_numeric(values: NDArray[Any]) -> None:
    if values.dtype.kind not in "biuf":
        raise ValueError(
            f"A continuous target must be numeric, but {_not_numeric(values)}. Make "
            "every value a number or, for labels, use " + _AS_CLASSES + "."
        )


def _not_numeric(values: NDArray[Any]) -> str:
    """Name the cell that keeps text from being numbers."""
    cells = values.tolist()
    for curve, cell in enumerate(cells):
        if not is_number(str(cell)):
            return f"y holds {cell!r} for curve {curve}"
    text = next((cell for cell in cells if isinstance(cell, str)), cells[0])
    return f"y holds its numbers as text, such as {text!r}"


def _warn_of_near_twins(classes: Any) -> None:
    seen: dict[str, Any] = {}
    for name in np.asarray(classes).tolist():
        plain = "".join(normalize("NFKC", str(name)).split()).casefold()
        twin = seen.setdefault(plain, name)
        if twin != name:
            warn(
                f"y has the labels {twin!r} and {name!r}, which differ only in case or "
                "spaces, and are read as two classes. If they are one, spell them "
                "alike."
            )
            return
