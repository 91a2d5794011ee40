"""Dropping the intervals whose point only stands in for a bend of the others'."""

import numpy as np
from scipy.special import chdtrc, chdtri, expit

from .._typing import Floats, Ints, Mask
from ._gibbs import EMPTY
from ._regression import ROUNDING, Regression, orthonormal, standardized, without
from ._terms import Terms

_ENOUGH = 12.0  # in twice the log-likelihood, for one response
_KEEPS = 0.9  # of what a point adds to a line
_LANDMARKS, _SCALES = 40, (0.5, 1.5)
_PENALTIES = np.r_[np.inf, np.logspace(0, -9, 19)]  # of the kernel's largest variance
_BEYOND_SEARCH, _RIDGE = 5.0, 0.01


def second_look(
    terms: Terms, regression: Regression, variables: Ints, widths: Ints, others: Floats
) -> Mask:
    """Mask the variables that add enough to any smooth function of the rest.

    The weakest is dropped first. The `others` are terms in no interval, and are given.
    """
    enough = chdtri(len(regression.responses), chdtrc(1, _ENOUGH))
    # The sampler overrates a few curves of a rare class, so its search is paid anew.
    search = 2 * np.log(2 * len(terms.points) / widths) + _BEYOND_SEARCH
    searched = enough + (search - _ENOUGH).clip(0)
    kept = list(range(len(variables)))
    while kept:
        turns = ((variables[i], variables[[k for k in kept if k != i]]) for i in kept)
        gains = np.array([_gains(terms, regression, *turn, others) for turn in turns])
        smooth, straight, logistic = gains.T
        # A point that keeps what it adds to a line was rightly judged by the sampler.
        most = np.maximum(_KEEPS * straight, enough / 3)
        margins = np.minimum(
            smooth - most.clip(max=enough), logistic - most.clip(max=searched[kept])
        )
        if margins.min() >= 0:
            break
        del kept[margins.argmin()]
    return np.isin(np.arange(len(variables)), kept)


def _gains(
    terms: Terms, regression: Regression, own: int, rest: Ints, others: Floats
) -> tuple[float, float, float]:
    """Return twice the log-likelihood it adds: to a bend, a line, a logistic one."""
    z = terms.variables[rest]
    line = orthonormal(regression.terms(lines := np.vstack([z, others])))
    tried = terms.values(np.c_[np.full(len(rest) + 2, own), [EMPTY, own, *rest]])
    new = without(regression.terms(tried), line)
    y = orthonormal(without(regression.responses, line))
    if not len(y):
        return 0.0, np.inf, 0.0
    n = regression.rows.n - 1 - len(regression.given) - len(line)
    known = np.vstack([z, regression.fixed])
    spaces = [known, regression.fit(lines)] if len(known) + len(others) else []
    bumps = [np.empty((0, z.shape[1])), *(b for space in spaces for b in _bumps(space))]
    beyond = (without(regression.seen(each), regression.given) for each in bumps)
    fits = [_Smooth(without(each, line), y, n) for each in beyond]
    smooth = max(fits, key=lambda each: each.evidence.max())
    gains, straight = smooth.gains(new), fits[0].gains(new).max()
    if not regression.is_classes:
        return gains.max(), straight, np.inf
    given = regression.rows(np.vstack([lines, regression.fixed]))
    best = regression.rows(tried[[gains.argmax()]])
    return gains.max(), straight, _logistic_gain(regression, given, best)


def _bumps(space: Floats) -> list[Floats]:
    """Return Gaussians around some of the curves, in whitened values, at each scale."""
    z = orthonormal(standardized(space) / space.shape[1] ** 0.5)
    z *= (z.shape[1] / max(len(z), 1)) ** 0.5
    count = min(_LANDMARKS, 12 * len(z), z.shape[1])
    order = z[:1].sum(axis=0).argsort()
    marks = z[:, order[np.linspace(0, len(order) - 1, count).astype(int)]]
    squares = (marks**2).sum(axis=0)[:, None] - 2 * marks.T @ z + (z**2).sum(axis=0)
    return [np.exp(-(squares / (2 * scale**2)).clip(max=60)) for scale in _SCALES]


class _Smooth:
    """Ridge regression of orthonormal responses on some bumps, at every penalty."""

    def __init__(self, bumps: Floats, y: Floats, n: int) -> None:
        variances, axes = np.linalg.eigh(bumps @ bumps.T)
        is_real = variances > 1e-12 * variances.max(initial=ROUNDING)
        variances = variances[is_real]
        self._basis = axes[:, is_real].T @ bumps / np.sqrt(variances)[:, None]
        penalties = _PENALTIES[:, None] * variances.max(initial=1e-9)
        self._taken = variances / (variances + penalties)
        self._y, self._n, self._along = y, n, y @ self._basis.T
        explained = (self._along * self._taken[:, None]) @ self._along.T
        self._left = (1 + 1e-3 * ROUNDING) * np.eye(len(y)) - explained
        cost = -len(y) * np.log1p(-self._taken).sum(axis=1)
        self.evidence = -n * np.linalg.slogdet(self._left)[1] - cost

    def gains(self, new: Floats) -> Floats:
        """Return what each new row adds to the most evidence."""
        along = new @ self._basis.T
        lengths = np.vecdot(new, new) - self._taken @ (along**2).T
        cross = self._y @ new.T - (self._along * self._taken[:, None]) @ along.T
        explained = (cross * np.linalg.solve(self._left, cross)).sum(axis=1)
        shares = (explained / (lengths + ROUNDING**2)).clip(0, 1 - 1e-12)
        with_new = self.evidence[:, None] - self._n * np.log1p(-shares)
        return with_new.max(axis=0) - self.evidence.max()


def _logistic_gain(regression: Regression, given: Floats, new: Floats) -> float:
    """Return the likelihood ratio of each class against the rest, summed."""
    rows, total = regression.rows, 0.0
    indicators = (regression.y > 0).astype(np.float64)
    present = rows.present(indicators)
    if np.abs(present - present.round()).max() > ROUNDING:  # groups of several classes
        return np.inf
    # What its group or its past says of a row's class.
    expected = present - rows.deviations(indicators)
    values, weights = rows.centred(np.vstack([given, new])), regression.weights**2
    for y, offset in zip(present, expected.round(9), strict=True):
        columns = standardized(np.vstack([offset, values]))
        columns = np.vstack([np.ones(len(y)), columns])
        total += _deviance(columns[:-1], y, weights) - _deviance(columns, y, weights)
    return total * (1 - (len(present) > 1) / len(present))


def _deviance(columns: Floats, y: Floats, weights: Floats) -> float:
    """Fit by Newton's method, halving any step that loses. A slight ridge ends it."""

    def loss(slopes: Floats) -> float:
        scores = slopes @ columns
        deviance = 2 * weights @ (np.logaddexp(0, scores) - y * scores)
        return float(deviance + _RIDGE * slopes @ slopes)

    best = loss(slopes := np.zeros(len(columns)))
    ridge = _RIDGE * np.eye(len(slopes))
    for _ in range(30):
        p = expit(slopes @ columns)
        curvature = (columns * weights * p * (1 - p)) @ columns.T + ridge
        step = np.linalg.solve(curvature, columns * weights @ (y - p) - ridge @ slopes)
        while (new := loss(slopes + step)) > best + 1e-9:
            step /= 2
        slopes, gain, best = slopes + step, best - new, new
        if gain < 0.01:
            break
    return best
