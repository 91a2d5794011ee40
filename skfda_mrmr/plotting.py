"""Pictures of a selection, its validation, its stability and a study.

Each function draws on `ax`, or on a new figure, and returns the Axes. None of
them shows or saves it.
"""

from collections.abc import Iterable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator
from sklearn.utils.validation import check_is_fitted

from ._checks import check_name
from ._typing import Floats
from .selection import MRMR, MRMRCV, StabilitySelection
from .selection._base import PointSelector
from .selection._curves import check_curves
from .selection._grid import Grid
from .selection._labels import check_labels
from .study import StudyResult

__all__ = [
    "plot_ranking",
    "plot_relevance",
    "plot_selection",
    "plot_stability",
    "plot_validation",
]

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLORS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000"]
_DASHES = ["solid", "dashed", "dashdot", "dotted"]
_MARK = "0.3"
_DIGIT_WIDTH, _ROW_HEIGHT = 6, 13  # of a point's number, in typographic points


def plot_selection(
    selector: MRMR | MRMRCV | StabilitySelection,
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
    selector : MRMR, MRMRCV or StabilitySelection
        Fitted.
    X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
        Scalar curves on the selector's grid; or one coordinate of its vectors.
    y : array-like of shape (n_samples,), default=None
        Classes or a response, to colour the curves by.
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
    _check_selector(selector, MRMR, MRMRCV, StabilitySelection)
    curves = check_curves(X)
    if curves.dim_codomain > 1:
        raise ValueError(
            "Vector-valued curves are drawn one X.coordinates[i] at a time."
        )
    selector._check_same_grid(curves)
    grid = selector._grid or curves.grid_or_indices
    order = _axis(grid).argsort()
    t, values = _axis(grid)[order], curves.matrix[:, order]
    labels = None if y is None else check_labels(y, len(curves))
    if means and labels is not None and labels.classes is None:
        raise ValueError(
            "Class means need classes, but y is continuous. Use means=False."
        )
    heights = _relevance(selector)[order] if relevance else None

    ax = _axes(ax)
    if labels is None:
        _draw_class(ax, t, values, means, 0, "mean" if means else "curves")
    elif labels.classes is None:
        lines = _draw_curves(ax, t, values, array=labels.values, cmap="viridis")
        ax.figure.colorbar(lines, ax=ax, label=getattr(y, "name", None) or "response")
    else:
        for code, name in enumerate(labels.classes):
            _draw_class(ax, t, values[labels.values == code], means, code, str(name))
    handles, twins = ax.get_legend_handles_labels()[0], []
    if heights is not None:
        twins.append(twin := ax.twinx())
        handles += twin.plot(t, heights, color="k", linestyle=":", label="relevance")
        twin.set(ylabel="relevance", ylim=(0, None), zorder=ax.zorder - 1)
        ax.patch.set_visible(False)  # the twin is behind, so as not to cross numbers
    if len(handles) > 1:
        ax.legend(handles=handles)
    ax.set_ylabel((getattr(X, "coordinate_names", None) or [None])[0] or "value")
    return _mark_points(ax, selector, curves.grid or grid, *twins)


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
    return _draw_profile(selector, _relevance(selector), "relevance", ax)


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
    _check_selector(selector, StabilitySelection)
    ax = _draw_profile(selector, selector.frequency_, "selection frequency", ax)
    if selector.selected_points_.ndim == 1:
        ax.axhline(
            selector.threshold, color=_COLORS[5], linestyle="--", label="threshold"
        )
        ax.set(ylim=(0, max(ax.get_ylim()[1], 1.05)), yticks=np.linspace(0, 1, 6))
        ax.legend()
    return ax


def plot_validation(model: MRMRCV, *, ax: Axes | None = None) -> Axes:
    """Draw the validation score against the number of points.

    Each count is shown with its best parameters, in a band of one standard error
    over the folds.

    Parameters
    ----------
    model : MRMRCV
        Fitted.
    ax : Axes, default=None

    Returns
    -------
    Axes
    """
    _check_selector(model, MRMRCV)
    results = pd.DataFrame(model.cv_results_)
    best = results.loc[results.groupby("n_features")["rank_test_score"].idxmin()]
    counts, mean = best["n_features"], best["mean_test_score"]
    error = best.filter(regex=r"^split\d+_test_score$").sem(axis=1).fillna(0)

    ax = _axes(ax)
    ax.fill_between(
        counts, mean - error, mean + error, color=_COLORS[0], alpha=0.2, lw=0
    )
    ax.plot(counts, mean, color=_COLORS[0], marker="o", markersize=4)
    chosen = f"chosen: {model.n_features_}"
    ax.axvline(model.n_features_, color=_COLORS[5], linestyle="--", label=chosen)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    own_score = "accuracy" if hasattr(model, "classes_") else "R²"
    score = model.scoring or own_score
    name = score.replace("_", " ") if isinstance(score, str) else "score"
    ax.set(xlabel="number of points", ylabel=f"validation {name}")
    ax.legend()
    return ax


def plot_ranking(
    result: StudyResult,
    classifier: str | None = None,
    *,
    methods: Iterable[str] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the relative ranking in every experiment, as the paper's Figure 2.

    A row is a method, and a column a model at a sample size. Darker is better.

    Parameters
    ----------
    result : StudyResult
    classifier : str, default=None
        None is "knn", or the study's first if it has no "knn".
    methods : list of str, default=None
        Those that compete. None is all but Base.
    ax : Axes, default=None

    Returns
    -------
    Axes
    """
    scores = result.rankings(methods, by_model=True)
    if scores.empty:
        raise ValueError("The study has no method to rank but Base.")
    names = list(scores["classifier"].unique())
    if classifier is None:
        classifier = "knn" if "knn" in names else names[0]
    scores = scores[scores["classifier"] == check_name(classifier, "classifier", names)]
    table = scores.pivot_table("relative", "method", ["n", "model"], observed=True)

    ax = _axes(ax)
    image = ax.imshow(
        table.to_numpy(),
        "Blues",
        vmin=0,
        vmax=10,
        aspect="auto",
        interpolation="nearest",
    )
    ax.figure.colorbar(image, ax=ax, label=f"relative ranking with {classifier}")
    ax.set_yticks(range(len(table)), list(table.index))
    sizes, starts, widths = np.unique(
        table.columns.get_level_values("n"), return_index=True, return_counts=True
    )
    for start in starts[1:]:
        ax.axvline(start - 0.5, color="k", linewidth=1)
    if table.shape[1] <= 24:
        ticks = [f"{model}, n={n}" for n, model in table.columns]
        ax.set_xticks(range(len(ticks)), ticks, rotation=45, ha="right")
    else:
        ax.set_xticks(starts + (widths - 1) / 2, [f"n = {n}" for n in sizes])
        ax.set_xlabel("models, in their order, at each sample size")
    return ax


def _axes(ax: Axes | None) -> Axes:
    return plt.subplots(layout="constrained")[1] if ax is None else ax


def _check_selector(selector: Any, *kinds: type) -> None:
    if not isinstance(selector, kinds):
        names = " or ".join(kind.__name__ for kind in kinds)
        raise TypeError(f"This plot takes a fitted {names}; got {selector!r}.")
    check_is_fitted(selector)


def _relevance(selector: Any) -> Floats:
    _check_selector(selector, MRMR, MRMRCV)
    return getattr(selector, "selector_", selector).relevance_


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
    color = _COLORS[code % len(_COLORS)]
    if means:
        dash = _DASHES[code % len(_DASHES)]
        ax.plot(t, values.mean(axis=0), color=color, linestyle=dash, label=name)
    else:
        _draw_curves(ax, t, values, color=color)
        ax.plot([], [], color=color, label=name)  # for the legend, at full strength


def _draw_profile(
    selector: PointSelector, heights: Floats, name: str, ax: Axes | None
) -> Axes:
    """Draw one number for each grid point."""
    grid = selector._grid or Grid.of_indices(len(heights))
    if len(grid.axes) > 2:
        raise ValueError(f"A domain of {len(grid.axes)} dimensions cannot be drawn.")
    ax = _axes(ax)
    if len(grid.axes) == 1:
        order = grid.points.argsort()
        ax.plot(grid.points[order], heights[order], color=_COLORS[0])
        ax.set_ylabel(name)
        return _mark_points(ax, selector, grid)
    image = ax.pcolormesh(*grid.axes, heights.reshape(grid.shape).T, cmap="viridis")
    ax.figure.colorbar(image, ax=ax, label=name)
    disc = {"boxstyle": "circle", "facecolor": "white", "pad": 0.2}
    for number, (s, t) in enumerate(selector.selected_points_, start=1):
        ax.text(s, t, str(number), ha="center", va="center", size="small", bbox=disc)
    ax.set(xlabel=grid.labels[0] or "s", ylabel=grid.labels[1] or "t")
    return ax


def _mark_points(ax: Axes, selector: PointSelector, grid: Grid, *twins: Axes) -> Axes:
    """Rule a line at each selected point, and number it above the curves."""
    points = grid.points[selector.selected_indices_]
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
    ax.set_xlabel(grid.labels[0] or "t")
    return ax


def _stack(points: Floats, room: float) -> list[int]:
    """Give each point the first row in which no earlier one is within `room`."""
    rows: list[int] = []
    for point in points:
        near = np.flatnonzero(np.abs(points[: len(rows)] - point) < room)
        rows.append(min(set(range(len(near) + 1)) - {rows[i] for i in near}))
    return rows
