"""The logarithm and power of two in single precision, good to about 1e-7.

numba calls the C library for each value, which keeps a loop from being vectorised.
These are plain arithmetic on the bits. They take normal, finite numbers only.
"""

import numpy as np

from ._instructions import from_bits, to_bits
from ._jit import summing_kernel

_F = np.float32
_I = np.int32
_FRACTION_BITS = 23
_BIAS = 127
_ROOT_HALF = 0x3F3504F3  # the bits of √½
_LN2 = float(np.log(2))


@summing_kernel.inner
def log2(x: np.float32) -> np.float32:
    """Split off a power of two, and sum the series of 2 artanh for the rest."""
    bits = to_bits(x)
    power = _I(_I(bits - _ROOT_HALF) >> _FRACTION_BITS)
    rest = from_bits(_I(bits - (power << _FRACTION_BITS)))
    s = (rest - _F(1)) / (rest + _F(1))
    z = s * s
    series = _F(1) + z * (_F(1 / 3) + z * (_F(1 / 5) + z * _F(1 / 7)))
    return _F(power) + _F(2 / _LN2) * s * series


@summing_kernel.inner
def exp2(x: np.float32) -> np.float32:
    """Return 2 to the power of x, which is from -126 to 127."""
    whole = np.floor(x + _F(0.5))
    z = (x - whole) * _F(_LN2)
    tail = _F(1 / 6) + z * (_F(1 / 24) + z * (_F(1 / 120) + z * _F(1 / 720)))
    series = _F(1) + z * (_F(1) + z * (_F(1 / 2) + z * tail))
    return series * from_bits(_I((_I(whole) + _BIAS) << _FRACTION_BITS))
