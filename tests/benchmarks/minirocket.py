"""MiniRocket on whole curves, in the outer folds of `fit_model`."""

import numpy as np
import pandas as pd
from aeon.classification.convolution_based import MiniRocketClassifier
from joblib import Parallel, delayed
from sklearn.model_selection import cross_val_predict

from .classes import SEEDS, read_classes
from .suite import five_folds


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
    table = pd.Series(table, name="MiniRocket")
    table["mean"] = table.mean()
    return {"accuracy": table.map("{:.1f}".format).rename_axis("set").reset_index()}
