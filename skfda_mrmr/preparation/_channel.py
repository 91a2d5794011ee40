"""All that is done to one channel, from its values as measured to prepared ones."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from .._messages import cure, option
from .._typing import Floats, Ints, Mask
from ..inputs.axes import Grid, find_axis
from ..inputs.curves import (
    Covariates,
    Curves,
    Dense,
    Outline,
    Parts,
    Points,
    Raw,
    Visits,
    join_channels,
)
from ._resampling import Resampling
from ._steps import Preparation, check_flag

Name = Callable[[int], str]
"""Says which curve a row is."""


@dataclass(frozen=True, eq=False)
class Channel:
    """Curves come on the `source` points, get any `resampling`, and then `steps`."""

    name: str | None
    source: Points
    steps: Preparation
    outline: Outline
    resampling: Resampling | None = None

    @classmethod
    def fit(
        cls,
        name: str | None,
        raw: Raw,
        grid: Any = None,
        pool: Any = False,
        exclude: Any = None,
        interpolate: Any = False,
        **steps: Any,
    ) -> Self:
        """Check the arguments of `CurvePreparation` against these curves."""
        check_flag(pool, "pool")
        check_flag(interpolate, "interpolate")
        _check_names(
            raw, grid is not None or pool or interpolate or any(steps.values())
        )
        if isinstance(raw, Dense) and grid is None and not pool:
            checked = Preparation.check(raw.curves, exclude, interpolate, **steps)
            outline = Outline.of(np.where(checked.excluded, np.nan, raw.curves.matrix))
            return cls(name, raw.points, checked, outline)
        if pool == interpolate:
            fault = (
                "The curves are at their own times"
                if grid is None and not pool
                else "To bring the curves to a grid"
            )
            raise ValueError(
                fault
                + cure(
                    ": use either {}, for sparse curves, or {}, for dense ones.",
                    option("pool", True, words="CurvePreparation(pool=True)"),
                    option("interpolate", True),
                )
            )
        resampling = Resampling.fit(raw, grid, exclude, pool)
        blank = Curves(np.empty((0, len(resampling.grid.points), 1)), resampling.grid)
        checked = Preparation.check(blank, resampling.excluded, **steps)
        is_dense = isinstance(raw, Dense)
        source = raw.points if is_dense else Points(resampling.grid, calendar=True)
        matrix = (
            raw.to_dense().curves.matrix if is_dense else np.zeros((1, len(source)))
        )
        return cls(name, source, checked, Outline.of(matrix), resampling)

    @property
    def grid(self) -> Grid:
        """The points of the prepared curves."""
        return self.steps.grid

    def names(self, indices: Ints) -> list[str]:
        """Write prepared points as their user knows them."""
        if self.resampling:
            return self.grid.names(indices)
        return self.source.names(self.steps.kept[indices])

    def locate(self, raw: Raw, needed: Ints, name: Name) -> tuple[Floats, Ints]:
        """Return curves' values, and each prepared point's column among them or -1."""
        if self.resampling:
            visits = self.in_own_units(raw)
            matrix = self.resampling.apply(visits, self.steps.kept[needed], name)
            return matrix, self.steps.kept
        dense = raw.to_dense()
        columns = self.source.locate(dense.points)[self.steps.kept]
        is_bare = self.source.only_counts or raw.points.only_counts
        if is_bare and np.array_equal(columns, self.steps.kept):
            self.outline.warn_if_mirrored(dense.curves.matrix)
        return dense.curves.matrix, columns

    def prepare(self, raw: Raw, name: Name = "curve {}".format) -> Curves:
        """Return whole prepared curves, or an error that says which cannot be."""
        matrix, columns = self.locate(raw, np.arange(len(self.steps.kept)), name)
        if (columns < 0).any():
            raise ValueError(
                "This takes whole curves, on the grid that was seen in fit, and these "
                f"lack {self.names(np.flatnonzero(columns < 0))[0]}."
            )
        return self.steps.prepare(matrix.take(columns, axis=1), name)

    def in_own_units(self, raw: Raw) -> Visits:
        """Return curves' values, at times that count as the source's do."""
        if isinstance(raw, Dense) and (raw.points.is_counted or self.source.is_counted):
            if (columns := self.source.locate(raw.points)).min() < 0:
                raise ValueError("The new curves lack columns that were seen in fit.")
            return Dense(
                Curves(raw.curves.values[:, columns], None), self.source
            ).to_visits()
        visits, points = raw.to_visits(), raw.points
        distinct = np.sort(points.grid.points)
        times = self.source.convert(Grid((distinct,), points.grid.labels))
        return replace(visits, times=times[distinct.searchsorted(visits.times)])


def prepare_all(
    channels: Sequence[Channel],
    covariates: Covariates,
    parts: Parts,
    name: Name = "curve {}".format,
) -> Curves:
    """Return the prepared channels side by side, with the covariates.

    The `parts` have the channels in their order.
    """
    prepared = {
        channel.name: channel.prepare(raw, _in_channel(name, channel, len(channels)))
        for channel, raw in zip(channels, parts.channels.values(), strict=True)
    }
    curves = join_channels(prepared, covariates, parts.table)
    covariates.check_complete(curves.fixed, name)
    return curves


def by_channel(
    channels: Sequence[Channel], indices: Ints
) -> Iterator[tuple[Channel, Mask, Ints]]:
    """Yield each channel, a mask of the indices that are its own, and those from 0."""
    start = 0
    for channel in channels:
        stop = start + len(channel.grid.points)
        is_own = (start <= indices) & (indices < stop)
        yield channel, is_own, indices[is_own] - start
        start = stop


def _in_channel(name: Name, channel: Channel, n_channels: int) -> Name:
    return name if n_channels == 1 else lambda row: f"{name(row)} of {channel.name!r}"


def _check_names(raw: Raw, has_steps: bool) -> None:
    """Refuse to treat a table's named columns as neighbours on a curve."""
    headers: pd.Index | None = raw.curves.headers if isinstance(raw, Dense) else None
    if has_steps and headers is not None and raw.points.is_counted:
        numbered = find_axis(list(map(str, headers))).numbers
        for column in sorted(set(range(len(headers))) - numbered.keys())[:1]:
            raise ValueError(
                f"CurvePreparation needs a grid, and X has none: {headers[column]!r} "
                "would be prepared as a point of the curves. Give them as a column of "
                "FDataGrid, beside any covariates."
            )
