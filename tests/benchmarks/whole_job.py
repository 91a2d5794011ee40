"""`fit_model` beside whole curves and its rivals, on the same held-out curves."""

import warnings

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.stats import gmean

from skfda_mrmr import CurvePreparation, fit_model
from skfda_mrmr.datasets import read_curves

from .rivals import RIVALS
from .suite import five_folds, read_responses, read_shapes

SEEDS = range(5)


def ours(X, y, groups, **options):
    """Return the scores of the points, and of each learner on whole curves."""
    model = fit_model(X, y, groups=groups, **options)
    return model.scores.iloc[0], *(row for _, row in model.whole_curves.iterrows())


def over_whole(scores):
    """Return the points' RMSE over PLS's, the kernel's and the better one's."""
    own, pls, kernel = (row["rmse"] for row in scores)
    return {"PLS": own / pls, "kernel": own / kernel, "better": own / min(pls, kernel)}


def response(X, y, groups):
    """Return PLS's RMSE, and each contender's over it with its number of points."""
    width = np.ptp(X.grid_points[0]) / 50
    variants = {
        "fit_model": {},
        "one_se": {"rule": "one_se"},
        "bands": {
            "prepare": CurvePreparation(
                width=max(width, 2 * np.diff(X.grid_points[0]).min())
            )
        },
        "ridge only": {"learners": "ridge"},
    }
    results, values = {}, X.data_matrix[..., 0]
    with warnings.catch_warnings(action="ignore"):  # the rivals', on collinear columns
        for name, options in variants.items():
            selected, whole, *kernel = ours(
                X, y, groups, target="continuous", **options
            )
            results[name] = selected["rmse"], selected["n_features"]
            if not options:
                pls = whole["rmse"]
                results["whole, kernel"] = kernel[0]["rmse"], values.shape[1]
        for name, rival in RIVALS.items():
            errors, counts = [], []
            for train, test in five_folds(y, groups):
                known_groups = None if groups is None else groups[train]
                predicted, count = rival(
                    values[train], y[train], known_groups, values[test]
                )
                errors.append(predicted - y[test])
                counts.append(count)
            results[name] = (
                np.sqrt(np.mean(np.concatenate(errors) ** 2)),
                np.mean(counts),
            )
    return pls, {name: (rmse / pls, count) for name, (rmse, count) in results.items()}


def responses(args):
    names, *data = zip(*read_responses(args.suite), strict=True)
    results = Parallel(args.jobs)(
        delayed(response)(*each) for each in zip(*data, strict=True)
    )
    for name, (pls, cells) in zip(names, results, strict=True):
        texts = {
            key: f"{ratio:.2f} ({count:.0f})" for key, (ratio, count) in cells.items()
        }
        yield {"set": name, **texts, "PLS's RMSE": f"{pls:.3g}"}
    ratios, counts = np.transpose(
        [list(cells.values()) for _, cells in results], (2, 1, 0)
    )
    means = [
        f"{gmean(r):.2f} ({n.mean():.0f})" for r, n in zip(ratios, counts, strict=True)
    ]
    medians = [f"{np.median(r):.2f}" for r in ratios]
    for title, texts in (("geometric mean", means), ("median", medians)):
        yield {"set": title, **dict(zip(cells, texts, strict=True)), "PLS's RMSE": ""}


def shuffles(args):
    for seed in SEEDS:
        pairs = Parallel(args.jobs)(
            delayed(ours)(*data, target="continuous", random_state=seed)
            for _, *data in read_responses(args.suite)
        )
        ratios = pd.DataFrame(map(over_whole, pairs))
        yield {"seed": seed} | ratios.apply(gmean).map("{:.2f}".format).to_dict()


def other_responses(args):
    """Score the further sets, which had no part in the design, without covariates."""
    ratios = {}
    for entry, path in read_shapes(args.shapes, "covariates", "channels", "an outlier"):
        if entry.task == "continuous":
            names = pd.read_csv(path, nrows=0).columns.drop("y")
            X, table = read_curves(
                path, long=names if entry.kind == "channels" else None
            )
            pairs = Parallel(args.jobs)(
                delayed(ours)(X, table["y"], None, random_state=seed)
                for seed in range(3)
            )
            ratios[entry.name] = pd.DataFrame(map(over_whole, pairs)).apply(gmean)
    if ratios:
        ratios["geometric mean"] = pd.DataFrame(ratios).apply(gmean, axis=1)
    return pd.DataFrame(ratios).T.map("{:.2f}".format).reset_index()


def measure(args):
    return {
        "responses, RMSE over PLS's (points)": list(responses(args)),
        "further responses, over three shuffles": other_responses(args),
        "fit_model's responses under five shuffles": list(shuffles(args)),
    }
