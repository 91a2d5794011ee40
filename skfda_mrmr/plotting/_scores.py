"""The scores of a validation and of a study."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes

from .._checks import check_name
from ..model import PointModel, ValidationCurve, contents_of
from ..selection import MRMRCV
from ..study import StudyResult
from ..validation import as_rmse, best_by_count
from ._canvas import axes_or_new, check_selector, literal
from ._model import draw_validation, name_score

_SQUARED = "neg_mean_squared_error", "neg_root_mean_squared_error"


def plot_validation(model: MRMRCV | PointModel, *, ax: Axes | None = None) -> Axes:
    """Draw the validation score against the number of points.

    Each count is shown with its best parameters, in a band of one standard error
    over the folds. Several selectors or learners get a curve each.

    Parameters
    ----------
    model : MRMRCV or PointModel
        Fitted. A squared error is drawn as its root, the RMSE.
    ax : Axes, default=None

    Returns
    -------
    Axes
    """
    if isinstance(model, PointModel):
        own = contents_of(model)
        name = name_score(own.classes is not None, own.names)
        return draw_validation(axes_or_new(ax), own.validation, len(own.indices), name)
    check_selector(model, "cv_results_", "MRMRCV or PointModel")
    several = model.selector if isinstance(model.selector, list | tuple) else []
    names = [" ".join(repr(each).split()) for each in several]
    score = model.scoring or ("accuracy" if hasattr(model, "classes_") else "R²")
    if "mean_test_accuracy" in model.cv_results_:
        score = "negative Brier score"
    curves = []
    for position, learner, counts, means, errors in best_by_count(model.cv_results_):
        if score in _SQUARED:
            means, errors = (
                as_rmse(means, errors) if score == _SQUARED[0] else (-means, errors)
            )
        method = names[position] if len(names) > 1 else ""
        curves.append(ValidationCurve(method, learner, counts, means, errors))
    name = score.replace("_", " ") if isinstance(score, str) else "score"
    label = "RMSE" if score in _SQUARED else name
    return draw_validation(axes_or_new(ax), curves, model.n_features_, label)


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
