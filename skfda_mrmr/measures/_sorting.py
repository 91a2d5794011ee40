"""Sorting many columns, up to twice as fast as `numpy.argsort`.

A value's leading bits and its position make a 32-bit key, and NumPy sorts those
with vector instructions. The few values whose leading bits agree are then put in
order by insertion, so the result is exact.
"""

import numpy as np
from numpy.typing import NDArray

from .._native import kernel
from .._typing import Floats, Mask

Order = NDArray[np.uint32]

_MOST_KEYED = 2**15  # in longer columns, too few bits are left for the value
_MOVES_PER_VALUE = 8  # past this, as when an outlier squeezes the rest, give up
_LEAST_RANGE = 1e-290  # keeps the factor finite for a constant row


def sort_rows(rows: Floats, order: Order, out: Floats) -> None:
    """Write each row's values in increasing order, and where they came from."""
    n = rows.shape[1]
    failed = np.ones(len(rows), dtype=bool)
    if n <= _MOST_KEYED:
        position_bits = (n - 1).bit_length()
        _write_keys(rows, rows.min(axis=1), rows.max(axis=1), position_bits, order)
        order.sort()
        _finish(rows, position_bits, order, out, failed)
    for row in np.flatnonzero(failed):
        order[row] = positions = rows[row].argsort()
        rows[row].take(positions, out=out[row], mode="clip")  # unbuffered


@kernel
def _write_keys(
    rows: Floats, low: Floats, high: Floats, position_bits: int, keys: Order
) -> None:
    top = float((1 << (31 - position_bits)) - 1)
    for row in range(len(rows)):
        origin = low[row]
        factor = top / max(high[row] - low[row], _LEAST_RANGE)
        for i in range(rows.shape[1]):
            level = np.int32((rows[row, i] - origin) * factor)
            keys[row, i] = np.int32(level << position_bits) | np.int32(i)


@kernel
def _finish(
    rows: Floats, position_bits: int, order: Order, out: Floats, failed: Mask
) -> None:
    n = rows.shape[1]
    mask = np.uint32((1 << position_bits) - 1)
    one = np.uintp(1)  # unsigned indices spare numba its test for negative ones
    for row in range(len(rows)):
        values = rows[row]
        x = out[row]
        positions = order[row]
        moves = 0
        largest = -np.inf
        for j in range(n):
            position = np.uint32(positions[j] & mask)
            value = values[position]
            at = np.uintp(j)
            if value < largest and moves <= _MOVES_PER_VALUE * n:
                while at and value < x[at - one]:
                    x[at], positions[at] = x[at - one], positions[at - one]
                    at -= one
                    moves += 1
            x[at] = value
            positions[at] = position
            largest = value if value > largest else largest
        failed[row] = moves > _MOVES_PER_VALUE * n
