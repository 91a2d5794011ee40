"""Methods and learners set against each other on the same curves."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from .._checks import check_count, warn
from .._delegation import seeded
from .._names import BASE
from .._typing import Mask
from ..inputs.curves import Curves
from ..learners import (
    PLS,
    Learner,
    check_learner,
    has_base,
    is_functional,
    needs_whole_curves,
    on_whole_curves,
    unit_free,
    whole_curve_learner,
)
from ..selection import excluded_by
from ..validation import Cell, Method
from ._entrants import check_learners, check_methods
from ._methods import count_parameter, has_fixed_count, prepare_method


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
        paired = {learner for _, learner in contest.cells}
        for name, learner in contest.learners.items():
            if name not in paired and needs_whole_curves(learner):
                raise ValueError(
                    f"{name!r} is an estimator of scikit-fda that takes whole curves, "
                    "and not selected points. Use it as a classifier with the method "
                    "Base."
                )
        if not contest.cells:
            raise ValueError(
                "LDA has no Base, nor has QDA or the blend. Add another method or "
                "classifier."
            )
        has_pair = any(isinstance(each, tuple) for each in contest.methods.values())
        if has_pair and "blend" in contest.learners.values():
            raise ValueError(
                "The blend mixes nested sets of points, which a transformer that is "
                "fitted for each count need not give. Use another classifier."
            )
        contest._warn_of_fixed_counts()
        return contest

    def _warn_of_fixed_counts(self) -> None:
        """Warn of a method that has to keep all its points while others' are tuned."""
        selecting = {k: v for k, v in self.methods.items() if not self._is_base(k)}
        fixed = [name for name, each in selecting.items() if has_fixed_count(each)]
        if len(fixed) == len(selecting) or self.max_features == 1:
            return
        for name in fixed:
            advice = (
                "If it has a parameter for its count, give a pair of it and that name."
            )
            if parameter := count_parameter(selecting[name]):
                advice = (
                    "To tune its count too, give it as a pair: "
                    f"methods={{{name!r}: (selector, {parameter!r})}}."
                )
            warn(
                f"The number of points is not tuned for method {name!r}, which keeps "
                "all that it selects, but it is for the others. That favours them. "
                + advice
            )

    @cached_property
    def cells(self) -> list[Cell]:
        on_points = [
            k for k, each in self.learners.items() if not needs_whole_curves(each)
        ]
        if self.kind == "classes":
            whole = [name for name, each in self.learners.items() if has_base(each)]
        else:
            whole = ["pls"]
        return [
            (method, name)
            for method in self.methods
            for name in (whole if self._is_base(method) else on_points)
        ]

    def excluded(self, curves: Curves) -> Mask:
        """Return the points that no method takes."""
        return np.all([excluded_by(each, curves) for each in self.selectors], axis=0)

    @property
    def selectors(self) -> list[Any]:
        """Each method's code or transformer, without the name of its count."""
        return [m[0] if isinstance(m, tuple) else m for m in self.methods.values()]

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
            if self.kind == "classes" and is_functional(self.learners[name]):
                return on_whole_curves(plain[name], curves)
            if self.kind == "classes":
                return whole_curve_learner(
                    plain[name], curves.grid, curves.dim_codomain
                )
            return PLS

        return {cell: prepare(*cell) for cell in self.cells}

    def _is_base(self, name: str) -> bool:
        return isinstance(self.methods[name], str) and self.methods[name] == BASE
