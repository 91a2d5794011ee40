"""Mutual information (MI) of columns cut into three levels.

A level is stored as one bit a curve, so that a cell of a contingency table is
a bitwise and, and a count of bits.
"""

import numpy as np
from numpy.typing import NDArray

from .._native import count_bits, kernel
from .._typing import Floats, Ints
from ..inputs.targets import Target
from ._columns import Columns
from ._threads import Threads

_Bits = NDArray[np.int64]

_WORD = 64
# A value on a cut belongs to the middle level, whichever way it was rounded.
_ON_THE_CUT = 1 + 1e-12


class MutualInformation:
    """MI in nats, with cuts at `cut_width` standard deviations from the mean."""

    def __init__(self, columns: Columns, threads: Threads, cut_width: float) -> None:
        self._threads = threads
        self._cut_width = cut_width
        self._n_samples = columns.n_samples
        self._levels = self._cut(columns)

    def relevance(self, target: Target, among: Ints) -> Floats:
        if target.n_classes:
            return self._with(_class_bits(target.values, target.n_classes), among)
        return self._with(self._cut(Columns.from_response(target.values))[0], among)

    def redundancy(self, anchor: int, among: Ints) -> Floats:
        return self._with(self._levels[anchor], among)

    def _cut(self, columns: Columns) -> _Bits:
        mean, norm = columns.moments
        reach = self._cut_width * _ON_THE_CUT * norm / np.sqrt(columns.n_samples - 1)
        return _level_bits(columns.matrix, columns.scale, mean - reach, mean + reach)

    def _with(self, other: _Bits, among: Ints) -> Floats:
        cost_ns = 50 + other.size / 2
        return self._threads.map(
            _information, among, self._levels, other, self._n_samples, cost_ns=cost_ns
        )


@kernel
def _level_bits(matrix: Floats, scale: Floats, lower: Floats, upper: Floats) -> _Bits:
    """Return who is low, high and between, with shape (n_points, 3, n_words)."""
    n_samples, n_points = matrix.shape
    bits = np.empty((n_points, 3, (n_samples + _WORD - 1) // _WORD), dtype=np.int64)
    low = np.empty(n_points, np.int64)
    high = np.empty(n_points, np.int64)
    for word in range(bits.shape[2]):
        low[:] = 0
        high[:] = 0
        present = 0
        for i in range(word * _WORD, min((word + 1) * _WORD, n_samples)):
            bit = 1 << (i % _WORD)
            present |= bit
            curve = matrix[i]
            for j in range(n_points):
                value = (curve[j] - matrix[0, j]) * scale[j]
                low[j] |= bit if value < lower[j] else 0
                high[j] |= bit if value > upper[j] else 0
        for j in range(n_points):
            bits[j, 0, word] = low[j]
            bits[j, 1, word] = high[j]
            bits[j, 2, word] = present & ~(low[j] | high[j])
    return bits


@kernel
def _class_bits(codes: Ints, n_classes: int) -> _Bits:
    bits = np.zeros((n_classes, (len(codes) + _WORD - 1) // _WORD), dtype=np.int64)
    for i in range(len(codes)):
        bits[codes[i], i // _WORD] |= 1 << (i % _WORD)
    return bits


@kernel
def _information(among: Ints, levels: _Bits, other: _Bits, n: int) -> Floats:
    n_other, n_words = other.shape
    other_sizes = np.zeros(n_other, dtype=np.int64)
    for b in range(n_other):
        for word in range(n_words):
            other_sizes[b] += count_bits(other[b, word])
    table = np.empty((n_other, 3), dtype=np.int64)
    out = np.empty(len(among))
    for position in range(len(among)):
        own = levels[among[position]]
        for b in range(n_other):
            low = high = 0
            for word in range(n_words):
                low += count_bits(own[0, word] & other[b, word])
                high += count_bits(own[1, word] & other[b, word])
            table[b, 0] = low
            table[b, 1] = high
            table[b, 2] = other_sizes[b] - low - high
        total = 0.0
        for a in range(3):
            size = 0
            for b in range(n_other):
                size += table[b, a]
            for b in range(n_other):
                count = table[b, a]
                if count:
                    # A ratio of integers: exactly 1 under independence.
                    total += count * np.log(count * n / (size * other_sizes[b]))
        out[position] = max(total / n, 0.0)
    return out
