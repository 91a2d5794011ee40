"""The permutation tests and the Bayesian sampler. Internal."""

from ._group_sizes import with_comparable_groups
from ._intervals import marked_stretches
from ._locating import Located, Locator
from ._permutation_test import MOST_PERMUTATIONS, PermutationTest, check_permutations
from ._shuffling import Shuffler
