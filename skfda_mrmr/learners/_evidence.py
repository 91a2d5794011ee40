"""What speaks for each class: a probability, or else a margin."""

from typing import Any

import numpy as np

from .._typing import Floats, Ints
from ._base import Learner
from ._svm import svm_margins, svm_path


def evidence_of(estimator: Any, train: Floats, test: Floats, n_classes: int) -> Floats:
    """Return a column for each class, of an estimator that was fitted to codes."""
    if hasattr(estimator, "predict_proba"):
        out = np.zeros((len(test), n_classes))
        out[:, estimator.classes_] = estimator.predict_proba(test)
        return out
    known, new = (estimator.decision_function(values) for values in (train, test))
    if new.ndim == 1:
        known = np.c_[-known, known]
        new = np.c_[-new, new]
    return _comparable(known, new, estimator.classes_, n_classes)


def whole_curve_evidence(
    learner: Learner,
    params: Any,
    train: Floats,
    codes: Ints,
    test: Floats,
    n_classes: int,
) -> Floats:
    """Return the same for a learner of whole curves, as its fast path fits it."""
    if learner.fast_path is svm_path:  # liblinear takes long on so many columns
        present, codes = np.unique(codes, return_inverse=True)
        known, new = svm_margins(train, codes, test, **params)
        return _comparable(known, new, present, n_classes)
    roots = np.sqrt(getattr(learner.fast_path, "keywords", {}).get("weights", 1.0))
    fitted = learner.fit(params, train * roots, codes, "classes")
    return evidence_of(fitted, train * roots, test * roots, n_classes)


def _comparable(known: Floats, new: Floats, present: Ints, n_classes: int) -> Floats:
    """Scale margins by their training spread, so that folds can be pooled."""
    spread = known.std(axis=0)
    scaled = new / np.where(spread > 0, spread, 1.0)
    out = np.full((len(new), n_classes), scaled.min())
    out[:, present] = scaled
    return out
