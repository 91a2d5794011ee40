"""Short runs of the sampler, which show how the rows should count in the long one.

A wild curve or a wild error weighs less. In time order, the memory of the errors is
filtered out. A skewed y, such as a count, may be taken on a logarithmic scale.
"""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from .._typing import Floats, Ints
from ..samples import RowFilter, Sample
from ._gibbs import EMPTY
from ._posterior import Chains
from ._products import with_products
from ._regression import ROUNDING, Regression, standardized
from ._terms import Terms

_SWEEPS = 20
_FAR, _MOST_CURVES = 1.5, 0.9  # so many times as far out as this share of the curves
_WILD = 4.0  # robust deviations
_USUAL, _USUAL_SIZE = 0.8, 1.28  # a quantile of the errors' size, and a normal's
_SHIFTS = 2.0, 0.7, 0.25  # of y's least value from 0, in standard deviations
_LIKELIER = 10.0  # in twice the log-likelihood


class Pilot:
    """The `terms` and the `regression` to sample from."""

    def __init__(
        self,
        sample: Sample,
        rows: RowFilter,
        runs: list[Ints],
        include: Ints,
        is_ordered: bool,
    ) -> None:
        curves = standardized(sample.curves.matrix.T)
        points = np.concatenate(runs)
        curves = standardized(curves, _trust(curves[points]) ** 2)
        y = standardized(sample.coded.as_columns().T)
        fixed = np.vstack([standardized(sample.curves.fixed.T), curves[include]])
        self.terms = self._plain = Terms.of(curves, runs)
        self._rows, self._is_ordered = rows, is_ordered
        is_classes = sample.target.n_classes > 0
        self.regression = Regression(y, fixed, rows, self._trust_in(rows), is_classes)
        self._weigh(self.terms.factors[:0], by_errors=False)
        self.terms = self._plain.bounded_for(self.regression)

    def run(self, n_slots: int, rng: Generator) -> None:
        """Learn from short runs, with a second round if the first finds any term."""
        self._n_slots, self._rng = n_slots, rng
        drawn = self._draw()
        for is_first in (True, False):
            if self._is_ordered and len(drawn):
                self._weigh(drawn)
            lines = drawn[drawn[:, 1] == EMPTY]
            bounded = self._plain.bounded_for(self.regression)
            self.terms = with_products(bounded, self.regression, lines)
            if len(self.terms.factors) > len(self._plain.factors) or not is_first:
                drawn = self._draw()
            values = self.terms.values(drawn)
            if is_first and (y := _straightened(self.regression, values)) is not None:
                self.regression = replace(self.regression, y=y)
                self._weigh(drawn)
                drawn = self._draw()
            self._weigh(drawn)
            if not len(drawn):
                break

    def _draw(self) -> Ints:
        """Return the terms that a short chain keeps to its end."""
        chain = Chains(self.terms.table(self.regression), 1, self._n_slots)
        draws = chain.run(_SWEEPS, self._rng)[0]
        return self.terms.factors[draws[-1][(draws[-3:] != EMPTY).all(axis=0)]]

    def _weigh(self, drawn: Ints, by_errors: bool = True) -> None:
        """Choose the filter and the weights, by what these terms leave of y."""
        old, rows = self.regression, self._rows
        fit = old.fit(self.terms.values(drawn))
        if self._is_ordered:
            rows = rows.prewhitened(old.y - fit)
        weights = self._trust if rows is old.rows else self._trust_in(rows)
        errors = rows.deviations(old.y - fit)
        if by_errors and not old.is_classes and (errors.std(axis=1) > ROUNDING).all():
            weights = weights * _drawn_in(errors)
        self.regression = replace(old, rows=rows, weights=weights)

    def _trust_in(self, rows: RowFilter) -> Floats:
        points = self._plain.variables[self._plain.points]
        self._trust = _trust(rows.deviations(points))
        return self._trust


def _straightened(regression: Regression, values: Floats) -> Floats | None:
    """Return a skewed y on a log scale, if that is far likelier (Box and Cox)."""

    def loss(y: Floats, log_slope: float) -> float:
        errors = regression.seen(y - replace(regression, y=y).fit(values))
        variance = np.mean(errors**2) + ROUNDING**2
        return regression.rows.n * (np.log(variance) - 2 * log_slope)

    if regression.is_classes or len(y := regression.y) > 1:
        return None
    skewed = y if (y**3).sum() > 0 else -y
    logs = [np.log(skewed - skewed.min() + shift) for shift in _SHIFTS]
    losses = [loss(standardized(z), -z.mean() - np.log(z.std())) for z in logs]
    is_likelier = min(losses) < loss(y, 0) - _LIKELIER
    return standardized(logs[np.argmin(losses)]) if is_likelier else None


def _drawn_in(errors: Floats) -> Floats:
    """Return weights under which no error is beyond a few robust deviations."""
    sizes = np.linalg.norm(errors / errors.std(axis=1, keepdims=True), axis=0)
    limit = _WILD * np.quantile(sizes, _USUAL) / _USUAL_SIZE
    return limit / np.maximum(sizes, limit) if limit > ROUNDING else np.ones(len(sizes))


def _trust(points: Floats) -> Floats:
    """Return less than 1 for a curve that is far out, in its values or its steps."""
    trust = np.ones(points.shape[1])
    for rows in (points, np.diff(points, axis=0)):
        squares = np.einsum("ji,ji->i", rows, rows)
        if limit := _FAR**2 * np.sort(squares)[int(_MOST_CURVES * (len(squares) - 1))]:
            trust = np.minimum(trust, limit / np.maximum(squares, limit))
    return trust
