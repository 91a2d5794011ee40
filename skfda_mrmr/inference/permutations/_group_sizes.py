"""Groups whose size goes with y, which cannot exchange their values as they are.

A large group weighs more, and its mean is less noisy. If cases are scanned more often
than controls, the true labels thus give a statistic another spread than permuted ones.
"""

import numpy as np

from ..._checks import warn
from ..._messages import ResamplingWarning
from ..._typing import Floats, Ints
from ...inputs.targets import by_appearance
from ...samples import Sample

_N_SHUFFLES = 499
# Unequal weights can make a test too liberal, so there a hint is enough to act on.
_LEVEL_FOR_SPREAD = 0.25
_LEVEL_FOR_TREND = 0.01
_NOTABLY_WIDER = 1.05  # in variance; it takes a level of 5 % to under 7 %
_TIE = 1e-9


def with_comparable_groups(sample: Sample, *, are_averaged: bool) -> Sample:
    """Return equally many curves of each group, if groups' sizes go with their y.

    This must see the original rows, and be told if they `are_averaged` afterwards.
    """
    design = sample.design
    if sample.groups is None or design.is_within:
        return sample
    if are_averaged and not design.curves_vary_within:  # no mean shows its group's size
        return sample
    codes, _ = by_appearance(sample.groups)
    sizes = np.bincount(codes)
    means_of_y = sample.row_filter(sample.coded.as_columns().T).T
    if not size_goes_with(means_of_y, sizes, are_averaged=are_averaged):
        return sample
    rows = _equally_many(codes)
    warn(
        f"The permutation test uses only some curves: {len(rows)} of the {len(codes)}, "
        f"the first {sizes.min()} of each group. The groups' sizes differ, and may go "
        "with y. That costs power, and the result depends on the order of the rows. "
        "Groups of equal size would be used whole.",
        ResamplingWarning,
    )
    return sample.rows(rows)


def size_goes_with(y: Floats, sizes: Ints, *, are_averaged: bool = False) -> bool:
    """Whether the groups' sizes depend on y, which has a row for each group.

    The mean of a small group is noisy, in y and in the curves. So for groups that
    `are_averaged`, it also matters if it is the small ones whose y is extreme.
    """
    if sizes.min() == sizes.max():
        return False
    y = y[:, np.ptp(y, axis=0) > 0]
    y = (y - y.mean(axis=0)) / y.std(axis=0)
    rng = np.random.default_rng(0)  # the answer is the design's, and not a seed's
    shuffled = rng.permuted(np.tile(sizes, (_N_SHUFFLES, 1)), axis=1)
    weights = np.vstack([sizes, shuffled]).astype(np.float64)
    if _is_unusual(y, weights):
        return True
    return are_averaged and _is_unusual(y, 1 / weights)


def _is_unusual(y: Floats, weights: Floats) -> bool:
    """Compare the first row of weights with the others, which are permuted."""
    means = weights @ y / weights.sum(axis=1, keepdims=True)

    def sums_of_squares(weights: Floats) -> Floats:
        totals = weights.sum(axis=1, keepdims=True)
        return weights @ y**2 - 2 * means * (weights @ y) + means**2 * totals

    # The variance of a correlation with y, and the trend of y in the weights.
    spread, *spreads = (sums_of_squares(weights**2) / sums_of_squares(weights)).mean(1)
    trend, *trends = (means**2).sum(axis=1)
    usual_spread = max(
        np.quantile(spreads, 1 - _LEVEL_FOR_SPREAD), _NOTABLY_WIDER * np.median(spreads)
    )
    usual_trend = np.quantile(trends, 1 - _LEVEL_FOR_TREND) * (1 + _TIE)
    return bool(spread > usual_spread or trend > usual_trend)


def _equally_many(codes: Ints) -> Ints:
    """Return the first rows of each group, as many as the smallest has."""
    sizes = np.bincount(codes)
    by_group = codes.argsort(kind="stable")
    starts = sizes.cumsum() - sizes
    return np.sort(by_group[starts[:, None] + np.arange(sizes.min())], axis=None)
