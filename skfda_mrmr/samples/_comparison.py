"""Whether curves are compared within their groups, or groups with each other."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._messages import option
from .._typing import Floats
from ._rows import RowFilter, share_within
from ._sample import Sample

_ROUNDING = 1e-6  # of y's range


@dataclass(frozen=True)
class Comparison:
    """The level that is compared, and whether y varies at the other too."""

    is_within: bool
    has_choice: bool

    @classmethod
    def check(cls, sample: Sample, within: Any) -> Self:
        """Read the `within` argument. "auto" goes by where y varies most."""
        if not (isinstance(within, bool | np.bool_) or str(within) == "auto"):
            raise ValueError(f"within must be 'auto', True or False; got {within!r}.")
        share = share_within(sample.coded, sample.groups)
        y = sample.coded.as_columns().T
        means = RowFilter.of(sample, within=False)(y)
        means_differ = (np.ptp(means, axis=1) > _ROUNDING * np.ptp(y, axis=1)).any()
        varies = means_differ, share > 0  # between the groups, and within them
        is_within = bool(share > 0.5 or not varies[0] if within == "auto" else within)
        if not varies[is_within]:
            cause = "y is constant within each group"
            cause = cause if is_within else "Every group has the same mean of y"
            if sample.groups is None:
                cause = "There are no " + option("groups")
            fault = ", so " + option("within", is_within) + " has nothing to compare."
            raise ValueError(cause + fault + " Leave it out.")
        return cls(is_within, all(varies))

    def difference(self, sample: Sample) -> tuple[str, Floats] | None:
        """Name and return the second of two classes' mean curve, less the first's."""
        if sample.target.n_classes != 2:
            return None
        rows = RowFilter.of(sample, self.is_within)
        (y,) = rows.deviations(sample.target.as_columns().T)
        (first, second), curves = sample.target.classes, sample.curves.matrix
        contrast = rows.spread_back(y / (y @ y))
        return f"{second} − {first}", contrast @ (curves - curves[0])

    @property
    def other_choice(self) -> str:
        """A sentence to append, if the other question could be asked."""
        if not self.has_choice:
            return ""
        where, question = "within", "a group's curves change with its y"
        if self.is_within:
            where, question = "between", "groups with different y differ"
        advice = option("within", not self.is_within)
        told = f" y also varies {where} the groups: to ask whether {question}, use "
        return told + advice + "."
