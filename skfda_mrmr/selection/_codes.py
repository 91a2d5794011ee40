"""The selectors that have a search, and the codes that stand for them."""

from functools import partial
from typing import Any

from .._names import CRITERIA, MEASURES, PARTIAL, SUBSET
from ..inputs.curves import Curves
from ..validation import Method, along_ranking
from ._base import PointSelector
from ._best_subset import BestSubset
from ._mrmr import MRMR
from ._partial_mrmr import PartialMRMR


def selector_for(code: str) -> Any:
    """Return the selector that a code stands for."""
    if code == SUBSET:
        return BestSubset()
    if code in PARTIAL:
        return PartialMRMR(measure=PARTIAL[code])
    return MRMR(measure=MEASURES[code[:-1]], criterion=CRITERIA[code[-1]])


def only_ranks(selector: Any) -> bool:
    """Whether its search is all that it does: it overrides no fit or transform."""
    kind: Any = type(selector)
    return (
        isinstance(selector, MRMR | PartialMRMR)
        and kind.fit in (MRMR.fit, PartialMRMR.fit)
        and kind.transform is PointSelector.transform
    )


def ranking_of(selector: MRMR | PartialMRMR, curves: Curves, most: int) -> Method:
    """Return a selector's search, up to `most` points or its own count."""
    search = selector._check_search(curves)
    most = search.check_room(most, "max_features")
    own = selector.n_features_to_select
    if own is not None:
        most = min(most, search.check_room(own, "n_features_to_select"))
    return partial(along_ranking, search, most)
