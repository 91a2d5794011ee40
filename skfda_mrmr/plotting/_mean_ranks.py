"""Demšar's critical-difference diagram."""

from collections.abc import Iterable
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.stats import friedmanchisquare

from .._checks import check_share, warn
from .._typing import Floats, Mask
from ..study import StudyResult
from ..study.tables import errors_of_one_learner, holm, wilcoxon_pvalue
from ._canvas import COLORS, literal

_DIGITS = 12  # equal means that were summed in another order must tie
_BAR_SPACING = 0.45  # as a share of that of the names


def plot_mean_ranks(
    result: StudyResult,
    *,
    n: int | None = None,
    learner: str | None = None,
    methods: Iterable[str] | None = None,
    alpha: float = 0.05,
    ax: Axes | None = None,
) -> Axes:
    """Draw the methods' mean ranks over the models, and join those that do not differ.

    This is the critical-difference diagram of Demšar (2006). In each model the methods
    are ranked by their mean test error, from 1 for the best. If Friedman's test finds
    that they differ, each pair is compared by Wilcoxon's signed-rank test with Holm's
    correction, as Benavoli and others (2016) advise. A bar joins methods of which no
    two differ significantly. Few models can show no difference: two methods need six.

    Parameters
    ----------
    result : StudyResult
        With two or more models or data sets.
    n : int, default=None
        The sample size. None averages each model's errors over the sizes.
    learner : str, default=None
        The classifier or regressor. None is "knn", or else the study's first. One that
        only Base meets, such as "pls", is ranked too.
    methods : list of str, default=None
        None is all.
    alpha : float, default=0.05
        The level of the tests.
    ax : Axes, default=None

    Returns
    -------
    Axes

    References
    ----------
    J. Demšar (2006), "Statistical comparisons of classifiers over multiple data sets",
    *Journal of Machine Learning Research* 7, 1-30.

    A. Benavoli, G. Corani and F. Mangili (2016), "Should we really use post-hoc tests
    based on mean-ranks?", *Journal of Machine Learning Research* 17, 1-10.
    """
    alpha = check_share(alpha, "alpha")
    by_run, learner = errors_of_one_learner(result, learner, methods)
    if n is not None:
        sizes = by_run["n"].unique().tolist()
        if n not in sizes:
            raise ValueError(f"n must be one of {sizes}; got {n!r}.")
        by_run = by_run[by_run["n"] == n]
    errors = _errors_by_model(by_run)
    ranks = errors.rank(axis=1).mean().sort_values(kind="stable")
    overall, pairwise = rank_tests(errors[ranks.index])
    differ = (pairwise <= alpha) & (overall <= alpha)

    if ax is None:
        size = 7.5, 1.7 + 0.2 * len(ranks)
        ax = plt.subplots(figsize=size, layout="constrained")[1]
    _draw(ax, ranks, _bars(differ))
    test = "Friedman's" if len(ranks) > 2 else "Wilcoxon's"
    under = f" with {literal(learner)}" if learner else ""
    ax.set_xlabel(
        f"mean rank over {len(errors)} models{under} ({test} p = {overall:.2g})"
    )
    return ax


def rank_tests(errors: pd.DataFrame) -> tuple[float, Floats]:
    """Return the p-value that all columns are alike, and each pair's adjusted one."""
    values = errors.to_numpy()
    pairs = list(combinations(range(values.shape[1]), 2))
    pvalues = [wilcoxon_pvalue(values[:, i] - values[:, j]) for i, j in pairs]
    pairwise = np.ones((values.shape[1], values.shape[1]))
    for (i, j), pvalue in zip(pairs, holm(np.array(pvalues)), strict=True):
        pairwise[i, j] = pairwise[j, i] = pvalue
    if len(pairs) == 1 or not np.ptp(values, axis=1).any():
        return pvalues[0], pairwise
    return float(friedmanchisquare(*values.T).pvalue), pairwise


def _errors_by_model(by_run: pd.DataFrame) -> pd.DataFrame:
    """Return a row of mean errors for each model, over the runs that all finished."""
    wide = by_run.pivot_table("value", ["model", "n", "run"], "method", observed=True)
    shared = wide.dropna()
    by_size = shared.groupby(["model", "n"], observed=True).mean()
    errors = by_size.groupby("model", observed=True).mean()
    if min(errors.shape) < 2:
        raise ValueError(
            "Mean ranks take two or more methods, and two or more models in which all "
            f"of them have runs; there are {errors.shape[1]} and {len(errors)}. For "
            "one model, use the result's differences."
        )
    if len(shared) < len(wide):
        warn(f"The ranks use the {len(shared)} of {len(wide)} runs that all finished.")
    largest = errors.max(axis=None) or 1.0
    return (errors / largest).round(_DIGITS) * largest


def _bars(differ: Mask) -> list[tuple[int, int]]:
    """Return the first and last of each longest run of methods without a difference."""
    bars: list[tuple[int, int]] = []
    for first in range(len(differ)):
        last = first
        while last + 1 < len(differ) and not differ[first : last + 1, last + 1].any():
            last += 1
        if last > max(first, bars[-1][1] if bars else 0):
            bars.append((first, last))
    return bars


def _draw(ax: Axes, ranks: pd.Series, bars: list[tuple[int, int]]) -> None:
    """Hang the better half of the names to the left, and the others to the right."""
    count = len(ranks)
    below_bars = _BAR_SPACING * (len(bars) + 1) + 0.3
    n_left = (count + 1) // 2
    margin = 0.04 * (count - 1)
    for position, (name, rank) in enumerate(ranks.items()):
        is_left = position < n_left
        depth = below_bars + (position if is_left else count - 1 - position)
        edge = 1 - margin if is_left else count + margin
        ax.plot([rank, rank, edge], [0, depth, depth], color="0.3", linewidth=0.9)
        ax.annotate(
            f"{literal(name)} ({rank:.2f})",
            (edge, depth),
            xytext=(-4 if is_left else 4, 0),
            textcoords="offset points",
            ha="right" if is_left else "left",
            va="center",
        )
    for row, (first, last) in enumerate(bars, start=1):
        ends = ranks.iloc[[first, last]]
        ax.plot(ends, [_BAR_SPACING * row] * 2, color=COLORS[0], linewidth=4, zorder=3)
    ax.set_xlim(1 - margin, count + margin)
    ax.set_ylim(below_bars + n_left - 0.5, 0)
    ax.set_xticks(range(1, count + 1))
    ax.set_yticks([])
    ax.xaxis.tick_top()
    ax.xaxis.set_label_position("top")
    ax.spines[["left", "right", "bottom"]].set_visible(False)
    ax.spines["top"].set_bounds(1, count)
