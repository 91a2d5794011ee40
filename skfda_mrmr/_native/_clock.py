"""A clock that stands still while numba compiles, or loads what it has compiled."""

import threading
from time import perf_counter
from typing import Any

from numba.core import event


class _Pauses(threading.local):
    depth = 0
    start = 0.0
    total = 0.0


_PAUSES = _Pauses()


class _Listener(event.Listener):
    def on_start(self, _: Any) -> None:
        if not _PAUSES.depth:
            _PAUSES.start = perf_counter()
        _PAUSES.depth += 1

    def on_end(self, _: Any) -> None:
        _PAUSES.depth -= 1
        if not _PAUSES.depth:
            _PAUSES.total += perf_counter() - _PAUSES.start


event.register("numba:compiler_lock", _Listener())


def working_seconds() -> float:
    """Return the time in seconds, of which only differences in one thread count."""
    return perf_counter() - _PAUSES.total
