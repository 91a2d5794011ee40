"""Short runs of the sampler, which settle how the rows count in the long one.

They choose the autoregression, the weights of outliers and the design effect. Their
seed is fixed, so the model does not depend on the user's.
"""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np
from scipy.special import chdtri

from ..._typing import Floats, Ints
from ...samples import RowFilter, Sample
from ..linear import (
    EMPTY,
    NEGLIGIBLE_LENGTH,
    Clusters,
    Regression,
    Table,
    Terms,
    orthonormal,
    projected_out,
    standardized,
    unit_rows,
)
from ._chains import Chains, share_at_the_limit
from ._gibbs import Draws, log_prior_of
from ._places import Places
from ._run import Run
from ._weights import curve_weights, residual_weights

_N_SWEEPS = 30
_ROWS_PER_TERM = 3  # with fewer, the terms could explain y exactly
_MOST_POINTS_AVERAGED = 50
_N_SHUFFLES = 99
_N_EXCEEDING = 2  # of those: the second highest is a 98 % quantile
_FAMILY_WISE_LEVEL = 0.01
_HIGHEST_SHARE = 1 - 1e-9


class Best(NamedTuple):
    """The most probable set of terms that a run has met."""

    indices: Ints
    log_posterior: float

    @classmethod
    def among(cls, draws: Draws, table: Table) -> Self:
        """Return the most probable of the draws of all chains."""
        log_posteriors = draws.log_evidence + log_prior_of(table, draws.terms)
        best = draws.terms[
            np.unravel_index(log_posteriors.argmax(), draws.scales.shape)
        ]
        return cls(best[best != EMPTY], log_posteriors.max())


class Pilot:
    """The `regression` to sample from, as far as it is settled.

    `curves` has a standardised row for each grid point.
    """

    def __init__(
        self, sample: Sample, points: Ints, include: Ints, max_terms: int
    ) -> None:
        curves = standardized(sample.curves.matrix.T)
        self.curves = standardized(curves, curve_weights(curves[points]) ** 2)
        self._points = points
        self._design = sample.design
        self._unwhitened = sample.row_filter
        self._rng = np.random.default_rng(0)

        y = standardized(sample.coded.as_columns().T)
        fixed = np.vstack([standardized(sample.curves.fixed.T), self.curves[include]])
        self._curve_weights = self._weigh_curves(self._unwhitened)
        is_classes = sample.target.n_classes > 0
        self.regression = Regression(
            y, fixed, self._unwhitened, self._curve_weights, is_classes
        )
        if self._design.is_ordered:
            self._prewhiten(self.regression.errors(y[:0]))
        self.n_slots = min(max_terms, _affordable_terms(self.regression))
        self.temper(y[:0])

    def run(self, terms: Terms) -> Best:
        """Run one short chain on these terms."""
        table = self.regression.table(terms)
        draws = Chains(table, 1, self.n_slots).run(_N_SWEEPS, self._rng)
        return Best.among(draws, table)

    def reweigh(self, values: Floats) -> None:
        """Choose the filter, the weights and the design effect, given these terms."""
        errors = self.regression.errors(values)
        if self._design.is_ordered:
            self._prewhiten(errors)
        weights = self._curve_weights
        if not self.regression.is_classes:
            weights = weights * residual_weights(
                self.regression.rows.deviations(errors)
            )
        self.regression = replace(self.regression, weights=weights)
        self.temper(values)

    def temper(self, values: Floats) -> None:
        """Take the larger design effect: that of y, or of what these terms leave."""
        regression = self.regression
        some = self._points[:: 1 + len(self._points) // _MOST_POINTS_AVERAGED]
        points = regression.terms(self.curves[some])
        effect = self._mean_effect(points, regression.responses, 0)
        if len(values):
            basis = orthonormal(regression.terms(values))
            residuals = projected_out(regression.responses, basis)
            effect = max(effect, self._mean_effect(points, residuals, len(basis)))
        excess = max(effect - 1, 0.0)
        if regression.rows.strata.any():  # few groups may understate it, as in a t test
            excess *= 1 + 2 / (regression.rows.strata.max() + 1)
        self.regression = replace(regression, design_effect=1 + excess)

    def final_table(self, terms: Terms) -> Table:
        """Return the table for the long run, tempered further if the terms need it."""
        table = self.regression.table(terms)
        effect = max(table.design_effect, _tail_inflation(table))
        self.regression = replace(self.regression, design_effect=effect)
        return table._replace(design_effect=effect)

    def describe(self, draws: Draws, disputed: Ints | None, places: Places) -> Run:
        """Return how the long run went, whose chains may dispute a range of places."""
        return Run(
            design=self._design,
            design_effect=float(self.regression.design_effect),
            n_slots=self.n_slots,
            share_at_limit=share_at_the_limit(draws.terms),
            disputed=None if disputed is None else places.points[disputed],
        )

    @property
    def clusters(self) -> Clusters:
        """The groups, if rows are compared within several; otherwise single rows."""
        strata = self.regression.rows.strata
        return Clusters(strata if strata.any() else None)

    def _mean_effect(self, points: Floats, residuals: Floats, n_terms: int) -> float:
        points = unit_rows(points)
        residuals = orthonormal(residuals)
        is_left = points.any(axis=1)
        if not (is_left.any() and len(residuals)):
            return 1.0
        free = self.regression.degrees_of_freedom - n_terms
        return self.clusters.design_effects(points[is_left], residuals, free).mean()

    def _prewhiten(self, errors: Floats) -> None:
        rows = self._unwhitened.prewhitened(errors)
        self._curve_weights = self._weigh_curves(rows)
        self.regression = replace(
            self.regression, rows=rows, weights=self._curve_weights
        )

    def _weigh_curves(self, rows: RowFilter) -> Floats:
        return curve_weights(rows.deviations(self.curves[self._points]))


def _affordable_terms(regression: Regression) -> int:
    """Return how many terms so many curves allow."""
    free = regression.degrees_of_freedom - len(regression.responses) + 2
    if free < _ROWS_PER_TERM:
        n = regression.rows.n
        raise ValueError(
            f"Too few independent curves: {n}, after the groups and any time order. "
            "Beside these responses, classes, covariates and included points, that "
            f"takes {n - free + _ROWS_PER_TERM}."
        )
    return free // _ROWS_PER_TERM


def _tail_inflation(table: Table) -> float:
    """Return how far the best term's likelihood ratio is inflated when y is permuted.

    The normal likelihood overrates a sparse peak that meets a few curves of a rare
    class by chance. As in genomic control, a high quantile of the permuted statistic is
    set against its bound by Bonferroni's inequality. For usual data this is below 1.
    """
    n_terms = len(table.log_priors)
    responses = table.values[n_terms:]
    rng = np.random.default_rng(0)
    orders = np.tile(np.arange(responses.shape[1]), (_N_SHUFFLES, 1))
    orders = rng.permuted(orders, axis=1)
    terms = table.values[:n_terms]
    explained = sum((terms @ response[orders].T) ** 2 for response in responses)
    shares = explained / (table.squares[:n_terms, None] + NEGLIGIBLE_LENGTH)
    share = min(np.sort(shares.max(axis=0))[-_N_EXCEEDING], _HIGHEST_SHARE)
    statistic = -table.degrees_of_freedom * np.log1p(-share)
    return float(statistic / chdtri(len(responses), _FAMILY_WISE_LEVEL / n_terms))
