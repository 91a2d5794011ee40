"""X as it was measured: channels, on a grid or at their own times, and covariates."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from ..._messages import option
from ..._typing import Floats, Ints
from ..axes import Grid
from ._curves import Curves
from ._matching import Points, read_new
from ._reading import as_curves, check_one_variable, coordinates
from ._tables import functional_columns, is_fdata, is_irregular, table_columns

_MOST_CELLS = 50_000_000


@dataclass(frozen=True, eq=False)
class Dense:
    """Scalar curves on common points, perhaps with gaps."""

    curves: Curves
    points: Points

    @classmethod
    def of(cls, curves: Curves) -> Self:
        return cls(curves, Points.of(curves))

    def __len__(self) -> int:
        return len(self.curves)

    def rows(self, indices: Ints) -> "Dense":
        """Return some of the curves."""
        return replace(self, curves=self.curves.rows(indices))

    def to_dense(self) -> "Dense":
        return self

    def to_visits(self) -> "Visits":
        """Return each value with its point."""
        grid, order = self.points.grid, self.points.grid.points.argsort()
        owners = np.arange(len(self)).repeat(len(order))
        times, values = (
            np.tile(grid.points[order], len(self)),
            self.curves.matrix[:, order],
        )
        return Visits(len(self), owners, times, values.ravel(), grid.labels[0])


@dataclass(frozen=True, eq=False)
class Visits:
    """Curves at their own times: an entry a value, sorted by owner and by time."""

    n_curves: int
    owners: Ints
    times: Floats
    values: Floats
    unit: str | None

    def __len__(self) -> int:
        return self.n_curves

    @cached_property
    def points(self) -> Points:
        """Every time at which some curve was measured."""
        return Points(Grid((np.unique(self.times),), (self.unit,)), calendar=True)

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.owners, minlength=len(self))

    def only(self, entries: Any) -> "Visits":
        """Keep some of the values, and every curve."""
        kept = self.owners[entries], self.times[entries], self.values[entries]
        return Visits(len(self), *kept, self.unit)

    def rows(self, indices: Ints) -> "Visits":
        """Return some of the curves, whose indices increase."""
        kept = self.only(np.isin(self.owners, indices))
        return replace(
            kept, n_curves=len(indices), owners=indices.searchsorted(kept.owners)
        )

    def to_visits(self) -> "Visits":
        return self

    def to_dense(self) -> Dense:
        """Return the curves at every time, with NaN where they were not measured."""
        points = self.points
        if len(self) * len(points) > max(_MOST_CELLS, len(self.values)):
            raise ValueError(
                "The curves are at their own times, and this model takes a common "
                "grid. Fit one with " + option("pool", True) + "."
            )
        values = np.full((len(self), len(points), 1), np.nan)
        values[self.owners, points.grid.points.searchsorted(self.times), 0] = (
            self.values
        )
        return Dense(Curves(values, points.grid), points)


Raw = Dense | Visits


@dataclass(frozen=True, eq=False)
class Parts:
    """The `channels` by name, which a sole one may lack, and a `table` of the rest."""

    channels: dict[str | None, Raw]
    table: pd.DataFrame

    @classmethod
    def of(cls, X: Any, known: Points | None = None) -> Self:
        """Split X. Of a table, only the `known` points are taken for the curves."""
        columns, table = functional_columns(X)
        channels: dict[str | None, Raw] = {}
        for name, column in columns.items():
            channels |= split_channels(column, name)
        if not columns and known is not None and not is_fdata(X):
            channels, table = {None: Dense(*read_new(X, known))}, table_columns(X)
        channels = channels or split_channels(X, None)
        if table is None:
            table = pd.DataFrame(index=range(len(next(iter(channels.values())))))
        return cls(channels, table)

    def __len__(self) -> int:
        return len(self.table)

    def rows(self, indices: Ints) -> "Parts":
        """Return some of the curves, whose indices increase."""
        channels = {name: raw.rows(indices) for name, raw in self.channels.items()}
        return Parts(channels, self.table.iloc[indices])


def split_channels(
    X: Any, name: str | None, *, quiet: bool = False
) -> dict[str | None, Raw]:
    """Return each coordinate of some curves, as a channel."""
    if not is_irregular(X):
        curves = check_one_variable(as_curves(X, quiet=quiet))
        return {
            key: Dense.of(each) for key, each in coordinates(X, curves, name).items()
        }
    if X.dim_domain > 1:
        raise ValueError("X must hold curves of one variable, and these are surfaces.")
    times = np.asarray(X.points, dtype=np.float64).ravel()
    owners = np.arange(len(X)).repeat(np.diff(X.start_indices, append=len(times)))
    order = np.lexsort((times, owners))
    values = Curves(np.asarray(X.values, dtype=np.float64)[order, None], None)
    return {
        key: Visits(
            len(X), owners, times[order], each.matrix[:, 0], X.argument_names[0]
        )
        for key, each in coordinates(X, values, name).items()
    }
