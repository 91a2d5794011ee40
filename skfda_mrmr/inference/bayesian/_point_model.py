"""The steps of the pilot that only the model of impact points takes."""

from dataclasses import replace

import numpy as np

from ..._typing import Floats
from ..linear import EMPTY
from ._link import (
    curvature,
    has_one_response,
    is_curved,
    on_log_scale,
)
from ._pilot import (
    Model,
    after,
    prewhitened,
    searched,
    tempered,
    with_residual_weights,
)
from ._point_terms import PointTerms
from ._products import with_products

_SPLINE_ROUNDS = 2

PointModel = Model[PointTerms]


def settled(model: PointModel) -> PointModel:
    """Take every step of the pilot, in order."""
    steps = [
        _with_clipped_factors,
        searched,
        _with_products,
        _with_logarithm,
        _with_spline,
        prewhitened,
        with_residual_weights,
        tempered,
    ]
    return after(steps, model)


def _with_clipped_factors(model: PointModel) -> PointModel:
    return replace(model, terms=model.terms.bounded_for(model.regression))


def _with_products(model: PointModel) -> PointModel:
    """Add the products that are worth it, and search among them too."""
    wider = with_products(model.terms, model.regression, _linear_values(model))
    return model if wider is model.terms else searched(replace(model, terms=wider))


def _with_logarithm(model: PointModel) -> PointModel:
    """Take the logarithm of a skewed response."""
    if not has_one_response(model.regression):
        return model
    logged = on_log_scale(model.regression, model.values)
    if logged is None:
        return model
    model = tempered(prewhitened(replace(model, regression=logged)))
    return _searched_afresh(model, "logarithm")


def _with_spline(model: PointModel) -> PointModel:
    """Add a spline of the linear predictor to what is fixed, if y calls for one."""
    straight = model.regression
    if not has_one_response(straight):
        return model
    linear_terms = model.terms.only_linear()
    linear = _linear_values(model)
    if len(linear) < len(model.best.indices):
        linear = linear_terms.values(model.search(linear_terms).indices)
    if not is_curved(straight, linear):
        return model

    def with_fixed(spline: Floats) -> PointModel:
        return model.changed(fixed=np.vstack([straight.fixed, spline]))

    spline = curvature(straight, linear)
    for _ in range(_SPLINE_ROUNDS):
        # Given the curvature, the points that only imitated it drop out.
        found = with_fixed(spline).search(linear_terms).indices
        if not len(found):
            break
        linear = linear_terms.values(found)
        spline = curvature(straight, linear)
    return _searched_afresh(with_fixed(spline), "spline")


def _searched_afresh(model: PointModel, link: str) -> PointModel:
    """Search under a new link, without the products that imitated it."""
    terms = model.terms.without_products()
    linked = replace(model, terms=terms, links=(*model.links, link))
    return after([_with_clipped_factors, searched, _with_products], linked)


def _linear_values(model: PointModel) -> Floats:
    """Return the values of the best terms that are neither squares nor products."""
    factors = model.terms.factors[model.best.indices]
    return model.terms.values_of(factors[factors[:, 1] == EMPTY])
