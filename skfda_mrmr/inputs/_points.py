"""The `include` and `exclude` arguments in, indices out."""

from typing import Any

import numpy as np

from .._typing import Ints, Mask
from ._curves import Curves


def check_include_exclude(
    include: Any, exclude: Any, curves: Curves
) -> tuple[Ints, Mask]:
    """Return the points to take first, and a mask of those never to take."""
    first = _check_points(include, "include", curves)
    excluded = np.zeros(curves.n_points, dtype=bool)
    excluded[_check_points(exclude, "exclude", curves)] = True
    if len(set(first)) < len(first):
        raise ValueError(f"include names a point twice: {first.tolist()}.")
    if excluded[first].any():
        raise ValueError(
            f"Point {first[excluded[first]][0]} is in both include and exclude. "
            "Remove it from one."
        )
    return first, excluded


def _check_points(points: Any, name: str, curves: Curves) -> Ints:
    array = np.atleast_1d([] if points is None else points)
    if array.dtype == bool:
        if array.shape not in {(curves.n_points,), curves.grid_or_indices.shape}:
            raise ValueError(
                f"The mask {name} has shape {array.shape}, but X has "
                f"{curves.n_points} points. Give one entry a point."
            )
        return np.flatnonzero(array)
    if array.ndim > 1 or (array.size and array.dtype.kind not in "iu"):
        raise TypeError(
            f"{name} takes a list of zero-based integer indices or a boolean mask; got "
            f"{points!r}. To go by the grid's units, pass a mask such as "
            "X.grid_points[0] > 900."
        )
    outside = (array < 0) | (array >= curves.n_points)
    if outside.any():
        raise ValueError(
            f"{name} has index {array[outside][0]}, but the points of X run from 0 to "
            f"{curves.n_points - 1}."
        )
    return array.astype(np.intp)
