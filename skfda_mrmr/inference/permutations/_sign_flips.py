"""The test for rows that are dependent inside their groups.

Permuting y within groups assumes that a group's rows are exchangeable. They are not if
each subject responds in its own way, or if a batch drifts. Whole groups are still
independent, so the sign of each group's centred y can be flipped instead.
"""

import numpy as np

from ..._scaling import standardized
from ..._typing import Floats, Ints, Mask
from ...samples import RowFilter, Sample
from ..linear import (
    NEGLIGIBLE_LENGTH,
    Clusters,
    DesignEffects,
    at_length_one,
    explained_directions,
    orthonormal,
    projected_out,
    unit_rows,
)

_FEWEST_GROUPS = 6  # with fewer, sign flips cannot give a p-value of 0.05
# Of the two tests of the design effect: where the findings are, and over the grid.
_LEVELS = (0.1, 0.05)
_LEVELS_FOR_FEW_GROUPS = (0.005, 0.005)  # for there a false alarm costs the whole test
_MOST_COMPONENTS = 20
_ROWS_PER_COMPONENT = 4
_MOST_RESPONSES = 4
_POINTS_AT_ONCE = 64


class SignFlips:
    """The covariances of points with y inside each group, given some other columns."""

    def __init__(self, sample: Sample, among: Ints, given: Floats) -> None:
        rows = RowFilter.within(sample.groups)

        def centred(columns: Floats) -> Floats:
            return at_length_one(rows.centred(standardized(columns.T)))

        basis = orthonormal(centred(given))
        values = sample.curves.values[:, among]
        points = centred(values.reshape(len(values), -1))
        responses = unit_rows(projected_out(centred(sample.coded.as_columns()), basis))
        self._points = unit_rows(projected_out(points, basis))
        self._responses = responses[responses.any(axis=1)]
        self._n_points = len(among)
        self._codes = rows.strata
        self._freedom = max(rows.n - 2 - len(basis), 1)
        self._clusters = Clusters(rows.strata)
        # A group in which y is constant adds nothing, whatever its sign.
        y = centred(sample.coded.as_columns())
        sizes_of_y = self._clusters.sums(y**2).sum(axis=0)
        self.n_groups = int((sizes_of_y > NEGLIGIBLE_LENGTH**2).sum())

    @staticmethod
    def could_differ(sample: Sample) -> bool:
        """Whether there are groups in which a sign flip is not just a permutation."""
        if not sample.design.is_within:
            return False
        sizes = np.unique(sample.groups, return_counts=True)[1]
        return bool(len(sizes) > 1 and sizes.max() > 2)

    def are_needed(self) -> bool:
        """Whether the groups differ more than permutations within them allow."""
        if self.n_groups < 2 or not len(self._responses) or not self._points.any():
            return False
        has_few = self.n_groups < _FEWEST_GROUPS
        local, overall = _LEVELS_FOR_FEW_GROUPS if has_few else _LEVELS
        return self._differ_at_findings(local) or self._differ_overall(overall)

    def _differ_at_findings(self, level: float) -> bool:
        """Test the design effect of the r-th most significant point at level / r²."""
        basis = orthonormal(self._responses)
        strengths = ((self._points @ basis.T) ** 2).sum(axis=1)
        order = np.argsort(-strengths, kind="stable")
        levels = level / np.arange(1, 1 + len(order)) ** 2
        for start in range(0, len(order), _POINTS_AT_ONCE):
            part = slice(start, start + _POINTS_AT_ONCE)
            points = self._points[order[part]]
            responses = explained_directions(points, basis) @ basis
            does_differ = self._differ_at(points, responses, levels[part])
            if self.n_groups < _FEWEST_GROUPS:  # and not merely in their spread
                alike = self._equally_spread(points), self._equally_spread(responses)
                does_differ &= self._differ_at(*alike, levels[part])
            if does_differ.any():
                return True
        return False

    def _differ_at(self, points: Floats, responses: Floats, levels: Floats) -> Mask:
        effects = self._clusters.of_associations(points, responses, self._freedom)
        return effects.are_significant(levels)

    def _differ_overall(self, level: float) -> bool:
        """Test the mean design effect of the curves' leading principal components.

        Drift raises it for all of them, so a few groups suffice to show that.
        """
        points = self._points[:: 1 + len(self._points) // _POINTS_AT_ONCE]
        n_components = min(_MOST_COMPONENTS, 1 + self._freedom // _ROWS_PER_COMPONENT)
        components = self._equally_spread(orthonormal(points)[:n_components])
        responses = orthonormal(self._responses)[:_MOST_RESPONSES]
        effects = [
            self._clusters.of_slopes(
                np.tile(y, (len(components), 1)), components, self._freedom
            )
            for y in self._equally_spread(responses)
        ]
        sizes, freedom = np.hstack(effects)
        pooled = DesignEffects(sizes @ freedom / freedom.sum(), freedom.sum())
        return bool(pooled.are_significant(level))

    def _equally_spread(self, rows: Floats) -> Floats:
        """Give all groups one variance, as permutations do not mind theirs."""
        variances = self._clusters.sums(rows**2) / (np.bincount(self._codes) - 1).clip(
            1
        )
        variances[variances <= NEGLIGIBLE_LENGTH**2 / len(self._codes)] = np.inf
        return unit_rows(rows / np.sqrt(variances)[:, self._codes])

    def scores(self) -> Floats:
        """Return the groups' studentised scores, as (n_groups, n_points, n_columns).

        A point has a column for each of its coordinates and each response.
        """
        by_response = [self._clusters.sums(self._points * y) for y in self._responses]
        scores = np.transpose(by_response)
        scores = scores.reshape(len(scores), self._n_points, -1)
        variances = (scores**2).sum(axis=(0, 2), keepdims=True)
        # Few groups can agree by chance. Adding the grid's mean variance keeps such a
        # point from winning, and no flip changes either variance.
        variances += variances.mean()
        return scores / np.sqrt(np.where(variances > 0, variances, np.inf))
