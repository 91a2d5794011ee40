"""The terms of the logistic model, for the training curves and for new ones."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..._typing import Floats, Ints, Mask
from ._laplace import Problem
from ._weights import curve_weights

_OF_VALUES = 0.8  # the prior weights of the two kinds, each shared among the points
_OF_SQUARES = 0.2
_GROSSLY_OUTLYING = 2.0  # times as far out as a curve that starts to lose weight
_WEIGHT_IN_SCALE = 1e-20  # of such a curve; not 0, as it may be alone in varying
_NO_SPREAD = 1e-8  # of a square, as that of two equally frequent values


@dataclass(frozen=True)
class Scaling:
    """What standardises each column. One that is constant becomes 0."""

    centres: Floats
    spreads: Floats

    @classmethod
    def of(cls, columns: Floats, weights: Floats, least: float = 0.0) -> Self:
        """Take weighted moments, without squaring anything very large or small."""
        shares = weights / weights.sum()
        usual = columns[weights.argmax()]
        centres = usual + shares @ (columns - usual)
        deviations = columns - centres
        units = np.abs(deviations).max(axis=0).clip(np.finfo(float).tiny)
        deviations /= units
        spreads = units * np.sqrt(
            np.einsum("i,ij,ij->j", shares, deviations, deviations)
        )
        return cls(centres, np.where(spreads > least, spreads, np.inf))

    def __call__(self, columns: Floats, among: Ints | slice = slice(None)) -> Floats:
        return (columns - self.centres[among]) / self.spreads[among]


@dataclass(frozen=True)
class LogisticTerms:
    """The rows of a `Problem`: ones, the covariates, the `points` and their squares."""

    points: Ints
    of_covariates: Scaling
    of_points: Scaling
    of_squares: Scaling

    @classmethod
    def learn(
        cls, curves: Floats, covariates: Floats, points: Ints, classes: Ints
    ) -> tuple[Self, Problem]:
        """Return the terms, and their values for the training curves.

        A grossly outlying curve is drawn in towards the mean, or it alone would decide
        the scales and the choice of a few points.
        """
        ones = np.ones(len(curves))
        values = curves[:, points]
        of_points = Scaling.of(values, ones)
        pull = _pull(of_points(values))
        if (pull < 1).any():  # measured again, in a scale that those have no part in
            of_points = Scaling.of(values, np.where(pull < 1, _WEIGHT_IN_SCALE, 1.0))
            pull = _pull(of_points(values))
        values = of_points(values) * pull[:, None]
        squares = values**2
        terms = cls(
            points,
            Scaling.of(covariates, ones),
            of_points,
            Scaling.of(squares, ones, _NO_SPREAD),
        )
        columns = ones[:, None], terms.of_covariates(covariates), values
        rows = np.vstack([each.T for each in (*columns, terms.of_squares(squares))])
        priors = np.r_[
            np.zeros(terms.n_fixed),
            np.full(len(points), _OF_VALUES),
            _OF_SQUARES * np.isfinite(terms.of_squares.spreads),
        ]
        share = classes.mean()
        problem = Problem(
            rows=np.ascontiguousarray(rows),
            n_fixed=terms.n_fixed,
            classes=classes.astype(np.float64),
            offset=float(np.log(share / (1 - share))),
            priors=priors / len(points),
        )
        return terms, problem

    @property
    def n_fixed(self) -> int:
        return 1 + len(self.of_covariates.centres)

    def positions_of(self, terms: Ints) -> Ints:
        """Return which of the `points` each of these rows is made of."""
        return (terms - self.n_fixed) % len(self.points)

    def are_linear(self, terms: Ints) -> Mask:
        """Mask those of these rows that are no squares."""
        return terms < self.n_fixed + len(self.points)

    def columns(self, curves: Floats, covariates: Floats, terms: Ints) -> Floats:
        """Return the fixed rows and then these terms, as columns for any curves."""
        positions = self.positions_of(terms)
        values = self.of_points(curves[:, self.points[positions]], positions)
        is_square = ~self.are_linear(terms)
        squares = values[:, is_square] ** 2
        values[:, is_square] = self.of_squares(squares, positions[is_square])
        ones = np.ones((len(curves), 1))
        return np.hstack([ones, self.of_covariates(covariates), values])


def _pull(standardized: Floats) -> Floats:
    """Return the factor, at most 1, that draws each curve in."""
    return np.minimum(_GROSSLY_OUTLYING * np.sqrt(curve_weights(standardized.T)), 1.0)
