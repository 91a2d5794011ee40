"""Writing a result to standard output, and a line about it to standard error."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

PROGRAM = "skfda-mrmr"


def show(text: str) -> None:
    """Print a result."""
    encoding = sys.stdout.encoding or "utf-8"  # a legacy one lacks ψ and Φ
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)


def tell(message: str) -> None:
    """Print a message as one line."""
    print(f"{PROGRAM}: {' '.join(message.split())}", file=sys.stderr)


@contextmanager
def announcing(is_wanted: bool) -> Iterator[None]:
    """Tell each thing that the package logs, once: that it is compiling."""
    logger = logging.getLogger("skfda_mrmr")
    told = set[str]()

    def announce(record: logging.LogRecord) -> bool:
        if is_wanted and record.msg not in told:
            told.add(record.msg)
            tell(record.msg)
        return False

    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addFilter(announce)
    try:
        yield
    finally:
        logger.removeFilter(announce)
        logger.setLevel(level)
