"""Dates and clock times as a grid."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

import numpy as np
import pandas as pd

from ..._typing import Floats
from ._calendar import (
    MONTHS,
    SHORTEST_NAME,
    date_text,
    month_number,
    read_dates,
    split_date,
)
from ._grid import DAYS_SINCE, Grid, is_monotonic

DAY_OF_YEAR = "day of the year"
DAY_OF_LEAP_YEAR = "day of a leap year"

_NAMES = "|".join(
    english[:length]
    for english, *_ in MONTHS
    for length in dict.fromkeys([len(english), SHORTEST_NAME])
)
_MONTH = rf"(?P<month>{_NAMES}|sept)"
_CLOCK = r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?"
_TIME_OF_DAY = re.compile(rf"([T ]{_CLOCK}([-+]\d\d:\d\d|Z)?)?")
# The times that are no whole date.
_FORMS = {
    "clock": re.compile(_CLOCK),
    "iso": re.compile(r"\d{4}-(0[1-9]|1[0-2])"),
    "month": re.compile(rf"{_MONTH}[-. _]*(?P<year>\d{{4}})", re.IGNORECASE),
    "month first": re.compile(rf"{_MONTH}[-. _]*(?P<day>\d\d?)", re.IGNORECASE),
    "day first": re.compile(rf"X?(?P<day>\d\d?)[-. _]*{_MONTH}", re.IGNORECASE),
}
_DATE = r"\d{4}-\d\d-\d\d([T ]\d|$)"
_DURATION = r"-?\d+ days?\b.*|\d+:\d\d:[\d.]+"
_EPOCH = pd.Timestamp(0, tz="UTC")
DAY = 86_400  # in seconds
_EARLIEST_COMPACT = 19000000  # as in 19000101
_LATEST_COMPACT = 21000000
_SECONDS_IN = (3600.0, 60.0, 1.0)  # an hour, a minute and a second
_SHORTEST_MONTH = 28
_HALF_A_YEAR = 182


def time_form(text: str) -> str | None:
    """Return the name of the way in which a cell writes a time, if it does."""
    written = split_date(text)
    if written and written.form != "compact":  # which is a number as well
        return written.form if _TIME_OF_DAY.fullmatch(written.time) else None
    return next((name for name, form in _FORMS.items() if form.fullmatch(text)), None)


def read_times(texts: Sequence[str], form: str, *, in_order: bool = True) -> Grid:
    """Return the grid of times that are all written in one form.

    Only if they are `in_order` can they show a midnight, a new year or the day's place.
    """
    if form == "clock":
        return Grid((_seconds(texts, in_order),), ("seconds",))
    try:
        if form == "month":
            matches = filter(None, map(_FORMS[form].fullmatch, texts))
            return _dates(
                [f"{m['year']}-{month_number(m['month']):02}" for m in matches]
            )
        if form in ("month first", "day first"):
            return _days_of_year(texts, form, in_order)
        return _calendar_dates(texts, in_order)
    except ValueError as error:
        told = str(error).partition(". ")[0].removesuffix(".")
        raise ValueError(
            f"the dates from {texts[0]!r} to {texts[-1]!r} cannot be read: "
            f"{told[:1].lower()}{told[1:]}. Write them as 2024-03-01."
        ) from None


def as_days(texts: Sequence[str]) -> Floats:
    """Return durations in days, or dates in days since 1970; NaN for any other text."""
    cells = pd.Series(texts, dtype=object)
    is_span = cells.str.fullmatch(_DURATION)
    if is_span.any():
        times = pd.to_timedelta(cells.where(is_span), errors="coerce")
    else:
        times = _timestamps(list(cells.where(cells.str.match(_DATE), ""))) - _EPOCH
    return np.asarray(times / pd.Timedelta(days=1), dtype=np.float64)


def as_dates(grid: Grid) -> Grid:
    """Read numbers such as 20231215 as dates, if every one is a date."""
    t = grid.points
    could_be_dates = (t > _EARLIEST_COMPACT) & (t < _LATEST_COMPACT) & (t // 1 == t)
    if t.ndim == 1 and len(t) and could_be_dates.all():
        with suppress(ValueError):
            return _dates([f"{d[:4]}-{d[4:6]}-{d[6:8]}" for d in t.astype(str)])
    return grid


def _seconds(texts: Sequence[str], in_order: bool) -> Floats:
    parts = [[*text.split(":"), "0"][:3] for text in texts]
    seconds = np.array(parts, dtype=float) @ _SECONDS_IN
    if in_order and not is_monotonic(seconds) and seconds.max() < DAY:  # past midnight
        seconds[1:] += DAY * (np.diff(seconds) < -DAY / 2).cumsum()
    return seconds


def _padded(text: str) -> str:
    return re.sub(r"(?<=[T ])(?=\d:)", "0", text)


def _timestamps(texts: Sequence[str]) -> pd.DatetimeIndex:
    return pd.to_datetime(
        [*map(_padded, texts)], format="ISO8601", errors="coerce", utc=True
    )


def _dates(texts: Sequence[str]) -> Grid:
    times = _timestamps(texts)
    if times.hasnans:
        raise ValueError("one of them does not exist")
    days = ((times - times.min()) / pd.Timedelta(days=1)).to_numpy()
    first = _padded(texts[times.argmin()]).removesuffix(" 00:00:00")
    return Grid((days,), (DAYS_SINCE + first,))


def _calendar_dates(texts: Sequence[str], in_order: bool) -> Grid:
    """Read whole dates. A month among them, as 2024-03, is its first day."""
    if all(map(_FORMS["iso"].fullmatch, texts)):
        return _dates(texts)  # whose grid is named after a month
    cells = [f"{text}-01" if _FORMS["iso"].fullmatch(text) else text for text in texts]
    days, times = read_dates(cells, lambda _: "One of them", in_order=in_order)
    return _dates(
        [date_text(day) + time for day, time in zip(days, times, strict=True)]
    )


def _days_of_year(texts: Sequence[str], form: str, in_order: bool) -> Grid:
    matches = [match for text in texts if (match := _FORMS[form].fullmatch(text))]
    pairs = [(month_number(m["month"]) or 0, int(m["day"])) for m in matches]
    is_leap = (2, 29) in pairs
    year = 2000 if is_leap else 2001
    days = np.array([date(year, *pair).timetuple().tm_yday for pair in pairs], float)
    are_months = len({month for month, _ in pairs}) > 1 and max(d for _, d in pairs) > 1
    if are_months and np.median(np.diff(np.sort(days))) > _SHORTEST_MONTH - 1:
        raise ValueError("the numbers may be years as well as days")
    if in_order:  # past the new year
        year_length = 366 if is_leap else 365
        days[1:] += year_length * (np.diff(days) < -_HALF_A_YEAR).cumsum()
    return Grid((days,), (DAY_OF_LEAP_YEAR if is_leap else DAY_OF_YEAR,))
