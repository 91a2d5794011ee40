"""Permutations of y that leave its distribution unchanged if X tells nothing of it."""

import math
from collections import Counter

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.special import gammaln

from ..._typing import Floats, Ints
from ...inputs.targets import by_appearance
from ...samples import FEWEST_IN_ORDER, RowFilter, Sample

_LOG_OF_PLENTY = 40  # more permutations than this need not be counted


class Shuffler:
    """Draws, for each curve, the row to take its y from.

    Without groups, that is any permutation. If groups are compared with each other,
    whole groups exchange their values. Otherwise curves do, within their groups.
    """

    def __init__(self, sample: Sample) -> None:
        n_rows = len(sample.curves)
        # One group is as none: all its curves exchange their values.
        blocks = np.zeros(n_rows, np.intp) if sample.groups is None else sample.groups
        if sample.design.is_ordered:
            # Only rows that are near in time may exchange their y. What changes slowly,
            # such as a season that the filter has left, is then in every permutation.
            block_size = max(math.isqrt(n_rows), FEWEST_IN_ORDER)
            blocks = blocks * n_rows + np.arange(n_rows) // block_size
        self._codes, self._first = by_appearance(blocks)
        self._target = sample.coded
        self._moves_groups = sample.groups is not None and not sample.design.is_within
        self._by_group = self._codes.argsort(kind="stable")

    def draw(self, rng: Generator) -> Ints:
        """Return one permutation."""
        if self._moves_groups:
            return rng.permutation(self._first)[self._codes]
        rows = rng.permutation(len(self._codes))
        if len(self._first) > 1:
            rows[self._by_group] = rows[self._codes[rows].argsort(kind="stable")]
        return rows

    def exchangeable(self, residuals: Floats) -> Floats:
        """Average rows of residuals within groups, if it is whole groups that move."""
        if not self._moves_groups:
            return residuals
        return RowFilter.between(self._codes)(residuals)[:, self._codes]

    def count_distinct(self) -> int:
        """Return how many permutations give different statistics."""
        values = self._target.values
        strata = self._codes
        if self._moves_groups:
            values = values[self._first]
            strata = np.zeros_like(self._first)
        _, repeats = np.unique(np.c_[strata, values], axis=0, return_counts=True)
        log_count = _log_factorials(np.bincount(strata)) - _log_factorials(repeats)
        if self._target.n_classes:  # classes of like sizes can swap names unnoticed
            members = (np.sort(strata[values == c]) for c in np.unique(values))
            alike = Counter(each.tobytes() for each in members)
            log_count -= _log_factorials(list(alike.values()))
        return round(math.exp(min(log_count, _LOG_OF_PLENTY)))


def _log_factorials(counts: ArrayLike) -> float:
    return float(gammaln(np.add(counts, 1)).sum())
