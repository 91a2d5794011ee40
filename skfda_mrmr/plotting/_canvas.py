"""What the plots share: colours, checks, and the numbers of selected points."""

import math
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.mathtext import MathTextParser
from sklearn.utils.validation import check_is_fitted

from .._typing import Floats, Ints
from ..inputs.axes import Grid
from ..inputs.curves import TIMING
from ..selection import PointSelector

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLORS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000"]
_MARK = "0.3"
_MOST_ACROSS = 3
# Of a point's number, in typographic points.
_DIGIT_WIDTH = 6
_ROW_HEIGHT = 13


def axes_or_new(ax: Axes | None) -> Axes:
    """Return `ax`, or the Axes of a new figure."""
    return plt.subplots(layout="constrained")[1] if ax is None else ax


class Panel(NamedTuple):
    """One channel's Axes, `grid` and `columns`, and its selected points' order."""

    ax: Axes
    grid: Grid
    columns: slice
    numbers: dict[int, int]  # by the point's index in this grid


def panels(ax: Any, grid: Grid, indices: Ints) -> list[Panel]:
    """Return a panel for each channel: these Axes, a part of that one, or new ones."""
    spans = grid.spans
    shape = panel_shape(len(spans))
    if len(spans) > 1 and (ax is None or isinstance(ax, Axes)):
        if ax is None:
            ax = plt.subplots(
                figsize=(4 * shape[1], 3.2 * shape[0]), layout="constrained"
            )[1]
        figure = ax.figure
        places = ax.get_subplotspec().subgridspec(*shape)
        ax.remove()
        ax = [figure.add_subplot(places[i]) for i in range(len(spans))]
    axes = np.array(axes_or_new(ax)).ravel()
    if len(axes) != len(spans):
        raise ValueError(
            f"ax has {len(axes)} Axes for {len(spans)} channels. Give one each."
        )
    out = []
    for each, (name, own, columns) in zip(axes, spans, strict=True):
        if name is not None:
            each.set_title(literal(name))
        inside = range(columns.start, columns.stop)
        numbers = {
            i - columns.start: n
            for n, i in enumerate(indices.tolist(), 1)
            if i in inside
        }
        out.append(Panel(each, own, columns, numbers))
    return out


def panel_shape(count: int) -> tuple[int, int]:
    """Return the rows and columns in which so many panels are laid out."""
    n_rows = math.ceil(count / _MOST_ACROSS)
    return n_rows, math.ceil(count / n_rows)


def axes_of(drawn: list[Panel]) -> Any:
    """Return a sole panel's Axes, or an array of them."""
    return np.array([panel.ax for panel in drawn]) if len(drawn) > 1 else drawn[0].ax


def check_selector(selector: Any, attribute: str, kinds: str) -> Any:
    """Return the fitted selector that has `attribute`: this, or the one it chose."""
    if isinstance(selector, PointSelector):
        check_is_fitted(selector)
        for holder in (selector, getattr(selector, "selector_", None)):
            if hasattr(holder, attribute):
                return holder
    raise TypeError(f"This plot takes a fitted {kinds}; got {selector!r}.")


def check_pvalues(pvalues: Any, size: int) -> Floats:
    """Return them as an array, if there is one for each point."""
    given = np.asarray(pvalues, dtype=np.float64)
    if given.shape != (size,) or not ((given >= 0) & (given <= 1)).all():
        raise ValueError(
            f"pvalues must be {size} numbers from 0 to 1, one for each grid point, as "
            "relevance_pvalues returns them."
        )
    return given


def relevance_of(selector: Any) -> Floats:
    """Return the relevance of every point."""
    return check_selector(
        selector, "relevance_", "MRMR, PartialMRMR or MRMRCV"
    ).relevance_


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


def name_values(ax: Axes, label: str, grid: Grid) -> None:
    """Label a panel's values, which for the timing are in its grid's units."""
    if ax.get_title() == TIMING:
        unit = "days" if grid.start else grid.labels[0]
        label = literal(f"delay in {unit}" if unit else "delay")
    ax.set_ylabel(label)


def mark_points(panel: Panel, *twins: Axes) -> None:
    """Rule a line at each selected point, and number it above the curves."""
    ax, grid, _, numbers = panel
    points = grid.points[list(numbers)]
    width, height = np.array(ax.bbox.size) * 72 / ax.figure.dpi
    digits = len(str(max(numbers.values(), default=0)))
    room = (digits + 1) * _DIGIT_WIDTH / width * np.ptp(ax.get_xlim())
    rows = _stack(points, room)
    for number, point, row in zip(numbers.values(), points, rows, strict=True):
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


def cell_edges(points: Floats) -> Floats:
    """Let each point reach halfway to its neighbours, so that a lone one shows too."""
    t = np.sort(points)
    return np.r_[t[0], (t[1:] + t[:-1]) / 2, t[-1]]
