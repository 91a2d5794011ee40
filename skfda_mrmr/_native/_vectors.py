"""A cache line of floats that a kernel keeps in registers, with ``+``, ``-``, ``*``.

It has `LANES` in double precision, and `SINGLE_LANES` in single precision.
numba vectorises loops, but not a loop whose every step updates one short vector.
These are LLVM's portable vectors, which become AVX-512, AVX2, NEON or scalar code
as the processor allows. Nothing here checks bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import NDArray

from ._instructions import LANES, address
from ._jit import unless_interpreted

SINGLE_LANES = 2 * LANES

_REGISTERS = {
    types.float64: ir.VectorType(ir.DoubleType(), LANES),
    types.float32: ir.VectorType(ir.FloatType(), SINGLE_LANES),
}
_LANE = ir.IntType(32)


class _VectorType(types.Type):
    def __init__(self, dtype: Any) -> None:
        super().__init__(f"skfda_mrmr.vector({dtype})")
        self.dtype = dtype


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _REGISTERS[kind.dtype])


def _n_lanes(values: Any) -> int:
    return SINGLE_LANES if np.asarray(values).dtype == np.float32 else LANES


def _store_slowly(array: NDArray[Any], start: int, vector: NDArray[Any]) -> None:
    array[start : start + len(vector)] = vector


@unless_interpreted(lambda array, start: array[start : start + _n_lanes(array)].copy())
@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """Return the vector that begins at ``array[start]``."""
    kind = array.dtype[::1]

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array, start = args
        n_lanes = _REGISTERS[kind.dtype].count
        pointer = address(context, builder, kind, array, start, n_lanes)
        return builder.load(pointer, align=kind.dtype.bitwidth // 8)

    return _VectorType(kind.dtype)(kind, types.int64), generate


@unless_interpreted(_store_slowly)
@intrinsic
def store(_: Any, array: Any, start: Any, vector: Any) -> Any:
    """Write the vector that begins at ``array[start]``."""
    kind = array.dtype[::1]

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        array, start, vector = args
        pointer = address(context, builder, kind, array, start, vector.type.count)
        builder.store(vector, pointer, align=kind.dtype.bitwidth // 8)

    return types.void(kind, types.int64, _VectorType(kind.dtype)), generate


@unless_interpreted(lambda value: np.full(_n_lanes(value), value))
@intrinsic
def fill(_: Any, value: Any) -> Any:
    """Return `value` in every lane, in double precision unless it is in single."""
    dtype = value if value == types.float32 else types.float64
    register = _REGISTERS[dtype]

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(register(None), args[0], _LANE(0))
        zeros = ir.VectorType(_LANE, register.count)(None)
        return builder.shuffle_vector(first, first, zeros)

    return _VectorType(dtype)(dtype), generate


@unless_interpreted(np.sum)
@intrinsic
def sum_lanes(_: Any, vector: Any) -> Any:
    """Add up the lanes of a vector in double precision."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        total = ir.DoubleType()(0)
        for lane in range(LANES):
            total = builder.fadd(total, builder.extract_element(args[0], _LANE(lane)))
        return total

    return types.float64(_VectorType(types.float64)), generate


def _define(operation: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return getattr(builder, instruction)(*args, flags=["contract"])

        return a(a, a), generate

    @overload(operation)
    def _(a, b):  # type: ignore[no-untyped-def]  # numba compares the two signatures
        are_vectors = isinstance(a, _VectorType) and a == b
        return (lambda a, b: apply(a, b)) if are_vectors else None


_define(operator.add, "fadd")
_define(operator.iadd, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
