"""Sizes far above any real file's. Past them, reading would not end in good time."""

from .._messages import in_python

MOST_BYTES = 10**9
MOST_LINES = 5_000_000
MOST_COLUMNS = 200_000
MOST_CELLS = 200_000_000
MOST_COMMENTS = 100_000
LONGEST_LINE = 50 * MOST_COLUMNS

MOST_WORKBOOK_ROWS = 2**20  # as in Excel
MOST_WORKBOOK_CELLS = 50_000_000


def check_limit(count: int, most: int, what: str) -> None:
    """Refuse a count above its limit."""
    if count > most:
        raise ValueError(
            f"it has more than {most:,} {what}, which is the limit. Remove what is no "
            "part of the curves, or split it."
            + in_python(" Or read it in parts with pandas, and pass on the DataFrame.")
        )
