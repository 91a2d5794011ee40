"""What makes noise look like a finding: copies, and y among the covariates."""

import numpy as np
import pandas as pd

from .._checks import warn
from .._messages import LeakWarning, option
from .._typing import Floats, Ints, Mask
from ._sample import Sample

_MANY_COPIES = 0.25  # of the curves, or of a class
_FEWEST_CURVES = 4
_EXACT = 1e-4  # of y's variance: so little may be left by rounding a copy of it


def warn_of_covariates(sample: Sample) -> None:
    """Warn if the covariates are y in another form."""
    fixed = sample.curves.fixed
    if not fixed.size:
        return
    y = sample.coded.as_columns()
    y = y - y.mean(axis=0)
    left = sample.without_covariates(y)
    is_exact = (left**2).sum(axis=0) < _EXACT * (y**2).sum(axis=0)
    if sample.coded.n_classes:
        is_coded = any(_codes_the_classes(column, sample) for column in fixed.T)
        is_given_away = is_coded or is_exact.all()
    else:
        is_given_away = is_exact.any()
    _, basis = sample.covariate_basis
    if is_given_away and basis.shape[1] + _FEWEST_CURVES <= len(y):
        centred = fixed - fixed.mean(axis=0)
        lengths = np.linalg.norm(centred, axis=0).clip(np.finfo(float).tiny)
        likeness = np.abs(y.T @ centred / lengths).max(axis=0)
        name = sample.curves.covariates.names[likeness.argmax()].partition("=")[0]
        warn(
            f"The covariates give y away, above all {name!r}, so the curves have "
            "nothing left to tell. If that is the target, or is made from it, drop it.",
            LeakWarning,
        )


def _codes_the_classes(column: Floats, sample: Sample) -> bool:
    """Whether a covariate has one value of its own for each class."""
    pairs = np.unique(np.c_[column, sample.coded.values], axis=0)
    return len(pairs) == len(np.unique(column)) == sample.coded.n_classes


def warn_of_copies(sample: Sample) -> None:
    """Warn if many curves have a copy that is not in their own group."""
    matrix = sample.curves.matrix
    strata = sample.target.strata
    if len(np.unique(matrix.sum(axis=1))) == len(matrix):  # as is usual, and quick
        return
    codes = _codes(matrix)
    groups = np.arange(len(codes)) if sample.groups is None else sample.groups
    n_groups = pd.Series(groups).groupby(codes).nunique().to_numpy()
    firsts = np.unique(codes, return_index=True)[1]
    is_copy = ((n_groups > 1) & _stands_apart(matrix[firsts]))[codes]
    parts = [is_copy, *(is_copy[strata == code] for code in np.unique(strata))]
    limits = (max(_FEWEST_CURVES, _MANY_COPIES * len(part)) for part in parts)
    if any(part.sum() >= limit for part, limit in zip(parts, limits, strict=True)):
        pair = np.flatnonzero(codes == codes[is_copy.argmax()])
        warn(
            f"Many curves are copies: {is_copy.sum()} of the {len(codes)} equal "
            f"another, as curves {pair[0]} and {pair[1]} do, counting from 0. They "
            "pass for independent evidence, so even noise looks like a finding. Keep "
            "one of each, or put the copies of a curve in one of the "
            + option("groups")
            + ".",
            LeakWarning,
        )


def _stands_apart(distinct: Floats) -> Mask:
    """Mask the curves that share neither half with another.

    Where whole curves agree by chance, as short ones of counts do, halves do far more.
    """
    halves = np.array_split(distinct[:, np.ptp(distinct, axis=0) > 0], 2, axis=1)
    first, second = (np.bincount(codes)[codes] == 1 for codes in map(_codes, halves))
    return first & second


def _codes(rows: Floats) -> Ints:
    return pd.factorize(np.array([row.tobytes() for row in rows + 0.0], object))[0]
