"""Methods and learners set against each other on the same curves."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._checks import check_count
from .._delegation import seeded
from .._names import BASE
from .._typing import Mask
from ..inputs.curves import Curves
from ..learners import (
    PLS,
    Learner,
    check_learner,
    has_base,
    unit_free,
    whole_curve_learner,
)
from ..selection import excluded_by
from ..validation import Cell, Method
from ._entrants import check_learners, check_methods
from ._methods import prepare_method


@dataclass(frozen=True)
class Contest:
    """The checked methods and learners, by name, for one kind of target."""

    methods: dict[str, Any]
    learners: dict[str, Any]
    max_features: int
    kind: str

    @classmethod
    def check(cls, methods: Any, learners: Any, max_features: Any, kind: str) -> Self:
        """Read the arguments of `run_study` and `evaluate`."""
        most = check_count(max_features, "max_features")
        contest = cls(
            check_methods(methods, kind), check_learners(learners, kind), most, kind
        )
        if not contest.cells:
            raise ValueError(
                "LDA has no Base, nor has QDA or the blend. Add another method or "
                "classifier."
            )
        return contest

    @property
    def cells(self) -> list[Cell]:
        if self.kind == "classes":
            whole = [name for name, each in self.learners.items() if has_base(each)]
        else:
            whole = ["pls"]
        return [
            (method, name)
            for method in self.methods
            for name in (whole if self._is_base(method) else self.learners)
        ]

    def excluded(self, curves: Curves) -> Mask:
        """Return the points that no method takes."""
        return np.all([excluded_by(each, curves) for each in self.methods.values()], 0)

    def prepare_methods(self, curves: Curves, seed: int) -> dict[str, Method]:
        """Return each method, ready for curves like these."""
        return {
            name: prepare_method(
                name, method, curves, self.kind, self.max_features, seed
            )
            for name, method in self.methods.items()
        }

    def prepare_learners(
        self, curves: Curves, n_train: int, seed: int
    ) -> dict[Cell, Learner]:
        """Return each cell's learner, for `n_train` or more curves like these."""
        plain = {
            name: check_learner(
                learner if isinstance(learner, str) else seeded(learner, seed)
            ).for_training_size(n_train)
            for name, learner in self.learners.items()
        }

        def prepare(method: str, name: str) -> Learner:
            if not self._is_base(method):
                return unit_free(plain[name]) if curves.is_mixed else plain[name]
            if self.kind == "classes":
                return whole_curve_learner(
                    plain[name], curves.grid, curves.dim_codomain
                )
            return PLS

        return {cell: prepare(*cell) for cell in self.cells}

    def _is_base(self, name: str) -> bool:
        return isinstance(self.methods[name], str) and self.methods[name] == BASE
