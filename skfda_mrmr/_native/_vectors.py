"""Eight floats that a kernel keeps in registers, with ``+``, ``-`` and ``*``.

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

from .._typing import Floats
from ._instructions import LANES, address
from ._jit import unless_interpreted

_FLOATS = types.float64[::1]
_REGISTER = ir.VectorType(ir.DoubleType(), LANES)
_LANE = ir.IntType(32)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__("skfda_mrmr.vector")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _REGISTER)


_VECTOR = _VectorType()


def _store_slowly(array: Floats, start: int, vector: Floats) -> None:
    array[start : start + LANES] = vector


@unless_interpreted(lambda array, start: array[start : start + LANES].copy())
@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """Return ``array[start : start + LANES]``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(address(context, builder, _FLOATS, *args), align=8)

    return _VECTOR(_FLOATS, types.int64), generate


@unless_interpreted(_store_slowly)
@intrinsic
def store(_: Any, array: Any, start: Any, vector: Any) -> Any:
    """Write ``array[start : start + LANES]``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], address(context, builder, _FLOATS, *args[:2]), align=8)

    return types.void(_FLOATS, types.int64, _VECTOR), generate


@unless_interpreted(lambda value: np.full(LANES, value))
@intrinsic
def fill(_: Any, value: Any) -> Any:
    """Return `value` in every lane."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(_REGISTER(None), args[0], _LANE(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_LANE, LANES)(None))

    return _VECTOR(types.float64), generate


@unless_interpreted(np.sum)
@intrinsic
def sum_lanes(_: Any, vector: Any) -> Any:
    """Add the lanes up."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        total = ir.DoubleType()(0)
        for lane in range(LANES):
            total = builder.fadd(total, builder.extract_element(args[0], _LANE(lane)))
        return total

    return types.float64(_VECTOR), generate


def _define(operation: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return getattr(builder, instruction)(*args, flags=["contract"])

        return _VECTOR(_VECTOR, _VECTOR), generate

    @overload(operation)
    def _(a, b):  # type: ignore[no-untyped-def]  # numba compares the two signatures
        return (lambda a, b: apply(a, b)) if a == b == _VECTOR else None


_define(operator.add, "fadd")
_define(operator.iadd, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
