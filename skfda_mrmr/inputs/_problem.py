"""Curves together with what is to be predicted from them."""

from dataclasses import dataclass
from typing import Any

from .._typing import Ints
from ._curves import Curves
from ._folds import Fold, check_folds, shuffled_folds
from ._labels import Labels


@dataclass(frozen=True)
class Problem:
    """Checked curves, their labels, and a group for each if there are groups."""

    curves: Curves
    labels: Labels
    groups: Any = None

    def rows(self, indices: Ints) -> "Problem":
        """Return some of the curves."""
        groups = None if self.groups is None else self.groups[indices]
        return Problem(self.curves.rows(indices), self.labels.rows(indices), groups)

    def folds(self, cv: Any) -> list[Fold]:
        """Return the folds that a `cv` argument stands for."""
        return check_folds(cv, self.curves, self.labels, self.groups)

    def shuffled_folds(self, n_folds: int, seed: int) -> list[Fold]:
        """Return `n_folds`, or as many as the classes and groups allow."""
        cv = shuffled_folds(n_folds, self.labels, self.groups, seed)
        return check_folds(cv, self.curves, self.labels, self.groups, is_given=False)
