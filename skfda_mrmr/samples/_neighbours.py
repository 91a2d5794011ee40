"""Noticing rows that are not independent: replicates, drift and shared trends."""

import numpy as np
from scipy.stats import rankdata

from .._checks import warn
from .._messages import LeakWarning, cure, option
from .._scaling import in_unit_range
from .._typing import Floats
from ._sample import Sample

_N_LAGS = 10
_MOST_POINTS = 100
_MOST_RESPONSES = 3
_FEWEST_CURVES = 16
_POLYNOMIAL_DEGREE = 4
_INFLATED = 1.3  # a factor on the variance of a correlation
_SURE = 3.0  # standard errors
_SURE_AMONG_POINTS = 3.5  # standard errors, for the largest of many
_STEPS_PER_RESTART = 40  # sorted rows may start anew this often, as in several batches
_FEWEST_RESTARTS = 2
_NOTHING_LEFT = 1e-8  # of a column whose largest value was 1
_HIGHEST_CORRELATION = 1 - 1e-12


def warn_of_neighbours(sample: Sample, if_in_time: str) -> bool:
    """Warn if, without groups, neighbouring rows are alike. Return whether they are."""
    if sample.groups is not None or len(sample.curves) < _FEWEST_CURVES:
        return False
    if not _are_autocorrelated(sample):
        return False
    warn(
        "Neighbouring rows are alike, in the curves and in y, so even noise can look "
        "like a finding. "
        + cure("For replicates or batches, give {groups}; for time order, ")
        + if_in_time
        + ".",
        LeakWarning,
    )
    return True


def warn_of_shared_trend(sample: Sample) -> None:
    """Warn if y and the curves both trend along the rows, or the groups compared."""
    means = sample.row_filter
    if sample.design.is_within or means.n < _FEWEST_CURVES:
        return
    y = means(sample.coded.as_columns().T).T
    points = means(_some_points(sample).T).T
    basis = means(sample.covariate_basis[1].T).T
    if _share_a_trend(y, points, basis):
        units = "rows" if sample.groups is None else "groups"
        warn(
            f"The curves and y trend together along the {units}, so even noise can "
            f"look like a finding. If the {units} are in time order, use "
            + option("ordered", True)
            + ", or give the time as a covariate.",
            LeakWarning,
        )


def _some_points(sample: Sample) -> Floats:
    matrix = sample.curves.matrix
    return matrix[:, :: 1 + matrix.shape[1] // _MOST_POINTS]


def _are_autocorrelated(sample: Sample) -> bool:
    """Whether Bartlett's factor shows that the variance of a correlation is raised."""
    y = sample.coded.as_columns()
    points = _some_points(sample)
    _, basis = sample.covariate_basis
    # Curves that are merely sorted by y are alike through it, which does no harm.
    effects = y
    if not sample.target.n_classes:
        ranks = rankdata(y[:, :_MOST_RESPONSES], axis=0) / len(y) - 0.5
        powers = range(1, _POLYNOMIAL_DEGREE + 1)
        effects = np.hstack([ranks**power for power in powers])
    left = _unit_residuals(points, np.hstack([basis, effects]))
    if _autocorrelations(left, n_lags=1).item() * len(y) ** 0.5 <= _SURE:
        return False
    of_curves = _autocorrelations(left)
    of_y = _autocorrelations(_unit_residuals(y, basis))
    return bool(1 + 2 * of_y @ of_curves > _INFLATED)


def _share_a_trend(y: Floats, points: Floats, basis: Floats) -> bool:
    """Whether y and some point both go with the row's number, beyond the covariates."""
    time = _unit_residuals(np.arange(len(y), dtype=float)[:, None], basis)
    if not time.size or _is_sorted(y):
        return False

    def largest_z(columns: Floats) -> float:
        correlation = np.abs(time.T @ _unit_residuals(columns, basis)).max(initial=0)
        return np.arctanh(min(correlation, _HIGHEST_CORRELATION)) * (len(y) - 3) ** 0.5

    return largest_z(y) > _SURE and largest_z(points) > _SURE_AMONG_POINTS


def _is_sorted(y: Floats) -> bool:
    """Whether the rows are sorted by a response or by the class, perhaps in batches."""
    steps = np.diff(y, axis=0)
    restarts = np.minimum((steps > 0).sum(axis=0), (steps < 0).sum(axis=0))
    return bool(restarts.min() <= max(_FEWEST_RESTARTS, len(y) / _STEPS_PER_RESTART))


def _unit_residuals(columns: Floats, given: Floats) -> Floats:
    """Return what `given` leaves of each column at length 1, if it leaves anything."""
    columns = in_unit_range(columns.T).T
    rounding = max(given.shape) * np.finfo(float).eps
    left = columns - given @ (np.linalg.pinv(given, rounding) @ columns)
    lengths = np.linalg.norm(left, axis=0)
    is_left = lengths > _NOTHING_LEFT
    return left.compress(is_left, axis=1) / lengths[is_left]


def _autocorrelations(columns: Floats, n_lags: int = _N_LAGS) -> Floats:
    """Return the mean autocorrelation of unit columns, at each lag."""
    sums = [np.vdot(columns[lag:], columns[:-lag]) for lag in range(1, n_lags + 1)]
    return np.divide(sums, max(columns.shape[1], 1))
