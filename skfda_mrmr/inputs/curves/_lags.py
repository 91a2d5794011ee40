"""Daily series in, the curve of the days around each of some dates out."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import check_count, list_some, warn
from ..._messages import Doubt, option
from ..._typing import Floats, Ints, Mask
from ..axes import Grid, date_text

_MOST_DAYS = 100_000
_MOST_SITES_NAMED = 5
_USUAL_CODE = re.compile(r"-?(9+(\.9*[09])?|8{3,}(\.8+)?|3276[78])")
_MOST_CODES = 3  # at each end of the values
_FEWEST_REPEATS = 3  # of a value that is no usual code
_FEWEST_VALUES = 10  # different ones, beside which a gap means anything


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
        is_repeat = keys.duplicated().to_numpy()
        if is_repeat.any():
            row = int(is_repeat.argmax())
            advice = "Keep one value for each day, such as the daily mean."
            if self.sites is None:
                advice += (
                    " If it has several sites, name them with " + option("sites") + "."
                )
            raise ValueError(
                f"The date {date_text(self.days[row])} comes again in "
                f"{self.place(row)}. " + advice
            )
        is_infinite = np.isinf(self.values).any(axis=1)
        if is_infinite.any():
            row = int(is_infinite.argmax())
            raise ValueError(f"There is an infinite value in {self.place(row)}.")

    def covers(self, days: Ints, sites: Sequence[Hashable] | None, grid: Grid) -> Mask:
        """Mask the dates whose whole curve lies within their site's series."""
        firsts, lasts = self._limits(days, sites).T
        return (firsts <= days + grid.points[0]) & (days + grid.points[-1] <= lasts)

    def site_codes(
        self, days: Ints, sites: Sequence[Hashable] | None, place: Callable[[int], str]
    ) -> tuple[list[Hashable], Ints]:
        """Return the series' sites, and the position of each date's among them."""
        known = list(dict.fromkeys(self._site_of_each))
        wanted = [0] * len(days) if sites is None else list(sites)
        codes = pd.Index(known).get_indexer(wanted)
        if (codes < 0).any():
            row = int(codes.argmin())
            names = list_some(list(map(repr, known)), _MOST_SITES_NAMED)
            raise ValueError(
                f"The site {wanted[row]!r} of {place(row)} is not in the series, which "
                f"has {names}."
            )
        return known, codes

    def cut(
        self,
        days: Ints,
        sites: Sequence[Hashable] | None,
        grid: Grid,
        place: Callable[[int], str],
    ) -> Floats:
        """Return curves of the shape (dates, grid, channels), with NaN for a gap."""
        known, codes = self.site_codes(days, sites, place)
        lags = grid.points.astype(np.intp)
        is_outside = ~self.covers(days, sites, grid)
        if is_outside.any():
            row = int(is_outside.argmax())
            first, last = map(date_text, self._limits(days, sites)[row])
            start, end = map(date_text, days[row] + lags[[0, -1]])
            raise ValueError(
                f"The curve for {place(row)} would run from {start} to {end}, but the "
                f"series runs from {first} to {last}. In all, {is_outside.sum()} of "
                f"the {len(days)} curves leave it. Leave those dates out, or lower "
                + option("before" if start < first else "after")
                + "."
            )
        # One key for the site and the day, so that a single lookup finds every value.
        stride = self.days.max() + 1
        own_keys = pd.Index(known).get_indexer(self._site_of_each) * stride + self.days
        keys = (codes * stride + days)[:, None] + lags
        rows = pd.Index(own_keys).get_indexer(keys.ravel()).reshape(keys.shape)
        gap = np.full((1, self.values.shape[1]), np.nan)
        self._warn_of_codes(np.unique(rows[rows >= 0]))
        return np.vstack([self.values, gap])[rows]

    def _warn_of_codes(self, used: Ints) -> None:
        """Warn of a value among these rows that seems to stand for a missing one."""
        for values in self.values.T:
            codes = [code for code in _codes_among(values) if code in values[used]]
            if codes:
                is_code = np.isin(values, codes)
                written = tuple(f"{code:g}" for code in codes)
                warn(
                    f"The series has {' and '.join(written)} on {is_code.sum()} "
                    f"days, first in {self.place(int(is_code.argmax()))}. That is far "
                    "from its other values, like a code for a missing day, and is read "
                    "as a measurement. If it is a code, use "
                    + option("series_missing", written, words="NaN in its place")
                    + ", and fill the gaps with "
                    + option(
                        "interpolate", True, words="CurvePreparation(interpolate=True)"
                    )
                    + ".",
                    Doubt,
                )

    @property
    def _site_of_each(self) -> list[Hashable]:
        return [0] * len(self.days) if self.sites is None else list(self.sites)

    def _limits(self, days: Ints, sites: Sequence[Hashable] | None) -> Floats:
        """Return the first and last day of each date's series; NaN if it has none."""
        by_site = pd.Series(self.days).groupby(pd.Index(self._site_of_each))
        wanted = [0] * len(days) if sites is None else list(sites)
        return by_site.agg(["min", "max"]).reindex(wanted).to_numpy(float)


def _codes_among(values: Floats) -> list[float]:
    """Return the values at either end that a wide gap parts from all the others."""
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    if len(distinct) < _FEWEST_VALUES:
        return []
    bulk = np.ptp(distinct[_MOST_CODES:-_MOST_CODES])
    codes = []
    for way in (1, -1):
        ends = distinct[::way][: _MOST_CODES + 1]
        for position, (value, inner) in enumerate(pairwise(ends)):
            gap = np.abs(np.diff(ends))[position:].max()
            if _USUAL_CODE.fullmatch(f"{value:g}"):
                # Rain and counts are never negative, however wide their range is.
                is_code = gap > bulk / 2 or (way == 1 and value < 0 == inner)
            else:
                is_code = gap > bulk and counts[::way][position] >= _FEWEST_REPEATS
            if is_code:
                codes.append(float(value))
    return codes
