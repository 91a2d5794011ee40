"""The sentences that sum up what was read, and a model's scores."""

from typing import Any

from .._checks import list_some
from .._render import as_text
from ..model import Contents, Job, Procedure, best_whole

_MOST_NAMED = 12


def headline(model: Contents) -> str:
    """Say how well the points predict, beside whole curves and none."""
    is_response = model.classes is None
    column = "rmse" if is_response else "accuracy"
    best = best_whole(model.whole_curves)
    ours, _, none, *alone, whole = (
        f"{score:#.3g}".removesuffix(".") if is_response else f"{score:.1f} %"
        for score in [*model.scores[column], model.whole_curves[column][best]]
    )
    count = len(model.indices)
    source = "1 point" if count == 1 else f"{count} points"
    if alone:
        source += " and the covariates"
    baselines = [f"{whole} from whole curves"]
    baselines += [f"{each} from the covariates alone" for each in alone]
    return (
        f"From {source}, {model.names[0]} is predicted with "
        f"{'an error (RMSE)' if is_response else 'an accuracy'} of {ours} on held-out "
        f"curves, against {', '.join(baselines)} and {none} from no points."
    )


def describe_folds(procedure: Procedure, model: Contents) -> str:
    """Say how curves were held out, and what to do if that does not suit them."""
    if procedure.cv is not None:
        count = len(model.held_rows)
        total = len(model.measured)
        which = f"the last {count}"
        if model.held_rows[0] != total - count:
            which = f"{count} of the {total}"
        return (
            "Later rows were predicted from earlier ones, so the scores are of "
            f"{which} curves."
        )
    if model.groups is not None:
        return "The folds were shuffled, by --groups: use --ordered for time order."
    return (
        "The folds were shuffled: use --ordered for rows in time order, and --groups "
        "for replicates."
    )


def facts_of(job: Job) -> dict[str, Any]:
    """Return what was read, as every JSON report starts."""
    return {
        "target": job.names[0],
        **job.sample.target.facts,
        "n_curves": len(job.sample.curves),
        "n_points": job.sample.curves.n_points,
        "unit": job.channels[0].grid.labels[0],
    }


def describe_job(job: Job, columns: list[str]) -> list[str]:
    """Say what was read, and what is made of it. `columns` are the file's others."""
    curves = job.sample.curves
    labels = job.sample.target
    first = job.channels[0]
    grid = first.source.grid
    start, stop = grid.names([0, -1])
    unit = f" ({grid.labels[0]})" if grid.labels[0] and grid.start is None else ""
    facts = [f"{len(curves)} curves at {curves.n_points} points"]
    if len(job.channels) > 1:
        facts[0] += f" in {len(job.channels)} channels"
    if first.resampling:
        facts.append("pooled" if first.resampling.population else "interpolated")
    facts += first.steps.words
    if job.channels[-1].alignment:
        facts.append("aligned")
    if curves.covariates.levels:
        facts.append("given " + " and ".join(curves.covariates.levels))
    if job.sample.groups is not None:
        facts.append(f"{job.sample.groups.max() + 1} groups")
    others = list_some(columns, _MOST_NAMED)
    sentences = (
        f"The grid runs from {start} to {stop}{unit}. Other columns: {others}.",
        f"{', '.join(facts)}; {job.names[0]} is {labels.words}.",
    )
    return [as_text(sentence, "markdown") for sentence in sentences]
