"""What relevance is measured against."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray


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
