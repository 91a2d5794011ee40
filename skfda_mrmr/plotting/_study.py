"""The figures of a study: selected points, errors by sample size, and rankings."""

from collections.abc import Iterable
from itertools import cycle
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from .._checks import check_count, check_name
from ..study import StudyResult
from ..study.tables import (
    as_error,
    errors_of_one_learner,
    frequencies,
    means_by_model,
    means_over_models,
)
from ._canvas import COLORS, axes_or_new, axis_label, cell_edges, literal

_BAND = 1.96  # standard errors, for 95 %
_MARKERS = "osD^v"
_MOST_MARKED = 12  # true points; more are a range, which is shaded
_BAR_HEIGHT = 0.85  # of a method's row, for a point that is always selected


def plot_points(
    result: StudyResult,
    model: str,
    *,
    n: int | None = None,
    methods: Iterable[str] | None = None,
    n_points: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw how often each grid point was selected, with a row for each method.

    A bar that fills its row is a point that was selected in every run. The true points
    are marked by dashed lines, or shaded if there are many.

    Parameters
    ----------
    result : StudyResult
    model : str
        The name of a model or a data set.
    n : int, default=None
        The sample size. None is the largest.
    methods : list of str, default=None
        None is all that have points.
    n_points : int, default=None
        How many of a ranking's first points count. None is as many as the model has
        true points, or all if it has none. A set without an order counts whole.
    ax : Axes, default=None

    Returns
    -------
    Axes
    """
    if n_points is not None:
        check_count(n_points, "n_points")
    shares, facts, n, n_points = frequencies(result, model, n, methods, n_points)
    points = np.array(facts.points)
    if points.ndim > 1:
        raise ValueError("plot_points takes curves of one variable, and not surfaces.")
    if facts.channels:  # side by side, as their grids may overlap
        points = np.arange(len(points))
    order = points.argsort()
    edges = cell_edges(points)
    if ax is None:
        size = 7, 1.4 + 0.7 * len(shares)
        ax = plt.subplots(figsize=size, layout="constrained")[1]
    bases = np.arange(len(shares))[::-1]
    for base, (name, share), color in zip(bases, shares.items(), cycle(COLORS)):
        tops = base + _BAR_HEIGHT * share[order] / 100
        ax.stairs(
            tops, edges, baseline=base, fill=True, color=color, label=literal(name)
        )
        ax.axhline(base, color="0.6", linewidth=0.6)
    _mark_true_points(ax, points, facts.relevant or [])
    ax.set_yticks(bases + _BAR_HEIGHT / 2, [literal(name) for name in shares])
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(0, len(shares))
    scale = ax.secondary_yaxis("right")
    scale.set_yticks(
        np.c_[bases, bases + _BAR_HEIGHT].ravel(), ["0", "100"] * len(bases)
    )
    scale.tick_params(labelsize="x-small")
    scale.set_ylabel("runs (%)")
    ax.set_xlabel(axis_label(facts.label, "t"))
    if facts.channels:
        _name_channels(ax, facts.channels)
    among = f"the first {n_points}" if n_points else "those selected"
    ax.set_title(f"{literal(model)}, n = {n}: how often a point is among {among}")
    return ax


def _mark_true_points(ax: Axes, points: Any, relevant: list[int]) -> None:
    if len(relevant) <= _MOST_MARKED:
        for point in points[relevant]:
            ax.axvline(point, color="k", linestyle="--", linewidth=0.8, zorder=0.5)
        return
    edges = cell_edges(points)
    ranks = np.sort(points.argsort().argsort()[relevant])
    for run in np.split(ranks, 1 + np.flatnonzero(np.diff(ranks) > 1)):
        ax.axvspan(edges[run[0]], edges[run[-1] + 1], color="0.88", zorder=0)


def _name_channels(ax: Axes, channels: list[str]) -> None:
    codes, names = pd.factorize(np.array(channels, dtype=object))
    sizes = np.bincount(codes)
    ends = sizes.cumsum() - 0.5
    for end in ends[:-1]:
        ax.axvline(end, color="0.6", linewidth=0.6)
    ax.set_xticks(ends - sizes / 2, [literal(name) for name in names])
    ax.set_xlabel("each channel's grid")


def plot_learning_curves(
    result: StudyResult,
    model: str | None = None,
    *,
    learner: str | None = None,
    methods: Iterable[str] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw each method's test error against the size of the training set.

    A band is a 95 % interval for the Monte Carlo error of the mean. The dashed line is
    the best possible rule, if every model has one.

    Parameters
    ----------
    result : StudyResult
    model : str, default=None
        None is the mean over all models.
    learner : str, default=None
        The classifier or regressor. None is "knn", or else the study's first. One that
        only Base meets, such as "pls", is drawn too.
    methods : list of str, default=None
        None is all.
    ax : Axes, default=None

    Returns
    -------
    Axes
    """
    errors, learner = errors_of_one_learner(result, learner, methods)
    best = result.bayes.assign(value=as_error(result.bayes))
    if model is not None:
        check_name(model, "model", list(best["model"].unique()))
        errors, best = (table[table["model"] == model] for table in (errors, best))
    cell = ["method", "n"]
    means = means_over_models(means_by_model(errors, cell), cell)
    ax = axes_or_new(ax)
    styles = zip(cycle(COLORS), cycle(_MARKERS))
    for (name, own), (color, marker) in zip(
        means.groupby("method", observed=True), styles, strict=False
    ):
        ax.plot(own["n"], own["mean"], marker=marker, color=color, label=literal(name))
        low, high = (own["mean"] + sign * _BAND * own["se"] for sign in (-1, 1))
        if len(own) > 1:
            ax.fill_between(own["n"], low, high, color=color, alpha=0.2, linewidth=0)
        else:
            ax.vlines(own["n"], low, high, color=color, alpha=0.4, linewidth=4)
    if best["value"].notna().all():
        level = best.groupby("model", observed=True)["value"].mean().mean()
        ax.axhline(level, color="k", linestyle="--", label="best possible")
    sizes = np.unique(means["n"])
    ax.set_xscale("log")
    ax.set_xticks(sizes, map(str, sizes))
    ax.xaxis.set_minor_locator(NullLocator())
    name = "test error (%)" if "accuracy" in best else "test RMSE"
    ax.set_xlabel("training curves")
    ax.set_ylabel(f"{name} with {literal(learner)}" if learner else name)
    ax.set_title("" if model is None else literal(model))
    # By hand, or matplotlib would leave out a name that starts with an underscore.
    ax.legend(ax.lines, [str(line.get_label()) for line in ax.lines])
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
    role = "classifier" if "classifier" in scores else "regressor"
    names = list(scores[role].unique())
    if classifier is None:
        classifier = "knn" if "knn" in names else names[0]
    scores = scores[scores[role] == check_name(classifier, role, names)]
    table = scores.pivot_table("relative", "method", ["n", "model"], observed=True)

    ax = axes_or_new(ax)
    image = ax.imshow(
        table.to_numpy(),
        "Blues",
        vmin=0,
        vmax=10,
        aspect="auto",
        interpolation="nearest",
    )
    ax.figure.colorbar(
        image, ax=ax, label=f"relative ranking with {literal(classifier)}"
    )
    ax.set_yticks(range(len(table)), [literal(name) for name in table.index])
    sizes, starts, widths = np.unique(
        table.columns.get_level_values("n"), return_index=True, return_counts=True
    )
    for start in starts[1:]:
        ax.axvline(start - 0.5, color="k", linewidth=1)
    if table.shape[1] <= 24:
        ticks = [f"{literal(model)}, n={n}" for n, model in table.columns]
        ax.set_xticks(range(len(ticks)), ticks, rotation=45, ha="right")
    else:
        ax.set_xticks(starts + (widths - 1) / 2, [f"n = {n}" for n in sizes])
        ax.set_xlabel("models, in their order, at each sample size")
    return ax
