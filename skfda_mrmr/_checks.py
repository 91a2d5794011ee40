"""Checks of scalar arguments, and warnings, shared by all subpackages."""

import inspect
import math
import warnings
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

import numpy as np

from ._typing import Seed

_MOST_NAMES_LISTED = 15


def check_count(
    value: Any, name: str, minimum: int = 1, *, maximum: float = math.inf
) -> int:
    """Return `value` as an int, if it is a whole number within the bounds."""
    message = name + f" must be an integer of at least {minimum}; got {value!r}."
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(message)
    if int(value) < minimum:
        raise ValueError(message)
    if int(value) > maximum:
        raise ValueError(name + f" is limited to {maximum:,}; got {int(value):,}.")
    return int(value)


def check_real(
    value: Any, name: str, *, above: float = -math.inf, at_least: float = -math.inf
) -> float:
    """Return `value` as a float, if it is finite and within the bounds."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(name + f" must be a number; got {value!r}.")
    number = float(value)
    if not math.isfinite(number):
        raise ValueError(name + f" must be finite; got {number}.")
    if number <= above:
        raise ValueError(name + f" must be greater than {above:g}; got {number:g}.")
    if number < at_least:
        raise ValueError(name + f" must be at least {at_least:g}; got {number:g}.")
    return number


def check_share(value: Any, name: str) -> float:
    """Return `value` as a float, if it is from 0 to 1."""
    if check_real(value, name, at_least=0) > 1:
        raise ValueError(f"{name} is a share, at most 1; got {value}.")
    return float(value)


def check_flag(value: Any, name: str) -> None:
    """Refuse anything but True and False."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False; got {value!r}.")


def check_name(value: Any, what: str, names: Collection[str]) -> str:
    """Return `value`, if it is one of `names`."""
    if not isinstance(value, str) or value not in names:
        raise ValueError(unknown_name(value, what, names))
    return value


def unknown_name(value: Any, what: str, names: Collection[str]) -> str:
    """Word the error for a name that is not among `names`."""
    by_lowercase = {name.lower(): name for name in names}
    close = get_close_matches(str(value).lower(), by_lowercase, n=1, cutoff=0.5)
    message = f"Unknown {what} {value!r}."
    if close:
        message += f" Did you mean {by_lowercase[close[0]]!r}?"
    if len(names) <= _MOST_NAMES_LISTED:
        return f"{message} Valid names: {', '.join(map(repr, names))}."
    first, *_, last = names
    return f"{message} The {len(names)} valid names run from {first!r} to {last!r}."


def list_some(names: Sequence[str], most: int) -> str:
    """Write the first few names, and count the others."""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def check_generator(random_state: Seed) -> np.random.Generator:
    """Turn a seed into a generator, leaving NumPy's global state alone."""
    if isinstance(random_state, np.random.RandomState):
        return np.random.default_rng(random_state.randint(2**31 - 1, size=4))
    if random_state is not None and not isinstance(random_state, np.random.Generator):
        check_count(random_state, "random_state, if not a generator or None,", 0)
    return np.random.default_rng(random_state)


def ignore_warnings(*categories: type[Warning]) -> None:
    """Ignore these kinds of warning, until the caller's `catch_warnings` ends."""
    for category in categories:
        warnings.simplefilter("ignore", category)


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn in the name of the nearest caller outside the package."""
    level = 1
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        level = level + 1
        frame = frame.f_back
    warnings.warn(message, category, stacklevel=level)
