"""Curves, with the selected points on them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .._typing import Floats
from ..inputs import Curves, Grid, check_labels, read_new
from ..model import Contents, PointModel, contents_of
from ..selection import PointSelector
from ._canvas import (
    COLORS,
    axes_or_new,
    axis_label,
    check_selector,
    literal,
    mark_points,
    relevance_of,
    shade_cuts,
)

_DASHES = ["solid", "dashed", "dashdot", "dotted"]


def plot_selection(
    selector: PointSelector | PointModel,
    X: Any,
    y: Any = None,
    *,
    means: bool = False,
    relevance: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw curves, with the selected points numbered in their order.

    Parameters
    ----------
    selector : MRMR, PartialMRMR, MRMRCV, StabilitySelection or PointModel
        Fitted. A model's curves are drawn as it prepares them, and its bands shaded.
    X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
        Scalar curves on the selector's grid; or one coordinate of its vectors.
    y : array-like of shape (n_samples,), default=None
        Classes or a response, to colour the curves by. Of several, the first.
    means : bool, default=False
        Whether to draw each class's mean instead of its curves.
    relevance : bool, default=False
        Whether to add the relevance curve, on a second y axis.
    ax : Axes, default=None

    Returns
    -------
    Axes

    Examples
    --------
    >>> from skfda_mrmr import MRMR
    >>> from skfda_mrmr.datasets import load_growth
    >>> from skfda_mrmr.plotting import plot_selection
    >>> X, y = load_growth()
    >>> plot_selection(MRMR(3).fit(X, y), X, y, means=True).get_xlabel()
    'age (years)'
    """
    model = None
    if isinstance(selector, PointModel):
        model = contents_of(selector)
        curves, indices = _prepared(model, X), model.indices
    else:
        check_selector(
            selector, "selected_indices_", "selector or model of this package"
        )
        curves, indices = selector._check_like_fit(X), selector.selected_indices_
    if curves.dim_codomain > 1:
        raise ValueError(
            "Vector-valued curves are drawn one X.coordinates[i] at a time."
        )
    grid = getattr(selector, "_grid", None) or curves.grid_or_indices
    order = _axis(grid).argsort()
    t, values = _axis(grid)[order], curves.matrix[:, order]
    labels = (
        None
        if y is None
        else check_labels(
            y, len(curves), model.kind if model else "auto", expects_classes=True
        )
    )
    if means and labels is not None and labels.classes is None:
        raise ValueError(
            "Class means need classes, but y is continuous. Use means=False."
        )
    heights = relevance_of(selector)[order] if relevance else None

    ax = axes_or_new(ax)
    n_earlier = len(ax.lines)
    if labels is None:
        _draw_class(ax, t, values, means, 0, "mean" if means else "curves")
    elif labels.classes is None:
        first = labels.values.reshape(len(values), -1)[:, 0]
        lines = _draw_curves(ax, t, values, array=first, cmap="viridis")
        default = "response" if labels.values.ndim == 1 else "first response"
        default = literal(model.names[0]) if model and model.names[0] else default
        ax.figure.colorbar(
            lines, ax=ax, label=axis_label(getattr(y, "name", None), default)
        )
    else:
        for code, name in enumerate(labels.classes):
            _draw_class(
                ax, t, values[labels.values == code], means, code, literal(name)
            )
    own, twins = list(ax.lines[n_earlier:]), []
    handles = [h for h in ax.get_legend_handles_labels()[0] if h not in own] + own
    if heights is not None:
        twins.append(twin := ax.twinx())
        handles += twin.plot(t, heights, color="k", linestyle=":", label="relevance")
        twin.set(ylabel="relevance", ylim=(0, None), zorder=ax.zorder - 1)
        ax.patch.set_visible(False)  # the twin is behind, so as not to cross numbers
    if len(handles) > 1:
        # Named afterwards, as matplotlib leaves out what starts with an underscore.
        legend = ax.legend(handles, ["."] * len(handles))
        for text, handle in zip(legend.get_texts(), handles, strict=True):
            text.set_text(handle.get_label())
    ax.set_ylabel(
        axis_label((getattr(X, "coordinate_names", None) or [None])[0], "value")
    )
    mark_points(ax, indices, curves.grid or grid, *twins)
    if model:
        _mark_preparation(ax, model)
    return ax


def _prepared(model: Contents, X: Any) -> Curves:
    matrix, points = read_new(X, model.source)
    columns = model.source.locate(points)
    if (columns[model.preparation.kept] < 0).any():
        raise ValueError(
            "This plot takes whole curves, on the grid that the model learnt from."
        )
    return model.preparation.prepare(
        Curves(matrix[:, columns, None], model.source.grid)
    )


def _mark_preparation(ax: Axes, model: Contents) -> None:
    steps, t = model.preparation, model.preparation.grid.points
    for start, stop in steps.reaches(model.indices) if steps.width else ():
        ax.axvspan(
            t[start], t[stop - 1], color=COLORS[1], alpha=0.25, linewidth=0, zorder=0
        )
    shade_cuts(ax, steps.grid)
    ax.set_xlabel(literal(steps.grid.labels[0] or "t"))
    if steps.words:
        ax.set_ylabel(
            ", ".join([ax.get_ylabel(), *steps.words]).removeprefix("value, ")
        )


def _axis(grid: Grid) -> Floats:
    if len(grid.axes) > 1:
        raise ValueError("Surfaces cannot be drawn as curves. Use plot_relevance.")
    return grid.axes[0]


def _draw_curves(ax: Axes, t: Floats, values: Floats, **style: Any) -> LineCollection:
    segments = [np.column_stack([t, curve]) for curve in values]
    lines = LineCollection(segments, linewidth=0.6, alpha=0.6, **style)
    ax.add_collection(lines)
    ax.autoscale_view()
    return lines


def _draw_class(
    ax: Axes, t: Floats, values: Floats, means: bool, code: int, name: str
) -> None:
    color = COLORS[code % len(COLORS)]
    if means:
        dash = _DASHES[code % len(_DASHES)]
        ax.plot(t, values.mean(axis=0), color=color, linestyle=dash, label=name)
    else:
        _draw_curves(ax, t, values, color=color)
        ax.plot([], [], color=color, label=name)  # for the legend, at full strength
