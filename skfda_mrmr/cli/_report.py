"""What the reports of `select` and `fit` have in common."""

import argparse
import json
import sys
from typing import Any

import numpy as np
import pandas as pd

from .._checks import list_some
from .._render import ERROR_FORMATS, as_records, as_text, render
from ..model import Assessment, Procedure, assess
from ._job import Job

_MOST_NAMED = 12


def run(job: Job, procedure: Procedure, args: argparse.Namespace) -> Assessment:
    """Carry out a procedure, with a progress bar on a terminal."""
    return assess(
        job.problem, procedure, args.jobs, sys.stderr.isatty() and not args.quiet
    )


def opening(job: Job, target: str) -> list[str]:
    """Say what was read, and what is made of it."""
    grid = job.reading.grid
    names = [as_text(name, "markdown") for name in job.reading.table]
    first, last = grid.names([0, -1])
    unit = f" ({as_text(grid.labels[0], 'markdown')})" if grid.labels[0] else ""
    listed = list_some(names, _MOST_NAMED)
    problem, classes = job.problem, job.problem.labels.classes
    facts = [
        f"{len(problem.curves)} curves at {problem.curves.n_points} points",
        *job.preparation.words,
    ]
    if problem.groups is not None:
        facts.append(f"{problem.groups.max() + 1} groups")
    what = "a response" if classes is None else f"{len(classes)} classes"
    return [
        f"The grid runs from {first} to {last}{unit}. Other columns: {listed}.",
        f"{', '.join(facts)}; {as_text(target, 'markdown')} is {what}.",
    ]


def listing(
    job: Job,
    procedure: Procedure,
    assessment: Assessment,
    points: pd.DataFrame,
    formats: dict[str, str],
) -> list[str]:
    """Write the points, under a heading that says what they were compared with."""
    choice, grid = assessment.choice, job.problem.curves.grid_or_indices
    title = f"## Points selected by {choice.method}"
    if rivals := [method for method in procedure.methods if method != choice.method]:
        title += f", which validation preferred to {', '.join(rivals)}"
    if not len(points):
        return [title, "None is better than chance."]
    unit = grid.labels[0] if grid.labels[0] not in (None, *points) else "point"
    table = points.assign(point=grid.names(choice.indices)).rename(
        columns={"point": unit}
    )
    return [
        title,
        render(table, "markdown", formats | {"pvalue": ".2g"}),
        *shortfalls(procedure, assessment),
    ]


def shortfalls(procedure: Procedure, assessment: Assessment) -> list[str]:
    """Say which methods were judged on fewer points than were asked for."""
    trials = assessment.choice.trials
    if trials is None or procedure.n_points is None:
        return []
    methods = np.array([method for method, _ in procedure.cells])[trials.entrants]
    return [
        f"In the validation folds {method} gave only {most} of the "
        f"{procedure.n_points} points, and was judged on that many."
        for method in procedure.methods
        if (most := trials.counts[methods == method].max()) < procedure.n_points
    ]


def points_table(assessment: Assessment, **columns: Any) -> pd.DataFrame:
    """Return a row for each point, with its p-value if it was tested."""
    selector = assessment.choice.selector
    order = np.arange(1, 1 + len(selector.selected_points_))
    table = pd.DataFrame(
        {"order": order, "point": selector.selected_points_, **columns}
    )
    return (
        table.assign(pvalue=selector.pvalues_)
        if hasattr(selector, "pvalues_")
        else table
    )


def held_out(scores: pd.DataFrame) -> list[str]:
    """Write the nested scores."""
    return [
        "## Scores on held-out curves, with every choice made without them",
        render(scores, "markdown", ERROR_FORMATS | {"n_features": ".1f"}),
    ]


def as_csv(job: Job, assessment: Assessment, points: pd.DataFrame, **more: Any) -> str:
    """Write a row for each point, with the same scores on every row."""
    choice = assessment.choice
    selected, whole, _ = assessment.scores.drop(
        columns=["curves", "n_features"]
    ).to_dict("records")
    shared = selected | {f"whole_{name}": value for name, value in whole.items()}
    named = points.assign(
        point=job.problem.curves.grid_or_indices.names(choice.indices)
    )
    rows = named if len(points) else named.reindex([0])
    return render(rows.assign(method=choice.method, **shared | more), "csv")


def as_json(
    job: Job, target: str, assessment: Assessment, points: pd.DataFrame, **more: Any
) -> str:
    """Write the points and the scores, with null for a number that is not finite."""
    curves = job.problem.curves
    content = {
        "target": target,
        "kind": job.problem.labels.kind,
        "n_curves": len(curves),
        "n_points": curves.n_points,
        "unit": curves.grid_or_indices.labels[0],
        "method": assessment.choice.method,
        "points": as_records(points),
        "scores": as_records(assessment.scores),
    }
    return json.dumps(content | more, indent=2, allow_nan=False)
