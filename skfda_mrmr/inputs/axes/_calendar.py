"""The one parser of calendar dates. Whatever could be read in two ways is refused."""

import datetime
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._checks import warn
from ..._typing import Ints
from ._grid import is_monotonic

# Each month in English, and then as other languages write it that start it alike.
# A word is a month if it begins one of these, with three letters or more.
MONTHS = (
    ("january", "januari", "janvier", "janeiro"),
    ("february", "februari", "febrero", "febbraio"),
    ("march", "mars", "marts", "marzo", "marco", "martie"),
    ("april", "aprile", "aprilie"),
    ("may", "mayo"),
    ("june", "junio", "junho"),
    ("july", "julio", "julho"),
    ("august", "augusti", "augustus"),
    ("september", "septembre", "septiembre", "septembrie"),
    ("october", "octobre", "octubre", "octombrie"),
    ("november", "novembre", "noviembre", "novembro"),
    ("december", "decembre", "decembrie"),
)
SHORTEST_NAME = 3

_MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(MONTHS, start=1)
    for name in names
    for length in range(SHORTEST_NAME, len(name) + 1)
}
_TIME = r"(?P<time>[ T]\d+:\d\d.*)?"
_FORMS = {
    "iso": r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)" + _TIME,
    "local": r"(?P<day>\d\d?)[-/.](?P<month>\d\d?)[-/.](?P<year>\d{4})" + _TIME,
    "spelt": r"(?P<day>\d\d?)[-/. ]*(?P<month>[A-Za-z]+)[-/., ]*(?P<year>\d{4})"
    + _TIME,
    "compact": r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?:\.0)?(?P<time>)",
}
_PATTERNS = {form: re.compile(pattern) for form, pattern in _FORMS.items()}
_SHORT_YEAR = re.compile(r"\d\d?[-/. ]\w{1,9}[-/. ]\d\d?" + _TIME + r"|\d{6}")
_YEAR = re.compile(r"\d{3,4}(\.0)?")
_SERIAL = re.compile(r"(\d{1,5})([.,]\d*)?")
_FIRST_SURE_SERIAL = 10_000  # a smaller number could be a year
_SERIAL_ORIGIN = datetime.date(1899, 12, 30).toordinal()
_FIRST_FULL_YEAR = 100
_ADVICE = "Write dates as 1981-04-18."

Place = Callable[[int], str]


class Written(NamedTuple):
    """A date's fields. In the "local" `form`, the month and the day may be swapped."""

    form: str
    year: int
    month: int
    day: int
    time: str


class Dates(NamedTuple):
    """Each date's ordinal, and the time of day that follows it, as it was written."""

    days: Ints
    times: list[str]


def split_date(text: str) -> Written | None:
    """Return the fields of a cell that is written as a date."""
    for form, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(text):
            name = match["month"]
            month = int(name) if name.isdigit() else month_number(name)
            if month is not None:
                time = match["time"] or ""
                return Written(form, int(match["year"]), month, int(match["day"]), time)
    return None


def month_number(name: str) -> int | None:
    """Return the number of a month's name, or of its abbreviation."""
    return _MONTH_NUMBERS.get(name.lower())


def read_dates(dates: Iterable[Any], place: Place, *, in_order: bool = False) -> Dates:
    """Read dates of any type. `place` names a row.

    Only dates that are known to be `in_order` can show by it where the day stands.
    """
    cells = [_as_text(date) for date in dates]
    if serials := _serial_numbers(cells):
        days = _SERIAL_ORIGIN + np.array(serials, np.intp)
        warn(
            "Dates are read as Excel's serial numbers, so that "
            f"{cells[0]} in {place(0)} is {date_text(days[0])}."
        )
        return Dates(days, [""] * len(cells))
    found = []
    for row, cell in enumerate(cells):
        written = split_date(cell)
        if written is None:
            raise ValueError(f"{_capitalized(place(row))} {_fault_of(cell)}")
        found.append(written)
    if not _is_day_first(found, cells, place, in_order):
        found = [_month_first(each) for each in found]
    days = np.array(
        [_ordinal(*each[1:4], place, row) for row, each in enumerate(found)]
    )
    return Dates(days.astype(np.intp), [each.time for each in found])


def dates_of_parts(
    years: Iterable[Any], months: Iterable[Any], days: Iterable[Any], place: Place
) -> Dates:
    """Read dates that are given as three whole numbers each."""
    numbers = []
    for row, parts in enumerate(zip(years, months, days, strict=True)):
        texts = [_as_text(part).removesuffix(".0") for part in parts]
        if not all(text.isdecimal() for text in texts):
            raise ValueError(
                f"{_capitalized(place(row))} has the year {texts[0]!r}, the month "
                f"{texts[1]!r} and the day {texts[2]!r}. Each must be a whole number."
            )
        year, month, day = map(int, texts)
        if year < _FIRST_FULL_YEAR:
            raise ValueError(
                f"{_capitalized(place(row))} has the two-digit year {texts[0]!r}, "
                "whose century is not known. Write years in full."
            )
        numbers.append(_ordinal(year, month, day, place, row))
    return Dates(np.array(numbers, np.intp), [""] * len(numbers))


def date_text(number: int) -> str:
    """Write an ordinal as a date."""
    return datetime.date.fromordinal(
        int(np.clip(number, 1, datetime.date.max.toordinal()))
    ).isoformat()


def _as_text(cell: Any) -> str:
    return "" if pd.isna(cell) else str(cell).strip()


def _serial_numbers(cells: list[str]) -> list[int] | None:
    """Return the whole days, if every cell is a number and some have five digits."""
    numbers = []
    for cell in cells:
        match = _SERIAL.fullmatch(cell)
        if match is None:
            return None
        numbers.append(int(match[1]))
    return numbers if max(numbers, default=0) >= _FIRST_SURE_SERIAL else None


def _month_first(date: Written) -> Written:
    is_local = date.form == "local"
    return date._replace(month=date.day, day=date.month) if is_local else date


def _is_day_first(
    dates: Sequence[Written], cells: list[str], place: Place, in_order: bool
) -> bool:
    """Settle dates such as 03/04/1981 by those whose day is above 12, or by order."""
    local = {row: each for row, each in enumerate(dates) if each.form == "local"}
    if any(each.day > len(MONTHS) for each in local.values()):
        return True
    if any(each.month > len(MONTHS) for each in local.values()):
        return False
    doubtful = [row for row, each in local.items() if each.day != each.month]
    if not doubtful:
        return True
    if in_order:
        as_written, swapped = (
            is_monotonic(np.array([(y * 100 + m) * 100 + d for _, y, m, d, _ in own]))
            for own in (dates, map(_month_first, dates))
        )
        if as_written != swapped:
            return as_written
    raise ValueError(
        f"{_capitalized(place(doubtful[0]))} has {cells[doubtful[0]]!r}, and nothing "
        f"shows whether the day or the month comes first. {_ADVICE}"
    )


def _fault_of(cell: str) -> str:
    if not cell:
        return "has no date. Fill it in, or leave that row out."
    if _SHORT_YEAR.fullmatch(cell):
        return f"has {cell!r}, with a two-digit year of an unknown century. {_ADVICE}"
    if _YEAR.fullmatch(cell):
        return f"has {cell!r}, which is a year at most. Give its month and day too."
    return f"has {cell!r}, which is no date. {_ADVICE}"


def _ordinal(year: int, month: int, day: int, place: Place, row: int) -> int:
    try:
        return datetime.date(year, month, day).toordinal()
    except (ValueError, OverflowError):
        raise ValueError(
            f"{_capitalized(place(row))} has day {day} of month {month} in {year}, "
            "which is not in the calendar. Correct it."
        ) from None


def _capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]
