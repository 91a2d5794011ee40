"""From draws of an effect curve to windows, with credible intervals for their ends.

`curves` has a row for each draw, which is a step function on the places.
"""

from typing import NamedTuple

import numpy as np

from ..._typing import Floats, Ints, Mask
from ._intervals import draws_needed

# A draw's window runs between these shares of its effect, moved outwards so that a box
# gets its own ends. The run's own ends would follow any weak and wide term.
_INNER_SHARES = (0.1, 0.9)
_OUTWARDS = 1 / 8
_POINT_WIDTH = 2 - 1e-6  # in steps: a window that is narrower counts as a point
_MOSTLY = 0.5  # of the draws


class Core(NamedTuple):
    """A shortest run of places in which nearly all draws have an effect of one sign."""

    first: int
    last: int
    sign: int


class Window(NamedTuple):
    """Each of `start`, `end` and `effect` has a median, a lower and an upper limit."""

    start: Ints
    end: Ints
    effect: Floats
    probability: float
    point_probability: float


def find_cores(curves: Floats, stretches: Ints, level: float) -> list[Core]:
    """Return a core for each window, in the places' order.

    The shortest are taken first. Each then claims the places that most draws join to it
    by an effect of its sign, so that a wide window is reported once.
    """
    candidates = []
    strength = np.abs(curves.mean(axis=0))
    for sign in (1, -1):
        has_sign = sign * curves > 0
        for first, last in _shortest_runs(has_sign, stretches, level):
            rank = (last - first, -strength[first : last + 1].sum())
            candidates.append((rank, Core(first, last, sign)))

    is_claimed = {sign: np.zeros(len(stretches), bool) for sign in (1, -1)}
    cores: list[Core] = []
    for _, core in sorted(candidates):
        own = slice(core.first, core.last + 1)
        if is_claimed[core.sign][own].any():
            continue
        cores.append(core)
        is_joined = _runs_around(curves, core, stretches == stretches[core.first])
        is_claimed[core.sign] |= is_joined.mean(axis=0) > _MOSTLY
        is_claimed[core.sign][own] = True
    return sorted(cores)


def holds_effect(curves: Floats, core: Core) -> Mask:
    """Mask the draws that have an effect of the core's sign somewhere in it."""
    has_sign = core.sign * curves[..., core.first : core.last + 1] > 0
    return np.asarray(has_sign.any(axis=-1))


def summarize(
    curves: Floats, cores: list[Core], widths: Floats, stretches: Ints, level: float
) -> list[Window]:
    """Return the window of each core. `widths` has the length of each place's cell."""
    shares = [0.5, (1 - level) / 2, (1 + level) / 2]
    windows = []
    for core in cores:
        is_own = _territory(curves, core, cores, stretches)
        first, last = np.flatnonzero(is_own)[[0, -1]]
        own = slice(first, last + 1)
        is_held = holds_effect(curves, core)
        held = curves[is_held]
        effects = (held * _runs_around(held, core, is_own))[:, own] * widths[own]
        lows, highs = _ends_of(core.sign * effects, widths[own])
        starts = lows.round().clip(max=last - first)
        ends = np.maximum(highs.round() - 1, starts)
        windows.append(
            Window(
                start=first + _quantile_places(starts, shares),
                end=first + _quantile_places(ends, shares),
                effect=np.quantile(effects.sum(axis=1), shares),
                probability=float(is_held.mean()),
                point_probability=float(np.mean(highs - lows < _POINT_WIDTH)),
            )
        )
    return windows


def _shortest_runs(has_sign: Mask, stretches: Ints, level: float) -> list[list[int]]:
    """Return, from each place, the shortest run in which enough draws have the sign."""
    n_draws, n_places = has_sign.shape
    needed = draws_needed(level, n_draws)
    if has_sign.any(axis=1).sum() < needed:
        return []
    places = np.arange(n_places, dtype=np.int32)
    own = np.where(has_sign.T, places[:, None], np.int32(n_places))
    following = np.minimum.accumulate(own[::-1])[::-1]
    lasts = np.partition(following, needed - 1, axis=1)[:, needed - 1]
    is_whole = np.append(stretches, -1)[lasts] == stretches
    return np.column_stack([places, lasts])[is_whole].tolist()


def _runs_around(curves: Floats, core: Core, is_allowed: Mask) -> Mask:
    """Mask, in each draw, the run of the core's sign around its peak in the core."""
    signed = core.sign * curves
    peaks = core.first + signed[:, core.first : core.last + 1].argmax(axis=1)
    is_in_a_run = (signed > 0) & is_allowed
    numbers = (~is_in_a_run).cumsum(axis=1, dtype=np.int32)
    draws = np.arange(len(curves))
    is_in_its_run = numbers == numbers[draws, peaks, None]
    return is_in_a_run & is_in_its_run & is_in_a_run[draws, peaks, None]


def _territory(curves: Floats, core: Core, cores: list[Core], stretches: Ints) -> Mask:
    """Mask a core's stretch, up to the weakest place before another of its sign."""
    is_own = stretches == stretches[core.first]
    strength = core.sign * curves.mean(axis=0)
    for other in cores:
        if other.sign != core.sign or other == core:
            continue
        left, right = sorted([core, other])
        cut = left.last + 1 + strength[left.last + 1 : right.first + 1].argmin()
        if core == left:
            is_own[cut:] = False
        else:
            is_own[:cut] = False
    return is_own


def _ends_of(effects: Floats, widths: Floats) -> tuple[Floats, Floats]:
    """Return where each row of positive effects starts and ends, counted in cells."""
    edges = np.append(0, widths.cumsum())
    reached = effects.cumsum(axis=1)
    draws = np.arange(len(effects))
    inner = []
    for share in _INNER_SHARES:
        wanted = share * reached[:, -1]
        cells = (reached < wanted[:, None]).sum(axis=1)
        excess = (reached[draws, cells] - wanted) / effects[draws, cells]
        inner.append(edges[cells + 1] - excess * widths[cells])
    low, high = inner
    margin = _OUTWARDS * (high - low)
    counts = np.arange(len(edges))
    return np.interp(low - margin, edges, counts), np.interp(
        high + margin, edges, counts
    )


def _quantile_places(places: Floats, shares: list[float]) -> Ints:
    return np.quantile(places, shares, method="inverted_cdf").astype(np.intp)
