"""The arguments of `fit_model` in, a checked procedure and labels out."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from .._checks import check_count, check_generator, check_name, check_real
from .._messages import option
from .._names import CLASSIFIERS, PARTIAL, REGRESSORS, RULES, SELECTORS
from ..inputs import Labels, check_labels
from ..learners import learner_kind
from ._procedure import Procedure

_SMALLEST_ALPHA = 1e-4


def check_procedure(
    kind: str,
    *,
    methods: Any = None,
    learners: Any = None,
    n_points: Any = None,
    max_points: Any = 20,
    alpha: Any = None,
    rule: Any = "best",
    spacing: Any = None,
    random_state: Any = 0,
) -> Procedure:
    """Fill in what suits this kind of target, and check the settings together."""
    is_classes = kind == "classes"
    methods = _names(methods, "method", SELECTORS) or (
        ("RD", "RP") if is_classes and alpha is None else ("RP",)
    )
    learners = _names(learners, "learner", [*CLASSIFIERS, *REGRESSORS]) or (
        ("qda",) if is_classes else REGRESSORS
    )
    for learner in learners:
        if learner_kind(learner) != kind:
            role, what, names = (
                ("regressor", "classes", CLASSIFIERS)
                if is_classes
                else ("classifier", "a response", REGRESSORS)
            )
            raise ValueError(
                f"{learner!r} is a {role}, but the target is read as {what}. Name one "
                f"of {', '.join(names)}; or read the target otherwise, with "
                + option("target", "continuous" if is_classes else "classes")
                + "."
            )
    check_name(rule, "rule", RULES)
    deciding = {
        "n_points": n_points,
        "alpha": alpha,
        "rule": None if rule == "best" else rule,
    }
    if (
        len(given := [name for name, value in deciding.items() if value is not None])
        > 1
    ):
        raise ValueError(
            option(given[0])
            + " and "
            + option(given[1])
            + " both decide how many points. Give one of them."
        )
    if alpha is not None and (len(methods) > 1 or methods[0] not in PARTIAL):
        raise ValueError("alpha needs a single method, RP or CP. Name one of them.")
    if (
        alpha is not None
        and not _SMALLEST_ALPHA <= check_real(alpha, option("alpha")) < 1
    ):
        raise ValueError(f"alpha is a chance from {_SMALLEST_ALPHA:g} to below 1.")
    if random_state is None or isinstance(
        random_state, np.random.Generator | np.random.RandomState
    ):
        random_state = int(check_generator(random_state).integers(2**32))
    return Procedure(
        methods,
        learners,
        None if n_points is None else check_count(n_points, option("n_points")),
        check_count(max_points, option("max_points")),
        alpha,
        rule,
        None if spacing is None else check_real(spacing, option("spacing"), at_least=0),
        check_count(random_state, option("random_state"), 0, maximum=2**32 - 1),
    )


def check_target(y: Any, n_curves: int, target: str, learners: Any) -> Labels:
    """Read y as `target` says, or else as the learners or its decimals show."""
    kinds = set(
        map(learner_kind, _names(learners, "learner", [*CLASSIFIERS, *REGRESSORS]))
    )
    if target == "auto" and kinds == {"continuous"}:
        target = "continuous"
    if target == "auto" and kinds != {"classes"} and has_decimals(y):
        target = "continuous"
    return check_labels(y, n_curves, target)


def has_decimals(y: Any) -> bool:
    """Whether y is numbers, not all of them whole, and not declared as categories."""
    column = y.iloc[:, 0] if isinstance(y, pd.DataFrame) else y
    if isinstance(getattr(column, "dtype", None), pd.CategoricalDtype):
        return False
    values = pd.Series(np.asarray(y, dtype=object).ravel()).infer_objects()
    return values.dtype.kind == "f" and bool((values % 1 > 0).any())


def name_targets(y: Any, labels: Labels) -> list[str | None]:
    """Return the name of y, or one for each of several responses."""
    given = list(getattr(y, "columns", [getattr(y, "name", None)]))
    if labels.values.ndim == 1:
        return [str(given[0]) if given[0] not in (None, "") else None]
    n_responses = labels.values.shape[1]
    is_named = len(set(map(str, given))) == n_responses
    return [str(name) for name in (given if is_named else range(n_responses))]


def _names(given: Any, what: str, known: list[str]) -> tuple[str, ...]:
    if given is None:
        return ()
    names = (
        list(given)
        if isinstance(given, Iterable) and not isinstance(given, str)
        else [given]
    )
    if not names:
        raise ValueError(
            f"No {what} is named. Name at least one, or leave the option out."
        )
    if isinstance(given, dict) or not all(isinstance(name, str) for name in names):
        raise TypeError(
            f"A model takes each {what} by its name, such as {known[0]!r}, so that it "
            f"can be saved; got {given!r}. For an estimator of your own, use MRMRCV."
        )
    return tuple(dict.fromkeys(check_name(name, what, known) for name in names))
