"""Progress bars, which in a log file write a line a minute."""

import sys
from collections.abc import Iterable
from typing import Any

from tqdm.auto import tqdm

_SECONDS_BETWEEN_LOG_LINES = 60


def progress_bar(
    items: Iterable[Any] | None, title: str, unit: str, verbose: bool, **options: Any
) -> Any:
    """Return a tqdm bar over `items`, or one to update by hand if they are None."""
    if not verbose and items is not None:
        return items  # even a disabled bar costs as much as a small search's step
    is_terminal = getattr(sys.stderr, "isatty", lambda: False)()
    if not (is_terminal or "ipykernel" in sys.modules):
        options |= dict.fromkeys(
            ["mininterval", "maxinterval"], _SECONDS_BETWEEN_LOG_LINES
        )
    return tqdm(items, title, unit=unit, disable=not verbose, **options)
