"""Distance covariance of scalar columns, in O(n log n) time a pair.

With the curves in increasing order of x, and b the distance matrix of y,

    Σᵢⱼ |xᵢ - xⱼ| bᵢⱼ = 2 Σⱼ xⱼ (2 Lⱼ - bⱼ·),    Lⱼ = Σ_{i<j} |yᵢ - yⱼ|.

Lⱼ follows from the count and the sum of the earlier values of y that are below
yⱼ. A prefix-sum tree over the ranks of y keeps both. Its nodes have eight
children, so that updating a level is one vector addition and reading it one load.
"""

import numpy as np
from numpy.typing import NDArray

from .._instructions import LANE_BITS, LANES, add_after
from .._jit import aligned_empty, kernel, summing_kernel
from .._typing import Floats, Ints
from ..inputs import Target
from ._columns import Columns
from ._distance import Distances, covariance_from_sums
from ._threads import Threads

_Order = NDArray[np.uint32]

_VALUES_SORTED_AT_ONCE = 2**16
_NODE = 2 * LANES  # a node holds its children's counts, then their sums


class ScalarDistances(Distances):
    """Columns sorted once, so that a pair of them costs one pass."""

    def __init__(self, columns: Columns, threads: Threads) -> None:
        super().__init__(columns, threads)
        self._n_samples = columns.n_samples
        shape = columns.n_points, columns.n_samples
        self._sorted = np.empty(shape)
        self._order = np.empty(shape, dtype=np.uint32)
        self.variances = threads.map(
            self._sort, np.arange(columns.n_points), columns, cost_ns=15 * shape[1]
        )

    def _sort(self, among: Ints, columns: Columns) -> Floats:
        variances = []
        step = max(LANES, _VALUES_SORTED_AT_ONCE // self._n_samples)
        for start in range(among[0], among[-1] + 1, step):
            part = slice(start, min(start + step, among[-1] + 1))
            block = columns.matrix[:, part].T.copy()
            self._order[part] = block.argsort()
            variances.append(
                _arrange(block, self._order[part], self.scale[part], self._sorted[part])
            )
        return np.concatenate(variances)

    def with_column(self, source: Distances, anchor: int, among: Ints) -> Floats:
        assert isinstance(source, ScalarDistances)
        return self.threads.map(
            _with_column,
            among,
            self._sorted,
            self._order,
            source._sorted[anchor],
            source._order[anchor],
            cost_ns=5 * self._n_samples,
        )

    def with_classes(self, target: Target, among: Ints) -> Floats:
        return self.threads.map(
            _with_classes,
            among,
            self._sorted,
            self._order,
            target.values,
            np.bincount(target.values),
            cost_ns=3 * self._n_samples,
        )


@kernel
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


@kernel
def _arrange(block: Floats, order: _Order, scale: Floats, out: Floats) -> Floats:
    """Write each column sorted, scaled and centred; return its distance variance."""
    n_columns, n = block.shape
    variances, rows = np.empty(n_columns), np.empty(n)
    for column in range(n_columns):
        x = out[column]
        median = block[column, order[column, n // 2]]
        first = second = row_squares = 0.0
        for j in range(n):
            x[j] = (block[column, order[column, j]] - median) * scale[column]
            first += x[j]
            second += x[j] * x[j]
        total = _row_sums(x, rows)
        for j in range(n):
            row_squares += rows[j] * rows[j]
        squares = 2 * (n * second - first * first)
        variances[column] = covariance_from_sums(
            squares, row_squares, total * total, float(n)
        )
    return variances


@kernel
def _empty_tree(n: int) -> Floats:
    """Return room for a tree over `n` ranks, level after level from the leaves."""
    size, last = 0, n - 1
    while last:
        last >>= LANE_BITS
        size += (last + 1) * _NODE
    return aligned_empty(size)


@summing_kernel
def _distances_to_earlier(ranks: _Order, y: Floats, tree: Floats, out: Floats) -> None:
    """Write L, for values `y` of the given `ranks`, which has two spare entries."""
    tree[:] = 0.0
    earlier_sum = 0.0
    # Ranks are read two steps ahead, so that no address waits for a load.
    following, after_that = ranks[0], ranks[1]
    for j in range(len(y)):
        path, value = np.intp(following), y[j]
        following, after_that = after_that, ranks[j + 2]
        lower_count = lower_sum = 0.0
        level, last = 0, len(y) - 1
        while last:
            child = path & (LANES - 1)
            path >>= LANE_BITS
            node = level + path * _NODE
            # Unsigned indices spare numba its test for negative ones.
            lower_count += tree[np.uintp(node + child)]
            lower_sum += tree[np.uintp(node + LANES + child)]
            add_after(tree, node, child, 1.0)
            add_after(tree, node + LANES, child, value)
            last >>= LANE_BITS
            level += (last + 1) * _NODE
        out[j] = value * (2 * lower_count - j) - 2 * lower_sum + earlier_sum
        earlier_sum += value


@summing_kernel
def _with_column(
    among: Ints, sorted_x: Floats, order_x: _Order, sorted_y: Floats, order_y: _Order
) -> Floats:
    n = len(sorted_y)
    rank_y = np.empty(n, dtype=np.uint32)
    for rank in range(n):
        rank_y[order_y[rank]] = rank
    rows_x, rows_y, y, earlier = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    total_y = _row_sums(sorted_y, rows_y)
    tree, ranks = _empty_tree(n), np.zeros(n + 2, dtype=np.uint32)
    out = np.empty(len(among))
    for position in range(len(among)):
        x, order = sorted_x[among[position]], order_x[among[position]]
        for j in range(n):
            ranks[j] = rank_y[order[j]]
            y[j] = sorted_y[ranks[j]]
        _distances_to_earlier(ranks, y, tree, earlier)
        total_x = _row_sums(x, rows_x)
        products = row_products = 0.0
        for j in range(n):
            row = rows_y[ranks[j]]
            products += x[j] * (2 * earlier[j] - row)
            row_products += rows_x[j] * row
        out[position] = covariance_from_sums(
            2 * products, row_products, total_x * total_y, float(n)
        )
    return out


@kernel
def _with_classes(
    among: Ints, sorted_x: Floats, order_x: _Order, codes: Ints, sizes: Ints
) -> Floats:
    n = len(codes)
    total_y = 0.0
    for size in sizes:
        total_y += size * (n - size)
    rows_x, seen = np.empty(n), np.empty(len(sizes))
    out = np.empty(len(among))
    for position in range(len(among)):
        x, order = sorted_x[among[position]], order_x[among[position]]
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
