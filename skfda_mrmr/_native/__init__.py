"""How kernels are compiled, and the instructions that they use. Internal."""

from ._instructions import LANE_BITS, LANES, LARGEST_INT, SIFTED, count_bits, sift
from ._jit import aligned_empty, kernel, summing_kernel
from ._vectors import fill, load, store, sum_lanes

__all__ = [
    "LANES",
    "LANE_BITS",
    "LARGEST_INT",
    "SIFTED",
    "aligned_empty",
    "count_bits",
    "fill",
    "kernel",
    "load",
    "sift",
    "store",
    "sum_lanes",
    "summing_kernel",
]
