"""Numbers written as text, read strictly: `float` would take "860_5" for 8605."""

import re
from collections.abc import Iterable

_MINUS = "\N{MINUS SIGN}"
_SPACERS = (
    " '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{RIGHT SINGLE QUOTATION MARK}"
)


def _pattern(decimal: str, other: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{other}{_SPACERS}]\d{{3}})+)"
    digits = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return re.compile(rf"[-+{_MINUS}]?{digits}(?:[eE][-+]?\d+)?", re.ASCII)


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


def is_number(text: str) -> bool:
    """Whether `text` is a number with either decimal mark."""
    return any(pattern.fullmatch(text.strip()) for pattern, _ in _FORMS.values())


def decimal_mark(texts: Iterable[str]) -> str | None:
    """Return the mark that most of these need; None if, as "1,234", none needs one."""
    lead = 0
    for text in texts:
        lead += (read_number(text, ".") is not None) - (
            read_number(text, ",") is not None
        )
    if not lead:
        return None
    return "." if lead > 0 else ","
