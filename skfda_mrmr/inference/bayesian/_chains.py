"""Several chains on any table of terms."""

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


class Chains:
    """Chains that start with empty slots, and go on from where they are."""

    def __init__(self, table: Table, count: int, n_slots: int) -> None:
        self._table = table
        self._slots = np.full((count, n_slots), EMPTY, dtype=np.intp)
        self._scales = np.full(count, np.searchsorted(SCALE_PRIOR.cumsum(), 0.5))
        size = len(table.values)
        if count > 1 and size**2 <= _MOST_SHARED:
            self._products = [Products.of_all(table)] * count
        else:
            n_kept = min(max(_PRODUCTS_KEPT // size, 1), size)
            self._products = [Products.on_demand(table, n_kept) for _ in range(count)]

    def run(self, n_sweeps: int, sampling: Sampling) -> Draws:
        """Return the draws after the burn-in, with an axis for the chains first."""
        count, n_slots = self._slots.shape
        table = self._table
        rng, threads, verbose = sampling
        affordable = _MOST_WORK_PER_CALL // (table.values.size * max(n_slots, 1))
        step = min(max(affordable, 1), _MOST_SWEEPS_PER_CALL)
        blocks: list[list[Draws]] = [[] for _ in range(count)]

        def advance(chains: Ints, uniforms: Floats) -> Floats:
            for c in chains:
                draws = run_chain(
                    table,
                    self._products[c],
                    self._slots[c],
                    self._scales[c],
                    uniforms[c],
                )
                self._scales[c] = draws.scales[-1]
                blocks[c].append(draws)
            return np.empty(0)

        with progress_bar(None, "Sampling", "sweep", verbose, total=n_sweeps) as bar:
            for done in range(0, n_sweeps, step):
                size = min(step, n_sweeps - done)
                uniforms = rng.random((count, size, n_slots + 1))
                cost = _NS_PER_TERM_AND_SWEEP * size * len(table.values)
                threads.map(advance, np.arange(count), uniforms, cost_ns=cost)
                bar.update(size)

        first = int(_BURN_IN * n_sweeps)
        by_chain = [map(np.concatenate, zip(*own, strict=True)) for own in blocks]
        fields = zip(*by_chain, strict=True)
        return Draws(*(np.array(field)[:, first:] for field in fields))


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
