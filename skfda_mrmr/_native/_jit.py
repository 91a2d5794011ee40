"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np

from .._typing import Floats

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first use, keeping floating-point operations in their order."""
    return _compile(function, fastmath=False)


def summing_kernel(function: _Function) -> _Function:
    """Compile on first use, letting sums be regrouped into vector instructions."""
    return _compile(function, fastmath={"reassoc", "contract", "nsz"})


def unless_interpreted(plain: Callable[..., Any]) -> Callable[[Any], Any]:
    """Replace an intrinsic with `plain` under ``NUMBA_DISABLE_JIT=1``."""
    return lambda compiled: plain if numba.config.DISABLE_JIT else compiled


def _compile(function: _Function, fastmath: bool | set[str]) -> _Function:
    if numba.config.DISABLE_JIT:  # compiled code divides by zero in silence too
        return np.errstate(all="ignore")(function)
    # Threads over nogil kernels, not parallel=True: a process that has used
    # GNU OpenMP dies when it is forked.
    options = {"nogil": True, "error_model": "numpy", "fastmath": fastmath}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder can be written to: compile in each process
        return numba.njit(**options)(function)


@kernel
def aligned_empty(size: int) -> Floats:
    """Allocate on a cache line: a vector that straddles two is far slower to store."""
    memory = np.empty(size + 8)
    skip = -(np.intp(memory.ctypes.data) // memory.itemsize) % 8
    return memory[skip : skip + size]
