"""Noticing rows that are alike, as replicates are and series that drift."""

import numpy as np
from scipy.stats import rankdata

from .._checks import warn
from .._messages import Doubt, cure
from .._typing import Floats
from ._sample import Sample

ALIKE = "Neighbouring rows are alike"

_LAGS, _MOST_POINTS, _MOST_RESPONSES, _FEWEST_CURVES = 10, 100, 3, 16
_INFLATED, _SURE = 1.3, 3.0  # a factor on a correlation's variance, and standard errors


def warn_of_neighbours(sample: Sample, if_in_time: str) -> None:
    """Warn if, without groups, Bartlett's factor shows that their likeness matters."""
    if sample.groups is not None or (n := len(sample.curves)) < _FEWEST_CURVES:
        return
    y, (_, basis) = sample.coded.as_columns(), sample.covariate_basis
    # Curves that are merely sorted by y are alike through it, which does no harm.
    effects = y
    if not sample.target.n_classes:
        ranks = rankdata(y[:, :_MOST_RESPONSES], axis=0) / n - 0.5
        effects = np.hstack([ranks**power for power in range(1, 5)])
    matrix = sample.curves.matrix
    some = matrix[:, :: 1 + matrix.shape[1] // _MOST_POINTS]
    curves = _memory(some, np.hstack([basis, effects]))
    if curves[0] * n**0.5 > _SURE and 1 + 2 * _memory(y, basis) @ curves > _INFLATED:
        doubt = ", in the curves and in y, so even noise can look like a finding. "
        advice = "For replicates or batches, give {groups}; for time order, {}."
        warn(ALIKE + doubt + cure(advice, if_in_time), Doubt)


def _memory(columns: Floats, given: Floats) -> Floats:
    """Return the mean autocorrelation, at each lag, of what is left of the columns."""
    columns = columns - columns[0]
    columns /= np.abs(columns).max(axis=0).clip(np.finfo(float).tiny)
    left = columns - given @ np.linalg.lstsq(given, columns)[0]
    lengths = np.linalg.norm(left, axis=0)
    left = left.compress(lengths > 1e-8, axis=1) / lengths[lengths > 1e-8]
    sums = [np.vdot(left[lag:], left[:-lag]) for lag in range(1, _LAGS + 1)]
    return np.divide(sums, max(left.shape[1], 1))
