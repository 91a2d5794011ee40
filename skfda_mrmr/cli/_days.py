"""What a command says of curves that were cut from a daily series."""

import datetime

import numpy as np
import pandas as pd

from .._checks import warn
from .._messages import LeakWarning, cure
from .._typing import Floats, Ints
from ..files import Cut
from ..inputs.axes import MONTHS, date_text
from ..inputs.targets import Target

_GIVEN_AWAY = 0.8  # a correlation of y with the date; a sine wave's stays below it
_FEWEST_TO_TELL = 10
_YEAR = 365.25
_COMMON_YEAR = 2002  # it and its neighbours have no leap day


def warn_if_cut_at_y(days: Ints, labels: Target, name: str) -> None:
    """Warn if y is the time of year at which each curve was cut."""
    dates = pd.DatetimeIndex(np.array(list(map(date_text, days)), "datetime64[s]"))
    of_year = dates.day_of_year.to_numpy(np.float64)
    if (
        len(days) < _FEWEST_TO_TELL or np.ptp(of_year) <= 1
    ):  # a fixed day, or a leap day
        return
    y = pd.DataFrame(labels.as_columns())
    seasons = (pd.Series(each) for each in (of_year, _around_their_mean(of_year)))
    likeness = max(y.corrwith(each, method="spearman").abs().max() for each in seasons)
    if likeness > _GIVEN_AWAY:
        warn(
            f"{name!r} follows the date at which each curve is cut, with a correlation "
            f"of {likeness:.2f}. The season in the curves then gives it away, so even "
            "noise gets a window. "
            + cure(
                "Cut every curve at one day of the year: give the years as {dates}, "
                "and that day as {day}."
            ),
            LeakWarning,
        )


def _around_their_mean(of_year: Floats) -> Floats:
    """Count days from their circular mean, so that a winter is not cut in two."""
    turns = np.exp(2j * np.pi * of_year / _YEAR)
    return np.angle(turns / (turns.mean() or 1))


def day_zero(cut: Cut) -> str:
    """Name the day that the grid counts from."""
    if cut.month_and_day is None:
        return f"each row's {cut.dates_name}"
    return _written(_date(cut, 0))


def calendar_range(cut: Cut, first: float, last: float) -> str | None:
    """Write two days of the grid as dates, if all curves end on one day of the year."""
    if cut.month_and_day is None:
        return None
    start, end = (_date(cut, int(day)) for day in (first, last))
    if start == end:
        return _written(start)
    is_one_month = (start.year, start.month) == (end.year, end.month)
    return f"{start.day if is_one_month else _written(start)} to {_written(end)}"


def _date(cut: Cut, days: int) -> datetime.date:
    assert cut.month_and_day
    month, day = cut.month_and_day
    first = datetime.date(_COMMON_YEAR, month, 1)
    return first + datetime.timedelta(day - 1 + days)


def _written(date: datetime.date) -> str:
    return f"{date.day} {MONTHS[date.month - 1][0].capitalize()}"
