"""Sharing columns among threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, Self

import numpy as np

from .._typing import Floats, Ints

# Waking a thread costs about 50 µs, so a smaller share than this gains nothing.
_SMALLEST_SHARE_NS = 150_000


class Threads:
    """A pool that applies a function to slices of a list of columns.

    Each column is computed alone, so results do not depend on the slicing. While
    the threads are at work, a `map` that one of them calls stays on that thread.
    """

    def __init__(self, count: int = 1) -> None:
        self._count = count
        self._pool = ThreadPoolExecutor(count - 1) if count > 1 else None
        self._is_busy = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown()

    def map(
        self, function: Callable[..., Floats], among: Ints, *args: Any, cost_ns: float
    ) -> Floats:
        """Return ``function(among, *args)``; `cost_ns` is one column's rough cost."""
        worthwhile = int(len(among) * cost_ns / _SMALLEST_SHARE_NS)
        n_shares = min(self._count, len(among), worthwhile)
        if self._pool is None or self._is_busy or n_shares < 2:
            return function(among, *args)
        own, *others = np.array_split(among, n_shares)
        self._is_busy = True
        futures = [self._pool.submit(function, share, *args) for share in others]
        try:
            return np.concatenate(
                [function(own, *args), *(f.result() for f in futures)]
            )
        finally:
            wait(futures)
            self._is_busy = False
