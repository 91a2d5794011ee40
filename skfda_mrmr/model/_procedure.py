"""The settings of `fit_model`, and the `MRMRCV` that they stand for."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from .._checks import check_count, check_generator, check_name, check_real
from .._messages import cure, option
from .._names import CLASSIFIERS, PARTIAL, REGRESSORS, RULES, SELECTORS
from ..inputs.targets import Labels
from ..selection import (
    MRMRCV,
    Problem,
    check_cv,
    inner_folds,
    selector_for,
    validation_scoring,
)

_SMALLEST_ALPHA = 1e-4


@dataclass(frozen=True)
class Procedure:
    """How the method, the learner and the count are chosen for one sample.

    Unless it `pools` the held-out curves, classes get the folds' mean accuracy alone.
    """

    methods: Any = None
    learners: Any = None
    n_points: int | None = None
    max_points: int = 20
    alpha: float | None = None
    rule: str = "best"
    spacing: float | None = None
    seed: Any = 0
    class_weight: str | None = None
    cv: Any = None
    pools: bool = True

    def __post_init__(self) -> None:
        check_name(self.rule, "rule", RULES)
        check_cv(self.cv)
        if self.class_weight is not None:
            check_name(self.class_weight, "class_weight", ["balanced"])
        check_count(self.max_points, option("max_points"))
        if self.n_points is not None:
            check_count(self.n_points, option("n_points"))
        if self.spacing is not None:
            check_real(self.spacing, option("spacing"), at_least=0)
        deciding = {"n_points": None, "alpha": None, "rule": "best"}
        given = [
            option(k) for k, unset in deciding.items() if getattr(self, k) != unset
        ]
        if len(given) > 1:
            raise ValueError(
                cure("{} and {} both decide how many points. Give one of them.", *given)
            )
        alpha = self.alpha
        if (
            alpha is not None
            and not _SMALLEST_ALPHA <= check_real(alpha, option("alpha")) < 1
        ):
            raise ValueError(f"alpha is a chance from {_SMALLEST_ALPHA:g} to below 1.")

    @property
    def is_balanced(self) -> bool:
        return self.class_weight is not None

    def for_target(self, kind: str) -> Self:
        """Fill in the methods and learners that suit this kind of target."""
        is_classes, seed = kind == "classes", self.seed
        methods = check_names(self.methods, "method", SELECTORS) or (
            ("RD", "RP") if is_classes and self.alpha is None else ("RP",)
        )
        if self.alpha is not None and (len(methods) > 1 or methods[0] not in PARTIAL):
            raise ValueError("alpha needs a single method, RP or CP. Name one of them.")
        suited = CLASSIFIERS if is_classes else REGRESSORS
        learners = check_names(self.learners) or (("blend",) if is_classes else suited)
        if wrong := [name for name in learners if name not in suited]:
            role = "regressor" if is_classes else "classifier"
            raise ValueError(
                f"{wrong[0]!r} is a {role}, but the target is read as "
                f"{'classes' if is_classes else 'a response'}. Name one of "
                f"{', '.join(suited)}; or read the target otherwise, with "
                + option("target", "continuous" if is_classes else "classes")
                + "."
            )
        if self.is_balanced and (not is_classes or "svm" in learners):
            raise ValueError(
                option("class_weight", "balanced") + " weighs the probabilities of "
                f"classes, and {'svm' if is_classes else 'a response'} has none. Leave "
                "it out" + ", or name another learner" * is_classes + "."
            )
        if seed is None or isinstance(
            seed, np.random.Generator | np.random.RandomState
        ):
            seed = int(check_generator(seed).integers(2**32))
        check_count(seed, option("random_state"), 0, maximum=2**32 - 1)
        return replace(self, methods=methods, learners=learners, seed=seed)

    def choose(self, problem: Problem, *, takes_points: bool = True) -> MRMRCV:
        """Return the fitted estimator. It knows classes by their codes.

        Unless it `takes_points`, it learns from the covariates alone.
        """
        folds, labels = inner_folds(problem, self.cv, self.seed), problem.labels
        if labels.classes is not None:
            codes = Labels(labels.values, np.arange(len(labels.classes)))
            problem = replace(problem, labels=codes)
        selectors = [
            selector_for(code).set_params(spacing=self.spacing) for code in self.methods
        ]
        estimator = MRMRCV(
            list(self.learners),
            selector=selectors,
            max_features=self.n_points or self.max_points,
            scoring=validation_scoring(labels),
            rule=self.rule,
        )
        if not takes_points:
            selectors[0]._keep(problem.curves, np.empty(0, dtype=np.intp))
            return estimator._fit(problem, folds, tested=selectors[0])
        if self.alpha is None:
            return estimator._fit(problem, folds, keeps_most=self.n_points is not None)
        selectors[0].set_params(
            n_features_to_select=self.max_points,
            alpha=self.alpha,
            n_permutations=math.ceil(10 / self.alpha) - 1,  # 10 draws lie beyond it
            random_state=self.seed,
        )
        tested = selectors[0]._fit(problem.curves, problem.labels, problem.groups)
        return estimator._fit(problem, folds, tested=tested)


def check_names(
    given: Any, what: str = "learner", known: Iterable[str] = CLASSIFIERS + REGRESSORS
) -> tuple[str, ...]:
    """Read one name or several; None is none."""
    if given is None:
        return ()
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    names, known = list(given) if is_several else [given], list(known)
    if not names:
        raise ValueError(f"No {what} is named. Name one, or leave the option out.")
    if isinstance(given, dict) or not all(isinstance(name, str) for name in names):
        raise TypeError(
            f"A model takes each {what} by its name, such as {known[0]!r}, so that it "
            f"can be saved; got {given!r}. For an estimator of your own, use MRMRCV."
        )
    return tuple(dict.fromkeys(check_name(name, what, known) for name in names))
