"""The warp that best matches a curve's square-root slopes to a template's.

Their squared distance is a constant, less twice the integral of q₁(t) q₂(γ(t)) √γ′. The
best γ is a path through a band around the diagonal, found by dynamic programming.
"""

import numpy as np

from .._native import kernel
from .._typing import Floats, Ints

# The cells of the template, and of the curve, that a step may cross.
STEPS = np.array([(1, 1), (2, 3), (3, 2), (1, 2), (2, 1), (1, 3), (3, 1)])
PENALTY = 0.3  # on a change of pace
PULL = 0.1  # a penalty on a delay, to settle ties

_PAD = 3
_A, _B = STEPS.T[:, :, None, None]
_BACK = np.arange(_PAD)[:, None]
# How much of a step lies in each pair of cells, counted back from its end.
_SHARED = np.minimum((_BACK + 1) / _A, (_BACK.T + 1) / _B).clip(max=1)
_SHARED = 2 * np.sqrt(_A * _B) * (_SHARED - np.maximum(_BACK / _A, _BACK.T / _B))
_COSTS = (PENALTY * (np.sqrt(_A) - np.sqrt(_B)) ** 2).ravel()


def best_delays(template: Floats, slopes: Floats, reach: int) -> Floats:
    """Return how many nodes later each curve reaches each of the template's.

    The template has a row of cells for each channel, and `slopes` such rows for each
    curve. No delay is longer than `reach`.
    """
    size = template.shape[1]
    width = 2 * (reach + _PAD) + 1
    padded = np.pad(slopes, ((0, 0), (0, 0), (reach + _PAD, reach + _PAD))).copy()
    pulls = PULL * (np.arange(-reach, reach + 1) / size) ** 2
    # A row for each node and a column for each delay, with margins that no path takes.
    best, cells = np.full((2, _PAD + size + 1, width), -np.inf)
    best[_PAD, _PAD + reach] = 0
    cells[:_PAD] = 0
    scratch = cells, best, np.zeros(best.shape, np.intp), np.empty(len(pulls))
    out = np.empty((len(slopes), size + 1))
    for curve, delays in zip(padded, out, strict=True):
        _search(np.ascontiguousarray(template), curve, pulls, *scratch, delays)
    return out


@kernel
def _search(
    template: Floats,
    slopes: Floats,
    pulls: Floats,
    cells: Floats,
    best: Floats,
    steps: Ints,
    offers: Floats,
    delays: Floats,
) -> None:
    size = template.shape[1]
    width = len(pulls)
    for node in range(_PAD + 1, _PAD + size + 1):
        row = cells[node - 1]
        for channel in range(len(template)):
            own = template[channel, node - _PAD - 1]
            other = slopes[channel, node - _PAD - 1 :]
            for k in range(len(row)):
                row[k] = (row[k] if channel else 0.0) + own * other[k]
        highest = best[node, _PAD:]
        chosen = steps[node, _PAD:]
        for step in range(len(STEPS)):
            a = STEPS[step, 0]
            b = STEPS[step, 1]
            before = best[node - a, _PAD + a - b :]
            cost = _COSTS[step]
            for k in range(width):
                offers[k] = before[k] - cost - a * pulls[k]
            for i in range(a):
                for j in range(b):
                    share = _SHARED[step, i, j]
                    met = cells[node - 1 - i, _PAD + i - j :]
                    for k in range(width if share > 0 else 0):
                        offers[k] += share * met[k]
            for k in range(width):
                is_better = (step == 0) | (offers[k] > highest[k])
                highest[k] = offers[k] if is_better else highest[k]
                chosen[k] = step if is_better else chosen[k]
    node = size
    delay = 0
    delays[0] = 0.0
    while node > 0:
        step = steps[_PAD + node, _PAD + width // 2 + delay]
        a = STEPS[step, 0]
        b = STEPS[step, 1]
        for i in range(a):
            delays[node - i] = delay - i * (b - a) / a
        node = node - a
        delay = delay - (b - a)
