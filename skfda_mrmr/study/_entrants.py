"""From names and mappings to the models, methods and classifiers of a comparison."""

from collections.abc import Iterable, Mapping
from copy import copy
from fnmatch import fnmatchcase
from numbers import Number
from typing import Any

from .._checks import check_count, check_name, unknown_name
from .._names import BASE, CODES, PAPERS_CLASSIFIERS, SELECTORS
from ..inputs.targets import Target, check_labels
from ..learners import check_learner, learner_kind
from ..samples import Sample
from ..simulation import MODELS, Process
from ..validation import Fold, check_folds, names_rows, shuffled_folds


def check_methods(methods: Any, kind: str) -> dict[str, Any]:
    """Return each method's code or selector, by name."""
    default = CODES if kind == "classes" else ["RD", "RP", BASE]
    named = _by_name(default if methods is None else methods, "methods")
    for name, method in named.items():
        if isinstance(method, str):
            check_name(method, "method", [*SELECTORS, BASE])
            continue
        if isinstance(method, tuple):
            method = _check_pair(name, method)
        if isinstance(method, type) or not hasattr(method, "transform"):
            raise TypeError(
                f"Method {name!r} must be a code such as 'RD', or an instance "
                f"with fit and transform; got {method!r}."
            )
    return named


def _check_pair(name: str, pair: tuple[Any, ...]) -> Any:
    """Return the transformer of a pair, whose second entry must be its parameter."""
    is_pair = len(pair) == 2 and isinstance(pair[1], str)
    if not is_pair or isinstance(pair[0], type) or not hasattr(pair[0], "get_params"):
        raise TypeError(
            f"Method {name!r} is a tuple, so it must be a transformer and the name of "
            f"its count, such as (SelectKBest(), 'k'); got {pair!r}."
        )
    transformer, parameter = pair
    check_name(parameter, "parameter", transformer.get_params())
    return transformer


def check_learners(learners: Any, kind: str) -> dict[str, Any]:
    """Return each classifier's or regressor's name or estimator, by name."""
    is_classes = kind == "classes"
    role, other = (
        ("classifier", "regressor") if is_classes else ("regressor", "classifier")
    )
    default = PAPERS_CLASSIFIERS if is_classes else ["ridge"]
    named = _by_name(default if learners is None else learners, f"{role}s")
    for name, learner in named.items():
        check_learner(learner)
        if learner_kind(learner) not in (kind, None):
            raise TypeError(f"{name!r} is a {other}, but is among the {role}s.")
    return named


def is_empty(learners: Any) -> bool:
    """Whether the learners are given, and there are none."""
    return isinstance(learners, list | tuple | Mapping) and not learners


def check_target(y: Any, n_curves: int, classifiers: Any, regressors: Any) -> Target:
    """Read y as the learners that are given need it."""
    target = "auto" if regressors is None else "continuous"
    has_classifiers = not (classifiers is None or is_empty(classifiers))
    labels = check_labels(y, n_curves, target, expects_classes=has_classifiers)
    if has_classifiers and not labels.n_classes:
        raise ValueError(
            "classifiers were given, but y looks continuous. For a response, give "
            "regressors instead; for labels, pass them as strings."
        )
    return labels


def check_one_kind(classifiers: Any, regressors: Any) -> None:
    """Refuse learners of both kinds."""
    if classifiers is not None and regressors is not None:
        raise ValueError(
            "Give classifiers for classes or regressors for a response, not both."
        )


def check_inner_cv(cv: Any, name: str) -> Any:
    """Return a number of folds or a splitter, which can split any training set."""
    if isinstance(cv, Number):
        return check_count(cv, name, minimum=2)
    if not hasattr(cv, "get_n_splits") or names_rows(cv):
        raise TypeError(f"{name} must be an int or a splitter like KFold; got {cv!r}.")
    return cv


def folds_within(known: Sample, cv: Any, seed: int) -> list[Fold]:
    """Split a training set. What shuffles and has no seed of its own gets this one."""
    if isinstance(cv, int):
        return shuffled_folds(known, cv, seed)
    if getattr(cv, "shuffle", True) and getattr(cv, "random_state", 0) is None:
        cv = copy(cv)
        cv.random_state = seed
    return check_folds(known, cv)


def check_models(models: Any) -> dict[str, Any]:
    """Return each model or tuple of data by name, with patterns like "G*" expanded."""
    if _is_data(models):
        named = {"data": models}
    elif isinstance(models, Mapping):
        named = _by_name(models, "models")
    else:
        patterns = _by_name("*" if models is None else models, "models")
        named = {name: name for pattern in patterns for name in _matching(pattern)}
    for name, model in named.items():
        if isinstance(model, str):
            named[name] = MODELS[check_name(model, "model", MODELS)]
        elif not (_is_data(model) or _is_model(model)):
            raise TypeError(
                f"Model {name!r} must have sample and posterior or regression, as "
                "ConditionalModel, LogisticModel and RegressionModel do, or be real "
                f"data as (X, y) or (X, y, groups); got {model!r:.200}."
            )
    return named


def _is_data(model: Any) -> bool:
    is_tuple = isinstance(model, tuple) and len(model) in (2, 3)
    return is_tuple and not isinstance(model[0], str) and not _is_model(model[0])


def _is_model(model: Any) -> bool:
    """Whether it draws curves and y. A process and a DataFrame only have the name."""
    is_other = isinstance(model, type | Process) or hasattr(model, "shape")
    return hasattr(model, "sample") and not is_other


def _matching(pattern: str) -> list[str]:
    names = [name for name in MODELS if fnmatchcase(name, pattern)]
    if not names:
        raise ValueError(unknown_name(pattern, "model", MODELS))
    return names


def _by_name(entrants: Any, what: str) -> dict[str, Any]:
    if isinstance(entrants, str) or not isinstance(entrants, Iterable):
        entrants = [entrants]
    names = list(entrants)
    if not names:
        raise ValueError(f"{what} is empty. Name at least one, or pass None for all.")
    for name in names:
        if not isinstance(name, str):
            raise TypeError(
                f"{what} takes names, or a mapping from names to your own objects such "
                f"as {{'mine': ...}}; got {name!r}."
            )
    return dict(entrants) if isinstance(entrants, Mapping) else {n: n for n in names}
