"""What users of commit f03e9cd fitted: intervals, designs and dated covariates."""

import numpy as np
import pandas as pd
from sklearn.pipeline import make_pipeline

from skfda_mrmr import (
    MRMR,
    MRMRCV,
    CurvePreparation,
    DesignPoints,
    ImpactPoints,
    PartialMRMR,
    fit_model,
)

from .frames import samples

LOCATE_COMMAND = "locate {} --target fat"


def dated_samples():
    """Return each kind of X by name, and a response."""
    kinds, y = samples()
    turn, knee = np.arange(50), kinds["frame"]["knee"].array
    texts = {
        "batches": [f"2024-0{1 + i % 3}-15" for i in turn],
        "dates": [f"2024-03-{1 + i % 31:02} {i % 24:02}:30" for i in turn],
        "waits": [f"{i % 4} days 0{i % 3}:00:00" for i in turn],
        "clocks": [f"{i}:15:00" for i in turn],
    }
    dated = {k: pd.DataFrame({"when": v, "knee": knee}) for k, v in texts.items()}
    return kinds | dated, y + turn % 3


def estimators():
    """Return an estimator and the name of its X, by name."""
    tested = PartialMRMR(3, alpha=0.2, n_permutations=19, random_state=0)
    pooled = make_pipeline(CurvePreparation(pool=True), MRMRCV("ridge", max_features=2))
    return {
        "impact": (ImpactPoints(0.8, random_state=0), "frame"),
        "impact of vectors": (ImpactPoints(0.8, random_state=0), "vectors"),
        "design": (DesignPoints(3), "vectors"),
        "sparse design": (DesignPoints(2), "sparse"),
        "tested": (tested, "batches"),
        "waits": (MRMR(2), "waits"),
        "pooled": (pooled, "beside"),
    }


MODELS = ["frame", "beside", "batches", "dates", "waits", "clocks"]


def model_of(name):
    kinds, y = dated_samples()
    prepare = CurvePreparation(pool=name == "beside")
    target = y > 0 if name == "frame" else y
    return fit_model(kinds[name], target, prepare=prepare, n_points=2)


def results_of(fitted, X):
    """Return all that a fitted estimator gives for X."""
    if hasattr(fitted, "predict"):
        return [fitted.predict(X)]
    results = [fitted.transform(X)]
    if isinstance(fitted, ImpactPoints):
        results += [fitted.intervals_.select_dtypes(float), fitted.probability_]
    if isinstance(fitted, DesignPoints):
        results += [fitted.inverse_transform(results[0]).data_matrix, fitted.score(X)]
    return list(map(np.asarray, results))
