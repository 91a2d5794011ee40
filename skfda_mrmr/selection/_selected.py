"""Which points any fitted selector, pipeline or classifier has selected."""

import inspect
from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.base import OneToOneFeatureMixin
from sklearn.feature_selection import SelectorMixin
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import FunctionTransformer

from .._typing import Floats, Ints
from ..inputs.axes import Grid
from ..inputs.curves import Curves, as_curves
from ..learners import is_functional
from ..preparation import CurvePreparation
from ..validation import Selected
from ._base import PointSelector

_NO_POINT = -1  # a covariate's column


def selected_by(fitted: Any, X: Any, curves: Curves) -> Selected | None:
    """Return the points of `curves` that an estimator selected, if it selects any.

    X is the form of the curves that it was fitted on. A pipeline's steps are followed
    for as long as each column still stands for one point.
    """
    columns = _points_in(X, curves)
    selected = None
    *earlier, last = _steps(fitted)
    for step in earlier:
        output = step.transform(X)
        if _selects(step):
            selected = _selection(step, X, output, columns, curves)
            is_plain = selected and np.shape(output)[1:] == selected.indices.shape
            columns = selected.indices if selected and is_plain else None
        else:
            columns = _carried(step, X, output, columns, curves)
            selected = selected if keeps_columns(step) else None
        X = output
    if _selects(last):
        is_needed = hasattr(last, "transform") and not isinstance(last, PointSelector)
        output = last.transform(X) if is_needed else None
        selected = _selection(last, X, output, columns, curves)
    elif not (keeps_columns(last) or hasattr(last, "predict")):
        return None
    if selected is None:
        return None
    # A point can have a column for each coordinate.
    points = [i for i in dict.fromkeys(selected.indices.tolist()) if i != _NO_POINT]
    return selected._replace(indices=np.array(points, dtype=np.intp))


def keeps_columns(step: Any) -> bool:
    """Whether a step of a pipeline leaves the choice of columns to the others."""
    kinds = str | OneToOneFeatureMixin | FunctionTransformer
    return step is None or isinstance(step, kinds)


def _steps(fitted: Any) -> Iterator[Any]:
    if isinstance(fitted, Pipeline):
        for _, step in fitted.steps:
            if step is not None and not isinstance(step, str):
                yield from _steps(step)
    elif hasattr(fitted, "best_estimator_") and not isinstance(fitted, PointSelector):
        yield from _steps(fitted.best_estimator_)
    else:
        yield fitted


def _selects(step: Any) -> bool:
    names = ["selected_indices_", "selected_points_", "get_support"]
    if is_functional(step):
        names.append("points_")  # of its logistic regression
    return any(hasattr(step, name) for name in names)


def _selection(
    step: Any, X: Any, output: Any, columns: Ints | None, curves: Curves
) -> Selected | None:
    """Return what one step takes from X, whose `columns` stand for these points."""
    if columns is None:
        return None
    if isinstance(step, PointSelector):
        # One that reads a vector's coordinates as channels counts through them all.
        own = step._selected()
        ends = None if own.intervals is None else columns[own.intervals % len(columns)]
        return Selected(columns[own.indices % len(columns)], own.is_ranked, ends)
    places = curves.points[columns]
    positions = _copied_columns(step, X, output, places)
    if positions is None:
        positions = _declared_columns(step, places)
    ends = None
    if {"lower", "upper"} <= set(
        getattr(getattr(step, "intervals_", 0), "columns", ())
    ):
        limits = step.intervals_[["lower", "upper"]].to_numpy(np.float64)
        ends = columns[_nearest(limits.ravel(), places)].reshape(-1, 2)
    return Selected(columns[positions], not isinstance(step, SelectorMixin), ends)


def _declared_columns(step: Any, places: Floats) -> Ints:
    """Return the columns that a step of another library names."""
    if hasattr(step, "selected_indices_"):
        return np.ravel(step.selected_indices_).astype(np.intp)
    if not hasattr(step, "get_support"):
        name = "selected_points_" if hasattr(step, "selected_points_") else "points_"
        return _nearest(np.ravel(getattr(step, name)).astype(np.float64), places)
    takes_flag = "indices" in inspect.signature(step.get_support).parameters
    support = step.get_support(indices=True) if takes_flag else step.get_support()
    support = np.ravel(support)
    return np.flatnonzero(support) if support.dtype == bool else support.astype(np.intp)


def _copied_columns(step: Any, X: Any, output: Any, places: Floats) -> Ints | None:
    """Return the column of X that each column of the output is, if each is one.

    That gives their order, which `get_support` need not.
    """
    if output is None:
        return None
    values = _matrix(X)
    width = values.shape[1] // len(places)  # of a point
    equal: dict[bytes, list[int]] = {}
    for position, column in enumerate(values.T):
        equal.setdefault(column.tobytes(), []).append(position // width)
    found = [equal.get(column.tobytes()) for column in _matrix(output).T]
    matches = [each for each in found if each]
    if len(matches) < len(found):
        return None
    if any(len(each) > 1 for each in matches):  # copies: the step knows which it took
        declared = set(_declared_columns(step, places).tolist())
        matches = [sorted(each, key=lambda i: i not in declared) for each in matches]
    return np.array([each[0] for each in matches], dtype=np.intp)


def _carried(
    step: Any, X: Any, output: Any, columns: Ints | None, curves: Curves
) -> Ints | None:
    """Return the point that each column stands for after a step that selects none."""
    if columns is None:
        return None
    if hasattr(output, "grid_points") or isinstance(step, CurvePreparation):
        return _points_in(output, curves)
    before = _matrix(X)
    after = _matrix(output)
    if before.shape != after.shape:
        return None
    if not isinstance(step, OneToOneFeatureMixin):
        # Each column must rise with its own, as under a logarithm or a change of type.
        in_order = np.take_along_axis(after, before.argsort(axis=0), axis=0)
        if (np.diff(in_order, axis=0) < 0).any():
            return None
    return columns.repeat(after.shape[1] // len(columns))


def _points_in(X: Any, curves: Curves) -> Ints | None:
    """Return the point of `curves` that each point or column of X stands for."""
    indices = np.arange(curves.n_points)
    if isinstance(X, np.ndarray):
        columns = indices.repeat(curves.dim_codomain)
        n_fixed = X.shape[1] - len(columns)
        is_whole = n_fixed in (0, len(curves.covariates))
        return np.r_[np.full(n_fixed, _NO_POINT), columns] if is_whole else None
    grid = as_curves(X).grid_or_indices
    known = curves.grid_or_indices
    if not grid.difference_from(known):
        return indices
    if len(grid.spans) + len(known.spans) + len(grid.axes) + len(known.axes) > 4:
        return None  # only along one axis is there a nearest point
    return _nearest(grid.points, known.points) if _is_within(grid, known) else None


def _is_within(grid: Grid, known: Grid) -> bool:
    low = known.points.min() - known.slack
    high = known.points.max() + known.slack
    return bool(low <= grid.points.min() and grid.points.max() <= high)


def _nearest(times: Floats, places: Floats) -> Ints:
    """Return the position of the place that is nearest to each time."""
    if len(times) and not _is_within(Grid((times,)), Grid((places,))):
        raise ValueError(
            f"they run from {times.min():g} to {times.max():g}, and the grid from "
            f"{places.min():g} to {places.max():g}. Give selected_points_ in the "
            "grid's units, or column numbers as selected_indices_"
        )
    order = places.argsort(kind="stable")
    middles = (places[order][1:] + places[order][:-1]) / 2
    return order[middles.searchsorted(times)]


def _matrix(X: Any) -> Floats:
    values = np.asarray(getattr(X, "data_matrix", X), dtype=np.float64)
    return values.reshape(len(values), values.size // len(values))
