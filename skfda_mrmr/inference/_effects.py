"""How each interval's point acts on y, given the others."""

import numpy as np
from scipy.special import stdtrit

from .._typing import Floats, Ints
from ..samples import RowFilter, Sample
from ._regression import ROUNDING, at_length_one, orthonormal, standardized, without

_DRAWS = 16


def find_effects(sample: Sample, rows: RowFilter, draws: Ints, level: float) -> Floats:
    """Return each peak's partial correlation, and its slope with a lower and upper end.

    The first of the `draws` has the peaks. Each other has a point for each peak, and
    then its other points, or -1. How the slopes move among them widens their intervals.
    """
    peaks, curves = draws[0][draws[0] >= 0], sample.curves
    stand_ins = draws[np.linspace(1, len(draws) - 1, _DRAWS).astype(int)]
    out = np.full((len(peaks), 4), np.nan)
    points = np.union1d(peaks, stand_ins[stand_ins >= 0])
    raw = curves.matrix[:, points].T, curves.fixed.T, sample.target.as_columns().T
    z, fixed, y = (rows.deviations(standardized(each)) for each in raw)

    def design(taken: Ints) -> Floats:
        return np.vstack([z[points.searchsorted(taken[taken >= 0])], fixed])

    units = at_length_one(design(peaks))
    for i in range(len(peaks)):
        given = orthonormal(np.delete(units, i, axis=0))
        x, left = without(units[i], given), without(at_length_one(y.copy()), given)
        length = np.maximum(np.linalg.norm(x), ROUNDING)
        size = np.linalg.norm(orthonormal(left) @ x) / length
        out[i, 0] = min(size, 1) * (np.sign(left[0] @ x) if len(y) == 1 else 1)
    if sample.target.has_units and len(y) == 1:
        of_x, of_y = (np.ptp(r, 1) / np.ptp(standardized(r), 1) for r in raw[::2])
        scales = of_y / of_x

        def in_units(taken: Ints) -> Floats:
            fit = _slopes(design(taken), y[0], rows.n)[:, : len(peaks)]
            return fit * scales[points.searchsorted(taken[: len(peaks)])]

        (slopes, errors), drawn = in_units(peaks), np.array([*map(in_units, stand_ins)])
        unit = np.abs(slopes) + errors + np.finfo(float).tiny  # or squares may overflow
        moves, spreads = (drawn[:, 0] - slopes) / unit, drawn[:, 1] / unit
        t = stdtrit(max(rows.n - 1 - len(units), 1), (1 + level) / 2)
        half = t * unit * np.sqrt(np.mean(moves**2 + spreads**2, axis=0))
        out[:, 1:] = np.c_[slopes, slopes - half, slopes + half]
    return out


def _slopes(x: Floats, y: Floats, n: int) -> Floats:
    """Return the slopes, and standard errors that hold for unequal variances (HC3)."""
    gram = x @ x.T
    pulls = np.linalg.inv(gram + np.diag(1e-13 * gram.diagonal() + ROUNDING**2)) @ x
    slopes, leverages = pulls @ y, (pulls * x).sum(axis=0)
    errors = (y - slopes @ x) / (1 - leverages).clip(0.05)
    return np.array([slopes, np.sqrt(pulls**2 @ errors**2 * len(y) / (n - 1))])
