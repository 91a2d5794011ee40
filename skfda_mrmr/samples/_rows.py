"""One linear filter that makes rows independent: of groups, and of their past.

It is a sparse matrix, so time and memory are linear in the rows.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import sparse

from .._checks import warn
from .._messages import option
from .._typing import Floats, Ints
from ..inputs.curves import Curves
from ..inputs.targets import Target, by_appearance
from ._sample import Sample

_MOST_LAGS, _ROWS_A_LAG, _FEWEST_IN_ORDER = 5, 4, 8
_SAME_Y = 1e-6  # of its range: arithmetic or float32 may have made replicates differ
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class RowFilter:
    """Each filtered row is its `own`, a row or a group's mean, less its `past`.

    The rows of one of the `strata` share a level, which is of no interest. Arrays have
    a row for each variable, and a column for each curve.
    """

    strata: Ints
    own: Any = None
    past: Any = None

    @classmethod
    def of(cls, sample: Sample, within: bool) -> Self:
        """Compare the curves `within` any groups, or else the groups' means."""
        if sample.groups is None:
            return cls(np.zeros(len(sample.curves), np.intp))
        codes, first = by_appearance(sample.groups)
        return cls(codes) if within else cls(np.zeros_like(first), _averaging(codes))

    @property
    def n(self) -> int:
        """As many independent curves would tell as much."""
        return len(self.strata) - int(self.strata.max())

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

    def less(self, values: Floats, given: Floats) -> Floats:
        """Return unfiltered values, less their least-squares fit on those `given`."""
        known, wanted = (self.deviations(each).T for each in (given, values))
        return values - np.linalg.lstsq(known, wanted)[0].T @ given

    def without_memory(self, y: Floats) -> Self:
        """Add the autoregression that best whitens y, within each stratum, by BIC."""
        y, sizes = self.present(y), np.bincount(self.strata)
        if (size := int(np.median(sizes[self.strata]))) < _FEWEST_IN_ORDER:
            raise ValueError(
                option("ordered", True) + f" takes runs of {_FEWEST_IN_ORDER} rows or "
                f"more, or as many groups, and these have {size}. Within pairs and "
                "other small groups, slow drift cancels by itself: leave it out."
            )
        most = min(_MOST_LAGS, size // _ROWS_A_LAG)
        rows = self._with_lags(most)
        common = RowFilter(self._strata_of(rows[0]))
        y = y / np.ptp(y, axis=1, keepdims=True).clip(np.finfo(float).tiny)
        now, *before = (common.centred(y[:, each]).ravel() for each in rows)
        fits, floor = [], _ROUNDING**2 * now.var() + np.finfo(float).tiny
        for order in range(1, most + 1):
            slopes = np.linalg.lstsq(lags := np.transpose(before[:order]), now)[0]
            left = np.mean((now - lags @ slopes) ** 2) + floor
            fits.append((common.n * np.log(left) + order * np.log(common.n), slopes))
        _, slopes = min(fits, key=lambda fit: fit[0])
        own = self.own
        if own is None:
            own = sparse.eye_array(len(self.strata), format="csr")
        kept, *earlier = self._with_lags(len(slopes))
        past = sum(a * own[each] for a, each in zip(slopes, earlier, strict=True))
        return type(self)(self._strata_of(kept), own[kept], past)

    def _strata_of(self, rows: Ints) -> Ints:
        return np.unique(self.strata[rows], return_inverse=True)[1]

    def _with_lags(self, order: int) -> Ints:
        """Return the rows with so many before them in their stratum, and then those."""
        by_stratum = self.strata.argsort(kind="stable")
        runs = np.lib.stride_tricks.sliding_window_view(by_stratum, order + 1)
        return runs[self.strata[runs[:, 0]] == self.strata[runs[:, -1]]].T[::-1]


def share_within(target: Target, groups: Ints | None) -> float:
    """Return how much of y varies within groups: 0 only if it is constant in each.

    For classes, it is the share of the groups that have more than one.
    """
    if groups is None:
        return 0.0
    y, (codes, first) = target.as_columns(), by_appearance(groups)
    rounding = _SAME_Y * np.ptp(y, axis=0) + 16 * np.spacing(np.abs(y).max(axis=0))
    differs = (np.abs(y - y[first][codes]) > rounding).any(axis=1)
    if target.n_classes or not differs.any():
        return len(np.unique(codes[differs])) / len(first)
    y = ((y - y[0]) / np.ptp(y, axis=0)).T
    return float((RowFilter(codes).centred(y).var(axis=1) / y.var(axis=1)).mean())


def filtered(sample: Sample, rows: RowFilter) -> Sample | None:
    """Return the filtered rows with y as responses, or None if nothing of y is left."""
    curves, y = sample.curves, sample.coded.as_columns().T
    new = rows.deviations((y - y[:, :1]) / np.ptp(y, axis=1, keepdims=True))
    if not len(new := new[np.ptp(new, axis=1) > _ROUNDING]):
        warn("y follows from its own past, as a trend does: nothing is left to test.")
        return None
    columns = curves.matrix, curves.fixed
    values, fixed = (rows.deviations((x - x[0]).T).T for x in columns)
    values = values.reshape(len(values), curves.n_points, -1)
    curves = Curves(values, curves.grid, None, curves.covariates, fixed)
    target = Target(new[0] if len(new) == 1 else new.T.copy())
    return Sample(curves, target, rows.strata, sample.threads)


def in_order(sample: Sample, taken: Any = ()) -> Sample | None:
    """Filter out the memory of what covariates and the points `taken` leave of y."""
    rows = RowFilter.of(sample, share_within(sample.coded, sample.groups) > 0)
    given = sample.curves.at(np.array(taken, np.intp))
    given = (given - given[0]) / np.ptp(given, axis=0).clip(np.finfo(float).tiny)
    y = rows.less(sample.coded.as_columns().T, given.T)
    if (new := filtered(sample, rows.without_memory(y))) is None:
        return None
    # Only rows that are near in time may exchange their y. What changes slowly, such as
    # its spread or a season that the filter has left, is then in every permutation.
    n = len(new.groups)
    spells = np.arange(n) // max(math.isqrt(n), _FEWEST_IN_ORDER)
    return replace(new, groups=new.groups * len(spells) + spells)


def _times(matrix: Any, values: Floats) -> Floats:
    return np.ascontiguousarray((matrix @ values.T).T)


def _averaging(codes: Ints, weights: Floats | None = None) -> Any:
    weights = np.ones(len(codes)) if weights is None else weights
    shares = weights / np.bincount(codes, weights)[codes]
    return sparse.csr_array((shares, (codes, np.arange(len(codes)))))
