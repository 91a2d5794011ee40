"""What the selectors that run one search have in common."""

from abc import abstractmethod
from dataclasses import replace
from typing import Any, Self

from sklearn.base import clone
from sklearn.utils import Tags

from .._checks import warn
from .._messages import FewerPointsWarning
from .._parallel import check_jobs, one_thread
from .._typing import Ints, Mask
from ..inputs.curves import (
    Curves,
    Spacing,
    check_include_exclude,
    check_spacing,
)
from ..inputs.targets import Target, check_labels
from ..measures import Threads
from ..samples import read_sample
from ..search import Ranking, Search
from ._base import PointSelector

_DEFAULT_COUNT = 10


class Ranker(PointSelector):
    """A selector whose search others can run, without fitting the selector."""

    n_features_to_select: int | None
    target: str
    include: Any
    exclude: Any
    spacing: float | None
    n_jobs: int | None
    verbose: bool

    @abstractmethod
    def _check_search(self, curves: Curves) -> Search:
        """Check the settings against the curves that the search will see."""

    @abstractmethod
    def _record(self, ranking: Any) -> None:
        """Keep what only this search measures, and warn if it fell short."""

    def _fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        sample = read_sample(
            X,
            y,
            groups,
            self._check_curves,
            self._check_labels,
            is_tested=self._is_tested,
            ordered=getattr(self, "ordered", None),
        )
        search = self._check_search(sample.curves)
        if self.n_features_to_select is None:
            count = max(_DEFAULT_COUNT, len(search.include))
        else:
            count = search.check_room(self.n_features_to_select, "n_features_to_select")

        with one_thread(), Threads(check_jobs(self.n_jobs)) as threads:
            sample = replace(sample, threads=threads)
            ranking = search.rank(sample, count, verbose=self.verbose)

        self._record(ranking)
        self._keep(sample.curves, ranking.indices)
        self.relevance_ = ranking.relevance
        self.scores_ = ranking.scores
        return self

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = True
        return tags

    def _check_points(self, curves: Curves) -> tuple[Ints, Mask, Spacing | None]:
        include, excluded = check_include_exclude(self.include, self.exclude, curves)
        return include, excluded, check_spacing(self.spacing, include, curves)

    def _warn_if_short(self, ranking: Ranking, reason: str | None = None) -> None:
        asked = self.n_features_to_select
        found = len(ranking.indices)
        if asked is not None and found < asked:
            warn(
                f"n_features_to_select={asked}, but only {found} points are usable: "
                f"{reason or 'the others are constant or excluded'}. All are selected.",
                FewerPointsWarning,
            )

    def _check_labels(self, y: Any, n_curves: int) -> Target:
        return check_labels(
            y, n_curves, self.target, only_selects=True, is_tested=self._is_tested
        )

    @property
    def _is_tested(self) -> bool:
        return getattr(self, "alpha", None) is not None

    def _with_target(self, kind: str) -> Self:
        """Return a copy that reads any part of y as this kind."""
        return clone(self).set_params(target=kind)
