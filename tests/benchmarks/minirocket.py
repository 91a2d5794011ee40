"""MiniRocket on whole curves, in the outer folds of `fit_model`."""

import numpy as np
import pandas as pd
from aeon.classification.convolution_based import MiniRocketClassifier
from joblib import Parallel, delayed
from sklearn.model_selection import cross_val_predict

from skfda_mrmr.datasets import read_curves

from .classes import SEEDS, read_classes
from .suite import five_folds, read_shapes


def accuracy(values, y, groups, seed):
    """Score values of shape (n_curves, n_channels, n_points)."""
    folds = five_folds(y, groups, seed, "classes")
    model = MiniRocketClassifier(random_state=seed)
    return 100 * np.mean(cross_val_predict(model, values, y, cv=folds) == y)


def measure(args):
    table = {}
    for name, X, y, groups in read_classes(args):
        values = X.data_matrix.swapaxes(1, 2)
        tasks = (delayed(accuracy)(values, y, groups, seed) for seed in SEEDS)
        table[name] = np.mean(Parallel(args.jobs)(tasks))
    table["mean"] = np.mean(list(table.values()))
    for entry, path in read_shapes(args.shapes, "channels"):
        if entry.task == "classes":  # under the one shuffle that `shapes` has
            X, labels = read_curves(path, long=pd.read_csv(path).columns.drop("y"))
            table[entry.name] = accuracy(
                X.data_matrix.swapaxes(1, 2), labels["y"], None, 0
            )
    table = pd.Series(table, name="MiniRocket")
    return {"accuracy": table.map("{:.1f}".format).rename_axis("set").reset_index()}
