"""A piece as JSON, in this format and in the earlier ones."""

import math
from collections.abc import Callable
from typing import Any

from .._pieces import RUNS_PER_PIECE, Key, Piece, Run, Selection


def encode(piece: Piece) -> dict[str, Any]:
    """Give each subject one list, with an entry or null for each run."""
    numbers = sorted(piece.runs)
    runs = [piece.runs[number] for number in numbers]
    content = piece.key._asdict() | {"runs": numbers, "best": [r.best for r in runs]}
    for table in _READERS:
        by_run = [getattr(run, table) for run in runs]
        subjects = dict.fromkeys(subject for facts in by_run for subject in facts)
        content[table] = [
            [*subject, [facts.get(subject) for facts in by_run]] for subject in subjects
        ]
    return content


def decode(content: dict[str, Any], version: int) -> Piece:
    """Return the piece. What is not of the right form raises a built-in error."""
    key = Key(content["model"], content["n"], content["first_run"])
    if version < 3:
        content = _upgraded(content)
    numbers = content["runs"]
    runs = [Run(None if best is None else _finite(best)) for best in content["best"]]
    for table, read in _READERS.items():
        for method, learner, entries in content[table]:
            for run, entry in zip(runs, entries, strict=True):
                if entry is not None:
                    getattr(run, table)[method, learner] = read(entry)
    own = range(key.first_run, key.first_run + RUNS_PER_PIECE)
    has_facts = all(run.outcomes or run.selections or run.failures for run in runs)
    if not (runs and has_facts and set(numbers) <= set(own)):
        raise ValueError("These are not the piece's runs.")
    return Piece(key, dict(zip(numbers, runs, strict=True)))


def _upgraded(content: dict[str, Any]) -> dict[str, Any]:
    """Bring a piece of format 1 or 2, which has scores and counts alone, into shape."""
    best = content["bayes_accuracy"]
    counts = content["n_features"]
    outcomes = [
        [method, name, list(zip(scores, counts[method][name], strict=True))]
        for method, by_learner in content["accuracy"].items()
        for name, scores in by_learner.items()
    ]
    first = content["first_run"]
    numbers = list(range(first, first + len(best)))
    known = {"runs": numbers, "best": best, "outcomes": outcomes}
    return known | {"selections": [], "failures": []}


def _finite(number: Any) -> float:
    if not math.isfinite(number):
        raise ValueError(f"{number} is no score.")
    return float(number)


def _outcome(entry: Any) -> tuple[float, int]:
    score, count = entry
    return _finite(score), int(count)


_READERS: dict[str, Callable[[Any], Any]] = {
    "outcomes": _outcome,
    "selections": Selection._make,
    "failures": str,
}
