"""The command that finds the points of a user's file: `fit` with plainer defaults."""

import argparse
from pathlib import Path

from .._checks import warn
from ..learners import learner_kind
from ..model import Assessment, Procedure, check_procedure
from . import _report
from ._job import Job, read_job
from ._outputs import check_picture, save_picture
from ._parser import split


def select(args: argparse.Namespace) -> str:
    """Select points, and return them with their nested score."""
    if args.plot:
        check_picture(args.plot)
    job = read_job(args.files, args, learner_kind(args.learner))
    kind = job.problem.labels.kind
    procedure = check_procedure(
        kind,
        methods=split(args.method) or (["RD", "RP"] if args.alpha is None else ["RP"]),
        learners=args.learner or ("lda" if kind == "classes" else "ridge"),
        n_points=args.points,
        alpha=args.alpha,
        random_state=args.seed,
    )
    assessment = _report.run(job, procedure, args)
    found = len(assessment.choice.indices)
    if found < (procedure.n_points or 0):
        warn(f"These curves allow only {found} points, not {procedure.n_points}.")
    if procedure.alpha is not None and found == procedure.max_points:
        warn(f"The search ends at {found} points, though more may pass the test.")
    if args.plot:
        _draw(job, procedure, assessment, args)

    points = _report.points_table(assessment, score=assessment.choice.selector.scores_)
    if args.format == "json":
        return _report.as_json(job, args.target, assessment, points)
    if args.format == "csv":
        return _report.as_csv(job, assessment, points)
    return "\n\n".join(
        _report.opening(job, args.target)
        + _report.listing(job, procedure, assessment, points, {"score": "#.3g"})
        + _report.held_out(assessment.scores)
    )


def _draw(
    job: Job, procedure: Procedure, assessment: Assessment, args: argparse.Namespace
) -> None:
    from ..plotting import selection_figure  # pyplot takes a while to import

    is_validated = args.alpha is None and args.points is None
    figure = selection_figure(
        assessment.choice,
        job.problem,
        procedure.curves(job.problem, assessment.choice) if is_validated else [],
        args.target,
        ", ".join(job.preparation.words) or "value",
    )
    save_picture(figure, Path(args.plot).expanduser())
