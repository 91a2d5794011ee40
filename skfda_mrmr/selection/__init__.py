"""The selectors. Internal: import them from `skfda_mrmr`."""

from ._base import PointSelector
from ._mrmr import MRMR, check_room, check_search
from ._mrmr_cv import MRMRCV
from ._stability import StabilitySelection
from ._validation import first_best

__all__ = [
    "MRMR",
    "MRMRCV",
    "PointSelector",
    "StabilitySelection",
    "check_room",
    "check_search",
    "first_best",
]
