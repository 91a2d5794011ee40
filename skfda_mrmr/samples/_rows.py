"""One linear filter that makes rows independent: of groups, and of their past.

It is a sparse matrix, so time and memory are linear in the rows.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import sparse

from .._messages import option
from .._typing import Floats, Ints
from ..inputs.targets import by_appearance
from ._autoregression import fit_autoregression

FEWEST_IN_ORDER = 8

_MOST_LAGS = 5
_ROWS_PER_LAG = 4


@dataclass(frozen=True, eq=False)
class RowFilter:
    """Each filtered row is its `own`, a row or a group's mean, less its `past`.

    Each of the `strata` has a fixed effect: an intercept that is of no interest. Arrays
    have a row for each variable, and a column for each curve.
    """

    strata: Ints
    own: Any = None
    past: Any = None

    @classmethod
    def within(cls, groups: Ints) -> Self:
        """Give each group a fixed effect."""
        codes, _ = by_appearance(groups)
        return cls(codes)

    @classmethod
    def between(cls, groups: Ints) -> Self:
        """Replace each group by its mean."""
        codes, first = by_appearance(groups)
        return cls(np.zeros_like(first), _averaging(codes))

    @property
    def n(self) -> int:
        """The number of independent curves that would tell as much."""
        return len(self.strata) - int(self.strata.max())

    @property
    def run_length(self) -> int:
        """The number of rows in a typical row's stratum."""
        return int(np.median(np.bincount(self.strata)[self.strata]))

    def __call__(self, values: Floats) -> Floats:
        if self.past is None:
            return self.present(values)
        return _times(self.own - self.past, values)

    def present(self, values: Floats) -> Floats:
        """Return the values that the filtered rows stand for."""
        return values if self.own is None else _times(self.own, values)

    def spread_back(self, filtered: Floats) -> Floats:
        """Apply the filter's transpose."""
        if self.own is None:
            return filtered
        return filtered @ (self.own if self.past is None else self.own - self.past)

    def centred(self, filtered: Floats, weights: Floats | None = None) -> Floats:
        """Take out each stratum's mean, in which the rows have these `weights`."""
        if not self.strata.any():
            shares = np.ones(len(self.strata)) if weights is None else weights
            return filtered - (filtered @ shares / shares.sum())[:, None]
        means = _averaging(self.strata, weights) @ filtered.T
        return filtered - means.T[:, self.strata]

    def deviations(self, values: Floats, weights: Floats | None = None) -> Floats:
        """Filter the values, and centre them."""
        return self.centred(self(values), weights)

    def residuals_of(self, values: Floats, given: Floats) -> Floats:
        """Return unfiltered values, less their least-squares fit on those `given`."""
        slopes = np.linalg.lstsq(self.deviations(given).T, self.deviations(values).T)[0]
        return values - slopes.T @ given

    def prewhitened(self, residuals: Floats) -> Self:
        """Add the autoregression that best whitens residuals, within each stratum."""
        if self.run_length < FEWEST_IN_ORDER:
            raise ValueError(
                option("ordered", True) + f" takes runs of {FEWEST_IN_ORDER} rows or "
                f"more, or as many groups, and these have {self.run_length}. Within "
                "pairs and other small groups, slow drift cancels by itself: leave it "
                "out."
            )
        series = self.present(residuals)
        ranges = np.ptp(series, axis=1, keepdims=True)
        series = series / ranges.clip(np.finfo(float).tiny)

        # Every order is fitted to the same rows, so that their BICs can be compared.
        rows = self._with_lags(min(_MOST_LAGS, self.run_length // _ROWS_PER_LAG))
        common = RowFilter(self._strata_of(rows[0]))
        lagged = np.array([common.centred(series[:, each]) for each in rows])
        coefficients = fit_autoregression(lagged, np.bincount(common.strata))

        own = self.own
        if own is None:
            own = sparse.eye_array(len(self.strata), format="csr")
        kept, *earlier = self._with_lags(len(coefficients))
        pairs = zip(coefficients, earlier, strict=True)
        past = sum(coefficient * own[each] for coefficient, each in pairs)
        return type(self)(self._strata_of(kept), own[kept], past)

    def _strata_of(self, rows: Ints) -> Ints:
        return np.unique(self.strata[rows], return_inverse=True)[1]

    def _with_lags(self, order: int) -> Ints:
        """Return the rows with so many before them in their stratum, and then those."""
        by_stratum = self.strata.argsort(kind="stable")
        runs = np.lib.stride_tricks.sliding_window_view(by_stratum, order + 1)
        return runs[self.strata[runs[:, 0]] == self.strata[runs[:, -1]]].T[::-1]


def _times(matrix: Any, values: Floats) -> Floats:
    return np.ascontiguousarray((matrix @ values.T).T)


def _averaging(codes: Ints, weights: Floats | None = None) -> Any:
    weights = np.ones(len(codes)) if weights is None else weights
    shares = weights / np.bincount(codes, weights)[codes]
    return sparse.csr_array((shares, (codes, np.arange(len(codes)))))
