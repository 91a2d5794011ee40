"""All that is done to one channel, from its values as measured to prepared ones."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._typing import Floats, Ints, Mask
from ..inputs.axes import Grid
from ..inputs.curves import (
    Covariates,
    Curves,
    Dense,
    Names,
    Outline,
    Parts,
    Points,
    Raw,
    Visits,
)
from ._alignment import Alignment
from ._resampling import Resampling
from ._steps import Preparation

Name = Callable[[int], str]
"""Says which curve a row is."""


@dataclass(frozen=True, eq=False)
class Channel:
    """Curves come on the `source` points, get any `resampling`, and then `steps`.

    `coordinate` is what the curves called themselves, whatever their column's `name`.
    With an `alignment` it is the last, the timing: it comes from aligning the others.
    """

    name: str | None
    source: Points
    steps: Preparation
    outline: Outline
    resampling: Resampling | None = None
    coordinate: str | None = None
    alignment: Alignment | None = None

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
        where = f" of {self.name!r}" if self.name else ""
        if (
            self.resampling
            and self.resampling.population
            and np.isnan(matrix[:, 0]).any()
        ):
            row = int(np.isnan(matrix[:, 0]).argmax())
            raise ValueError(
                f"There is nothing to pool in {name(row)}{where}, which has no "
                "value. Leave that curve out, or the channel."
            )
        values = matrix.take(columns, axis=1)
        return self.steps.prepare(values, lambda row: name(row) + where)

    def doubts(self, visits: Visits, wanted: Ints) -> Floats | None:
        """Return the variances of the curves' estimates, if any points are pooled."""
        if not (len(wanted) and self.resampling and self.resampling.population):
            return None
        return self.resampling.doubts(visits, self.steps.kept[self.steps.needs(wanted)])

    def in_own_units(self, raw: Raw) -> Visits:
        """Return curves' values, at times that count as the source's do."""
        if isinstance(raw, Dense) and (raw.points.is_counted or self.source.is_counted):
            columns = self.source.locate(raw.points)
            if columns.min() < 0:
                raise ValueError("The new curves lack columns that were seen in fit.")
            curves = Curves(raw.curves.values[:, columns], None)
            return Dense(curves, self.source).to_visits()
        visits = raw.to_visits()
        points = raw.points
        distinct = np.sort(points.grid.points)
        times = self.source.convert(Grid((distinct,), points.grid.labels))
        return replace(visits, times=times[distinct.searchsorted(visits.times)])


def prepare_all(
    channels: Sequence[Channel],
    covariates: Covariates,
    parts: Parts,
    name: Name = "curve {}".format,
    n_threads: int = 1,
) -> Curves:
    """Return the prepared channels side by side, with the covariates."""
    own = [each.prepare(parts.channels[each.name], name) for each in measured(channels)]
    if channels[-1].alignment:
        values = aligned(channels, [each.matrix for each in own], n_threads)
        own = [Curves(each[:, :, None], channels[-1].grid) for each in values]
    pairs = zip(channels, own, strict=True)
    prepared: dict[str | None, Raw] = {c.name: Dense.of(each) for c, each in pairs}
    curves = Parts(prepared, parts.table).joined(covariates)
    covariates.check_complete(curves.fixed, name)
    return replace(curves, name=channels[0].name)


def measured(channels: Sequence[Channel]) -> list[Channel]:
    """Return all but any timing."""
    return [channel for channel in channels if not channel.alignment]


def aligned(
    channels: Sequence[Channel], values: Sequence[Floats], n_threads: int = 1
) -> Floats:
    """Align prepared channels, and add their timing. A curve with a gap is NaN."""
    timing = channels[-1]
    curves = np.stack(values, axis=1)
    assert timing.alignment
    out = np.full((len(curves), len(channels), curves.shape[2]), np.nan)
    is_whole = np.isfinite(curves).all(axis=(1, 2))
    if is_whole.any():
        t = timing.grid.points
        out[is_whole] = timing.alignment.apply(t, curves[is_whole], n_threads)
    return out.swapaxes(0, 1)


def names_of(channels: Sequence[Channel]) -> Names:
    """Return what new curves' channels are matched by."""
    return {channel.name: channel.coordinate for channel in measured(channels)}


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
