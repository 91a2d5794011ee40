"""Association between columns. Internal: users name a measure in `MRMR`."""

from ._base import mean_relevance
from ._columns import Columns
from ._partial import PARTIAL_MEASURES, PartialCorrelation, PartialMeasure
from ._registry import MeasureSet, MeasureSpec, check_measure
from ._residuals import Residuals
from ._threads import Threads
