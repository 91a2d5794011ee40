"""The effect curve with its band, and the windows with their uncertain ends."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .._typing import Floats
from ..selection import ImpactWindows, grid_of, windows_of
from ._canvas import (
    COLORS,
    axes_of,
    axis_label,
    cell_edges,
    check_selector,
    panel_shape,
    panels,
    shade_cuts,
)

_CURVE = "0.1"
_BAND: dict[str, Any] = {"color": "0.6", "alpha": 0.45, "linewidth": 0}
_POSITIVE = COLORS[5]
_NEGATIVE = COLORS[0]
_SHADE = 0.12
# Room is made under the band, as a share of the Axes, for two rows of whiskers.
_FOOT = 0.16
_WHISKER_HEIGHTS = (0.09, 0.04)
_HEAD = 0.04


def plot_windows(estimator: ImpactWindows, *, ax: Any = None) -> Any:
    """Draw the effect curve with its credible band, and shade the windows.

    Beneath each window, two whiskers show the credible intervals of its start and of
    its end. A positive effect is orange, and a negative one is blue.

    Parameters
    ----------
    estimator : ImpactWindows
        Fitted.
    ax : Axes or list of Axes, default=None

    Returns
    -------
    Axes
        Or an array of them, if there are several channels.

    Examples
    --------
    >>> from skfda_mrmr import ImpactWindows
    >>> from skfda_mrmr.datasets import load_growth
    >>> from skfda_mrmr.plotting import plot_windows
    >>> ax = plot_windows(ImpactWindows(random_state=0).fit(*load_growth()))
    >>> ax.get_xlabel()
    'age (years)'
    """
    check_selector(estimator, "windows_", "ImpactWindows")
    grid = grid_of(estimator)
    found = windows_of(estimator)
    if ax is None:
        n_rows, n_columns = panel_shape(len(grid.spans))
        size = (3 + 4 * n_columns, 4 * n_rows)
        ax = plt.subplots(figsize=size, layout="constrained")[1]
    drawn = panels(ax, grid, np.empty(0, np.intp))
    for panel in drawn:
        t = panel.grid.points
        order = t.argsort()
        edges = cell_edges(t)
        mean, lower, upper = found.coefficients[:, panel.columns][:, order]
        panel.ax.axhline(0, color="0.5", linewidth=0.6)
        panel.ax.stairs(upper, edges, baseline=lower, fill=True, **_BAND)
        panel.ax.stairs(mean, edges, baseline=None, color=_CURVE, linewidth=1.3)
        low = min(lower.min(), 0)
        high = max(upper.max(), 0)
        extent = (high - low or 1) / (1 - _FOOT - _HEAD)
        panel.ax.set_ylim(low - _FOOT * extent, low + (1 - _FOOT) * extent)
        if len(t) > 1:
            panel.ax.set_xlim(edges[0], edges[-1])
        panel.ax.set_xlabel(axis_label(panel.grid.labels[0], "t"))
        panel.ax.set_ylabel("effect β(t)" if found.is_signed else "size of the effect")
        shade_cuts(panel.ax, panel.grid)
        for window in found.windows:
            if panel.columns.start <= window.start[0] < panel.columns.stop:
                starts = grid.points[window.start]
                ends = grid.points[window.end]
                first, last = t[order].searchsorted([starts[0], ends[0]])
                color = _POSITIVE if window.effect[0] > 0 else _NEGATIVE
                panel.ax.axvspan(
                    edges[first], edges[last + 1], color=color, alpha=_SHADE, lw=0
                )
                _draw_whiskers(panel.ax, starts, ends, color)
    _add_legend(drawn[0].ax, estimator.level, is_alone=len(drawn) == 1)
    return axes_of(drawn)


def _draw_whiskers(ax: Axes, starts: Floats, ends: Floats, color: str) -> None:
    style: dict[str, Any] = {
        "color": color,
        "transform": ax.get_xaxis_transform(),
        "clip_on": False,
    }
    for limits, height in zip((starts, ends), _WHISKER_HEIGHTS, strict=True):
        median, lower, upper = limits
        ax.plot([lower, upper], [height, height], marker="|", linewidth=1.2, **style)
        ax.plot(median, height, marker="o", markersize=4, **style)


def _add_legend(ax: Axes, level: float, is_alone: bool) -> None:
    percent = f"{100 * level:g} %"
    whisker: dict[str, Any] = {"color": "0.4", "marker": "o", "markersize": 4}
    handles = [
        Line2D([], [], color=_CURVE, label="posterior mean"),
        Patch(**_BAND, label=f"{percent} band"),
        Line2D([], [], **whisker, label=f"start and end, with {percent} intervals"),
    ]
    style: dict[str, Any] = {
        "ncols": len(handles),
        "frameon": False,
        "fontsize": "small",
    }
    if is_alone and not ax.get_title():
        ax.legend(handles=handles, loc="lower center", bbox_to_anchor=(0.5, 1), **style)
    else:  # the channels' names stand above the Axes
        ax.figure.legend(handles=handles, loc="outside upper center", **style)
