"""The scores of a validation and of a study."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .._checks import check_name
from ..selection import MRMRCV
from ..study import StudyResult
from ._canvas import COLORS, axes_or_new, check_selector, literal


def plot_validation(model: MRMRCV, *, ax: Axes | None = None) -> Axes:
    """Draw the validation score against the number of points.

    Each count is shown with its best parameters, in a band of one standard error
    over the folds. Several selectors get a curve each.

    Parameters
    ----------
    model : MRMRCV
        Fitted.
    ax : Axes, default=None

    Returns
    -------
    Axes
    """
    check_selector(model, "cv_results_", "MRMRCV")
    names = [literal(" ".join(repr(each).split())) for each in model._check_rankers()]
    ax = axes_or_new(ax)
    draw_trials(ax, model.cv_results_, names, model.n_features_)
    own_score = "accuracy" if hasattr(model, "classes_") else "R²"
    score = model.scoring or own_score
    name = score.replace("_", " ") if isinstance(score, str) else "score"
    ax.set_ylabel(f"validation {name}")
    return ax


def draw_trials(
    ax: Axes, cv_results: dict[str, Any], names: list[str], chosen: int
) -> None:
    """Draw a curve for each of the named selectors, and rule the chosen count."""
    results = pd.DataFrame(cv_results).dropna(subset="mean_test_score")
    if "selector" not in results:
        _draw_validation(ax, results, COLORS[0], None)
    else:
        for position, rows in results.groupby("selector"):
            _draw_validation(ax, rows, COLORS[position % len(COLORS)], names[position])
    ax.axvline(chosen, color=COLORS[5], linestyle="--", label=f"chosen: {chosen}")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_xlabel("number of points")
    ax.legend()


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


def _draw_validation(
    ax: Axes, results: pd.DataFrame, color: str, name: str | None
) -> None:
    best = results.loc[results.groupby("n_features")["rank_test_score"].idxmin()]
    counts, mean = best["n_features"], best["mean_test_score"]
    error = best.filter(regex=r"^split\d+_test_score$").sem(axis=1).fillna(0)
    ax.fill_between(counts, mean - error, mean + error, color=color, alpha=0.2, lw=0)
    ax.plot(counts, mean, color=color, marker="o", markersize=4, label=name)
