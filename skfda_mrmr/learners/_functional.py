"""scikit-fda's classifiers, which take whole curves as an FDataGrid."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer

from .._typing import Floats
from ..inputs.curves import Curves
from ._base import Learner

_N_TRIED = 40  # rows


def is_functional(estimator: Any) -> bool:
    """Whether what first meets X in an estimator comes from scikit-fda."""
    if isinstance(estimator, Pipeline):
        return is_functional(estimator.steps[0][1])
    if any(kind.__module__.startswith("skfda.") for kind in type(estimator).__mro__):
        return True
    inner = getattr(estimator, "estimator", None)  # as in a grid search
    return inner is not None and is_functional(inner)


def needs_whole_curves(estimator: Any) -> bool:
    """Whether it comes from scikit-fda and fails on an array, as most of those do."""
    if not is_functional(estimator):
        return False
    values = np.random.default_rng(0).normal(size=(_N_TRIED, 2))
    try:
        with warnings.catch_warnings(action="ignore"):
            clone(estimator).fit(values, np.arange(_N_TRIED) % 2).predict(values)
    except (AttributeError, TypeError):
        return True
    except ValueError:  # about these values, and not their type
        return False
    return False


def on_whole_curves(learner: Learner, like: Curves) -> Learner:
    """Let a learner that takes an FDataGrid take the matrix of curves like these."""
    if like.is_mixed:
        raise ValueError(
            "A classifier of scikit-fda takes one FDataGrid, so it has no Base for "
            "covariates or for channels in separate columns. Leave Base out."
        )

    def as_fdatagrid(matrix: Floats) -> Any:
        values = matrix.reshape(len(matrix), like.n_points, like.dim_codomain)
        return Curves(values, like.grid_or_indices).to_fdatagrid()

    def build(**params: Any) -> Any:
        return make_pipeline(FunctionTransformer(as_fdatagrid), learner.build(**params))

    return replace(learner, build=build, fast_path=None)
