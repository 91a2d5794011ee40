"""The logistic model's predictions: the mean of the probabilities of its draws."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.random import Generator
from scipy.special import expit

from ..._typing import Floats, Ints
from ..linear import EMPTY
from ._chains import packed
from ._gibbs import Draws
from ._laplace import Problem
from ._metropolis import fit_draws

_MOST_DRAWS = 240
_MOST_AT_ONCE = 2**21  # values of the draws' terms
_SMALLEST = 1e-12  # of a divisor


@dataclass(frozen=True)
class Average:
    """Some draws, each with a normal approximation to the posterior of its slopes.

    A draw's `members` count the fixed rows and then the `terms`. It is filled up with
    slopes of 0. Its `root` times that root's transpose is their covariance.
    """

    terms: Ints
    members: Ints
    slopes: Floats
    roots: Floats
    shares: Floats
    offset: float

    @classmethod
    def of(cls, problem: Problem, draws: Draws) -> Self:
        """Fit each different one of some evenly spaced draws."""
        sets = np.column_stack(
            [draws.scales.ravel(), packed(np.vstack([*draws.terms]))]
        )
        step = -(-len(sets) // _MOST_DRAWS)
        sets, counts = np.unique(sets[::step], axis=0, return_counts=True)
        terms = np.setdiff1d(sets[:, 1:], [EMPTY])
        n_fixed = problem.n_fixed
        drawn = sets[:, 1:]
        slopes, factors, _ = fit_draws(problem, drawn, sets[:, 0])
        fixed = np.tile(np.arange(n_fixed), (len(sets), 1))
        members = np.hstack([fixed, n_fixed + terms.searchsorted(drawn)])
        is_used = np.hstack([fixed, drawn]) != EMPTY
        roots = np.linalg.inv(factors).swapaxes(1, 2) * is_used[:, :, None]
        shares = counts / counts.sum()
        return cls(terms, members * is_used, slopes, roots, shares, problem.offset)

    def probabilities(self, columns: Floats) -> Floats:
        """Return both classes' probabilities, given the fixed rows and the terms."""
        parts = []
        for _, means, variances in self._moments_in_blocks(columns):
            log_odds = _shrunk(means, variances)
            parts.append(
                [self.shares @ expit(-log_odds), self.shares @ expit(log_odds)]
            )
        return np.hstack(parts).T

    def left_out(self, columns: Floats, classes: Floats) -> Floats:
        """Return each training curve's probability of its class, given the others.

        One Newton step takes the curve out of a draw's fit. The harmonic mean takes it
        out of the draws' shares, by importance sampling.
        """
        parts = []
        for block, means, variances in self._moments_in_blocks(columns):
            fitted = expit(means)
            leverages = fitted * (1 - fitted) * variances
            variances /= (1 - leverages).clip(_SMALLEST)
            means -= variances * (classes[block] - fitted)
            own = expit((2 * classes[block] - 1) * _shrunk(means, variances))
            parts.append(1 / (self.shares @ (1 / own.clip(_SMALLEST))))
        return np.concatenate(parts)

    def direction(self, columns: Floats) -> Floats:
        """Return the mean of the slopes, in which the sharpest draws do not prevail."""
        slopes = np.zeros((len(self.slopes), columns.shape[1]))
        np.add.at(slopes, (np.arange(len(slopes))[:, None], self.members), self.slopes)
        spreads = (slopes @ columns.T).std(axis=1)
        return (self.shares / (1 + spreads)) @ slopes

    def sums_of_slopes(self, factors: Floats, count: int, rng: Generator) -> Floats:
        """Draw a weighted sum of the slopes, from the draws that have one of them.

        `factors` has a weight for each fixed row and each term, or NaN for none.
        """
        own = factors[self.members]
        shares = self.shares * ~np.isnan(own).all(axis=1)
        own = np.nan_to_num(own)
        means = np.vecdot(own, self.slopes)
        spreads = np.linalg.norm(np.einsum("dk,dkj->dj", own, self.roots), axis=1)
        chosen = rng.choice(len(shares), count, p=shares / shares.sum())
        return rng.normal(means[chosen], spreads[chosen])

    def _moments_in_blocks(
        self, columns: Floats
    ) -> Iterator[tuple[slice, Floats, Floats]]:
        """Yield some curves, and the mean and variance of their log odds by draw."""
        step = max(_MOST_AT_ONCE // self.members.size, 1)
        sizes = 1 + np.count_nonzero(self.members, axis=1)
        for first in range(0, len(columns), step):
            block = slice(first, first + step)
            rows = np.ascontiguousarray(columns[block].T)
            means, variances = np.empty((2, len(sizes), rows.shape[1]))
            for size in np.unique(sizes):  # most draws are far smaller than the largest
                own = sizes == size
                values = rows[self.members[own, :size]]
                means[own] = (self.slopes[own, None, :size] @ values)[:, 0]
                whitened = self.roots[own, :size, :size].swapaxes(1, 2) @ values
                variances[own] = np.einsum("dkn,dkn->dn", whitened, whitened)
            yield block, self.offset + means, variances


def _shrunk(means: Floats, variances: Floats) -> Floats:
    """Return the log odds of the mean probability, by MacKay's (1992) approximation."""
    return means / np.sqrt(1 + np.pi * variances / 8)
