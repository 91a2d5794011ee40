"""The commands that find a file's points: `fit`, and the plainer `select`."""

import argparse
import sys
from pathlib import Path

import pandas as pd

from .._checks import warn
from ..learners import learner_kind
from ..model import Contents, PointModel, Procedure, write_model
from ..selection import Forward
from ._job import read_job
from ._new_curves import read_new_curves, score_on, warn_of_unusual
from ._outputs import check_output, check_picture, save_picture
from ._parser import split
from ._report import Report
from ._target import find_column


def fit(args: argparse.Namespace) -> str:
    """Choose the points and a learner, and report how well they predict."""
    check_picture(args.plot)
    if args.save:
        check_output("--save", args.save, [*args.files, *args.test, args.reference])
    for path in args.test:
        Path(path).expanduser().stat()
    methods, learners = split(args.methods), split(args.learners)
    kind = args.kind if args.kind != "auto" else learner_kind(learners and learners[0])
    kind = kind or (args.class_weight and "classes")
    reading, job = read_job(args.files, args, kind, decimals_are_measured=True)
    procedure = Procedure(
        methods,
        learners,
        n_points=args.points,
        max_points=args.max_points,
        alpha=args.alpha,
        rule=args.rule,
        spacing=args.spacing,
        seed=args.seed,
        class_weight=args.class_weight,
        cv=Forward() if args.ordered else None,
    )
    procedure = procedure.for_target(job.problem.labels.kind)
    model, choice = job.run(procedure, args.jobs, _shows_progress(args))
    if args.save:  # first, so that a fault in the test file loses nothing
        write_model(model, Path(args.save).expanduser())
    test = _test(model, args) if args.test else None
    if args.plot:
        from ..plotting import model_figure  # pyplot takes a while to import

        save_picture(model_figure(PointModel(model), job), args.plot)
    report = Report(list(reading.table), job, procedure, model, choice.selector_, test)
    return getattr(report, args.format)()


def select(args: argparse.Namespace) -> str:
    """Select points, and return them with their nested score."""
    check_picture(args.plot)
    reading, job = read_job(args.files, args, learner_kind(args.learner))
    kind = job.problem.labels.kind
    methods = split(args.method) or (["RD", "RP"] if args.alpha is None else ["RP"])
    learner = args.learner or ("lda" if kind == "classes" else "ridge")
    procedure = Procedure(
        methods, learner, args.points, alpha=args.alpha, seed=args.seed, pools=False
    )
    procedure = procedure.for_target(kind)
    model, choice = job.run(procedure, args.jobs, _shows_progress(args))
    if (found := choice.n_features_) < (procedure.n_points or 0):
        warn(f"These curves allow only {found} points, not {procedure.n_points}.")
    if procedure.alpha is not None and found == procedure.max_points:
        warn(f"The search ends at {found} points, though more may pass the test.")
    if args.plot:
        from ..plotting import selection_figure

        validation = [] if args.alpha or args.points else model.validation
        save_picture(selection_figure(choice.selector_, job, validation), args.plot)
    parts = list(reading.table), job, procedure, model, choice.selector_
    return getattr(Report(*parts, is_brief=True), args.format)()


def _shows_progress(args: argparse.Namespace) -> bool:
    return sys.stderr.isatty() and not args.quiet


def _test(model: Contents, args: argparse.Namespace) -> pd.DataFrame:
    reading, new = read_new_curves(model, args.test, args, [args.target])
    find_column(reading, args.target)
    warn_of_unusual(new, reading)
    if (score := score_on(model, reading, new.predictions)) is None:
        raise ValueError(
            f"No test curve has both a {args.target!r} and a prediction. Name another "
            "file with --test."
        )
    return pd.DataFrame([score])
