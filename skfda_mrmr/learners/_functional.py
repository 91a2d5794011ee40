"""scikit-fda's classifiers and regressors, which take whole curves as an FDataGrid."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from sklearn.base import clone
from sklearn.pipeline import Pipeline

from .._delegation import fit_with_groups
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
            "This estimator of scikit-fda takes one FDataGrid, so it has no Base for "
            "covariates or for channels in separate columns. Leave Base out."
        )
    return taking(learner, lambda matrix: like.holding(matrix).to_fdatagrid())


def taking(learner: Learner, convert: Callable[[Floats], Any]) -> Learner:
    """Hand a learner its matrices in another form."""

    def build(**params: Any) -> Converting:
        return Converting(learner.build(**params), convert)

    return replace(learner, build=build, fast_path=None)


@dataclass
class Converting:
    """An estimator behind a conversion of X.

    A Pipeline would not do: it takes some of scikit-fda's estimators for unfitted.
    """

    estimator: Any
    convert: Callable[[Floats], Any]

    def fit(self, X: Floats, y: Any, groups: Any = None) -> Self:
        """Fit the estimator, with the groups if it takes them."""
        fit_with_groups(self.estimator, self.convert(X), y, groups)
        return self

    def predict(self, X: Floats) -> Any:
        """Return the estimator's predictions."""
        return self.estimator.predict(self.convert(X))
