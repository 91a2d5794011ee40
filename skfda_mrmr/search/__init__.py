"""The searches, the permutation test and the sampler: indices out. Internal."""

from ._criteria import TIE, check_criterion
from ._design import Design, Spread
from ._intervals import marked_stretches
from ._locating import Located, Locator
from ._mrmr_search import MRMRRanking, MRMRSearch
from ._partial_search import BY_CHANCE, CROWDED, PartialRanking, PartialSearch, Stop
from ._search import Limits, Ranking, Search
from ._shuffling import (
    FEWER_CURVES,
    MOST_PERMUTATIONS,
    MOSTLY_BETWEEN,
    Shuffler,
    check_permutations,
    permutation_pvalues,
    prepare_test,
)
