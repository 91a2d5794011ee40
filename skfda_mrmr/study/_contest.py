"""Methods and classifiers set against each other on the same curves."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from .._checks import check_count
from .._jit import kernel
from .._typing import Floats, Ints
from ..inputs import Curves
from ..learners import Learner, check_learner, has_base, whole_curve_learner
from ..selection import Method, Scoring
from ._entrants import BASE, check_classifiers, check_methods
from ._methods import prepare_method, seeded

Cell = tuple[str, str]
"""A method's name and a classifier's."""


@dataclass(frozen=True)
class Contest:
    """The checked methods and classifiers, by name."""

    methods: dict[str, Any]
    classifiers: dict[str, Any]
    max_features: int

    @classmethod
    def check(cls, methods: Any, classifiers: Any, max_features: Any) -> Self:
        """Read the arguments of `run_study` and `evaluate`."""
        most = check_count(max_features, "max_features")
        contest = cls(check_methods(methods), check_classifiers(classifiers), most)
        if not contest.cells:
            raise ValueError("LDA has no Base. Add another method or classifier.")
        return contest

    @property
    def cells(self) -> list[Cell]:
        return [
            (method, name)
            for method in self.methods
            for name, classifier in self.classifiers.items()
            if has_base(classifier) or not self._is_base(method)
        ]

    def learners(self, curves: Curves, n_train: int, seed: int) -> dict[Cell, Learner]:
        """Return each cell's learner, for `n_train` or more curves like these."""
        plain = {
            name: check_learner(
                classifier if isinstance(classifier, str) else seeded(classifier, seed)
            ).for_training_size(n_train)
            for name, classifier in self.classifiers.items()
        }
        axes = curves.grid.axes if curves.grid else None
        return {
            (method, name): whole_curve_learner(plain[name], axes, curves.dim_codomain)
            if self._is_base(method)
            else plain[name]
            for method, name in self.cells
        }

    def prepare_methods(
        self, curves: Curves, kind: str, seed: int
    ) -> dict[str, Method]:
        """Return each method, ready for curves like these and this kind of target."""
        return {
            name: prepare_method(name, method, curves, kind, self.max_features, seed)
            for name, method in self.methods.items()
        }

    def _is_base(self, name: str) -> bool:
        return isinstance(self.methods[name], str) and self.methods[name] == BASE


@kernel
def _per_cent_right(predictions: NDArray[np.int32], truth: Ints) -> Floats:
    n_rows, n_candidates, _ = predictions.shape
    out = np.empty((n_rows, n_candidates))
    for row in range(n_rows):
        for candidate in range(n_candidates):
            hits = 0
            for i in range(len(truth)):
                hits += predictions[row, candidate, i] == truth[i]
            out[row, candidate] = 100 * hits / len(truth)
    return out


ACCURACY = Scoring(
    lambda path, truth: _per_cent_right(np.ascontiguousarray(path), truth)
)


def accuracy(predictions: NDArray[Any], truth: Ints) -> float:
    """Return the share of right predictions, in per cent."""
    return 100 * int(np.count_nonzero(predictions == truth)) / len(truth)


def one_thread() -> AbstractContextManager[Any]:
    """Hold BLAS to one thread: workers fill the cores, and sums keep their order."""
    return _controller().limit(limits=1)


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()
