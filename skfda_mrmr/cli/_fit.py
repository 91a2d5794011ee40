"""The command that makes a model of a user's file."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._checks import warn
from .._render import ERROR_FORMATS, as_records, as_text, render
from ..learners import Linear, learner_kind
from ..model import Contents, Points, Procedure, build_model, check_procedure
from . import _report
from ._job import Job, read_job
from ._new_curves import read_new_curves, score_on, warn_of_unusual
from ._outputs import check_output, check_picture, save_picture
from ._parser import split
from ._target import find_column


def fit(args: argparse.Namespace) -> str:
    """Choose the points and a learner, and report how well they predict."""
    if args.plot:
        check_picture(args.plot)
    if args.save:
        check_output(
            "--save", args.save, [*args.files, *(args.test or ()), args.reference]
        )
    for path in args.test or ():
        Path(path).expanduser().stat()
    learners = split(args.learners)
    kind = args.kind if args.kind != "auto" else learner_kind(learners and learners[0])
    job = read_job(args.files, args, kind, decimals="continuous")
    procedure = check_procedure(
        job.problem.labels.kind,
        methods=split(args.methods),
        learners=learners,
        n_points=args.points,
        max_points=args.max_points,
        alpha=args.alpha,
        rule=args.rule,
        spacing=args.spacing,
        random_state=args.seed,
    )
    assessment, reading = _report.run(job, procedure, args), job.reading
    source = Points(reading.grid, reading.headers, reading.is_counted)
    model = build_model(
        job.raw,
        source,
        job.preparation,
        [args.target],
        job.problem,
        procedure,
        assessment,
    )
    contents = model._contents
    if args.save:  # first, so that a fault in the test file loses nothing
        model.save(args.save)
    test = _test(contents, args) if args.test else None
    if args.plot:
        from ..plotting import model_figure  # pyplot takes a while to import

        figure = model_figure(model, job.raw, job.problem.labels)
        save_picture(figure, Path(args.plot).expanduser())

    points = _report.points_table(assessment, **_by_point(contents))
    line = (
        {"intercept": contents.predictor.intercept.item()}
        if isinstance(contents.predictor, Linear)
        else {}
    )
    remarks = _report.shortfalls(procedure, assessment) + contents.remarks
    if args.format == "json":
        tested = {} if test is None else {"test": as_records(test)[0]}
        return _report.as_json(
            job,
            args.target,
            assessment,
            points,
            learner=model.learner,
            **line,
            **tested,
            remarks=remarks,
        )
    if args.format == "csv":
        for remark in remarks:
            warn(remark)
        tested = {} if test is None else test.add_prefix("test_").to_dict("records")[0]
        exact = points.assign(slope=points["slope"].map(repr)) if line else points
        return _report.as_csv(
            job,
            assessment,
            exact,
            learner=model.learner,
            **{k: repr(v) for k, v in line.items()},
            **tested,
        )
    formats = {
        "validation_rmse": ERROR_FORMATS["rmse"],
        "validation_accuracy": ".1f",
        "slope": ".10g",
    }
    sections = [
        *_report.opening(job, args.target),
        *_report.listing(job, procedure, assessment, points, formats),
        *_explain(job, procedure, contents, line),
        *_report.held_out(assessment.scores),
        *contents.remarks,
    ]
    if test is not None:
        sections += [
            "## Score on the test curves",
            render(test, "markdown", ERROR_FORMATS),
        ]
    return "\n\n".join(sections)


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


def _explain(
    job: Job, procedure: Procedure, model: Contents, line: dict[str, float]
) -> list[str]:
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
    if line:
        value = "prepared value" if job.preparation.words else "value"
        sentences.append(
            f"{target} = intercept + the sum of each point's {value} times its slope, "
            f"with intercept {line['intercept']:.10g}."
        )
    return sentences


def _test(model: Contents, args: argparse.Namespace) -> pd.DataFrame:
    reading, new = read_new_curves(model, args.test, args, [args.target])
    find_column(reading, args.target)
    warn_of_unusual(new.unusual(), reading)
    if (score := score_on(model, reading, new.predict())) is None:
        raise ValueError(
            f"No test curve has both a {args.target!r} and a prediction. Name another "
            "file with --test."
        )
    return pd.DataFrame([score])
