"""Several chains, run until they agree on where the points are."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from .._progress import progress_bar
from .._typing import Floats, Ints
from ..measures import Threads
from ._gibbs import EMPTY, Products, Terms, run_chain
from ._intervals import holding, shortest_intervals

_CHAINS, _SWEEPS = 4, (200, 800, 3200)  # the next, while they disagree
_DOUBTED = 0.5  # of the level: a chain that gives another's interval less disagrees
_KEPT = 2**22  # products, by each chain; where all fit, they are formed at once


@dataclass(frozen=True)
class Posterior:
    """Each chain's draws of places, with -1 for an empty slot."""

    by_chain: Ints
    stretches: Ints
    level: float

    @classmethod
    def sample(
        cls,
        terms: Terms,
        places: Ints,
        given: Ints,
        stretches: Ints,
        level: float,
        n_slots: int,
        rng: Generator,
        threads: Threads,
        verbose: bool,
    ) -> "Posterior":
        """Run the chains, and drop their first quarter.

        The terms are at `places`. Those `given` are added to every draw.
        """
        place_of = np.append(places, -1)
        slots = np.full((_CHAINS, n_slots), EMPTY, dtype=np.intp)
        products = _products(terms)

        def run(chains: Ints, uniforms: Floats) -> Any:
            return np.array(
                [run_chain(terms, products[c], slots[c], uniforms[c]) for c in chains]
            )

        for n_sweeps in progress_bar(_SWEEPS, "Sampling", "round", verbose):
            uniforms = rng.random((_CHAINS, n_sweeps, n_slots))
            cost = 5.0 * n_sweeps * len(terms.values)
            draws: Any = threads.map(run, np.arange(_CHAINS), uniforms, cost_ns=cost)
            drawn = place_of[draws[:, n_sweeps // 4 :]]
            always = np.broadcast_to(given, (*drawn.shape[:2], len(given)))
            posterior = cls(np.concatenate([drawn, always], axis=2), stretches, level)
            if posterior.disputed is None:
                break
        return posterior

    @property
    def draws(self) -> Ints:
        return self.by_chain.reshape(-1, self.by_chain.shape[2])

    def intervals(self) -> Ints:
        """Return the first and last place of each, in the grid's order."""
        return shortest_intervals(self.draws, self.stretches, self.level)

    @cached_property
    def disputed(self) -> Ints | None:
        """An interval that one chain is sure of, and another doubts."""
        claims = np.concatenate(
            [shortest_intervals(d, self.stretches, self.level) for d in self.by_chain]
        )
        least = np.min([holding(draws, claims) for draws in self.by_chain], axis=0)
        return claims[least.argmin()] if (least < _DOUBTED * self.level).any() else None


def _products(terms: Terms) -> list[Products]:
    size = len(terms.values)
    if size**2 <= _KEPT:  # no chain will write to them
        values = terms.values.astype(np.float64)
        return [Products(values @ values.T, np.arange(size))] * _CHAINS
    held = np.full((_CHAINS, max(_KEPT // size, 1)), EMPTY, dtype=np.intp)
    return [Products(np.empty((len(each), size)), each) for each in held]
