"""What makes noise look like a finding: copies, and y among the covariates."""

import numpy as np
import pandas as pd

from .._checks import warn
from .._messages import Doubt, option
from .._typing import Floats, Ints, Mask
from ._neighbours import ALIKE
from ._sample import Sample

_COPIES, _GIVEN_AWAY = "Many curves are copies", "The covariates give y away"
LEAKS = f"{_COPIES}|{_GIVEN_AWAY}|{ALIKE}"

_MANY, _FEWEST = 0.25, 4  # a share of the curves or of a class, and a number
_EXACT = 1e-4  # of y's variance: so little may be left by rounding a copy of it


def warn_of_covariates(sample: Sample) -> None:
    """Warn if the covariates are y in another form."""
    if not sample.curves.fixed.size:
        return
    fixed, y = sample.curves.fixed, sample.coded.as_columns()
    y, (_, basis) = y - y.mean(axis=0), sample.covariate_basis
    is_exact = ((y - basis @ (basis.T @ y)) ** 2).sum(0) < _EXACT * (y**2).sum(0)
    if n_classes := sample.coded.n_classes:  # a number may code the classes
        pairs = (np.c_[column, sample.coded.values] for column in fixed.T)
        counts = [(len(np.unique(p, axis=0)), len({*p[:, 0]})) for p in pairs]
        is_exact = is_exact.all() | np.equal(counts, n_classes).all(axis=-1)
    if is_exact.any() and basis.shape[1] + _FEWEST <= len(y):
        centred = fixed - fixed.mean(axis=0)
        likeness = np.abs(y.T @ centred / np.linalg.norm(centred, axis=0).clip(1e-300))
        name = sample.curves.covariates.names[likeness.max(axis=0).argmax()]
        warn(
            f"{_GIVEN_AWAY}, above all {name.partition('=')[0]!r}, so the curves have "
            "nothing left to tell. If that is the target, or is made from it, drop it.",
            Doubt,
        )


def warn_of_copies(sample: Sample) -> None:
    """Warn if many curves have a copy that is not in their own group."""
    matrix, strata = sample.curves.matrix, sample.target.strata
    if len(np.unique(matrix.sum(axis=1))) == len(matrix):  # as is usual, and quick
        return
    codes = _codes(matrix)
    groups = np.arange(len(codes)) if sample.groups is None else sample.groups
    n_groups = pd.Series(groups).groupby(codes).nunique().to_numpy()
    firsts = np.unique(codes, return_index=True)[1]
    is_copy = ((n_groups > 1) & _stands_apart(matrix[firsts]))[codes]
    parts = [is_copy, *(is_copy[strata == code] for code in np.unique(strata))]
    if any(part.sum() >= max(_FEWEST, _MANY * len(part)) for part in parts):
        pair = np.flatnonzero(codes == codes[is_copy.argmax()])
        warn(
            f"{_COPIES}: {is_copy.sum()} of the {len(codes)} equal another, as curves "
            f"{pair[0]} and {pair[1]} do, counting from 0. They pass for independent "
            "evidence, so even noise looks like a finding. Keep one of each, or put "
            "the copies of a curve in one of the " + option("groups") + ".",
            Doubt,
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
