"""The figures that the commands write. Their names come from files, so stay literal."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .._typing import Floats
from ..model import Job, PointModel, ValidationCurve, contents_of
from ..selection import ImpactPoints, ImpactWindows, PointSelector, windows_of
from ._canvas import literal, name_values, panel_shape, shade_cuts
from ._curves import plot_selection
from ._intervals import plot_intervals
from ._model import draw_predictions, draw_validation, name_score
from ._probabilities import draw_reliability, draw_roc
from ._profiles import plot_relevance, plot_step_scores
from ._scores import plot_validation
from ._windows import plot_windows

_NAME_HEIGHTS = (0.16, 0.21)  # as shares of the Axes, just above the whiskers


def model_figure(model: PointModel, job: Job) -> Figure:
    """Draw a model's points, its validation, and its held-out predictions."""
    contents = contents_of(model)
    drawers = []
    chances = contents.probabilities
    if chances is not None:
        drawers.append(draw_reliability)
        if chances.shape[1] == 2:
            drawers.append(draw_roc)
    height = 4 if panel_shape(len(job.channels))[0] == 1 else 6
    if drawers or len(job.channels) > 1:  # the curves get a row to themselves
        figure = Figure((14, height + 4), layout="constrained")
        rows = figure.add_gridspec(2, height_ratios=(height, 4))
        curves = figure.add_subfigure(rows[0]).subplots()
        axes = figure.add_subfigure(rows[1]).subplots(1, 2 + len(drawers))
    else:
        figure = Figure((14, 4.2), layout="constrained")
        curves, *axes = figure.subplots(1, 3, width_ratios=(3, 2, 2))
    plot_selection(model, job.sample.curves, job.sample.target, ax=curves)
    plot_validation(model, ax=axes[0])
    draw_predictions(axes[1], contents, job.label)
    for draw, ax in zip(drawers, axes[2:], strict=True):
        draw(ax, contents)
    return figure


def selection_figure(
    selector: PointSelector, job: Job, validation: Sequence[ValidationCurve]
) -> Figure:
    """Draw a selection beside its validation or, if there is none, its scores."""
    sample = job.sample
    (target,) = job.names
    first = job.channels[0]
    size = (11, 4.2) if len(job.channels) == 1 else (20, 7)
    figure = Figure(size, layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    on_grid = [
        *np.ravel(plot_selection(selector, sample.curves, sample.target, ax=left))
    ]
    for ax in on_grid:
        name_values(ax, ", ".join(first.steps.words) or "value", first.grid)
    is_classes = sample.target.classes is not None
    if not is_classes:
        figure.axes[-1].set_ylabel(literal(target))  # the colour bar
    if validation:
        score = name_score(is_classes, [target])
        draw_validation(right, validation, len(selector.selected_indices_), score)
    else:
        draw = plot_step_scores if hasattr(selector, "step_scores_") else plot_relevance
        on_grid += [*np.ravel(draw(selector, ax=right))]
    for ax in on_grid:
        ax.set_xlabel(literal(first.grid.labels[0] or "t"))
        shade_cuts(ax, first.grid)
    return figure


def intervals_figure(
    selector: ImpactPoints, job: Job, pvalues: Floats | None
) -> Figure:
    """Draw the intervals and the significant regions on the prepared curves."""
    sample = job.sample
    (n_rows, n_columns) = panel_shape(len(job.channels))
    figure = Figure((3 + 4 * n_columns, 5.4 * n_rows), layout="constrained")
    drawn = plot_intervals(
        selector, sample.curves, sample.target, pvalues, ax=figure.subplots()
    )
    beneath = [ax for ax in figure.axes if ax.get_ylabel() == "probability"]
    for above, below, each in zip(np.ravel(drawn), beneath, job.channels, strict=False):
        name_values(above, ", ".join(each.steps.words) or "value", each.grid)
        below.set_xlabel(literal(each.grid.labels[0] or "t"))
    if sample.target.has_units:
        figure.axes[-1].set_ylabel(literal(job.names[0]))  # the colour bar
    return figure


def windows_figure(
    estimator: ImpactWindows,
    job: Job,
    x_label: str | None = None,
    y_label: str | None = None,
    window_names: Sequence[str] = (),
) -> Figure:
    """Draw the effect curve and the windows of each channel, with any names."""
    n_rows, n_columns = panel_shape(len(job.channels))
    figure = Figure((3 + 4 * n_columns, 4 * n_rows), layout="constrained")
    axes = np.ravel(plot_windows(estimator, ax=figure.subplots()))
    for ax, channel in zip(axes, job.channels, strict=True):
        ax.set_xlabel(literal(x_label or channel.grid.labels[0] or "t"))
        if y_label:
            ax.set_ylabel(literal(y_label))
    grid = job.sample.curves.grid_or_indices
    pairs = zip(windows_of(estimator).windows, window_names, strict=False)
    for number, (window, name) in enumerate(pairs):
        ax = axes[grid.channel_codes[window.start[0]]]
        middle = grid.points[[window.start[0], window.end[0]]].mean()
        # On two levels, so that the names of neighbours do not run together.
        height = _NAME_HEIGHTS[number % len(_NAME_HEIGHTS)]
        style: dict[str, Any] = {"ha": "center", "va": "top", "size": "small"}
        ax.text(middle, height, name, transform=ax.get_xaxis_transform(), **style)
    return figure
