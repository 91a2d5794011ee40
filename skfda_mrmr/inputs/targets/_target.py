"""What relevance is measured against."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..._typing import Floats, Ints
from ._groups import by_appearance


@dataclass(frozen=True, eq=False)
class Target:
    """Class codes 0 to `n_classes` - 1; or, if that is 0, one response or several."""

    values: NDArray[Any]
    n_classes: int

    @classmethod
    def from_labels(cls, labels: NDArray[Any]) -> Self:
        """Code classes by first appearance, so that their names cannot matter."""
        codes, first = by_appearance(labels)
        return cls(codes, len(first))

    @property
    def parts(self) -> list["Target"]:
        """Each of several responses, standardised; or else the target itself."""
        return [self] if self.values.ndim == 1 else self._standardized

    @cached_property
    def _standardized(self) -> list["Target"]:
        shrunk = (self.values - self.values[0]) / np.ptp(self.values, axis=0)
        return [Target((y - y.mean()) / y.std(), 0) for y in shrunk.T]

    def rows(self, indices: Ints) -> "Target":
        """Return the values of these curves."""
        return Target(self.values[indices], self.n_classes)

    def as_columns(self) -> Floats:
        """Return a column for each response or class, or one for two classes."""
        if not self.n_classes:
            return self.values.reshape(len(self.values), -1)
        codes = np.arange(self.n_classes == 2, self.n_classes)
        return (self.values[:, None] == codes).astype(np.float64)
