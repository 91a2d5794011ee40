"""One run of the paper's study: train, validate, test."""

import hashlib
import json
from typing import Any

import numpy as np
from numpy.random import Generator

from .._parallel import one_thread
from .._typing import Ints
from ..inputs.curves import Curves, check_curves
from ..inputs.targets import Classes, accuracy
from ..samples import Sample
from ..validation import (
    Cell,
    first_best,
    predict_with,
    score_counts,
    validation_scoring,
)
from ._contest import Contest
from ._pieces import Key, Piece

_HELD_OUT = 200  # curves in the validation set, and in the test set
_FEWEST_IN_A_CLASS = 2
_MOST_DRAWS = 1000


def simulate_piece(
    key: Key, runs: range, model: Any, contest: Contest, seed: int
) -> Piece:
    """Carry out some runs. This is the task that a worker is given."""
    piece = Piece(*key, bayes_accuracy=[], accuracy={}, n_features={})
    with one_thread():
        for run in runs:
            rng = run_generator(seed, key.model, key.n, run)
            bayes_accuracy, outcomes = _simulate_run(model, key.n, contest, rng)
            piece.bayes_accuracy.append(bayes_accuracy)
            for (method, name), (per_cent, count) in outcomes.items():
                _entries(piece.accuracy, method, name).append(per_cent)
                _entries(piece.n_features, method, name).append(count)
    return piece


def run_generator(seed: int, model: str, n: int, run: int) -> Generator:
    """Return a run's own random numbers, which depend on nothing else in the study."""
    digest = hashlib.sha256(json.dumps([seed, model, n, run]).encode()).digest()
    return np.random.Generator(np.random.PCG64(int.from_bytes(digest)))


def draw_sets(model: Any, n: int, rng: Generator) -> list[tuple[Any, Ints]]:
    """Return a run's training, validation and test sets."""
    held_out = [model.sample(_HELD_OUT, random_state=rng) for _ in range(2)]
    n_classes = max(2, *(np.max(y) + 1 for _, y in held_out))
    for _ in range(_MOST_DRAWS):
        X, y = model.sample(n, random_state=rng)
        if np.bincount(y, minlength=n_classes).min() >= _FEWEST_IN_A_CLASS:
            return [(X, y), *held_out]
    raise ValueError(
        f"In {_MOST_DRAWS} samples of {n} curves from {model}, some class always had "
        f"under {_FEWEST_IN_A_CLASS}. Use a larger sample size or more even classes."
    )


def _entries(lists: dict[str, Any], method: str, classifier: str) -> list[Any]:
    return lists.setdefault(method, {}).setdefault(classifier, [])


def _simulate_run(
    model: Any, n: int, contest: Contest, rng: Generator
) -> tuple[float, dict[Cell, tuple[float, int]]]:
    (X, y), (X_valid, y_valid), (X_test, y_test) = draw_sets(model, n, rng)
    seed = int(rng.integers(2**31))
    train = check_curves(X)
    values = np.concatenate([check_curves(part).values for part in (X_valid, X_test)])
    held_out = Curves(values, train.grid)
    labels = Classes(y, np.arange(y.max() + 1))
    methods = contest.prepare_methods(train, seed)
    sample = Sample(train, labels, remember=len(methods) > 1)
    reductions = {name: method(sample, held_out) for name, method in methods.items()}

    outcomes = {}
    truth = Classes(y_valid, labels.classes)
    scoring = validation_scoring(labels)
    for cell, learner in contest.prepare_learners(train, n, seed).items():
        data = reductions[cell[0]]
        validated = data.rows(slice(_HELD_OUT))
        scores = score_counts(learner, validated, labels, truth, scoring)
        row, candidate = first_best(scores)
        test = data.rows(slice(_HELD_OUT, None)).only(row)
        predictions = predict_with(learner, learner.candidates[candidate], test, labels)
        outcomes[cell] = accuracy(predictions, y_test), test.counts.item()

    posterior = model.posterior(X_test)
    best = posterior > 0.5 if posterior.ndim == 1 else posterior.argmax(axis=1)
    return accuracy(best, y_test), outcomes
