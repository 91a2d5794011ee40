"""Noticing a file that holds one long daily series, and not a sample of curves."""

import shlex
from itertools import islice

import numpy as np

from .._messages import Message, in_python
from ..inputs.axes import dates_of_parts, is_number, read_dates
from ._cells import Row, Sheet
from ._header import read_names

_ROWS_LOOKED_AT = 400
_FEWEST_DAYS = 60
_MOST_COLUMNS = 40
_MOSTLY_DAILY = 0.8  # of the steps from one row to the next
_SHORTEST_DATE = 8  # characters; a shorter number may as well count samples
_PARTS = ("year", "month", "day")


def advise_series(sheet: Sheet, wanted: tuple[str, ...]) -> Message | None:
    """Say how to cut curves from the file, if it has a row for each day."""
    rows = list(islice(sheet.rows(), _ROWS_LOOKED_AT))
    width = len(rows[-1].cells)
    rows = [row for row in rows if len(row.cells) == width]
    if len(rows) <= _FEWEST_DAYS or width > _MOST_COLUMNS:
        return None
    header, *body = rows
    names = read_names(header, sheet.sep, body)
    dates = _date_columns(names, body)
    if not dates or sum(map(is_number, names)) > 2:  # a grid: each day has its curve
        return None
    values = [
        name
        for column, name in enumerate(names)
        if name not in (*dates, *wanted) and name.lower() not in _PARTS
        if any(is_number(row.cell(column)) for row in body)
    ]
    columns = [
        "--series-dates",
        ",".join(dates),
        "--series-values",
        *(values[:1] or ["COLUMN"]),
    ]
    return Message(
        "It is one long series with a row for each day, and not a sample of curves. "
        "The curve before each outcome has to be cut from it, by the command "
        f"skfda-mrmr windows OUTCOMES --series SERIES {shlex.join(columns)} --target "
        "COLUMN --dates COLUMN --before DAYS. The outcomes may be in the same file.",
        in_python(" In Python, use skfda_mrmr.datasets.lagged_curves."),
    )


def _could_count(cell: str) -> bool:
    return is_number(cell) and len(cell) < _SHORTEST_DATE


def _date_columns(names: list[str], body: list[Row]) -> list[str]:
    """Return the column, or the three, whose dates advance a day at a time."""
    lowered = [name.lower() for name in names]
    choices = [[column] for column in range(len(names))]
    if set(_PARTS) <= set(lowered):
        choices.append([lowered.index(part) for part in _PARTS])
    for choice in choices:
        cells = [[row.cell(column) for row in body] for column in choice]
        try:
            if len(cells) > 1:
                days = dates_of_parts(cells[0], cells[1], cells[2], str).days
            elif not all(map(_could_count, cells[0])):
                days = read_dates(cells[0], str).days
            else:
                continue
        except ValueError:
            continue
        is_daily = np.mean(np.abs(np.diff(days)) == 1) > _MOSTLY_DAILY
        if is_daily and len(set(days)) == len(days):
            return [names[column] for column in choice]
    return []
