"""The pilot runs that settle the model of impact points: its terms and its link."""

from dataclasses import dataclass, replace

import numpy as np

from ..._typing import Floats, Ints
from ..linear import EMPTY
from ._link import beats, curvature, has_one_response, is_curved, on_log_scale
from ._pilot import Best, Pilot
from ._point_terms import PointTerms
from ._products import with_products

_SPLINE_ROUNDS = 2


@dataclass(frozen=True)
class PointModel:
    """The `terms` to sample from, the `best` set of them so far, and y's `links`."""

    terms: PointTerms
    best: Best
    links: tuple[str, ...] = ()

    @property
    def values(self) -> Floats:
        return self.terms.values(self.best.indices)

    @property
    def linear_values(self) -> Floats:
        """The values of the best set's terms that are neither squares nor products."""
        factors = self.terms.factors[self.best.indices]
        return self.terms.values_of(factors[factors[:, 1] == EMPTY])


def settle_model(pilot: Pilot, runs: list[Ints], is_ordered: bool) -> PointModel:
    """Return the terms, and leave the pilot's regression ready for the long run."""
    plain = PointTerms.of(pilot.curves, runs)
    model = _search(pilot, plain, is_ordered)
    if has_one_response(pilot.regression):
        logged = on_log_scale(pilot.regression, model.values)
        if logged is not None:
            pilot.regression = logged
            pilot.reweigh(model.values)
            model = replace(_search(pilot, plain, is_ordered), links=("logarithm",))
        if _add_spline(pilot, plain, model):
            links = (*model.links, "spline")
            model = replace(_search(pilot, plain, is_ordered), links=links)
    pilot.reweigh(model.values)
    return model


def _search(pilot: Pilot, plain: PointTerms, is_ordered: bool) -> PointModel:
    """Run on values and squares, and again if any products are worth adding."""
    terms = plain.bounded_for(pilot.regression)
    model = PointModel(terms, pilot.run(terms))
    if is_ordered and len(model.best.indices):
        pilot.reweigh(model.values)
        model = PointModel(terms, pilot.run(terms))
    wider = with_products(terms, pilot.regression, pilot.clusters, model.linear_values)
    return model if wider is terms else PointModel(wider, pilot.run(wider))


def _add_spline(pilot: Pilot, plain: PointTerms, model: PointModel) -> bool:
    """Add a spline of the linear predictor to what is fixed, if y calls for one."""
    straight = pilot.regression
    linear_terms = plain.only_linear()
    linear = model.linear_values
    if len(linear) < len(model.best.indices):
        linear = linear_terms.values(pilot.run(linear_terms).indices)
    if not is_curved(straight, linear):
        return False

    spline = curvature(straight, linear)
    for _ in range(_SPLINE_ROUNDS):
        # Given the curvature, the points that only imitated it drop out.
        pilot.regression = replace(straight, fixed=np.vstack([straight.fixed, spline]))
        found = pilot.run(linear_terms).indices
        if not len(found):
            break
        linear = linear_terms.values(found)
        spline = curvature(straight, linear)

    is_taken = beats(straight, np.vstack([linear, spline]), model.values)
    fixed = np.vstack([straight.fixed, spline]) if is_taken else straight.fixed
    pilot.regression = replace(straight, fixed=fixed)
    return is_taken
