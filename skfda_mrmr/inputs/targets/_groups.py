"""The `groups` argument in, a code for each curve out."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._messages import option
from ..._typing import Ints


def check_groups(
    groups: Any, n_curves: int, name: Callable[[int], str] = "curve {}".format
) -> Ints | None:
    """Return each curve's position among the sorted groups, or None."""
    if groups is None:
        return None
    names = np.asarray(groups, object if isinstance(groups, list | tuple) else None)
    if names.shape not in ((n_curves,), (n_curves, 1)):
        raise ValueError(
            f"groups has {names.size} entries for {n_curves} curves. Give one group a "
            "curve, in the same order."
        )
    check_single("groups", names.ravel())
    codes, _ = pd.factorize(names.ravel(), sort=True)
    missing = codes < 0
    if missing.any():
        raise ValueError(
            option("groups") + f" has a missing value for {name(int(missing.argmax()))}"
            ". If that curve stands alone, give it a group of its own."
        )
    return codes.astype(np.intp)


def check_single(what: str, cells: NDArray[Any]) -> None:
    """Refuse cells that hold several values each."""
    for cell in cells if cells.dtype == object else ():
        if not isinstance(cell, Hashable):
            raise ValueError(
                f"{what} takes one value for each curve, but has cells of the type "
                f"{type(cell).__name__}. Give each value a column: np.vstack({what})."
            )


def by_appearance(codes: Ints) -> tuple[Ints, Ints]:
    """Return codes that their names cannot affect, and each one's first row."""
    _, first, inverse = np.unique(codes, return_index=True, return_inverse=True)
    return first.argsort().argsort()[inverse], np.sort(first)
