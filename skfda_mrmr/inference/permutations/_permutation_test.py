"""The maximum-statistic test, by permutations or by sign flips of whole groups."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ..._checks import check_count, warn
from ..._messages import (
    ResamplingWarning,
    TooFewGroupsWarning,
    cure,
    option,
)
from ..._progress import progress_bar
from ..._typing import Floats, Ints
from ...measures import Threads
from ...samples import Sample
from ._shuffling import Shuffler
from ._sign_flips import SignFlips

MOST_PERMUTATIONS = 10**8

_BATCH = 32  # permutations in memory at once, and between looks at the result
_TIE = 1e-9  # equal statistics that were summed in another order still count as equal
_COST_NS = 1e5  # of one statistic, roughly


def check_permutations(n_permutations: Any) -> int:
    """Return the `n_permutations` argument as an int."""
    return check_count(n_permutations, "n_permutations", maximum=MOST_PERMUTATIONS)


@dataclass
class PermutationTest:
    """A test at some `level`, which may be run on one set of points after another.

    If it `gives_up`, it returns lower bounds once all p-values are sure to be too high.
    Once it has resampled whole groups, and these were enough, its `remark` says so.
    """

    level: float
    n_permutations: int
    rng: Generator
    threads: Threads
    gives_up: bool = False
    verbose: bool = False
    remark: str | None = None
    _flips_groups: bool = False

    def warn_if_too_few(self, shuffler: Shuffler) -> None:
        """Warn if no p-value as small as the level can be expected."""
        n_distinct = shuffler.count_distinct()
        if n_distinct * self.level < 1:
            warn(
                f"Only {n_distinct} different permutations of y exist, so a p-value of "
                f"{self.level:g} cannot be reached. That takes more curves or groups.",
                ResamplingWarning,
            )
        elif (1 + self.n_permutations) * self.level < 1:
            warn(
                f"With n_permutations={self.n_permutations}, a p-value of "
                f"{self.level:g} cannot be reached. Use "
                f"{math.ceil(1 / self.level) - 1} or more.",
                ResamplingWarning,
            )

    def by_permutations(
        self, highest: Callable[[Ints], float], observed: Floats, shuffler: Shuffler
    ) -> Floats:
        """Return p-values, given the `highest` statistic for y in any order."""
        return self._pvalues(highest, observed, shuffler.draw)

    def by_sign_flips(
        self, sample: Sample, among: Ints, given: Floats
    ) -> Floats | None:
        """Return the p-values of some points, or None if permutations are valid.

        `given` has a column for each covariate, and for each point that is taken.
        """
        if not SignFlips.could_differ(sample):
            return None
        flips = SignFlips(sample, among, given)
        if not self._flips_groups:
            if not flips.are_needed():
                return None
            self._flips_groups = True
            self._tell_of_flips(flips.n_groups)
        scores = flips.scores()

        def statistics(signs: Floats) -> Floats:
            return (np.tensordot(signs, scores, axes=1) ** 2).sum(axis=1)

        def draw_signs(rng: Generator) -> Floats:
            return rng.choice([-1.0, 1.0], len(scores))

        observed = statistics(np.ones(len(scores)))
        pvalues = self._pvalues(lambda s: statistics(s).max(), observed, draw_signs)
        # A pattern of signs and its opposite give the same statistic.
        return np.maximum(pvalues, 2.0 ** (1 - flips.n_groups))

    def _tell_of_flips(self, n_groups: int) -> None:
        told = (
            "The rows inside a group are not independent, as their design effect "
            "shows. The test therefore resamples whole groups, by flipping the sign of "
            "their centred y, and asks whether the curves go linearly with y on "
            f"average over the {n_groups} groups."
        )
        fewest = 1 + math.ceil(math.log2(1 / self.level))
        if n_groups >= fewest:
            self.remark = told
            return
        warn(
            f"{told} Those are too few groups: a p-value of {self.level:g} takes "
            f"{fewest}. "
            + cure(
                "If the rows drift in time, use {}. If they fall into smaller "
                "independent units, such as nests, give those as the {groups}. "
                "Otherwise the study needs more groups.",
                option("ordered", True),
            ),
            TooFewGroupsWarning,
        )

    def _pvalues(
        self,
        statistic: Callable[[Any], float],
        observed: Floats,
        draw: Callable[[Generator], NDArray[Any]],
    ) -> Floats:
        """Return how often the statistic of a draw reaches each observed value."""

        def evaluate(positions: Ints, draws: list[NDArray[Any]]) -> Floats:
            return np.array([statistic(draws[position]) for position in positions])

        total = self.n_permutations
        reached = observed * (1 - _TIE * np.sign(observed))
        counts = np.ones(len(observed))  # the sample itself is one of the permutations
        bar = progress_bar(None, "Permuting", "permutation", self.verbose, total=total)
        with bar:
            for done in range(0, total, _BATCH):
                size = min(_BATCH, total - done)
                draws = [draw(self.rng) for _ in range(size)]
                null = self.threads.map(
                    evaluate, np.arange(size), draws, cost_ns=_COST_NS
                )
                counts += size - np.sort(null).searchsorted(reached)
                bar.update(size)
                if self.gives_up and counts.min() / (1 + total) > self.level:
                    break
        return counts / (1 + total)
