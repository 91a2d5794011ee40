"""All that was read from a user's files."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from .._typing import Floats, Ints
from ..inputs import Curves, Grid
from ._table import Column


@dataclass(frozen=True, eq=False)
class Reading:
    """Curves as rows of `values`, and the other columns by name.

    `place` says where a curve stands in the files. `headers` are the points' own, if
    they have any. If the grid `is_counted`, it only numbers the points.
    """

    values: Floats
    grid: Grid
    table: dict[str, Column]
    place: Callable[[int], str]
    decimal: str
    headers: list[str] | None = None
    is_counted: bool = False

    def increasing(self) -> Self:
        """Return the same with the points in increasing order."""
        if self.grid.is_increasing:
            return self
        order = self.grid.points.argsort()
        return replace(
            self,
            values=self.values.take(order, axis=1),
            grid=Grid((self.grid.points[order],), self.grid.labels),
            headers=self.headers and [self.headers[i] for i in order],
        )

    def curves(self, rows: Ints | slice) -> Curves:
        """Return some of the curves, gaps and all."""
        return Curves(self.values[rows, :, None], self.grid)
