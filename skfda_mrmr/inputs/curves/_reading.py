"""Curves in, checked arrays out: the one place where X is read."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import warn
from ..._typing import Mask
from ..axes import Grid, Headers, read_headers
from ._covariates import Covariates
from ._curves import Curves
from ._tables import (
    as_floats,
    column_labels,
    functional_columns,
    is_fdata,
    is_irregular,
)

UNLIKE_COORDINATES = "The coordinates of X differ widely in their spread"
_UNLIKE = 3  # in variance


def check_curves(X: Any, ignoring: Callable[[Curves], Mask] | None = None) -> Curves:
    """Read curves that are finite, as `as_curves` and `check_finite` do."""
    if isinstance(X, Curves):
        return X
    curves = check_finite(as_curves(X), ignoring)
    spreads = curves.values.var(axis=0).mean(axis=0) if curves.dim_codomain > 1 else [0]
    if max(spreads) > _UNLIKE * min(spreads) > 0:
        warn(
            f"{UNLIKE_COORDINATES}, so the widest decides the distances between "
            "vectors. Scale them alike, or give each as a column of a DataFrame: "
            "pd.DataFrame({'a': X.coordinates[0], 'b': X.coordinates[1]})."
        )
    return curves


def as_curves(X: Any, *, quiet: bool = False) -> Curves:
    """Read an FDataGrid, a table or a 2-D array, gaps and all, without modifying it.

    With `quiet`, doubts about a table's headers are not voiced again.
    """
    if isinstance(X, Curves):
        return X
    if is_fdata(X):
        return _from_fdata(X)
    if (columns := functional_columns(X))[0]:
        return _from_frame(*columns)
    labels, values = column_labels(X), as_floats(X)[:, :, None]
    headers = Headers() if labels is None else read_headers(labels)
    for doubt in () if quiet else headers.doubts:
        warn(doubt)
    return Curves(values, headers.grid, labels)


def join_channels(
    channels: Mapping[str | None, Curves], covariates: Covariates, table: pd.DataFrame
) -> Curves:
    """Put scalar curves side by side, with the covariates of a table."""
    (name, first), *others = channels.items()
    if not (others or covariates.levels):
        return replace(first, name=name)
    grid = Grid.of_channels(
        {key: each.grid_or_indices for key, each in channels.items()}
    )
    values = np.concatenate([each.values for each in channels.values()], axis=1)
    return Curves(values, grid, None, covariates, covariates.encode(table))


def coordinates(X: Any, curves: Curves, name: str | None) -> dict[str | None, Curves]:
    """Return each coordinate of the curves that were read from X, by its name."""
    if (dim := curves.dim_codomain) == 1:
        return {name: curves}
    given = list(getattr(X, "coordinate_names", ()))
    if len(set(given) - {None}) < dim:
        given = [f"[{i}]" for i in range(dim)]
    return {
        " ".join(filter(None, [name, str(own)])): replace(
            curves, values=curves.values[:, :, [i]]
        )
        for i, own in enumerate(given)
    }


def read_channels(columns: Mapping[str | None, Any]) -> dict[str | None, Curves]:
    """Return the channels that a DataFrame's functional columns hold."""
    return {
        key: each
        for name, X in columns.items()
        for key, each in coordinates(
            X, check_one_variable(_from_fdata(X)), name
        ).items()
    }


def _from_frame(columns: dict[str | None, Any], table: pd.DataFrame | None) -> Curves:
    (name, first), *others = columns.items()
    if table is None or not (others or table.shape[1]):  # as if it were not wrapped
        return replace(_from_fdata(first), name=name)
    return join_channels(read_channels(columns), Covariates.of(table), table)


def _from_fdata(X: Any) -> Curves:
    from skfda import FDataGrid

    if not isinstance(X, FDataGrid):
        advice = (
            "CurvePreparation(pool=True), or for dense curves "
            "CurvePreparation(grid=..., interpolate=True)"
            if is_irregular(X)
            else "X.to_grid(grid_points)"
        )
        raise TypeError(
            f"Points are selected from a common grid, which an {type(X).__name__} "
            f"does not have. Convert it with {advice}."
        )
    n_points = int(np.prod(X.data_matrix.shape[1:-1]))
    flat = X.data_matrix.reshape(len(X), n_points * X.dim_codomain)
    values = as_floats(flat).reshape(len(X), n_points, X.dim_codomain)
    return Curves(values, Grid.from_fdatagrid(X))


def check_one_variable(curves: Curves) -> Curves:
    """Refuse surfaces."""
    if len(curves.grid_or_indices.axes) > 1:
        raise ValueError(
            "X must hold curves of one variable: scalar curves, or vector-valued ones. "
            "For surfaces, use a selector on them alone."
        )
    return curves


def check_finite(
    curves: Curves, ignoring: Callable[[Curves], Mask] | None = None
) -> Curves:
    """Refuse NaN and infinity, except at ignored points, which then become constant."""
    curves.covariates.check_complete(curves.fixed)
    finite = np.isfinite(curves.values)
    if finite.all():
        return curves
    if ignoring:
        blanked = (ignoring(curves) & ~finite.all(axis=(0, 2)))[:, None]
        return check_finite(
            replace(curves, values=np.where(blanked, 0.0, curves.values))
        )
    curve, point, coordinate = np.unravel_index(finite.argmin(), finite.shape)
    what = "NaN" if np.isnan(curves.values[curve, point, coordinate]) else "infinity"
    where = f" (at {curves.grid.names([point])[0]})" if curves.grid else ""
    raise ValueError(
        f"X contains {what} in curve {curve}, point {point}{where}; values that are "
        f"not finite: {finite.size - finite.sum()}. Drop those curves, exclude "
        "those points, or fill the gaps with CurvePreparation(interpolate=True), "
        "CurvePreparation(pool=True) or scikit-fda's MissingValuesInterpolation."
    )
