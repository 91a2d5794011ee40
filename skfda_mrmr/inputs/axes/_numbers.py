"""Numbers written as text, read strictly: `float` would take "860_5" for 8605."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from ..._messages import cure
from ..._typing import Floats

_MINUS = "\N{MINUS SIGN}"
_SPACERS = (
    " '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{RIGHT SINGLE QUOTATION MARK}"
)


def _pattern(decimal: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{other}{_SPACERS}]\d{{3}})+(?:[{decimal}]\d*)?"
    plain = rf"(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    return re.compile(rf"[-+{_MINUS}]?(?:{plain}|{grouped})", re.ASCII)


_FORMS = {
    decimal: (
        _pattern(decimal, other),
        str.maketrans(decimal + _MINUS, ".-", other + _SPACERS),
    )
    for decimal, other in (".,", ",.")
}


def read_number(text: str, decimal: str) -> float | None:
    """Return the value, if `text` is one; other marks may only group thousands."""
    pattern, to_plain = _FORMS[decimal]
    text = text.strip()
    return float(text.translate(to_plain)) if pattern.fullmatch(text) else None


def read_numbers(texts: Sequence[str], decimal: str) -> Floats:
    """Return `read_number` of each text, with NaN for None."""
    # Among these characters alone, NumPy reads by the same grammar, and far faster.
    if not "".join(texts).strip(f"0123456789+-eE{decimal}"):
        plain = texts if decimal == "." else [text.replace(",", ".") for text in texts]
        with suppress(ValueError):  # as at an empty cell
            return np.array(plain, dtype=np.float64)
    return np.array([read_number(text, decimal) for text in texts], dtype=np.float64)


def may_be_thousands(text: str, decimal: str) -> bool:
    """Whether its only mark is the other one, which may be decimal too: as in 2.617."""
    return _has_other_mark(text, decimal) and decimal_mark([text]) is None


def shows_thousands(text: str, decimal: str) -> bool:
    """Whether the other mark can only group thousands, as in 2.617,5."""
    return _has_other_mark(text, decimal) and decimal_mark([text]) == decimal


def _has_other_mark(text: str, decimal: str) -> bool:
    return ("," if decimal == "." else ".") in text and is_number(text)


def is_number(text: str) -> bool:
    """Whether `text` is a number with either decimal mark."""
    return any(pattern.fullmatch(text.strip()) for pattern, _ in _FORMS.values())


def decimal_mark(texts: Iterable[str]) -> str | None:
    """Return the mark that most of these need; None if, as "1,234", none needs one."""
    lead = 0
    for text in texts:
        if read_number(text, ".") is not None:
            lead += 1
        if read_number(text, ",") is not None:
            lead -= 1
    if not lead:
        return None
    return "." if lead > 0 else ","


def doubt_mark(place: str, cell: str) -> ValueError:
    """Return the error for a cell such as 1,234, whose mark is not known."""
    return ValueError(
        f"{place}: {cell!r} could be {read_number(cell, '.'):g} or "
        f"{read_number(cell, ','):g}. "
        + cure("Correct it, or say which mark is decimal with {decimal}.")
    )
