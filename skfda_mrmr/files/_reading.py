"""All that was read from a user's files."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from .._typing import Floats
from ..inputs import Grid, Points
from ._table import Column


@dataclass(frozen=True, eq=False)
class Reading:
    """Curves as rows of `values`, and the other columns by name.

    `place` says where a curve stands in the files.
    """

    values: Floats
    points: Points
    table: dict[str, Column]
    place: Callable[[int], str]
    decimal: str

    @property
    def grid(self) -> Grid:
        return self.points.grid

    def increasing(self) -> Self:
        """Return the same with the points in increasing order."""
        if self.grid.is_increasing:
            return self
        order = self.grid.points.argsort()
        grid = Grid((self.grid.points[order],), self.grid.labels)
        points = replace(self.points, grid=grid, headers=None)
        return replace(self, values=self.values.take(order, axis=1), points=points)
