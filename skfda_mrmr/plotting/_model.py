"""How a model validated, and how it predicted held-out curves."""

from collections.abc import Callable, Sequence
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..model import (
    MOST_NAMED,
    Contents,
    PointModel,
    ValidationCurve,
    contents_of,
    find_suspects,
)
from ._canvas import COLORS, axes_or_new, literal

_MOST_COUNTED = 15  # classes; with more, the numbers would not fit their cells
_LETTERS_ACROSS = 30  # more than this, and the names are slanted


def plot_predictions(model: PointModel, *, ax: Axes | None = None) -> Axes:
    """Draw held-out predictions against measurements, or a confusion matrix.

    The worst of the model's `suspects` are labelled with their positions.

    Parameters
    ----------
    model : PointModel
        From `fit_model` or `load_model`. Of several responses, the first is drawn.
    ax : Axes, default=None

    Returns
    -------
    Axes
    """
    if not isinstance(model, PointModel):
        raise TypeError(f"This plot takes what fit_model returns; got {model!r}.")
    return draw_predictions(axes_or_new(ax), contents_of(model), str)


def draw_predictions(ax: Axes, contents: Contents, label: Callable[[int], str]) -> Axes:
    """Draw them, with a `label` on the worst suspects."""
    worst = find_suspects(contents).index[:MOST_NAMED]
    suspects = {entry: literal(label(contents.held_rows[entry])) for entry in worst}
    draw = _draw_scatter if contents.classes is None else _draw_confusion
    draw(ax, contents, suspects)
    name = literal(
        contents.names[0] or ("response" if contents.classes is None else "class")
    )
    ax.set(xlabel=f"measured {name}", ylabel=f"held-out prediction of {name}")
    return ax


def draw_validation(
    ax: Axes, curves: Sequence[ValidationCurve], chosen: int, score: str
) -> Axes:
    """Draw each curve in a band of one standard error, and rule the chosen count."""
    for position, curve in enumerate(curves):
        color = COLORS[position % len(COLORS)]
        name = ", ".join(filter(None, [curve.method, curve.learner]))
        low = curve.scores - curve.errors
        high = curve.scores + curve.errors
        ax.fill_between(curve.counts, low, high, color=color, alpha=0.2, lw=0)
        label = literal(name) if len(curves) > 1 else None
        ax.plot(curve.counts, curve.scores, "o-", color=color, ms=4, label=label)
    ax.axvline(chosen, color=COLORS[5], linestyle="--", label=f"chosen: {chosen}")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    if "RMSE" in score:
        ax.set_ylim(bottom=0)
    ax.set(xlabel="number of points", ylabel=f"validation {score}")
    ax.legend()
    return ax


def name_score(is_classes: bool, names: Sequence[str | None]) -> str:
    """Say what a model's validation curves hold."""
    if is_classes:
        return "accuracy (%)"
    if len(names) > 1:
        return "RMSE, in standard deviations"
    return f"RMSE of {literal(names[0])}" if names[0] else "RMSE"


def _draw_scatter(ax: Axes, model: Contents, suspects: dict[int, str]) -> None:
    measured, predicted = (
        each.reshape(len(each), -1)[:, 0] for each in (model.truth, model.predicted)
    )
    ax.axline((measured.mean(),) * 2, slope=1, color="0.6", linewidth=1)
    rmse = np.sqrt(np.mean((predicted - measured) ** 2))
    label = f"RMSE {rmse:#.3g}"
    ax.plot(measured, predicted, "o", color=COLORS[0], ms=4, alpha=0.7, label=label)
    for entry, text in suspects.items():
        place = measured[entry], predicted[entry]
        ax.plot(*place, "o", color=COLORS[5], markersize=5)
        side = -1 if place[0] > np.mean(ax.get_xlim()) else 1  # towards the middle
        ax.annotate(
            text,
            place,
            (6 * side, 0),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="center",
            size="small",
        )
    ax.legend(loc="best" if suspects else "upper left")


def _draw_confusion(ax: Axes, model: Contents, suspects: dict[int, str]) -> None:
    assert model.classes is not None
    if suspects:
        ax.set_title(
            fill("outliers: " + ", ".join(suspects.values()), 45), size="small"
        )
    names = [literal(name) for name in model.classes]
    table = np.zeros((len(names), len(names)), dtype=np.intp)
    np.add.at(table, (model.predicted, model.truth), 1)
    shares = table / np.maximum(table.sum(axis=0), 1)
    ax.imshow(shares, "Blues", vmin=0, vmax=1, origin="lower", aspect="auto")
    for (row, column), count in (
        np.ndenumerate(table) if len(names) <= _MOST_COUNTED else ()
    ):
        color = "white" if shares[row, column] > 0.5 else "black"
        ax.text(column, row, str(count), ha="center", va="center", color=color)
    is_long = sum(map(len, names)) > _LETTERS_ACROSS
    side = "right" if is_long else "center"
    ax.set_xticks(range(len(names)), names, rotation=45 if is_long else 0, ha=side)
    ax.set_yticks(range(len(names)), names)
