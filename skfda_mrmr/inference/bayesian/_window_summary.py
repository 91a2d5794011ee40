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
_SEAM = 0.2  # of the narrower of two windows
# A place is quiet if the curves have under this share of their spread in the window.
_QUIET = 1 / 3
_NOTABLE_IN_QUIET = 0.1  # the mean share of the draws' effect that lies at such places


class Cells(NamedTuple):
    """Each place's length of the grid, the curves' spread there, and its stretch."""

    widths: Floats
    spreads: Floats
    stretches: Ints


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
    is_beside_quiet: bool = False  # where the curves hardly vary, and it may go on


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
    curves: Floats, cores: list[Core], cells: Cells, level: float
) -> list[Window]:
    """Return a window for each core, or one for several whose windows would touch."""
    groups = [[core] for core in cores[:1]]
    windows = [_window(curves, group, cores, cells, level) for group in groups]
    for core in cores[1:]:
        window = _window(curves, [core], cores, cells, level)
        is_alike = core.sign == groups[-1][0].sign
        if is_alike and _do_touch(windows[-1], window, cells.stretches):
            groups[-1].append(core)
            windows[-1] = _window(curves, groups[-1], cores, cells, level)
        else:
            groups.append([core])
            windows.append(window)
    return windows


def _do_touch(left: Window, right: Window, stretches: Ints) -> bool:
    """Whether hardly a gap lies between one's median end and the other's outer limit.

    The terms have only some widths, so a box may be built of two, with a seam.
    """
    end, _, latest_end = left.end
    start, earliest_start, _ = right.start
    gap = min(start - latest_end, earliest_start - end) - 1
    narrower = 1 + min(end - left.start[0], right.end[0] - start)
    return bool(stretches[end] == stretches[start] and gap <= _SEAM * narrower)


def _window(
    curves: Floats, own: list[Core], cores: list[Core], cells: Cells, level: float
) -> Window:
    """Summarise the draws' effects around their `own` cores, which have one sign."""
    shares = [0.5, (1 - level) / 2, (1 + level) / 2]
    sign = own[0].sign
    is_own = _territory(curves, own, cores, cells.stretches)
    first, last = np.flatnonzero(is_own)[[0, -1]]
    part = slice(first, last + 1)
    is_held = np.any([holds_effect(curves, core) for core in own], axis=0)
    held = curves[is_held]
    is_in_a_run = np.any([_runs_around(held, core, is_own) for core in own], axis=0)
    effects = sign * (held * is_in_a_run)[:, part] * cells.widths[part]

    is_loud = _is_loud(effects, cells.spreads[part])
    in_quiet = 1 - (effects * is_loud).sum(axis=1) / effects.sum(axis=1)
    is_after_first = np.logical_or.accumulate(is_loud, axis=1)
    is_before_last = np.logical_or.accumulate(is_loud[:, ::-1], axis=1)[:, ::-1]
    effects *= is_after_first & is_before_last

    lows, highs = _ends_of(effects, cells.widths[part])
    starts = lows.round().clip(max=last - first)
    ends = np.maximum(highs.round() - 1, starts)
    return Window(
        start=first + _quantile_places(starts, shares),
        end=first + _quantile_places(ends, shares),
        effect=np.quantile(sign * effects.sum(axis=1), shares),
        probability=float(is_held.mean()),
        point_probability=float(np.mean(highs - lows < _POINT_WIDTH)),
        is_beside_quiet=bool(in_quiet.mean() > _NOTABLE_IN_QUIET),
    )


def _is_loud(effects: Floats, spreads: Floats) -> Mask:
    """Mask the places of each draw's effect where the curves vary enough to show it.

    Elsewhere an effect costs no fit, so only the prior says how far it reaches. The
    window's own spread is a mean in which each place weighs as much as it moves y.
    """
    spreads = spreads / spreads.max() + np.finfo(float).eps
    typical = (effects @ spreads**2) / (effects @ spreads)
    return (effects > 0) & (spreads >= _QUIET * typical[:, None])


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


def _territory(
    curves: Floats, own: list[Core], cores: list[Core], stretches: Ints
) -> Mask:
    """Mask some cores' stretch, up to the weakest place before another of its sign."""
    core = Core(own[0].first, own[-1].last, own[0].sign)
    is_own = stretches == stretches[core.first]
    strength = core.sign * curves.mean(axis=0)
    for other in cores:
        if other.sign != core.sign or other in own:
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
