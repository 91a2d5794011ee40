"""What a model's held-out probabilities are worth."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from sklearn.metrics import auc, roc_curve

from ..model import Contents
from ._canvas import COLORS, literal

_BINS = 10


def draw_reliability(ax: Axes, model: Contents) -> None:
    """Draw how often a stated probability comes true, in bins, with standard errors.

    Of two classes it is the rarer one's; of more, those of all the classes.
    """
    assert model.probabilities is not None
    is_true = np.eye(model.probabilities.shape[1])[model.truth[model.is_seen]]
    codes = [_rarer(model)] if is_true.shape[1] == 2 else slice(None)
    stated = model.probabilities[model.is_seen][:, codes].ravel()
    table = pd.DataFrame({"stated": stated, "true": is_true[:, codes].ravel()})
    bins = table.groupby((stated * _BINS).astype(int).clip(max=_BINS - 1))
    x, y = bins.mean().to_numpy().T
    errors = np.sqrt(x * (1 - x) / bins.size().to_numpy())  # if x is right
    ax.axline((0, 0), slope=1, color="0.6", linewidth=1)
    ax.errorbar(x, y, errors, fmt="o-", color=COLORS[0], markersize=4, elinewidth=0.8)
    of = f" of {_name(model)}" if isinstance(codes, list) else ""
    ax.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
    ax.set(xlabel=f"held-out probability{of}", ylabel="share that came true")


def draw_roc(ax: Axes, model: Contents) -> None:
    """Draw the rarer of two classes' ROC curve, and mark the model's own decision."""
    assert model.probabilities is not None
    code = _rarer(model)
    is_case = model.truth == code
    is_called = model.predicted == code
    alarms, found, _ = roc_curve(is_case, model.probabilities[:, code])
    ax.axline((0, 0), slope=1, color="0.6", linewidth=1)
    ax.plot(alarms, found, color=COLORS[0], label=f"AUC {auc(alarms, found):.3f}")
    ax.plot(
        is_called[~is_case].mean(),
        is_called[is_case].mean(),
        "o",
        color=COLORS[5],
        label="as it predicts",
    )
    ax.set(xlabel="share of false alarms", ylabel=f"share of {_name(model)} found")
    ax.legend(loc="lower right")


def _rarer(model: Contents) -> int:
    return int(model.truth.mean() <= 0.5)


def _name(model: Contents) -> str:
    assert model.classes is not None
    return f"class {literal(model.classes[_rarer(model)])}"
