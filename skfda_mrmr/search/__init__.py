"""The two searches and the permutation test: arrays in, indices out. Internal."""

from ._criteria import TIE, check_criterion
from ._mrmr_search import MRMRRanking, MRMRSearch
from ._partial_search import BY_CHANCE, CROWDED, PartialRanking, PartialSearch, Stop
from ._search import Ranking, Sample, Search
from ._shuffling import (
    FEWER_CURVES,
    MOST_PERMUTATIONS,
    Shuffler,
    check_permutations,
    permutation_pvalues,
    prepare_test,
)

__all__ = [
    "BY_CHANCE",
    "CROWDED",
    "FEWER_CURVES",
    "MOST_PERMUTATIONS",
    "TIE",
    "MRMRRanking",
    "MRMRSearch",
    "PartialRanking",
    "PartialSearch",
    "Ranking",
    "Sample",
    "Search",
    "Shuffler",
    "Stop",
    "check_criterion",
    "check_permutations",
    "permutation_pvalues",
    "prepare_test",
]
