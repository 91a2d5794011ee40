"""The command that makes a model of a user's file."""

import argparse
from pathlib import Path

import pandas as pd

from ..learners import learner_kind
from ..model import Contents, Points, build_model, check_procedure
from . import _report
from ._fit_report import FitReport
from ._job import read_job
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
    job = read_job(args.files, args, kind, decimals_are_measured=True)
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

    report = FitReport(args.target, job, procedure, assessment, contents, test)
    return getattr(report, args.format)()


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
