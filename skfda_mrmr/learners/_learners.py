"""From a name or an estimator, and a parameter grid, to a learner."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from sklearn.base import clone, is_classifier, is_regressor
from sklearn.linear_model import Ridge
from sklearn.model_selection import ParameterGrid
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC

from .._checks import check_count, check_name, check_real, check_share
from .._typing import Floats, Ints
from ._base import FastPath, Learner
from ._blend import Blend, blend_path
from ._kernel import WhitenedKernelRidge, kernel_path
from ._lda import FlatSafeLDA, lda_path
from ._linalg import scaler
from ._naive_bayes import naive_bayes_path
from ._neighbors import neighbors_path
from ._ordered_neighbors import OrderedNeighbors
from ._qda import ShrunkQDA, qda_path
from ._ridge import ridge_path
from ._svm import svm_path

_SVM_TOLERANCE = 1e-12
_SMALLEST_C = 1e-30
_LARGEST_C = 1e30


def _neighbors(**params: Any) -> Any:
    # The brute-force search expands the square, and loses digits far from zero.
    algorithm = "auto" if "metric" in params else "kd_tree"
    return OrderedNeighbors(algorithm=algorithm).set_params(**params)


def _svm(**params: Any) -> Any:
    svm = LinearSVC(dual=False, tol=_SVM_TOLERANCE, max_iter=100_000, random_state=0)
    return make_pipeline(StandardScaler(), svm.set_params(**params))


def _ridge(**params: Any) -> Any:
    # The default solver warns of the collinear columns that spectra always have.
    return make_pipeline(StandardScaler(), Ridge(solver="svd").set_params(**params))


def _configured(estimator: Any, /, **params: Any) -> Any:
    return clone(estimator).set_params(**clone(params, safe=False))


@dataclass(frozen=True)
class _Named:
    build: Callable[..., Any]
    fast_path: FastPath
    grid: Mapping[str, Sequence[float]]
    kind: str = "classes"
    penalty: str | None = None  # the parameter of which more is simpler


_QDA_GRID = {"shrinkage": [1.0, 0.75, 0.5, 0.25, 0.0]}
_BLEND_GRID = {"gamma": [0.3, 1.0], "alpha": [1.0, 0.1, 0.01]}
_RIDGE_GRID = {"alpha": [10.0**power for power in range(3, -9, -1)]}
_KERNEL_GRID = {"gamma": [0.03, 0.3], "alpha": [1.0, 0.1, 0.01, 0.001, 0.0001]}
_NAMED = {
    "nb": _Named(GaussianNB, naive_bayes_path, {}),
    "knn": _Named(_neighbors, neighbors_path, {"n_neighbors": range(1, 22, 2)}),
    "lda": _Named(FlatSafeLDA, lda_path, {}),
    "svm": _Named(_svm, svm_path, {"C": [10.0**power for power in range(-3, 4)]}),
    "qda": _Named(ShrunkQDA, qda_path, _QDA_GRID, penalty="shrinkage"),
    "blend": _Named(Blend, blend_path, _BLEND_GRID),
    "ridge": _Named(_ridge, ridge_path, _RIDGE_GRID, "continuous", penalty="alpha"),
    "kernel": _Named(
        WhitenedKernelRidge, kernel_path, _KERNEL_GRID, "continuous", penalty="alpha"
    ),
}


_CHEAP_TO_APPLY = ("nb", "lda", "svm")


def _check_cost(value: Any, name: str) -> float:
    # Further out, squares underflow or overflow, and liblinear never returns.
    if not _SMALLEST_C <= check_real(value, name, above=0) <= _LARGEST_C:
        raise ValueError(f"{name} is limited to 1e-30 to 1e30; got {value:g}.")
    return float(value)


_CHECKS: dict[str, Callable[[Any, str], float]] = {
    "n_neighbors": check_count,
    "C": _check_cost,
    "shrinkage": check_share,
    "alpha": partial(check_real, at_least=0),
    "gamma": partial(check_real, above=0),
}
# Where a fast path holds. Without a penalty, collinear columns have no Cholesky factor;
# and at an extreme C, liblinear's refit is no longer the exact solution.
_FAST = {"alpha": (1e-8, math.inf), "C": (1e-12, 1e10)}


def learner_kind(estimator: Any) -> str | None:
    """Say if a name or an estimator predicts "classes" or a "continuous" response."""
    if isinstance(estimator, str) and estimator in _NAMED:
        return _NAMED[estimator].kind
    if isinstance(estimator, type) or not hasattr(estimator, "__sklearn_tags__"):
        return None
    if is_classifier(estimator):
        return "classes"
    return "continuous" if is_regressor(estimator) else None


def check_learner(estimator: Any, param_grid: Any = None) -> Learner:
    """Return the learner for a name, or for any estimator."""
    if not isinstance(estimator, str):
        if isinstance(estimator, type) or not hasattr(estimator, "predict"):
            raise TypeError(
                f"Expected one of {tuple(_NAMED)}, or an instance of a scikit-learn "
                f"classifier or regressor; got {estimator!r}."
            )
        candidates = list(ParameterGrid(param_grid or {}))
        return Learner(partial(_configured, estimator), _simplest_first(candidates))
    named = _NAMED[check_name(estimator, "classifier or regressor", _NAMED)]
    if estimator == "blend":
        return _blend(param_grid)
    candidates = list(ParameterGrid(named.grid if param_grid is None else param_grid))
    for params in candidates:
        for key in params.keys() & named.grid.keys():
            _CHECKS[key](params[key], key)
    is_fast = all(
        params.keys() == named.grid.keys()
        and all(low <= params.get(k, 1) <= high for k, (low, high) in _FAST.items())
        for params in candidates
    )
    if penalty := named.penalty:
        candidates.sort(key=lambda params: -params.get(penalty, 0))
    fast_path = named.fast_path if is_fast else None
    in_order = _simplest_first(candidates)
    return Learner(
        named.build,
        in_order,
        fast_path,
        named.kind,
        tuple(named.grid),
        is_cheap_to_apply=is_fast and estimator in _CHEAP_TO_APPLY,
    )


def unit_free(learner: Learner) -> Learner:
    """Adapt a learner to columns in unlike units, which only k-NN minds."""
    if learner.build is not _neighbors:
        return learner
    path = learner.fast_path and _scaled_neighbors_path
    return replace(learner, build=_scaled_neighbors, fast_path=path)


def _scaled_neighbors(**params: Any) -> Any:
    return make_pipeline(StandardScaler(with_mean=False), _neighbors(**params))


def _scaled_neighbors_path(train: Floats, codes: Ints, test: Floats, *rest: Any) -> Any:
    _, spread = scaler(train)
    return neighbors_path(train / spread, codes, test / spread, *rest)


def _blend(param_grid: Any) -> Learner:
    """Return the learner whose candidates are QDA's, and then the kernel's."""
    grids = [_NAMED["qda"].grid, _NAMED["blend"].grid]
    candidates = list(ParameterGrid(grids if param_grid is None else param_grid))
    for params in candidates:
        if all(params.keys() != grid.keys() for grid in grids):
            raise ValueError(
                "A candidate of the blend has a shrinkage, or a gamma and an alpha; "
                f"got {params}. Give param_grid as a list of two grids."
            )
        for key, value in params.items():
            _CHECKS[key](value, key)
    parameters = "shrinkage", "gamma", "alpha"
    return Learner(
        Blend, _simplest_first(candidates), blend_path, "classes", parameters, True
    )


def _simplest_first(candidates: list[dict[str, Any]]) -> tuple[dict[str, Any], ...]:
    """Sort by k and C, also inside a pipeline; otherwise keep the grid's order."""

    def complexity(params: dict[str, Any]) -> list[float]:
        return [
            v
            for k, v in sorted(params.items())
            if k.split("__")[-1] in ("n_neighbors", "C")
        ]

    if not candidates:
        raise ValueError("param_grid is empty. Give it some values, or pass None.")
    return tuple(sorted(candidates, key=complexity))
