"""Scratch arrays that do not go back to the system each time they are freed."""

from functools import cache

import numpy as np

_BYTES = 2**23


@cache
def keep_scratch_memory() -> None:
    """Free one large block, whose size glibc then takes as the measure of what to keep.

    Otherwise it hands back arrays of a megabyte, and the next ones fault in every page
    again: a quarter of the time of a kernel's path, and more on several threads.
    """
    np.empty(_BYTES, np.uint8)
