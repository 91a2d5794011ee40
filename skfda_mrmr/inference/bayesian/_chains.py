"""Several chains on any table of terms."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..._progress import progress_bar
from ..._typing import Floats, Ints
from ...measures import Threads
from ..linear import EMPTY, Products, Table
from ._gibbs import SCALE_PRIOR, Draws, run_chain

N_CHAINS = 4

_BURN_IN = 0.25  # of a run's sweeps
_PRODUCTS_KEPT = 2**22  # by each chain
_MOST_SHARED = 2**23  # products; where all fit, they are formed at once and shared
# Ctrl-C waits for a call to end, so it has few sweeps, and few products even at worst.
_MOST_SWEEPS_PER_CALL = 100
_MOST_WORK_PER_CALL = 2**30
_NS_PER_TERM_AND_SWEEP = 20.0


class Sampling(NamedTuple):
    """Where chains get their random numbers and threads, and if they show progress."""

    rng: Generator
    threads: Threads = Threads()
    verbose: bool = False


class AnyChains(ABC):
    """Chains that advance in short calls, on as many threads as there are.

    A sweep takes `n_uniforms` random numbers. It scores about `n_terms` terms, and at
    worst does so much `work`, in products.
    """

    def __init__(self, count: int, n_uniforms: int, n_terms: int, work: int) -> None:
        self._count = count
        self._n_uniforms = n_uniforms
        self._n_terms = n_terms
        affordable = _MOST_WORK_PER_CALL // max(work, 1)
        self._step = min(max(affordable, 1), _MOST_SWEEPS_PER_CALL)

    @abstractmethod
    def _advance(self, chain: int, uniforms: Floats) -> Draws:
        """Make a sweep for each row of the random numbers."""

    def run(
        self, n_sweeps: int, sampling: Sampling, burn_in: float = _BURN_IN
    ) -> Draws:
        """Return the draws after the burn-in, with an axis for the chains first."""
        count = self._count
        rng, threads, verbose = sampling
        blocks: list[list[Draws]] = [[] for _ in range(count)]

        def advance(chains: Ints, uniforms: Floats) -> Floats:
            for chain in chains:
                blocks[chain].append(self._advance(chain, uniforms[chain]))
            return np.empty(0)

        with progress_bar(None, "Sampling", "sweep", verbose, total=n_sweeps) as bar:
            for done in range(0, n_sweeps, self._step):
                size = min(self._step, n_sweeps - done)
                uniforms = rng.random((count, size, self._n_uniforms))
                cost = _NS_PER_TERM_AND_SWEEP * size * self._n_terms
                threads.map(advance, np.arange(count), uniforms, cost_ns=cost)
                bar.update(size)

        first = int(burn_in * n_sweeps)
        by_chain = [map(np.concatenate, zip(*own, strict=True)) for own in blocks]
        fields = zip(*by_chain, strict=True)
        return Draws(*(np.array(field)[:, first:] for field in fields))


class Chains(AnyChains):
    """Gibbs chains that start with empty slots, and go on from where they are."""

    def __init__(self, table: Table, count: int, n_slots: int) -> None:
        size = len(table.values)
        super().__init__(count, n_slots + 1, size, table.values.size * max(n_slots, 1))
        self._table = table
        self._slots = np.full((count, n_slots), EMPTY, dtype=np.intp)
        self._scales = np.full(count, np.searchsorted(SCALE_PRIOR.cumsum(), 0.5))
        if count > 1 and size**2 <= _MOST_SHARED:
            self._products = [Products.of_all(table)] * count
        else:
            n_kept = min(max(_PRODUCTS_KEPT // size, 1), size)
            self._products = [Products.on_demand(table, n_kept) for _ in range(count)]

    def _advance(self, chain: int, uniforms: Floats) -> Draws:
        draws = run_chain(
            self._table,
            self._products[chain],
            self._slots[chain],
            self._scales[chain],
            uniforms,
        )
        self._scales[chain] = draws.scales[-1]
        return draws


def packed(terms: Ints) -> Ints:
    """Move each draw's terms to its first slots, and drop the slots that none needs."""
    ordered = np.sort(terms, axis=-1)[..., ::-1]
    n_needed = (ordered != EMPTY).any(axis=tuple(range(terms.ndim - 1))).sum()
    return ordered[..., :n_needed]


def share_at_the_limit(terms: Ints) -> float:
    """Return the share of the draws in which nine tenths of the slots are in use."""
    n_slots = terms.shape[-1]
    n_used = (terms != EMPTY).sum(axis=-1)
    return float(np.mean(10 * n_used >= 9 * n_slots)) if n_slots else 0.0
