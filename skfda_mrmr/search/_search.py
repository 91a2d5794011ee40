"""What a search is: checked settings that rank the points of any sample."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._checks import check_count
from .._typing import Floats, Ints, Mask
from ..inputs import Curves, Labels, Spacing
from ..measures import Columns, MeasureSet, Threads


class Sample:
    """Curves to rank, with what several searches on them can share.

    With `remember`, a search reuses what earlier ones have measured.
    """

    def __init__(
        self,
        curves: Curves,
        labels: Labels,
        groups: Any = None,
        *,
        threads: Threads | None = None,
        remember: bool = False,
    ) -> None:
        self.curves, self.labels, self.groups = curves, labels, groups
        self.target = labels.to_target()
        self.threads = threads or Threads()
        self._remember = remember

    @cached_property
    def columns(self) -> Columns:
        return Columns(self.curves.values)

    @cached_property
    def measures(self) -> MeasureSet:
        return MeasureSet(self.columns, self.threads, remember=self._remember)


@dataclass(frozen=True)
class Ranking:
    """Points in order of selection, and what was measured on the way."""

    indices: Ints
    relevance: Floats
    scores: Floats


@dataclass(frozen=True)
class Search(ABC):
    """The checked settings of a search, which can be run on many samples."""

    include: Ints
    excluded: Mask
    spacing: Spacing | None

    @property
    def ends_by_itself(self) -> bool:
        """Whether it may find a sample complete while usable points remain."""
        return self.spacing is not None

    @abstractmethod
    def rank(self, sample: Sample, count: int, *, verbose: bool = False) -> Ranking:
        """Rank up to `count` points. A shorter ranking is the start of a longer."""

    def check_room(self, count: Any, name: str) -> int:
        """Return `count`, if it is a number of points with room for `include`."""
        if check_count(count, name) < len(self.include):
            raise ValueError(
                f"include has {len(self.include)} points, more than {name}={count}. "
                f"Raise {name} or include fewer."
            )
        return int(count)

    def counts(self, most: int) -> Ints:
        """Return the numbers of points that a ranking of `most` can be cut to."""
        return np.arange(min(max(1, len(self.include)), most), most + 1)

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
