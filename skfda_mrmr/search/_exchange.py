"""The set of k points with the most evidence, by exchanging one point at a time."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from .._native import summing_kernel
from .._scaling import standardized
from .._typing import Floats, Ints, Mask
from ..inference.linear import (
    EMPTY,
    LEAST_SQUARES,
    NEVER,
    Products,
    Regression,
    State,
    Table,
    explain,
    first_to_last,
    log_evidence_of,
    project,
    reset,
    write_direction,
    write_gram,
)
from ..inputs.curves import Spacing
from ..samples import RowFilter, Sample

_N_RANDOM_STARTS = 12
_MOST_ROUNDS = 100
_IMPROVEMENT = 1e-7  # in the log evidence; less could be rounding, and might never end
_PRODUCTS_KEPT = 2**22  # by each thread; where all fit, they are formed at once
_NS_PER_POINT_AND_SLOT = 60.0
_N_PROBES = 4  # random directions, along all of which two copies agree
_SAME_POINT = 1e-10


class _Room(NamedTuple):
    """Where the candidates lie, and the least distance between two that are taken."""

    places: Floats
    least: float


@dataclass(frozen=True)
class _Points:
    """Some columns as terms, all equally likely."""

    columns: Floats
    among: Ints

    @property
    def priors(self) -> Floats:
        return np.ones(len(self.among))

    def values(self, indices: Ints) -> Floats:
        return standardized(self.columns[:, self.among[indices]].T)


def best_by_exchange(
    sample: Sample,
    *,
    candidates: Ints,
    given: Ints,
    count: int,
    spacing: Spacing | None,
    ridges: tuple[float, ...],
    rng: Generator,
) -> Ints:
    """Return up to `count` of the candidates, beside the points that are `given`.

    For each ridge, the search starts from the greedy set and from some random ones.
    """
    columns = sample.curves.matrix
    n_rows = len(columns)
    regression = Regression(
        y=standardized(sample.coded.as_columns().T),
        fixed=standardized(columns[:, given].T),
        rows=RowFilter(np.zeros(n_rows, np.intp)),
        weights=np.ones(n_rows),
        is_classes=sample.target.n_classes > 0,
    )
    if len(candidates):
        candidates = _without_copies(columns, candidates)
    count = min(count, len(candidates), regression.degrees_of_freedom)
    if count <= 0:
        return candidates[:0]
    table = regression.table(_Points(columns, candidates))
    room = _Room(np.zeros((len(candidates), 1)), 0.0)
    if spacing:
        room = _Room(spacing.places[candidates], float(spacing.least))

    starts = []
    for _ in ridges:
        starts.append(np.full(count, EMPTY))
        starts += [rng.choice(len(candidates), count) for _ in range(_N_RANDOM_STARTS)]
    sets = np.array(starts, np.intp)
    ridge_of_each = np.repeat(ridges, 1 + _N_RANDOM_STARTS)
    size = len(table.values)
    shared = Products.of_all(table) if size**2 <= _PRODUCTS_KEPT else None

    def improve(numbers: Ints) -> Floats:
        products = shared or Products.on_demand(table, max(_PRODUCTS_KEPT // size, 1))
        state = State.for_table(table, count)
        is_free = np.empty(len(candidates), bool)
        order = count + len(table.with_responses)
        gram = np.empty((order, order))
        factor = np.empty((order, order))
        scratch = _Scratch(is_free, gram, factor)
        return np.array(
            [
                _exchange(
                    table, products, state, scratch, room, ridge_of_each[i], sets[i]
                )
                for i in numbers
            ]
        )

    cost = _NS_PER_POINT_AND_SLOT * size * count
    evidence = sample.threads.map(improve, np.arange(len(sets)), cost_ns=cost)
    # A start that leaves no room for all the points does not compete.
    sizes = (sets != EMPTY).sum(axis=1)
    best = sets[np.where(sizes == sizes.max(), evidence, -np.inf).argmax()]
    return np.sort(candidates[best[best != EMPTY]])


def _without_copies(columns: Floats, candidates: Ints) -> Ints:
    """Keep the first of points that are equal but for their scale and offset.

    Under a ridge, a copy would add to the evidence by halving its twin's penalty.
    """
    probes = np.random.default_rng(0).normal(size=(len(columns), _N_PROBES))
    parts = np.array_split(candidates, 1 + columns.size // _PRODUCTS_KEPT)
    marks = np.vstack([standardized(columns[:, part].T) @ probes for part in parts])
    marks = np.abs(marks) / len(columns) ** 0.5
    order = marks[:, 0].argsort()
    is_new = np.abs(np.diff(marks[order], axis=0, prepend=np.inf)) > _SAME_POINT
    firsts = np.minimum.reduceat(order, np.flatnonzero(is_new.any(axis=1)))
    return candidates[np.sort(firsts)]


class _Scratch(NamedTuple):
    is_free: Mask
    gram: Floats
    factor: Floats


@summing_kernel
def _exchange(
    table: Table,
    products: Products,
    state: State,
    scratch: _Scratch,
    room: _Room,
    ridge: float,
    slots: Ints,
) -> float:
    """Improve the set in `slots` until no point moves, and return its log evidence."""
    reset(table, state, ridge)
    k = int(np.intp(0))  # not a literal, for which numba would compile its callees anew
    for turn in range(_MOST_ROUNDS):
        has_moved = turn == 0
        for slot in range(len(slots)):
            old = slots[slot]
            if turn > 0 and old != EMPTY:
                first_to_last(state, k)
                k -= 1
                project(state, k, -1.0)
            _mark_free(table, state, room, k, scratch.is_free)
            new = old
            # The first turn takes the start as it is, where there is room for it.
            if turn > 0 or old == EMPTY or not scratch.is_free[old]:
                explain(state)
                new = _best_point(table, state, scratch.is_free, ridge, old)
            has_moved = has_moved or new != old
            slots[slot] = new
            if new != EMPTY:
                if turn == 0 or new != old:  # or its direction is still there
                    write_direction(table.values, products, state, k, new, ridge)
                project(state, k, 1.0)
                state.queue[k] = new
                k += 1
        if not has_moved:
            break
    write_gram(state, scratch.gram, k, ridge)
    return log_evidence_of(table, scratch.gram, scratch.factor, k, ridge)


@summing_kernel.inner
def _mark_free(table: Table, state: State, room: _Room, k: int, is_free: Mask) -> None:
    """Mark the candidates that are not taken, and not too near one that is."""
    for j in range(len(is_free)):
        is_free[j] = table.log_priors[j] > NEVER / 2
    for i in range(k):
        taken = state.queue[i]
        is_free[taken] = False
        if room.least > 0:
            for j in range(len(is_free)):
                squares = 0.0
                for axis in range(room.places.shape[1]):
                    step = room.places[j, axis] - room.places[taken, axis]
                    squares += step * step
                if math.sqrt(squares) < room.least:
                    is_free[j] = False


@summing_kernel.inner
def _best_point(
    table: Table, state: State, is_free: Mask, ridge: float, old: int
) -> int:
    """Return the free point that adds most to the log evidence. `old` wins a tie."""
    explained = state.work[len(state.cross)]
    gain = table.degrees_of_freedom / 2
    cost = len(state.cross) / 2
    best = EMPTY
    highest = NEVER
    for j in range(len(is_free)):
        if is_free[j]:
            left = state.left[j] if state.left[j] > ridge else ridge
            rest = left - explained[j]
            rest = rest if rest > LEAST_SQUARES else LEAST_SQUARES
            added = -gain * math.log(rest / left) - cost * math.log(left / ridge)
            if j == old:
                added += _IMPROVEMENT
            if added > highest:
                best = j
                highest = added
    return best
