"""One number for each grid point."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from .._checks import check_share
from .._typing import Floats, Mask
from ..inputs.axes import Grid
from ..selection import PointSelector, StabilitySelection, grid_of
from ._canvas import (
    COLORS,
    axes_of,
    axes_or_new,
    axis_label,
    cell_edges,
    check_pvalues,
    check_selector,
    mark_points,
    panels,
    relevance_of,
)

_RIDGE = 0.85  # the height of a step's best score, where steps are 1 apart


def plot_relevance(
    selector: PointSelector,
    *,
    pvalues: ArrayLike | None = None,
    alpha: float = 0.05,
    ax: Any = None,
) -> Any:
    """Draw the relevance of every point, with the selected ones numbered.

    Parameters
    ----------
    selector : MRMR, PartialMRMR or MRMRCV
        Fitted. For a surface, the relevance is drawn as an image.
    pvalues : array-like of shape (n_points,), default=None
        From `relevance_pvalues`. The regions at or below `alpha` are shaded, or
        on a surface dotted.
    alpha : float, default=0.05
    ax : Axes, default=None

    Returns
    -------
    Axes
    """
    relevance = relevance_of(selector)
    if pvalues is None:
        return _draw_profile(selector, relevance, "relevance", ax)
    significant = check_pvalues(pvalues, len(relevance)) <= check_share(alpha, "alpha")
    ax = _draw_profile(selector, relevance, "relevance", ax)
    for each, (_, grid, columns) in zip(
        np.ravel(ax), grid_of(selector).spans, strict=True
    ):
        _shade(each, grid, significant[columns], f"p ≤ {alpha:g}")
    return ax


def plot_step_scores(selector: PointSelector, *, ax: Any = None) -> Any:
    """Draw every point's score at every step of a `PartialMRMR`, from the top down.

    Each step is scaled to its own best score. A point that matters only beside
    another shows as a peak that appears once that other is taken.

    Parameters
    ----------
    selector : PartialMRMR, or an MRMRCV that chose one
        Fitted on curves. If it selected nothing, the first step is drawn.
    ax : Axes, default=None

    Returns
    -------
    Axes
    """
    fitted = check_selector(selector, "step_scores_", "PartialMRMR")
    grid = grid_of(fitted)
    taken = fitted.selected_indices_
    if len(grid.axes) > 1:
        raise ValueError("The steps of a surface cannot be drawn. Use plot_relevance.")
    steps = fitted.step_scores_ if len(taken) else fitted.relevance_[None]
    best = np.nanmax(steps, axis=1)
    bases = np.arange(len(steps))[::-1]
    heights = bases[:, None] + _RIDGE * steps / np.where(best > 0, best, 1)[:, None]
    names = [f"{step} ({score:.2g})" for step, score in enumerate(best, start=1)]

    drawn = panels(ax, grid, taken)
    for each, own, columns, numbers in drawn:
        order = own.points.argsort()
        rows = heights[:, columns]
        for base, row in zip(bases, rows[:, order], strict=True):
            t = own.points[order]
            each.fill_between(t, base, row, color=COLORS[0], alpha=0.2, lw=0)
            each.plot(own.points[order], row, color=COLORS[0], linewidth=1)
        peaks = [rows[number - 1, index] for index, number in numbers.items()]
        each.plot(own.points[list(numbers)], peaks, "o", color=COLORS[5], markersize=5)
        each.set_yticks(bases + _RIDGE / 2, names)
        each.set_ylim(-0.1, len(steps))  # alike in every panel
        each.tick_params(axis="y", length=0)
        each.set(xlabel=axis_label(own.labels[0], "t"), ylabel="step (best score)")
    return axes_of(drawn)


def plot_stability(selector: StabilitySelection, *, ax: Any = None) -> Any:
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
    check_selector(selector, "frequency_", "StabilitySelection")
    ax = _draw_profile(selector, selector.frequency_, "selection frequency", ax)
    for each in np.ravel(ax) if selector.selected_points_.ndim == 1 else ():
        each.axhline(
            selector.threshold, color=COLORS[5], linestyle="--", label="threshold"
        )
        each.set(ylim=(0, max(each.get_ylim()[1], 1.05)), yticks=np.linspace(0, 1, 6))
        each.legend()
    return ax


def _draw_profile(selector: PointSelector, heights: Floats, name: str, ax: Any) -> Any:
    """Draw one number for each grid point."""
    grid = grid_of(selector)
    if len(grid.axes) > 2:
        raise ValueError(f"A domain of {len(grid.axes)} dimensions cannot be drawn.")
    if len(grid.axes) == 1:
        drawn = panels(ax, grid, selector.selected_indices_)
        for panel in drawn:
            order = panel.grid.points.argsort()
            panel.ax.plot(
                panel.grid.points[order], heights[panel.columns][order], color=COLORS[0]
            )
            panel.ax.set_ylabel(name)
            if len(drawn) > 1:  # on one scale, so that they can be compared
                panel.ax.set_ylim(min(heights.min(), 0), 1.05 * heights.max() or 1)
            mark_points(panel)
        return axes_of(drawn)
    ax = axes_or_new(ax)
    image = ax.pcolormesh(*grid.axes, heights.reshape(grid.shape).T, cmap="viridis")
    ax.figure.colorbar(image, ax=ax, label=name)
    disc = {"boxstyle": "circle", "facecolor": "white", "pad": 0.2}
    for number, (s, t) in enumerate(selector.selected_points_, start=1):
        ax.text(s, t, str(number), ha="center", va="center", size="small", bbox=disc)
    ax.set(
        xlabel=axis_label(grid.labels[0], "s"), ylabel=axis_label(grid.labels[1], "t")
    )
    return ax


def _shade(ax: Axes, grid: Grid, significant: Mask, name: str) -> None:
    label = name if significant.any() else f"{name}: nowhere"
    if len(grid.axes) > 1:
        ax.plot(*grid.points[significant].T, ".", color=COLORS[5], label=label)
        ax.legend()
        return
    order = grid.points.argsort()
    edges = cell_edges(grid.points)
    changes = np.flatnonzero(np.diff(np.r_[False, significant[order], False]))
    style: dict[str, Any] = {"color": COLORS[1], "alpha": 0.25, "linewidth": 0}
    for start, stop in edges[changes].reshape(-1, 2):
        ax.axvspan(start, stop, zorder=0, **style)
    ax.legend(handles=[Patch(label=label, **style)])
