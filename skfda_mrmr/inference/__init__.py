"""The permutation tests, the Bayesian sampler and the exchange search. Internal."""

from ._exchange import best_by_exchange
from ._group_sizes import with_comparable_groups
from ._permutation_test import MOST_PERMUTATIONS, PermutationTest, check_permutations
from ._places import marked_stretches
from ._points import Locations, locate_points
from ._run import Run
from ._shuffling import Shuffler
from ._window_summary import Window
from ._windows import Windows, locate_windows
