"""A table's column labels in, its grid out, with any doubts about them."""

import datetime
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._typing import Floats
from ._family import Family, is_monotonic, largest_family
from ._grid import DAYS_SINCE, Grid

_ISO_DATE = re.compile(r"\d{4}-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?)?")
_IDENTIFIER = re.compile(
    r"unnamed: \d+.*|index|level_0|__index_level_\d+__|row|sample|(.*[_ .])?id|",
    re.IGNORECASE,
)
_RENAMED = re.compile(r"(.+)\.[1-9]")
_JOINED = re.compile(r"\D*\d+_\d+\D*")
_MOST_NAMED = 3


@dataclass(frozen=True)
class Headers:
    """The grid that labels give, if any, and what a user should be told of them.

    `context` is what the labels say besides their numbers: a unit, or a first date.
    """

    grid: Grid | None = None
    context: str = ""
    doubts: tuple[str, ...] = ()


def read_headers(labels: pd.Index) -> Headers:
    """Read numbers, numbers with a common prefix or unit, dates or a MultiIndex."""
    if isinstance(labels, pd.MultiIndex):
        return _read_levels(labels)
    name = labels.name if isinstance(labels.name, str) else None
    if labels.dtype.kind in "iuf":
        axis = labels.to_numpy(dtype=np.float64, na_value=np.nan, copy=True)
        return Headers(Grid((axis,), (name,))) if np.isfinite(axis).all() else Headers()
    if not len(labels):
        return Headers()
    return _read_times(labels) or _read_texts([str(label) for label in labels], name)


def _read_levels(labels: pd.MultiIndex) -> Headers:
    levels = [labels.get_level_values(i) for i in range(labels.nlevels)]
    constant = " ".join(str(level[0]) for level in levels if level.nunique() == 1)
    varying = [level.unique() for level in levels if level.nunique() > 1]
    grids = [grid for level in varying if (grid := read_headers(level).grid)]
    if not grids or len(grids) < len(varying):
        return Headers()
    grid = Grid(tuple(g.axes[0] for g in grids), tuple(g.labels[0] for g in grids))
    if np.prod(grid.shape, dtype=float) != len(labels):
        return Headers()
    codes = [level.factorize()[0] for level in levels if level.nunique() > 1]
    in_c_order = (np.diff(np.ravel_multi_index(codes, grid.shape)) == 1).all()
    is_usable = in_c_order and (len(grids) == 1 or grid.is_increasing)
    return Headers(grid, constant) if is_usable else Headers()


def _read_times(labels: pd.Index) -> Headers | None:
    if isinstance(labels, pd.TimedeltaIndex) and not labels.hasnans:
        return Headers(Grid((labels.total_seconds().to_numpy(),), ("seconds",)), "s")
    if isinstance(labels, pd.PeriodIndex):
        labels = labels.to_timestamp()
    if not all(
        _ISO_DATE.fullmatch(label)
        if isinstance(label, str)
        else isinstance(label, datetime.date)
        for label in labels
    ):
        return None
    times = pd.to_datetime(labels, format="ISO8601", errors="coerce", utc=True)
    if times.hasnans:
        return None
    days = ((times - times.min()) / pd.Timedelta(days=1)).to_numpy()
    name = DAYS_SINCE + str(labels[times.argmin()]).removesuffix(" 00:00:00")
    return Headers(Grid((days,), (name,)), name)


def _read_texts(texts: list[str], name: str | None) -> Headers:
    texts, doubts = _undo_renaming(texts)
    family = largest_family(texts)
    decimal = family.decimal()
    has_commas = any("," in number for number in family.numbers.values())
    axis = family.values(decimal or ("," if has_commas else "."))
    is_grid = bool(np.isfinite(axis).all()) and not _only_names(family, axis)
    others = [text for i, text in enumerate(texts) if i not in family.numbers]
    if others or not is_grid:
        is_mostly_grid = is_grid and len(family.numbers) > max(2, len(others))
        return Headers(doubts=_doubt_others(others, is_mostly_grid))
    if decimal is None and has_commas:
        doubts += (
            f"The headers of X, from {texts[0]!r}, are read with a decimal comma. If "
            "it separates thousands, give the columns numbers for labels.",
        )
    grid = Grid((axis,), (family.label or name,))
    return Headers(grid, f"{family.prefix} {family.suffix}".strip(), doubts)


def _only_names(family: Family, axis: Floats) -> bool:
    """Whether numbers without a unit only tell columns apart, as in x0 or V1."""
    if family.is_plain:
        return False
    if len(axis) < 2:
        return True
    if family.suffix:
        return False
    counts = (
        not (axis % 1).any()
        and 0 <= axis.min() <= 2
        and np.median(np.diff(np.sort(axis))) == 1
    )
    return bool(counts) or not is_monotonic(axis)


def _doubt_others(others: list[str], is_mostly_grid: bool) -> tuple[str, ...]:
    if joined := [
        text for text in others if _JOINED.fullmatch(text) and text[0].isdigit()
    ]:
        return (
            f"The header {joined[0]!r} is not a number, so X has no grid and points "
            "are column indices. Write a decimal mark as a point or a comma.",
        )
    strays = others if is_mostly_grid else list(filter(_IDENTIFIER.fullmatch, others))
    if not strays:
        return ()
    names = ", ".join(map(repr, strays[:_MOST_NAMED])) + ", ..." * (
        len(strays) > _MOST_NAMED
    )
    return (
        f"X has columns that look like no point of a curve: {names}. They can be "
        "selected, and X has no grid, so points are column indices. Drop them from X, "
        "or read the file with skfda_mrmr.datasets.read_curves.",
    )


def _undo_renaming(texts: list[str]) -> tuple[list[str], tuple[str, ...]]:
    """Read "856.1" after "856" as pandas' name for a second "856"."""
    seen, originals = set(), {}
    for column, text in enumerate(texts):
        if (match := _RENAMED.fullmatch(text)) and match[1] in seen:
            originals[column] = match[1]
        seen.add(text)
    if not originals or _steps_by_tenths(largest_family(texts), len(texts)):
        return texts, ()
    column, original = next(iter(originals.items()))
    doubt = (
        f"The header {texts[column]!r} looks like pandas' name for a second "
        f"{original!r}, and is read as that. Drop one of the two or, if it is a point "
        "of its own, give the columns numbers for labels."
    )
    return [originals.get(i, text) for i, text in enumerate(texts)], (doubt,)


def _steps_by_tenths(family: Family, n_columns: int) -> bool:
    """Whether the grid is so fine that "856.1" may well follow "856"."""
    axis = family.values(".")
    if len(axis) < n_columns or not is_monotonic(axis):
        return False
    is_fine = np.quantile(np.abs(np.diff(axis)), 0.75) < 0.15
    return bool(is_fine or np.isin([0, 0.1], axis).all())  # times often start so
