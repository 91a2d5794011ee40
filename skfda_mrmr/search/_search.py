"""What a search is: checked settings that rank the points of any sample."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from .._checks import check_count
from .._typing import Floats, Ints, Mask
from ..inputs.curves import Spacing
from ..samples import Sample


@dataclass(frozen=True)
class Ranking:
    """Points in order of selection, and what was measured on the way."""

    indices: Ints
    relevance: Floats
    scores: Floats

    def without_covariates(self, n_given: int, n_points: int) -> Self:
        """Drop the first steps, and the last points, which are covariates."""
        by_step: dict[str, Any] = {
            name: value[n_given:] if value.ndim == 1 else value[n_given:, :n_points]
            for name, value in vars(self).items()
            if isinstance(value, np.ndarray)
        }
        by_step["relevance"] = self.relevance[:n_points]
        return replace(self, **by_step)


@dataclass(frozen=True)
class Limits:
    """The points that are always taken, and a mask of those that never are."""

    include: Ints
    excluded: Mask

    def check_room(self, count: Any, name: str) -> int:
        """Return `count`, if it is a number of points with room for `include`."""
        if check_count(count, name) < len(self.include):
            raise ValueError(
                f"include has {len(self.include)} points, more than {name}={count}. "
                f"Raise {name} or include fewer."
            )
        return int(count)

    def usable(self, varying: Ints) -> Ints:
        """Return the points that vary and are not excluded, if there are any."""
        if not len(varying):
            raise ValueError(
                "All columns of X are constant: the curves are identical, so no point "
                "can tell them apart."
            )
        if len(self.include) and not (varies := np.isin(self.include, varying)).all():
            raise ValueError(
                f"include names point {self.include[~varies][0]}, which is constant "
                "and so cannot be selected. Remove it from include."
            )
        usable = varying[~self.excluded[varying]]
        if not len(usable):
            raise ValueError(
                "No point is left to select: exclude covers all that are not constant."
            )
        return usable


@dataclass(frozen=True)
class Search(Limits, ABC):
    """The checked settings of a search, which can be run on many samples.

    The first `n_given` of `include` are covariates.
    """

    spacing: Spacing | None
    n_given: int = field(default=0, kw_only=True)

    @property
    def ends_by_itself(self) -> bool:
        """Whether it may find a sample complete while usable points remain."""
        return self.spacing is not None

    def rank(self, sample: Sample, count: int, *, verbose: bool = False) -> Ranking:
        """Rank up to `count` points, given any covariates.

        A shorter ranking is the start of a longer.
        """
        if not sample.curves.fixed.size:
            return self._rank(sample, count, verbose)
        self.usable(sample.columns.varying)
        n_points = sample.curves.n_points
        n_given = len(sample.covariate_basis[0])
        given = replace(
            self,
            include=np.r_[n_points + np.arange(n_given), self.include],
            excluded=np.pad(self.excluded, (0, n_given)),
            spacing=self.spacing and self.spacing.with_room_for(n_given),
            n_given=n_given,
        )
        ranking = given._rank(sample.with_covariates, count + n_given, verbose)
        return ranking.without_covariates(n_given, n_points)

    @abstractmethod
    def _rank(self, sample: Sample, count: int, verbose: bool) -> Ranking: ...

    def fewest(self, most: int, sample: Sample) -> int:
        """Return the smallest count that a search for `most` points stands for."""
        return max(1, len(self.include))

    def counts(self, most: int) -> Ints:
        """Return the numbers of points that a ranking of `most` can be cut to."""
        return np.arange(min(max(1, len(self.include)), most), most + 1)
