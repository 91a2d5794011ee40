"""What the plots share: colours, checks, and the numbers of selected points."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.mathtext import MathTextParser
from sklearn.utils.validation import check_is_fitted

from .._typing import Floats, Ints
from ..inputs import Grid
from ..selection import PointSelector

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLORS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000"]
_MARK = "0.3"
_DIGIT_WIDTH, _ROW_HEIGHT = 6, 13  # of a point's number, in typographic points


def axes_or_new(ax: Axes | None) -> Axes:
    """Return `ax`, or the Axes of a new figure."""
    return plt.subplots(layout="constrained")[1] if ax is None else ax


def check_selector(selector: Any, attribute: str, kinds: str) -> Any:
    """Return the fitted selector that has `attribute`: this, or the one it chose."""
    if isinstance(selector, PointSelector):
        check_is_fitted(selector)
        for holder in (selector, getattr(selector, "selector_", None)):
            if hasattr(holder, attribute):
                return holder
    raise TypeError(f"This plot takes a fitted {kinds}; got {selector!r}.")


def relevance_of(selector: Any) -> Floats:
    """Return the relevance of every point."""
    return check_selector(
        selector, "relevance_", "MRMR, PartialMRMR or MRMRCV"
    ).relevance_


def grid_of(selector: PointSelector) -> Grid:
    """Return the grid that a selector was fitted on, or else its indices."""
    return selector._grid or Grid.of_indices(selector.n_features_in_)


def literal(name: Any) -> str:
    """Keep matplotlib from reading a name as a formula."""
    return str(name).replace("$", r"\$")


def axis_label(label: Any, default: str) -> str:
    """Return a label, which may hold a formula if it is a valid one."""
    text = str(label or default)
    if "$" in text:
        try:
            MathTextParser("path").parse(text)
        except ValueError:
            return literal(text)
    return text


def mark_points(ax: Axes, indices: Ints, grid: Grid, *twins: Axes) -> Axes:
    """Rule a line at each selected point, and number it above the curves."""
    points = grid.points[indices]
    width, height = np.array(ax.bbox.size) * 72 / ax.figure.dpi
    digits = len(str(len(points)))
    room = (digits + 1) * _DIGIT_WIDTH / width * np.ptp(ax.get_xlim())
    rows = _stack(points, room)
    for number, (point, row) in enumerate(zip(points, rows, strict=True), start=1):
        ax.axvline(point, color=_MARK, linewidth=0.8, zorder=1)
        ax.annotate(
            str(number),
            (point, 1),
            xycoords=("data", "axes fraction"),
            xytext=(0, -3 - _ROW_HEIGHT * row),
            textcoords="offset points",
            ha="center",
            va="top",
            size="small",
            bbox={"boxstyle": "round", "facecolor": "white", "lw": 0.5, "pad": 0.15},
        )
    headroom = min(_ROW_HEIGHT * len(set(rows)) / height, 0.4)
    for axes in (ax, *twins):
        low, high = axes.get_ylim()
        axes.set_ylim(low, low + (high - low) / (1 - headroom))
    ax.set_xlabel(axis_label(grid.labels[0], "t"))
    return ax


def shade_cuts(ax: Axes, grid: Grid) -> None:
    """Cover each excluded range: the lines across it are not data."""
    for cut in grid.cuts:
        ax.axvspan(
            *grid.points[cut - 1 : cut + 1], color="0.92", linewidth=0, zorder=2.5
        )


def _stack(points: Floats, room: float) -> list[int]:
    """Give each point the first row in which no earlier one is within `room`."""
    rows: list[int] = []
    for point in points:
        near = np.flatnonzero(np.abs(points[: len(rows)] - point) < room)
        rows.append(min(set(range(len(near) + 1)) - {rows[i] for i in near}))
    return rows
