"""What a measure is, and what it measures relevance to."""

from dataclasses import dataclass
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from .._typing import Floats, Ints

# A normalised association this small is the rounding error of an exact zero.
# Left in, it would decide the quotient criterion.
ROUNDING = 1e-14


@dataclass(frozen=True)
class Target:
    """Class codes 0 to `n_classes` - 1, or a response if `n_classes` is 0."""

    values: NDArray[Any]
    n_classes: int

    @classmethod
    def from_labels(cls, labels: NDArray[Any]) -> Self:
        """Code classes by first appearance, so that their names cannot matter."""
        _, first, codes = np.unique(labels, return_index=True, return_inverse=True)
        return cls(first.argsort().argsort()[codes], len(first))


class Measure(Protocol):
    """An association measure, prepared for the columns of one sample.

    `among` holds the indices of the columns to measure. None is constant.
    """

    def relevance(self, target: Target, among: Ints) -> Floats:
        """Measure each column against the target."""

    def redundancy(self, anchor: int, among: Ints) -> Floats:
        """Measure each column against column `anchor`."""
