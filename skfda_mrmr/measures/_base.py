"""What a measure is."""

from typing import Protocol

import numpy as np

from .._typing import Floats, Ints
from ..inputs.targets import Target

# A normalised association this small is the rounding error of an exact zero.
# Left in, it would decide the quotient criterion.
NEGLIGIBLE_ASSOCIATION = 1e-14


class Relevance(Protocol):
    """An association measure, prepared for the columns of one sample.

    `among` holds the indices of the columns to measure. None is constant.
    """

    def relevance(self, target: Target, among: Ints) -> Floats:
        """Measure each column against the target."""


class Measure(Relevance, Protocol):
    """One that also measures columns against each other."""

    def redundancy(self, anchor: int, among: Ints) -> Floats:
        """Measure each column against column `anchor`."""


def mean_relevance(measure: Relevance, target: Target, among: Ints) -> Floats:
    """Measure each column against a target, which may be several responses."""
    each = [measure.relevance(part, among) for part in target.parts]
    return each[0] if len(each) == 1 else np.mean(each, axis=0)
