"""A table of outcomes and a daily series in, the curve before each outcome out."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from .._checks import list_some, unknown_name, warn
from .._messages import cure, option
from .._typing import Floats, Ints, Mask
from ..inputs.axes import (
    Dates,
    Grid,
    date_text,
    dates_of_parts,
    is_number,
    on_one_calendar,
    read_dates,
)
from ..inputs.curves import Curves, DailySeries, Dense, Points, Raw, lag_grid
from ._doubts import TOTAL
from ._options import Options
from ._read import naming
from ._reading import Cut, Reading
from ._reference import read_reference
from ._table import Column

_MONTH_AND_DAY = re.compile(r"(\d\d?)-(\d\d?)")
_PARTS_OF_A_DATE = 3
_MOST_EXTRA_ROWS = 3  # of units above the values, or of totals below them
_MOST_NAMED = 3
_FEWEST_IN_A_RUN = 8  # rows, from which an autoregression can be fitted


@dataclass(frozen=True)
class SeriesOptions:
    """Which columns of the two files hold what, and how long the curves are.

    A date is one column, or three for its year, month and day. With `day`, the column
    of `dates` holds years. `sites` is a column of both files. Commas part the names in
    a word, unless the whole word is a header. If the outcomes `are_ordered`, they are
    sorted in time, within any of their `groups`.
    """

    series_dates: str
    series_values: Sequence[str]
    dates: str
    day: str | None
    sites: str | None
    before: int
    after: int
    missing: Sequence[float] = ()
    are_ordered: bool = False
    groups: str | None = None


@dataclass(frozen=True)
class _Table:
    path: Path
    columns: dict[str, Column]
    rows: Ints  # of the file, counted from 0 below its header

    @classmethod
    def read(cls, path: Path, options: Options, words: list[str]) -> "_Table":
        keys = [*words, *(name for word in words for name in word.split(","))]
        with naming(path):
            columns = read_reference(path, options, keys)
        return cls(path, columns, np.arange(len(next(iter(columns.values())).cells)))

    def names(self, words: Sequence[str]) -> list[str]:
        """Return the columns that these words name."""
        parts = (
            [w] if w in self.columns else filter(None, w.split(",")) for w in words
        )
        names = [name for each in parts for name in each]
        with naming(self.path):
            for name in names:
                if name not in self.columns:
                    raise ValueError(unknown_name(name, "column", self.columns))
        return names

    def date_names(self, word: str, keyword: str) -> list[str]:
        n_names = 1 if word in self.columns else len(word.split(","))
        if n_names not in (1, _PARTS_OF_A_DATE):
            rule = " takes one column of dates, or three: the year, month and day."
            raise ValueError(option(keyword) + rule)
        return self.names([word])

    def without_extra_rows(self, dates: list[str], values: list[str]) -> "_Table":
        """Drop the rows of units at the top, and those of totals at the bottom."""
        is_kept = np.ones(len(self.rows), dtype=bool)
        for row in range(min(_MOST_EXTRA_ROWS, len(is_kept) - 1)):
            has_date = any(re.search(r"\d", self.columns[k].texts[row]) for k in dates)
            if has_date or any(is_number(self.columns[k].texts[row]) for k in values):
                break
            is_kept[row] = False
        for row in range(max(len(is_kept) - _MOST_EXTRA_ROWS, 1), len(is_kept)):
            labels = [self.columns[name].texts[row] for name in dates]
            if not all(re.search(r"\d", label) for label in labels):
                cells = (column.texts[row] for column in self.columns.values())
                if total := next(filter(TOTAL.fullmatch, cells), None):
                    warn(f"The {total!r} in {self.place(row)} is left out.")
                    is_kept[row] = False
        return self if is_kept.all() else self.only(np.flatnonzero(is_kept))

    def are_filled(self, names: Sequence[str]) -> Mask:
        return np.all([self.columns[k].as_text().notna() for k in names], axis=0)

    def place(self, row: int) -> str:
        return f"row {self.rows[row] + 1} below the header of {self.path}"

    def only(self, rows: Ints) -> "_Table":
        columns = {
            name: replace(column, cells=[column.cells[row] for row in rows])
            for name, column in self.columns.items()
        }
        return _Table(self.path, columns, self.rows[rows])

    def dates(self, names: Sequence[str]) -> Dates:
        cells = [self.columns[name].as_text() for name in names]
        if len(cells) == 1:
            return read_dates(cells[0], self.place)
        years, months, days = cells
        return dates_of_parts(years, months, days, self.place)

    def sites(self, name: str | None) -> list[str] | None:
        return None if name is None else self.columns[name].texts


def read_lagged(
    outcomes: str, series: str, how: SeriesOptions, options: Options
) -> Reading:
    """Return a curve for each outcome. The first wanted column is the target."""
    grid = lag_grid(how.before, how.after)
    site = [] if how.sites is None else [how.sites]
    target, *others = options.wanted
    table = _Table.read(
        Path(outcomes).expanduser(), options, [how.dates, *site, target, *others]
    )
    date_names = table.date_names(how.dates, "dates")
    table.names([*site, target, *others])
    table = _with_a_target(table.without_extra_rows(date_names, [target]), target)

    path = Path(series).expanduser()
    if not (path.exists() and path.samefile(table.path)):
        options = Options(decimal=options.decimal, encoding=options.encoding)
    source, own_dates, values = _read_series(path, options, how)
    own_days, days = on_one_calendar(own_dates, _outcome_dates(table, date_names, how))
    matrix = np.column_stack(list(values.values()))
    daily = DailySeries(own_days, matrix, source.sites(how.sites), source.place)

    rows, curves = _cut(daily, days, table, how, grid)
    if how.are_ordered:
        order = _time_order(table.only(rows), days[rows], how)
        rows = rows[order]
        curves = curves[order]
    table = table.only(rows)
    names: list[str | None] = [*values] if len(values) > 1 else [None]
    channels: dict[str | None, Raw] = {
        name: Dense(Curves(curves[:, :, [number]], grid), Points(grid))
        for number, name in enumerate(names)
    }
    cut = Cut(
        days=days[rows],
        dates_name="date" if len(date_names) > 1 else date_names[0],
        month_and_day=None if how.day is None else _month_and_day(how.day, date_names),
        quantity=next(iter(values)) if len(values) == 1 else None,
    )
    decimal = next(iter(table.columns.values())).marks.decimal
    return Reading(
        channels,
        table.columns,
        lambda row: f"the curve for {table.place(row)}",
        decimal,
        cut=cut,
    )


def _read_series(
    path: Path, options: Options, how: SeriesOptions
) -> tuple[_Table, Dates, dict[str, Floats]]:
    """Return the rows that have a date, their dates, and each channel's values."""
    site = [] if how.sites is None else [how.sites]
    source = _Table.read(path, options, [how.series_dates, *how.series_values, *site])
    date_names = source.date_names(how.series_dates, "series_dates")
    value_names = source.names(how.series_values)
    source.names(site)
    source = source.without_extra_rows(date_names, value_names)
    has_date = source.are_filled(date_names)
    if has_date.any() and not has_date.all():
        has_value = np.any([source.are_filled([name]) for name in value_names], axis=0)
        if (is_lost := has_value & ~has_date).any():
            warn(
                f"{is_lost.sum()} rows of the series have no date, and are left out. "
                f"The first is {source.place(int(is_lost.argmax()))}."
            )
        source = source.only(np.flatnonzero(has_date))
    values = {}
    for name in value_names:
        numbers = _numbers(source.columns[name], source.place)
        values[name] = np.where(np.isin(numbers, how.missing), np.nan, numbers)
    return source, source.dates(date_names), values


def _cut(
    daily: DailySeries, days: Ints, table: _Table, how: SeriesOptions, grid: Grid
) -> tuple[Ints, Floats]:
    """Return the rows for which the series has a curve, and those curves."""
    sites = table.sites(how.sites)
    daily.site_codes(days, sites, table.place)
    is_covered = daily.covers(days, sites, grid)
    rows = np.flatnonzero(is_covered | ~is_covered.any())  # with none, `cut` says why
    part = table.only(rows)
    curves = daily.cut(days[rows], part.sites(how.sites), grid, part.place)
    # Values that span under half of a curve leave too much of it to be guessed.
    is_known = ~np.isnan(curves)
    beyond = is_known.argmax(axis=1) + is_known[:, ::-1].argmax(axis=1)
    has_curve = (is_known.any(axis=1) & (2 * beyond <= len(grid.points))).all(axis=1)
    if not has_curve.any():
        raise ValueError(
            "The series is blank over the curve of every outcome. Check "
            + cure("{series_values} and {dates}.")
        )
    lost = np.setdiff1d(np.arange(len(days)), rows[has_curve])
    if len(lost):
        dates = list_some([date_text(day) for day in days[lost]], _MOST_NAMED)
        warn(
            f"{len(lost)} rows are left out, because their curves would reach beyond "
            f"the series or lie where it is blank. Their dates are {dates}."
        )
    return rows[has_curve], curves[has_curve]


def _time_order(table: _Table, days: Ints, how: SeriesOptions) -> Ints:
    """Sort groups by their first date, and the rows of each by site and by date."""
    keys = pd.DataFrame({"start": 0, "group": "", "site": "", "day": days})
    if how.groups is not None:
        keys["group"] = table.columns[how.groups].texts
        keys["start"] = keys.groupby("group")["day"].transform("min")
    if how.sites is not None and has_runs(table.columns[how.sites]):
        keys["site"] = table.columns[how.sites].texts
    return keys.sort_values(list(keys), kind="stable").index.to_numpy()


def has_runs(sites: Column) -> bool:
    """Whether there are several sites, and a typical row's has a history of its own."""
    sizes = pd.Series(sites.texts).map(Counter(sites.texts))
    return bool(_FEWEST_IN_A_RUN <= sizes.median() < len(sizes))


def _with_a_target(table: _Table, target: str) -> _Table:
    """Drop the rows without a target, which then need no date within the series."""
    is_known = table.columns[target].as_text().notna().to_numpy()
    if is_known.all() or not is_known.any():
        return table
    warn(f"{(~is_known).sum()} rows have no {target!r}, and are left out.")
    return table.only(np.flatnonzero(is_known))


def _outcome_dates(table: _Table, names: list[str], how: SeriesOptions) -> Dates:
    years = table.columns[names[0]].as_text()
    if how.day is None:
        if len(names) == 1 and years.str.fullmatch(r"\d{4}").all():
            raise ValueError(
                f"Column {names[0]!r} holds years. Say on which day of each year "
                "the curves end, as with " + option("day", "04-30") + "."
            )
        return table.dates(names)
    month, day = _month_and_day(how.day, names)
    return dates_of_parts(years, [month] * len(years), [day] * len(years), table.place)


def _month_and_day(text: str, names: list[str]) -> tuple[int, int]:
    match = _MONTH_AND_DAY.fullmatch(text)
    if not match or len(names) > 1:
        rule = "{day} takes a month and a day, as 04-30, and "
        raise ValueError(cure(rule + "one column of years in {dates}."))
    return int(match[1]), int(match[2])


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
