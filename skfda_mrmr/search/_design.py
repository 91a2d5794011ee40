"""The points from which least squares best rebuilds whole curves."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .._typing import Floats, Ints
from ..inputs.curves import Spacing
from ..measures import Columns, Residuals
from ._search import Limits

_MOST_COMPONENTS = 256
_NEGLIGIBLE_VARIANCE = 1e-13  # of the largest variance
_BETTER = 1 + 1e-7  # a swap must gain more than rounding can


@dataclass(frozen=True)
class Spread:
    """Stand-ins for curves, a row along each principal component or point's noise.

    A row's `weight` is the variance of the whole curves along it, so what a direction
    rebuilds is a weighted sum of its squares, and no matrix of all points is formed.
    """

    columns: Columns
    weights: Floats
    n_fixed: int

    @classmethod
    def of(cls, rows: Floats, noise: Floats, n_fixed: int, count: int) -> Self:
        """Take the covariance ``rows.T @ rows``, whose first columns are covariates."""
        if len(rows) > rows.shape[1]:
            rows = np.asarray(np.linalg.qr(rows, mode="r"))
        curves = rows[:, n_fixed:]
        variances, axes = np.linalg.eigh(curves @ curves.T)
        order = variances.argsort()[::-1]
        if not n_fixed:  # which may lie along any of them
            order = order[variances[order] > _NEGLIGIBLE_VARIANCE * variances.max()]
            order = order[: max(_MOST_COMPONENTS, 4 * count)]
        noisy = np.flatnonzero(noise)
        errors = np.zeros((len(noisy), rows.shape[1]))
        errors[np.arange(len(noisy)), n_fixed + noisy] = np.sqrt(noise[noisy])
        half = np.vstack([axes[:, order].T @ rows, errors])
        weights = np.pad(variances[order].clip(0), (0, len(noisy)))
        # With its mirror image each row has no mean, which `Residuals` would take out.
        both = np.vstack([half, -half])
        return cls(Columns(both[:, :, None]), np.tile(weights, 2), n_fixed)

    def gains(self, taken: list[int]) -> Floats:
        """Return the variance that each point would add to what those taken rebuild."""
        given = [*range(self.n_fixed), *(self.n_fixed + point for point in taken)]
        residuals = Residuals(self.columns, self.columns.matrix[:, :1], len(given))
        for column in given:
            residuals.project_out(column)
        points = residuals.points[self.n_fixed :, 0]
        left = residuals.left[self.n_fixed :]
        rebuilt = np.einsum("pn,pn,n->p", points, points, self.weights)
        return np.divide(rebuilt, left, out=np.zeros_like(left), where=left > 0)


@dataclass(frozen=True)
class Design(Limits):
    """Takes points greedily, then swaps each for the best other until none moves."""

    spacing: Spacing | None

    def choose(self, spread: Spread, count: int) -> Ints:
        """Return `count` points, or as many as add anything, the most telling first."""
        taken = self.include.tolist()
        first = len(self.include)
        turn = unmoved = 0
        while len(taken) < count and (gains := self._gains(spread, taken)).any():
            taken.append(_first_best(gains))
        if len(taken) < count and self.spacing:  # packed from the start, more may fit
            packed = self.include.tolist()
            t = self.spacing.places[:, 0]
            while len(packed) < count and (gains := self._gains(spread, packed)).any():
                packed.append(int(np.where(gains > 0, t, np.inf).argmin()))
            taken = max(taken, packed, key=len)
        while unmoved < (free := len(taken) - first):
            place = first + turn % free
            gains = self._gains(spread, taken[:place] + taken[place + 1 :])
            turn = turn + 1
            unmoved = unmoved + 1
            if gains.max() > _BETTER**2 * gains[taken[place]]:
                taken[place] = _first_best(gains)
                unmoved = 1
        for place in range(first, len(taken) - 1):
            best = place + _first_best(spread.gains(taken[:place])[taken[place:]])
            taken.insert(place, taken.pop(best))
        return np.array(taken, dtype=np.intp)

    def _gains(self, spread: Spread, taken: list[int]) -> Floats:
        is_allowed = ~self.excluded
        if self.spacing and taken:
            is_allowed &= ~np.any([*map(self.spacing.crowded_by, taken)], axis=0)
        return np.where(is_allowed, spread.gains(taken), 0.0)


def _first_best(gains: Floats) -> int:
    return int((_BETTER * gains >= gains.max()).argmax())
