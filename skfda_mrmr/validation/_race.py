"""Methods and learners, scored at every count in every fold."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from .._parallel import run_tasks
from .._progress import progress_bar
from .._typing import Floats, Ints
from ..learners import Learner
from ..samples import Sample
from ._calibration import Calibration
from ._counts import score_fold, with_rows
from ._reduction import Method
from ._scoring import Scoring
from ._splits import Fold

_Name = TypeVar("_Name", bound=Hashable)


class Race(Generic[_Name]):
    """The `tables` of each cell, a method's name and a learner's: one for each fold.

    A cell whose learner is judged on all held-out curves together has one of `blends`.
    """

    def __init__(
        self,
        methods: Mapping[_Name, Method],
        cells: Mapping[tuple[_Name, str], Learner],
        sample: Sample,
        folds: Sequence[Fold],
        scoring: Scoring,
        n_jobs: int | None = 1,
        verbose: bool = False,
    ) -> None:
        is_fast = scoring.metric and all(each.fast_path for each in cells.values())
        tasks = ((fold, sample, methods, cells, scoring) for fold in folds)
        results = run_tasks(
            score_fold, tasks, n_jobs, prefer="threads" if is_fast else None
        )
        by_fold = [
            *progress_bar(results, "Validating", "fold", verbose, total=len(folds))
        ]
        self.cells = cells
        self.tables = {cell: [scores[cell] for scores in by_fold] for cell in cells}
        self.blends = {
            cell: Calibration(tables, folds, sample.target)
            for cell, tables in self.tables.items()
            if cells[cell].is_blended
        }

    def totals(self, cell: tuple[_Name, str], n_counts: int) -> Floats:
        """Return a cell's scores over all folds, with a row a count."""
        if blend := self.blends.get(cell):
            return blend.overall[:n_counts]
        return np.sum([with_rows(each, n_counts) for each in self.tables[cell]], axis=0)

    def params(
        self, cell: tuple[_Name, str], row: int, candidate: int, widths: Ints
    ) -> dict[str, Any]:
        """Return what a winner is fitted with. Each count has one of the `widths`."""
        if blend := self.blends.get(cell):
            return blend.members(self.cells[cell], row, candidate, widths)
        return dict(self.cells[cell].candidates[candidate])
