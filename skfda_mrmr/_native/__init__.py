"""How kernels are compiled, and the instructions that they use. Internal."""

from ._clock import working_seconds
from ._elementary import exp2, log2
from ._instructions import (
    LANE_BITS,
    LANES,
    LARGEST_INT,
    SIFTED,
    count_bits,
    from_bits,
    sift,
    to_bits,
)
from ._jit import aligned_empty, kernel, summing_kernel
from ._lapack import call_fortran
from ._memory import keep_scratch_memory
from ._vectors import SINGLE_LANES, fill, load, store, sum_lanes
