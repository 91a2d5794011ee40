"""From names and mappings to the models, methods and classifiers of a comparison."""

from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from typing import Any

from .._checks import check_name, unknown_name
from .._names import BASE, CODES, PAPERS_CLASSIFIERS, SELECTORS
from ..learners import check_learner, learner_kind
from ..simulation import MODELS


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


def check_models(models: Any) -> dict[str, Any]:
    """Return each model by name, with patterns such as "G*" expanded."""
    if isinstance(models, Mapping):
        named = _by_name(models, "models")
    else:
        patterns = _by_name("*" if models is None else models, "models")
        named = {name: name for pattern in patterns for name in _matching(pattern)}
    for name, model in named.items():
        if isinstance(model, str):
            named[name] = MODELS[check_name(model, "model", MODELS)]
        elif not (hasattr(model, "sample") and hasattr(model, "posterior")):
            raise TypeError(
                f"Model {name!r} must have sample and posterior, as ConditionalModel "
                f"and LogisticModel do; got {model!r}."
            )
    return named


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
