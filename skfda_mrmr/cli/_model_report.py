"""The reports of `fit` and `select`, for a reader who is no statistician."""

from typing import Any

import numpy as np
import pandas as pd

from .._names import SUBSET
from .._render import ERROR_FORMATS, as_records, as_text, render
from ..learners import Linear
from ..model import (
    Contents,
    Job,
    Procedure,
    Result,
    band_edges,
    describe_bands,
    describe_suspects,
)
from ._report import Report
from ._verdict import describe_folds, describe_job, facts_of, headline

_ONLY_PREDICT = (
    "These points are chosen to predict. For a credible interval for each location, "
    "use `skfda-mrmr locate`."
)
_OF_RECALL = (
    "Recall is the share of a class that is found, and precision the share of its "
    "predictions that are right."
)
_EDGES = ["lower_edge", "upper_edge"]
_OF_CLASSES = "balanced_accuracy", "auc", "log_loss"
_FORMATS = ERROR_FORMATS | {
    "validation_rmse": ERROR_FORMATS["rmse"],
    "validation_accuracy": ".1f",
    "slope": ".10g",
    "score": "#.3g",
    "pvalue": ".2g",
    "n_features": ".1f",
}


def search_report(
    columns: list[str], job: Job, procedure: Procedure, result: Result
) -> Report:
    """Tell of a model's points and their scores, with the file's other `columns`."""
    model = result.model
    points = _points(result, {"score": result.selector.scores_})
    sections = describe_job(job, columns) + job.remarks
    sections += _listing(model, procedure, points)
    content = _content(job, model, points)
    if len(model.whole_curves) > 1:
        content["whole_curves"] = as_records(model.whole_curves)
    return Report(sections + _scores(model), content, _table(model, points, {}))


def model_report(
    columns: list[str],
    job: Job,
    procedure: Procedure,
    result: Result,
    test: pd.DataFrame | None,
) -> Report:
    """Add a verdict, the learner, and any row of scores on `test` curves."""
    model = result.model
    points = _points(result, _merits(model))
    line = _line(model)
    verdict = [*model.remarks, *describe_suspects(model, job.label)]
    remarks = _shortfalls(model, procedure) + verdict
    sections = [as_text(each, "markdown") for each in (headline(model), *verdict)]
    sections += [*_scores(model), describe_folds(procedure, model)]
    content = _content(job, model, points)
    content |= {"learner": model.learner, "remarks": remarks, **line}
    content["whole_curves"] = as_records(model.whole_curves)
    # A spreadsheet needs every digit of a line.
    shared = {"learner": model.learner} | {k: repr(v) for k, v in line.items()}
    exact = points.assign(slope=points["slope"].map(repr)) if line else points
    if model.classes is not None:
        by_class = model.by_class.rename(str).reset_index()
        content["by_class"] = as_records(by_class)
        sections += [render(by_class, "markdown"), _OF_RECALL]
    if test is not None:
        (content["test"],) = as_records(test)
        shared |= as_records(test.add_prefix("test_"))[0]
        sections += ["## Score on the test curves", render(test, "markdown", _FORMATS)]
    sections += _listing(model, procedure, points)
    sections += _explanation(model, procedure) if len(points) else []
    for_a_sensor = describe_bands(model)
    sections += [as_text(each, "markdown") for each in for_a_sensor]
    content["sensor_remarks"] = for_a_sensor
    table = _table(model, exact, shared)
    edges = band_edges(model)
    if edges is not None:
        table[_EDGES] = edges
        for point, own in zip(content["points"], edges.tolist(), strict=True):
            point |= dict(zip(_EDGES, own, strict=True))
    described = "\n".join(describe_job(job, columns))
    sections += [_ONLY_PREDICT, "## What was read", described]
    return Report(sections, content, table, remarks)


def _points(result: Result, merits: dict[str, Any]) -> pd.DataFrame:
    """Return a row for each point, with its `merits` and any p-value."""
    model = result.model
    names = result.model.point_names
    first = result.model.channels[0]
    if first.source.is_counted:  # by number, whatever its headers
        names = first.grid.names(model.indices)
    order = np.arange(1, 1 + len(names))
    table = pd.DataFrame({"order": order, "point": names} | merits)
    if len(model.channels) > 1:
        table.insert(1, "channel", model.point_channels)
    if hasattr(result.selector, "pvalues_"):
        table["pvalue"] = result.selector.pvalues_
    if model.n_measured is not None:
        table["measured_near"] = model.n_measured
    return table


def _table(model: Contents, points: pd.DataFrame, more: dict[str, Any]) -> pd.DataFrame:
    """Put the same scores on every point's row, and `more` if it is for `fit`."""
    scores = model.scores.drop(columns=["curves", "n_features"])
    selected, whole, _, *alone = scores.to_dict("records")
    shared = {"method": model.method, **selected}
    shared |= {f"whole_{name}": value for name, value in whole.items()} | more
    # These come last, so that the others keep their places.
    for name in [name for name in shared if name.endswith(_OF_CLASSES)]:
        shared[name] = shared.pop(name)
    for row in alone:
        shared |= {f"covariates_{name}": value for name, value in row.items()}
    points = points.copy()
    if "measured_near" in points:
        shared["measured_near"] = points.pop("measured_near")
    others = model.whole_curves[1:] if more else scores[:0]
    for row in others[scores.columns[1:]].to_dict("records"):
        shared |= {f"whole_kernel_{name}": value for name, value in row.items()}
    return (points if len(points) else points.reindex([0])).assign(**shared)


def _content(job: Job, model: Contents, points: pd.DataFrame) -> dict[str, Any]:
    dates = {} if model.channels[0].grid.start is None else {"date": points["point"]}
    return facts_of(job) | {
        "method": model.method,
        "points": as_records(points.assign(point=model.points, **dates)),
        "scores": as_records(model.scores),
    }


def _scores(model: Contents) -> list[str]:
    is_pooled = any(c.resampling and c.resampling.population for c in model.channels)
    is_aligned = bool(model.channels[-1].alignment)
    steps = {"the pooling": is_pooled, "the template": is_aligned}
    learnt = " and ".join(name for name, is_used in steps.items() if is_used)
    made = f"every choice but {learnt} made" if learnt else "every choice made"
    table = pd.concat([model.scores[:1], model.whole_curves, model.scores[2:]])
    title = f"## Scores on held-out curves, with {made} without them"
    return [title, render(table, "markdown", _FORMATS)]


def _listing(model: Contents, procedure: Procedure, points: pd.DataFrame) -> list[str]:
    """Write the points, under a heading that says what they were compared with."""
    title = "## Points selected by " + _winner(model.method, procedure.methods)
    if not len(points):
        return [title, "None is better than chance."]
    grid = model.channels[0].grid
    unit = grid.labels[0] if grid.start is None else "date"
    if unit and unit not in points:
        points = points.rename(columns={"point": unit})
    return [title, render(points, "markdown", _FORMATS), *_shortfalls(model, procedure)]


def _shortfalls(model: Contents, procedure: Procedure) -> list[str]:
    """Say which methods were judged on fewer points than were asked for."""
    asked = procedure.n_points or 0
    most = {curve.method: curve.counts.max() for curve in model.validation}
    return [
        f"In the validation folds {method} gave only {count:.0f} of the {asked} "
        "points, and was judged on that many."
        for method, count in most.items()
        if count < asked
    ]


def _merits(model: Contents) -> dict[str, Any]:
    curves = [c for c in model.validation if c.method == model.method]
    scores = pd.DataFrame([pd.Series(c.scores, c.counts) for c in curves])
    scores = scores.reindex(columns=np.arange(1.0, 1 + len(model.indices)))
    if model.classes is not None:
        return {"validation_accuracy": scores.max().to_numpy(float)}
    merits = {"validation_rmse": scores.min().to_numpy(float)}
    if isinstance(model.predictor, Linear):
        merits["slope"] = model.predictor.slopes[len(model.covariates) :]
    return merits


def _explanation(model: Contents, procedure: Procedure) -> list[str]:
    target = as_text(model.names[0], "markdown")
    what = "accuracy (%) of the points up to it"
    if model.classes is None:
        what = f"error (RMSE) of the points up to it, in the units of {target}"
    learner = _winner(model.learner, procedure.learners)
    told = f"Beside each point is the validation {what}."
    if model.method == SUBSET:
        told = (
            "These points were found as a set, so only the last row has the validation "
            f"{what.replace('the points up to it', 'all of them')}."
        )
    sentences = [
        f"{told} It guided the choice, so it is optimistically biased.\nThe learner is "
        f"{learner}."
    ]
    if model.learner == "blend":
        sentences[0] += " It chooses by its probabilities, not by accuracy."
    if model.n_measured is not None:
        sentences[0] += (
            "\nValues were filled: measured_near counts the curves that have one "
            "of their own within a step of the point."
        )
    if line := _line(model):
        value = "prepared value" if model.channels[0].steps.words else "value"
        sentences.append(
            f"{target} = intercept + the sum of each point's {value} times its "
            f"slope, with intercept {line['intercept']:.10g}."
        )
    if slopes := [f"{k[6:]} {v:.10g}" for k, v in line.items() if k != "intercept"]:
        listed = as_text(", ".join(slopes), "markdown")
        sentences[-1] += f" The covariates are added too, with slopes: {listed}."
    return sentences


def _line(model: Contents) -> dict[str, float]:
    """Return the intercept and the covariates' slopes, if the model is a line."""
    line = model.predictor
    if not isinstance(line, Linear):
        return {}
    slopes = zip(model.covariates.names, line.slopes.tolist(), strict=False)
    named = {f"slope_{name}": slope for name, slope in slopes}
    return {"intercept": line.intercept.item(), **named}


def _winner(name: str, entrants: tuple[str, ...]) -> str:
    others = ", ".join(each for each in entrants if each != name)
    return f"{name}, which validation preferred to {others}" if others else name
