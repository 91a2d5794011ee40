"""What the training curves look like, to tell when an array has them back to front.

Reading a file sorts its grid. An array of the same file's values has no grid, so only
its shape can show that it still runs the other way.
"""

from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np

from ..._checks import warn
from ..._typing import Floats, Ints, Mask

# Enough to tell.
_MOST_CURVES = 64
_MOST_PAIRS = 128
# In mean squared standard deviations.
_FAR_BETTER = 4
_ORDINARY = 9


@dataclass(frozen=True, eq=False)
class Outline:
    """Means and reciprocal spreads at some points: of values, and of centred curves."""

    means: Annotated[Floats, "vs"]
    weights: Annotated[Floats, "vs"]

    @classmethod
    def of(cls, matrix: Floats) -> Self:
        """Sum up curves. A point that is constant or has a gap gets no weight."""
        sample = _sample(matrix)
        with np.errstate(all="ignore"):
            is_usable = np.isfinite(sample).all(axis=0) & (np.ptp(sample, axis=0) > 0)
            views = _views(sample, is_usable)
            means = views.mean(axis=1)
            weights = is_usable / views.std(axis=1)
        is_known = np.isfinite(means) & np.isfinite(weights)
        return cls(np.where(is_known, means, 0), np.where(is_known, weights, 0))

    @staticmethod
    def size_for(n_points: int) -> int:
        """Count the points that an outline of such curves has."""
        return _sample(np.empty((1, n_points))).shape[1]

    def warn_if_mirrored(self, matrix: Floats) -> None:
        """Warn if these curves are far more like the training ones when reversed."""
        sample = _sample(matrix)
        forward = self._distances(sample)
        backward = self._distances(sample[:, ::-1])
        is_odd = forward / _FAR_BETTER > np.maximum(backward, 1)
        if (is_odd & (backward < _ORDINARY)).any():
            warn(
                "X has no grid, and resembles the training curves far better when it "
                "is reversed. read_curves sorts a descending file, so an array in the "
                "file's order is mirrored. Pass the curves with their grid, or "
                "reverse them."
            )

    def _distances(self, sample: Floats) -> Floats:
        is_usable = self.weights[0] > 0
        with np.errstate(all="ignore"):
            deviations = _views(sample, is_usable) - self.means[:, None]
            squares = (deviations * self.weights[:, None]) ** 2
            totals = np.nansum(squares, axis=2)
        return np.median(totals, axis=1) / max(is_usable.sum(), 1)


def _sample(matrix: Floats) -> Floats:
    """Return some curves, at points that reversal maps onto each other."""
    last = matrix.shape[1] - 1
    half = _evenly(last // 2 + 1, _MOST_PAIRS)
    rows = _evenly(len(matrix), _MOST_CURVES)
    return matrix[np.ix_(rows, np.r_[half, last - half[::-1]])]


def _evenly(total: int, most: int) -> Ints:
    return np.arange(min(total, most)) * total // min(total, most)


def _views(sample: Floats, is_usable: Mask) -> Floats:
    """Return the curves as they are, and without the offset that may hide a shape."""
    counts = is_usable & np.isfinite(sample)
    offsets = np.where(counts, sample, 0).sum(axis=1) / counts.sum(axis=1)
    return np.stack([sample, sample - offsets[:, None]])
