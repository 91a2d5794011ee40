"""Estimators pickled by release 0.1.0 look for `Labels` here."""

from ..inputs import Labels

__all__ = ["Labels"]
