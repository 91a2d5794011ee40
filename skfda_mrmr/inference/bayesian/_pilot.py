"""The steps of the pilot, which settles the model for the long run of the sampler.

Each step takes a `Model` and returns one. The short chains that they run have a fixed
seed, so the model does not depend on the user's.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple, Self, TypeVar

import numpy as np

from ..._scaling import standardized
from ..._typing import Floats, Ints
from ...samples import RowFilter, Sample, StudyDesign
from ..linear import EMPTY, Regression, Table, Terms
from ._chains import Chains, Sampling
from ._gibbs import Draws, log_prior_of
from ._tempering import local_design_effect, mean_design_effect
from ._weights import curve_weights, residual_weights

_N_SWEEPS = 30
_ROWS_PER_TERM = 3  # with fewer, the terms could explain y exactly

AnyTerms = TypeVar("AnyTerms", bound=Terms)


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


_NO_TERMS = Best(np.empty(0, np.intp), 0.0)


@dataclass(frozen=True, eq=False)
class Model(Generic[AnyTerms]):
    """A `regression` on some of the `terms`, and the `best` set of them so far.

    `points` has a standardised row for each usable grid point. `group_filter` is the
    row filter without any autoregression, and `links` names what was done to y.
    """

    regression: Regression
    terms: AnyTerms
    points: Floats
    design: StudyDesign
    group_filter: RowFilter
    n_slots: int
    best: Best = _NO_TERMS
    links: tuple[str, ...] = ()

    @property
    def values(self) -> Floats:
        """A row for each term of the best set."""
        return self.terms.values(self.best.indices)

    def search(self, terms: Terms) -> Best:
        """Run one short chain on any terms."""
        table = self.regression.table(terms)
        chain = Chains(table, 1, self.n_slots)
        draws = chain.run(_N_SWEEPS, Sampling(np.random.default_rng(0)))
        return Best.among(draws, table)

    def changed(self, **regression: Any) -> Self:
        """Return the same with other fields of its regression."""
        return replace(self, regression=replace(self.regression, **regression))


Step = Callable[[Model[AnyTerms]], Model[AnyTerms]]


def standardized_curves(sample: Sample, usable: Ints) -> Floats:
    """Return a row for each grid point, in whose scale outlying curves have no say."""
    curves = standardized(sample.curves.matrix.T)
    return standardized(curves, curve_weights(curves[usable]) ** 2)


def first_model(
    sample: Sample, terms: AnyTerms, points: Floats, included: Floats, max_terms: int
) -> Model[AnyTerms]:
    """Return the model without any term, whose rows are filtered and weighted."""
    rows = sample.row_filter
    regression = Regression(
        y=standardized(sample.coded.as_columns().T),
        fixed=np.vstack([standardized(sample.curves.fixed.T), included]),
        rows=rows,
        weights=curve_weights(rows.deviations(points)),
        is_classes=sample.target.n_classes > 0,
    )
    model = prewhitened(Model(regression, terms, points, sample.design, rows, 0))
    n_slots = min(max_terms, _affordable_terms(model.regression))
    return tempered(replace(model, n_slots=n_slots))


def after(steps: Iterable[Step[AnyTerms]], model: Model[AnyTerms]) -> Model[AnyTerms]:
    """Take these steps in order."""
    for step in steps:
        model = step(model)
    return model


def searched(model: Model[AnyTerms]) -> Model[AnyTerms]:
    """Find the best set of terms."""
    return replace(model, best=model.search(model.terms))


def prewhitened(model: Model[AnyTerms]) -> Model[AnyTerms]:
    """In time order, filter out the autoregression of the residuals."""
    if not model.design.is_ordered:
        return model
    rows = model.group_filter.prewhitened(model.regression.errors(model.values))
    return model.changed(
        rows=rows, weights=curve_weights(rows.deviations(model.points))
    )


def with_residual_weights(model: Model[AnyTerms]) -> Model[AnyTerms]:
    """Bound the influence of the rows whose response is far from its fit."""
    regression = model.regression
    if regression.is_classes:
        return model
    residuals = regression.rows.deviations(regression.errors(model.values))
    return model.changed(weights=regression.weights * residual_weights(residuals))


def tempered(model: Model[AnyTerms]) -> Model[AnyTerms]:
    """Take the larger design effect: the grid's mean, or that of a term found."""
    regression = model.regression
    mean = mean_design_effect(regression, model.points)
    local = local_design_effect(regression, model.values)
    return model.changed(design_effect=max(mean, local))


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
