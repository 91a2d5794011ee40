"""Where the points that a model learnt from are among those of new curves."""

import re
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from .._messages import in_python, option
from .._typing import Floats, Ints
from ..inputs import (
    Curves,
    Grid,
    as_curves,
    column_labels,
    is_fdata,
    largest_family,
    take_columns,
)
from ..preparation import check_scalar

# Of the step to the nearest point: enough for the digits that a report prints.
_ROUNDING = 0.01
_UNIT = re.compile(r"(?<![a-z])(nm|[uµμ]m|cm\W{0,2}1|m/z|ppm|k?hz|ms|s|min|h)(?![a-z])")


@dataclass(frozen=True, eq=False)
class Points:
    """What tells the points of some curves apart.

    If the grid `is_counted`, it only numbers them; then `headers` do, if there are any.
    """

    grid: Grid
    headers: list[str] | None = None
    is_counted: bool = False

    @classmethod
    def of(cls, curves: Curves) -> Self:
        """Take the grid and the headers of what a caller has handed over."""
        labels, headers = curves.headers, None
        if labels is not None and (curves.has_units or not curves.grid):
            headers = list(map(str, labels))
        return cls(curves.grid_or_indices, headers, not curves.has_units)

    def names(self, indices: Ints) -> list[str]:
        """Write points as their user knows them."""
        if self.is_counted and self.headers:
            return [self.headers[index] for index in indices]
        return self.grid.names(indices)

    def goes_by_position(self, new: "Points") -> bool:
        """Whether one of the two has nothing but the order of its points."""
        return any(each.is_counted and not each.headers for each in (self, new))

    def locate(self, new: "Points") -> Ints:
        """Return each point's column among the new ones, or -1."""
        size, new_size = len(self.grid.points), len(new.grid.points)
        if self.goes_by_position(new):
            if size != new_size:
                raise ValueError(
                    f"The new curves have {new_size} points and the model's have "
                    f"{size}. Without a grid on both sides, they must be the same "
                    "points in the same order. Give them with their grid, or leave "
                    "out other columns with " + option("labels", words="indexing") + "."
                )
            return np.arange(size)
        if self.is_counted:
            if any(pd.Index(each.headers).has_duplicates for each in (self, new)):
                if new.headers == self.headers:
                    return np.arange(size)
                raise ValueError(
                    "Two columns of the curves have the same name. Rename one of them."
                )
            columns = {name: column for column, name in enumerate(new.headers or ())}
            return np.array([columns.get(name, -1) for name in self.headers or ()])
        if new.is_counted:
            raise ValueError(
                f"The new curves' headers, such as {(new.headers or '?')[0]!r}, are no "
                "grid. Write them as the model's points: "
                f"{self.names(np.array([0]))[0]} and so on."
                + in_python(" To match them by position, pass an array.")
            )
        return self.find(self._in_own_units(new.grid))

    def find(self, points: Floats) -> Ints:
        """Return where each point of the grid is among these, or -1."""
        own = self.grid.points
        if not len(points):
            return np.full(len(own), -1)
        order = points.argsort()
        nearest = order[
            ((points[order][1:] + points[order][:-1]) / 2).searchsorted(own)
        ]
        steps = np.r_[np.inf, np.diff(np.sort(own)), np.inf]
        room = np.minimum(steps[1:], steps[:-1])[own.argsort().argsort()]
        reach = np.maximum(
            _ROUNDING * np.where(np.isinf(room), 0, room), self.grid.slack
        )
        return np.where(np.abs(points[nearest] - own) <= reach, nearest, -1)

    def _in_own_units(self, grid: Grid) -> Floats:
        if pd.Index(grid.points).has_duplicates:
            raise ValueError(
                "The new curves have a point of their grid twice. Drop one of the two."
            )
        if self.grid.origin and grid.origin:
            own, other = (
                pd.to_datetime(each.origin, utc=True) for each in (self.grid, grid)
            )
            return grid.points + (other - own) / pd.Timedelta(days=1)
        if len({_unit(self.grid), _unit(grid)} - {None}) > 1:
            raise ValueError(
                f"The new curves' grid is in {grid.labels[0]}, and the model's in "
                f"{self.grid.labels[0]}. Convert it."
            )
        return grid.points


def read_new(X: Any, known: Points) -> tuple[Floats, Points]:
    """Return the values and points of new curves, less a table's other columns."""
    if isinstance(X, pd.Series) and not is_fdata(X.array):  # one row of a table
        X = X.to_frame().T
    labels = column_labels(X)
    if labels is not None and labels.dtype.kind not in "iuf":
        texts = list(map(str, labels))
        wanted = set(known.headers or ()) if known.is_counted else set()
        columns = [i for i, text in enumerate(texts) if text in wanted]
        if not known.is_counted and not known.grid.origin:
            columns = list(largest_family(texts).numbers)
        X = take_columns(X, columns) if columns else X
    curves = as_curves(X, quiet=True)
    check_scalar(curves)
    points = Points.of(curves)
    if points.is_counted and points.headers and not known.is_counted:
        # X930 and X870 show no grid by themselves, but the model knows of one.
        family = largest_family(points.headers)
        numbers = family.values(family.decimal() or ".")
        if len(numbers) == curves.n_points and np.isfinite(numbers).all():
            points = Points(Grid((numbers,), (family.label,)), points.headers)
    return curves.matrix, points


def _unit(grid: Grid) -> str | None:
    label = (grid.labels[0] or "").lower().replace("seconds", "s")
    match = _UNIT.search(label)
    return match and re.sub(r"\W", "", re.sub("[µμ]", "u", match[0]))
