"""All that was read from a user's files."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from .._typing import Floats, Ints
from ..inputs.axes import Grid
from ..inputs.curves import Curves, Dense, Points, Raw
from ._table import Column


class Cut(NamedTuple):
    """Where curves were cut from a daily series, and what a sole channel measures."""

    days: Ints
    dates_name: str
    month_and_day: tuple[int, int] | None
    quantity: str | None


@dataclass(frozen=True, eq=False)
class Reading:
    """The curves, of which only a long table has several `channels`, and the rest.

    `place` says where a curve stands in the files.
    """

    channels: dict[str | None, Raw]
    table: dict[str, Column]
    place: Callable[[int], str]
    decimal: str
    keys: tuple[str, ...] = ()  # the columns of a long table's id
    cut: Cut | None = None

    def __len__(self) -> int:
        return len(self.first)

    @property
    def first(self) -> Raw:
        return next(iter(self.channels.values()))

    @property
    def points(self) -> Points:
        return self.first.points

    @property
    def values(self) -> Floats:
        return self.first.to_dense().curves.matrix


def on_grid(values: Floats, points: Points) -> dict[str | None, Raw]:
    """Return a row for each curve as the only channel, on increasing points."""
    grid = points.grid
    if not grid.is_increasing:
        order = grid.points.argsort()
        values = values.take(order, axis=1)
        grid = Grid((grid.points[order],), grid.labels)
        headers = points.headers and [points.headers[i] for i in order]
        points = replace(points, grid=grid, headers=headers)
    return {None: Dense(Curves(values[:, :, None], grid), points)}
