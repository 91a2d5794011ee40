"""A sensor's readings in, the values that a model's predictor takes out."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._typing import Floats
from ._bands import step_beyond_readings
from ._contents import Contents
from ._new_values import Name, is_finite, warn_of_rows

# A number, perhaps with a short prefix or a unit, as in X850 or "850 nm".
_NUMBERED = re.compile(
    r"[A-Za-z]{0,2}[ _]?(-?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)(?: ?[^\d\s].*)?"
)
_SAME_POINT = 1e-5  # relative, since reports write six digits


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
        for row in np.flatnonzero(numbers.isna() & table[header].notna())[:1]:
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
    found = []
    for label, channel, point in zip(
        labels, _channels(model), model.points, strict=True
    ):
        matches = [header for header in headers if str(header).strip() == label]
        matches = matches or [h for h in headers if _names(str(h), channel, point)]
        if len(matches) != 1:
            fault = "several columns" if matches else "no column"
            raise ValueError(
                f"The readings have {fault} for {label}. Give each reading one column, "
                f"with these headers: {', '.join(labels)}."
            )
        found += matches
    return found


def _as_table(model: Contents, readings: Any) -> pd.DataFrame:
    if isinstance(readings, pd.Series) and not isinstance(
        readings.index, pd.RangeIndex
    ):
        readings = readings.to_frame().T.infer_objects()
    if hasattr(readings, "grid_points"):
        values = readings.data_matrix.reshape(len(readings), -1)
        return pd.DataFrame(values, columns=readings.grid_points[0])
    if hasattr(readings, "columns"):
        if not isinstance(readings, pd.DataFrame):
            return pd.DataFrame({k: np.asarray(readings[k]) for k in readings.columns})
        if not isinstance(readings.columns, pd.RangeIndex):
            return readings
    labels = _labels(model)
    if model.covariates.levels:
        names = ", ".join([*model.covariates.levels, *labels])
        raise ValueError(f"This model has covariates. Give a DataFrame with: {names}.")
    values = np.atleast_2d(np.asarray(readings))
    if values.ndim != 2 or values.shape[1] != len(labels) or not len(values):
        raise ValueError(
            f"The readings have the shape {values.shape}. Give a row for each sample, "
            f"with {len(labels)} values in this order: {', '.join(labels)}."
        )
    return pd.DataFrame(values, columns=labels)


def _channels(model: Contents) -> list[str]:
    """Return what each point's header starts with."""
    if len(model.channels) == 1:
        return [""] * len(model.indices)
    return [str(channel) for channel in model.point_channels]


def _labels(model: Contents) -> list[str]:
    pairs = zip(_channels(model), model.point_names, strict=True)
    return [f"{channel} {name}".strip() for channel, name in pairs]


def _names(header: str, channel: str, point: float) -> bool:
    """Whether a header names this point of this channel."""
    if not header.startswith(channel):
        return False
    match = _NUMBERED.fullmatch(header.removeprefix(channel).strip())
    if match is None:
        return False
    number = float(match[1].replace(",", "."))
    return abs(number - point) <= _SAME_POINT * abs(point)
