"""How held-out classes, and their probabilities, compare with the true ones."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._typing import Floats, Ints
from ..inputs.targets import accuracy

_LEAST_CHANCE = np.finfo(float).eps  # as in scikit-learn's log loss


def class_shares(codes: Ints, n_classes: int) -> Floats:
    """Return each class's share of the curves."""
    return np.bincount(codes, minlength=n_classes) / len(codes)


def by_class(
    truth: Ints, predicted: Ints, classes: NDArray[np.generic]
) -> pd.DataFrame:
    """Return each class's size, recall and precision; NaN where none is predicted."""
    index = pd.Index(classes, name="class")
    sizes, named, hits = (
        pd.Series(np.bincount(codes, minlength=len(classes)), index)
        for codes in (truth, predicted, truth[truth == predicted])
    )
    return pd.DataFrame({"n": sizes, "recall": hits / sizes, "precision": hits / named})


def pooled_scores(
    truth: Ints, predicted: Ints, evidence: Floats, is_probability: bool
) -> dict[str, float]:
    """Score all the held-out curves together. `evidence` has a column for each class.

    The AUC is the mean over the classes, each against the rest.
    """
    from sklearn.metrics import roc_auc_score

    is_right = pd.Series(truth == predicted)
    present = np.unique(truth)
    own = evidence[np.arange(len(truth)), truth].clip(_LEAST_CHANCE)
    rivals = present if len(present) > 1 else ()
    areas = [roc_auc_score(truth == c, evidence[:, c]) for c in rivals]
    return {
        "accuracy": accuracy(predicted, truth),
        "balanced_accuracy": 100 * is_right.groupby(truth).mean().mean(),
        "auc": float(np.mean(areas or np.nan)),
        "log_loss": -float(np.log(own).mean()) if is_probability else np.nan,
    }
