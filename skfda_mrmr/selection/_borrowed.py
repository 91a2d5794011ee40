"""Other libraries' selectors, used where this package's own are."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.base import clone

from .._delegation import fit_with_groups
from .._typing import Ints
from ..inputs.curves import Curves
from ..learners import is_functional
from ..samples import Sample
from ..search import Ranking, Search
from ._ranker import Ranker
from ._selected import selected_by

_COUNT_PARAMETERS = {"n_features_to_select", "max_features"}


def is_borrowed_ranker(selector: Any) -> bool:
    """Whether it is one of scikit-fda's selectors, whose columns come best first."""
    is_selector = hasattr(selector, "get_support") and not isinstance(selector, type)
    return is_selector and is_functional(selector)


def check_one_channel(selector: Any, curves: Curves) -> None:
    """Refuse what another library's selector would misread or pass over."""
    if curves.is_mixed or curves.dim_codomain > 1:
        raise ValueError(
            f"{type(selector).__name__} takes scalar curves of one channel, without "
            "covariates. Pass that channel alone, or use PartialMRMR."
        )


def fit_borrowed(selector: Any, sample: Sample) -> Ints:
    """Fit another library's selector, and return its points in their order."""
    curves = sample.curves
    X = curves.to_fdatagrid() if is_functional(selector) else curves.matrix.copy()
    fit_with_groups(selector, X, sample.target.values.copy(), sample.groups)
    return points_of_borrowed(selector, X, curves)


def points_of_borrowed(fitted: Any, X: Any, curves: Curves) -> Ints:
    """Return the points that a fitted selector takes from X, which are these curves."""
    selected = selected_by(fitted, X, curves)
    if selected is None:
        raise TypeError(
            f"{type(fitted).__name__} selects no grid points. A selector has "
            "get_support or selected_points_ once it is fitted."
        )
    return selected.indices


@dataclass(frozen=True)
class _BorrowedRanking(Ranking):
    fitted: Any


@dataclass(frozen=True)
class _BorrowedSearch(Search):
    selector: Any

    @property
    def ends_by_itself(self) -> bool:
        return True  # as the maxima run out

    def _rank(self, sample: Sample, count: int, verbose: bool) -> Ranking:
        count = min(count, sample.curves.n_points)
        selector = clone(self.selector)
        names = _COUNT_PARAMETERS & selector.get_params().keys()
        selector.set_params(**dict.fromkeys(names, count))
        indices = fit_borrowed(selector, sample)[:count]
        if not len(indices):
            raise ValueError(f"{type(selector).__name__} selected no point.")
        unknown = np.full(sample.curves.n_points, np.nan)
        return _BorrowedRanking(indices, unknown, unknown[indices], selector)


class BorrowedRanker(Ranker):
    """A selector of scikit-fda as a search. Fitted, it has that as `fitted_`."""

    include = exclude = spacing = n_jobs = None
    verbose = False

    def __init__(
        self,
        selector: Any,
        n_features_to_select: int | None = None,
        target: str = "auto",
    ) -> None:
        self.selector = selector
        self.n_features_to_select = n_features_to_select
        self.target = target

    def fit(self, X: Any, y: Any) -> "BorrowedRanker":
        """Rank the points."""
        return self._fit(X, y)

    def _check_search(self, curves: Curves) -> Search:
        check_one_channel(self.selector, curves)
        return _BorrowedSearch(*self._check_points(curves), self.selector)

    def _record(self, ranking: _BorrowedRanking) -> None:
        self.fitted_ = ranking.fitted
