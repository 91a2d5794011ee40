"""A table of outcomes and a daily series in, the curve before each outcome out."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from .._checks import unknown_name, warn
from .._messages import cure, option
from .._typing import Floats, Ints
from ..inputs.axes import day_numbers, day_numbers_of_parts, is_number
from ..inputs.curves import Curves, DailySeries, Dense, Points, Raw, lag_grid
from ._options import Options
from ._read import naming
from ._reading import Reading
from ._reference import read_reference
from ._table import Column

_MONTH_AND_DAY = re.compile(r"(\d\d?)-(\d\d?)")
_PARTS_OF_A_DATE = 3


@dataclass(frozen=True)
class SeriesOptions:
    """Which columns of the two files hold what, and how long the curves are.

    A date is one column, or three for its year, month and day. With `day`, the column
    of `dates` holds years. `sites` is a column of both files.
    """

    series_dates: Sequence[str]
    series_values: Sequence[str]
    dates: Sequence[str]
    day: str | None
    sites: str | None
    before: int
    after: int


@dataclass(frozen=True)
class _Table:
    path: Path
    columns: dict[str, Column]
    rows: Ints  # of the file, counted from 0 below its header

    @classmethod
    def read(cls, path: Path, options: Options, names: list[str]) -> "_Table":
        with naming(path):
            columns = read_reference(path, options, names)
            for name in names:
                if name not in columns:
                    raise ValueError(unknown_name(name, "column", columns))
        return cls(path, columns, np.arange(len(columns[names[0]].cells)))

    def place(self, row: int) -> str:
        return f"row {self.rows[row] + 1} below the header of {self.path}"

    def only(self, rows: Ints) -> "_Table":
        columns = {
            name: replace(column, cells=[column.cells[row] for row in rows])
            for name, column in self.columns.items()
        }
        return _Table(self.path, columns, self.rows[rows])

    def days(self, names: Sequence[str]) -> Ints:
        cells = [self.columns[name].as_text() for name in names]
        if len(cells) == 1:
            return day_numbers(cells[0], self.place)
        years, months, days = cells
        return day_numbers_of_parts(years, months, days, self.place)

    def sites(self, name: str | None) -> list[str] | None:
        return None if name is None else self.columns[name].texts


def read_lagged(
    outcomes: str, series: str, how: SeriesOptions, options: Options
) -> Reading:
    """Return a curve for each outcome. The first wanted column is the target."""
    for keyword in ("series_dates", "dates"):
        if len(getattr(how, keyword)) not in (1, _PARTS_OF_A_DATE):
            rule = " takes one column of dates, or three: the year, month and day."
            raise ValueError(option(keyword) + rule)
    grid = lag_grid(how.before, how.after)
    site = [] if how.sites is None else [how.sites]
    wanted = [*how.dates, *site, *options.wanted]
    table = _Table.read(Path(outcomes).expanduser(), options, wanted)
    series_path = Path(series).expanduser()
    is_one_file = series_path.exists() and series_path.samefile(table.path)
    if not is_one_file:
        options = Options(decimal=options.decimal, encoding=options.encoding)
    source = _Table.read(
        series_path, options, [*how.series_dates, *how.series_values, *site]
    )
    values = [_numbers(source.columns[k], source.place) for k in how.series_values]
    daily = DailySeries(
        source.days(how.series_dates),
        np.column_stack(values),
        source.sites(how.sites),
        source.place,
    )

    table = _with_a_target(table, wanted[len(how.dates) + len(site)])
    days = _outcome_days(table, how)
    if is_one_file:  # its first rows cannot have a past
        rows = np.flatnonzero(daily.covers(days, table.sites(how.sites), grid))
        if 0 < len(rows) < len(days):
            warn(
                f"{len(days) - len(rows)} rows are left out, because their curves "
                "would reach beyond the series."
            )
            table = table.only(rows)
            days = days[rows]
    curves = daily.cut(days, table.sites(how.sites), grid, table.place)
    names: list[str | None] = [*how.series_values] if curves.shape[2] > 1 else [None]
    channels: dict[str | None, Raw] = {
        name: Dense(Curves(curves[:, :, [number]], grid), Points(grid))
        for number, name in enumerate(names)
    }
    decimal = next(iter(table.columns.values())).marks.decimal
    return Reading(
        channels,
        table.columns,
        lambda row: f"the curve for {table.place(row)}",
        decimal,
    )


def _with_a_target(table: _Table, target: str) -> _Table:
    """Drop the rows without a target, which then need no date within the series."""
    is_known = table.columns[target].as_text().notna().to_numpy()
    if is_known.all() or not is_known.any():
        return table
    warn(f"{(~is_known).sum()} rows have no {target!r}, and are left out.")
    return table.only(np.flatnonzero(is_known))


def _outcome_days(table: _Table, how: SeriesOptions) -> Ints:
    years = table.columns[how.dates[0]].as_text()
    if how.day is None:
        if len(how.dates) == 1 and years.str.fullmatch(r"\d{4}").all():
            raise ValueError(
                f"Column {how.dates[0]!r} holds years. Say on which day of each year "
                "the curves end, as with " + option("day", "04-30") + "."
            )
        return table.days(how.dates)
    match = _MONTH_AND_DAY.fullmatch(how.day)
    if not match or len(how.dates) > 1:
        rule = "{day} takes a month and a day, as 04-30, and "
        raise ValueError(cure(rule + "one column of years in {dates}."))
    months = [match[1]] * len(years)
    return day_numbers_of_parts(years, months, [match[2]] * len(years), table.place)


def _numbers(column: Column, place: Callable[[int], str]) -> Floats:
    values = column.typed(is_measured=True)
    if values.dtype.kind in "if":
        return values.to_numpy(np.float64)
    cells: pd.Series = values.dropna()
    row = next((row for row, cell in cells.items() if not is_number(cell)), None)
    fault = "its numbers have different decimal marks"
    if row is not None:
        fault = f"it has {values[row]!r} in {place(row)}"
    raise ValueError(
        f"Column {column.name!r} cannot be a series: {fault}. Make every value a "
        "number, or leave the cell empty."
    )
