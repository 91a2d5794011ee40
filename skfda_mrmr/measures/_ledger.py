"""What several searches on one sample share, and what it took to compute."""

from collections.abc import Callable, Hashable
from typing import Any

from .._native import working_seconds


class Ledger:
    """Results that are computed once, but charged to each search that uses them.

    Otherwise the first method of a study would seem to pay for all the others.
    """

    def __init__(self) -> None:
        self._entries: dict[Hashable, tuple[Any, float]] = {}
        self._paid: set[Hashable] = set()
        self.saved_seconds = 0.0

    def start_search(self) -> None:
        """Count `saved_seconds` from zero, for a search that has used nothing yet."""
        self._paid.clear()
        self.saved_seconds = 0.0

    def get(self, key: Hashable, compute: Callable[..., Any], *arguments: Any) -> Any:
        """Return what is kept under the key, after computing it if need be."""
        if key not in self._entries:
            start = working_seconds() + self.saved_seconds
            result = compute(*arguments)
            self._entries[key] = result, working_seconds() + self.saved_seconds - start
        elif key not in self._paid:
            self.saved_seconds += self._entries[key][1]
        self._paid.add(key)
        return self._entries[key][0]
