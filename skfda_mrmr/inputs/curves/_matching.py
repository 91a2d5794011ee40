"""Which points some curves are on, and where those are among other curves'."""

import re
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from ..._checks import warn
from ..._messages import in_python, option
from ..._typing import Floats, Ints
from ..axes import DAY_OF_LEAP_YEAR, DAY_OF_YEAR, NUMBERED, Grid, as_dates, find_axis
from ._curves import Curves, check_one_variable, read_table
from ._tables import column_labels, is_fdata, take_columns

# Of the step to the nearest point: enough for the digits that a report prints.
_SAME_POINT = 0.01
_UNIT = re.compile(r"(?<![a-z])(nm|[uµμ]m|cm\W{0,2}1|m/z|ppm|k?hz|ms|s|min|h)(?![a-z])")


@dataclass(frozen=True, eq=False)
class Points:
    """What tells the points of some curves apart: numbers, dates, names or order.

    If the grid `is_counted`, it only numbers them; then `headers` do, if there are any.
    Stored models that called a leap year's days as any other's have no `calendar`.
    """

    grid: Grid
    headers: list[str] | None = None
    is_counted: bool = False
    calendar: bool = False

    @classmethod
    def of(cls, curves: Curves) -> Self:
        """Take the grid and the headers of what a caller has handed over."""
        grid = curves.grid_or_indices
        headers = None
        if curves.headers is not None and (curves.has_units or not curves.grid):
            headers = list(map(str, curves.headers))
        is_counted = not curves.has_units or grid.labels[0] == NUMBERED
        return cls(grid, headers, is_counted, calendar=True)

    def __len__(self) -> int:
        return len(self.grid.points)

    @property
    def only_counts(self) -> bool:
        """Whether it has nothing but the order of its points."""
        return self.is_counted and not self.headers

    def names(self, indices: Ints) -> list[str]:
        """Write points as their user knows them."""
        if self.is_counted and self.headers:
            return [self.headers[index] for index in indices]
        return self.grid.names(indices)

    def locate(self, new: "Points", rounding: float = _SAME_POINT) -> Ints:
        """Return each point's column among the new ones, or -1."""
        if self.headers and self.headers == new.headers:
            return np.arange(len(self))
        if self.only_counts or new.only_counts:
            return self._by_position(new)
        if self.is_counted:
            if any(pd.Index(each.headers).has_duplicates for each in (self, new)):
                raise ValueError(
                    "Two columns of the curves have the same name. Rename one of them."
                )
            return pd.Index(new.headers or []).get_indexer(self.headers)
        if new.is_counted:
            raise ValueError(
                f"The new curves' headers, such as {(new.headers or '?')[0]!r}, are no "
                "grid. Write them as the points seen in fit: "
                f"{self.names(np.array([0]))[0]} and so on."
                + in_python(" To match them by position, pass an array.")
            )
        return self._by_grid(new, rounding)

    def check_same(self, new: "Points") -> None:
        """Refuse new points, unless they are these in the same order."""
        if self.grid.channels:
            for (name, grid, _), (_, other, _) in zip(
                self.grid.spans, new.grid.spans, strict=True
            ):
                try:
                    Points(grid).check_same(Points(other))
                except ValueError as error:
                    raise ValueError(f"In {name!r}: {error}") from None
            return
        how = new.grid.difference_from(self.grid)
        if len(self.grid.axes) == len(new.grid.axes) == 1 and len(self) == len(new):
            columns = self.locate(new, rounding=0)
            if (columns == np.arange(len(self))).all():
                return
            if (columns >= 0).all():
                first, last = self.names(np.array([0, -1]))
                raise ValueError(
                    "X is on another grid than in fit: its columns are in another "
                    f"order. Put them in the same order, from {first} to {last}."
                )
            place = np.flatnonzero(columns < 0)[:1]
            theirs = new.names(place)[0]
            own = self.names(place)[0]
            if self.is_counted or (self.grid.start and not how):  # as in another year
                warn(
                    f"X has the column {theirs} where fit saw {own}. They are matched "
                    "by position."
                )
                return
            how = f"point {place[0]} is at {theirs}, not {own}"
        if how and not (len(self) == len(new) and (self.is_counted or new.is_counted)):
            raise ValueError(
                f"X is on another grid than the one seen in fit: {how}. Evaluate the "
                "curves there with X.to_grid(grid_points)."
            )

    def convert(self, grid: Grid) -> Floats:
        """Return the points of an increasing grid, counted as these are."""
        own, others = self._on_one_scale(Points(grid))
        order = own.argsort()
        return others - np.interp(others, own[order], (own - self.grid.points)[order])

    def _by_position(self, new: "Points") -> Ints:
        """Take the columns in their order, unless pandas' own labels give another."""
        counted, other = (self, new) if self.only_counts else (new, self)
        if other.headers and not other.is_counted:
            own = counted.grid.points
            labels = other.grid.points
            if np.isin(labels, own).all() and len(set(labels)) == len(labels):
                if counted.grid.labels[0] != "index":
                    return self._by_grid(new, 0)
                if self is counted and not other.grid.is_increasing:
                    warn(
                        "The labels of X look like reordered column numbers, but fit "
                        "saw an array, so the columns are matched by position."
                    )
        if len(self) != len(new):
            raise ValueError(
                f"The new curves have {len(new)} points and the model's have "
                f"{len(self)}. Without a grid on both sides, they must be the same "
                "points in the same order. Give them with their grid, or leave "
                "out other columns with " + option("labels", words="indexing") + "."
            )
        return np.arange(len(self))

    def _by_grid(self, new: "Points", rounding: float) -> Ints:
        own, others = self._on_one_scale(new)
        if np.array_equal(own, others):
            return np.arange(len(own))
        if pd.Index(others).has_duplicates:
            raise ValueError(
                "The new curves have a point of their grid twice. Drop one of the two."
            )
        nearest = pd.Series(range(len(others)), others).sort_index()
        columns = nearest.reindex(own, method="nearest").to_numpy()
        steps = np.r_[np.inf, np.diff(np.sort(own)), np.inf]
        room = np.minimum(steps[1:], steps[:-1])[own.argsort().argsort()]
        reach = np.maximum(rounding * np.nan_to_num(room, posinf=0), Grid((own,)).slack)
        return np.where(np.abs(others[columns] - own) <= reach, columns, -1)

    def _on_one_scale(self, new: "Points") -> tuple[Floats, Floats]:
        """Return both grids' points, as numbers that are equal for the same point."""
        own = as_dates(self.grid)
        other = as_dates(new.grid)
        if own.start is not None and other.start is not None:
            first, second = pd.to_datetime([own.start, other.start], utc=True)
            return own.points, other.points + (second - first) / pd.Timedelta(days=1)
        is_yearly = {*own.labels, *other.labels} <= {DAY_OF_YEAR, DAY_OF_LEAP_YEAR}
        if is_yearly and (self.calendar or len(self) in (365, 366)):
            return _in_leap_years(own), _in_leap_years(other)
        if len({_unit(own), _unit(other)} - {None}) > 1:
            raise ValueError(
                f"The new curves' grid is in {other.labels[0]}, and the model's in "
                f"{own.labels[0]}. Convert it."
            )
        return self.grid.points, new.grid.points


def read_new(X: Any, known: Points) -> tuple[Curves, Points]:
    """Return new curves and their points, less a table's other columns."""
    if isinstance(X, pd.Series) and not any(map(is_fdata, X)):  # one row of a table
        X = X.to_frame().T
    elif isinstance(X, np.ndarray | list) and len(X) and np.isscalar(X[0]):
        X = X if getattr(X, "dtype", np.dtype(float)).names else [X]
    labels = column_labels(X)
    if labels is not None and labels.dtype.kind not in "iuf":
        texts = list(map(str, labels))
        columns = np.flatnonzero(pd.Index(texts).isin(known.headers or ())).tolist()
        columns = columns if known.is_counted else find_axis(texts).columns
        X = take_columns(X, columns) if columns else X
    curves = check_one_variable(read_table(X, quiet=True))
    points = Points.of(curves)
    if points.is_counted and points.headers and not known.is_counted:
        # X930 and X870 show no grid by themselves, but the model knows of one.
        grid = find_axis(points.headers).grid(".")
        if np.isfinite(grid.points).sum() == len(points):
            points = Points(grid, points.headers)
    return curves, points


def _in_leap_years(grid: Grid) -> Floats:
    """Count days of the year so that a date has one number in every year."""
    if grid.labels[0] == DAY_OF_LEAP_YEAR or np.array_equal(grid.points, range(1, 367)):
        return grid.points
    return grid.points + (grid.points + 305) // 365  # a day more from each 1 March


def _unit(grid: Grid) -> str | None:
    label = str(grid.labels[0]).lower().replace("seconds", "s")
    match = _UNIT.search(label)
    return match and re.sub(r"\W", "", re.sub("[µμ]", "u", match[0]))
