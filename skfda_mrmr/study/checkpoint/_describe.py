"""Text that tells a user's object from a different one, in any process.

`repr` will not do: it holds memory addresses, and scikit-learn shortens it. These
texts are stored in checkpoints, so changing how one is written needs a migration.
"""

import hashlib
import inspect
from collections.abc import Mapping
from functools import partial
from numbers import Integral, Real
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np

_WITHOUT_EFFECT = {"n_jobs", "verbose"}
_LONGEST_LIST = 200  # characters; a longer one is replaced by its hash


def describe(value: Any, parents: tuple[int, ...] = ()) -> str:
    """Write a value out, down to numbers and strings."""
    if id(value) in parents:
        return "..."
    inner = partial(describe, parents=(*parents, id(value)))
    if value is None or isinstance(value, str | bytes | bool):
        return repr(str(value) if isinstance(value, str) else value)
    if isinstance(value, Real):
        return str(int(value)) if isinstance(value, Integral) else f"{value:.12g}"
    if isinstance(value, Mapping):
        return _listed(sorted(f"{inner(k)}: {inner(v)}" for k, v in value.items()))
    if isinstance(value, set | frozenset):
        return _listed(sorted(map(inner, value)))
    if isinstance(value, list | tuple | range):
        return _listed(list(map(inner, value)))
    if isinstance(value, np.ndarray | np.generic):
        return inner(value.tolist())
    if isinstance(value, partial):
        return f"partial{inner([value.func, value.args, value.keywords])}"
    if isinstance(value, MethodType):
        return f"{inner(value.__self__)}.{value.__name__}"
    if isinstance(value, CodeType):
        return inner([value.co_code.hex(), value.co_consts, value.co_names])
    if isinstance(value, FunctionType) and _is_the_users(value):
        return f"{value.__name__}#{_digest(inner(_ingredients(value)))}"
    if hasattr(value, "__name__"):  # a class, a module or a library's function
        return str(value.__name__)
    arguments = (f"{name}={text}" for name, text in _arguments(value, inner).items())
    return f"{type(value).__name__}({', '.join(arguments)})"


def _is_the_users(function: FunctionType) -> bool:
    """Tell a function that may be edited from one that its name identifies."""
    is_local = "<" in function.__qualname__
    return is_local or "-packages" not in function.__code__.co_filename


def _ingredients(function: FunctionType) -> list[Any]:
    """Return a function's code, and the values that it reads from outside."""
    found = inspect.getclosurevars(function)
    outside = {**found.globals, **found.nonlocals}
    return [function.__code__, function.__defaults__, function.__kwdefaults__, outside]


def _arguments(value: Any, inner: Any) -> dict[str, str]:
    """Describe the arguments that an object was made with, except for defaults."""
    if isinstance(value, np.random.RandomState):
        return {"state": inner(value.get_state())}
    try:
        parameters = inspect.signature(type(value)).parameters
    except ValueError:  # a built-in type
        return {}
    if not all(hasattr(value, name) for name in parameters):
        state = getattr(value, "__dict__", {})
        return {name: inner(item) for name, item in sorted(state.items())}
    return {
        name: text
        for name, parameter in sorted(parameters.items())
        if name not in _WITHOUT_EFFECT
        and (text := inner(getattr(value, name))) != inner(parameter.default)
    }


def _listed(items: list[str]) -> str:
    text = ", ".join(items)
    return f"[{text if len(text) <= _LONGEST_LIST else '#' + _digest(text)}]"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]
