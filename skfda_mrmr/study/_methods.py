"""Applying a method: from curves to columns, the most important first."""

from functools import partial
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.feature_selection import SelectorMixin

from .._typing import Floats
from ..inputs import Curves
from ..selection import (
    Method,
    PointSelector,
    Reduction,
    Sample,
    along_ranking,
    only_ranks,
)
from ._entrants import BASE, selector_for


def prepare_method(
    name: str, method: Any, curves: Curves, kind: str, max_features: int, seed: int
) -> Method:
    """Make a code or a transformer ready for curves like these."""
    if isinstance(method, str):
        if method == BASE:
            return _whole
        method = selector_for(method)
    if not (only_ranks(method) and method.target in ("auto", kind)):
        return partial(_transform, name, method, max_features, seed)
    if getattr(method, "alpha", None) is not None:
        method = seeded(method, seed)
    search = method._check_search(curves)
    most = search.check_room(max_features, "max_features")
    if (own := method.n_features_to_select) is not None:
        most = min(most, search.check_room(own, "n_features_to_select"))
    return partial(along_ranking, search, most)


def _whole(sample: Sample, held_out: Curves) -> Reduction:
    train = sample.curves
    counts = np.array([train.n_points])
    return Reduction(train.matrix, held_out.matrix, counts, train.dim_codomain)


def _transform(
    name: str,
    method: Any,
    max_features: int,
    seed: int,
    sample: Sample,
    held_out: Curves,
) -> Reduction:
    # scikit-fda's selectors take only an FDataGrid, scikit-learn's only an array.
    failures = []
    for convert in (Curves.to_fdatagrid, lambda curves: curves.matrix.copy()):
        try:
            fitted = seeded(method, seed)
            fitted.fit(convert(sample.curves), sample.labels.values.copy())
            train = _as_columns(fitted.transform(convert(sample.curves)))
            test = _as_columns(fitted.transform(convert(held_out)))
            break
        except Exception as error:
            failures.append(error)
    else:
        raise ValueError(
            f"Method {name!r} failed on an FDataGrid ({failures[0]!r}) and on an "
            f"array ({failures[1]!r})."
        ) from ExceptionGroup("both attempts", failures)
    if not (train.size and np.isfinite(train).all() and np.isfinite(test).all()):
        raise ValueError(
            f"Method {name!r} returned no columns, or values that are not finite. "
            "It must keep at least one column of every training set."
        )
    if isinstance(fitted, SelectorMixin):  # a set in the grid's order: no ranking
        return Reduction(train, test, np.array([train.shape[1]]))
    dim = held_out.dim_codomain if isinstance(fitted, PointSelector) else 1
    most = min(train.shape[1] // dim, max_features)
    width = most * dim
    return Reduction(train[:, :width], test[:, :width], np.arange(1, most + 1), dim)


def seeded(estimator: Any, seed: int) -> Any:
    """Return a fresh copy, with `seed` wherever a `random_state` is left at None."""
    copy = clone(estimator, safe=False)
    params = copy.get_params() if hasattr(copy, "get_params") else {}
    for key, value in params.items():
        if key.split("__")[-1] == "random_state" and value is None:
            copy.set_params(**{key: seed})
    return copy


def _as_columns(output: Any) -> Floats:
    values = np.asarray(getattr(output, "data_matrix", output), dtype=np.float64)
    return values.reshape(len(values), values.size // len(values))
