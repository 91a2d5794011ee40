"""The `include`, `exclude` and `spacing` arguments in, indices out."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import check_real, warn
from ..._messages import option
from ..._typing import Floats, Ints, Mask
from ._curves import Curves

# Small numbers are on so many grids that a warning of them would only be noise.
_PLAINLY_AN_INDEX = 20


def check_include_exclude(
    include: Any, exclude: Any, curves: Curves
) -> tuple[Ints, Mask]:
    """Return the points to take first, and a mask of those never to take."""
    first = _check_points(include, "include", curves)
    excluded = check_exclude(exclude, curves)
    if len(set(first)) < len(first):
        raise ValueError(f"include names a point twice: {first.tolist()}.")
    if excluded[first].any():
        raise ValueError(
            f"Point {first[excluded[first]][0]} is in both include and exclude. "
            "Remove it from one."
        )
    return first, excluded


def check_exclude(exclude: Any, curves: Curves) -> Mask:
    """Return a mask of the points never to take."""
    excluded = np.zeros(curves.n_points, dtype=bool)
    excluded[_check_points(exclude, "exclude", curves)] = True
    return excluded


def _check_points(points: Any, name: str, curves: Curves) -> Ints:
    if isinstance(points, range) and points:  # before it is spelt out, however long
        _check_inside(np.array([points[0], points[-1]]), name, curves)
    try:
        array = np.atleast_1d([] if points is None else points)
    except ValueError:  # a mixture of ranges and indices
        array = np.array([None])
    shapes = (curves.n_points,), curves.grid_or_indices.shape
    is_numeric = array.dtype.kind in "iuf"
    # Of three or more indices, some would repeat; so these cannot be indices.
    is_binary = is_numeric and array.size > 2 and np.isin(array, (0, 1)).all()
    if array.dtype == bool or (is_binary and array.shape in shapes):
        if array.shape not in shapes:
            raise ValueError(
                f"The mask {name} has shape {array.shape}, but X has "
                f"{curves.n_points} points. Give one entry a point."
            )
        return np.flatnonzero(array)
    if is_numeric and array.shape[1:] == (2,):
        return _in_ranges(array, name, curves)
    if is_binary and array.ndim == 1:
        warn(
            f"{name} holds only 0 and 1, but has {array.size} entries for "
            f"{curves.n_points} points, so it is read as indices. A mask needs one "
            "entry a point."
        )
    if array.ndim > 1 or (array.size and array.dtype.kind not in "iu"):
        raise TypeError(
            f"{name} takes a list of zero-based integer indices, a mask, or a list of "
            f"ranges in the grid's units such as [(1350, 1450)]; got {points!r}."
        )
    _check_inside(array, name, curves)
    _warn_if_meant_in_units(array, name, curves)
    return array.astype(np.intp)


def _check_inside(indices: Ints, name: str, curves: Curves) -> None:
    outside = (indices < 0) | (indices >= curves.n_points)
    if outside.any():
        raise ValueError(
            f"{name} has index {indices[outside][0]}, but the points of X run from 0 "
            f"to {curves.n_points - 1}. For the grid's units, give a list of ranges, "
            f"as {name}=[({indices.min()}, {indices.max()})]."
        )


def _in_ranges(ranges: Floats, name: str, curves: Curves) -> Ints:
    grid = curves.grid_or_indices
    if len(grid.axes) > 1 or np.isnan(ranges).any():
        raise ValueError(
            f"A range in {name} takes two numbers, and curves of one variable. For a "
            "surface, give a mask."
        )
    t = grid.points
    inside = []
    for low, high in np.sort(ranges):
        is_inside = (t >= low - grid.slack) & (t <= high + grid.slack)
        inside.append(np.flatnonzero(is_inside))
        what = f"The range ({low:g}, {high:g}) in {name}"
        is_empty = not len(inside[-1])
        warn_if_no_grid(curves, what, is_empty=is_empty)
        if is_empty and curves.has_units:
            warn(
                f"{what} holds no point: the grid runs from {t.min():g} to {t.max():g}."
            )
    return pd.unique(np.concatenate([np.empty(0, np.intp), *inside]))


def _warn_if_meant_in_units(indices: Ints, name: str, curves: Curves) -> None:
    t = curves.points
    if t.ndim > 1 or not len(indices) or indices.max() <= _PLAINLY_AN_INDEX:
        return
    low = indices.min()
    high = indices.max()
    meant = t[indices]
    if t.min() <= low and high <= t.max() and np.abs(meant - indices).max() > 1:
        warn(
            f"{name} is read as indices {low} to {high}, which lie at {meant.min():g} "
            f"to {meant.max():g} on the grid. For the grid's units, write "
            f"{name}=[({low}, {high})]; to confirm the indices, give a mask."
        )


@dataclass(frozen=True)
class Spacing:
    """The least distance between two selected points, and a row for each point."""

    least: float
    places: Floats

    def with_room_for(self, count: int) -> "Spacing":
        """Add some points that are close to none."""
        far = np.zeros((count, self.places.shape[1]))
        far[:, -1] = -2 * self.least * np.arange(1, count + 1)
        return Spacing(self.least, np.vstack([self.places, far]))

    def crowded_by(self, point: int) -> Mask:
        """Return a mask of the points that are too close to this one."""
        return np.linalg.norm(self.places - self.places[point], axis=1) < self.least


def check_spacing(spacing: Any, include: Ints, curves: Curves) -> Spacing | None:
    """Return the spacing, if any is asked for and the included points keep it."""
    if spacing is None or not check_real(spacing, option("spacing"), at_least=0):
        return None
    warn_if_no_grid(curves, f"spacing={spacing:g}")
    # Points exactly this far apart are far enough, however the grid was rounded.
    least = spacing - curves.grid_or_indices.slack
    checked = Spacing(least, curves.grid_or_indices.places(spacing))
    for position, point in enumerate(include):
        close = checked.crowded_by(point)[include[:position]]
        if close.any():
            raise ValueError(
                f"include has points {include[close.argmax()]} and {point}, which are "
                f"closer than spacing={spacing:g}. Include fewer, or lower spacing."
            )
    return checked


def warn_if_no_grid(curves: Curves, what: str, *, is_empty: bool = False) -> None:
    """Warn that something in the grid's units can only be counted in columns."""
    if not curves.has_units:
        warn(
            f"{what}{' holds no point' if is_empty else ''}: X has no grid, so it is "
            f"counted in columns, from 0 to {curves.n_points - 1}. Give an FDataGrid, "
            "or a table with the grid for headers. In a pipeline, no earlier step may "
            "return an array: use CurvePreparation, or set_output(transform='pandas')."
        )
