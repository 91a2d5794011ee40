"""The terms of the model of impact points: values, their squares and products."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ..._typing import Floats, Ints, Mask
from ..linear import EMPTY, Regression

# The prior weights of the three kinds, each shared among the points or their pairs.
_OF_VALUES = 0.7
_OF_SQUARES = 0.2
_OF_PRODUCTS = 0.4
_NOISY_STEPS = -0.1  # the correlation of successive steps, below which curves are noisy
_SMOOTHING_WIDTHS = (1.5, 5.0)  # of the local means of noisy curves, in grid steps
_CURVES_PER_DEVIATION = 6


@dataclass(frozen=True, eq=False)
class PointTerms:
    """Each term is a row of `factors`: one of the `variables`, or the product of two.

    The variables are the standardised points and then any local means, each of which
    belongs to one of the `owners`. The factors of a product are clipped at `bound`.
    """

    variables: Floats
    owners: Ints
    points: Ints
    factors: Ints
    priors: Floats
    bound: float = np.inf

    @classmethod
    def of(cls, curves: Floats, runs: Sequence[Ints]) -> Self:
        """Take the points of these runs of neighbours, and their squares."""
        # Without local means, neighbours would be taken just to average the noise away.
        noisy = [run for run in runs if _is_noisy(curves[run])]
        smoothed = [(run, width) for run in noisy for width in _SMOOTHING_WIDTHS]
        means = [gaussian_filter1d(curves[run], w, axis=0) for run, w in smoothed]
        owners = np.concatenate([np.arange(len(curves)), *(run for run, _ in smoothed)])

        points = np.concatenate(runs)
        singles = np.append(points, np.arange(len(curves), len(owners)))
        linear = np.column_stack([singles, np.full(len(singles), EMPTY)])
        squares = np.column_stack([points, points])
        # A point shares its prior with its local means.
        n_sharing = np.bincount(owners)[owners[singles]]
        priors = np.append(_OF_VALUES / n_sharing, np.full(len(points), _OF_SQUARES))
        return cls(
            variables=np.vstack([curves, *means]) if means else curves,
            owners=owners,
            points=points,
            factors=np.vstack([linear, squares]),
            priors=priors / len(points),
        )

    def values(self, indices: Ints) -> Floats:
        """Return a row for each of these terms."""
        return self.values_of(self.factors[indices])

    def values_of(self, factors: Ints) -> Floats:
        """Return a row for each pair of factors, whether or not it is a term."""
        values = self.variables[factors[:, 0]]
        is_product = factors[:, 1] != EMPTY
        if is_product.any():
            first = values[is_product].clip(-self.bound, self.bound)
            second = self.variables[factors[is_product, 1]]
            values[is_product] = first * second.clip(-self.bound, self.bound)
        return values

    def only_linear(self) -> Self:
        """Return the terms that are neither squares nor products."""
        return self._only(self.factors[:, 1] == EMPTY)

    def without_products(self) -> Self:
        """Return the points and their squares."""
        first, second = self.factors.T
        return self._only((second == EMPTY) | (second == first))

    def _only(self, is_kept: Mask) -> Self:
        return replace(self, factors=self.factors[is_kept], priors=self.priors[is_kept])

    def bounded_for(self, regression: Regression) -> Self:
        """Clip the factors, the more so the smaller the effective sample size of y.

        A few curves that hold most of y's variance may share a large product by chance.
        """
        fourth_powers = (regression.responses**4).sum(axis=1).max()
        if not fourth_powers:
            return self
        return replace(self, bound=1 + 1 / (_CURVES_PER_DEVIATION * fourth_powers))

    def with_pairs(self, pairs: Ints, share_kept: float) -> Self:
        """Add products, which stand for more if only some share of them is kept."""
        prior = _OF_PRODUCTS / len(self.points) ** 2 / share_kept
        return replace(
            self,
            factors=np.vstack([self.factors, pairs]),
            priors=np.append(self.priors, np.full(len(pairs), prior)),
        )


def _is_noisy(run: Floats) -> bool:
    """Whether successive steps undo each other, as those of white noise do by half."""
    steps = np.diff(run, axis=0)
    return bool(np.vdot(steps[1:], steps[:-1]) < _NOISY_STEPS * np.vdot(steps, steps))
