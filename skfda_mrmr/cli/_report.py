"""The report of `fit` and `select`, for a reader who is no statistician."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._checks import warn
from .._render import ERROR_FORMATS, as_records, as_text, render
from ..learners import Linear
from ..model import Contents, Job, Procedure, describe_suspects
from ._verdict import describe_folds, describe_job, headline

_ONLY_PREDICT = (
    "These points are chosen to predict. For how sure each place is, use "
    "`skfda-mrmr locate`."
)
_OF_CLASSES = "balanced_accuracy", "auc", "log_loss"
_FORMATS = ERROR_FORMATS | {
    "validation_rmse": ERROR_FORMATS["rmse"],
    "validation_accuracy": ".1f",
    "slope": ".10g",
    "score": "#.3g",
    "pvalue": ".2g",
    "n_features": ".1f",
}


@dataclass(frozen=True)
class SearchReport:
    """The points of a model and their scores, with the file's other `columns`."""

    columns: list[str]
    job: Job
    procedure: Procedure
    model: Contents
    selector: Any

    def markdown(self) -> str:
        """Write it for a person."""
        opening = describe_job(self.job, self.columns)
        return "\n\n".join([*opening, *self._listing(), *self._scores()])

    def json(self) -> str:
        """Write it for a program, with null for a number that is not finite."""
        return json.dumps(self._content(), indent=2, allow_nan=False)

    def csv(self) -> str:
        """Write a row for each point, with the same scores on every row."""
        scores = self.model.scores.drop(columns=["curves", "n_features"])
        selected, whole, _, *alone = scores.to_dict("records")
        shared = {"method": self.model.method, **selected}
        shared |= {f"whole_{name}": value for name, value in whole.items()}
        points = self._points()
        shared |= self._more_columns(points)
        # These come last, so that the others keep their places.
        for name in [name for name in shared if name.endswith(_OF_CLASSES)]:
            shared[name] = shared.pop(name)
        for row in alone:
            shared |= {f"covariates_{name}": value for name, value in row.items()}
        if "measured_near" in points:
            shared["measured_near"] = points.pop("measured_near")
        for row in self._rivals()[scores.columns[1:]].to_dict("records"):
            shared |= {f"whole_kernel_{name}": value for name, value in row.items()}
        rows = points if len(points) else points.reindex([0])
        return render(rows.assign(**shared), "csv")

    def _content(self) -> dict[str, Any]:
        model, curves = self.model, self.job.sample.curves
        points = self._points().assign(point=model.points)
        if self._unit() == "date":
            points["date"] = self._names()
        return {
            "target": model.names[0],
            "kind": model.kind,
            "n_curves": len(curves),
            "n_points": curves.n_points,
            "unit": model.channels[0].grid.labels[0],
            "method": model.method,
            "points": as_records(points),
            "scores": as_records(model.scores),
        } | self._whole_curves(fewest=2)

    def _whole_curves(self, fewest: int) -> dict[str, Any]:
        rows = as_records(self.model.whole_curves)
        return {"whole_curves": rows} if len(rows) >= fewest else {}

    def _more_columns(self, points: pd.DataFrame) -> dict[str, Any]:
        return {}

    def _rivals(self) -> pd.DataFrame:
        return self.model.whole_curves[:0]

    def _scores(self) -> list[str]:
        model, made = self.model, "every choice made"
        if any(
            each.resampling and each.resampling.population for each in model.channels
        ):
            made = "every choice but the pooling made"
        table = pd.concat([model.scores[:1], model.whole_curves, model.scores[2:]])
        title = f"## Scores on held-out curves, with {made} without them"
        return [title, render(table, "markdown", _FORMATS)]

    def _listing(self) -> list[str]:
        """Write the points, under a heading that says what they were compared with."""
        model, points = self.model, self._points()
        title = "## Points selected by " + _winner(model.method, self.procedure.methods)
        if not len(points):
            return [title, "None is better than chance."]
        if (unit := self._unit()) and unit not in points:
            points = points.rename(columns={"point": unit})
        return [title, render(points, "markdown", _FORMATS), *self._shortfalls()]

    def _points(self) -> pd.DataFrame:
        """Return a row for each point, with its score and any slope or p-value."""
        model, order = self.model, np.arange(1, 1 + len(self.model.indices))
        table = pd.DataFrame({"order": order, "point": self._names()})
        if len(model.channels) > 1:
            table.insert(1, "channel", model.point_channels)
        table = table.assign(**self._merits())
        if hasattr(self.selector, "pvalues_"):
            table["pvalue"] = self.selector.pvalues_
        if model.n_measured is not None:
            table["measured_near"] = model.n_measured
        return table

    def _merits(self) -> dict[str, Any]:
        return {"score": self.selector.scores_}

    def _names(self) -> list[str]:
        if self.model.channels[0].source.is_counted:  # by number, whatever its headers
            return self.model.channels[0].grid.names(self.model.indices)
        return self.model.point_names

    def _unit(self) -> str | None:
        grid = self.model.channels[0].grid
        return grid.labels[0] if grid.start is None else "date"

    def _shortfalls(self) -> list[str]:
        """Say which methods were judged on fewer points than were asked for."""
        asked = self.procedure.n_points or 0
        most = {curve.method: curve.counts.max() for curve in self.model.validation}
        return [
            f"In the validation folds {method} gave only {count:.0f} of the {asked} "
            "points, and was judged on that many."
            for method, count in most.items()
            if count < asked
        ]


@dataclass(frozen=True)
class Report(SearchReport):
    """The same with a verdict, the learner, and any row of scores on `test` curves."""

    test: pd.DataFrame | None = None

    def markdown(self) -> str:
        """Write it for a person."""
        model = self.model
        sentences = [headline(model), *model.remarks, *self._suspects()]
        sections = [as_text(sentence, "markdown") for sentence in sentences]
        sections += [*self._scores(), describe_folds(self.procedure, model)]
        sections += self._by_class()
        if self.test is not None:
            table = render(self.test, "markdown", _FORMATS)
            sections += ["## Score on the test curves", table]
        sections += self._listing() + (
            self._explanation() if len(model.indices) else []
        )
        opening = "\n".join(describe_job(self.job, self.columns))
        return "\n\n".join([*sections, _ONLY_PREDICT, "## What was read", opening])

    def _content(self) -> dict[str, Any]:
        content = super()._content()
        content |= {"learner": self.model.learner, "remarks": self._remarks()}
        content |= self._line() | self._whole_curves(fewest=1)
        if self.model.classes is not None:
            content["by_class"] = as_records(self._class_table())
        if self.test is not None:
            (content["test"],) = as_records(self.test)
        return content

    def _more_columns(self, points: pd.DataFrame) -> dict[str, Any]:
        for remark in self._remarks():
            warn(remark)
        shared = {"learner": self.model.learner}
        if line := self._line():  # a spreadsheet needs its every digit
            points["slope"] = points["slope"].map(repr)
            shared |= {name: repr(value) for name, value in line.items()}
        if self.test is not None:
            shared |= as_records(self.test.add_prefix("test_"))[0]
        return shared

    def _rivals(self) -> pd.DataFrame:
        return self.model.whole_curves[1:]

    def _merits(self) -> dict[str, Any]:
        model = self.model
        curves = [c for c in model.validation if c.method == model.method]
        scores = pd.DataFrame([pd.Series(c.scores, c.counts) for c in curves])
        scores = scores.reindex(columns=np.arange(1.0, 1 + len(model.indices)))
        if model.classes is not None:
            return {"validation_accuracy": scores.max().to_numpy(float)}
        merits = {"validation_rmse": scores.min().to_numpy(float)}
        if isinstance(model.predictor, Linear):
            merits["slope"] = model.predictor.slopes[len(model.covariates) :]
        return merits

    def _explanation(self) -> list[str]:
        model, target = self.model, as_text(self.model.names[0], "markdown")
        what = "accuracy (%) of the points up to it"
        if model.classes is None:
            what = f"error (RMSE) of the points up to it, in the units of {target}"
        learner = _winner(model.learner, self.procedure.learners)
        sentences = [
            f"Beside each point is the validation {what}. It guided the choice, so it "
            f"flatters.\nThe learner is {learner}."
        ]
        if model.learner == "blend":
            sentences[0] += " It chooses by its probabilities, not by accuracy."
        if model.n_measured is not None:
            sentences[0] += (
                "\nValues were filled: measured_near counts the curves that have one "
                "of their own within a step of the point."
            )
        if line := self._line():
            value = "prepared value" if model.channels[0].steps.words else "value"
            sentences.append(
                f"{target} = intercept + the sum of each point's {value} times its "
                f"slope, with intercept {line['intercept']:.10g}."
            )
        if slopes := [f"{k[6:]} {v:.10g}" for k, v in line.items() if k != "intercept"]:
            listed = as_text(", ".join(slopes), "markdown")
            sentences[-1] += f" The covariates are added too, with slopes: {listed}."
        return sentences

    def _by_class(self) -> list[str]:
        if self.model.classes is None:
            return []
        return [
            render(self._class_table(), "markdown"),
            "Recall is the share of a class that is found, and precision the share of "
            "its predictions that are right.",
        ]

    def _class_table(self) -> pd.DataFrame:
        return self.model.by_class.rename(str).reset_index()

    def _line(self) -> dict[str, float]:
        """Return the intercept and the covariates' slopes, if the model is a line."""
        if not isinstance(line := self.model.predictor, Linear):
            return {}
        slopes = zip(self.model.covariates.names, line.slopes.tolist(), strict=False)
        named = {f"slope_{name}": slope for name, slope in slopes}
        return {"intercept": line.intercept.item(), **named}

    def _remarks(self) -> list[str]:
        return self._shortfalls() + self.model.remarks + self._suspects()

    def _suspects(self) -> list[str]:
        return describe_suspects(self.model, self.job.label)


def _winner(name: str, entrants: tuple[str, ...]) -> str:
    rivals = ", ".join(each for each in entrants if each != name)
    return f"{name}, which validation preferred to {rivals}" if rivals else name
