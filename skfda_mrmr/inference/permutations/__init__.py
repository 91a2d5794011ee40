"""The maximum-statistic test, and the ways in which it resamples y."""

from ._group_sizes import with_comparable_groups
from ._permutation_test import MOST_PERMUTATIONS, PermutationTest, check_permutations
from ._shuffling import Shuffler
