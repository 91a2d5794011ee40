"""The two searches and the permutation test: arrays in, indices out. Internal."""

from ._criteria import TIE, check_criterion
from ._design import Design, Spread
from ._gibbs import Terms
from ._intervals import find_stretches, holding, tally
from ._mrmr_search import MRMRRanking, MRMRSearch
from ._partial_search import BY_CHANCE, CROWDED, PartialRanking, PartialSearch, Stop
from ._posterior import Posterior
from ._search import Limits, Ranking, Search
from ._shuffling import (
    FEWER_CURVES,
    MOST_PERMUTATIONS,
    Shuffler,
    check_permutations,
    permutation_pvalues,
    prepare_test,
)
from ._terms import build_terms
