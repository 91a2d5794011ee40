"""The figures that the commands write. Their names come from files, so stay literal."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from ..model import Job, PointModel, ValidationCurve, contents_of
from ..selection import PointSelector
from ._canvas import literal, shade_cuts
from ._curves import plot_selection
from ._model import draw_validation, name_score, plot_predictions
from ._probabilities import draw_reliability, draw_roc
from ._profiles import plot_relevance, plot_step_scores
from ._scores import plot_validation


def model_figure(model: PointModel, job: Job) -> Figure:
    """Draw a model's points, its validation, and its held-out predictions."""
    contents, panels = contents_of(model), []
    if (chances := contents.probabilities) is not None:
        panels = [draw_reliability, draw_roc][: 1 + (chances.shape[1] == 2)]
    figure = Figure((14, 8 if panels else 4.2), layout="constrained")
    if panels:
        rows = figure.add_gridspec(2)
        top, bottom = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
        left, middle = top.subplots(1, 2, width_ratios=(2, 1))
        right, *others = bottom.subplots(1, 1 + len(panels))
    else:
        left, middle, right, *others = figure.subplots(1, 3, width_ratios=(3, 2, 2))
    plot_selection(model, job.raw, job.problem.labels, ax=left)
    plot_validation(model, ax=middle)
    plot_predictions(model, ax=right)
    for draw, ax in zip(panels, others, strict=True):
        draw(ax, contents)
    return figure


def selection_figure(
    selector: PointSelector,
    job: Job,
    validation: Sequence[ValidationCurve],
) -> Figure:
    """Draw a selection beside its validation or, if there is none, its scores."""
    problem, (target,) = job.problem, job.names
    values = ", ".join(job.preparation.words) or "value"
    figure = Figure((11, 4.2), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    is_classes, grid = (
        problem.labels.classes is not None,
        problem.curves.grid_or_indices,
    )
    plot_selection(selector, problem.curves, problem.labels, ax=left).set_ylabel(values)
    if not is_classes:
        figure.axes[-1].set_ylabel(literal(target))  # the colour bar
    if validation:
        draw_validation(
            right,
            validation,
            len(selector.selected_indices_),
            name_score(is_classes, [target]),
        )
    elif hasattr(selector, "step_scores_"):
        plot_step_scores(selector, ax=right)
    else:
        plot_relevance(selector, ax=right)
    for ax in (left,) if validation else (left, right):
        ax.set_xlabel(literal(grid.labels[0] or "t"))
        shade_cuts(ax, grid)
    return figure
