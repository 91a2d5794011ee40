"""How relevance and redundancy combine into a score, and which score wins."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._checks import check_name
from .._native import kernel
from .._typing import Floats

Criterion = Callable[[Floats, Floats], tuple[int, float]]
"""From the candidates' relevance and redundancy to the winner and its score."""

# Scores that agree to this many digits are tied: rounding must not choose.
TIE = 1e-12


def check_criterion(criterion: Any) -> Criterion:
    """Return the criterion that a name or a function stands for."""
    if callable(criterion):
        return _Custom(criterion)
    return _NAMED[check_name(criterion, "criterion", _NAMED)]


@kernel
def _first_best(scores: Floats, relevance: Floats, slack: float) -> tuple[int, float]:
    """Return the first of the best scores; among infinite ones, the most relevant.

    `slack` times the relevance widens a tie, for scores that are differences.
    """
    best = 0
    for i in range(len(scores)):
        if scores[i] > scores[best] or (
            scores[i] == np.inf and relevance[i] * (1 - TIE) > relevance[best]
        ):
            best = i
    if np.isfinite(scores[best]):
        floor = scores[best] - TIE * abs(scores[best]) - slack * abs(relevance[best])
        for i in range(best):
            if scores[i] >= floor:
                return i, scores[i]
    return best, scores[best]


def most_relevant(relevance: Floats, redundancy: Floats) -> tuple[int, float]:
    """Ignore redundancy, as the first step of every search does."""
    return _first_best(relevance, relevance, 0.0)


def _difference(relevance: Floats, redundancy: Floats) -> tuple[int, float]:
    return _first_best(relevance - redundancy, relevance, TIE)


@kernel
def _quotient(relevance: Floats, redundancy: Floats) -> tuple[int, float]:
    scores = np.empty(len(relevance))
    for i in range(len(scores)):
        if redundancy[i] > 0:
            scores[i] = relevance[i] / redundancy[i]
        else:
            scores[i] = np.inf if relevance[i] > 0 else 0.0
    return _first_best(scores, relevance, 0.0)


class _Custom:
    def __init__(self, function: Callable[[Floats, Floats], Any]) -> None:
        self._function = function

    def __call__(self, relevance: Floats, redundancy: Floats) -> tuple[int, float]:
        scores = np.array(self._function(relevance.copy(), redundancy.copy()), float)
        if scores.shape != relevance.shape:
            raise ValueError(
                "The criterion gets two arrays and must return one score a candidate: "
                f"expected shape {relevance.shape}, got {scores.shape}."
            )
        if np.isnan(scores).any():
            at = np.isnan(scores).argmax()
            raise ValueError(
                f"The criterion returned NaN for relevance {relevance[at]:g} and "
                f"redundancy {redundancy[at]:g}. It must score every candidate."
            )
        return _first_best(scores, relevance, 0.0)


_NAMED: dict[str, Criterion] = {
    "difference": _difference,
    "quotient": _quotient,
    "relevance": most_relevant,
}
