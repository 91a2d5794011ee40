"""The rows of the least squares behind the sampler: filtered, weighed and centred."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._typing import Floats
from ..samples import RowFilter
from ._linear import (  # noqa
    NEGLIGIBLE_LENGTH,
    at_length_one,
    orthonormal,
    standardized,
    without,
)

ROUNDING = NEGLIGIBLE_LENGTH
_MOST_RESPONSES, _CURVES_A_RESPONSE, _MOST_OF_THEM = 10, 5, 0.95


@dataclass(frozen=True, eq=False)
class Regression:
    """y, what is `fixed` in every fit, and how the rows count.

    Arrays have a row for each variable and a column for each curve, at about unit size.
    The filtered rows are multiplied by `weights`.
    """

    y: Floats
    fixed: Floats
    rows: RowFilter
    weights: Floats
    is_classes: bool

    def seen(self, values: Floats) -> Floats:
        """Return variables as least squares sees them."""
        return self.rows.deviations(values, self.weights**2) * self.weights

    @cached_property
    def given(self) -> Floats:
        """An orthonormal basis of what is fixed."""
        return orthonormal(at_length_one(self.seen(self.fixed)))

    def terms(self, values: Floats) -> Floats:
        """Return what is fixed leaves of terms that had a length of 1."""
        return without(at_length_one(self.seen(values)), self.given)

    @cached_property
    def responses(self) -> Floats:
        """The same of rows that span y, or of the leading ones of many responses."""
        y = at_length_one(self.seen(self.y))
        most = min(_MOST_RESPONSES, max(self.rows.n // _CURVES_A_RESPONSE, 1))
        if len(y) > most and y.any() and not self.is_classes:
            _, lengths, y = np.linalg.svd(y, full_matrices=False)
            shares = np.cumsum(lengths**2) / (lengths**2).sum()
            y = y[: min(most, 1 + shares.searchsorted(_MOST_OF_THEM))]
        left = orthonormal(without(orthonormal(y), self.given))
        return left if len(left) else np.zeros((1, len(self.weights)))

    def fit(self, values: Floats) -> Floats:
        """Return y's least-squares fit on these and on what is fixed, unfiltered."""
        values = np.vstack([values, self.fixed])
        return np.linalg.lstsq(self.seen(values).T, self.seen(self.y).T)[0].T @ values
