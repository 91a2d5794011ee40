"""The selectors. Internal: import them from `skfda_mrmr`."""

from ._mrmr import MRMR
from ._mrmr_cv import MRMRCV
from ._stability import StabilitySelection

__all__ = ["MRMR", "MRMRCV", "StabilitySelection"]
