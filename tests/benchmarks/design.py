"""`DesignPoints` on held-out curves, beside principal components and simpler rules."""

import tracemalloc
from time import perf_counter

import numpy as np
import pandas as pd
from scipy.linalg import qr
from scipy.stats import gmean
from skfda import FDataGrid
from skfda.representation import FDataIrregular
from sklearn.model_selection import KFold

from skfda_mrmr import DesignPoints

from ..walks import walks
from .suite import read_sets
from .timing import duration

GRID, NOISE = np.linspace(0, 1, 101), 0.2
SHAPES = {
    "an early peak": lambda t: [np.exp(-(((t - c) / w) ** 2)) for c, w in PEAKS],
    "waves": lambda t: [np.cos(np.pi * k * t) / (1 + k / 2) for k in range(5)],
    "spreading": lambda t: [t, t**2 * np.sin(6 * t), t**3 * np.cos(9 * t)],
}
PEAKS = (0.1, 0.1), (0.3, 0.12), (1.0, 0.4)


def evenly(count, size):
    """Return the middle of each of so many equal parts."""
    return ((np.arange(count) + 0.5) * size / count).astype(int)


def errors(train, test, count):
    """Return the held-out squared error of each way to rebuild the curves."""
    known, new = train - train.mean(axis=0), test - train.mean(axis=0)
    axes = np.linalg.svd(known, full_matrices=False)[2][:count]
    design = DesignPoints(count).fit(train)
    rebuilt = {"DesignPoints": design.inverse_transform(design.transform(test))}
    rebuilt["DesignPoints"] -= train.mean(axis=0)
    for name, points in {
        "pivoted QR": qr(axes, mode="r", pivoting=True)[1][:count],
        "evenly spaced": evenly(count, train.shape[1]),
    }.items():
        rebuilt[name] = new[:, points] @ np.linalg.lstsq(known[:, points], known)[0]
    rebuilt["components"] = new @ axes.T @ axes
    return {name: ((new - each) ** 2).sum() for name, each in rebuilt.items()}


def real_sets(folder):
    sets = {
        name: np.unique(X.data_matrix[..., 0], axis=0)
        for name, _, X, *_ in read_sets(folder)
    }
    for count in (3, 6):
        ratios = []
        for values in sets.values():
            folds = KFold(5, shuffle=True, random_state=0).split(values)
            total = pd.DataFrame(
                errors(values[a], values[b], count) for a, b in folds
            ).sum()
            ratios.append(np.sqrt(total / total.pop("components")))
        table = pd.DataFrame(ratios)
        means = {name: f"{gmean(column):.2f}" for name, column in table.items()}
        wins = (table.idxmin(axis=1) == "DesignPoints").sum()
        yield {"points": count, **means, "ours best": f"{wins} of {len(table)}"}


def sparse_pilot(shape, n, rng):
    """Return n curves of three to six noisy values; and 500 others, true and noisy."""
    sizes = rng.integers(3, 7, n)
    t, owners = rng.random(sizes.sum()), np.arange(n).repeat(sizes)
    parts = np.array(SHAPES[shape](GRID))
    scores = rng.normal(size=(n, len(parts)))[owners]
    values = np.vecdot(scores, np.transpose(SHAPES[shape](t)))
    values += NOISE * rng.normal(size=len(t))
    truth = rng.normal(size=(500, len(parts))) @ parts
    noisy = truth + NOISE * rng.normal(size=truth.shape)
    return FDataIrregular(sizes.cumsum() - sizes, t, values), truth, noisy


def sparse():
    for shape in SHAPES:
        rows = []
        for seed in range(20):
            pilot, truth, noisy = sparse_pilot(shape, 100, np.random.default_rng(seed))
            ours = DesignPoints(3).fit(pilot)
            even = DesignPoints(3, include=evenly(3, ours.n_features_in_)).fit(pilot)
            row = {}
            for name, design in {"DesignPoints": ours, "evenly spaced": even}.items():
                at = np.rint(100 * design.selected_points_).astype(int)
                curves = design.inverse_transform(noisy[:, at])
                t = curves.grid_points[0]
                missed = curves.data_matrix - FDataGrid(truth, GRID)(t)
                row[name] = np.sqrt(np.mean(missed**2))
            rows.append(row)
        yield {"curves": shape} | pd.DataFrame(rows).mean().map(
            "{:.3f}".format
        ).to_dict()


def many_points():
    values = walks(200, 20_000, np.random.default_rng(0))
    tracemalloc.start()
    start = perf_counter()
    DesignPoints(6).fit(values)
    seconds, peak = perf_counter() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    yield {"time": duration(seconds), "peak memory": f"{peak / 1e6:.0f} MB"}


def measure(args):
    return {
        "held-out RMSE over that of as many components": real_sets(args.suite),
        "RMSE from three points, after a sparse pilot of 100": sparse(),
        "six of 20,000 points, from 200 curves": many_points(),
    }
