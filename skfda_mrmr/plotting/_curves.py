"""Curves, with the selected points on them."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.patheffects import withStroke
from sklearn.utils.validation import check_is_fitted

from .._typing import Floats, Ints
from ..inputs.curves import NO_COVARIATES, Curves, check_curves
from ..inputs.targets import Target, check_labels
from ..model import Contents, PointModel, contents_of, find_channels, read_parts
from ..preparation import Preparation, prepare_all
from ..selection import (
    ImpactPoints,
    PointSelector,
    grid_of,
    is_borrowed_ranker,
    points_of_borrowed,
    read_like_fit,
)
from ._canvas import (
    COLORS,
    Panel,
    axes_of,
    axis_label,
    check_selector,
    literal,
    mark_points,
    name_values,
    panels,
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
    ax: Any = None,
) -> Any:
    """Draw curves, with the selected points numbered in their order.

    Parameters
    ----------
    selector : selector or PointModel
        Fitted, from this package or from scikit-fda. A model's curves are drawn as it
        prepares them, and its bands shaded.
    X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
        Curves as in `fit`; or one coordinate of a selector's vectors.
    y : array-like of shape (n_samples,), default=None
        Classes or a response, to colour the curves by. Of several, the first.
    means : bool, default=False
        Whether to draw each class's mean alone, and not on top of its curves.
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
    return axes_of(draw_curves(selector, X, y, means, relevance, ax=ax))


def draw_curves(
    selector: PointSelector | PointModel,
    X: Any,
    y: Any,
    means: bool = False,
    relevance: bool = False,
    *,
    ax: Any,
    numbers: bool = True,
    bar_beside: list[Axes] | None = None,
) -> list[Panel]:
    """Draw a panel of curves for each channel, as `plot_selection` does."""
    model = None
    if isinstance(selector, PointModel):
        model = contents_of(selector)
        curves = _prepared(model, X)
        indices = model.indices
    elif is_borrowed_ranker(selector):
        curves = check_curves(X)
        indices = _points_of_borrowed(selector, curves)
    else:
        check_selector(
            selector,
            "selected_indices_",
            "selector or model of this package, or selector of scikit-fda",
        )
        curves = read_like_fit(selector, X)
        indices = selector.selected_indices_
    if curves.dim_codomain > 1:
        raise ValueError(
            "Vector-valued curves are drawn one X.coordinates[i] at a time."
        )
    grid = curves.grid_or_indices
    if isinstance(selector, PointSelector) and grid_of(selector).labels != ("index",):
        grid = grid_of(selector)
    if len(grid.axes) > 1:
        raise ValueError("Surfaces cannot be drawn as curves. Use plot_relevance.")
    labels = None
    target = model.kind if model else "auto"
    if y is not None:
        labels = check_labels(
            y,
            len(curves),
            target,
            expects_classes=True,
            only_selects=True,
            fractions_are_measured=isinstance(selector, ImpactPoints),
        )
    if means and labels is not None and labels.classes is None:
        raise ValueError(
            "Class means need classes, but y is continuous. Use means=False."
        )
    heights = relevance_of(selector) if relevance else None

    drawn = panels(ax, grid, indices if numbers else indices[:0])
    names = getattr(X, "coordinate_names", None)
    for panel in drawn:
        has_legend = panel is drawn[0]
        lines = _draw_panel(panel, curves.matrix, labels, means, heights, has_legend)
        label = axis_label(names[0] if names and len(names) == 1 else None, "value")
        name_values(panel.ax, label, panel.grid)
    if lines and labels is not None:
        default = "response" if labels.values.ndim == 1 else "first response"
        default = literal(model.names[0]) if model and model.names[0] else default
        default = labels.legend or default
        label = axis_label(getattr(y, "name", None), default)
        opaque = ScalarMappable(lines.norm, lines.cmap)
        beside = bar_beside or axes_of(drawn)
        drawn[0].ax.figure.colorbar(opaque, ax=beside, label=label)
    for panel, channel in zip(drawn, model.channels if model else (), strict=False):
        _mark_preparation(panel, channel.steps)
    return drawn


def _points_of_borrowed(selector: Any, curves: Curves) -> Ints:
    check_is_fitted(selector)
    return points_of_borrowed(selector, curves.to_fdatagrid(), curves)


def _draw_panel(
    panel: Panel,
    matrix: Floats,
    labels: Target | None,
    means: bool,
    relevance: Floats | None,
    has_legend: bool,
) -> LineCollection | None:
    """Draw one channel, and return its curves if a response colours them."""
    ax = panel.ax
    order = panel.grid.points.argsort()
    lines = None
    t = panel.grid.points[order]
    values = matrix[:, panel.columns][:, order]
    n_earlier = len(ax.lines)
    if labels is None and means:
        _draw_mean(ax, t, values, 0, "mean", is_alone=True)
    elif labels is None:
        _draw_curves(ax, t, values, color=COLORS[0])
        ax.plot([], [], color=COLORS[0], label="curves")  # for a legend
    elif labels.classes is None:
        first = labels.values.reshape(len(values), -1)[:, 0]
        lines = _draw_curves(ax, t, values, array=first, cmap="viridis")
    else:
        codes = labels.values
        if not means:  # each class is spread through the order, so none covers another
            turns = pd.Series(codes).groupby(codes).rank(method="first", pct=True)
            rows = turns.to_numpy().argsort(kind="stable")
            colors = np.take(COLORS, codes[rows], mode="wrap").tolist()
            _draw_curves(ax, t, values[rows], colors=colors)
        for code in np.unique(codes):
            name = literal(labels.classes[code])
            _draw_mean(ax, t, values[codes == code], code, name, is_alone=means)
    own = list(ax.lines[n_earlier:])
    twins = []
    handles = [h for h in ax.get_legend_handles_labels()[0] if h not in own] + own
    if relevance is not None:
        twin = ax.twinx()
        twins.append(twin)
        heights = relevance[panel.columns][order]
        handles += twin.plot(t, heights, color="k", linestyle=":", label="relevance")
        twin.set(
            ylabel="relevance",
            ylim=(0, 1.05 * relevance.max() or 1),
            zorder=ax.zorder - 1,
        )
        ax.patch.set_visible(False)  # the twin is behind, so as not to cross numbers
    if has_legend and len(handles) > 1:
        # Named afterwards, as matplotlib leaves out what starts with an underscore.
        legend = ax.legend(handles, ["."] * len(handles))
        for text, handle in zip(legend.get_texts(), handles, strict=True):
            text.set_text(handle.get_label())
    mark_points(panel, *twins)
    return lines


def _prepared(model: Contents, X: Any) -> Curves:
    if isinstance(X, Curves):  # the commands have prepared them already
        return X
    parts = find_channels(model, read_parts(model, X))
    return prepare_all(model.channels, NO_COVARIATES, parts)


def _mark_preparation(panel: Panel, steps: Preparation) -> None:
    ax = panel.ax
    t = steps.grid.points
    for start, stop in (
        steps.reaches(np.array([*panel.numbers], np.intp)) if steps.width else ()
    ):
        ax.axvspan(t[start], t[stop - 1], color=COLORS[1], alpha=0.25, lw=0, zorder=0)
    shade_cuts(ax, steps.grid)
    ax.set_xlabel(literal(steps.grid.labels[0] or "t"))
    if steps.words:
        ax.set_ylabel(
            ", ".join([ax.get_ylabel(), *steps.words]).removeprefix("value, ")
        )


def _draw_curves(ax: Axes, t: Floats, values: Floats, **style: Any) -> LineCollection:
    segments = [np.column_stack([t, curve]) for curve in values]
    alpha = float(np.clip(60 / len(values), 0.2, 0.6))
    lines = LineCollection(segments, linewidth=0.6, alpha=alpha, **style)
    ax.add_collection(lines)
    ax.autoscale_view()
    return lines


def _draw_mean(
    ax: Axes, t: Floats, values: Floats, code: int, name: str, *, is_alone: bool
) -> None:
    style: dict[str, Any] = {"linestyle": _DASHES[code % len(_DASHES)]}
    if not is_alone:
        style = {"lw": 2, "path_effects": [withStroke(linewidth=4, foreground="w")]}
    ax.plot(t, values.mean(axis=0), c=COLORS[code % len(COLORS)], label=name, **style)
