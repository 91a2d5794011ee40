"""Whether a user's own objects still give what a checkpoint holds.

No description of a function or an arbitrary object can be complete, so they are run.
"""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np

from .._checks import warn
from ..inputs.curves import check_curves
from ._contest import Contest
from ._pieces import Block, Key
from ._simulate import simulate_piece
from .checkpoint import Checkpoint

_PROBED_CURVES = 500
_SAME_RESULT = 1e-9  # another processor adds in another order
_RUNS_FOR_A_MODEL = 3
_RUNS_FOR_METHODS = 10
_RUNS_FOR_SETTINGS = 40  # where runs alone can show that they are this study's
_REPEATS = 5  # of a run that differs, to tell a change from chance


def probe(model: Any) -> list[float]:
    """Condense a fixed sample of a model into a few numbers."""
    X, y = model.sample(_PROBED_CURVES, random_state=np.random.default_rng(0))
    curves = check_curves(X)
    numbers = []
    for part in (curves.values, curves.points, y, model.posterior(X)):
        values = np.ravel(part).astype(np.float64)
        # Positive weights on magnitudes cannot cancel, so rounding stays relative.
        weights = np.random.RandomState(0).random_sample(len(values))
        numbers += [weights @ np.maximum(values, 0), weights @ np.maximum(-values, 0)]
    return np.nan_to_num(numbers).tolist()


def check_behaviour(
    store: Checkpoint, models: Mapping[str, Any], contest: Contest
) -> None:
    """Refuse a folder that other objects filled, without touching it."""
    stored = store.inspect()
    probes = store.manifest.probes
    if not store.folder.exists():
        return
    unsteady: set[str] = set()
    for name, expected in stored.probes.items() if stored else ():
        if name in probes and not _are_close(probes[name], expected):
            if _are_close(probes[name], probe(models[name])):
                raise _changed(store, f"model {name!r} now gives other curves")
            unsteady.add(f"model {name!r}")
    for key, run, block in _runs_to_repeat(store, contest, is_known=stored is not None):
        unsteady |= _repeat(store, key, run, block, models[key.model], contest)
    if unsteady:
        warn(
            f"The runs in {store.folder} cannot be checked against your objects, as "
            f"{min(unsteady)} gives other results each time. The study resumes; seed "
            "it by its random_state to make it repeatable."
        )


def _runs_to_repeat(
    store: Checkpoint, contest: Contest, *, is_known: bool
) -> Iterator[tuple[Key, int, Block]]:
    """Yield a few runs of each own model, and some of many models for own methods."""
    keys = store.settings.pieces()
    for name in store.manifest.probes:
        own = [key for key in keys if key.model == name]
        yield from _stored_runs(store, own, _RUNS_FOR_A_MODEL)
    entrants = [*contest.methods.values(), *contest.learners.values()]
    is_adopted = not is_known and store.manifest.earlier is not None
    if is_adopted or not all(isinstance(entrant, str) for entrant in entrants):
        # Neighbouring models are alike, and may all be too easy to show a change.
        order = np.random.RandomState(0).permutation(len(keys))
        count = _RUNS_FOR_SETTINGS if is_adopted else _RUNS_FOR_METHODS
        yield from _stored_runs(store, [keys[i] for i in order], count)


def _stored_runs(
    store: Checkpoint, keys: list[Key], count: int
) -> list[tuple[Key, int, Block]]:
    """Return `count` runs from as many pieces as possible."""
    found = ((key, block) for key in keys if (block := store.peek(key)))
    runs = [
        (key, run, block)
        for key, block in islice(found, count)
        for run in range(len(block.bayes_accuracy))
    ]
    return sorted(runs, key=lambda entry: entry[1])[:count]


def _repeat(
    store: Checkpoint, key: Key, run: int, stored: Block, model: Any, contest: Contest
) -> set[str]:
    """Raise if a stored result has changed; return what varies by itself."""
    settings = store.settings
    runs = settings.runs(key)[run : run + 1]

    def results() -> dict[str, Any]:
        piece = simulate_piece(key, runs, model, contest, settings.random_state)
        return _by_subject(Block.of(piece, settings), 0, key, store)

    expected = _by_subject(stored, run, key, store)
    first = results()
    different = [name for name in expected if first[name] != expected[name]]
    if not different:
        return set()
    repeats = [results() for _ in range(_REPEATS)]
    varying = {name for name in first if any(r[name] != first[name] for r in repeats)}
    steady = [name for name in different if name not in varying]
    if steady and not varying:
        where = f"run {runs[0]} of {key.model!r} at n = {key.n}"
        raise _changed(store, f"{steady[0]} now gives another result in {where}")
    return varying


def _by_subject(block: Block, run: int, key: Key, store: Checkpoint) -> dict[str, Any]:
    """Return a run's results, each under words for what gave it."""
    results: dict[str, Any] = {f"model {key.model!r}": block.bayes_accuracy[run]}
    methods = list(store.settings.methods)
    classifiers = list(store.settings.classifiers)
    for (i, j), accuracy in np.ndenumerate(block.accuracy[run]):
        subject = f"method {methods[i]!r} with {classifiers[j]!r}"
        # As text, in which NaN equals NaN.
        results[subject] = str((accuracy, block.n_features[run, i, j]))
    return results


def _are_close(first: list[float], second: list[float]) -> bool:
    return len(first) == len(second) and np.allclose(first, second, _SAME_RESULT, 0)


def _changed(store: Checkpoint, how: str) -> ValueError:
    return ValueError(
        f"{store.folder} holds a study with other settings: {how}. Either your objects "
        "or the values that they read have changed, or an upgrade of skfda-mrmr or of "
        "another library has corrected a method. To go on in this folder, restore your "
        "objects, or install the release that began it. Or run what is missing in a "
        "new folder: no stored run is lost, as load_study still reads this one."
    )
