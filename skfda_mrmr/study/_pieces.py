"""A study's settings, and the pieces that it is computed and stored in."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from .._checks import check_count, check_name
from .._names import BASE, WHOLE_CURVE_REGRESSOR
from ..validation import Cell

RUNS_PER_PIECE = 10
LARGEST_SAMPLE = 10**6
HELD_OUT = 200  # curves in the paper's validation set, and in its test set
_MOST_RUNS = 10**7  # the paper has 80,000

# What runs must share to be of one study. The other settings can grow.
PROTOCOL = ("random_state", "max_features", "kind", "cv", "n_validation", "n_test")

Subject = tuple[str, str | None]
"""A method's name, with a learner's or by itself."""

Tasks = dict[str, list[str]]
"""The methods to fit in one run, each with the learners to score on its points."""


class Key(NamedTuple):
    """Which piece: up to `RUNS_PER_PIECE` runs of a model at a sample size."""

    model: str
    n: int
    first_run: int


class Selection(NamedTuple):
    """How long a subject took, and any points and intervals that it gave, by index."""

    seconds: float
    points: list[int] | None = None
    is_ranked: bool = False
    intervals: list[list[int]] | None = None


@dataclass
class Run:
    """The facts of one run. Each outcome is a test score and a number of points.

    `best` is the score of the best possible rule, if the model has one.
    """

    best: float | None = None
    outcomes: dict[Cell, tuple[float, int]] = field(default_factory=dict)
    selections: dict[Subject, Selection] = field(default_factory=dict)
    failures: dict[Subject, str] = field(default_factory=dict)

    def missing(
        self, wanted: Tasks, *, retries: bool, outdated: Collection[Cell] = ()
    ) -> Tasks:
        """Return what is wanted and not yet known.

        An `outdated` cell is one whose count is wrong unless its points are recorded.
        """
        failed = () if retries else self.failures

        def is_known(cell: Cell) -> bool:
            is_sound = cell not in outdated or cell in self.selections
            return cell in failed or (cell in self.outcomes and is_sound)

        tasks = {}
        for method, learners in wanted.items():
            lacking = [name for name in learners if not is_known((method, name))]
            is_fitted = (method, None) in self.selections or (method, None) in failed
            if lacking or not (learners or is_fitted):
                tasks[method] = lacking
        return tasks

    def joined(self, new: Self) -> Self:
        """Return this with the facts that were found later."""
        succeeded = new.outcomes.keys() | new.selections.keys()
        failures = {k: text for k, text in self.failures.items() if k not in succeeded}
        return type(self)(
            new.best,
            self.outcomes | new.outcomes,
            new.selections | self.selections,
            failures | new.failures,
        )

    @property
    def subjects(self) -> set[Subject]:
        """The cells that were tried, and their methods."""
        cells = {*self.outcomes, *self.selections, *self.failures}
        return cells | {(method, None) for method, _ in cells}


class Piece(NamedTuple):
    """Some runs, by their numbers."""

    key: Key
    runs: dict[int, Run]

    def joined(self, new: Self) -> Self:
        """Return this with the facts that were found later."""
        added = {i: self.runs.get(i, Run()).joined(run) for i, run in new.runs.items()}
        return type(self)(self.key, self.runs | added)


@dataclass(frozen=True)
class ModelFacts:
    """What the tables need to know of a model: its grid, and its true points.

    Real data have `n_curves`, and may have the name of each point's channel.
    """

    points: list[Any]
    relevant: list[int] | None = None
    label: str | None = None
    channels: list[str] | None = None
    n_curves: int | None = None


@dataclass(frozen=True)
class Settings:
    """All that decides a study's results. The mappings go from name to description.

    For a response, `classifiers` holds the regressors.
    """

    models: dict[str, str]
    sample_sizes: list[int]
    methods: dict[str, str]
    classifiers: dict[str, str]
    n_runs: int
    max_features: int
    random_state: int
    kind: str = "classes"
    cv: str | None = None
    n_validation: int = HELD_OUT
    n_test: int = HELD_OUT

    def __post_init__(self) -> None:
        for named in (self.models, self.methods, self.classifiers):
            is_enough = named or named is self.classifiers
            if not (is_enough and all(isinstance(v, str) for v in named.values())):
                raise TypeError(f"Expected descriptions by name; got {named!r:.60}.")
        for size in self.sample_sizes:
            check_count(size, "A sample size")
        check_name(self.kind, "kind", ["classes", "continuous"])
        total = (
            check_count(self.n_runs, "n_runs")
            * len(self.models)
            * len(self.sample_sizes)
        )
        check_count(
            total, "The number of runs, over all models and sizes,", maximum=_MOST_RUNS
        )

    @property
    def role(self) -> str:
        """What the tables call a learner."""
        return "classifier" if self.kind == "classes" else "regressor"

    @property
    def score(self) -> str:
        """What the tables call a run's score."""
        return "accuracy" if self.kind == "classes" else "rmse"

    @property
    def base_names(self) -> list[str]:
        """The methods that keep the whole curves."""
        return [name for name, text in self.methods.items() if text == BASE]

    @property
    def learners(self) -> list[str]:
        """The learners' names, with the one that Base brings for a response."""
        has_own = self.kind != "classes" and self.classifiers and self.base_names
        own = [WHOLE_CURVE_REGRESSOR] if has_own else []
        return list(dict.fromkeys([*self.classifiers, *own]))

    @property
    def has_papers_protocol(self) -> bool:
        """Whether it has classes, and validation and test sets as in the paper."""
        own = self.kind, self.cv, self.n_validation, self.n_test
        return own == ("classes", None, HELD_OUT, HELD_OUT)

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

    def count_runs(self, keys: Iterable[Key]) -> int:
        """Return how many runs there are in these pieces."""
        return sum(len(self.runs(key)) for key in keys)
