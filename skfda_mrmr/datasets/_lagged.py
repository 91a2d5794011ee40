"""Curves that are cut from a daily series, such as the weather before each event."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._typing import Floats
from ..inputs.axes import on_one_calendar, read_dates
from ..inputs.curves import DailySeries, lag_grid


def lagged_curves(
    series: Any, dates: Any, *, before: int, after: int = 0, sites: Any = None
) -> Any:
    """Cut from a daily series the curve of the days before each date.

    Days are counted in the calendar, so leap days and the turn of the year are right.
    Dates may be of any date type, or text such as "1981-04-18". A two-digit year is
    refused, as is a day that could be a month. A time of day is dropped. If the two
    sides are in different time zones, the one in UTC is first converted to the other's,
    unless it is at midnight.

    If y is itself a date, such as that of flowering, cut every curve at one fixed day
    of the year. In curves that end at y's own date, the season gives y away.

    Parameters
    ----------
    series : Series or DataFrame
        A value for each day, indexed by the date. The columns of a DataFrame are
        channels, such as temperature and rain. With `sites`, the index has two levels:
        the site and the date. A dict with a series for each site will also do, and so
        will a DataFrame with a column for each site.
    dates : array-like of shape (n_samples,)
        The date that is day 0 of each curve. Dates may repeat.
    before : int
        How many days before its date a curve starts.
    after : int, default=0
        How many days after its date a curve ends. With -1, it ends the day before.
    sites : array-like of shape (n_samples,), default=None
        The site of each date, matched by position.

    Returns
    -------
    FDataGrid
        On the grid ``-before, ..., after``, with a coordinate for each channel. A day
        that the series lacks is NaN, which ``CurvePreparation(interpolate=True)``
        fills.

    Raises
    ------
    ValueError
        If the series repeats a date, or if a curve would leave the series. The message
        names the row, counted from 0.

    Examples
    --------
    >>> import pandas as pd
    >>> from skfda_mrmr.datasets import lagged_curves
    >>> days = pd.date_range("2023-01-01", "2024-12-31")
    >>> series = pd.Series(days.day, index=days)
    >>> X = lagged_curves(series, ["2023-03-01", "2024-03-01"], before=2)
    >>> X.grid_points[0]
    array([-2., -1.,  0.])
    >>> X.data_matrix[..., 0]
    array([[27., 28.,  1.],
           [28., 29.,  1.]])
    """
    from skfda import FDataGrid

    grid = lag_grid(before, after)
    table = _as_table(series, has_sites=sites is not None)
    place = "row {} of the series".format
    index = table.index
    own_sites = None
    if sites is not None:
        own_sites = index.get_level_values(0).tolist()
        index = index.get_level_values(1)
        lacks_site = pd.isna(own_sites)
        if lacks_site.any():
            where = place(lacks_site.argmax())
            raise ValueError(f"There is no site in {where}. Fill it in.")
    own_dates = read_dates(index, place)

    dates = _as_list(dates, "dates")
    if sites is not None:
        sites = _as_list(sites, "sites")
        if len(sites) != len(dates):
            raise ValueError(
                f"sites has {len(sites)} entries for {len(dates)} dates. Give one site "
                "for each date, in the same order."
            )
    place_of_date = "row {} of the dates".format
    own_days, days = on_one_calendar(own_dates, read_dates(dates, place_of_date))
    daily = DailySeries(own_days, _as_numbers(table), own_sites, place)
    values = daily.cut(days, sites, grid, place_of_date)
    names = [None if name is None else str(name) for name in table.columns]
    return FDataGrid(
        values, grid.points, argument_names=grid.labels, coordinate_names=names
    )


def _as_table(series: Any, has_sites: bool) -> pd.DataFrame:
    """Return a column for each channel, indexed by the date or by site and date."""
    if isinstance(series, Mapping) and has_sites:
        series = pd.concat(series)
    if not isinstance(series, pd.Series | pd.DataFrame):
        raise TypeError(
            "series takes a pandas Series or DataFrame whose index holds the dates; "
            f"got {type(series).__name__}."
        )
    if has_sites and isinstance(series, pd.DataFrame) and series.index.nlevels == 1:
        series = pd.concat(dict(series.items())).rename(None)
    table = series.to_frame(series.name) if isinstance(series, pd.Series) else series
    if isinstance(table.index, pd.RangeIndex):
        raise ValueError(
            "The index of the series only counts its rows. Make it hold the dates, as "
            "with series.set_index('date')."
        )
    if table.index.nlevels != (2 if has_sites else 1):
        raise ValueError(
            "The index of the series must hold the dates; or, if sites is given, have "
            "two levels, the site and the date."
        )
    if has_sites and table.index.levels[0].dtype.kind == "M":
        return table.swaplevel()
    return table


def _as_numbers(table: pd.DataFrame) -> Floats:
    columns = []
    for name, column in table.items():
        numbers = pd.to_numeric(column, errors="coerce")
        is_bad = (numbers.isna() | (column.dtype.kind in "mM")) & column.notna()
        if is_bad.any():
            row = is_bad.argmax()
            raise ValueError(
                f"Row {row} of the series has {column.iloc[row]!r} in {name!r}, which "
                "is no number. Correct it, or leave that column out."
            )
        columns.append(numbers.to_numpy(np.float64, na_value=np.nan))
    return np.column_stack(columns)


def _as_list(values: Any, name: str) -> list[Any]:
    if np.ndim(values) != 1 or not len(values):
        raise ValueError(
            f"{name} takes a list or a column, with an entry for each curve."
        )
    return list(values)
