"""The one reading of X, y and groups, and the sample that it gives. Internal."""

from ._comparison import Comparison
from ._leaks import LEAKS
from ._neighbours import warn_of_neighbours
from ._reading import read_sample
from ._rows import RowFilter, filtered, in_order, share_within
from ._sample import Sample
