"""What users of commit 024774d fitted to frames, channels and sparse curves."""

import numpy as np
import pandas as pd
from skfda.representation import FDataGrid, FDataIrregular
from sklearn.pipeline import make_pipeline

from skfda_mrmr import (
    MRMR,
    MRMRCV,
    CurvePreparation,
    PartialMRMR,
    StabilitySelection,
    fit_model,
)

from .jobs import walks

FRAME_COMMANDS = [
    "fit {} --target kind",
    "fit {} --target kind --balanced --points 2 --groups batch",
    "fit {} --target fat --ordered --max-points 4",
    "fit {} --target fat --covariates dose kind --learners ridge --points 2",
]


def samples():
    """Return each kind of X by name, and a response."""
    X, y = walks()
    values, grid = X.data_matrix[..., 0], X.grid_points[0]
    times = grid[np.arange(50)[:, None] % 4 + [0, 3, 5, 12]]
    seen = np.take_along_axis(values, grid.searchsorted(times), axis=1)
    sparse = FDataIrregular(range(0, 200, 4), times.ravel(), seen.ravel())
    other = FDataGrid(np.sin(values[:, :6]), range(6))
    table = {"age": y.round(-1), "site": ["a", "b"] * 25, "knee": X, "hip": other}
    waits = pd.to_timedelta(np.arange(50) % 3, "D")
    both = np.stack([values, values[:, ::-1]], axis=2)
    return {
        "frame": pd.DataFrame(table),
        "durations": pd.DataFrame({"wait": waits, "knee": X}),
        "vectors": FDataGrid(both, grid, coordinate_names=["u", "v"]),
        "unnamed": FDataGrid(both, grid),
        "sparse": sparse,
        "beside": pd.DataFrame({"knee": X, "visits": sparse}),
    }, y


def estimators():
    """Return an estimator and the name of its X, by name."""
    last = MRMRCV("ridge", selector=PartialMRMR(), max_features=3)
    stable = StabilitySelection(PartialMRMR(2), n_resamples=6, random_state=0)
    return {
        "mrmr": (MRMR(3), "frame"),
        "durations": (MRMR(2), "durations"),
        "vectors": (PartialMRMR(2), "vectors"),
        "stable": (stable, "frame"),
        "smoothed": (make_pipeline(CurvePreparation(snv=True), last), "frame"),
        "coordinates": (make_pipeline(CurvePreparation(width=4), MRMR(2)), "vectors"),
        "unnamed": (make_pipeline(CurvePreparation(width=4), MRMR(2)), "unnamed"),
        "pooled": (make_pipeline(CurvePreparation(pool=True), MRMR(2)), "sparse"),
        "beside": (make_pipeline(CurvePreparation(pool=True), MRMR(4)), "beside"),
    }


def model_of(name):
    kinds, y = samples()
    prepare = CurvePreparation(pool=name in ("sparse", "beside"))
    target = y > 0 if name == "frame" else y
    return fit_model(kinds[name], target, prepare=prepare, n_points=3)


def output_of(fitted, X):
    return (fitted.predict if hasattr(fitted, "predict") else fitted.transform)(X)


def holders():
    """Return each way in which one column can hold curves, by name."""
    kinds, y = samples()
    named = kinds["vectors"]
    curves = {
        "named": named,
        "unnamed": kinds["unnamed"],
        "one named": named.coordinates[0],
        "one unnamed": kinds["unnamed"].coordinates[0],
    }
    ways = {
        "frame": lambda X: pd.DataFrame({"leg": X}),
        "series": lambda X: pd.Series(X, name="leg"),
        "beside": lambda X: pd.DataFrame({"age": y.round(-1), "leg": X}),
    }
    return {f"{a} {b}": way(X) for a, X in curves.items() for b, way in ways.items()}, y
