"""A user's file in, the curves, target and groups to work on out."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline
from skfda import FDataGrid
from skfda.preprocessing.missing import MissingValuesInterpolation

from .._checks import unknown_name, warn
from .._messages import option, reason
from .._typing import Floats, Ints
from ..datasets import read_curves
from ..inputs import (
    Curves,
    Grid,
    Problem,
    check_curves,
    check_exclude,
    check_groups,
    check_labels,
    is_mostly_numbers,
)


def read_problem(
    path: str,
    target: str,
    *,
    kind: str | None = None,
    groups: str | None = None,
    exclude: Sequence[tuple[float, float]] | None = None,
    derivative: int = 0,
    interpolate: bool = False,
    **reading: Any,
) -> Problem:
    """Read a file by `read_curves`, and prepare each curve without the others."""
    X, table = _read(path, [target] if groups is None else [target, groups], reading)
    known = table[target].notna().to_numpy()
    if not known.any():
        raise ValueError(f"Column {target!r} is empty. Name another target.")
    if not known.all():
        warn(f"{(~known).sum()} curves have no {target!r}, and are left out.")
    y = table[target][known].to_numpy()
    try:
        kind = kind or ("continuous" if is_mostly_numbers(y) else "auto")
        labels = check_labels(y, len(y), kind)
        labels.to_target()
    except ValueError as error:
        raise ValueError(f"In column {target!r}: " + reason(error)) from None
    codes = None if groups is None else check_groups(table[groups][known], len(y))
    return Problem(_prepare(X[known], exclude, derivative, interpolate), labels, codes)


def _read(
    path: str, columns: list[str], options: dict[str, Any]
) -> tuple[FDataGrid, pd.DataFrame]:
    labels = options.pop("labels", None)
    if labels is not None or options.get("header") is False:
        return read_curves(path, labels=[*(labels or []), *columns], **options)
    # Unless asked, no labels are named: an id column could then pass for a point.
    X, table = read_curves(path, **options)
    for name in columns:
        if table.columns.empty:
            raise ValueError(
                f"All columns of {path} look like points of the curves. If {name!r} "
                "is among them, name it in " + option("labels") + "."
            )
        if name not in table:
            raise ValueError(unknown_name(name, "column", list(table)))
    return X, table


def _prepare(X: FDataGrid, exclude: Any, derivative: int, interpolate: bool) -> Curves:
    whole = Curves(X.data_matrix, Grid.from_fdatagrid(X))
    kept = np.flatnonzero(~check_exclude(exclude, whole))
    if not len(kept):
        raise ValueError("The excluded ranges cover every point. Narrow them.")
    t, values = whole.points[kept], whole.at(kept)
    if (is_gap := np.isnan(values)).any():
        if (is_empty := is_gap.all(axis=1)).any():
            raise ValueError(f"Curve {is_empty.argmax()} has no values. Remove it.")
        if not interpolate:
            curve, point = np.argwhere(is_gap)[0]
            raise ValueError(
                f"The curves have {is_gap.sum()} empty cells, the first in curve "
                f"{curve} at {t[point]:g}. Fill them with --interpolate, or leave "
                "their ranges out with --exclude."
            )
        values = _fill_gaps(t, values)
    if derivative:
        values = _differentiate(t, values, kept, derivative)
    return check_curves(FDataGrid(values, t, argument_names=X.argument_names))


def _fill_gaps(t: Floats, values: Floats) -> Floats:
    filled = MissingValuesInterpolation().fit_transform(FDataGrid(values, t))
    return filled.data_matrix[..., 0]


def _differentiate(t: Floats, values: Floats, kept: Ints, order: int) -> Floats:
    """Fit a spline to each stretch, so that none reaches across an excluded range."""
    ends = [0, *(1 + np.flatnonzero(np.diff(kept) > 1)), len(kept)]
    parts = []
    for stretch in (slice(*pair) for pair in pairwise(ends)):
        if len(points := t[stretch]) <= order:
            raise ValueError(
                f"The stretch from {points[0]:g} to {points[-1]:g} has too few points "
                "for this derivative. Exclude it too."
            )
        parts.append(CubicSpline(points, values[:, stretch], axis=1)(points, order))
    return np.hstack(parts)
