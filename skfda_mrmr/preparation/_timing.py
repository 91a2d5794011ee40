"""Fitted channels in, one more out: their timing, with the template that gives it."""

import warnings
from dataclasses import replace

import numpy as np

from .._checks import list_some, warn
from .._messages import Doubt, cure, option
from .._typing import Floats, Ints
from ..inputs.curves import TIMING, Outline, Parts, Points
from ._alignment import Alignment
from ._channel import Channel
from ._steps import Preparation

_MOST_CURVES = 80  # from which the template is learnt
_FEWEST_POINTS = 6
_DIFFERENCES = 4
_MEDIAN_SIZE = 0.6745 * 70**0.5  # of such differences of white noise with a spread of 1
# A curve is an outlier if its steps are so many times those of this share of the
# curves.
_OUTLYING_FACTOR = 10
_USUAL_CURVES = 0.75
_MOST_NAMED = 5


def with_timing(channels: list[Channel], parts: Parts, n_threads: int) -> list[Channel]:
    """Learn a template from the prepared curves, and append the timing."""
    _check(channels, parts)
    grid = channels[0].grid
    usual = _usual_curves(channels, parts)
    count = min(len(usual), _MOST_CURVES)
    rows = usual[np.arange(count) * len(usual) // count]
    with warnings.catch_warnings(action="ignore"):  # they are told as all are prepared
        pairs = [_with_noise(each, parts, rows) for each in channels]
    curves, noise = np.stack(pairs, axis=2)
    alignment = Alignment.fit(grid.points, curves, noise, n_threads)
    steps = Preparation(grid, np.zeros(len(grid.points), dtype=bool))
    outline = Outline.of(np.zeros((1, len(grid.points))))
    source = Points(grid, is_counted=channels[0].source.is_counted)
    return [*channels, Channel(TIMING, source, steps, outline, alignment=alignment)]


def _usual_curves(channels: list[Channel], parts: Parts) -> Ints:
    """Return the curves that are no outliers, and name those that are.

    One cell such as −9999 would set the scale of all slopes, and so flatten the others.
    """
    is_outlier = np.zeros(len(parts), bool)
    for channel in channels:
        with warnings.catch_warnings(action="ignore"):
            values = channel.prepare(parts.channels[channel.name]).matrix
        steps = np.abs(np.diff(values)).max(axis=1)
        usual = np.quantile(steps, _USUAL_CURVES, method="lower")
        if usual > 0:
            is_outlier |= steps > _OUTLYING_FACTOR * usual
    if is_outlier.any():
        names = list_some(list(map(str, np.flatnonzero(is_outlier))), _MOST_NAMED)
        warn(
            f"Some curves have a step over {_OUTLYING_FACTOR} times as large as is "
            f"usual, as a code such as -9999 gives: curve {names}, counting from 0. "
            "The template for the alignment is learnt without them, and their own "
            "timing is not reliable. If such a value is missing, leave its cell empty.",
            Doubt,
        )
    return np.flatnonzero(~is_outlier)


def _with_noise(channel: Channel, parts: Parts, rows: Ints) -> Floats:
    """Return prepared curves, and what the steps make of white noise like theirs.

    It is measured before the steps, as smoothing would hide it.
    """
    raw = parts.channels[channel.name]
    steps = channel.steps
    values = channel.prepare(raw).matrix[rows]
    plain = replace(channel, steps=replace(steps, snv=False, width=None, derivative=0))
    filled = plain.prepare(raw).matrix[rows]
    size = np.median(np.abs(np.diff(filled, _DIFFERENCES))) / _MEDIAN_SIZE
    noise = size * np.random.default_rng(0).standard_normal(filled.shape)
    noisier = steps.apply(filled + noise, np.arange(filled.shape[1]))
    return np.array([values, noisier - values])


def _check(channels: list[Channel], parts: Parts) -> None:
    grid = channels[0].grid
    fault = None
    if TIMING in {*parts.channels, *parts.columns, *parts.table}:
        fault = f"adds a channel {TIMING!r}, and X has such a column. Rename it."
    elif len(grid.points) < _FEWEST_POINTS:
        fault = f"takes curves of {_FEWEST_POINTS} points or more. Leave it out."
    elif any(each.grid.difference_from(grid) for each in channels):
        fault = "warps all channels alike, and these are on different grids. "
        fault += cure("Bring them to one with {grid}.")
    elif any(each.grid.cuts for each in channels):
        fault = "would move values across an excluded range. Exclude only the ends, "
        fault += "or align each stretch by itself."
    if fault:
        raise ValueError(option("align", True) + " " + fault)
