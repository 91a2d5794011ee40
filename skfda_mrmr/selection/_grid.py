"""Estimators pickled by release 0.1.0 look for `Grid` here."""

from ..inputs import Grid

__all__ = ["Grid"]
