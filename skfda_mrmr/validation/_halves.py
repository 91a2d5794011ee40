"""Random halves of a sample, for stability."""

import numpy as np
from numpy.random import Generator

from .._typing import Ints
from ..inputs.targets import FEWEST_CURVES, by_appearance
from ..samples import Sample


class Halves:
    """Draws half of the groups of each class. A curve without a group is its own."""

    def __init__(self, sample: Sample) -> None:
        target = sample.coded
        codes = sample.coded.strata
        groups = sample.groups
        self._groups, first = by_appearance(
            np.arange(len(codes)) if groups is None else groups
        )
        self._fewest = max(FEWEST_CURVES, target.n_classes + 1)
        # A group of several classes counts for its rarest, which a half might lose.
        rarest_first = np.bincount(codes)[codes].argsort(kind="stable")
        _, row = np.unique(self._groups[rarest_first], return_index=True)
        stratum = codes[rarest_first[row]]
        self._strata = [np.flatnonzero(stratum == code) for code in np.unique(stratum)]
        if len(self._strata) == len(first):
            raise ValueError(
                "Too few groups: with one for each class, or one in all, every half "
                "would be the whole sample. Stability needs more of them."
            )

    def draw(self, rng: Generator) -> Ints:
        """Return the rows of one half, in their order."""
        halves = [rng.permutation(s)[: (len(s) + 1) // 2] for s in self._strata]
        rows = np.flatnonzero(np.isin(self._groups, np.concatenate(halves)))
        if len(rows) < self._fewest:
            raise ValueError(
                f"Too few curves: half of them is {len(rows)}, not enough to select "
                "from. Stability needs at least 5, and 3 or more in some class."
            )
        return rows
