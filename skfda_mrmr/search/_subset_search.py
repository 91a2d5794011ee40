"""The search for the best set of a given size, which ranks nothing."""

from dataclasses import dataclass

import numpy as np

from .._scaling import standardized
from .._typing import Floats, Ints
from ..samples import Sample
from ._exchange import best_by_exchange
from ._search import Ranking, Search

_NOTHING_LEFT = 1e-20  # of the squares of a column that had a length of 1


@dataclass(frozen=True)
class SubsetSearch(Search):
    """An exchange search. Each of the `ridges` is a share of noise in a point."""

    ridges: tuple[float, ...]
    seed: int

    def fewest(self, most: int, sample: Sample) -> int:
        """Return the only count, since the sets of smaller ones may be others."""
        return min(most, len(self.usable(sample.columns.varying)))

    def counts(self, most: int) -> Ints:
        """Return the only count."""
        return np.array([most])

    def _rank(self, sample: Sample, count: int, verbose: bool) -> Ranking:
        """Return the included points, and then the others in the order of X."""
        is_candidate = np.zeros(sample.curves.n_points, bool)
        is_candidate[self.usable(sample.columns.varying)] = True
        is_candidate[self.include] = False
        for point in self.include if self.spacing else ():
            assert self.spacing
            is_candidate &= ~self.spacing.crowded_by(point)
        found = best_by_exchange(
            sample,
            candidates=np.flatnonzero(is_candidate),
            given=self.include,
            count=count - len(self.include),
            spacing=self.spacing,
            ridges=self.ridges,
            rng=np.random.default_rng(self.seed),
        )
        indices = np.append(self.include, found)
        columns = _unit_columns(sample.curves.matrix)
        y = _unit_columns(sample.coded.as_columns())
        covariates = columns[:, indices[: self.n_given]]
        scores = [
            _shares(
                columns[:, [point]], y, columns[:, indices[indices != point]]
            ).item()
            for point in indices
        ]
        return Ranking(indices, _shares(columns, y, covariates), np.array(scores))


def _unit_columns(columns: Floats) -> Floats:
    return standardized(columns.T).T / np.sqrt(len(columns))


def _shares(points: Floats, y: Floats, given: Floats) -> Floats:
    """Return the share of what `given` leaves of y that each point explains."""
    if given.size:
        points = points - given @ np.linalg.lstsq(given, points)[0]
        y = y - given @ np.linalg.lstsq(given, y)[0]
    squares = np.einsum("ij,ij->j", points, points) + _NOTHING_LEFT
    return ((y.T @ points) ** 2).sum(axis=0) / squares / (np.vdot(y, y) + _NOTHING_LEFT)
