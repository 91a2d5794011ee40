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
from ..inputs.targets import Target, by_appearance
from ..measures import Threads
from ..samples import Sample, share_within
from ._group_sizes import equally_many, size_goes_with

MOST_PERMUTATIONS = 10**8
FEWER_CURVES = "The test of chance uses only some curves"
MOSTLY_BETWEEN = "of the variance of y lies between the groups"

_BATCH = 32  # permutations in memory at once, and between looks at the result
# Equal statistics, summed in another order, must still count as a tie.
_TIE = 1e-9
_NEARLY_ALL = 0.9


class Shuffler:
    """Draws, for each curve, the row to take its y from.

    Without groups, that is any permutation. If y is constant within each group,
    whole groups exchange their values. Otherwise curves do, within their groups.
    """

    def __init__(self, target: Target, groups: Any) -> None:
        # One group is as none: all its curves exchange their values.
        codes = np.zeros(len(target.values), np.intp) if groups is None else groups
        (self._codes, self._first), self._target = by_appearance(codes), target
        self._moves_groups = not share_within(target, codes)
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
        return self._group_means(residuals) if self._moves_groups else residuals

    def comparable_rows(self) -> Ints | None:
        """Return equally many rows of each group, if their size goes with y."""
        y, sizes = self._target.as_columns()[self._first], np.bincount(self._codes)
        if self._moves_groups and size_goes_with(y, sizes):
            return equally_many(self._codes)
        return None

    def warn_if_mostly_between(self) -> None:
        """Warn if curves are shuffled within groups in which y hardly varies."""
        y = self._target.as_columns().T
        y = (y - y[:, :1]) / np.ptp(y, axis=1, keepdims=True)
        between = (self._group_means(y).var(axis=1) / y.var(axis=1)).max()
        if not self._moves_groups and between >= _NEARLY_ALL:
            warn(
                f"{between:.1%} {MOSTLY_BETWEEN}, but y "
                "also varies within them, so it is permuted there. That tests whether "
                "a group's curves change with its y, not whether groups differ. For "
                "that, give all the curves of a group one y, such as their mean."
            )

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

    def _group_means(self, rows: Floats) -> Floats:
        sums = np.array([np.bincount(self._codes, row) for row in rows])
        return (sums / np.bincount(self._codes))[:, self._codes]

    def _count_distinct(self) -> int:
        values, strata = self._target.values, self._codes
        if self._moves_groups:
            values, strata = values[self._first], np.zeros_like(self._first)
        _, repeats = np.unique(np.c_[strata, values], axis=0, return_counts=True)
        log_count = _log_factorials(np.bincount(strata)) - _log_factorials(repeats)
        if self._target.n_classes:  # classes of like sizes can swap names unnoticed
            members = (np.sort(strata[values == c]) for c in np.unique(values))
            alike = Counter(each.tobytes() for each in members)
            log_count -= _log_factorials(list(alike.values()))
        return round(math.exp(min(log_count, 40)))


def prepare_test(
    sample: Sample, level: float, n_permutations: int
) -> tuple[Sample, Shuffler]:
    """Return the curves that a test may use and their shuffler, with any warnings."""
    shuffler = Shuffler(sample.coded, sample.groups)
    if (rows := shuffler.comparable_rows()) is not None:
        warn(
            f"{FEWER_CURVES}: {len(rows)} of the {len(sample.curves)}, the first "
            f"{len(rows) // len(set(sample.groups))} of each group. The groups' sizes "
            "differ, and may go with y. That costs power, and the result depends on "
            "the order of the rows. Equal groups would be used whole."
        )
        sample = sample.rows(rows)
        shuffler = Shuffler(sample.coded, sample.groups)
    shuffler.warn_if_too_few(level, n_permutations)
    shuffler.warn_if_mostly_between()
    return sample, shuffler


def check_permutations(n_permutations: Any) -> int:
    """Return the `n_permutations` argument as an int."""
    return check_count(n_permutations, "n_permutations", maximum=MOST_PERMUTATIONS)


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
    bar = progress_bar(None, "Permuting", "permutation", verbose, total=n_permutations)
    with bar:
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
