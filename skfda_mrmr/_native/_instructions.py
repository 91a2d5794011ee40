"""Processor instructions that numba does not emit by itself.

They are written in LLVM's portable form, which becomes AVX-512, AVX2, NEON or
scalar code as the processor allows. Nothing here checks bounds.

numba's cache notices an edit only in a kernel's own file: after changing this
one, delete the `__pycache__` folders.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from ._jit import unless_interpreted

LANE_BITS = 3
LANES = 1 << LANE_BITS
SIFTED = 11  # vectors that `sift` holds in registers
LARGEST_INT = 2**31 - 1

_INTS = types.int32[::1]


def _sift_slowly(
    array: NDArray[np.int32], start: int, stride: int, n_rows: int
) -> None:
    cells = start + stride * np.arange(n_rows)[:, None] + np.arange(LANES)
    array[cells] = np.sort(array[cells], axis=0)


@unless_interpreted(_sift_slowly)
@intrinsic
def sift(_: Any, array: Any, start: Any, stride: Any, n_rows: Any) -> Any:
    """In each lane, bring the `SIFTED` smallest values to the first rows, in order.

    Row i is the `LANES` values from ``start + i * stride``, and there must be at
    least `SIFTED` rows. The other values end in the other rows, in any order.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        array, start, stride, n_rows = args

        def row(index: Any) -> Any:
            offset = builder.add(start, builder.mul(index, stride))
            return address(context, builder, _INTS, array, offset)

        def pick(comparison: str, a: Any, b: Any) -> Any:
            return builder.select(builder.icmp_signed(comparison, a, b), a, b)

        largest = ir.VectorType(ir.IntType(32), LANES)([LARGEST_INT] * LANES)
        smallest = [cgutils.alloca_once_value(builder, largest) for _ in range(SIFTED)]
        with cgutils.for_range(builder, n_rows) as loop:
            new = builder.load(row(loop.index), align=4)
            held = [builder.load(slot) for slot in smallest]
            builder.store(pick(">", held[-1], new), row(loop.index), align=4)
            for i in reversed(range(SIFTED)):  # no slot waits for another
                offered = pick(">", held[i - 1], new) if i else new
                builder.store(pick("<", held[i], offered), smallest[i])
        for index, slot in enumerate(smallest):
            builder.store(builder.load(slot), row(n_rows.type(index)), align=4)

    return types.void(_INTS, types.int64, types.int64, types.int64), generate


@unless_interpreted(lambda word: (int(word) % 2**64).bit_count())
@intrinsic
def count_bits(_: Any, word: Any) -> Any:
    """Count the bits that are set in a 64-bit word."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.int64), generate


def address(
    context: Any, builder: Any, kind: Any, array: Any, offset: Any, n_lanes: int = LANES
) -> Any:
    """Return a pointer to the vector that starts at ``array[offset]``."""
    data = context.make_array(kind)(context, builder, array).data
    vector = ir.VectorType(context.get_value_type(kind.dtype), n_lanes)
    return builder.bitcast(builder.gep(data, [offset]), vector.as_pointer())


def _reinterpreting(source: Any, result: Any) -> Any:
    @unless_interpreted(lambda x: np.dtype(source.name).type(x).view(result.name))
    @intrinsic
    def cast(_: Any, x: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return builder.bitcast(args[0], context.get_value_type(result))

        return result(source), generate

    return cast


# As a scalar's `view`, which compiles a function of its own at each use.
to_bits = _reinterpreting(types.float32, types.int32)
from_bits = _reinterpreting(types.int32, types.float32)
