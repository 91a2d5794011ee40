"""Text that shows the settings of a user's object, the same in any process.

`repr` will not do: it holds memory addresses, and scikit-learn shortens it. What is not
made of plain arguments, as a function is not, is only named, in «guillemets»; its
behaviour is checked instead. Changing how a text is written needs a migration.
"""

import hashlib
import inspect
import re
from collections.abc import Mapping
from dataclasses import is_dataclass
from functools import partial
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from ...simulation import GaussianProcess

_WITHOUT_EFFECT = {"n_jobs", "verbose"}
_LONGEST_LIST = 200  # characters; a longer one is replaced by its hash


def describe(value: Any, parents: tuple[int, ...] = ()) -> str:
    """Write a value out, down to numbers, strings and names."""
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
    if isinstance(value, pd.Series | pd.Index):
        return f"«#{_digest(inner(value.tolist()))}»"
    if isinstance(value, partial):
        return f"partial{inner([value.func, value.args, value.keywords])}"
    if type(value) is GaussianProcess:  # `covariance` is its method, not its argument
        return f"«{value}»"
    parameters = _parameters(value)
    if parameters is None:
        return f"«{getattr(value, '__name__', type(value).__name__)}»"
    arguments = (
        f"{name}={text}"
        for name, parameter in sorted(parameters.items())
        if name not in _WITHOUT_EFFECT
        and (text := inner(getattr(value, name))) != inner(parameter.default)
    )
    return f"{type(value).__name__}({', '.join(arguments)})"


def fits_format_1(stored: str, text: str) -> bool:
    """Whether `stored` is `text`, but for what format 1 tried to spell out."""

    def close(innermost: re.Match[str]) -> str:
        return "«»" if "«" in innermost[0] else f"\1{innermost[1]}\2"

    n_closed = 1
    while n_closed:  # a list with such a part may have been long enough for a hash
        text, n_closed = re.subn(r"\[([^][]*)\]", close, text)
    known = re.split("«[^»]*»", text.translate({1: "[", 2: "]"}))
    return bool(re.fullmatch(".*".join(map(re.escape, known)), stored, re.DOTALL))


def _parameters(value: Any) -> Mapping[str, inspect.Parameter] | None:
    """Return the constructor's parameters, if the object is known to store them."""
    is_ours = type(value).__module__.startswith("skfda_mrmr.")
    stores = is_ours or is_dataclass(value) or hasattr(value, "get_params")
    if not stores or hasattr(value, "__name__"):
        return None
    parameters = inspect.signature(type(value)).parameters
    return parameters if all(hasattr(value, name) for name in parameters) else None


def _listed(items: list[str]) -> str:
    text = ", ".join(items)
    if len(text) <= _LONGEST_LIST:
        return f"[{text}]"
    return f"[«#{_digest(text)}»]" if "«" in text else f"[#{_digest(text)}]"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]
