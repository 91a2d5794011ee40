"""One number for each grid point."""

import numpy as np
from matplotlib.axes import Axes

from .._typing import Floats
from ..inputs import Grid
from ..selection import MRMR, MRMRCV, PointSelector, StabilitySelection
from ._canvas import COLORS, axes_or_new, check_selector, mark_points, relevance_of


def plot_relevance(selector: MRMR | MRMRCV, *, ax: Axes | None = None) -> Axes:
    """Draw the relevance of every point, with the selected ones numbered.

    Parameters
    ----------
    selector : MRMR or MRMRCV
        Fitted. For a surface, the relevance is drawn as an image.
    ax : Axes, default=None

    Returns
    -------
    Axes
    """
    return _draw_profile(selector, relevance_of(selector), "relevance", ax)


def plot_stability(selector: StabilitySelection, *, ax: Axes | None = None) -> Axes:
    """Draw each point's selection frequency, the threshold and the points kept.

    Parameters
    ----------
    selector : StabilitySelection
        Fitted. For a surface, the frequency is drawn as an image.
    ax : Axes, default=None

    Returns
    -------
    Axes
    """
    check_selector(selector, StabilitySelection)
    ax = _draw_profile(selector, selector.frequency_, "selection frequency", ax)
    if selector.selected_points_.ndim == 1:
        ax.axhline(
            selector.threshold, color=COLORS[5], linestyle="--", label="threshold"
        )
        ax.set(ylim=(0, max(ax.get_ylim()[1], 1.05)), yticks=np.linspace(0, 1, 6))
        ax.legend()
    return ax


def _draw_profile(
    selector: PointSelector, heights: Floats, name: str, ax: Axes | None
) -> Axes:
    """Draw one number for each grid point."""
    grid = selector._grid or Grid.of_indices(len(heights))
    if len(grid.axes) > 2:
        raise ValueError(f"A domain of {len(grid.axes)} dimensions cannot be drawn.")
    ax = axes_or_new(ax)
    if len(grid.axes) == 1:
        order = grid.points.argsort()
        ax.plot(grid.points[order], heights[order], color=COLORS[0])
        ax.set_ylabel(name)
        return mark_points(ax, selector, grid)
    image = ax.pcolormesh(*grid.axes, heights.reshape(grid.shape).T, cmap="viridis")
    ax.figure.colorbar(image, ax=ax, label=name)
    disc = {"boxstyle": "circle", "facecolor": "white", "pad": 0.2}
    for number, (s, t) in enumerate(selector.selected_points_, start=1):
        ax.text(s, t, str(number), ha="center", va="center", size="small", bbox=disc)
    ax.set(xlabel=grid.labels[0] or "s", ylabel=grid.labels[1] or "t")
    return ax
