"""Shuffling y in the ways that leave its chance unchanged if X tells nothing of it."""

import math
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.special import gammaln

from .._checks import check_count, warn
from .._progress import progress_bar
from .._typing import Floats, Ints
from ..inputs import Target, by_appearance, check_groups
from ..measures import Threads

_MOST_PERMUTATIONS = 10**8

_BATCH = 32  # permutations in memory at once, and between looks at the result
# Equal statistics, summed in another order, must still count as a tie.
_TIE = 1e-9


class Shuffler:
    """Draws, for each curve, the row to take its y from.

    Without groups, that is any permutation. If y is constant within each group,
    whole groups exchange their values. Otherwise curves do, within their groups.
    """

    def __init__(self, target: Target, groups: Any) -> None:
        values, self._target = target.values, target
        codes = check_groups(groups, len(values))
        # One group is as none: all its curves exchange their values.
        self._codes, self._first = by_appearance(
            np.zeros(len(values), np.intp) if codes is None else codes
        )
        self._moves_groups = np.array_equal(values, values[self._first][self._codes])
        self._by_group = self._codes.argsort(kind="stable")

    def draw(self, rng: Generator) -> Ints:
        """Return one shuffle."""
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
        sums = np.array([np.bincount(self._codes, row) for row in residuals])
        return (sums / np.bincount(self._codes))[:, self._codes]

    def warn_if_too_few(self, level: float, n_permutations: int) -> None:
        """Warn if no p-value as small as `level` can be expected."""
        if (n_distinct := self._count_distinct()) * level < 1:
            warn(
                f"Only {n_distinct} different permutations of y exist, so a p-value of "
                f"{level:g} cannot be reached. That takes more curves or groups."
            )
        elif (1 + n_permutations) * level < 1:
            warn(
                f"With n_permutations={n_permutations}, a p-value of {level:g} cannot "
                f"be reached. Use {math.ceil(1 / level) - 1} or more."
            )

    def _count_distinct(self) -> int:
        values, strata = self._target.values, self._codes
        if self._moves_groups:
            values, strata = values[self._first], np.zeros_like(self._first)
        _, repeats = np.unique(
            np.column_stack([strata, values]), axis=0, return_counts=True
        )
        log_count = _log_factorials(np.bincount(strata)) - _log_factorials(repeats)
        if self._target.n_classes:  # classes of like sizes can swap names unnoticed
            members = (
                np.sort(strata[values == c]) for c in range(self._target.n_classes)
            )
            log_count -= _log_factorials(
                list(Counter(m.tobytes() for m in members).values())
            )
        return round(math.exp(min(log_count, 40)))


def check_permutations(n_permutations: Any) -> int:
    """Return the `n_permutations` argument as an int."""
    return check_count(n_permutations, "n_permutations", maximum=_MOST_PERMUTATIONS)


def permutation_pvalues(
    statistic: Callable[[Ints], float],
    observed: Floats,
    shuffler: Shuffler,
    n_permutations: int,
    rng: Generator,
    threads: Threads,
    *,
    give_up_above: float = 1.0,
    verbose: bool = False,
) -> Floats:
    """Return how often the statistic of shuffled rows reaches each observed value.

    Once all are sure to end above `give_up_above`, lower bounds are returned.
    """

    def evaluate(positions: Ints, shuffles: list[Ints]) -> Floats:
        return np.array([statistic(shuffles[position]) for position in positions])

    reached = observed * (1 - _TIE * np.sign(observed))
    counts = np.ones(len(observed))  # the sample itself is one of the permutations
    with progress_bar(
        None, "Permuting", "permutation", verbose, total=n_permutations
    ) as bar:
        for done in range(0, n_permutations, _BATCH):
            size = min(_BATCH, n_permutations - done)
            shuffles = [shuffler.draw(rng) for _ in range(size)]
            null = threads.map(evaluate, np.arange(size), shuffles, cost_ns=1e5)
            counts += size - np.sort(null).searchsorted(reached)
            bar.update(size)
            if counts.min() / (1 + n_permutations) > give_up_above:
                break
    return counts / (1 + n_permutations)


def _log_factorials(counts: Any) -> float:
    return float(gammaln(np.add(counts, 1)).sum())
