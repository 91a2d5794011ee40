"""What users of commit 27fa294 made: designs, alignment and their own selectors."""

import numpy as np
import pandas as pd
from skfda import FDataGrid
from sklearn.feature_selection import SelectKBest
from sklearn.pipeline import make_pipeline

from skfda_mrmr import (
    MRMR,
    CurvePreparation,
    ImpactPoints,
    PartialMRMR,
    fit_model,
    relevance_pvalues,
)

ROWS = np.arange(96)
OWN_SELECTOR_STUDY = {
    "models": ["G1", "G6"],
    "sample_sizes": [30],
    "methods": {"RD": "RD", "own": SelectKBest(k=4)},
    "classifiers": ["nb", "lda"],
    "n_runs": 2,
}


def data():
    """Return each kind of X by name, and a response."""
    rng = np.random.RandomState(0)  # its stream is frozen
    values = rng.normal(size=(96, 24)).cumsum(axis=1)
    y = values[:, 9] - values[:, 4] + 2 * rng.normal(size=96)
    grid = 850 + 2 * np.arange(24)
    curves = FDataGrid(values, grid, argument_names=["nm"])
    peaks = np.exp(-(((grid - 872 - y[:, None] / 2) / 6) ** 2)) + values / 200
    dates = [f"2024-03-{1 + row // 4:02}" for row in ROWS]
    return {
        "curves": curves,
        "peaks": FDataGrid(peaks, grid),
        "frame": pd.DataFrame({"age": rng.normal(size=96), "knee": curves}),
        "dated": pd.DataFrame({"when": dates, "knee": curves}),
    }, y


def estimators():
    """Return an estimator, the name of its X, its y and its groups, by name."""
    _, y = data()
    batches = ROWS // 24
    located = {"level": 0.8, "random_state": 0}
    tested = PartialMRMR(3, alpha=0.2, n_permutations=19, random_state=0, ordered=True)
    return {
        "response": (ImpactPoints(**located), "frame", y, None),
        "classes": (ImpactPoints(**located), "curves", y > 0, None),
        "within": (ImpactPoints(within=True, **located), "curves", y, batches),
        "ordered": (ImpactPoints(ordered=True, **located), "curves", y, None),
        "tested": (tested, "curves", y, batches),
        "aligned": (
            make_pipeline(CurvePreparation(align=True), MRMR(2)),
            "peaks",
            y,
            None,
        ),
    }


def models():
    """Return a function that fits a model, and the name of its X, by name."""
    kinds, y = data()

    def fitting(kind, **steps):
        prepare = CurvePreparation(**steps)
        return lambda: fit_model(kinds[kind], y, prepare=prepare, n_points=2), kind

    return {
        "aligned": fitting("peaks", align=True),
        "bands": fitting("curves", width=6),
        "dated": fitting("dated"),
    }


def pvalues():
    """Return the p-values of designs in which rows are exchangeable, by name."""
    kinds, y = data()
    weak = y + 8 * np.random.RandomState(1).normal(size=96)
    designs = {
        "independent": ("curves", weak, {}),
        "covariate": ("frame", weak, {}),
        "pairs": ("curves", ROWS % 2, {"groups": ROWS // 2}),
        "batches": ("curves", weak, {"groups": ROWS // 12}),
        "replicates": ("curves", weak[ROWS // 3], {"groups": ROWS // 3}),
    }
    return {
        name: relevance_pvalues(
            kinds[kind], target, n_permutations=99, random_state=0, **options
        ).tolist()
        for name, (kind, target, options) in designs.items()
    }
