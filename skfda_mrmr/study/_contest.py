"""Methods and learners set against each other on the same curves."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any, Self

import numpy as np

from .._checks import check_count, warn
from .._delegation import seeded
from .._names import BASE, WHOLE_CURVE_REGRESSOR
from .._typing import Floats, Mask
from ..inputs.curves import Curves
from ..learners import (
    PLS,
    Converting,
    Learner,
    check_learner,
    has_base,
    is_functional,
    needs_whole_curves,
    on_whole_curves,
    taking,
    unit_free,
    whole_curve_learner,
)
from ..selection import ImpactClassifier, excluded_by, selected_by
from ..validation import Cell, Method, Selected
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
    def check(
        cls,
        methods: Any,
        learners: Any,
        max_features: Any,
        kind: str,
        *,
        only_selects: bool = False,
    ) -> Self:
        """Read the arguments of `run_study` and `evaluate`."""
        most = check_count(max_features, "max_features")
        named = check_methods(methods, kind)
        if only_selects:
            return cls(named, {}, most, kind)
        contest = cls(named, check_learners(learners, kind), most, kind)
        paired = {learner for _, learner in contest.cells}
        for name in contest._only_on_whole_curves:
            if name not in paired:
                role = "classifier" if kind == "classes" else "regressor"
                raise ValueError(
                    f"{name!r} is an estimator of scikit-fda that takes whole curves, "
                    f"and not selected points. Use it as a {role} with the method Base."
                )
        own = contest.learners.get(WHOLE_CURVE_REGRESSOR)
        has_base_row = any(map(contest._is_base, named))
        if kind != "classes" and has_base_row and is_functional(own):
            raise ValueError(
                f"Base has a regressor of its own that is called "
                f"{WHOLE_CURVE_REGRESSOR!r}. Give yours another name."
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
        on_points = [k for k in self.learners if k not in self._only_on_whole_curves]
        if self.kind == "classes":
            whole = [name for name, each in self.learners.items() if has_base(each)]
        else:
            whole = [k for k, each in self.learners.items() if is_functional(each)]
            whole = [WHOLE_CURVE_REGRESSOR, *whole] if self.learners else []
        return [
            (method, name)
            for method in self.methods
            for name in (whole if self._is_base(method) else on_points)
        ]

    @cached_property
    def tasks(self) -> dict[str, list[str]]:
        """Each method that is to be fitted, with the learners that it meets."""
        tasks = {k: [name for m, name in self.cells if m == k] for k in self.methods}
        return {k: names for k, names in tasks.items() if names or not self.learners}

    @cached_property
    def _only_on_whole_curves(self) -> list[str]:
        return [k for k, each in self.learners.items() if needs_whole_curves(each)]

    def excluded(self, curves: Curves) -> Mask:
        """Return the points that no method takes."""
        return np.all([excluded_by(each, curves) for each in self.selectors], axis=0)

    @property
    def selectors(self) -> list[Any]:
        """Each method's code or transformer, without the name of its count."""
        return [m[0] if isinstance(m, tuple) else m for m in self.methods.values()]

    def prepare_method(self, name: str, curves: Curves, seed: int) -> Method:
        """Return a method, ready for curves like these."""
        method = self.methods[name]
        arguments = name, method, curves, self.kind, self.max_features, seed
        if not isinstance(method, str):
            return prepare_method(*arguments)
        key = name, curves.values.shape[1:]  # all that a code's search depends on
        if key not in self._prepared_codes:
            self._prepared_codes[key] = prepare_method(*arguments)
        return self._prepared_codes[key]

    @cached_property
    def _prepared_codes(self) -> dict[Any, Method]:
        return {}

    def prepare_learner(
        self, cell: Cell, curves: Curves, n_train: int, seed: int
    ) -> Learner:
        """Return a cell's learner, for `n_train` or more curves like these."""
        method, name = cell
        is_base = self._is_base(method)
        if is_base and self.kind != "classes" and name == WHOLE_CURVE_REGRESSOR:
            return PLS
        given = self.learners[name]
        if isinstance(given, str):
            learner = _named_learner(given, n_train)
        else:
            learner = check_learner(seeded(given, seed))
        if not is_base:
            return unit_free(learner) if curves.is_mixed else learner
        if isinstance(given, str):
            return whole_curve_learner(learner, curves.grid, curves.dim_codomain)
        # One that also takes an array gets that where the curves are no FDataGrid.
        is_array = curves.is_mixed and name not in self._only_on_whole_curves
        if is_functional(given) and not is_array:
            learner = on_whole_curves(learner, curves)
        elif isinstance(given, ImpactClassifier):  # it tells covariates from points
            learner = taking(learner, lambda rows: curves.holding(rows).as_input())
        return replace(learner, selected=partial(_selected_by_learner, curves))

    def _is_base(self, name: str) -> bool:
        return isinstance(self.methods[name], str) and self.methods[name] == BASE


@lru_cache
def _named_learner(name: str, n_train: int) -> Learner:
    return check_learner(name).for_training_size(n_train)


def _selected_by_learner(
    curves: Curves, fitted: Any, matrix: Floats
) -> Selected | None:
    try:
        if isinstance(fitted, Converting):
            return selected_by(fitted.estimator, fitted.convert(matrix), curves)
        return selected_by(fitted, matrix, curves)
    except Exception as error:  # its predictions are sound all the same
        warn(f"A learner's own points could not be read, so all are counted: {error}")
        return None
