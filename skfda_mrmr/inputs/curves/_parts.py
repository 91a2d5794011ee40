"""The one place where X is split into its channels and its covariates."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from ..._typing import Ints
from ..axes import Grid, check_grid_points
from ._channels import Names, list_channels, match_channels, name_coordinates
from ._covariates import NO_COVARIATES, Covariates
from ._curves import Curves, check_one_variable, read_table
from ._matching import Points, read_new
from ._raw import Dense, Raw, Visits
from ._tables import as_floats, split_frame, table_columns


@dataclass(frozen=True, eq=False)
class Parts:
    """The scalar `channels` by name, which a sole one may lack, and a `table`.

    `columns` has the object that each column of curves holds, and its channels' names.
    """

    channels: dict[str | None, Raw]
    table: pd.DataFrame
    columns: dict[str | None, tuple[Any, Names]] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        X: Any,
        known: Points | None = None,
        *,
        grid: Any = None,
        quiet: bool = False,
    ) -> Self:
        """Split X. Of a table, only the `known` points are taken for the curves.

        An FDataBasis is evaluated at those, or on the `grid`, points or their number.
        With `quiet`, doubts about a table's headers are not voiced again.
        """
        held, table = split_frame(X)
        channels: dict[str | None, Raw] = {}
        columns = {}
        if known is not None and not known.is_counted:
            grid = known.grid.points
        for column, curves in held.items():
            names = name_coordinates(curves.coordinate_names, column)
            columns[column] = curves, names
            channels |= zip(names, _coordinates(curves, grid), strict=True)
        if len(channels) < sum(len(names) for _, names in columns.values()):
            raise ValueError("Two channels of X have the same name. Rename a column.")
        if known is not None and not held:
            channels = {None: Dense(*read_new(X, known))}
            table = table_columns(X)
        channels = channels or {None: Dense.of(read_table(X, quiet=quiet))}
        if table is None:
            table = pd.DataFrame(index=range(len(next(iter(channels.values())))))
        return cls(channels, table, columns)

    def __len__(self) -> int:
        return len(self.table)

    @property
    def names(self) -> Names:
        if len(self.columns) == 1:
            return next(iter(self.columns.values()))[1]
        return dict.fromkeys(self.channels)

    def rows(self, indices: Ints) -> "Parts":
        """Return some of the curves, whose indices increase."""
        channels = {name: raw.rows(indices) for name, raw in self.channels.items()}
        return Parts(channels, self.table.iloc[indices], self.columns)

    def find(
        self, known: Names, is_strict: bool, needed: Collection[Any] | None = None
    ) -> Names:
        """Return what the known channels, or those `needed`, are called here."""
        found = match_channels(known, self.names, is_strict)
        wanted = [name for name in known if needed is None or name in needed]
        if missing := {name: known[name] for name in wanted if name not in found}:
            raise ValueError(
                f"The new data lack the channel {list_channels(missing)}: they have "
                f"{list_channels(self.names)}. Give the channels that were seen in "
                "fit, under their names."
            )
        return {name: found[name] for name in wanted}

    def pick(self, found: Names) -> "Parts":
        """Return the channels that `find` found, under the names that it was given."""
        return Parts({k: self.channels[own] for k, own in found.items()}, self.table)

    def joined(self, covariates: Covariates = NO_COVARIATES) -> Curves:
        """Put the channels side by side, with these covariates."""
        grids = self._on_grids()
        if len(grids) == 1 and not covariates.levels:
            return self.stacked()
        grid = Grid.of_channels(
            {k: check_one_variable(each).grid_or_indices for k, each in grids.items()}
        )
        values = np.concatenate([each.values for each in grids.values()], axis=1)
        return Curves(values, grid, None, covariates, covariates.encode(self.table))

    def stacked(self) -> Curves:
        """Take the channels for the coordinates of one vector at each point."""
        first, *others = self._on_grids().values()
        if others:
            values = np.concatenate([each.values for each in (first, *others)], axis=2)
            first = replace(first, values=values)
        return replace(first, name=next(iter(self.columns), None), channels=self.names)

    def _on_grids(self) -> dict[str | None, Curves]:
        for raw in (raw for raw in self.channels.values() if isinstance(raw, Visits)):
            if raw.apart:
                raise TypeError(raw.apart)
            raise _no_grid(
                "FDataIrregular",
                "CurvePreparation(pool=True), or for dense curves "
                "CurvePreparation(grid=..., interpolate=True)",
            )
        return {name: raw.to_dense().curves for name, raw in self.channels.items()}


def _coordinates(X: Any, grid: Any) -> list[Raw]:
    from skfda.representation import FDataBasis, FDataGrid, FDataIrregular

    if isinstance(X, FDataBasis) and grid is not None and X.dim_domain == 1:
        X = _evaluated(X, grid)
    if isinstance(X, FDataGrid):
        size = int(np.prod(X.data_matrix.shape[1:-1]))
        own = Grid.from_fdatagrid(X)
        flat = as_floats(X.data_matrix.reshape(len(X), size * X.dim_codomain))
        blocks = np.split(flat.reshape(len(X), size, -1), X.dim_codomain, axis=2)
        return [Dense.of(Curves(values, own)) for values in blocks]
    if not isinstance(X, FDataIrregular):
        raise _no_grid(
            type(X).__name__, "CurvePreparation(grid=...), or X.to_grid(grid_points)"
        )
    if X.dim_domain > 1:
        raise ValueError("X must hold curves of one variable, and these are surfaces.")
    times = np.asarray(X.points, dtype=np.float64).ravel()
    owners = np.arange(len(X)).repeat(np.diff(X.start_indices, append=len(times)))
    order = np.lexsort((times, owners))
    channels = np.asarray(X.values, np.float64)[order].T
    unit = X.argument_names[0]
    return [Visits(len(X), owners, times[order], each, unit) for each in channels]


def _evaluated(X: Any, grid: Any) -> Any:
    ((low, high),) = X.domain_range
    t = check_grid_points(grid, low, high)
    if max(low - t[0], t[-1] - high) > Grid((t,)).slack:
        raise ValueError(
            f"The basis runs from {low:g} to {high:g}, and the grid from {t[0]:g} to "
            f"{t[-1]:g}. Keep the grid within the basis."
        )
    return X.to_grid(t.clip(low, high)).copy(argument_names=X.argument_names)


def _no_grid(kind: str, advice: str) -> TypeError:
    return TypeError(
        f"Points are selected from a common grid, which an {kind} does not have. "
        f"Convert it with {advice}."
    )
