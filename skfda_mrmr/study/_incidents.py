"""The warnings and errors of a study's methods: caught, counted and told once."""

import re
import sys
import threading
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from .._checks import warn
from .._messages import reason

_MOST_KINDS_SHOWN = 5  # for one method

# Who warned, the category, and the text without its numbers.
_Kind = tuple[str, type[Warning], str]


@dataclass
class Warned:
    """In how many runs each kind of warning came, and its first text."""

    counts: Counter[_Kind] = field(default_factory=Counter)
    texts: dict[_Kind, str] = field(default_factory=dict)

    def add(self, other: "Warned") -> None:
        """Count the warnings of further runs."""
        self.counts += other.counts
        self.texts = other.texts | self.texts

    def show(self, n_runs: int) -> None:
        """Give each kind once, in its own category, so that a user's filters apply."""
        shown = Counter[str]()
        for kind, count in self.counts.most_common():
            who, category, _ = kind
            shown[who] += 1
            if shown[who] <= _MOST_KINDS_SHOWN:
                text = f"{who} warned in {count} of {n_runs} runs: {self.texts[kind]}"
                warn(text, type(_rebuilt(category, text)))


class _Listening(threading.local):
    """Each thread has its own, as a Dask worker may do several pieces at once."""

    who = ""
    heard: Warned | None = None


_LISTENING = _Listening()


@contextmanager
def catching_warnings() -> Iterator[Warned]:
    """Collect one run's warnings, other than those that filters ignore or raise."""
    outer = _LISTENING.heard, _LISTENING.who
    with warnings.catch_warnings():
        # Last among the filters, where it only stops repeats from being dropped.
        warnings.simplefilter("always", append=True)
        warnings.showwarning = _note  # type: ignore[assignment]
        _LISTENING.heard = Warned()
        try:
            yield _LISTENING.heard
        finally:
            _LISTENING.heard, _LISTENING.who = outer


def attribute_warnings_to(who: str) -> None:
    """Name the model or the method that works from now on."""
    _LISTENING.who = who


def _note(message: Any, category: Any, filename: str, lineno: int, *_: Any) -> None:
    heard = _LISTENING.heard
    if heard is None:  # from a thread that a method has started
        sys.stderr.write(warnings.formatwarning(message, category, filename, lineno))
        return
    kind = _LISTENING.who, category, re.sub(r"-?\d[\d.e+-]*", "", str(message))
    heard.counts[kind] = 1
    heard.texts.setdefault(kind, str(message))


def with_context(error: Exception, before: str, after: str) -> Exception:
    """Return an error of the same class, with words around its message."""
    return _rebuilt(type(error), before + reason(error) + after)


def _rebuilt(kind: type[Exception], text: str) -> Any:
    """Make an exception of the nearest class that takes a message and shows it."""
    for base in kind.__mro__:
        with suppress(Exception):
            built = base(text)
            if isinstance(built, Exception) and built.args == (text,) and str(built):
                return built
    return Exception(text)
