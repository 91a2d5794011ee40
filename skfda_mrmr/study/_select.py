"""The whole job for one sample: the points, and a nested score of how they were got."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from .._checks import check_count, check_name, warn
from .._names import BASE, PARTIAL, SELECTORS
from .._parallel import check_jobs, one_thread, run_tasks
from .._progress import progress_bar
from ..inputs import Fold, check_folds
from ..learners import check_learner, has_base
from ..selection import MRMR, MRMRCV, NOTHING_SELECTED, FixedCountCV, selector_for
from ._evaluate import Evaluation, evaluate
from ._metrics import fold_metrics
from ._problem import Problem

_N_FOLDS, _MOST_POINTS = 5, 20
_SMALLEST_ALPHA = 1e-4


@dataclass(frozen=True)
class Choice:
    """The method that won, fitted, and the model on its points if it kept any."""

    method: str
    selector: Any
    model: MRMRCV | None


@dataclass(frozen=True)
class Procedure:
    """How points are chosen, and what then learns from them."""

    methods: Sequence[str]
    learner: str
    n_points: int | None
    alpha: float | None
    seed: int

    @classmethod
    def check(
        cls,
        kind: str,
        methods: Sequence[str] | None,
        learner: str | None,
        n_points: int | None,
        alpha: float | None,
        seed: int,
    ) -> Self:
        """Fill in what suits this kind of target."""
        methods = methods or (["RD", "RP"] if alpha is None else ["RP"])
        for method in methods:
            check_name(method, "method", SELECTORS)
        if alpha is not None and (len(methods) > 1 or methods[0] not in PARTIAL):
            raise ValueError("alpha needs a single method, RP or CP. Name one of them.")
        if alpha is not None and not _SMALLEST_ALPHA <= alpha < 1:
            raise ValueError(f"alpha is a chance from {_SMALLEST_ALPHA:g} to below 1.")
        if n_points is not None:
            check_count(n_points, "The number of points")
        learner = learner or ("lda" if kind == "classes" else "ridge")
        seed = check_count(seed, "The seed", 0, maximum=2**32 - 1)
        return cls(methods, learner, n_points, alpha, seed)

    def fit(self, problem: Problem) -> Choice:
        """Choose the points, and fit the learner to them."""
        selectors = [selector_for(method) for method in self.methods]
        if self.alpha is None:
            kind = FixedCountCV if self.n_points else MRMRCV
            model = self._tune(kind, selectors, self.n_points or _MOST_POINTS, problem)
            results = model.cv_results_
            best = results["rank_test_score"].argmin()
            position = results["selector"][best] if "selector" in results else 0
            return Choice(self.methods[position], model.selector_, model)
        tested = selectors[0].set_params(
            n_features_to_select=_MOST_POINTS,
            alpha=self.alpha,
            n_permutations=math.ceil(10 / self.alpha) - 1,  # 10 draws lie beyond it
            target=problem.labels.kind,
            random_state=self.seed,
        )
        tested.fit(problem.curves, problem.labels, problem.groups)
        if not len(indices := tested.selected_indices_):
            return Choice(self.methods[0], tested, None)
        given = MRMR(include=tested.get_support())
        model = self._tune(MRMRCV, given, len(indices), problem)
        return Choice(self.methods[0], tested, model)

    def _tune(
        self, kind: type[MRMRCV], selector: Any, most: int, problem: Problem
    ) -> MRMRCV:
        is_classes = problem.labels.kind == "classes"
        return kind(
            self.learner,
            selector=selector,
            max_features=most,
            cv=problem.splitter(_N_FOLDS, self.seed),
            scoring="accuracy" if is_classes else "neg_mean_squared_error",
        ).fit(problem.curves, problem.labels, problem.groups)


def select(
    problem: Problem, procedure: Procedure, n_jobs: int | None, verbose: bool
) -> tuple[Choice, pd.DataFrame]:
    """Return the choice on all curves, and its nested score beside two others."""
    check_jobs(n_jobs)
    splitter = problem.splitter(_N_FOLDS, procedure.seed)
    folds = check_folds(splitter, problem.curves, problem.labels, problem.groups)
    with one_thread():
        choice = procedure.fit(problem)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", NOTHING_SELECTED)
            tasks = ((fold, problem, procedure) for fold in folds)
            results = run_tasks(_score_fold, tasks, n_jobs, prefer="threads")
            bar = progress_bar(results, "Validating", "fold", verbose, total=len(folds))
            rows = [row for fold in bar for row in fold]
    found = len(choice.selector.selected_indices_)
    if found < (procedure.n_points or 0):
        warn(f"These curves allow only {found} points, not {procedure.n_points}.")
    if procedure.alpha is not None and found == _MOST_POINTS:
        warn(f"The search ends at {found} points, though more may pass the test.")
    scores = Evaluation(pd.DataFrame(rows)).summary()
    names = {"method": "curves", "classifier": "learner", "regressor": "learner"}
    return choice, scores.rename(columns=names)


def _score_fold(
    fold: Fold, problem: Problem, procedure: Procedure
) -> list[dict[str, Any]]:
    """Repeat every choice without the held-out curves, and then predict these."""
    train, test = fold
    known, held_out = problem.rows(train), problem.curves.rows(test)
    answers, is_classes = known.labels, known.labels.kind == "classes"
    blind = check_learner(procedure.learner).fit(
        {}, known.curves.at([]), answers.values, answers.kind
    )
    guesses = predictions = blind.predict(held_out.at([]))
    choice = procedure.fit(known)
    if choice.model is not None:
        predictions = answers.to_values(
            answers.to_learnable(choice.model.predict(held_out))
        )
    rival = procedure.learner if has_base(procedure.learner) else "svm"
    whole = evaluate(
        problem.curves,
        problem.labels,
        methods=BASE,
        classifiers=rival if is_classes else None,
        cv=[fold],
        groups=problem.groups,
        random_state=procedure.seed,
        verbose=False,
    ).folds.iloc[0]
    selected = fold_metrics(predictions, problem.labels, test)
    selected["n_features"] = len(choice.selector.selected_indices_)
    none = fold_metrics(guesses, problem.labels, test) | {"n_features": 0}
    role = "classifier" if is_classes else "regressor"
    entries = {
        ("selected points", procedure.learner): selected,
        ("whole curves", whole[role]): dict(whole[list(selected)]),
        ("no points", "majority" if is_classes else "mean"): none,
    }
    return [
        {"method": method, role: learner, **values}
        for (method, learner), values in entries.items()
    ]
