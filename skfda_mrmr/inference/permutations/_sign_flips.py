"""The test for rows that are dependent inside their groups.

Permuting y within groups assumes that a group's rows are exchangeable. They are not if
each subject responds in its own way, or if a batch drifts. Whole groups are still
independent, so the sign of each group's centred y can be flipped instead.
"""

import numpy as np

from ..._typing import Floats, Ints
from ...samples import RowFilter, Sample
from ..linear import (
    NEGLIGIBLE_LENGTH,
    Clusters,
    at_length_one,
    orthonormal,
    projected_out,
    standardized,
    unit_rows,
)
from ._shuffling import Shuffler

_FEWEST_GROUPS = 6  # with fewer, sign flips cannot give a p-value of 0.05

_N_SHUFFLES = 199
_LEVEL = 0.05
_LEVEL_FOR_FEW_GROUPS = 0.01  # for there a false alarm costs the whole test
_MOST_POINTS = 40
_MOST_COMPONENTS = 20
_ROWS_PER_COMPONENT = 4
_MOST_RESPONSES = 4
_VALUES_AT_ONCE = 2**21
_TINY = 1e-12  # keeps a logarithm finite
_DIGITS = 10  # of a statistic, so that rounding breaks no tie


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

    def are_needed(self, shuffler: Shuffler) -> bool:
        """Whether the rows are more dependent than permutations within groups allow.

        Four statistics look at that. Three summarise the design effect: its mean and
        its maximum over the points, and its mean over their principal components, which
        has more degrees of freedom. The fourth is the covariance of the scores of
        successive rows, which shows drift. The most unusual of the four is compared
        with that of each permutation.
        """
        points = self._points[self._points.any(axis=1)]
        if self.n_groups < 2 or not len(points) or not len(self._responses):
            return False
        points = points[:: 1 + len(points) // _MOST_POINTS]
        responses = self._responses[:: 1 + len(self._responses) // _MOST_RESPONSES]
        n_rows = points.shape[1]
        n_components = min(_MOST_COMPONENTS, max(n_rows // _ROWS_PER_COMPONENT, 1))
        columns = np.vstack([points, orthonormal(points)[:n_components]])
        earlier, later = self._successive_rows()
        likeness = self._likeness(points, earlier, later)

        def statistics(orders: list[Ints]) -> Floats:
            shuffled = responses[:, orders]
            flat = shuffled.reshape(-1, n_rows)
            effects = self._clusters.design_effects(columns, flat, n_rows)
            effects = effects.reshape(*shuffled.shape[:2], -1).mean(axis=0)
            of_points, of_components = np.split(effects + _TINY, [len(points)], axis=1)
            sizes = [of_points.mean(1), of_points.max(1), of_components.mean(1)]
            serial = (shuffled[..., earlier] * shuffled[..., later]).sum(0) @ likeness
            return np.vstack([np.log(sizes), serial])

        rng = np.random.default_rng(0)  # the answer is the sample's, and not a seed's
        step = max(_VALUES_AT_ONCE // (len(columns) * responses.size), 1)
        batches = [statistics([np.arange(n_rows)])]
        for done in range(0, _N_SHUFFLES, step):
            size = min(step, _N_SHUFFLES - done)
            batches.append(statistics([shuffler.draw(rng) for _ in range(size)]))
        unusual = standardized(np.hstack(batches).round(_DIGITS)).max(axis=0)
        pvalue = np.mean(unusual >= unusual[0])
        has_few = self._codes.max() + 1 < _FEWEST_GROUPS
        return bool(pvalue <= (_LEVEL_FOR_FEW_GROUPS if has_few else _LEVEL))

    def _likeness(self, points: Floats, earlier: Ints, later: Ints) -> Floats:
        """Return how much more alike these pairs of rows are than others of a group."""
        # Without y's effect, or rows that are sorted by y would seem to drift.
        rest = projected_out(points, orthonormal(self._responses))
        products = (rest[:, earlier] * rest[:, later]).sum(axis=0)
        # Centring makes rows unlike, which would count as drift if y alternates.
        sizes = np.bincount(self._codes)
        squares = np.bincount(self._codes, (rest**2).sum(axis=0))
        usual = -squares / (sizes * (sizes - 1)).clip(1)
        return products - usual[self._codes[earlier]]

    def _successive_rows(self) -> tuple[Ints, Ints]:
        """Return each row that has a next one in its group, and that next one."""
        order = self._codes.argsort(kind="stable")
        is_pair = np.diff(self._codes[order]) == 0
        return order[:-1][is_pair], order[1:][is_pair]

    def scores(self) -> Floats:
        """Return the groups' studentised scores, as (n_groups, n_points, n_columns).

        A point has a column for each of its coordinates and each response.
        """
        scores = self._clusters.scores(self._points, self._responses).transpose(2, 1, 0)
        scores = scores.reshape(len(scores), self._n_points, -1)
        sizes = np.sqrt((scores**2).sum(axis=(0, 2), keepdims=True))
        return scores / np.where(sizes > 0, sizes, np.inf)
