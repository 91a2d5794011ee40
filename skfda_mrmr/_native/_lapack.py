"""SciPy's LAPACK and BLAS, without the interpreter's lock.

`scipy.linalg.lapack` holds it, so that threads take turns. `numpy.linalg` frees it, but
copies each matrix twice, and has no pivoted Cholesky factor or triangular product.
"""

import ctypes
from functools import cache
from typing import Any

import numpy as np
from numba.extending import get_cython_function_address


def call_fortran(name: str, *arguments: Any) -> None:
    """Call a routine, which sees each C-contiguous array as its transpose."""
    _routine(name)(*map(_reference, arguments))


@cache
def _routine(name: str) -> Any:
    library = "blas" if name == "dtrmm" else "lapack"
    address = get_cython_function_address(f"scipy.linalg.cython_{library}", name)
    return ctypes.CFUNCTYPE(None)(address)


def _reference(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        assert value.flags.carray
        assert value.dtype in (np.float64, np.intc)
        return ctypes.c_void_p(value.ctypes.data)
    if isinstance(value, str):
        return value.encode()
    kind = ctypes.c_int if type(value) is int else ctypes.c_double
    return ctypes.byref(kind(value))
