"""What users of commit 415cda1 made: windows, subsets, simulators and studies."""

import numpy as np
import pandas as pd
from sklearn.feature_selection import SelectKBest

from skfda_mrmr import BestSubset, ImpactPoints, ImpactWindows, fit_model
from skfda_mrmr.simulation import (
    MODELS,
    BrownianBridge,
    BrownianMotion,
    ConditionalModel,
    Hillside,
    LogisticModel,
    Mixture,
    OrnsteinUhlenbeck,
    RandomSlope,
    Smoothed,
)

from .designed import ROWS, data
from .released import wave

B = BrownianMotion()


def psi(x):
    return 5 * x[:, 20] - 4 * x[:, 70]


def simulators():
    """Return a model of each kind, by name."""
    rough = OrnsteinUhlenbeck(2, 0.3) + RandomSlope(2) - Hillside(0.4)
    mixed = Mixture([B + wave, BrownianBridge()], [1, 3]) + 0.5
    return {
        "catalogue": MODELS["L9_sB"],
        "its formula": LogisticModel(rough, MODELS["L8_B"].psi),
        "function": LogisticModel(Smoothed(B + wave), psi, relevant_indices=[20, 70]),
        "three": ConditionalModel([B, rough, mixed], priors=[1, 2, 1]),
    }


OWN_MODELS_STUDY = {
    "models": simulators() | {"G6": "G6"},
    "sample_sizes": [30],
    "methods": {"RD": "RD", "Base": "Base", "k": (SelectKBest(), "k")},
    "classifiers": ["nb", "lda"],
    "n_runs": 3,
    "max_features": 4,
}
CATALOGUE_STUDY = {
    "models": ["L2_B", "M7"],
    "sample_sizes": [30, 50],
    "methods": ["RD", "MID", "Base"],
    "classifiers": ["nb", "knn"],
    "n_runs": 13,
}


def estimators():
    """Return an estimator, the name of its X, its y and its groups, by name."""
    _, y = data()
    batches = ROWS // 24
    located = {"level": 0.8, "random_state": 0}
    return {
        "points": (ImpactPoints(**located), "frame", y, None),
        "skewed": (ImpactPoints(**located), "curves", np.exp(y / 2), None),
        "within": (ImpactPoints(within=True, **located), "curves", y > 0, batches),
        "windows": (ImpactWindows(**located), "frame", y, None),
        "in time": (ImpactWindows(ordered=True, **located), "curves", y > 0, None),
        "subset": (BestSubset(3), "curves", y, None),
    }


def subset_model():
    kinds, y = data()
    return fit_model(kinds["curves"], y, n_points=2, methods=["BS"])


def results_of(fitted, X):
    """Return all that a fitted estimator gives for X."""
    results = [fitted.transform(X), fitted.selected_points_]
    for name in "intervals_", "effects_", "windows_", "design_effect_":
        if hasattr(fitted, name):
            value = getattr(fitted, name)
            is_table = isinstance(value, pd.DataFrame)
            results.append(value.select_dtypes(float) if is_table else value)
    if hasattr(fitted, "coef_"):
        results += [fitted.coef_.data_matrix, fitted.coef_band_.data_matrix]
    return list(map(np.asarray, results))


def fingerprint(model):
    """Condense a model's formula, its points and a sample of it."""
    X, y = model.sample(7, random_state=1)
    weights = np.arange(1, 8)
    values = X.data_matrix[:, [0, 37, 99], 0]
    relevant = model.relevant_indices
    return {
        "text": str(model),
        "relevant": None if relevant is None else relevant.tolist(),
        "y": y.tolist(),
        "numbers": [*weights @ values, np.sum(weights @ model.posterior(X))],
    }
