"""Distance covariance of scalar columns, in O(n log n) time a pair.

With the curves in increasing order of x, and b the distance matrix of y,

    Σᵢⱼ |xᵢ - xⱼ| bᵢⱼ = 2 Σⱼ xⱼ (2 Lⱼ - bⱼ·),    Lⱼ = Σ_{i<j} |yᵢ - yⱼ|.

A tree over the ranks of y holds the count c and the sum s of the earlier values
below each node. Walking up from yⱼ, a sibling on the left adds c yⱼ - s to Lⱼ, and
one on the right subtracts it. A node has eight children, so a level is a few vector
operations, and the lanes are only added up at the end of the column.
"""

from functools import cache
from typing import Any

import numpy as np

from .._native import (
    LANE_BITS,
    LANES,
    aligned_empty,
    fill,
    kernel,
    load,
    store,
    sum_lanes,
    summing_kernel,
)
from .._typing import Floats, Ints
from ..inputs.targets import Target
from ._distance import Distances, covariance_from_sums
from ._sorting import Order, sort_rows
from ._threads import Threads

_VALUES_SORTED_AT_ONCE = 2**16
_NODE = 2 * LANES  # a node holds its children's counts, then their sums
# For each child, a 1 in its own lane; then +1 for its left siblings, -1 for its right.
_LANES_OF_CHILD = aligned_empty(LANES * _NODE)
_LANES_OF_CHILD[:] = np.hstack([np.eye(LANES), np.tri(LANES) - np.tri(LANES).T]).ravel()


class ScalarDistances(Distances):
    """Columns sorted once, so that a pair of them costs one pass."""

    def __init__(self, points: Floats, scale: Floats, threads: Threads) -> None:
        super().__init__(points, scale, threads)
        n_points, _, self._n_samples = points.shape
        self._sorted = np.empty((n_points, self._n_samples))
        self._order = np.empty((n_points, self._n_samples), dtype=np.uint32)
        self.variances = threads.map(
            self._sort, np.arange(n_points), points[:, 0], cost_ns=8 * self._n_samples
        )

    def _sort(self, among: Ints, rows: Floats) -> Floats:
        variances = []
        step = max(LANES, _VALUES_SORTED_AT_ONCE // self._n_samples)
        for start in range(among[0], among[-1] + 1, step):
            part = slice(start, min(start + step, among[-1] + 1))
            block = np.require(rows[part], requirements=["C", "W"])
            sort_rows(block, self._order[part], self._sorted[part])
            variances.append(_arrange(self._sorted[part], self.scale[part]))
        return np.concatenate(variances)

    def with_column(self, source: Distances, anchor: int, among: Ints) -> Floats:
        assert isinstance(source, ScalarDistances)
        cost = 5 * self._n_samples
        return self.threads.map(
            _with_column,
            among,
            self._sorted,
            self._order,
            source._sorted[anchor],
            source._order[anchor],
            cost_ns=cost,
        )

    def with_classes(self, target: Target, among: Ints) -> Floats:
        cost = 3 * self._n_samples
        return self.threads.map(
            _with_classes,
            among,
            self._sorted,
            self._order,
            target.values,
            np.bincount(target.values),
            cost_ns=cost,
        )


@kernel.inner
def _row_sums(x: Floats, out: Floats) -> float:
    """Write the row sums of the distance matrix of sorted `x`; return their total."""
    n = len(x)
    below = above = total = 0.0
    for j in range(n):
        above += x[j]
    for j in range(n):
        out[j] = x[j] * (2 * j - n) + above - 2 * below
        below += x[j]
        total += out[j]
    return total


@summing_kernel
def _arrange(columns: Floats, scale: Floats) -> Floats:
    """Centre and scale each sorted column in place; return its distance variance."""
    n_columns, n = columns.shape
    variances = np.empty(n_columns)
    for column in range(n_columns):
        x = columns[column]
        median = x[n // 2]
        factor = scale[column]
        first = second = 0.0
        for j in range(n):
            x[j] = (x[j] - median) * factor
            first += x[j]
            second += x[j] * x[j]
        total = row_squares = 0.0
        weight = -float(n)
        balance = first
        for j in range(n):
            row = x[j] * weight + balance
            total += row
            row_squares += row * row
            weight += 2
            balance -= 2 * x[j]
        squares = 2 * (n * second - first * first)
        variances[column] = covariance_from_sums(
            squares, row_squares, total * total, float(n)
        )
    return variances


@cache
def _level_starts(n: int) -> Ints:
    """Return where each level below the root starts, from the leaves, and the end."""
    shifts = LANE_BITS * np.arange(
        1, max(((n - 1).bit_length() - 1) // LANE_BITS, 1) + 1
    )
    return np.r_[0, np.cumsum((((n - 1) >> shifts) + 1) * _NODE)]


@summing_kernel.inner
def _visit(tree: Floats, start: int, path: Any, value: Any, lanes: Floats) -> Any:
    """Add a value to a node's child; return its distances to the other children."""
    node = start + (path >> LANE_BITS) * _NODE
    child = (path & LANES - 1) * _NODE
    counts = load(tree, node)
    sums = load(tree, node + LANES)
    own = load(lanes, child)
    store(tree, node, counts + own)
    store(tree, node + LANES, sums + own * value)
    return load(lanes, child + LANES) * (counts * value - sums)


@summing_kernel.inner
def _sum_over_earlier(
    x: Floats, y: Floats, ranks: Order, tree: Floats, starts: Ints, lanes: Floats
) -> float:
    """Return Σ xⱼ Lⱼ, for values `y` of the given `ranks`."""
    tree[:] = 0.0
    n_levels = len(starts) - 1
    second = starts[1]
    third = starts[2 if n_levels > 1 else 1]
    total = counts = sums = fill(0.0)  # the root, which every step visits
    for j in range(len(x)):
        rank = np.intp(ranks[j])
        value = fill(y[j])
        # Three levels are written out: a loop this short costs as much as its body.
        earlier = _visit(tree, starts[0], rank, value, lanes)
        if n_levels > 1:
            earlier += _visit(tree, second, rank >> LANE_BITS, value, lanes)
        if n_levels > 2:
            earlier += _visit(tree, third, rank >> 2 * LANE_BITS, value, lanes)
        for level in range(3, n_levels):
            earlier += _visit(
                tree, starts[level], rank >> level * LANE_BITS, value, lanes
            )
        child = (rank >> n_levels * LANE_BITS) * _NODE
        earlier += load(lanes, child + LANES) * (counts * value - sums)
        counts = counts + load(lanes, child)
        sums = sums + load(lanes, child) * value
        total = total + earlier * fill(x[j])
    return sum_lanes(total)


def _with_column(among: Ints, *both: Any) -> Floats:
    """Give the kernel its arrays: allocating in it would take longer to compile."""
    n = len(both[-1])
    starts = _level_starts(n)
    out = np.empty(len(among))
    scratch = np.empty((2, n), np.uint32), np.empty((2, n)), aligned_empty(starts[-1])
    arguments: Any = among, *both, *scratch, starts, _LANES_OF_CHILD, out
    _covariances(*arguments)
    return out


@summing_kernel
def _covariances(
    among: Ints,
    sorted_x: Floats,
    order_x: Order,
    sorted_y: Floats,
    order_y: Order,
    whole: Order,
    real: Floats,
    tree: Floats,
    starts: Ints,
    lanes: Floats,
    out: Floats,
) -> None:
    n = len(sorted_y)
    rank_y = whole[0]
    ranks = whole[1]
    rows_y = real[0]
    y = real[1]
    for rank in range(n):
        rank_y[order_y[rank]] = rank
    total_y = _row_sums(sorted_y, rows_y)
    for position in range(len(among)):
        x = sorted_x[among[position]]
        order = order_x[among[position]]
        # The row sums of x are those of `_row_sums`, used as they are formed.
        below = weighted = x_by_rows = row_products = 0.0
        weight = -float(n)
        for j in range(n):
            ranks[j] = own_rank = rank_y[order[j]]
            value = x[j]
            row = rows_y[own_rank]
            y[j] = sorted_y[own_rank]
            weighted += value * weight
            row_products += row * (value * weight - 2 * below)
            x_by_rows += value * row
            below += value
            weight += 2
        products = 2 * _sum_over_earlier(x, y, ranks, tree, starts, lanes) - x_by_rows
        row_products += below * total_y
        out[position] = covariance_from_sums(
            2 * products, row_products, 2 * (weighted + below) * total_y, float(n)
        )


@kernel
def _with_classes(
    among: Ints, sorted_x: Floats, order_x: Order, codes: Ints, sizes: Ints
) -> Floats:
    n = len(codes)
    total_y = 0.0
    for size in sizes:
        total_y += size * (n - size)
    rows_x = np.empty(n)
    seen = np.empty(len(sizes))
    out = np.empty(len(among))
    for position in range(len(among)):
        x = sorted_x[among[position]]
        order = order_x[among[position]]
        total_x = _row_sums(x, rows_x)
        seen[:] = 0.0
        products = row_products = 0.0
        for j in range(n):
            code = codes[order[j]]
            row = n - sizes[code]
            products += x[j] * (2 * (j - seen[code]) - row)
            row_products += rows_x[j] * row
            seen[code] += 1
        out[position] = covariance_from_sums(
            2 * products, row_products, total_x * total_y, float(n)
        )
    return out
