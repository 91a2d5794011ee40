"""Association between columns. Internal: users name a measure in `MRMR`."""

from ._base import Measure
from ._columns import Columns
from ._registry import MeasureSet, MeasureSpec, check_measure
from ._threads import Threads

__all__ = [
    "Columns",
    "Measure",
    "MeasureSet",
    "MeasureSpec",
    "Threads",
    "check_measure",
]
