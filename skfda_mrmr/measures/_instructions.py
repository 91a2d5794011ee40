"""Processor instructions that numba does not emit by itself.

They are written in LLVM's portable form, which becomes AVX-512, AVX2, NEON or
scalar code as the processor allows.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

LANE_BITS = 3
LANES = 1 << LANE_BITS


@intrinsic
def add_after(_: Any, array: Any, start: Any, lane: Any, value: Any) -> Any:
    """``array[start + lane + 1 : start + LANES] += value``, without a branch."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        array, start, lane, value = args
        data = context.make_array(signature.args[0])(context, builder, array).data
        vector = ir.VectorType(value.type, LANES)
        address = builder.bitcast(builder.gep(data, [start]), vector.as_pointer())
        lanes = ir.Constant(ir.VectorType(lane.type, LANES), list(range(LANES)))
        after = builder.icmp_signed(">", lanes, _broadcast(builder, lane))
        zeros = ir.Constant(vector, None)
        addend = builder.select(after, _broadcast(builder, value), zeros)
        total = builder.fadd(builder.load(address, align=8), addend)
        builder.store(total, address, align=8)

    return types.void(array, types.int64, types.int64, types.float64), generate


@intrinsic
def count_bits(_: Any, word: Any) -> Any:
    """Count the bits that are set in a 64-bit word."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.int64), generate


def _broadcast(builder: Any, scalar: Any) -> Any:
    index = ir.IntType(32)
    empty = ir.Constant(ir.VectorType(scalar.type, LANES), None)
    first = builder.insert_element(empty, scalar, index(0))
    all_from_first = ir.Constant(ir.VectorType(index, LANES), None)
    return builder.shuffle_vector(first, empty, all_from_first)
