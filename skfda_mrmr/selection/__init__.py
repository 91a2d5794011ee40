"""The selectors. Internal: import them from `skfda_mrmr`."""

from ._mrmr import MRMR

__all__ = ["MRMR"]
