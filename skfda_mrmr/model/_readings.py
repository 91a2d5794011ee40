"""A sensor's readings in, the values that a model's predictor takes out."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from .._checks import warn
from .._typing import Floats, Ints
from ..inputs.axes import Axis, Grid, find_axis
from ..inputs.curves import Points, column_labels, table_columns
from ..preparation import Channel, by_channel
from ._bands import step_beyond_readings
from ._contents import Contents
from ._new_values import Name, is_finite, warn_of_rows

_PUNCTUATION = " _.:"
_NO_NAME = ("", "X")  # R puts an X before a number
_LONGEST_SYMBOL = 2  # letters, as the A of an absorbance


def check_readings(model: Contents, readings: Any, name: Name) -> Floats:
    """Return the covariates, and then the readings in the order of the points."""
    if step := step_beyond_readings(model):
        raise ValueError(
            f"{step}, so this model cannot predict from its readings alone. Predict "
            "from curves, or fit a model without that step."
        )
    table = _as_table(model, readings)
    covariates = model.covariates.levels
    headers = [header for header in table.columns if str(header) not in covariates]
    columns = [model.covariates.encode(table)]
    for header in match_headers(model, headers):
        numbers = pd.to_numeric(table[header], errors="coerce")
        is_text = (numbers.isna() & table[header].notna()).to_numpy()
        if is_text.any():
            row = int(is_text.argmax())
            raise ValueError(
                f"The reading {header!r} is {table[header].iloc[row]!r} in "
                f"{name(row)}, which is no number. Correct it, or leave it empty."
            )
        columns.append(numbers.to_numpy(np.float64, na_value=np.nan))
    values = np.column_stack(columns)
    warn_of_rows(~is_finite(values), "lack a value, and get no prediction", name)
    return values


def match_headers(model: Contents, headers: Sequence[Any]) -> list[Any]:
    """Return the header of each of the model's points. Others are passed over."""
    labels = _labels(model)
    texts = [str(header).strip() for header in headers]
    found: list[Any] = [None] * len(labels)
    for channel, is_own, own in by_channel(model.channels, model.indices):
        by_point = _columns_by_point(
            channel, own, _without_channel(model, channel, texts)
        )
        if channel.steps.width:
            _refuse_whole_curves(channel, own, by_point)
        for position, point in zip(np.flatnonzero(is_own), own, strict=True):
            label = labels[position]
            matches = [i for i, text in enumerate(texts) if text == label]
            matches = matches or by_point[point]
            if len(matches) != 1:
                fault = "several columns" if matches else "no column"
                raise ValueError(
                    f"The readings have {fault} for {label}. Give each reading one "
                    f"column, with these headers: {', '.join(labels)}."
                )
            found[position] = headers[matches[0]]
    return found


def _without_channel(model: Contents, channel: Channel, texts: list[str]) -> list[str]:
    """Return what follows the channel's name in each header; nothing in another's."""
    if len(model.channels) == 1:
        return texts
    names = sorted((str(each.name) for each in model.channels), key=len, reverse=True)
    rests = []
    for text in texts:
        owner = next((name for name in names if text.startswith(name)), None)
        rests.append(text[len(owner) :] if owner and owner == channel.name else "")
    # A letter right after the name makes it another's, as in "Tw 10" for "T".
    return ["" if rest[:1].isalpha() else rest.strip(" _") for rest in rests]


def _columns_by_point(channel: Channel, own: Ints, texts: list[str]) -> list[list[int]]:
    """Return the columns whose headers name each point of a channel's grid."""
    known = Points(channel.grid, calendar=channel.source.calendar)
    by_name: dict[str, list[list[int]]] = {}
    for axis in _axes_among(texts):
        with suppress(ValueError):  # its unit is another, or its dates are unclear
            by_point = by_name.setdefault(
                _name_of(axis), [[] for _ in known.grid.points]
            )
            for point, column in _locate(known, axis):
                by_point[point].append(column)
    name = _name_of(find_axis(channel.source.headers or [""]))
    usual = [by_name[each] for each in {name, *_NO_NAME} if each in by_name]
    if any(by_point[point] for by_point in usual for point in own):
        return [[*chain(*columns)] for columns in zip(*usual, strict=True)]
    # Another symbol will do only if it has every point, so that no two are mixed.
    for other, by_point in by_name.items():
        if len(other) <= _LONGEST_SYMBOL and all(by_point[point] for point in own):
            if name not in _NO_NAME:
                warn(
                    f"The readings' headers start with {other!r}, and those that the "
                    f"model learnt from with {name!r}. They are taken for the same."
                )
            return by_point
    return [[] for _ in known.grid.points]


def _axes_among(texts: list[str]) -> Iterator[Axis]:
    """Yield each set of headers that are written alike, the largest first."""
    texts = list(texts)
    while (axis := find_axis(texts)).columns:
        yield axis
        for column in axis.columns:
            texts[column] = ""


def _name_of(axis: Axis) -> str:
    return axis.prefix.strip(_PUNCTUATION)


def _locate(known: Points, axis: Axis) -> Iterator[tuple[int, int]]:
    """Yield each known point that the axis has, with each column that has it."""
    has_commas = any("," in number for number in axis.numbers.values())
    grid = axis.grid("," if has_commas else ".")
    distinct, codes = np.unique(grid.points, return_inverse=True)
    located = known.locate(Points(Grid((distinct,), grid.labels)))
    points = dict(zip(located.tolist(), range(len(located)), strict=True))
    for column, code in zip(axis.columns, codes.tolist(), strict=True):
        if code in points:
            yield points[code], column


def _refuse_whole_curves(
    channel: Channel, own: Ints, by_point: list[list[int]]
) -> None:
    """Refuse a curve's points, of which a band's centre would pass for its mean."""
    is_given = np.array([bool(columns) for columns in by_point])
    is_other = is_given & ~np.isin(np.arange(len(is_given)), own)
    bands = (slice(*reach) for reach in channel.steps.reaches(own))
    if any(is_given[band].all() and is_other[band].any() for band in bands):
        raise ValueError(
            "These are the points of curves, but the model's readings are means over "
            "bands. For curves, use predict, in which the bands are averaged."
        )


def _as_table(model: Contents, readings: Any) -> pd.DataFrame:
    if hasattr(readings, "to_pandas") and hasattr(readings, "coords"):  # xarray
        readings = readings.to_pandas()
    if hasattr(readings, "grid_points"):
        values = readings.data_matrix.reshape(len(readings), -1)
        return pd.DataFrame(values, columns=readings.grid_points[0])
    if isinstance(readings, np.ndarray) and column_labels(readings) is not None:
        readings = pd.DataFrame(readings)
    table = table_columns(readings)
    if table is not None and not isinstance(table.columns, pd.RangeIndex):
        return table
    labels = _labels(model)
    if model.covariates.levels:
        names = ", ".join([*model.covariates.levels, *labels])
        raise ValueError(f"This model has covariates. Give a DataFrame with: {names}.")
    values = np.atleast_2d(np.asarray(readings))
    if values.ndim != 2 or values.shape[1] != len(labels) or not len(values):
        raise ValueError(
            f"The readings have the shape {values.shape}. Give a row for each sample, "
            f"with {len(labels)} values in this order: {', '.join(labels)}. For whole "
            "curves, use predict."
        )
    return pd.DataFrame(values, columns=labels)


def _labels(model: Contents) -> list[str]:
    """Return each point's header: its name, after its channel's if it needs one."""
    if len(model.channels) == 1:
        return list(model.point_names)
    pairs = zip(model.point_channels, model.point_names, strict=True)
    return [f"{channel} {name}" for channel, name in pairs]
