"""Telling a grid from a row of values, which looks much the same."""

import re
from itertools import chain

import numpy as np
import pandas as pd

from ..inputs import Family, decimal_mark, is_monotonic, read_number
from ._rows import Row

TOTAL = re.compile(r"\s*((grand )?totals?|sum|mean|average):?\s*", re.IGNORECASE)

_ROWS, _COLUMNS = 50, 200  # enough to tell
_MOSTLY = 0.8
_FAR = 6  # standard deviations


def resembles_values(family: Family, body: list[Row]) -> bool:
    """Whether a supposed header is rather one more curve like those below it."""
    if not family.is_plain:
        return False
    columns = list(family.numbers)[:_COLUMNS]
    rows = [row for _, row in body[:_ROWS] if not TOTAL.fullmatch(row[0])]
    cells = [[row[i] if i < len(row) else "" for i in columns] for row in rows]
    mark = decimal_mark(chain(family.numbers.values(), *cells)) or "."
    axis = family.values(mark)[:_COLUMNS]
    steps = np.diff(np.sort(axis))
    step = np.median(steps) if len(steps) else 0
    if step and np.isclose(steps, step, rtol=0.01, atol=0).mean() > _MOSTLY:
        return False
    is_ordered = is_monotonic(axis) and steps.all()
    if len(cells) < 3:
        return not is_ordered
    below = pd.DataFrame(
        [[read_number(c, mark) for c in row] for row in cells], dtype=float
    )
    if is_ordered and not any(
        is_monotonic(row[~np.isnan(row)]) for row in below.to_numpy()
    ):
        return False
    return bool(((axis - below.mean()).abs() <= _FAR * below.std()).mean() > _MOSTLY)
