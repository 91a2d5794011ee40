"""Several chains, run until they agree on where the points are."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.random import Generator

from .._progress import progress_bar
from .._typing import Floats, Ints
from ..measures import Threads
from ._gibbs import EMPTY, Products, Table, run_chain
from ._intervals import holding, shortest_intervals

N_CHAINS = 4

_SWEEPS = 200, 800, 3200  # the next, while the chains disagree
_DOUBTED = 0.5  # of the level: a chain that gives another's interval less disagrees
_KEPT = 2**22  # products, by each chain; where all fit, they are formed at once
# A call has so many sweeps or, if fewer, products at worst. Ctrl-C waits for its end.
_MOST_SWEEPS, _MOST_WORK = 25, 2**30


class Chains:
    """Chains that go on from where they are, in short calls."""

    def __init__(self, table: Table, count: int, n_slots: int) -> None:
        self._table, size = table, len(table.values)
        self._slots = np.full((count, n_slots), EMPTY, dtype=np.intp)
        if size**2 <= _KEPT and count > 1:  # no chain will write to them
            values = table.values.astype(np.float64)
            self._products = [Products(values @ values.T, np.arange(size))] * count
        else:
            held = np.full((count, min(max(_KEPT // size, 1), size)), EMPTY, np.intp)
            self._products = [Products(np.empty((len(h), size)), h) for h in held]

    def run(
        self,
        n_sweeps: int,
        rng: Generator,
        threads: Threads | None = None,
        verbose: bool = False,
    ) -> Ints:
        """Return each chain's terms after each sweep."""
        (count, n_slots), table, blocks = self._slots.shape, self._table, []
        afforded = _MOST_WORK // (table.values.size * (n_slots or 1))
        step, threads = min(afforded or 1, _MOST_SWEEPS), threads or Threads()

        def advance(chains: Ints, uniforms: Floats) -> Any:
            own = ((self._products[c], self._slots[c], uniforms[c]) for c in chains)
            return np.array([run_chain(table, *each) for each in own])

        with progress_bar(None, "Sampling", "sweep", verbose, total=n_sweeps) as bar:
            for done in range(0, n_sweeps, step):
                size = min(step, n_sweeps - done)
                work = advance, np.arange(count), rng.random((count, size, n_slots))
                cost = 20.0 * size * len(table.values)
                blocks.append(threads.map(*work, cost_ns=cost))
                bar.update(size)
        return np.concatenate(blocks, axis=1, dtype=np.intp)


@dataclass(frozen=True)
class Posterior:
    """Each chain's draws of `terms`, and of their places `by_chain`; -1 is none."""

    terms: Ints
    by_chain: Ints
    stretches: Ints
    level: float

    @classmethod
    def sample(
        cls,
        chains: Chains,
        places: Ints,
        given: Ints,
        stretches: Ints,
        level: float,
        *how: Any,
    ) -> Self:
        """Run the chains as `how` says, and drop their first quarter.

        Each term has a row of `places`. Those `given` are added to every draw.
        """
        places = np.vstack([places, [-1, -1]])
        for n_sweeps in _SWEEPS:
            terms = chains.run(n_sweeps, *how)[:, n_sweeps // 4 :]
            drawn = np.sort(places[terms].reshape(*terms.shape[:2], -1))
            drawn = drawn[:, :, (drawn >= 0).any(axis=(0, 1))]
            always = np.broadcast_to(given, (*drawn.shape[:2], len(given)))
            by_chain = np.dstack([drawn, always])
            posterior = cls(np.vstack([*terms]), by_chain, stretches, level)
            if posterior.disputed is None:
                break
        return posterior

    @cached_property
    def draws(self) -> Ints:
        return np.vstack([*self.by_chain])

    @cached_property
    def disputed(self) -> Ints | None:
        """An interval that one chain is sure of, and another doubts."""
        level = max(self.level, _DOUBTED)  # of less, no chain is sure
        found = [shortest_intervals(d, self.stretches, level) for d in self.by_chain]
        claims = np.concatenate(found)
        least = np.min([holding(draws, claims) for draws in self.by_chain], axis=0)
        return claims[least.argmin()] if (least < _DOUBTED * level).any() else None
