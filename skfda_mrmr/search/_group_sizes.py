"""Groups whose size goes with y, which cannot exchange their values as they are.

A large group weighs more, and its mean is less noisy. If cases are scanned more often
than controls, the true labels thus give a statistic another spread than shuffled ones.
"""

import numpy as np

from .._typing import Floats, Ints

_SHUFFLES = 499
# Unequal weights can make a test too bold, so there a hint is enough to act on.
_HINT, _PROOF = 0.25, 0.01
_NOTABLY_WIDER = 1.05  # in variance; it takes a level of 5 % to under 7 %


def size_goes_with(y: Floats, sizes: Ints) -> bool:
    """Whether the groups' sizes depend on y, which has a row for each group."""
    if sizes.min() == sizes.max():
        return False
    rng = np.random.default_rng(0)  # the answer is the design's, and not a seed's
    y = (y - y.mean(axis=0)) / y.std(axis=0)
    weights = np.vstack([sizes, rng.permuted(np.tile(sizes, (_SHUFFLES, 1)), axis=1)])
    (spread, *spreads), (trend, *trends) = _statistics(y, weights.astype(np.float64))
    usual = np.quantile(spreads, 1 - _HINT), _NOTABLY_WIDER * np.median(spreads)
    is_wider = spread > max(usual)
    return bool(is_wider or trend > np.quantile(trends, 1 - _PROOF) * (1 + 1e-9))


def equally_many(codes: Ints) -> Ints:
    """Return the first rows of each group, as many as the smallest has."""
    sizes, by_group = np.bincount(codes), codes.argsort(kind="stable")
    starts = sizes.cumsum() - sizes
    return np.sort(by_group[starts[:, None] + np.arange(sizes.min())], axis=None)


def _statistics(y: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """Return, by row of sizes, the variance of a correlation, and y's trend in size."""
    means = sizes @ y / sizes.sum(axis=1, keepdims=True)

    def squares(weights: Floats) -> Floats:
        totals = weights.sum(axis=1, keepdims=True)
        return weights @ y**2 - 2 * means * (weights @ y) + means**2 * totals

    return (squares(sizes**2) / squares(sizes)).mean(axis=1), (means**2).sum(axis=1)
