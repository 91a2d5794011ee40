"""Runs as arrays: as Python objects, the paper's study would fill gigabytes."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._typing import Floats, Ints
from .._pieces import Key, Piece, Settings, Tasks

ABSENT = -1  # for a learner, a number of points or a number of intervals


class Block(NamedTuple):
    """What a study asks of one piece. Methods and learners go by their positions."""

    numbers: Ints
    best: Floats
    # By run, method and learner; NaN for a pair that has no outcome.
    outcomes: Floats
    # A row each: run, method, learner, is_ranked, points, intervals.
    selections: NDArray[np.int32]
    seconds: Floats
    indices: NDArray[Any]
    ends: NDArray[Any]
    failures: list[tuple[int, int, int, str]]

    @classmethod
    def of(cls, piece: Piece, settings: Settings, tasks: Tasks | None = None) -> Self:
        """Take the part that `tasks` name, or all that the settings do."""
        learners = {name: i for i, name in enumerate(settings.learners)}
        places: dict[Any, tuple[int, int]] = {}
        for i, method in enumerate(settings.methods):
            if tasks is None or method in tasks:
                names = learners if tasks is None else tasks[method]
                places[method, None] = i, ABSENT
                places |= {(method, name): (i, learners[name]) for name in names}
        numbers = [i for i in settings.runs(piece.key) if i in piece.runs]
        runs = [piece.runs[number] for number in numbers]

        shape = len(runs), len(settings.methods), len(learners), 2
        none = np.nan, np.nan
        cells = [(m, name) for m in settings.methods for name in learners]
        known = [cell if cell in places else None for cell in cells]
        outcomes = [run.outcomes.get(cell, none) for run in runs for cell in known]  # type: ignore[arg-type]
        selected = [
            (number, *place, run.selections[subject])
            for number, run in zip(numbers, runs, strict=True)
            for subject, place in places.items()
            if subject in run.selections
        ]
        rows = [
            (*who, each.is_ranked, _count(each.points), _count(each.intervals))
            for *who, each in selected
        ]
        return cls(
            np.array(numbers, dtype=np.intp),
            np.array([run.best for run in runs], dtype=np.float64),
            np.array(outcomes, dtype=np.float64).reshape(shape),
            np.array(rows, dtype=np.int32).reshape(-1, 6),
            np.array([each.seconds for *_, each in selected], dtype=np.float64),
            _compact(chain(*(each.points or () for *_, each in selected))),
            _compact(chain(*chain(*(each.intervals or () for *_, each in selected)))),
            [
                (number, *place, run.failures[subject])
                for number, run in zip(numbers, runs, strict=True)
                for subject, place in (places.items() if run.failures else ())
                if subject in run.failures
            ],
        )


def _count(items: Sequence[Any] | None) -> int:
    return ABSENT if items is None else len(items)


def _compact(indices: Any) -> NDArray[Any]:
    array = np.fromiter(indices, np.int64)
    return array.astype(np.min_scalar_type(array.max(initial=0)))


def in_order(settings: Settings, blocks: Mapping[Key, Block]) -> dict[Key, Block]:
    """Sort the blocks as the settings list their models and sizes."""
    models = {name: i for i, name in enumerate(settings.models)}
    sizes = settings.sample_sizes
    order = sorted(blocks, key=lambda k: (models[k.model], sizes.index(k.n), k))
    return {key: blocks[key] for key in order}


def columns_of_runs(
    settings: Settings, keys: Sequence[Key], numbers: Sequence[Any]
) -> dict[str, Any]:
    """Return the model, n and run of some rows from each piece."""
    models = list(settings.models)
    sizes = [len(each) for each in numbers]
    codes = np.repeat([models.index(key.model) for key in keys], sizes).astype(np.intp)
    return {
        "model": pd.Categorical.from_codes(codes, models),
        "n": np.repeat([key.n for key in keys], sizes).astype(np.int64),
        "run": np.concatenate([[], *numbers]).astype(np.int64),
    }


def columns_of_cells(settings: Settings, methods: Any, learners: Any) -> dict[str, Any]:
    """Return the names at these positions."""
    return {
        "method": pd.Categorical.from_codes(methods, list(settings.methods)),
        settings.role: pd.Categorical.from_codes(learners, settings.learners),
    }


def tabulate_best(settings: Settings, blocks: Mapping[Key, Block]) -> pd.DataFrame:
    """Return a row for each run, with the best possible score."""
    numbers = [block.numbers for block in blocks.values()]
    best = np.concatenate([block.best for block in blocks.values()])
    columns = columns_of_runs(settings, list(blocks), numbers)
    return pd.DataFrame(columns | {settings.score: best})


def tabulate_outcomes(settings: Settings, blocks: Mapping[Key, Block]) -> pd.DataFrame:
    """Return a row for each run and cell that has a score."""
    numbers, places, outcomes = [], [], []
    for block in blocks.values():
        runs, *cells = found = np.nonzero(~np.isnan(block.outcomes[..., 0]))
        numbers.append(block.numbers[runs].astype(np.int32))
        places.append(np.array(cells, dtype=np.int16))
        outcomes.append(block.outcomes[found])
    columns = columns_of_runs(settings, list(blocks), numbers)
    columns |= columns_of_cells(settings, *np.hstack(places))
    columns[settings.score] = np.concatenate([each[:, 0] for each in outcomes])
    counts = [each[:, 1] for each in outcomes]
    columns["n_features"] = np.concatenate(counts, dtype=int, casting="unsafe")
    return pd.DataFrame(columns, copy=False)


def tabulate_failures(settings: Settings, blocks: Mapping[Key, Block]) -> pd.DataFrame:
    """Return a row for each method that failed, and each cell without a score by it."""
    numbers = [[row[0] for row in block.failures] for block in blocks.values()]
    rows = [row for block in blocks.values() for row in block.failures]
    places = np.array([row[1:3] for row in rows], dtype=np.intp).reshape(-1, 2)
    columns = columns_of_runs(settings, list(blocks), numbers)
    columns |= columns_of_cells(settings, *places.T)
    return pd.DataFrame(columns | {"error": pd.array([row[3] for row in rows], "str")})
