"""Curves in, finite arrays on a grid out."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..._checks import warn
from ..._messages import UnlikeCoordinatesWarning
from ..._typing import Mask
from ._covariates import Covariates
from ._curves import Curves, check_one_variable
from ._parts import Parts

_UNLIKE = 3  # in variance


def check_curves(
    X: Any,
    ignoring: Callable[[Curves], Mask] | None = None,
    *,
    as_channels: bool = False,
) -> Curves:
    """Read curves that are finite, as `as_curves` and `check_finite` do."""
    if isinstance(X, Curves):
        return X
    curves = check_finite(as_curves(X, as_channels=as_channels), ignoring)
    spreads = curves.values.var(axis=0).mean(axis=0) if curves.dim_codomain > 1 else [0]
    if max(spreads) > _UNLIKE * min(spreads) > 0:
        warn(
            "The coordinates of X differ widely in their spread, so the widest decides "
            "the distances between vectors. Scale them alike, or give each as a column "
            "of a DataFrame: "
            "pd.DataFrame({'a': X.coordinates[0], 'b': X.coordinates[1]}).",
            UnlikeCoordinatesWarning,
        )
    return curves


def as_curves(X: Any, *, as_channels: bool = False) -> Curves:
    """Read an FDataGrid, a table or a 2-D array, gaps and all, without modifying it.

    A vector's coordinates stay together at each point, unless read `as_channels`.
    """
    if isinstance(X, Curves):
        return X
    parts = Parts.of(X)
    if as_channels:
        return check_one_variable(parts.joined(Covariates.of(parts.table)))
    if len(parts.columns) > 1 or parts.table.shape[1]:
        return parts.joined(Covariates.of(parts.table))
    return parts.stacked()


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
        return check_finite(replace(curves, values=np.where(blanked, 0, curves.values)))
    curve, point, coordinate = np.unravel_index(finite.argmin(), finite.shape)
    what = "NaN" if np.isnan(curves.values[curve, point, coordinate]) else "infinity"
    where = f" (at {curves.grid.names([point])[0]})" if curves.grid else ""
    raise ValueError(
        f"X contains {what} in curve {curve}, point {point}{where}; values that are "
        f"not finite: {finite.size - finite.sum()}. Drop those curves, exclude "
        "those points, or fill the gaps with CurvePreparation(interpolate=True), "
        "CurvePreparation(pool=True) or scikit-fda's MissingValuesInterpolation."
    )
