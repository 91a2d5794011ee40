"""A model is made of one choice on all the curves, its assessment and an export."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from .._parallel import check_jobs, one_thread
from ..inputs import Curves, Outline, Points, Problem
from ..learners import export
from ..preparation import Preparation
from ..selection import MRMRCV, NOTHING_SELECTED, as_rmse, best_by_count
from ._assessment import SELECTED, Assessment, assess
from ._contents import Contents, ValidationCurve
from ._procedure import Procedure
from ._remarks import remarks
from ._trust import Cloud


@dataclass(frozen=True)
class Job:
    """The `raw` curves on their `source` points, and the `problem` once prepared."""

    raw: Curves
    source: Points
    preparation: Preparation
    problem: Problem
    names: list[str | None]

    def run(
        self, procedure: Procedure, n_jobs: int | None, verbose: bool
    ) -> tuple[Contents, MRMRCV]:
        """Return the model, and the estimator that it is exported from."""
        check_jobs(n_jobs)
        with one_thread(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "n_features_to_select=")  # told once
            choice = procedure.choose(self.problem)
            warnings.filterwarnings("ignore", NOTHING_SELECTED)
            assessment = assess(self.problem, procedure, n_jobs, verbose)
            return self._export(procedure, choice, assessment), choice

    def _export(
        self, procedure: Procedure, choice: MRMRCV, assessment: Assessment
    ) -> Contents:
        problem, labels, steps = self.problem, self.problem.labels, self.preparation
        values, learner = (
            problem.curves.at(choice.selected_indices_),
            str(choice.learner_),
        )
        return Contents(
            names=self.names,
            classes=labels.classes,
            source=self.source,
            preparation=steps,
            indices=choice.selected_indices_,
            method=procedure.methods[choice._position],
            learner=learner,
            predictor=export(learner, choice.best_estimator_, values, labels.values),
            cloud=Cloud.fit(values, assessment.folds),
            outline=Outline.of(np.where(steps.excluded, np.nan, self.raw.matrix)),
            scores=assessment.scores,
            measured=labels.values,
            predicted=assessment.predicted[SELECTED],
            validation=self._validation(procedure, choice),
            remarks=[
                *remarks(problem, procedure, assessment, choice.n_features_, learner)
            ],
            probabilities=assessment.probabilities.get(SELECTED),
            is_balanced=procedure.is_balanced,
            class_clouds=[
                Cloud.fit(values, assessment.folds, labels.values, code)
                for code in range(0 if labels.classes is None else len(labels.classes))
            ],
        )

    def _validation(
        self, procedure: Procedure, choice: MRMRCV
    ) -> list[ValidationCurve]:
        """Return how each method and learner validated, as RMSE or accuracy."""
        if not choice.n_features_:
            return []
        if procedure.alpha:  # tested points were chosen on all the curves: rank anew
            ranked = replace(procedure, alpha=None, max_points=choice.n_features_)
            choice = ranked.choose(self.problem)
        curves, y = [], self.problem.labels.values
        metric = "accuracy" if "mean_test_accuracy" in choice.cv_results_ else "score"
        for position, name, counts, *scores in best_by_count(
            choice.cv_results_, metric
        ):
            if self.problem.labels.classes is None:
                unit = y.std() if y.ndim == 1 else 1.0  # several have no common one
                scores = [unit * each for each in as_rmse(*scores)]
            cell = procedure.methods[position], name or procedure.learners[0]
            curves.append(ValidationCurve(*cell, counts, *scores))
        return curves
