"""Fitting a user's estimator on their behalf."""

from typing import Any

from sklearn.base import clone
from sklearn.utils.validation import has_fit_parameter

# Under metadata routing, groups are taken unasked, as the group splitters take them:
# without them, replicates would leak between folds in silence.
USES_GROUPS = {"groups": True}


def fit_with_groups(estimator: Any, X: Any, y: Any, groups: Any) -> Any:
    """Fit an estimator, handing it the groups if there are any and it takes them."""
    takes_groups = groups is not None and has_fit_parameter(estimator, "groups")
    estimator.fit(X, y, **({"groups": groups} if takes_groups else {}))
    return estimator


def seeded(estimator: Any, seed: int) -> Any:
    """Return a fresh copy, with `seed` wherever a `random_state` is left at None."""
    copy = clone(estimator, safe=False)
    params = copy.get_params() if hasattr(copy, "get_params") else {}
    for key, value in params.items():
        if key.split("__")[-1] == "random_state" and value is None:
            copy.set_params(**{key: seed})
    return copy
