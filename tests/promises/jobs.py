"""Whole jobs of commit 213136e, on files that can be made again."""

import numpy as np
import pandas as pd
from skfda import FDataGrid
from sklearn.pipeline import make_pipeline

from skfda_mrmr import MRMR, MRMRCV, CurvePreparation, PartialMRMR, fit_model
from skfda_mrmr.datasets import read_curves

LEARNERS = ["ridge", "kernel", "knn", "lda", "nb", "qda", "svm"]
FIT_COMMANDS = [
    "fit {} --target fat",
    "fit {} --target fat --learners ridge --points 3 --width 6 --spacing 6",
    "fit {} --target fat --rule one_se --snv --groups batch --seed 2",
    "fit {} --target dose --alpha 0.01 --methods CP",
    "fit {} --target kind --learners qda",
    "fit {} --target kind --learners knn svm --points 2",
]


def days(start, stop):
    return [f"{day:%b} {day.day}" for day in pd.date_range(start, stop)]


HEADERS = {
    "bare": range(20),
    "compact": pd.date_range("2023-12-15", periods=20, freq="16D").strftime("%Y%m%d"),
    "leap": days("2024-01-01", "2024-12-31"),
    "spring": days("2024-02-01", "2024-04-30"),
    "clock": [f"{hour}:30" for hour in range(20)],
    "blocks": [f"{'VIS' if t < 700 else 'NIR'}_{t}" for t in range(600, 800, 10)],
    "halves": [f"{275 + i / 2:g}" for i in range(20)],
}
# How the curves reach Python: from their file, or as a table of pandas.
SOURCES = [(name, way) for name in HEADERS for way in ("file", "table")]


def table_of(name):
    """Return 30 curves under these headers, and a response that lies late in them."""
    rng, headers = np.random.RandomState(0), HEADERS[name]  # its stream is frozen
    values = rng.normal(size=(30, len(headers))).round(3)
    y = values[:, -3] - values[:, len(headers) // 2] + rng.normal(size=30) / 10
    return pd.DataFrame(values, columns=headers), y.round(3)


def write_table(name, path):
    """Write the response and the curves, and return the options that read them."""
    table, y = table_of(name)
    table.insert(0, "y", y)
    table.to_csv(path, index=False, header=name != "bare")
    return {"header": False, "labels": ["1"]} if name == "bare" else {}


def curves_of(name, way, path):
    table, y = table_of(name)
    return table if way == "table" else read_curves(path, **write_table(name, path))[
        0
    ], y


def walks():
    rng = np.random.RandomState(1)
    values = 5 + rng.normal(size=(50, 16)).cumsum(axis=1)
    y = values[:, 11] - values[:, 4] + rng.normal(size=50)
    return FDataGrid(values, 850 + 2 * np.arange(16), argument_names=["nm"]), y


def model_of(learner):
    X, y = walks()
    y = y if learner in ("ridge", "kernel") else np.where(y > 0, "high", "low")
    prepare = CurvePreparation(exclude=[(862, 862)], interpolate=True, width=4)
    return fit_model(X[:40], y[:40], learners=learner, n_points=2, prepare=prepare)


def pipeline():
    return make_pipeline(
        CurvePreparation(exclude=[(850, 852)], snv=True, width=8, derivative=1),
        MRMRCV("kernel", selector=[MRMR(spacing=4), PartialMRMR()], max_features=3),
    )
