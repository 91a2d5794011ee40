"""A sample whose rows have passed through the filter of its study design."""

import numpy as np
from numpy.typing import ArrayLike

from .._checks import warn
from .._typing import Floats
from ..inputs.curves import Curves
from ..inputs.targets import Target
from ._design import StudyDesign
from ._rows import RowFilter
from ._sample import Sample

_CANCELLED = 1e-6  # of y's range: what is left of a y that the filter explains
_ROUNDED_AWAY = 1e-12  # of a column's range: what is left of one that it explains


def filtered(sample: Sample, taken: ArrayLike = ()) -> Sample | None:
    """Return the filtered rows with y as responses, or None if nothing of y is left.

    In time order, the autoregression is fitted to what the covariates and the points
    that are `taken` leave of y. The groups of the result are the filter's strata.
    """
    curves = sample.curves
    y = sample.coded.as_columns().T
    rows = sample.row_filter
    if sample.design.is_ordered:
        given = curves.at(np.array(taken, np.intp))
        ranges = np.ptp(given, axis=0).clip(np.finfo(float).tiny)
        rows = rows.prewhitened(rows.residuals_of(y, ((given - given[0]) / ranges).T))

    responses = rows.deviations((y - y[:, :1]) / np.ptp(y, axis=1, keepdims=True))
    responses = responses[np.ptp(responses, axis=1) > _CANCELLED]
    if not len(responses):
        warn("y follows from its own past, as a trend does: nothing is left to test.")
        return None
    target = Target(responses[0] if len(responses) == 1 else responses.T.copy())

    values = _filter_columns(rows, curves.matrix)
    values = values.reshape(len(values), curves.n_points, -1)
    fixed = _filter_columns(rows, curves.fixed)
    curves = Curves(values, curves.grid, None, curves.covariates, fixed)
    design = StudyDesign(is_within=True, is_ordered=sample.design.is_ordered)
    return Sample(curves, target, rows.strata, sample.threads, design=design)


def _filter_columns(rows: RowFilter, columns: Floats) -> Floats:
    """Filter them. One that is constant within each group must become exactly 0."""
    left = rows.deviations((columns - columns[0]).T).T
    is_gone = np.ptp(left, axis=0) <= _ROUNDED_AWAY * np.ptp(columns, axis=0)
    left[:, is_gone] = 0
    return left
