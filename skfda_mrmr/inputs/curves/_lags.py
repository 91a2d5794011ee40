"""Daily series in, the curve of the days around each of some dates out."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import check_count, list_some
from ..._messages import option
from ..._typing import Floats, Ints, Mask
from ..axes import Grid, date_text

_MOST_DAYS = 100_000
_MOST_SITES_NAMED = 5


def lag_grid(before: Any, after: Any) -> Grid:
    """Return the days from `before` a date to `after` it, counted from that date."""
    first = -check_count(before, option("before"), 0, maximum=_MOST_DAYS)
    last = check_count(after, option("after"), -_MOST_DAYS, maximum=_MOST_DAYS)
    if last <= first:
        raise ValueError(
            f"A curve from day {first} to day {last} has fewer than two days. Raise "
            + option("before")
            + "."
        )
    return Grid((np.arange(first, last + 1.0),), ("days",))


@dataclass(frozen=True)
class DailySeries:
    """A row of `values`, one for each channel, for each of the `days` and `sites`.

    `place` says where a row stands in what the user gave.
    """

    days: Ints
    values: Floats
    sites: Sequence[Hashable] | None
    place: Callable[[int], str]

    def __post_init__(self) -> None:
        if not len(self.days):
            raise ValueError("The series is empty.")
        keys = pd.DataFrame({"site": self._site_of_each, "day": self.days})
        for row in np.flatnonzero(keys.duplicated())[:1]:
            advice = "Keep one value for each day, such as the daily mean."
            if self.sites is None:
                advice += (
                    " If it has several sites, name them with " + option("sites") + "."
                )
            raise ValueError(
                f"The date {date_text(self.days[row])} comes again in "
                f"{self.place(row)}. " + advice
            )
        for row in np.flatnonzero(np.isinf(self.values).any(axis=1))[:1]:
            raise ValueError(f"There is an infinite value in {self.place(row)}.")

    def covers(self, days: Ints, sites: Sequence[Hashable] | None, grid: Grid) -> Mask:
        """Mask the dates whose whole curve lies within their site's series."""
        firsts, lasts = self._limits(days, sites).T
        return (firsts <= days + grid.points[0]) & (days + grid.points[-1] <= lasts)

    def cut(
        self,
        days: Ints,
        sites: Sequence[Hashable] | None,
        grid: Grid,
        place: Callable[[int], str],
    ) -> Floats:
        """Return curves of the shape (dates, grid, channels), with NaN for a gap."""
        known = list(dict.fromkeys(self._site_of_each))
        wanted = [0] * len(days) if sites is None else list(sites)
        codes = pd.Index(known).get_indexer(wanted)
        for row in np.flatnonzero(codes < 0)[:1]:
            names = list_some(list(map(repr, known)), _MOST_SITES_NAMED)
            raise ValueError(
                f"The site {wanted[row]!r} of {place(row)} is not in the series, which "
                f"has {names}."
            )
        lags = grid.points.astype(np.intp)
        is_outside = ~self.covers(days, sites, grid)
        for row in np.flatnonzero(is_outside)[:1]:
            first, last = map(date_text, self._limits(days, sites)[row])
            start, end = map(date_text, days[row] + lags[[0, -1]])
            raise ValueError(
                f"The curve for {place(row)} would run from {start} to {end}, but the "
                f"series runs from {first} to {last}. Rows whose curves leave it: "
                f"{is_outside.sum()}. Leave those out, or lower "
                + option("before" if start < first else "after")
                + "."
            )
        # One key for the site and the day, so that a single lookup finds every value.
        stride = self.days.max() + 1
        own_keys = pd.Index(known).get_indexer(self._site_of_each) * stride + self.days
        keys = (codes * stride + days)[:, None] + lags
        rows = pd.Index(own_keys).get_indexer(keys.ravel()).reshape(keys.shape)
        gap = np.full((1, self.values.shape[1]), np.nan)
        return np.vstack([self.values, gap])[rows]

    @property
    def _site_of_each(self) -> list[Hashable]:
        return [0] * len(self.days) if self.sites is None else list(self.sites)

    def _limits(self, days: Ints, sites: Sequence[Hashable] | None) -> Floats:
        """Return the first and last day of each date's series; NaN if it has none."""
        by_site = pd.Series(self.days).groupby(pd.Index(self._site_of_each))
        wanted = [0] * len(days) if sites is None else list(sites)
        return by_site.agg(["min", "max"]).reindex(wanted).to_numpy(float)
