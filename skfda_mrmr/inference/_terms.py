"""The terms that the sampler draws from: points, local means, squares and products."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.ndimage import gaussian_filter1d

from .._typing import Floats, Ints
from ._gibbs import EMPTY, Table
from ._regression import Regression

_UNDONE = -0.1  # the correlation of successive steps, below which curves are noisy
_REACHES = 1.5, 5.0  # of the local means of noisy curves, in grid steps
_CARRIERS_A_DEVIATION = 6
_AT_ONCE = 2**19  # values


@dataclass(frozen=True, eq=False)
class Terms:
    """Each term is a row of `factors`: one of the `variables`, or the product of two.

    The variables are the standardised points and then any local means, each of which
    belongs to one of the `owners`. A term's prior weight is 2 to its `log_priors`. The
    factors of a product stay within `bound`.
    """

    variables: Floats
    owners: Ints
    factors: Ints
    log_priors: Floats
    bound: float = np.inf

    @classmethod
    def of(cls, curves: Floats, runs: Sequence[Ints]) -> Self:
        """Take the points of these runs of neighbours, and their squares."""
        # Without local means, neighbours would be taken just to average the noise away.
        noisy = [(run, r) for run in runs if _is_noisy(curves[run]) for r in _REACHES]
        means = [gaussian_filter1d(curves[run], reach, axis=0) for run, reach in noisy]
        owners = np.concatenate([np.arange(len(curves)), *(run for run, _ in noisy)])
        points = np.concatenate(runs)
        singles = np.r_[points, len(curves) : len(owners)]
        lines = np.c_[singles, np.full(len(singles), EMPTY)]
        factors = np.r_[lines, np.c_[points, points]]
        return cls(np.vstack([curves, *means]), owners, factors, np.zeros(len(factors)))

    @property
    def points(self) -> Ints:
        """The points that may be factors of a product."""
        return self.factors[self.factors[:, 0] == self.factors[:, 1], 0]

    def values(self, factors: Ints) -> Floats:
        """Return a row for each of these terms."""
        values, is_product = self.variables[factors[:, 0]], factors[:, 1] != EMPTY
        first, second = values[is_product], self.variables[factors[is_product, 1]]
        bounds = -self.bound, self.bound
        values[is_product] = first.clip(*bounds) * second.clip(*bounds)
        return values

    def bounded_for(self, regression: Regression) -> Self:
        """Bound the factors: few curves that carry y may share products by luck."""
        carriers = 1 / max((regression.responses**4).sum(axis=1).max(), 1e-9)
        return replace(self, bound=1 + carriers / _CARRIERS_A_DEVIATION)

    def plus(self, factors: Ints, log_priors: Floats) -> Self:
        """Return these terms, and some more."""
        more = np.r_[self.factors, factors], np.r_[self.log_priors, log_priors]
        return replace(self, factors=more[0], log_priors=more[1])

    def table(self, regression: Regression) -> Table:
        """Return all the terms and the responses, as the chains read them."""
        responses, size = regression.responses, len(self.factors)
        values = np.empty((size + len(responses), responses.shape[1]), np.float32)
        values[size:] = responses
        squares = np.empty(len(values))
        products = np.empty((len(responses), len(values)))
        step = max(_AT_ONCE // self.variables.shape[1], 1)
        for start in range(0, len(values), step):
            factors = self.factors[part := slice(start, start + step)]
            values[part][: len(factors)] = regression.terms(self.values(factors))
            stored = values[part].astype(np.float64)  # so that all products agree
            squares[part] = np.vecdot(stored, stored)
            products[:, part] = values[size:] @ stored.T
        priors = self.log_priors - np.log2(np.exp2(self.log_priors).sum())
        counts = regression.rows.n, len(regression.given)
        return Table(values, squares, products, priors.astype(np.float32), *counts)


def _is_noisy(run: Floats) -> bool:
    """Whether successive steps undo each other, as those of white noise do by half."""
    steps = np.diff(run, axis=0)
    return bool(np.vdot(steps[1:], steps[:-1]) < _UNDONE * np.vdot(steps, steps))
