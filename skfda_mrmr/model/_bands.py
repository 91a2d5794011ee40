"""What someone who builds a sensor for a model's points must know."""

import numpy as np

from .._checks import list_some
from .._typing import Floats
from ..preparation import Channel, by_channel
from ._contents import Contents

_MOST_NAMED = 6


def band_edges(model: Contents) -> Floats | None:
    """Return the first and last grid point of each band, if the points are bands."""
    if not (len(model.indices) and model.channels[0].steps.width):
        return None
    edges = np.empty((len(model.indices), 2))
    for channel, is_own, own in by_channel(model.channels, model.indices):
        starts, stops = channel.steps.reaches(own).T
        edges[is_own] = channel.grid.points[np.column_stack([starts, stops - 1])]
    return edges


def step_beyond_readings(model: Contents) -> str | None:
    """Name the step of the preparation that needs more than the bands, if any does."""
    steps = model.channels[0].steps
    if model.channels[-1].alignment:
        return "Alignment needs the whole curve"
    if steps.snv:
        return "SNV needs the whole curve"
    if steps.derivative and steps.width:
        return "A derivative needs every point between a band's edges"
    return (
        "A derivative without a width needs the whole curve"
        if steps.derivative
        else None
    )


def describe_bands(model: Contents) -> list[str]:
    """Give the bands' edges, and say what stands in the way of measuring only those."""
    sentences = []
    edges = band_edges(model)
    if edges is not None:
        ranges = [f"{low:g} to {high:g}" for low, high in edges]
        if len(model.channels) > 1:
            pairs = zip(model.point_channels, ranges, strict=True)
            ranges = [f"{own} in {channel}" for channel, own in pairs]
        sentences.append(f"The bands cover the grid points from {', '.join(ranges)}.")
        is_short = np.zeros(len(edges), bool)
        for channel, is_own, own in by_channel(model.channels, model.indices):
            is_short[is_own] = [_is_cut_short(channel, point) for point in own]
        if is_short.any():
            names = np.array(model.point_names)[is_short].tolist()
            sentences.append(
                f"The band at {list_some(names, _MOST_NAMED)} is cut short by the end "
                "of the grid or by a gap in it, so it is narrower than the width and "
                "not centred on its point. A filter for it must follow its edges."
            )
    if len(model.indices) and (step := step_beyond_readings(model)):
        sentences.append(
            f"{step}, so a sensor that reads only these points or bands cannot use "
            "this model."
        )
    return sentences


def _is_cut_short(channel: Channel, point: int) -> bool:
    """Whether one more step beyond the end of its stretch would be within a band."""
    if not channel.steps.width:
        return False
    grid = channel.grid
    t = grid.points[next(each for each in grid.stretches() if point in each)]
    if len(t) == 1:
        return True
    beyond = np.array([2 * t[0] - t[1], 2 * t[-1] - t[-2]])
    distance = np.abs(beyond - grid.points[point]).min()
    return bool(distance <= channel.steps.width / 2 + grid.slack)
