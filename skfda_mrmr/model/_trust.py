"""How far a prediction can be trusted: its interval, and whether its curve is unusual.

Both are conformal: a new curve is set among the held-out ones, as one more of them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Self

import numpy as np

from .._checks import warn
from .._messages import option
from .._typing import Floats, Ints, Mask

_USUAL_SHARE = 0.99
# Added to the correlations, over the number of curves. Few curves cannot pin down the
# directions in which neighbouring points hardly differ.
_RIDGE = 0.01
_WHOLE_COUNT_SLACK = 1e-7
_MOST_OVER_BULK = 4
_BULK = 0.9
_OVER_MEDIAN = 1.5  # under a fixed schedule, one missed visit is still usual
_OTHER_UNIT = 3  # the factor by which a length may pass the training curves' range
_ON_THE_EDGE = 1e-9  # a training curve at the radius must stay inside it


def half_width(errors: Floats, units: Ints, level: float) -> Floats:
    """Return the held-out absolute error that a new one is within, or else NaN."""
    n_units = len(np.unique(units))
    if level * (n_units + 1) <= n_units + _WHOLE_COUNT_SLACK:
        return quantile(errors, units, level)
    most = math.floor(1000 * n_units / (n_units + 1)) / 1000
    what = "curves" if n_units == len(units) else "groups"
    warn(
        f"The model learnt from too few {what} for an interval at {level:g}: that "
        f"takes {math.ceil(level / (1 - level) - _WHOLE_COUNT_SLACK)}, and it had "
        f"{n_units}. "
        "The bounds are left empty. Ask for " + option("level", most) + " or less."
    )
    return np.full(errors.shape[1:], np.nan)


def quantile(values: Floats, units: Ints, level: float) -> Floats:
    """Return each column's conformal quantile or, of too few units, its largest.

    Each unit weighs one, however many replicates it has, and so does the new one.
    """
    _, codes, sizes = np.unique(units, return_inverse=True, return_counts=True)
    order = values.argsort(axis=0)
    needed = level * (len(sizes) + 1) - _WHOLE_COUNT_SLACK
    below = (1 / sizes)[codes][order].cumsum(axis=0) < needed
    rank = np.minimum(below.sum(axis=0, keepdims=True), len(values) - 1)
    return np.take_along_axis(np.sort(values, axis=0), rank, axis=0)[0]


@dataclass(frozen=True, eq=False)
class Cloud:
    """The training curves' values as an ellipsoid, of a Mahalanobis `radius`.

    Where curves vary widely, the ellipsoid reaches zero, and so holds any curve in too
    large a unit. `sizes` are therefore the least and the greatest usual length
    of a curve's values, which follow `n_fixed` columns of covariates.
    """

    centre: Annotated[Floats, "p"]
    whitening: Annotated[Floats, "pp"]
    radius: Annotated[Floats, ""]
    sizes: Annotated[Floats, "v"]

    @classmethod
    def fit(
        cls,
        values: Floats,
        n_fixed: int,
        folds: Sequence[tuple[Ints, Ints]],
        groups: Ints | None,
        codes: Ints | None = None,
        code: int = 0,
    ) -> Self:
        """Take the radius from each curve's distance to those of the other folds.

        With the classes' `codes`, it is the cloud of one class.
        """
        codes = np.zeros(len(values), np.intp) if codes is None else codes
        whole = cls._around(values, codes, code)
        # Where values have a few levels, these can be a hair above the held-out ones.
        own = whole.distances(values)
        held_out = np.full(len(values), np.nan)
        for train, test in folds:
            if code in codes[train]:
                others = cls._around(values[train], codes[train], code)
                held_out[test] = others.distances(values[test])
        is_member = codes == code
        is_held = is_member & ~np.isnan(held_out)
        rows = np.flatnonzero(is_held if is_held.any() else is_member)
        distances = np.fmax(held_out, own)[rows]
        units = rows if groups is None else groups[rows]
        radius = float(quantile(distances, units, _USUAL_SHARE))
        # A spoiled curve among the training ones must not make every curve usual.
        if bulk := np.quantile(distances, _BULK):
            radius = min(radius, _MOST_OVER_BULK * bulk)
        # Of fewer than 99, even the farthest falls short: go on as a normal tail does.
        shortfall = math.log(1 - _USUAL_SHARE) / -math.log(len(set(units)) + 1)
        lengths = np.linalg.norm(values[is_member, n_fixed:], axis=1)
        sizes = np.array([lengths.min() / _OTHER_UNIT, lengths.max() * _OTHER_UNIT])
        radius *= max(shortfall, 1) ** 0.5
        return replace(whole, radius=np.array(radius), sizes=sizes)

    def distances(self, values: Floats) -> Floats:
        """Return each curve's Mahalanobis distance from the centre."""
        return np.linalg.norm((values - self.centre) @ self.whitening, axis=1)

    def is_outside(self, values: Floats, n_fixed: int) -> Mask:
        """Return a mask of the unusual curves."""
        lengths = np.linalg.norm(values[:, n_fixed:], axis=1)
        least, greatest = self.sizes
        is_near = self.distances(values) <= self.radius * (1 + _ON_THE_EDGE)
        return ~(is_near & (least <= lengths) & (lengths <= greatest))

    @classmethod
    def _around(cls, values: Floats, codes: Ints, code: int) -> Self:
        members = values[codes == code]
        n_points = values.shape[1]
        spread = np.where(np.ptp(values, axis=0) > 0, values.std(axis=0), 1.0)
        deviations = values / spread
        for each in np.unique(codes):
            deviations[codes == each] -= deviations[codes == each].mean(axis=0)
        own = deviations[codes == code]
        pooled = deviations.T @ deviations / len(values)
        # A small class borrows its shape from all, with the weight of a curve a point.
        shape = (own.T @ own + n_points * pooled) / (len(own) + n_points)
        factor = np.linalg.cholesky(shape + _RIDGE / len(values) * np.eye(n_points))
        whitening = np.linalg.inv(factor).T / spread[:, None]
        return cls(members.mean(axis=0), whitening, np.array(0.0), np.zeros(2))


def most_usual(doubts: Floats) -> Floats:
    """Return the variance of a pooled estimate that few training curves' pass."""
    most, median = np.quantile(doubts, [_USUAL_SHARE, 0.5], axis=0)
    return np.maximum(most, _OVER_MEDIAN * median)
