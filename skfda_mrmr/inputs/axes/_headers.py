"""A table's column labels in, its grid out, with any doubts about them."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._checks import list_some
from ._axis import Axis, find_axis
from ._grid import Grid, counts, is_monotonic
from ._times import as_dates

INDEX_NAME = re.compile(
    r"|unnamed: \d+.*|_*(index|level)(_level)?(_\d+_*)?", re.IGNORECASE
)
ID_NAME = re.compile(
    r"(.*[_ .])?(id|no|nr|number|name|code)\.?|(sample|subject|patient|group|batch|"
    r"plot|specimen|file|well|year|row)s?([_ .]?id)?:?",
    re.IGNORECASE,
)
TIME_NAME = re.compile(
    r"(?i)(time|date|day|week|month|year|hour|age|t|nm)(\b|s|_)|wave"
)
REPLICATE_NAME = re.compile(r"(?i)rep(l|eat|\b|_)|scan|trial|run\b|shot")
_JOINED = re.compile(r"\d+_\d+\D*")
_MOST_NAMED = 3
_FINE_STEP = 0.25  # beside one this small, 856.1 may well follow 856
_MOST_STEPS = 0.6  # of those around a column
_A_TENTH = 0.1  # what pandas appends to a repeated header


class Headers(NamedTuple):
    """The grid that labels give, if any, and what a user should be told of them."""

    grid: Grid | None = None
    doubts: tuple[str, ...] = ()


def read_headers(labels: pd.Index) -> Headers:
    """Read numbers, numbers with a common prefix or unit, times or a MultiIndex."""
    if isinstance(labels, pd.MultiIndex):
        return Headers(_read_levels(labels))
    name = labels.name if isinstance(labels.name, str) else None
    if isinstance(labels, pd.TimedeltaIndex):
        labels = labels.total_seconds()
        name = "seconds"
    if isinstance(labels, pd.PeriodIndex):
        labels = labels.to_timestamp()
    if labels.dtype.kind not in "iuf":
        return _read_texts([str(label) for label in labels], name)
    t = labels.to_numpy(dtype=np.float64, na_value=np.nan, copy=True)
    return Headers(as_dates(Grid((t,), (name,))) if np.isfinite(t).all() else None)


def _read_levels(labels: pd.MultiIndex) -> Grid | None:
    levels = [labels.get_level_values(i) for i in range(labels.nlevels)]
    varying = [level for level in levels if level.nunique() > 1]
    grids = [grid for level in varying if (grid := read_headers(level.unique()).grid)]
    if not grids or len(grids) < len(varying):
        return None
    grid = Grid(tuple(g.axes[0] for g in grids), tuple(g.labels[0] for g in grids))
    if np.prod(grid.shape, dtype=float) != len(labels):
        return None
    codes = [level.factorize()[0] for level in varying]
    in_c_order = (np.diff(np.ravel_multi_index(codes, grid.shape)) == 1).all()
    return grid if in_c_order and (len(grids) == 1 or grid.is_increasing) else None


def _read_texts(texts: list[str], name: str | None) -> Headers:
    texts, doubts = _undo_renaming(texts)
    axis = find_axis(texts)
    has_commas = any("," in number for number in axis.numbers.values())
    try:
        grid = axis.grid("," if has_commas else ".")
    except ValueError:  # dates that could be read in two ways remain names
        return Headers()
    is_grid = bool(np.isfinite(grid.points).all()) and not _only_names(axis)
    others = [text for i, text in enumerate(texts) if i not in axis.numbers]
    if others or not is_grid:
        is_mostly_grid = is_grid and len(axis.numbers) > max(2, len(others))
        return Headers(doubts=_doubt_others(others, is_mostly_grid))
    if has_commas and axis.decimal is None:
        doubts += (
            f"The headers of X, from {texts[0]!r}, are read with a decimal comma. If "
            "it separates thousands, give the columns numbers for labels.",
        )
    return Headers(Grid(grid.axes, (grid.labels[0] or name,)), doubts + axis.doubts)


def _only_names(axis: Axis) -> bool:
    """Whether numbers without a unit only tell columns apart, as in x0 or V1."""
    if axis.is_plain or axis.form:
        return False
    is_arbitrary = counts(axis.points) or not is_monotonic(axis.points)
    return len(axis.numbers) < 2 or (is_arbitrary and not axis.suffix)


def _doubt_others(others: list[str], is_mostly_grid: bool) -> tuple[str, ...]:
    if joined := list(filter(_JOINED.fullmatch, others)):
        return (
            f"The header {joined[0]!r} is not a number, so X has no grid and points "
            "are column indices. Write a decimal mark as a point or a comma.",
        )
    strays = [
        repr(text)
        for text in others
        if is_mostly_grid or ID_NAME.fullmatch(text) or INDEX_NAME.fullmatch(text)
    ]
    doubt = (
        "X has columns that look like no point of a curve: "
        f"{list_some(strays, _MOST_NAMED)}. They can be selected, and X has no grid, "
        "so points are column indices. Drop them from X, or read the file with "
        "skfda_mrmr.datasets.read_curves."
    )
    return (doubt,) if strays else ()


def _undo_renaming(texts: list[str]) -> tuple[list[str], tuple[str, ...]]:
    """Read "856.1" and "856.2" after "856" as pandas' names for further "856"."""
    repeats: dict[str, int] = {}
    originals = {}
    for column, text in enumerate(texts):
        original, _, number = text.rpartition(".")
        if original in repeats and number == str(repeats[original] + 1):
            originals[column] = original
            repeats[original] = int(number)
        repeats.setdefault(text, 0)
    if not originals or _steps_finely(find_axis(texts), texts, min(originals)):
        return texts, ()
    column, original = next(iter(originals.items()))
    doubt = (
        f"The header {texts[column]!r} looks like pandas' name for a second "
        f"{original!r}, and is read as that. Drop one of the two or, if it is a point "
        "of its own, give the columns numbers for labels."
    )
    return [originals.get(i, text) for i, text in enumerate(texts)], (doubt,)


def _steps_finely(axis: Axis, texts: list[str], column: int) -> bool:
    """Whether the steps around a column are about as small as a tenth."""
    t = axis.points
    if len(t) < len(texts) or not is_monotonic(t):
        return False
    around = np.abs(np.diff(t[max(column - 3, 0) : column + 4]))
    return bool(np.quantile(around, _MOST_STEPS) < _FINE_STEP or t[column] == _A_TENTH)
