"""The scores of a validation."""

from matplotlib.axes import Axes

from ..model import PointModel, ValidationCurve, contents_of
from ..selection import MRMRCV
from ..validation import as_rmse, best_by_count
from ._canvas import axes_or_new, check_selector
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
