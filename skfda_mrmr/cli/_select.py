"""The command that finds the points of a user's file."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from .._checks import warn
from .._render import ERROR_FORMATS, as_text, render
from ..inputs import Problem
from ..learners import learner_kind
from ..model import Choice, Procedure, assess, check_procedure
from ._file import read_file
from ._parser import split

_ORDINALS = {1: "first", 2: "second"}


def select(args: argparse.Namespace) -> str:
    """Select points, and return them with their nested score."""
    if args.plot:
        _check_picture(Path(args.plot))
    problem = read_file(args.file, args, learner_kind(args.learner))
    procedure = check_procedure(
        split(args.method) or (["RD", "RP"] if args.alpha is None else ["RP"]),
        [args.learner or ("ridge" if problem.labels.classes is None else "lda")],
        args.points,
        args.alpha,
        args.seed,
    )
    verbose = sys.stderr.isatty() and not args.quiet
    assessment = assess(problem, procedure, args.jobs, verbose)
    choice, scores = assessment.choice, assessment.scores
    found = len(choice.selector.selected_indices_)
    if found < (procedure.n_points or 0):
        warn(f"These curves allow only {found} points, not {procedure.n_points}.")
    if procedure.alpha is not None and found == procedure.max_points:
        warn(f"The search ends at {found} points, though more may pass the test.")
    if args.plot:
        _draw(problem, choice, procedure.methods, args).savefig(args.plot, dpi=150)
    points = _points(choice)
    if args.format == "json":
        return _as_json(args, problem, choice, points, scores)
    points["point"] = problem.curves.grid_or_indices.names(
        choice.selector.selected_indices_
    )
    if args.format == "csv":
        return _as_csv(choice, points, scores)
    return _as_markdown(args, problem, procedure, choice, points, scores)


def _points(choice: Choice) -> pd.DataFrame:
    selector = choice.selector
    points = pd.DataFrame({"point": selector.selected_points_})
    points.insert(0, "order", points.index + 1)
    points["score"] = selector.scores_
    if hasattr(selector, "pvalues_"):
        points["pvalue"] = selector.pvalues_
    return points


def _as_markdown(
    args: argparse.Namespace,
    problem: Problem,
    procedure: Procedure,
    choice: Choice,
    points: pd.DataFrame,
    scores: pd.DataFrame,
) -> str:
    curves, classes = problem.curves, problem.labels.classes
    what = "a response" if classes is None else f"{len(classes)} classes"
    facts = [f"{len(curves)} curves at {curves.n_points} points"]
    if args.derivative:
        facts.append(f"{_ORDINALS[args.derivative]} derivative")
    if problem.groups is not None:
        facts.append(f"{problem.groups.max() + 1} groups")
    title = f"Points selected by {choice.method}"
    if rivals := [method for method in procedure.methods if method != choice.method]:
        title += f", which validation preferred to {', '.join(rivals)}"
    if unit := curves.grid_or_indices.labels[0]:
        points = points.rename(columns={"point": unit})
    listed = render(points, "markdown", {"score": "#.3g", "pvalue": ".2g"})
    sections = [
        f"{', '.join(facts)}; {as_text(args.target, 'markdown')} is {what}.",
        f"## {title}",
        listed if len(points) else "None is better than chance.",
        "## Scores on held-out curves, with every choice made without them",
        render(scores, "markdown", ERROR_FORMATS | {"n_features": ".1f"}),
    ]
    return "\n\n".join(sections)


def _as_csv(choice: Choice, points: pd.DataFrame, scores: pd.DataFrame) -> str:
    """Write a row for each point, with the same scores on every row."""
    selected, whole, _ = scores.drop(columns=["curves", "n_features"]).to_dict(
        "records"
    )
    shared = selected | {f"whole_{name}": value for name, value in whole.items()}
    rows = points if len(points) else points.reindex([0])
    return render(rows.assign(method=choice.method, **shared), "csv")


def _as_json(
    args: argparse.Namespace,
    problem: Problem,
    choice: Choice,
    points: pd.DataFrame,
    scores: pd.DataFrame,
) -> str:
    content: dict[str, Any] = {
        "target": args.target,
        "kind": problem.labels.kind,
        "n_curves": len(problem.curves),
        "n_points": problem.curves.n_points,
        "unit": problem.curves.grid_or_indices.labels[0],
        "method": choice.method,
        "points": points.to_dict("records"),
        "scores": scores.to_dict("records"),
    }
    return json.dumps(content, indent=2)


def _check_picture(path: Path) -> None:
    """Refuse now what would fail after the work."""
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(
            f"--plot takes a name that ends in .png, .pdf or .svg: {path}."
        )
    if not path.parent.is_dir():
        raise FileNotFoundError(f"--plot names the folder {path.parent}. Create it.")


def _draw(
    problem: Problem, choice: Choice, methods: Sequence[str], args: argparse.Namespace
) -> Figure:
    from .. import plotting  # pyplot takes a while to import

    figure = Figure((11, 4.2), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    plotting.plot_selection(choice.selector, problem.curves, problem.labels, ax=left)
    if args.derivative:
        left.set_ylabel(f"{_ORDINALS[args.derivative]} derivative")
    if problem.labels.classes is None:
        figure.axes[-1].set_ylabel(args.target, parse_math=False)  # the colour bar
    is_validated = args.alpha is None and args.points is None
    if choice.trials and is_validated:
        results = choice.trials.to_cv_results()
        plotting.draw_trials(
            right, results, list(methods), len(choice.selector.selected_indices_)
        )
        right.set_ylabel("validation score")
    elif hasattr(choice.selector, "step_scores_"):
        plotting.plot_step_scores(choice.selector, ax=right)
    else:
        plotting.plot_relevance(choice.selector, ax=right)
    for low, high in args.exclude or ():  # the lines across them are not data
        for ax in (left,) if is_validated else (left, right):
            ax.set_xlim(ax.get_xlim())
            ax.axvspan(low, high, color="0.92", linewidth=0, zorder=2.5)
    return figure
