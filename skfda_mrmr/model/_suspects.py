"""Training curves that fit far worse than the others when they are held out."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from .._checks import list_some
from .._typing import Floats, Mask
from ._class_scores import class_shares
from ._contents import Contents

MOST_NAMED = 5

_FAR = 6  # robust standard deviations
_FEW = 8  # curves; on so few that estimate is rough, and the limit is doubled
_PER_MEDIAN = 1.4826  # standard deviations in the median of absolute normal errors
_EXACT = 1e-4  # of y's spread: an error below it is rounding
_UNLIKELY = 20  # times less probable than by the classes' shares alone


def find_suspects(model: Contents) -> pd.Series:
    """Return their shares of the error by position in `held_out`, the worst first."""
    losses, is_far = (_of_response if model.classes is None else _of_classes)(model)
    shares = pd.Series(losses / (losses.sum() or 1.0))[is_far]
    return shares.sort_values(ascending=False, kind="stable")


def describe_suspects(model: Contents, name: Callable[[int], str]) -> list[str]:
    """Return a sentence that names the worst, if there are any."""
    shares = find_suspects(model)
    by_curve = shares.groupby(model.held_rows[shares.index], sort=False).sum()
    listed = [f"{name(row)} ({100 * share:.1f} %)" for row, share in by_curve.items()]
    error = "squared error" if model.classes is None else "log loss"
    sentence = (
        "These curves are residual outliers, which fit far worse than the others. In "
        f"brackets is their share of the {error}: {list_some(listed, MOST_NAMED)}. "
        "Check their scans and their targets; none was dropped."
    )
    return [sentence] if listed else []


def _of_response(model: Contents) -> tuple[Floats, Mask]:
    errors = np.abs(model.predicted - model.truth).reshape(len(model.predicted), -1)
    spread = model.measured.std(axis=0)
    errors /= np.where(spread > 0, spread, 1.0)
    usual = np.maximum(_PER_MEDIAN * np.median(errors, axis=0), _EXACT)
    is_far = errors > _FAR * (1 + _FEW / len(errors)) * usual
    return (errors**2).sum(axis=1), np.asarray(is_far.any(axis=1))


def _of_classes(model: Contents) -> tuple[Floats, Mask]:
    truth = model.truth
    if model.probabilities is None:
        return np.zeros(len(truth)), np.zeros(len(truth), dtype=bool)
    own = model.probabilities[np.arange(len(truth)), truth]
    shares = class_shares(model.measured, model.probabilities.shape[1])
    own[~model.is_seen] = 1.0  # no fault of these curves
    return -np.log(own.clip(np.finfo(float).eps)), own < shares[truth] / _UNLIKELY
