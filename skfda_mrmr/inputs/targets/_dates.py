"""Noticing a y that holds dates, which are neither labels nor a measurement."""

import re
from typing import Any

import pandas as pd
from numpy.typing import NDArray

from ..._checks import warn
from ..._messages import Doubt

_FEWEST_DATES = 8  # fewer may well name batches, or be dates by chance
_WRITTEN = re.compile(r"\d{1,4}([-/. ])(\d{1,2}|[A-Za-z]{3,9})\1\d{2,4}([ T].*)?")
_COMPACT_FORMATS = {8: ("%Y%m%d", "%d%m%Y", "%m%d%Y"), 6: ("%y%m%d",)}
_DIGITS_WITH_A_CENTURY = 8
_EARLIEST_YEAR = 1700
_LATEST_YEAR = 2200


def warn_if_dates(values: NDArray[Any], *, is_measured: bool = False) -> None:
    """Warn if y has many values, and all are dates.

    If y is known to be measured, six digits are no date, as prices often look like one.
    """
    distinct = pd.unique(values)
    if len(distinct) >= _FEWEST_DATES and _are_dates(distinct, is_measured):
        warn(
            f"y seems to hold dates, such as {_as_text(distinct[0])}. As numbers they "
            "would tell little but the year, and as labels nothing. Give the day of "
            "the year instead, or the days since a fixed start.",
            Doubt,
        )


def _are_dates(values: NDArray[Any], is_measured: bool) -> bool:
    if values.dtype.kind == "M":
        return True
    if all(_WRITTEN.fullmatch(_as_text(value)) for value in values):
        return True
    if not all(_as_text(value).isdigit() for value in values):
        return False
    texts = pd.Series([_as_text(value) for value in values])
    width = texts.str.len().max()
    if texts.str.len().min() < width - 1:  # a number may have lost one leading zero
        return False
    if is_measured and width < _DIGITS_WITH_A_CENTURY:
        return False
    for form in _COMPACT_FORMATS.get(width, ()):
        dates = pd.to_datetime(texts.str.zfill(width), format=form, errors="coerce")
        if dates.dt.year.between(_EARLIEST_YEAR, _LATEST_YEAR).all():
            return True
    return False


def _as_text(value: Any) -> str:
    return str(value).strip().removesuffix(".0")
