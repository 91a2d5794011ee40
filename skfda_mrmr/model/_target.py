"""How `fit_model` reads y."""

from typing import Any

import numpy as np
import pandas as pd

from ..inputs.targets import Target, check_labels, is_curves
from ..learners import learner_kind
from ._procedure import check_names


def check_target(y: Any, n_curves: int, target: str, learners: Any) -> Target:
    """Read y as `target` says, or else as the learners or its decimals show."""
    kinds = set(map(learner_kind, check_names(learners)))
    if target == "auto" and kinds == {"continuous"}:
        target = "continuous"
    if (
        target == "auto"
        and kinds != {"classes"}
        and not is_curves(y)
        and has_decimals(y)
    ):
        target = "continuous"
    return check_labels(y, n_curves, target, expects_classes=kinds == {"classes"})


def has_decimals(y: Any) -> bool:
    """Whether y is numbers, not all of them whole, and not declared as categories."""
    column = y.iloc[:, 0] if isinstance(y, pd.DataFrame) else y
    if isinstance(getattr(column, "dtype", None), pd.CategoricalDtype):
        return False
    values = pd.Series(np.asarray(y, dtype=object).ravel()).infer_objects()
    return values.dtype.kind == "f" and bool((values % 1 > 0).any())


def name_targets(y: Any, labels: Target) -> list[str | None]:
    """Return the name of y, or one for each of several responses."""
    given = list(getattr(y, "columns", [getattr(y, "name", None)]))
    if labels.values.ndim == 1:
        return [str(given[0]) if given[0] not in (None, "") else None]
    n_responses = labels.values.shape[1]
    is_named = len(set(map(str, given))) == n_responses
    return [str(name) for name in (given if is_named else range(n_responses))]
