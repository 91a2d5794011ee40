"""The one reading of X, y and groups, and the sample that it gives. Internal."""

from ._design import StudyDesign, check_within
from ._filtering import filtered
from ._neighbours import warn_of_neighbours
from ._reading import read_sample
from ._rows import FEWEST_IN_ORDER, RowFilter
from ._sample import Sample
