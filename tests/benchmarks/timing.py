"""Timing contenders in turns, so that a busy spell of the machine hits them all."""

import tracemalloc
from time import perf_counter
from typing import Any, NamedTuple


class Lap(NamedTuple):
    seconds: float
    result: Any


def race(*functions, rounds=3, at_least=0.3):
    """Return each function's best time and its result.

    In each round a function is repeated for `at_least` seconds. The best time is
    a warm one, provided that there is more than one round.
    """
    best = [Lap(float("inf"), None)] * len(functions)
    for _ in range(rounds):
        for position, function in enumerate(functions):
            end = perf_counter() + at_least
            while True:
                start = perf_counter()
                result = function()
                seconds = perf_counter() - start
                if seconds < best[position].seconds:
                    best[position] = Lap(seconds, result)
                if start + seconds >= end:
                    break
    return best


def peak_memory(function, *arguments):
    tracemalloc.start()
    function(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e6:.0f} MB"


def duration(seconds):
    return f"{seconds:,.1f} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def side_by_side(ours, theirs):
    """Return the columns of a table's row for two times in seconds."""
    ratio = theirs / ours
    return {
        "theirs": duration(theirs),
        "ours": duration(ours),
        "ratio": f"{ratio:,.0f}×" if ratio >= 10 else f"{ratio:.2f}×",
    }
