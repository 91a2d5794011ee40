"""A sample as the sampler sees it: standardised points, their squares, and y."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy.ndimage import gaussian_filter1d

from .._typing import Floats, Ints
from ..samples import Sample
from ._gibbs import Terms

_WILD, _CARRIERS_A_DEVIATION = 3.0, 6  # the first in standard deviations
_FAR, _MOST_CURVES = 1.5, 0.9  # so many times as far out as this share of the curves
_UNDONE = -0.1  # the correlation of successive steps, below which curves are noisy
_REACHES = 1.5, 5.0  # of the local means of noisy curves, in grid steps
_ROUNDING = 1e-6
_MOST_RESPONSES, _CURVES_A_RESPONSE, _MOST_OF_THEM = 10, 5, 0.95


def build_terms(
    sample: Sample, points: Ints, include: Ints, stretches: Sequence[Ints]
) -> tuple[Terms, Ints]:
    """Return the terms of these points, and the point that each belongs to.

    They are given the covariates and the points to `include`. `stretches` has the runs
    of neighbouring points.
    """
    curves = _shrunk(sample.curves.matrix.T.copy())
    weights = np.ones(curves.shape[1])
    if sample.groups is not None:
        weights /= np.bincount(sample.groups)[sample.groups]
    n = round(weights.sum())
    _at_length_one(curves, np.full(len(weights), 1 / len(weights)))
    weights *= _trust(curves[points])
    weights /= weights.sum()
    fixed = np.vstack([_shrunk(sample.curves.fixed.T.copy()), curves[include]])
    given = _orthonormal(_at_length_one(fixed, weights))
    responses = _responses(sample, weights, n)

    # Without local means, neighbours would be taken just to average the noise away.
    noisy = [run for run in stretches if _is_noisy(curves[run])]
    owners = np.concatenate([points, points, *noisy * len(_REACHES)])
    values = curves[np.r_[owners, [0] * len(responses)]]
    values[len(owners) :], start = responses, 2 * len(points)
    for reach, run in product(_REACHES, noisy):
        means, start = values[start : start + len(run)], start + len(run)
        gaussian_filter1d(means, reach, axis=0, output=means)
    terms, squares = values[: len(owners)], values[len(points) : 2 * len(points)]
    # If few curves carry y, as a rare class does, they may share large squares by luck.
    carriers = 1 / (responses**4).sum(axis=1).max()
    bound = min(1 + carriers / _CARRIERS_A_DEVIATION, _WILD)
    np.square(_bounded(squares, weights, bound), out=squares)
    _at_length_one(terms, weights)
    for rows in np.array_split(values, 1 + values.size // 2**20) if len(given) else ():
        rows -= rows @ given.T @ given
    values[:] = stored = values.astype(np.float32)  # so that all products agree
    lengths, products = np.vecdot(values, values), values[len(owners) :] @ values.T
    return Terms(stored, lengths, products, n, len(given)), owners


def _trust(points: Floats) -> Floats:
    """Return less than 1 for a curve that is far out, in its values or its steps."""
    trust = np.ones(points.shape[1])
    for rows in (points, np.diff(points, axis=0)):
        squares = np.einsum("ji,ji->i", rows, rows)
        if limit := _FAR**2 * np.sort(squares)[int(_MOST_CURVES * (len(squares) - 1))]:
            trust = np.minimum(trust, limit / np.maximum(squares, limit))
    return trust**2


def _is_noisy(run: Floats) -> bool:
    """Whether successive steps undo each other, as those of white noise do by half."""
    steps = np.diff(run, axis=0)
    return bool(np.vdot(steps[1:], steps[:-1]) < _UNDONE * np.vdot(steps, steps))


def _responses(sample: Sample, weights: Floats, n: int) -> Floats:
    """Return orthonormal rows that span y, or the leading ones of many responses."""
    y = _shrunk(sample.coded.as_columns().T.copy())
    if sample.coded.n_classes:
        return _orthonormal(_at_length_one(y, weights))
    y = _at_length_one(_bounded(y, weights), weights)
    if len(y) <= (most := min(_MOST_RESPONSES, max(n // _CURVES_A_RESPONSE, 1))):
        return _orthonormal(y)
    _, lengths, rows = np.linalg.svd(y, full_matrices=False)
    shares = np.cumsum(lengths**2) / (lengths**2).sum()
    return rows[: min(most, 1 + shares.searchsorted(_MOST_OF_THEM))]


def _bounded(rows: Floats, weights: Floats, bound: float = _WILD) -> Floats:
    """Standardise rows in place, and draw wild values in."""
    _at_length_one(rows, weights)
    rows /= np.sqrt(weights)
    return rows.clip(-bound, bound, out=rows)


def _shrunk(rows: Floats) -> Floats:
    """Remove each row's offset and unit before they cost digits, or overflow."""
    rows -= rows[:, :1].copy()
    reach = np.abs(rows).max(axis=1, keepdims=True)
    return np.divide(rows, reach, out=rows, where=reach > 0)


def _at_length_one(rows: Floats, weights: Floats) -> Floats:
    """Centre, weigh and scale rows in place. One that is as good as constant is 0."""
    rows -= (rows @ weights)[:, None]
    rows *= np.sqrt(weights)
    lengths = np.sqrt(np.vecdot(rows, rows))
    rows /= np.where(lengths > _ROUNDING, lengths, np.inf)[:, None]
    return rows


def _orthonormal(rows: Floats) -> Floats:
    if len(rows) < 2:
        return rows[rows.any(axis=1)]
    _, lengths, basis = np.linalg.svd(rows, full_matrices=False)
    return basis[lengths > _ROUNDING]
