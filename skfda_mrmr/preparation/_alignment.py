"""Curves aligned to a template, with how much later each reaches every place.

Arrays have the shape (curves, channels, points). Warps are sought on even nodes.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Annotated, Self

import numpy as np

from .._typing import Floats

_FEWEST_NODES = 100
_MOST_NODES = 2048
_COARSE = 128  # nodes; a finer path is sought around the one on so many
_REACH = 0.35  # of the range: the longest delay
_ROUNDS = 3  # of averaging the template
_NOISY = 0.05  # of the slopes' mean square: up to so much may be noise
_LEVELS = 256  # a unit of slope is rounded to so many, or rounding would settle ties
_AT_ONCE = 2**14  # values
_MOST_AT_ONCE = 192  # nodes that are searched without a coarse path first
_FINE_REACH = 4  # nodes, around the coarse path
_FINE_STEPS = 0.25  # the nodes are as close as this quantile of the grid's steps
_PATH_WIDTH = 1.5  # nodes, over which a path's whole steps are smoothed
_MARGIN = 6  # nodes, which that smoothing reaches
_WIDENING = 1.3  # from one width of smoothing to the next
# Smoothing is at most over so small a part of the range.
_PARTS_FOR_SLOPES = 25
_PARTS_FOR_SHARES = 20
_TINY_SQUARE = 1e-6  # keeps a ratio finite where nothing varies
# Rounding to so many digits keeps the arithmetic's last bits from settling a tie.
_DIGITS_OF_DISTANCES = 6
_DIGITS_OF_DELAYS = 9


@dataclass(frozen=True, eq=False)
class Alignment:
    """A `template` for each channel, and the `shares` of a delay that are not noise.

    A channel's slopes are smoothed over its number of `widths` of nodes, and times its
    `weights` they are about 1. Those below its `floors` may be noise.
    """

    template: Annotated[Floats, "dm"]
    shares: Annotated[Floats, "m"]
    widths: Annotated[Floats, "d"]
    weights: Annotated[Floats, "d"]
    floors: Annotated[Floats, "d"]

    def __post_init__(self) -> None:
        are_widths = ((self.widths > 0) & (self.widths < len(self.shares))).all()
        if not (are_widths and _FEWEST_NODES <= len(self.shares) <= _MOST_NODES):
            raise ValueError("the template's nodes or widths are out of range")

    @classmethod
    def fit(cls, t: Floats, curves: Floats, noise: Floats, n_threads: int) -> Self:
        """Learn from some curves, and as many samples of their noise."""
        n_steps = np.ptp(t) / np.quantile(np.diff(t), _FINE_STEPS)
        size = min(max(round(n_steps) + 1, _FEWEST_NODES), _MOST_NODES)
        nodes = np.linspace(t[0], t[-1], size)
        every = np.arange(float(size))
        curves, noise = (_at(x - x[:, :, :1], t, nodes) for x in (curves, noise))
        pairs = zip(curves.swapaxes(0, 1), noise.swapaxes(0, 1), strict=True)
        narrowest = max((size - 1) / n_steps, 1) / 2
        settings = [_smoothing(*pair, narrowest) for pair in pairs]
        fitted = cls(curves[0], np.ones(size), *np.transpose(settings))
        slopes = fitted._root_slopes(curves, size)
        distances = ((slopes - slopes.mean(axis=0)) ** 2).sum(axis=(1, 2))
        fitted = replace(
            fitted, template=curves[distances.round(_DIGITS_OF_DISTANCES).argmin()]
        )
        for _ in range(_ROUNDS):
            delays = _in_parts(fitted._delays, curves, n_threads)
            mean = _at(curves, every, every + delays).mean(axis=0, keepdims=True)
            # At the curves' mean pace, so that the timing is 0 on average.
            (centred,) = _at(mean, every + delays.mean(axis=0), every)
            fitted = replace(fitted, template=centred)
        # The delays that noise alone gives show how much of the curves' to believe.
        by_chance = _in_parts(fitted._delays, fitted.template + noise, n_threads)
        false, seen = _smoothed(
            np.var([by_chance, delays], axis=1), size / _PARTS_FOR_SHARES
        )
        return replace(fitted, shares=(1 - false / (seen + _TINY_SQUARE)).clip(0))

    def apply(self, t: Floats, curves: Floats, n_threads: int = 1) -> Floats:
        """Return the aligned curves, with their timing as one more channel."""
        nodes = np.linspace(t[0], t[-1], len(self.shares))

        def align(part: Floats) -> Floats:
            delays = self._delays(_at(part - part[:, :, :1], t, nodes)) * self.shares
            timing = _at(delays[:, None] * (nodes[1] - nodes[0]), nodes, t)[:, 0]
            timing = np.maximum.accumulate((t + timing).clip(t[0], t[-1]), axis=1) - t
            return np.hstack([_at(part, t, t + timing), timing[:, None]])

        return _in_parts(align, curves, n_threads)

    def _delays(self, curves: Floats) -> Floats:
        """Return how many nodes later than the template the curves reach each node."""
        from ._warping import best_delays  # only a model that aligns waits for numba

        size = len(self.shares)
        every = np.arange(float(size))
        delays = np.zeros((len(curves), size))
        searches = [(size, _REACH * size)]
        if size > _MOST_AT_ONCE:
            searches = [
                (_COARSE, _REACH * _COARSE),
                (size, _FINE_REACH + size / _COARSE),
            ]
        for count, reach in searches:
            both = self.template[None], _at(curves, every, every + delays)
            (template,), slopes = (self._root_slopes(each, count) for each in both)
            more = best_delays(template, slopes, round(reach))
            # Steps come in whole nodes. Odd reflection keeps the ends where they are.
            more = np.pad(
                more, ((0, 0), (_MARGIN, _MARGIN)), "reflect", reflect_type="odd"
            )
            nodes = np.linspace(0, size - 1, count)
            more = _at(
                _smoothed(more, _PATH_WIDTH)[:, None, _MARGIN:-_MARGIN] * nodes[1],
                nodes,
                every,
            )
            delays = (more + _at(delays[:, None], every, every + more[:, 0]))[:, 0]
        return delays.round(_DIGITS_OF_DELAYS)

    def _root_slopes(self, curves: Floats, count: int) -> Floats:
        """Return the slopes between `count` nodes, over the root of their length."""
        size = curves.shape[2] - 1
        cell = size / (count - 1)
        pairs = zip(np.diff(curves).swapaxes(0, 1), self.widths, strict=True)
        slopes = np.stack([_smoothed(x, max(w, cell / 2)) for x, w in pairs], axis=1)
        slopes = _at(slopes, np.arange(size) + 0.5, (np.arange(count - 1) + 0.5) * cell)
        slopes *= self.weights[:, None] / len(self.weights) ** 0.5
        squares = (slopes**2).sum(axis=1, keepdims=True) + np.mean(self.floors**2)
        return (
            slopes / np.sqrt(np.sqrt(squares + _TINY_SQUARE)) * _LEVELS
        ).round() / _LEVELS


def _smoothing(curves: Floats, noise: Floats, width: float) -> tuple[float, ...]:
    """Return the least width that leaves little noise in slopes; a weight, a floor."""
    unit = np.abs(curves).max()
    if not unit:
        return width, 0.0, 0.0
    while True:
        slopes = _smoothed(np.diff([curves, noise]) / unit, width)
        whole, part = np.mean(slopes**2, axis=(1, 2))
        if part <= _NOISY * whole or width > curves.shape[1] / _PARTS_FOR_SLOPES:
            signal = max(1 - 2 * part / whole, 0)  # a channel of noise gets no say
            return width, signal / unit / whole**0.5, 2 * signal * (part / whole) ** 0.5
        width *= _WIDENING


def _in_parts(work: Callable[[Floats], Floats], curves: Floats, threads: int) -> Floats:
    """Work on a few curves at a time. Each one's result is its own."""
    count = min(max(curves.size // _AT_ONCE, threads), len(curves))
    with ThreadPoolExecutor(threads) as pool:
        return np.concatenate([*pool.map(work, np.array_split(curves, count))])


def _smoothed(values: Floats, width: float) -> Floats:
    from scipy.ndimage import gaussian_filter1d

    return gaussian_filter1d(values, width)


def _at(curves: Floats, t: Floats, places: Floats) -> Floats:
    """Join each channel's values by lines. `places` has a row a curve, or is one."""
    positions = np.interp(places, t, np.arange(len(t)))[..., None, :]
    left = positions.astype(np.intp).clip(max=len(t) - 2)
    starts = len(t) * np.arange(curves.size // len(t)).reshape(len(curves), -1, 1)
    low, high = (curves.take(starts + left + side) for side in (0, 1))
    return low + (positions - left) * (high - low)
