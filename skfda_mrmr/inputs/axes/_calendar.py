"""Calendar dates as counts of days. Whatever could be read in two ways is refused."""

import datetime
import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..._typing import Ints

_TIME_OF_DAY = r"(?:[ T]\d{1,2}:\d\d.*)?"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)" + _TIME_OF_DAY)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0)?")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})" + _TIME_OF_DAY)
_SPELT = re.compile(
    r"(\d\d?)[-/. ]+([A-Za-z]{3})[A-Za-z]*[-/. ]+(\d{4})" + _TIME_OF_DAY
)
_SHORT_YEAR = re.compile(r"\d\d?[-/. ]\w{1,9}[-/. ]\d\d?" + _TIME_OF_DAY + r"|\d{6}")
_YEAR = re.compile(r"\d{3,4}(\.0)?")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_N_MONTHS = 12
_FIRST_FULL_YEAR = 100
_ADVICE = "Write dates as 1981-04-18."

Place = Callable[[int], str]


def day_numbers(dates: Iterable[Any], place: Place) -> Ints:
    """Return each date's ordinal. A time of day is dropped, and `place` names a row."""
    cells = [_as_text(date) for date in dates]
    is_day_first = _is_day_first(cells, place)
    numbers = []
    for row, cell in enumerate(cells):
        if match := _YEAR_FIRST.fullmatch(cell) or _COMPACT.fullmatch(cell):
            year, month, day = match.groups()
        elif match := _YEAR_LAST.fullmatch(cell):
            first, second, year = match.groups()
            day, month = (first, second) if is_day_first else (second, first)
        elif (match := _SPELT.fullmatch(cell)) and match[2].lower() in _MONTHS:
            day, name, year = match.groups()
            month = str(1 + _MONTHS.index(name.lower()))
        else:
            raise ValueError(f"{_capitalized(place(row))} {_fault_of(cell)}")
        numbers.append(_ordinal(int(year), int(month), int(day), place, row))
    return np.array(numbers, np.intp)


def day_numbers_of_parts(
    years: Iterable[Any], months: Iterable[Any], days: Iterable[Any], place: Place
) -> Ints:
    """Return the ordinals of dates that are given as three whole numbers each."""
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
    return np.array(numbers, np.intp)


def date_text(number: int) -> str:
    """Write an ordinal as a date."""
    return datetime.date.fromordinal(
        int(np.clip(number, 1, datetime.date.max.toordinal()))
    ).isoformat()


def _as_text(cell: Any) -> str:
    return "" if pd.isna(cell) else str(cell).strip()


def _is_day_first(cells: list[str], place: Place) -> bool:
    """Settle dates such as 03/04/1981 by those whose day is above 12."""
    matches = {row: m for row, c in enumerate(cells) if (m := _YEAR_LAST.fullmatch(c))}
    if any(int(match[1]) > _N_MONTHS for match in matches.values()):
        return True
    if any(int(match[2]) > _N_MONTHS for match in matches.values()):
        return False
    for row, match in matches.items():
        if int(match[1]) != int(match[2]):
            raise ValueError(
                f"{_capitalized(place(row))} has {cells[row]!r}, in which the day "
                f"could be first or second. {_ADVICE}"
            )
    return True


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
