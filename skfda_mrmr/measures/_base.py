"""What a measure is."""

from typing import Protocol

from .._typing import Floats, Ints
from ..inputs import Target

# A normalised association this small is the rounding error of an exact zero.
# Left in, it would decide the quotient criterion.
ROUNDING = 1e-14


class Measure(Protocol):
    """An association measure, prepared for the columns of one sample.

    `among` holds the indices of the columns to measure. None is constant.
    """

    def relevance(self, target: Target, among: Ints) -> Floats:
        """Measure each column against the target."""

    def redundancy(self, anchor: int, among: Ints) -> Floats:
        """Measure each column against column `anchor`."""
