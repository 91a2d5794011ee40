"""How kernels are compiled."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

import numba
import numpy as np
from numba.core import event
from numba.core.registry import cpu_target

from .._typing import Floats

_Function = TypeVar("_Function", bound=Callable[..., Any])
_ALLOCATING = {"copy", "empty", "full", "ones", "zeros"}


def _has_option(name: str) -> bool:
    return hasattr(cpu_target.options, name)


@dataclass(frozen=True)
class _Compiler:
    """A decorator that compiles on first use, and no more than is needed."""

    fastmath: Any
    is_inner: bool = False

    @property
    def inner(self) -> Self:
        """The same for what only kernels call: called from Python, it would crash."""
        return replace(self, is_inner=True)

    def __call__(self, function: _Function) -> _Function:
        if numba.config.DISABLE_JIT:  # compiled code divides by zero in silence too
            return np.errstate(all="ignore")(function)
        # Threads over nogil kernels, not parallel=True: a process that has used
        # GNU OpenMP dies when it is forked.
        options = {"nogil": True, "error_model": "numpy", "fastmath": self.fastmath}
        options |= {"no_cfunc_wrapper": True, "no_cpython_wrapper": self.is_inner}
        allocates = not _ALLOCATING.isdisjoint(function.__code__.co_names)
        options |= {"no_rewrites": True}
        if _has_option("_nrt"):  # private, and only for speed: it counts no references
            options["_nrt"] = allocates
        try:
            return numba.njit(cache=not self.is_inner, **options)(function)
        except RuntimeError:  # no folder can be written to: compile in each process
            return numba.njit(**options)(function)


kernel = _Compiler(False)  # keeps floating-point operations in their order
summing_kernel = _Compiler({"reassoc", "contract", "nsz"})  # regroups sums into vectors


class _Announcer(event.Listener):
    def on_start(self, _: Any) -> None:
        logging.getLogger("skfda_mrmr").info("compiling, which later runs are spared")

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def unless_interpreted(plain: Callable[..., Any]) -> Callable[[Any], Any]:
    """Replace an intrinsic with `plain` under ``NUMBA_DISABLE_JIT=1``."""
    return lambda compiled: plain if numba.config.DISABLE_JIT else compiled


def aligned_empty(size: int) -> Floats:
    """Allocate on a cache line: a vector that straddles two is far slower to store."""
    memory = np.empty(size + 8)
    skip = -(memory.__array_interface__["data"][0] // memory.itemsize) % 8
    return memory[skip : skip + size]
