"""Fitted channels in, one more out: their timing, with the template that gives it."""

import warnings
from dataclasses import replace

import numpy as np

from .._messages import cure, option
from .._typing import Floats, Ints
from ..inputs.curves import TIMING, Outline, Parts, Points
from ._alignment import Alignment
from ._channel import Channel
from ._steps import Preparation

_MOST_CURVES, _FEWEST_POINTS, _DIFFERENCES = 80, 6, 4
_MEDIAN_SIZE = 0.6745 * 70**0.5  # of such differences of white noise with a spread of 1


def with_timing(channels: list[Channel], parts: Parts, n_threads: int) -> list[Channel]:
    """Learn a template from the prepared curves, and append the timing."""
    _check(channels, parts)
    grid, count = channels[0].grid, min(len(parts), _MOST_CURVES)
    rows = np.arange(count) * len(parts) // count
    with warnings.catch_warnings(action="ignore"):  # they are told as all are prepared
        pairs = [_with_noise(each, parts, rows) for each in channels]
    curves, noise = np.stack(pairs, axis=2)
    alignment = Alignment.fit(grid.points, curves, noise, n_threads)
    steps = Preparation(grid, np.zeros(len(grid.points), dtype=bool))
    outline = Outline.of(np.zeros((1, len(grid.points))))
    source = Points(grid, is_counted=channels[0].source.is_counted)
    return [*channels, Channel(TIMING, source, steps, outline, alignment=alignment)]


def _with_noise(channel: Channel, parts: Parts, rows: Ints) -> Floats:
    """Return prepared curves, and what the steps make of white noise like theirs.

    It is measured before the steps, as smoothing would hide it.
    """
    raw, steps = parts.channels[channel.name], channel.steps
    values = channel.prepare(raw).matrix[rows]
    plain = replace(channel, steps=replace(steps, snv=False, width=None, derivative=0))
    filled = plain.prepare(raw).matrix[rows]
    size = np.median(np.abs(np.diff(filled, _DIFFERENCES))) / _MEDIAN_SIZE
    noise = size * np.random.default_rng(0).standard_normal(filled.shape)
    noisier = steps.apply(filled + noise, np.arange(filled.shape[1]))
    return np.array([values, noisier - values])


def _check(channels: list[Channel], parts: Parts) -> None:
    grid, fault = channels[0].grid, None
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
