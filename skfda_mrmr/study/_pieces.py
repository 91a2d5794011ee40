"""A study's settings, and the pieces that it is computed and stored in."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from .._checks import check_count
from .._typing import Floats

RUNS_PER_PIECE = 10
LARGEST_SAMPLE = 10**6
_MOST_RUNS = 10**7  # the paper has 80,000


class Key(NamedTuple):
    """Which piece: up to `RUNS_PER_PIECE` runs of a model at a sample size."""

    model: str
    n: int
    first_run: int


@dataclass(frozen=True)
class Piece:
    """The outcome of some runs: lists with an entry a run, by method and classifier."""

    model: str
    n: int
    first_run: int
    bayes_accuracy: list[float]
    accuracy: dict[str, dict[str, list[float]]]
    n_features: dict[str, dict[str, list[int]]]

    @property
    def key(self) -> Key:
        return Key(self.model, self.n, self.first_run)


@dataclass(frozen=True)
class Settings:
    """All that decides a study's results. The mappings go from name to description."""

    models: dict[str, str]
    sample_sizes: list[int]
    methods: dict[str, str]
    classifiers: dict[str, str]
    n_runs: int
    max_features: int
    random_state: int

    def __post_init__(self) -> None:
        for named in (self.models, self.methods, self.classifiers):
            if not (named and all(isinstance(text, str) for text in named.values())):
                raise TypeError(f"Expected descriptions by name; got {named!r:.60}.")
        for size in self.sample_sizes:
            check_count(size, "A sample size")
        total = (
            check_count(self.n_runs, "n_runs")
            * len(self.models)
            * len(self.sample_sizes)
        )
        check_count(
            total, "The number of runs, over all models and sizes,", maximum=_MOST_RUNS
        )

    def pieces(self) -> list[Key]:
        """List the pieces, early runs first, so that a part is a smaller study."""
        return [
            Key(model, n, first_run)
            for first_run in range(0, self.n_runs, RUNS_PER_PIECE)
            for model in self.models
            for n in self.sample_sizes
        ]

    def runs(self, key: Key) -> range:
        """Return the runs in a piece."""
        return range(key.first_run, min(key.first_run + RUNS_PER_PIECE, self.n_runs))


class Block(NamedTuple):
    """A piece as arrays: as lists, the paper's study would fill 300 MB."""

    bayes_accuracy: Floats
    # By run, method and classifier; NaN for a pair that does not exist.
    accuracy: Floats
    n_features: Floats

    @classmethod
    def of(cls, piece: Piece, settings: Settings) -> Self:
        absent = [np.nan] * len(piece.bayes_accuracy)

        def by_run(lists: Any) -> Floats:
            own = (lists.get(method, {}) for method in settings.methods)
            rows = [[each.get(c, absent) for c in settings.classifiers] for each in own]
            return np.array(rows, dtype=float).transpose(2, 0, 1)

        accuracy = by_run(piece.accuracy)
        n_features = by_run(piece.n_features)
        return cls(np.array(piece.bayes_accuracy, float), accuracy, n_features)

    def has(self, n_runs: int) -> bool:
        """Whether there are this many runs, each with its results."""
        shapes = self.bayes_accuracy.shape, self.accuracy.shape[:1]
        is_known = ~np.isnan(self.accuracy)
        return (
            shapes == ((n_runs,), (n_runs,))
            and np.array_equal(is_known, np.isfinite(self.n_features))
            and bool(is_known.any() and (is_known == is_known[0]).all())
        )
