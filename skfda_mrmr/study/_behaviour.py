"""Whether a user's own objects still give what a checkpoint holds.

No description of a function or an arbitrary object can be complete, so they are run.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from .._checks import warn
from ..validation import Cell
from ._pieces import Key, Run, Tasks
from ._simulate import Plan, simulate_piece
from ._sources import Simulated, Source
from .checkpoint import Checkpoint

# Another processor adds in another order, which an ill-conditioned fit magnifies.
_SAME_PROBE = 1e-9
_SAME_SCORE = 1e-6
_RUNS_FOR_A_MODEL = 3
_RUNS_FOR_METHODS = 10
_RUNS_FOR_SETTINGS = 40  # where runs alone can show that they are this study's
_REPEATS = 5  # of a run that differs, to tell a change from chance


class _Stored(NamedTuple):
    """A stored run, and the part of it that is to be computed again."""

    key: Key
    number: int
    run: Run
    tasks: Tasks


def check_behaviour(
    store: Checkpoint, sources: Mapping[str, Source], plan: Plan
) -> set[Cell]:
    """Refuse a folder that other objects filled, without touching it.

    Return the cells that select by themselves, which formats 1 and 2 did not know.
    """
    stored = store.inspect()
    if not store.folder.exists():
        return set()
    unsteady: set[str] = set()
    for name, expected in stored.probes.items() if stored else ():
        source = sources.get(name)
        probe = store.wanted.probes.get(name)
        if probe and not _are_close(probe, expected, _SAME_PROBE):
            assert isinstance(source, Simulated)
            if _are_close(probe, source.probe(), _SAME_PROBE):
                raise _changed(store, f"model {name!r} now gives other curves")
            unsteady.add(f"model {name!r}")
    selecting: set[Cell] = set()
    plan = replace(plan, records_errors=True)
    for each in _runs_to_repeat(store, plan, is_known=stored is not None):
        again, varying = _repeat(store, each, sources[each.key.model], plan)
        unsteady |= varying
        selecting |= {cell for cell in again.outcomes if cell in again.selections}
    if unsteady:
        warn(
            f"The runs in {store.folder} cannot be checked against your objects, as "
            f"{min(unsteady)} gives other results each time. The study resumes; seed "
            "it by its random_state to make it repeatable."
        )
    return selecting


def _runs_to_repeat(
    store: Checkpoint, plan: Plan, *, is_known: bool
) -> Iterator[_Stored]:
    """Yield a few runs of each own model, and some of many models for own methods."""
    keys = plan.settings.pieces()
    contest = plan.contest
    known = store.known_names
    for name in (name for name in store.wanted.probes if ("models", name) in known):
        own = [key for key in keys if key.model == name]
        yield from _stored_runs(store, own, contest.tasks, _RUNS_FOR_A_MODEL)
    # Neighbouring models are alike, and may all be too easy to show a change.
    keys = [keys[i] for i in np.random.RandomState(0).permutation(len(keys))]
    if not is_known and store.manifest.earlier:
        yield from _stored_runs(store, keys, contest.tasks, _RUNS_FOR_SETTINGS)
        return
    # Each by itself, as a study that has grown need not have them in the same runs.
    for name, method in contest.methods.items():
        if not isinstance(method, str) and ("methods", name) in known:
            tasks = {name: contest.tasks.get(name, [])}
            yield from _stored_runs(store, keys, tasks, _RUNS_FOR_METHODS)
    for name, learner in contest.learners.items():
        if not isinstance(learner, str) and ("classifiers", name) in known:
            tasks = {method: [name] for method, other in contest.cells if other == name}
            yield from _stored_runs(store, keys, tasks, _RUNS_FOR_METHODS)


def _stored_runs(
    store: Checkpoint, keys: list[Key], wanted: Tasks, count: int
) -> list[_Stored]:
    """Return `count` runs that hold some of what is wanted, from many pieces."""

    def runs_of(key: Key) -> list[_Stored]:
        piece = store.peek(key)
        runs = piece.runs.items() if piece else ()
        found = (_Stored(key, i, run, _held_by(run, wanted)) for i, run in runs)
        return [each for each in found if each.tasks]

    pieces = islice(filter(None, map(runs_of, keys)), count)
    numbered = [entry for runs in pieces for entry in enumerate(runs)]
    return [each for _, each in sorted(numbered, key=lambda entry: entry[0])][:count]


def _held_by(run: Run, wanted: Tasks) -> Tasks:
    tasks = {}
    for method, learners in wanted.items():
        scored = [name for name in learners if (method, name) in run.outcomes]
        selection = run.selections.get((method, None))
        if scored or (selection and selection.points is not None):
            tasks[method] = scored
    return tasks


def _repeat(
    store: Checkpoint, stored: _Stored, source: Source, plan: Plan
) -> tuple[Run, set[str]]:
    """Raise if a stored result has changed; return it anew, and what varies."""
    key, number, old, tasks = stored

    def again() -> Run:
        return simulate_piece(key, {number: tasks}, source, plan)[0].runs[number]

    def differing(first: Run, second: Run) -> list[str]:
        base_names = plan.settings.base_names
        one, other = (_results(run, stored, base_names) for run in (first, second))
        return [k for k in one if not _are_close(one[k], other[k], _SAME_SCORE)]

    new = again()
    different = differing(old, new)
    if not different:
        return new, set()
    varying = {name for _ in range(_REPEATS) for name in differing(new, again())}
    if not varying:
        where = f"run {number} of {key.model!r} at n = {key.n}"
        raise _changed(store, f"{different[0]} now gives another result in {where}")
    return new, varying


def _results(run: Run, stored: _Stored, base_names: list[str]) -> dict[str, list[Any]]:
    """Return a run's results, each under words for what gave it."""
    results: dict[str, list[Any]] = {f"model {stored.key.model!r}": [run.best]}
    for method, learners in stored.tasks.items():
        for name in learners:
            score, count = run.outcomes.get((method, name), (None, None))
            if method in base_names and (method, name) not in stored.run.selections:
                count = None  # formats 1 and 2 counted all points, also if few are used
            results[f"method {method!r} with {name!r}"] = [score, count]
        if not learners:
            selection = run.selections.get((method, None))
            points = selection and selection.points
            results[f"method {method!r}"] = [None] if points is None else [*points]
    return results


def _are_close(first: list[Any], second: list[Any], tolerance: float) -> bool:
    return len(first) == len(second) and all(
        a is b if None in (a, b) else math.isclose(a, b, rel_tol=tolerance)
        for a, b in zip(first, second, strict=True)
    )


def _changed(store: Checkpoint, how: str) -> ValueError:
    return ValueError(
        f"{store.folder} holds a study with other settings: {how}. Either your objects "
        "or the values that they read have changed, or an upgrade of skfda-mrmr or of "
        "another library has corrected a method. To go on in this folder, restore your "
        "objects, give what has changed a new name, or install the release that began "
        "it. Or run what is missing in a new folder: no stored run is lost, as "
        "load_study still reads this one."
    )
