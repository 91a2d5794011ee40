"""The settings of `fit_model`, and the choice that they stand for."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from .._checks import check_count, check_name, check_real
from .._messages import cure, option
from .._names import CLASSIFIERS, MODEL_METHODS, PARTIAL, REGRESSORS, RULES, SUBSET
from ..learners import check_learner
from ..samples import FEWEST_IN_ORDER, Sample
from ..selection import Choice, Winner, selector_for
from ..validation import Splitter, check_nested_cv, inner_folds, validation_scoring
from ._outlying_points import outlying_points

_SMALLEST_ALPHA = 1e-4


@dataclass(frozen=True, kw_only=True)
class Procedure:
    """How the method, the learner and the count are chosen for one sample."""

    methods: tuple[str, ...] = ()
    learners: tuple[str, ...] = ()
    n_points: int | None = None
    max_points: int = 20
    alpha: float | None = None
    rule: str = "best"
    spacing: float | None = None
    seed: int = 0
    class_weight: str | None = None
    cv: int | Splitter | None = None
    is_ordered: bool = False  # for the test

    def __post_init__(self) -> None:
        check_name(self.rule, "rule", RULES)
        check_nested_cv(self.cv)
        check_count(self.seed, option("random_state"), 0, maximum=2**32 - 1)
        if self.class_weight is not None:
            check_name(self.class_weight, "class_weight", ["balanced"])
        check_count(self.max_points, option("max_points"))
        if self.n_points is not None:
            check_count(self.n_points, option("n_points"))
        if self.spacing is not None:
            check_real(self.spacing, option("spacing"), at_least=0)
        deciding = {"n_points": None, "alpha": None, "rule": "best"}
        given = [option(k) for k, usual in deciding.items() if vars(self)[k] != usual]
        if len(given) > 1:
            raise ValueError(
                cure("{} and {} both decide how many points. Give one of them.", *given)
            )
        alpha = self.alpha
        name = option("alpha")
        if alpha is not None and not _SMALLEST_ALPHA <= check_real(alpha, name) < 1:
            raise ValueError(f"alpha is a chance from {_SMALLEST_ALPHA:g} to below 1.")

    @property
    def is_balanced(self) -> bool:
        return self.class_weight is not None

    def for_target(self, kind: str) -> Self:
        """Fill in the methods and learners that suit this kind of target."""
        is_classes = kind == "classes"
        methods = self.methods or self._default_methods(is_classes)
        if SUBSET in methods and self.n_points is None:
            raise ValueError(
                f"The method {SUBSET} finds the best set of a given size. Give that "
                "with " + option("n_points") + "."
            )
        if self.alpha is not None and (len(methods) > 1 or methods[0] not in PARTIAL):
            raise ValueError("alpha needs a single method, RP or CP. Name one of them.")
        suited = CLASSIFIERS if is_classes else REGRESSORS
        learners = self.learners or (("blend",) if is_classes else suited)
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
                "it out" + (", or name another learner." if is_classes else ".")
            )
        return replace(self, methods=methods, learners=learners)

    def _default_methods(self, is_classes: bool) -> tuple[str, ...]:
        greedy = ("RD", "RP") if is_classes and self.alpha is None else ("RP",)
        return greedy if self.n_points is None else (*greedy, SUBSET)

    def test(self, sample: Sample) -> Any:
        """Return the selector whose points pass the test, or None without `alpha`."""
        if self.alpha is None:
            return None
        selector = selector_for(self.methods[0]).set_params(
            spacing=self.spacing,
            exclude=outlying_points(sample),
            n_features_to_select=self.max_points,
            alpha=self.alpha,
            n_permutations=math.ceil(10 / self.alpha) - 1,  # 10 draws lie beyond it
            random_state=self.seed,
            ordered=self.is_ordered and _has_long_runs(sample),
        )
        return selector.fit(sample.curves, sample.target, sample.groups)

    def choose(
        self, sample: Sample, *, takes_points: bool = True, tested: Any = None
    ) -> Winner:
        """Return what validates best. Its estimator knows classes by their codes.

        Unless it `takes_points`, it learns from the covariates alone. `tested` is the
        result of `test`, if that is known.
        """
        folds = inner_folds(sample, self.cv, self.seed)
        labels = sample.target
        if labels.n_classes:
            codes = replace(labels, classes=np.arange(labels.n_classes))
            sample = replace(sample, target=codes)
        outlying = outlying_points(sample)
        limits = {"spacing": self.spacing, "exclude": outlying}
        rankers = [selector_for(code).set_params(**limits) for code in self.methods]
        points = None if takes_points else np.empty(0, dtype=np.intp)
        if takes_points and (tested := tested or self.test(sample)):
            rankers = [tested]
            points = tested.selected_indices_
        learners = {name: check_learner(name) for name in self.learners}
        most = self.n_points or self.max_points
        scoring = validation_scoring(labels)
        keeps_most = bool(self.n_points)
        choice = Choice(rankers, learners, most, scoring, self.rule, keeps_most)
        return choice.make(sample, folds, points=points)


def _has_long_runs(sample: Sample) -> bool:
    """Whether an autoregression can be fitted. In small groups, slow drift cancels."""
    rows = sample.with_design(None, is_ordered=True).row_filter
    return rows.run_length >= FEWEST_IN_ORDER


def check_names(given: Any, what: str = "learner") -> tuple[str, ...]:
    """Read the name of a learner or a method, or several; None is none."""
    if given is None:
        return ()
    known = list(MODEL_METHODS if what == "method" else CLASSIFIERS + REGRESSORS)
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    names = list(given) if is_several else [given]
    if not names:
        raise ValueError(f"No {what} is named. Name one, or leave the option out.")
    if isinstance(given, dict) or not all(isinstance(name, str) for name in names):
        raise TypeError(
            f"A model takes each {what} by its name, such as {known[0]!r}, so that it "
            f"can be saved; got {given!r}. For an estimator of your own, use MRMRCV."
        )
    return tuple(dict.fromkeys(check_name(name, what, known) for name in names))
