"""Curves that stand in a sample more than once."""

import numpy as np
import pandas as pd

from .._checks import warn
from .._messages import option
from .._typing import Floats, Ints, Mask
from ._problem import Problem

COPIES = "Many curves are copies"

_MANY, _FEWEST = 0.25, 4  # a share of the curves or of a class, and a number


def warn_of_copies(problem: Problem) -> None:
    """Warn if many curves have a copy that is not in their own group."""
    matrix, labels = problem.curves.matrix, problem.labels
    if len(np.unique(matrix.sum(axis=1))) == len(matrix):  # as is usual, and quick
        return
    codes = _codes(matrix)
    groups = np.arange(len(codes)) if problem.groups is None else problem.groups
    n_groups = pd.Series(groups).groupby(codes).nunique().to_numpy()
    firsts = np.unique(codes, return_index=True)[1]
    is_copy = ((n_groups > 1) & _stands_apart(matrix[firsts]))[codes]
    parts = [is_copy]
    if labels.classes is not None:
        parts += [is_copy[labels.values == code] for code in np.unique(labels.values)]
    if any(part.sum() >= max(_FEWEST, _MANY * len(part)) for part in parts):
        pair = np.flatnonzero(codes == codes[is_copy.argmax()])
        warn(
            f"{COPIES}: {is_copy.sum()} of the {len(codes)} equal another, as curves "
            f"{pair[0]} and {pair[1]} do, counting from 0. They pass for independent "
            "evidence, so even noise looks like a finding. Keep one of each, or put "
            "the copies of a curve in one of the " + option("groups") + "."
        )


def _stands_apart(distinct: Floats) -> Mask:
    """Mask the curves that share neither half with another.

    Where whole curves agree by chance, as short ones of counts do, halves do far more.
    """
    halves = np.array_split(distinct[:, np.ptp(distinct, axis=0) > 0], 2, axis=1)
    first, second = (np.bincount(codes)[codes] == 1 for codes in map(_codes, halves))
    return first & second


def _codes(rows: Floats) -> Ints:
    return pd.factorize(np.array([row.tobytes() for row in rows + 0.0], dtype=object))[
        0
    ]
