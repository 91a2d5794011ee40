"""The intervals that hold the points, on the curves and above their probability."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ..selection import ImpactPoints, grid_of, spans_of
from ._canvas import (
    COLORS,
    axes_of,
    cell_edges,
    check_selector,
    panel_shape,
    panels,
    shade_cuts,
)
from ._curves import draw_curves

_SHADE: dict[str, Any] = {"fc": (COLORS[2], 0.18), "ec": COLORS[2], "linewidth": 0.7}


def plot_intervals(
    selector: ImpactPoints, X: Any, y: Any = None, *, ax: Any = None
) -> Any:
    """Draw curves with the intervals shaded, and each point's probability beneath.

    Parameters
    ----------
    selector : ImpactPoints
        Fitted.
    X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
        Curves as in `fit`.
    y : array-like of shape (n_samples,), default=None
        Classes or a response, to colour the curves by. Of several, the first.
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
    check_selector(selector, "intervals_", "ImpactPoints")
    grid, spans = grid_of(selector), spans_of(selector)
    if ax is None:
        n_rows, n_columns = panel_shape(len(grid.spans))
        size = 3 + 4 * n_columns, 4.8 * n_rows
        ax = plt.subplots(figsize=size, layout="constrained")[1]
    drawn = panels(ax, grid, spans[:0, 0])
    beneath = [_split_off(panel.ax) for panel in drawn]
    last = [drawn[-1].ax, beneath[-1]]
    draw_curves(selector, X, y, ax=axes_of(drawn), numbers=False, bar_beside=last)
    for (above, own, columns, _), below in zip(drawn, beneath, strict=True):
        t, edges = own.points, cell_edges(own.points)
        heights = selector.probability_[columns][t.argsort()]
        below.stairs(heights, edges, fill=True, color="0.2", linewidth=0.8, ec="0.2")
        below.set(xlabel=above.get_xlabel(), ylabel="probability")
        below.set_ylim(0, 1.05 * selector.probability_.max() or 1)
        above.set_xlabel("")
        inside = spans[(columns.start <= spans[:, 0]) & (spans[:, 0] < columns.stop)]
        ends = np.sort(t).searchsorted(t[inside - columns.start]) + np.arange(2)
        for each in (above, below):
            shade_cuts(each, own)
            for low, high in edges[ends]:  # outlined, so that two which touch show
                each.axvspan(low, high, **_SHADE)
    return axes_of(drawn)


def _split_off(ax: Any) -> Axes:
    """Give the lowest quarter of a subplot to new Axes."""
    places = ax.get_subplotspec().subgridspec(2, 1, height_ratios=(3, 1), hspace=0.03)
    ax.set_subplotspec(places[0])
    ax.tick_params(labelbottom=False)
    return ax.figure.add_subplot(places[1], sharex=ax)
