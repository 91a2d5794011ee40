"""Random training sets of a given size from real data."""

import numpy as np
from numpy.random import Generator

from .._typing import Ints
from ..inputs.targets import by_appearance
from ..samples import Sample
from ..validation import Fold

_FEWEST_TESTED = 5  # curves
_FEWEST_GROUPS = 2  # of each class in a training set, so that it can be split in folds
_MOST_DRAWS = 1000


class Splits:
    """Stratified draws of whole groups. Without groups, each curve is one."""

    def __init__(self, name: str, sample: Sample) -> None:
        self._name = name
        self._unit = "curves" if sample.groups is None else "groups"
        rows = np.arange(len(sample.curves))
        self._groups = by_appearance(rows if sample.groups is None else sample.groups)[
            0
        ]
        classes = np.unique(sample.target.strata, return_inverse=True)[1]
        # A row for each group, with its number of curves in each class.
        self._counts = np.zeros((self._groups.max() + 1, classes.max() + 1), np.intp)
        np.add.at(self._counts, (self._groups, classes), 1)
        self._sizes = self._counts.sum(axis=1)

    def check_size(self, n: int) -> None:
        """Refuse a training size that these curves do not allow."""
        left = len(self._groups) - n
        if left < _FEWEST_TESTED:
            raise ValueError(
                f"The data {self._name!r} have {len(self._groups)} curves, so a "
                f"training set of {n} leaves too few to test on: it takes "
                f"{_FEWEST_TESTED}. Give sample_sizes of at most "
                f"{len(self._groups) - _FEWEST_TESTED}."
            )
        self.draw(n, np.random.default_rng(0))

    def draw(self, n: int, rng: Generator) -> Fold:
        """Return n training rows, or as near as whole groups come, and the others."""
        for _ in range(_MOST_DRAWS):
            order = self._shuffled(rng)
            totals = self._sizes[order].cumsum()
            taken = order[: 1 + np.abs(totals - n).argmin()]
            is_trained = np.isin(self._groups, taken)
            n_groups = np.count_nonzero(self._counts[taken], axis=0)
            n_tested = np.count_nonzero(~is_trained)
            if n_groups.min() >= _FEWEST_GROUPS and n_tested >= _FEWEST_TESTED:
                return np.flatnonzero(is_trained), np.flatnonzero(~is_trained)
        raise ValueError(
            f"The data {self._name!r} give no training set of about {n} curves that "
            f"has {_FEWEST_GROUPS} {self._unit} of each class and leaves "
            f"{_FEWEST_TESTED} curves to test on. Change sample_sizes, or leave out a "
            "rare class."
        )

    def _shuffled(self, rng: Generator) -> Ints:
        """Order the groups so that every start has the classes in proportion."""
        strata = self._counts.argmax(axis=1)  # a group goes with its commonest class
        positions = np.empty(len(strata))
        for stratum in np.unique(strata):
            own = rng.permutation(np.flatnonzero(strata == stratum))
            sizes = self._sizes[own]
            positions[own] = (sizes.cumsum() - rng.random() * sizes) / sizes.sum()
            positions[own[:_FEWEST_GROUPS]] -= 1  # first, however rare the class is
        return positions.argsort()
