"""Errors and warnings that carry the option which cures them.

Python spells an option as a keyword, and the command line in its own way. A message
is ordinary text, in Python's spelling, that still knows which of its parts are options.
"""

from collections.abc import Callable
from string import Formatter
from typing import Any, NamedTuple, Self


class Doubt(UserWarning):
    """A warning that can decide the result. A command puts it first in its report."""


class LeakWarning(Doubt):
    """The sample is such that even noise can look like a finding."""


class NothingSelectedWarning(UserWarning):
    """A selector has kept no point at all."""


class FewerPointsWarning(UserWarning):
    """A selector has kept fewer points than were asked for."""


class UnlikeCoordinatesWarning(UserWarning):
    """One coordinate of vector-valued curves outweighs the others."""


class ResamplingWarning(UserWarning):
    """A permutation test cannot use the sample as it is, or cannot reach its level."""


class SignFlipWarning(ResamplingWarning):
    """A test has resampled whole groups, because their rows are dependent."""


class TooFewGroupsWarning(SignFlipWarning, Doubt):
    """There are too few groups for such a test to reach its level."""


class Option(NamedTuple):
    """A keyword, with the value to give it if one is advised, and Python's words."""

    keyword: str | None
    value: Any
    words: str


class Message(str):
    """Text with options in it. Join it with ``+``: an f-string would flatten it."""

    parts: tuple[str | Option, ...]

    def __new__(cls, *pieces: str | Option) -> Self:
        own = (each.parts if isinstance(each, Message) else [each] for each in pieces)
        parts = tuple(part for each in own for part in each)
        text = "".join(p.words if isinstance(p, Option) else p for p in parts)
        message = super().__new__(cls, text)
        message.parts = parts
        return message

    def __add__(self, other: str) -> "Message":
        return Message(self, other)

    def __radd__(self, other: str) -> "Message":
        return Message(other, self)

    def spelt(self, spell: Callable[[Option], str]) -> str:
        """Return the text with each option in another spelling."""
        return "".join(spell(p) if isinstance(p, Option) else p for p in self.parts)


def option(keyword: str, value: Any = None, *, words: str | None = None) -> Message:
    """Name an option, as "sep", or advise a value for it, as "header=2"."""
    plain = keyword if value is None else f"{keyword}={value!r}"
    return Message(Option(keyword, value, words or plain))


def cure(template: str, *options: str) -> Message:
    """Write advice with options in it: {sep} names one, and {} takes the next given."""
    given = iter(options)
    pieces = []
    for text, keyword, _, _ in Formatter().parse(template):
        pieces.append(text)
        if keyword is not None:
            pieces.append(option(keyword) if keyword else next(given))
    return Message(*pieces)


def in_python(words: str) -> Message:
    """Give advice that no option of the command line can follow."""
    return Message(Option(None, None, words))


def reason(error: BaseException) -> Message:
    """Return the text of an error or a warning, with any options that it carries."""
    carried = error.args[0] if error.args else None
    return carried if isinstance(carried, Message) else Message(str(error))
