"""Whether a table's columns are those that a selector saw in `fit`."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._checks import warn
from ..inputs import read_headers


def to_builtin(headers: pd.Index | None) -> Sequence[Any] | None:
    """Return labels in a form whose pickle does not depend on pandas' internals."""
    if isinstance(headers, pd.RangeIndex):
        return range(headers.start, headers.stop, headers.step)
    return None if headers is None else headers.tolist()


def empty_table(headers: pd.Index) -> Any:
    """Stand in for a table of any library, where scikit-learn looks for names."""
    empty = np.empty((0, len(headers)))
    if _are_names(headers) and headers.is_unique:
        return pd.DataFrame(empty, columns=[str(header) for header in headers])
    return empty


def compare_as_grids(seen: Sequence[Any] | None, headers: pd.Index | None) -> bool:
    """Whether labels count by their numbers alone, as "850 nm" and 850.0 do."""
    if headers is None or headers.tolist() == seen:
        return True
    new = read_headers(headers)
    context = "" if seen is None else read_headers(pd.Index(seen)).context
    if context and new.context:
        return context == new.context
    # pandas' default labels are no grid to set against "850 nm" or a date.
    is_default = isinstance(seen, range) or isinstance(headers, pd.RangeIndex)
    return new.grid is not None and not (is_default and (context or new.context))


def check_same_labels(seen: Sequence[Any] | None, headers: pd.Index) -> None:
    """Compare labels that scikit-learn, which knows only strings, passes over."""
    new = headers.tolist()
    if seen is None or list(seen) == new or _are_names(seen) != _are_names(new):
        return
    if set(seen) == set(new):
        raise ValueError(
            "The columns of X are in another order than in fit. Reorder them, so "
            f"that they run from {seen[0]!r} to {seen[-1]!r}."
        )
    if len(new) == len(seen):
        old, other = next(
            pair for pair in zip(seen, new, strict=True) if pair[0] != pair[1]
        )
        warn(
            f"X has the column {other!r} where fit saw {old!r}. They are matched by "
            "position."
        )


def _are_names(headers: Iterable[Any]) -> bool:
    return all(isinstance(header, str) for header in headers)
