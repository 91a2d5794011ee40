"""Alignment: its speed and warps beside scikit-fda's, and what it does for classes."""

import warnings

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from skfda import FDataGrid
from skfda.preprocessing.registration import FisherRaoElasticRegistration

from skfda_mrmr import CurvePreparation, ImpactPoints, fit_model
from skfda_mrmr.datasets import read_curves

from .suite import read_sets, read_shapes
from .timing import duration, peak_memory, race, side_by_side

SEEDS = range(3)
OTHERS = {"Wine", "Beef", "Medflies", "MCO_permea", "DTI_MS"}
OTHERS |= {"Tecator", "Gasoline", "AemetPrecip", "DTI_PASAT"}


def waves(t, heights=(1.0, 1.0)):
    bumps = np.exp(-(((t - 0.3) / 0.08) ** 2)), np.exp(-(((t - 0.7) / 0.08) ** 2))
    return heights[0] * bumps[0] - heights[1] * bumps[1] + np.sin(2 * np.pi * t) / 5


def warped(n, t, rng, noise=0.0, later=0.0, higher=0.0):
    """Return curves on [0, 1], and how much later each reaches each place."""
    fine = np.linspace(0, 1, 2001)
    shifts = rng.normal(0, 0.03, (n, 2)) @ np.sin(np.pi * np.outer([1, 2], fine))
    shifts += np.reshape(later, (-1, 1)) * np.sin(np.pi * fine)
    heights = 1 + rng.normal(0, 0.1, (2, n, 1))
    heights[0] += np.reshape(higher, (-1, 1))
    values = waves(
        np.array([np.interp(t, fine + own, fine) for own in shifts]), heights
    )
    timing = np.array([np.interp(t, fine, own) for own in shifts - shifts.mean(axis=0)])
    return FDataGrid(values + noise * rng.normal(size=values.shape), t), timing


def timing_of(X, **options):
    aligned = CurvePreparation(align=True, **options).fit_transform(X)
    return aligned["timing"].array.data_matrix[..., 0]


def reference_timing(X):
    registration = FisherRaoElasticRegistration()
    registration.fit_transform(X)
    return registration.warping_.data_matrix[..., 0] - X.grid_points[0]


def rms(values):
    return np.sqrt(np.mean(values**2))


def warps():
    """Yield the error of the timing, over the spread of the true one."""
    for noise in 0, 0.05, 0.2:
        X, truth = warped(40, np.linspace(0, 1, 100), np.random.default_rng(0), noise)
        found = {
            "ours": timing_of(X),
            "with width=0.05": timing_of(X, width=0.05),
            "scikit-fda": reference_timing(X),
        }
        yield {"noise": noise} | {
            k: f"{rms(v - truth) / rms(truth):.2f}" for k, v in found.items()
        }


def speed():
    X, _ = warped(100, np.linspace(0, 1, 100), np.random.default_rng(0))
    ours, theirs = race(lambda: timing_of(X), lambda: reference_timing(X), rounds=2)
    yield {"curves × points": "100 × 100"} | side_by_side(ours.seconds, theirs.seconds)


def scaling():
    for n, size in (1000, 100), (10_000, 100), (1, 2000), (200, 2000):
        X, _ = warped(max(n, 20), np.linspace(0, 1, size), np.random.default_rng(0))
        fitted = [CurvePreparation(align=True, n_jobs=k).fit(X[:20]) for k in (1, 2)]
        laps = race(
            *(lambda f=f, new=X[:n]: f.transform(new) for f in fitted), rounds=2
        )
        times = (duration(lap.seconds / n) for lap in laps)
        yield {
            "curves × points": f"{n:,} × {size:,}",
            "peak": peak_memory(fitted[0].transform, X[:n]),
        } | dict(zip(["a curve", "on two threads"], times, strict=True))


def channels_named(change, seed):
    y = np.arange(100) % 2
    effect = {"later": 0.08 * y} if change == "timing" else {"higher": 0.25 * y}
    X, _ = warped(
        100, np.linspace(0, 1, 100), np.random.default_rng(seed), 0.01, **effect
    )
    with warnings.catch_warnings(action="ignore"):
        found = ImpactPoints(random_state=0).fit(
            CurvePreparation(align=True).fit_transform(X), y
        )
    return set(found.selected_channels_)


def height_or_timing():
    for change in "curves", "timing":
        named = [channels_named(change, seed) for seed in range(30)]
        yield {"changed": change, "named alone, of 30": named.count({change})}


def accuracy(X, y, align, seed):
    with warnings.catch_warnings(action="ignore"):
        model = fit_model(
            X,
            y,
            prepare=CurvePreparation(align=align),
            target="classes",
            random_state=seed,
        )
    return model.scores["accuracy"][0], model.whole_curves["accuracy"].max()


def read_moving(args):
    for name, _, X, y, _ in read_sets(args.suite):
        if "ECG" in name:
            yield name, X, y
    for entry, path in read_shapes(args.shapes, "channels"):
        if entry.task == "classes":
            X, labels = read_curves(path, long=pd.read_csv(path).columns.drop("y"))
            yield entry.name, X, labels["y"].to_numpy()


def classes(args):
    for name, X, y in read_moving(args):
        row = {"set": name}
        for align in False, True:
            tasks = (delayed(accuracy)(X, y, align, seed) for seed in SEEDS)
            means = np.mean(Parallel(args.jobs)(tasks), axis=0)
            for what, mean in zip(("points", "whole"), means, strict=True):
                row[what + ", aligned" * align] = f"{mean:.1f}"
        yield row


def change(X, y, groups, task):
    """Return what aligning does to the accuracy, or to the RMSE."""
    how = {"groups": groups, "target": task, "random_state": 0}
    with warnings.catch_warnings(action="ignore"):
        raw, aligned = (
            fit_model(X, y, prepare=CurvePreparation(align=align), **how).scores
            for align in (False, True)
        )
    if task == "classes":
        return f"{aligned['accuracy'][0] - raw['accuracy'][0]:+.1f} pp"
    return f"× {aligned['rmse'][0] / raw['rmse'][0]:.2f}"


def other_sets(args):
    sets = [each for each in read_sets(args.suite) if each[0] in OTHERS]
    tasks = (delayed(change)(X, y, groups, task) for _, task, X, y, groups in sets)
    for (name, *_), result in zip(sets, Parallel(args.jobs)(tasks), strict=True):
        yield {"set": name, "aligned": result}


def measure(args):
    tables = {"warps": warps(), "speed": speed(), "time and memory": scaling()}
    tables |= {"height or timing": height_or_timing(), "accuracy": classes(args)}
    return tables | {"sets that need no aligning": other_sets(args)}
