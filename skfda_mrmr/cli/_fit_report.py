"""The report of `fit`, for a reader who is no statistician."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._checks import warn
from .._render import ERROR_FORMATS, as_records, as_text, render
from ..learners import Linear
from ..model import Assessment, Contents, Procedure
from . import _report
from ._job import Job

_FORMATS = {
    "validation_rmse": ERROR_FORMATS["rmse"],
    "validation_accuracy": ".1f",
    "slope": ".10g",
}


@dataclass(frozen=True)
class FitReport:
    """All that `fit` has found; `test` is a row of scores, if there are test curves."""

    target: str
    job: Job
    procedure: Procedure
    assessment: Assessment
    model: Contents
    test: pd.DataFrame | None

    def markdown(self) -> str:
        """Write it for a person."""
        job, procedure, assessment = self.job, self.procedure, self.assessment
        sections = [
            *_report.opening(job, self.target),
            *_report.listing(job, procedure, assessment, self._points(), _FORMATS),
            *_explain(job, procedure, self.model),
            *_report.held_out(assessment.scores),
            *self.model.remarks,
        ]
        if self.test is not None:
            table = render(self.test, "markdown", ERROR_FORMATS)
            sections += ["## Score on the test curves", table]
        return "\n\n".join(sections)

    def json(self) -> str:
        """Write it for a program."""
        more: dict[str, Any] = {
            "learner": self.model.learner,
            "remarks": self._remarks(),
        }
        more |= _intercept(self.model)
        if self.test is not None:
            (more["test"],) = as_records(self.test)
        return _report.as_json(
            self.job, self.target, self.assessment, self._points(), **more
        )

    def csv(self) -> str:
        """Write it for a spreadsheet, which needs every digit of a line."""
        for remark in self._remarks():
            warn(remark)
        points, more = self._points(), {"learner": self.model.learner}
        if line := _intercept(self.model):
            points["slope"], more["intercept"] = (
                points["slope"].map(repr),
                repr(line["intercept"]),
            )
        if self.test is not None:
            more |= as_records(self.test.add_prefix("test_"))[0]
        return _report.as_csv(self.job, self.assessment, points, **more)

    def _points(self) -> pd.DataFrame:
        return _report.points_table(self.assessment, **_by_point(self.model))

    def _remarks(self) -> list[str]:
        return _report.shortfalls(self.procedure, self.assessment) + self.model.remarks


def _intercept(model: Contents) -> dict[str, float]:
    """Return the intercept under its name, if the model is a line."""
    line = model.predictor
    return {"intercept": line.intercept.item()} if isinstance(line, Linear) else {}


def _by_point(model: Contents) -> dict[str, Any]:
    """Return the validation score of the points up to each, and any slopes."""
    curves = [
        pd.Series(c.scores, c.counts)
        for c in model.validation
        if c.method == model.method
    ]
    scores = pd.DataFrame(curves).reindex(
        columns=np.arange(1.0, 1 + len(model.indices))
    )
    if model.classes is not None:
        return {"validation_accuracy": scores.max().to_numpy(float)}
    slopes = (
        {"slope": model.predictor.slopes} if isinstance(model.predictor, Linear) else {}
    )
    return {"validation_rmse": scores.min().to_numpy(float), **slopes}


def _explain(job: Job, procedure: Procedure, model: Contents) -> list[str]:
    if not len(model.indices):
        return []
    target = as_text(model.names[0], "markdown")
    what = (
        f"error (RMSE) of the points up to it, in the units of {target}"
        if model.classes is None
        else "accuracy (%) of the points up to it"
    )
    learner = f"The learner is {model.learner}"
    if rivals := [name for name in procedure.learners if name != model.learner]:
        learner += f", which validation preferred to {', '.join(rivals)}"
    sentences = [
        f"Beside each point is the validation {what}. It guided the choice, so it "
        f"flatters.\n{learner}."
    ]
    if line := _intercept(model):
        value = "prepared value" if job.preparation.words else "value"
        sentences.append(
            f"{target} = intercept + the sum of each point's {value} times its slope, "
            f"with intercept {line['intercept']:.10g}."
        )
    return sentences
