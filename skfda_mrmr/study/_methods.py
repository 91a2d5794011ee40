"""Applying a method: from curves to columns, the most important first."""

from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.feature_selection import SelectorMixin
from sklearn.pipeline import FeatureUnion, Pipeline

from .._delegation import fit_with_groups, seeded
from .._names import BASE
from .._typing import Floats
from ..inputs.curves import Curves
from ..preparation import CurvePreparation
from ..samples import Sample
from ..selection import (
    BestSubset,
    ImpactWindows,
    PointSelector,
    dim_codomain_of,
    keeps_columns,
    only_ranks,
    ranking_of,
    selected_by,
    selector_for,
)
from ..validation import Method, Reduction, Selected, whole_curves

# These give a set in the grid's order, or blocks side by side.
_WITHOUT_RANKING = (
    SelectorMixin,
    FeatureUnion,
    ColumnTransformer,
    BestSubset,
    ImpactWindows,
)
_COUNT_PARAMETERS = ("k", "n_features_to_select")
_OWN = PointSelector, CurvePreparation


def prepare_method(
    name: str, method: Any, curves: Curves, kind: str, max_features: int, seed: int
) -> Method:
    """Make a code or a transformer ready for curves like these."""
    if isinstance(method, tuple):
        transformer, parameter = method
        return partial(_each_count, name, transformer, parameter, max_features, seed)
    if isinstance(method, str):
        if method == BASE:
            return whole_curves
        method = selector_for(method)
    if not (only_ranks(method) and method.target in ("auto", kind)):
        return partial(_transform, name, method, max_features, seed)
    if getattr(method, "alpha", None) is not None:
        method = seeded(method, seed)
    return ranking_of(method, curves, max_features)


def has_fixed_count(method: Any) -> bool:
    """Whether validation has no say in how many of a method's columns are kept."""
    if isinstance(method, str | tuple):
        return False
    chooser = _chooser(method)
    has_one = any(getattr(chooser, name, None) == 1 for name in _COUNT_PARAMETERS)
    return has_one or isinstance(chooser, _WITHOUT_RANKING)


def count_parameter(method: Any) -> str | None:
    """Return the name by which a transformer's number of points is set, if known."""
    names = method.get_params() if hasattr(method, "get_params") else ()
    return next((k for k in names if k.split("__")[-1] in _COUNT_PARAMETERS), None)


def _each_count(
    name: str,
    method: Any,
    parameter: str,
    max_features: int,
    seed: int,
    sample: Sample,
    held_out: Curves,
) -> Reduction:
    """Fit a transformer anew for each count, since its sets need not be nested."""
    parts: list[Reduction] = []
    for count in range(1, 1 + min(max_features, sample.curves.n_points)):
        sized = clone(method).set_params(**{parameter: count})
        try:
            whole = _transform(name, sized, count, seed, sample, held_out)
        except ValueError:
            if not parts:
                raise
            break  # the curves allow no more
        parts.append(whole.only(len(whole.counts) - 1))
    counts = np.concatenate([part.counts for part in parts])
    return replace(parts[-1], counts=counts, by_count=tuple(parts))


def _transform(
    name: str,
    method: Any,
    max_features: int,
    seed: int,
    sample: Sample,
    held_out: Curves,
) -> Reduction:
    # Only this package's selectors search given the covariates, and pass them on.
    known = sample.curves
    n_fixed = len(sample.curves.covariates)
    is_given = isinstance(_first_step(method), _OWN) and isinstance(
        _chooser(method), PointSelector
    )
    sides = [c if is_given else c.without_covariates() for c in (known, held_out)]
    fitted, X, train, test = _fit_transform(name, method, seed, sample, *sides)
    if is_given:
        train = train[:, n_fixed:]
        test = test[:, n_fixed:]
    if not (np.isfinite(train).all() and np.isfinite(test).all()):
        raise ValueError(f"Method {name!r} returned values that are not finite.")
    chooser = _chooser(fitted)
    if not (train.size or isinstance(chooser, PointSelector)):
        raise ValueError(
            f"Method {name!r} returned no columns. It must keep at least one column of "
            "every training set."
        )
    dim = dim_codomain_of(chooser)
    counts = np.arange(1, 1 + min(train.shape[1] // dim, max_features))
    if isinstance(chooser, _WITHOUT_RANKING) or not train.size:
        dim = 1
        counts = np.array([train.shape[1]])
    train, test = (
        np.hstack([curves.fixed, columns[:, : counts[-1] * dim]])
        for curves, columns in ((known, train), (held_out, test))
    )
    selected = partial(_first_points, fitted, X, known, max_features)
    return Reduction(train, test, counts, dim, n_fixed, selected=selected)


def _first_points(fitted: Any, X: Any, curves: Curves, most: int) -> Selected | None:
    """Return a set whole, and of a ranking as much as validation can keep."""
    selected = selected_by(fitted, X, curves)
    if selected is None or not selected.is_ranked:
        return selected
    return selected._replace(indices=selected.indices[:most])


def _first_step(method: Any) -> Any:
    return method.steps[0][1] if isinstance(method, Pipeline) else method


def _fit_transform(
    name: str, method: Any, seed: int, sample: Sample, known: Curves, held_out: Curves
) -> tuple[Any, Any, Floats, Floats]:
    """Offer the curves and labels in each form, until the method takes one.

    Return it fitted, the curves in that form, and its columns for both sets.
    """
    # scikit-fda's selectors take only an FDataGrid, scikit-learn's only an array.
    forms = Curves.to_fdatagrid, lambda curves: curves.matrix.copy()
    # Their indices count in the user's order, and they must know if there is no grid.
    if isinstance(_first_step(method), _OWN):
        forms = Curves.as_input, Curves.as_input if known.is_mixed else forms[1]
    labels = sample.target
    targets = [labels.learnable]
    if not np.array_equal(labels.learnable, labels.values):
        targets.append(labels.values)  # for one that computes with y, as PLS does
    failures = []
    for y, convert in product(targets, forms):
        try:
            fitted = seeded(method, seed)
            fit_with_groups(fitted, convert(known), y.copy(), sample.groups)
            train = _as_columns(fitted.transform(convert(known)))
            test = _as_columns(fitted.transform(convert(held_out)))
            return fitted, convert(known), train, test
        except Exception as error:
            failures.append(error)
    raise ValueError(
        f"Method {name!r} failed on an FDataGrid ({failures[-2]!r}) and on an array "
        f"({failures[-1]!r})."
    ) from ExceptionGroup("every attempt", failures)


def _chooser(fitted: Any) -> Any:
    """Return the part of a transformer that decides its columns and their order."""
    if isinstance(fitted, Pipeline):
        parts = (_chooser(step) for _, step in reversed(fitted.steps))
        return next((part for part in parts if not keeps_columns(part)), None)
    if hasattr(fitted, "best_estimator_") and not isinstance(fitted, PointSelector):
        return _chooser(fitted.best_estimator_)
    return fitted


def _as_columns(output: Any) -> Floats:
    values = np.asarray(getattr(output, "data_matrix", output), dtype=np.float64)
    return values.reshape(len(values), values.size // len(values))
