"""The command that finds a file's points, and a learner for them."""

import argparse
import sys
from pathlib import Path
from typing import Any

import pandas as pd

from ..learners import learner_kind
from ..model import (
    Contents,
    Job,
    PointModel,
    Procedure,
    Result,
    check_names,
    write_model,
)
from ..validation import Forward
from ._job import read_job
from ._model_report import model_report
from ._new_curves import read_new_curves, score_on, warn_of_unusual
from ._outputs import check_output, check_picture, save_picture
from ._parser import split
from ._report import Report
from ._target import find_column


def fit(args: argparse.Namespace) -> Report:
    """Choose the points and a learner, and report how well they predict."""
    check_picture(args.plot)
    if args.save:
        check_output("--save", args.save, [*args.files, *args.test, args.reference])
    for path in args.test:
        Path(path).expanduser().stat()
    methods = split(args.methods)
    learners = split(args.learners)
    kind = args.kind if args.kind != "auto" else learner_kind(learners and learners[0])
    kind = kind or (args.class_weight and "classes")
    reading, job = read_job(args.files, args, kind, decimals_are_measured=True)
    procedure, result = run_job(
        job,
        args,
        methods=check_names(methods, "method"),
        learners=check_names(learners),
        max_points=args.max_points,
        rule=args.rule,
        spacing=args.spacing,
        class_weight=args.class_weight,
        cv=Forward() if args.ordered else None,
    )
    model = result.model
    if args.save:  # first, so that a fault in the test file loses nothing
        write_model(model, Path(args.save).expanduser())
    test = _test(model, args) if args.test else None
    if args.plot:
        from ..plotting import model_figure  # pyplot takes a while to import

        save_picture(model_figure(PointModel(model), job), args.plot)
    return model_report(list(reading.table), job, procedure, result, test)


def run_job(
    job: Job, args: argparse.Namespace, **settings: Any
) -> tuple[Procedure, Result]:
    """Run the procedure with the options that `fit` and `select` share."""
    procedure = Procedure(
        n_points=args.points, alpha=args.alpha, seed=args.seed, **settings
    ).for_target(job.sample.target.kind)
    return procedure, job.run(procedure, args.jobs, shows_progress(args))


def shows_progress(args: argparse.Namespace) -> bool:
    """Whether someone watches, and wants a progress bar."""
    return sys.stderr.isatty() and not args.quiet


def _test(model: Contents, args: argparse.Namespace) -> pd.DataFrame:
    reading, new = read_new_curves(model, args.test, args, [args.target])
    find_column(reading, args.target)
    warn_of_unusual(new, reading)
    score = score_on(model, reading, new.predictions)
    if score is None:
        fault = f"No test curve has both a {args.target!r} and a prediction."
        raise ValueError(fault + " Name another file with --test.")
    return pd.DataFrame([score])
