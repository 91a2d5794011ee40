"""The intervals that hold the points, on the curves and above their probability."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._typing import Floats, Ints
from ..inference.bayesian import marked_stretches
from ..selection import ImpactClassifier, ImpactPoints, grid_of, locations_of
from ._canvas import (
    COLORS,
    axes_of,
    cell_edges,
    check_pvalues,
    check_selector,
    literal,
    panel_shape,
    panels,
    shade_cuts,
)
from ._curves import draw_curves

_SHADE: dict[str, Any] = {"fc": (COLORS[2], 0.18), "ec": COLORS[2], "linewidth": 0.7}


def plot_intervals(
    selector: ImpactPoints | ImpactClassifier,
    X: Any,
    y: Any = None,
    pvalues: ArrayLike | None = None,
    *,
    ax: Any = None,
) -> Any:
    """Draw curves with the intervals shaded, and each point's probability beneath.

    Parameters
    ----------
    selector : ImpactPoints or ImpactClassifier
        Fitted.
    X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
        Curves as in `fit`.
    y : array-like of shape (n_samples,), default=None
        Classes or a response, to colour the curves by. Of several, the first.
    pvalues : array-like of shape (n_points,), default=None
        From `relevance_pvalues`. A bar marks the significant regions, at or below 1 -
        `level`, and two classes get a panel with the difference of their means.
    ax : Axes, default=None

    Returns
    -------
    Axes
        Of the curves. The probability gets new Axes, which are cut from these.

    Examples
    --------
    >>> from skfda_mrmr import ImpactPoints
    >>> from skfda_mrmr.datasets import load_growth
    >>> from skfda_mrmr.plotting import plot_intervals
    >>> X, y = load_growth()
    >>> ax = plot_intervals(ImpactPoints(random_state=0).fit(X, y), X, y)
    >>> ax.figure.axes[1].get_xlabel()
    'age (years)'
    """
    check_selector(selector, "intervals_", "ImpactPoints or ImpactClassifier")
    grid = grid_of(selector)
    spans = locations_of(selector).ends
    alpha = round(1 - selector.level, 9)
    difference = None
    if pvalues is not None:
        pvalues = check_pvalues(pvalues, len(grid.points))
        difference = locations_of(selector).class_difference
    if ax is None:
        n_rows, n_columns = panel_shape(len(grid.spans))
        size = 3 + 4 * n_columns, (4.8 if difference is None else 5.8) * n_rows
        ax = plt.subplots(figsize=size, layout="constrained")[1]
    drawn = panels(ax, grid, spans[:0, 0])
    n_beneath = 1 if difference is None else 2
    beneath = [_split_off(panel.ax, n_beneath) for panel in drawn]
    last = [drawn[-1].ax, *beneath[-1]]
    draw_curves(selector, X, y, ax=axes_of(drawn), numbers=False, bar_beside=last)
    for (above, own, columns, _), (below, *between) in zip(drawn, beneath, strict=True):
        t = own.points
        edges = cell_edges(own.points)
        order = own.points.argsort()
        heights = selector.probability_[columns][order]
        below.stairs(heights, edges, fill=True, color="0.2", linewidth=0.8, ec="0.2")
        below.set(xlabel=above.get_xlabel(), ylabel="probability")
        below.set_ylim(0, 1.05 * selector.probability_.max() or 1)
        above.set_xlabel("")
        if difference is not None:
            between[0].axhline(0, color="0.6", linewidth=0.8)
            between[0].plot(t[order], difference[1][columns][order], color="0.2")
            between[0].set_ylabel(literal(difference[0]))

        def extents(ends: Ints, t: Floats = t, edges: Floats = edges) -> Floats:
            return edges[np.sort(t).searchsorted(t[ends]) + np.arange(2)]

        inside = spans[(columns.start <= spans[:, 0]) & (spans[:, 0] < columns.stop)]
        for each in (above, below, *between):
            shade_cuts(each, own)
            for low, high in extents(inside - columns.start):
                each.axvspan(low, high, **_SHADE)  # outlined, so two that touch show
        if pvalues is not None:
            ends = marked_stretches(own, np.asarray(pvalues)[columns] <= alpha)
            _mark(above, extents(ends), f"p ≤ {alpha:g}")
    return axes_of(drawn)


def _mark(ax: Axes, stretches: Floats, name: str) -> None:
    """Draw a bar under the curves, and name it there."""
    low, high = ax.get_ylim()
    ax.set_ylim(low - 0.08 * (high - low), high)
    for start, stop in stretches:
        ax.axvspan(start, stop, ymax=0.035, color=COLORS[5], linewidth=0.5)
    text = f"curves differ, {name}" if len(stretches) else f"{name}: nowhere"
    style: dict[str, Any] = {"ha": "right", "color": COLORS[5], "size": "small"}
    ax.text(0.99, 0.045, text, transform=ax.transAxes, **style)


def _split_off(ax: Any, count: int) -> list[Axes]:
    """Give the lower part of a subplot to new Axes, and return them from the lowest."""
    ratios = 3, *[1] * count
    whole = ax.get_subplotspec()
    places = whole.subgridspec(1 + count, 1, height_ratios=ratios, hspace=0.03)
    ax.set_subplotspec(places[0])
    new = [ax.figure.add_subplot(places[count - i], sharex=ax) for i in range(count)]
    for each in (ax, *new[1:]):
        each.tick_params(labelbottom=False)
    return new
