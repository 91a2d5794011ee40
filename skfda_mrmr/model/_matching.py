"""Models pickled by earlier releases look for `Points` here."""

from ..inputs import Points

__all__ = ["Points"]
