"""From draws of sets of places to the shortest intervals that hold one of them.

The draws have a row of places each, which is filled up with -1.
"""

import math

import numpy as np

from ..._native import kernel
from ..._typing import Floats, Ints

_ROUNDING_OF_A_COUNT = 1e-9
_DRAWS_PER_INDEPENDENT = 3  # successive draws are correlated
# Two modes each hold at least this share of an interval's probability. Between them
# lies a valley with at most so much, over half the interval and this many steps.
_LEAST_IN_A_MODE = 0.15
_MOST_IN_A_VALLEY = 0.1
_NARROWEST_VALLEY = 4
_N_VALLEYS_TRIED = 13


def draws_needed(level: float, n_draws: int) -> int:
    """Return how many of the draws make a probability of `level`."""
    return max(math.ceil(level * n_draws - _ROUNDING_OF_A_COUNT), 1)


def shortest_intervals(draws: Ints, stretches: Ints, level: float) -> Ints:
    """Return the first and last places of disjoint intervals that reach `level`.

    The intervals with the fewest places are taken first, and among those the most
    probable. None spans two of the `stretches`.
    """
    places = draws.ravel()
    entries = places.argsort(kind="stable")
    starts = np.bincount(places + 1, minlength=len(stretches) + 1).cumsum()
    needed = draws_needed(level, len(draws))
    highs = np.empty(len(stretches), np.intp)
    reached = np.empty(len(stretches), np.intp)
    owners = entries // max(draws.shape[1], 1)
    _reach(owners, starts, np.zeros(len(draws), np.intp), needed, highs, reached)
    is_drawn = starts[1:] > starts[:-1]
    is_whole = is_drawn & (reached >= needed) & (stretches == stretches[highs])
    lows = np.flatnonzero(is_whole)
    highs = highs[lows]
    ranks = highs - lows - reached[lows] / len(draws)
    taken = []
    while len(ranks) and ranks[best := ranks.argmin()] < np.inf:
        taken.append(best)
        ranks[(lows <= highs[best]) & (highs >= lows[best])] = np.inf
    taken.sort()
    return np.array([lows[taken], highs[taken]]).T


def widened(intervals: Ints, draws: Ints, stretches: Ints, level: float) -> Ints:
    """Widen each interval by its Monte Carlo error, where that leaves them disjoint.

    The shortest of many intervals is one whose probability the draws overstate.
    """
    error = math.sqrt(level * (1 - level) * _DRAWS_PER_INDEPENDENT / len(draws))
    safer = shortest_intervals(draws, stretches, min(level + error, 1))
    overlaps = (intervals[:, :1] <= safer[:, 1]) & (safer[:, 0] <= intervals[:, 1:])
    is_alone = (overlaps.sum(0) == 1) & (overlaps.sum(1, keepdims=True) == 1)
    own, theirs = np.nonzero(overlaps & is_alone)
    intervals = intervals.copy()
    intervals[own] = safer[theirs]
    return intervals


def holding(draws: Ints, intervals: Ints) -> Floats:
    """Return the share of the draws that have a place in each interval."""
    places = draws.T[:, None]
    is_inside = (intervals[:, :1] <= places) & (places <= intervals[:, 1:])
    return is_inside.any(axis=0).mean(axis=1)


def tally(draws: Ints, size: int, most: int) -> tuple[Floats, Floats]:
    """Return the share of the draws with each place, and with each number of them."""
    owners, places = _entries(draws)
    sizes = np.bincount(owners, minlength=len(draws))
    counts = np.bincount(sizes, minlength=most + 1)
    return np.bincount(places, minlength=size) / len(draws), counts / len(draws)


def two_modes(mass: Floats) -> Ints | None:
    """Return the offsets of two distant peaks, if a wide valley parts the mass."""
    if len(mass) <= _NARROWEST_VALLEY:
        return None
    reached = mass.cumsum() / mass.sum()
    last = 1 - _LEAST_IN_A_MODE - _MOST_IN_A_VALLEY
    shares = np.linspace(_LEAST_IN_A_MODE, last, _N_VALLEYS_TRIED)
    starts = reached.searchsorted(shares)
    stops = reached.searchsorted(shares + _MOST_IN_A_VALLEY)
    widest = (stops - starts).argmax()
    start = starts[widest]
    stop = stops[widest]
    if stop - start < max(_NARROWEST_VALLEY, len(mass) / 2):
        return None
    return np.array([mass[: start + 1].argmax(), stop + mass[stop:].argmax()])


def _entries(draws: Ints) -> tuple[Ints, Ints]:
    """Return each draw's number and its places. A point and its square are one."""
    ordered = np.sort(draws, axis=1)
    owners, columns = np.nonzero(np.diff(ordered, axis=1, prepend=-1))
    return owners, ordered[owners, columns]


@kernel
def _reach(
    owners: Ints, starts: Ints, inside: Ints, needed: int, highs: Ints, reached: Ints
) -> None:
    """Slide a window over the places, each of which has a run of the `owners`.

    Write where it ends from each place, and how many draws have a place in it.
    """
    count = 0
    stop = 0
    for low in range(len(highs)):
        while stop < len(highs) and count < needed:
            for entry in range(starts[stop], starts[stop + 1]):
                if inside[owners[entry]] == 0:
                    count += 1
                inside[owners[entry]] += 1
            stop += 1
        highs[low] = stop - 1
        reached[low] = count
        for entry in range(starts[low], starts[low + 1]):
            inside[owners[entry]] -= 1
            if inside[owners[entry]] == 0:
                count -= 1
