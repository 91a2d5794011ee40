"""A user's function as a measure."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._typing import Floats, Ints
from ..inputs.targets import Target
from ._columns import Columns
from ._threads import Threads

# dcor's fast method loses digits with the square of a column's distance from
# zero. Beyond this many times its range, a column is moved to zero first.
_FAR_FROM_ZERO = 100
_COST_NS = 1e5  # of one call, roughly


class CallableMeasure:
    """``function(x, y)``, on arrays with one row a curve, as dcor takes them."""

    def __init__(
        self, columns: Columns, threads: Threads, function: Callable[..., Any]
    ) -> None:
        self._values = columns.values
        self._threads = threads
        self._function = function

    def relevance(self, target: Target, among: Ints) -> Floats:
        if target.n_classes > 2:  # corners of a simplex with sides of length 1
            y = np.eye(target.n_classes)[target.values] / np.sqrt(2)
        else:
            y = _near_zero(target.values.astype(np.float64))
        return self._threads.map(
            self._against, among, y, "the target", cost_ns=_COST_NS
        )

    def redundancy(self, anchor: int, among: Ints) -> Floats:
        return self._threads.map(
            self._against,
            among,
            self._column(anchor),
            f"point {anchor}",
            cost_ns=_COST_NS,
        )

    def _column(self, index: int) -> Floats:
        column = _near_zero(self._values[:, index])
        return column[:, 0] if column.shape[1] == 1 else column

    def _against(self, among: Ints, y: Floats, y_name: str) -> Floats:
        out = np.empty(len(among))
        for position, index in enumerate(among):
            result = self._function(self._column(index), y.copy())
            value = np.asarray(result)
            is_number = value.size == 1 and value.dtype.kind in "biuf"
            if not (is_number and np.isfinite(value).all()):
                name = getattr(self._function, "__name__", self._function)
                raise ValueError(
                    f"The measure {name} returned {result!r} for point {index} "
                    f"against {y_name}. It must return one number, and neither NaN "
                    "nor infinity."
                )
            out[position] = value.item()
        return out


def _near_zero(values: Floats) -> Floats:
    """Return a copy, shifted only if it lies far from zero."""
    far = np.abs(values[0]) > _FAR_FROM_ZERO * np.ptp(values, axis=0)
    return values - np.where(far, values[0], 0.0)
