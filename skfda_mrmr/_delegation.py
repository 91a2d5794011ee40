"""Fitting a user's estimator on their behalf."""

from numbers import Integral
from typing import Any

from sklearn import config_context
from sklearn.base import BaseEstimator, clone, is_classifier
from sklearn.model_selection import GroupKFold, StratifiedGroupKFold
from sklearn.utils.metadata_routing import get_routing_for_object
from sklearn.utils.validation import has_fit_parameter

from ._checks import warn

# Under metadata routing, groups are taken unasked, as the group splitters take them:
# without them, replicates would leak between folds in silence.
USES_GROUPS = {"groups": True}


def fit_with_groups(estimator: Any, X: Any, y: Any, groups: Any) -> Any:
    """Fit a fresh copy, handing any groups to each part of it that takes them."""
    if groups is not None and has_fit_parameter(estimator, "groups"):
        estimator.fit(X, y, groups=groups)
    elif groups is not None and _route_groups(estimator):
        with config_context(enable_metadata_routing=True):
            estimator.fit(X, y, groups=groups)
    else:
        estimator.fit(X, y)
    return estimator


def _route_groups(estimator: Any) -> bool:
    """Make the parts of a pipeline or a search ask for groups; say if any gets them."""
    with config_context(enable_metadata_routing=True):
        takers = [part for part in _parts(estimator) if _ask_for_groups(part)]
        is_routed = bool(
            takers and get_routing_for_object(estimator).consumes("fit", ["groups"])
        )
    if takers and not is_routed:
        warn(
            f"groups cannot be passed through {type(estimator).__name__} to its "
            f"{type(takers[0]).__name__}, so replicates can bias what that chooses. "
            "Use it by itself, or in a Pipeline or a GridSearchCV."
        )
    return is_routed


def _parts(estimator: Any) -> list[Any]:
    """Return an estimator and all that it is made of, or may be in a search."""
    params = estimator.get_params() if hasattr(estimator, "get_params") else {}
    found = [estimator, *params.values()]
    for key, grids in params.items():
        if key.endswith(("param_grid", "param_distributions")) and grids:
            for grid in [grids] if isinstance(grids, dict) else grids:
                lists = (
                    each for each in grid.values() if isinstance(each, list | tuple)
                )
                found += [value for values in lists for value in values]
    return [
        part for part in found if hasattr(part, "fit") and not isinstance(part, type)
    ]


def _ask_for_groups(part: Any) -> bool:
    if has_fit_parameter(part, "groups"):
        if hasattr(part, "set_fit_request"):
            part.set_fit_request(groups=True)
        return True
    if not isinstance(part, BaseEstimator):
        return False
    params = part.get_params(deep=False)
    if "cv" not in params or isinstance(cv := params["cv"], str):
        return False
    if cv is None and not hasattr(part, "estimator"):  # as RidgeCV's leave-one-out
        return False
    if cv is None or isinstance(cv, Integral):
        splitter = StratifiedGroupKFold if is_classifier(part) else GroupKFold
        cv = splitter(cv or 5)
        part.set_params(cv=cv)
    if get_routing_for_object(cv).consumes("split", ["groups"]):
        return True
    warn(
        f"The cv of {type(part).__name__} does not keep groups together, so replicates "
        "can bias what it chooses. Give it a number of folds, or GroupKFold."
    )
    return False


def seeded(estimator: Any, seed: int) -> Any:
    """Return a fresh copy, with `seed` wherever a `random_state` is left at None."""
    copy = clone(estimator, safe=False)
    params = copy.get_params() if hasattr(copy, "get_params") else {}
    for key, value in params.items():
        if key.split("__")[-1] == "random_state" and value is None:
            copy.set_params(**{key: seed})
    return copy
