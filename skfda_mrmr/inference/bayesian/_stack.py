"""The logistic model and the discriminant, weighted by how they predict.

This is Bayesian stacking of their leave-one-out predictive probabilities (Yao, Vehtari,
Simpson and Gelman, 2018).
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import expit, softmax

from ..._typing import Floats, Ints
from ._average import Average
from ._discriminant import Discriminant
from ._laplace import Problem

_WEIGHTS = np.arange(0.025, 1, 0.05)
_LOG_PRIOR = 2 * np.log1p(-_WEIGHTS)  # Beta(1, 3), which leans to a few points


@dataclass(frozen=True)
class Stack:
    """A mixture of two classifiers' probabilities; `weight` is the discriminant's.

    It reads the fixed rows and then the `terms`: every value, and the squares that were
    drawn. Among all those, the average reads the `columns_of_average`.
    """

    terms: Ints
    average: Average
    columns_of_average: Ints
    discriminant: Discriminant
    weight: float

    @classmethod
    def of(cls, problem: Problem, average: Average, n_points: int) -> Self:
        """Fit the discriminant, and give it the posterior mean of its weight."""
        n_fixed = problem.n_fixed
        discriminant = Discriminant.of(problem, n_points)
        drawn: Ints = np.r_[:n_fixed, average.terms]
        of_average = average.left_out(problem.rows[drawn].T, problem.classes)
        of_discriminant = expit(discriminant.left_out)
        mixed = of_average + np.outer(_WEIGHTS, of_discriminant - of_average)
        weight = softmax(_LOG_PRIOR + np.log(mixed).sum(axis=1)) @ _WEIGHTS
        rows = np.union1d(np.arange(n_fixed + n_points), drawn)
        places = rows.searchsorted(drawn)
        return cls(rows[n_fixed:], average, places, discriminant, float(weight))

    def probabilities(self, columns: Floats) -> Floats:
        """Return both classes' probabilities, given the fixed rows and the terms."""
        log_odds = self._log_odds_of_discriminant(columns)
        of_discriminant = expit(np.column_stack([-log_odds, log_odds]))
        of_average = self.average.probabilities(columns[:, self.columns_of_average])
        return self.weight * of_discriminant + (1 - self.weight) * of_average

    def direction(self, columns: Floats) -> Floats:
        """Return the mean slopes, with the discriminant scaled as one more draw is."""
        spread = self._log_odds_of_discriminant(columns).std()
        own = self.discriminant.slopes
        slopes = np.zeros(columns.shape[1])
        slopes[: len(own)] = self.weight * own / (1 + spread)
        of_average = self.average.direction(columns[:, self.columns_of_average])
        slopes[self.columns_of_average] += (1 - self.weight) * of_average
        return slopes

    def _log_odds_of_discriminant(self, columns: Floats) -> Floats:
        slopes = self.discriminant.slopes
        return columns[:, : len(slopes)] @ slopes
