"""The searches, which take a sample and return the indices of points. Internal."""

from ._criteria import TIE, check_criterion
from ._design import Design, Spread
from ._exchange import best_by_exchange
from ._mrmr_search import MRMRRanking, MRMRSearch
from ._partial_search import BY_CHANCE, CROWDED, PartialRanking, PartialSearch, Stop
from ._search import Limits, Ranking, Search
from ._subset_search import SubsetSearch
