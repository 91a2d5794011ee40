"""The one reading of X, y and groups, and the sample that it gives. Internal."""

from ._leaks import LEAKS
from ._reading import read_sample
from ._sample import Sample
