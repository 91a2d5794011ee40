"""From a name or an estimator, and a parameter grid, to a learner."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import simpson
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import ParameterGrid
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC

from .._checks import check_count, check_name, check_real
from .._typing import Floats
from ._base import FastPath, Learner
from ._lda import lda_path
from ._naive_bayes import naive_bayes_path
from ._neighbors import neighbors_path
from ._svm import svm_path


def _neighbors(**params: Any) -> Any:
    # The brute-force search expands the square, and loses digits far from zero.
    algorithm = "auto" if "metric" in params else "kd_tree"
    return KNeighborsClassifier(algorithm=algorithm).set_params(**params)


def _svm(**params: Any) -> Any:
    svm = LinearSVC(dual=False, tol=1e-12, max_iter=100_000, random_state=0)
    return make_pipeline(StandardScaler(), svm.set_params(**params))


def _configured(estimator: Any, /, **params: Any) -> Any:
    return clone(estimator).set_params(**clone(params, safe=False))


@dataclass(frozen=True)
class _Named:
    build: Callable[..., Any]
    fast_path: FastPath
    grid: Mapping[str, Sequence[float]]


_NAMED = {
    "nb": _Named(GaussianNB, naive_bayes_path, {}),
    "knn": _Named(_neighbors, neighbors_path, {"n_neighbors": range(1, 22, 2)}),
    "lda": _Named(LinearDiscriminantAnalysis, lda_path, {}),
    "svm": _Named(_svm, svm_path, {"C": [10.0**power for power in range(-3, 4)]}),
}
NAMES = tuple(_NAMED)

_CHECKS: dict[str, Callable[[Any, str], float]] = {
    "n_neighbors": check_count,
    "C": partial(check_real, above=0),
}


def check_learner(estimator: Any, param_grid: Any = None) -> Learner:
    """Return the learner for a classifier's name, or for any estimator."""
    if not isinstance(estimator, str):
        if isinstance(estimator, type) or not hasattr(estimator, "predict"):
            raise TypeError(
                f"Expected one of {NAMES}, or an instance of a scikit-learn classifier "
                f"or regressor; got {estimator!r}."
            )
        candidates = list(ParameterGrid(param_grid or {}))
        return Learner(partial(_configured, estimator), _simplest_first(candidates))
    named = _NAMED[check_name(estimator, "classifier", _NAMED)]
    candidates = list(ParameterGrid(named.grid if param_grid is None else param_grid))
    for params in candidates:
        for key in params.keys() & named.grid.keys():
            _CHECKS[key](params[key], key)
    is_fast = all(params.keys() == named.grid.keys() for params in candidates)
    fast_path = named.fast_path if is_fast else None
    return Learner(named.build, _simplest_first(candidates), fast_path)


def has_base(classifier: Any) -> bool:
    """Whether it can take whole curves, whose covariance LDA could not invert."""
    return not (isinstance(classifier, str) and classifier == "lda")


def whole_curve_learner(
    learner: Learner, axes: Sequence[Floats] | None, dim_codomain: int
) -> Learner:
    """Adapt a learner to all points: on a grid, k-NN takes the L2 distance."""
    if learner.fast_path is not neighbors_path or axes is None:
        return learner
    weights = np.ones(1)
    for axis in axes:
        weights = np.outer(weights, _simpson_weights(axis)).ravel()
    path = partial(neighbors_path, weights=weights.repeat(dim_codomain))
    return replace(learner, fast_path=path)


def _simpson_weights(axis: Floats) -> Floats:
    """Return the weights of the rule that scikit-fda integrates with."""
    size = len(axis)
    if size == 1:
        return np.ones(1)
    order, weights = axis.argsort(), np.empty(size)
    step = max(1, 2**20 // size)  # rows of the identity at a time
    for start in range(0, size, step):
        identity = np.eye(min(step, size - start), size, start)
        weights[order[start : start + step]] = simpson(identity, x=axis[order])
    return weights


def _simplest_first(candidates: list[dict[str, Any]]) -> tuple[dict[str, Any], ...]:
    """Sort by k and C, also inside a pipeline; otherwise keep the grid's order."""

    def complexity(params: dict[str, Any]) -> list[float]:
        return [v for k, v in sorted(params.items()) if k.split("__")[-1] in _CHECKS]

    if not candidates:
        raise ValueError("param_grid is empty. Give it some values, or pass None.")
    return tuple(sorted(candidates, key=complexity))
