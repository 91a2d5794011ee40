"""Scalar columns beside the curves in, a matrix of numbers and indicators out."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ..._checks import list_some, warn
from ..._messages import in_python
from ..._typing import Floats
from ..axes import as_days
from ..targets import is_mostly_numbers
from ._tables import check_cells

_MOST_NAMED = 5
_FEW_DATES = 12
_TRUTHS = {"True": 1, "TRUE": 1, "true": 1, "False": 0, "FALSE": 0, "false": 0}


@dataclass(frozen=True, eq=False)
class Covariates:
    """Each covariate's `levels` as text, or None if it is a number.

    Every level but the first has an indicator. Those that are `times` count days.
    """

    levels: dict[str, list[str] | None]
    times: tuple[str, ...] = ()

    @classmethod
    def of(cls, table: pd.DataFrame) -> Self:
        """Learn which columns are numbers, and the others' levels."""
        columns = {str(name): column for name, column in table.items()}
        times = tuple(k for k, c in columns.items() if _is_time(k, c))
        levels = {k: None if k in times else _levels(k, c) for k, c in columns.items()}
        return cls(levels, times)

    def __len__(self) -> int:
        return len(self.names)

    @property
    def names(self) -> list[str]:
        """A name for each column of the matrix, such as "age" or "site=b"."""
        names: list[str] = []
        for key, levels in self.levels.items():
            names += [key] if levels is None else [f"{key}={v}" for v in levels[1:]]
        return names

    def encode(self, table: pd.DataFrame) -> Floats:
        """Return the matrix, with NaN where a value is missing."""
        blocks = [np.empty((len(table), 0))]
        table = table.rename(columns=str)
        if missing := [repr(name) for name in self.levels if name not in table]:
            raise ValueError(
                f"The new data lack covariates that were seen in fit: "
                f"{list_some(missing, _MOST_NAMED)}. Add columns of those names."
            )
        for name, levels in self.levels.items():
            column = table[name]
            check_cells(name, column)
            if levels is None:
                block = _numbers(name, column, name in self.times)
            else:
                block = _indicators(name, column, levels)
            blocks.append(np.where(column.isna().to_numpy()[:, None], np.nan, block))
        return np.hstack(blocks)

    def check_complete(
        self, matrix: Floats, name: Callable[[int], str] = "curve {}".format
    ) -> None:
        """Refuse a covariate without a value."""
        if not np.isfinite(matrix).all():
            row, column = np.argwhere(~np.isfinite(matrix))[0]
            raise ValueError(
                f"The covariate {self.names[column].partition('=')[0]!r} is missing or "
                f"infinite for {name(row)}. Fill it in, or leave that curve out."
            )


NO_COVARIATES = Covariates({})


def _levels(name: str, column: pd.Series) -> list[str] | None:
    is_categorical = isinstance(column.dtype, pd.CategoricalDtype)
    known = column.dropna().infer_objects()
    if known.dtype.kind in "biuf" and not is_categorical:
        return None
    if not is_categorical and is_mostly_numbers(known.to_numpy(dtype=object)):
        raise ValueError(
            f"The covariate {name!r} holds numbers as text, or a cell such as '<1'. "
            "Make every value a number."
        )
    levels = _texts(pd.Series(pd.factorize(known, sort=True)[1])).tolist()
    if len(levels) > max(len(known) / 2, 2):
        raise ValueError(
            f"The covariate {name!r} is no number, and has {len(levels)} levels for "
            f"{len(known)} curves, as an id has. Leave it out, or make it a "
            "number."
        )
    return levels


def _texts(column: pd.Series) -> pd.Series:
    """Write levels so that 2 and 2.0 are one."""
    return column.astype(object).map(
        lambda v: str(int(v) if isinstance(v, float) and v.is_integer() else v)
    )


def _is_time(name: str, column: pd.Series) -> bool:
    """Whether it holds dates or durations; as text, only if most cells differ."""
    check_cells(name, column)
    known = column.dropna()
    if column.dtype.kind in "biuf" or column.dtype == "category" or known.empty:
        return False
    n_distinct = known.nunique()
    do_differ = 2 * n_distinct > len(known)
    try:
        if np.isnan(_days(known.drop_duplicates())).any():
            return False
    except pd.errors.OutOfBoundsDatetime:  # a code such as 1002-01-01
        return False
    if do_differ:
        return True
    if pd.api.types.infer_dtype(known) == "string":
        if n_distinct > 2:
            warn(
                f"The covariate {name!r} has {n_distinct} dates or times as text, "
                "which curves share, so each is read as a level, like a batch. Nothing "
                "can then be predicted for a new date. For a trend in time, give it as "
                "a number of days."
                + in_python(
                    " Or convert it with pd.to_datetime; to confirm the levels, make "
                    "it a categorical."
                )
            )
        return False
    if known.dtype.kind != "m" and 2 < n_distinct <= _FEW_DATES:
        warn(
            f"The covariate {name!r} has {n_distinct} dates, and is read as one "
            "number of days. If they name batches, make it a categorical."
        )
    return True


def _days(column: pd.Series) -> Floats:
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    return as_days(list(map(str, column)))


def _numbers(name: str, column: pd.Series, is_time: bool) -> Floats:
    cells = column = column.reset_index(drop=True)
    if column.dtype.kind not in "biuf":
        cells = column.astype(object).map(lambda cell: _TRUTHS.get(cell, cell))
    numbers = _days(column) if is_time else pd.to_numeric(cells, errors="coerce")
    numbers = pd.Series(numbers, column.index, np.float64)
    for cell in column[numbers.isna() & column.notna()][:1]:
        raise ValueError(
            f"The covariate {name!r} was a {'time' if is_time else 'number'} "
            f"in fit, and now holds {cell!r}. Correct it."
        )
    return numbers.to_numpy()[:, None]


def _indicators(name: str, column: pd.Series, levels: list[str]) -> Floats:
    texts = _texts(column)
    codes = pd.Index(levels).get_indexer(texts)
    if unseen := list(map(repr, texts[(codes < 0) & column.notna()].unique())):
        warn(
            f"The covariate {name!r} has levels that fit never saw: "
            f"{list_some(unseen, _MOST_NAMED)}. They are taken for {levels[0]!r}, so "
            "do not trust those curves' predictions."
        )
    return (codes[:, None] == np.arange(1, len(levels))).astype(np.float64)
