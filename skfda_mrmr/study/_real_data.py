"""The paper's comparison on its three real data sets: Tables 9 and 9a."""

from os import PathLike
from typing import Any

import pandas as pd
from sklearn.model_selection import LeaveOneOut

from ..datasets import fetch_phoneme, load_growth, load_tecator
from ._evaluate import evaluate
from .tables import published


def reproduce(
    dataset: str, *, path: str | PathLike[str] | None = None, **options: Any
) -> pd.DataFrame:
    """Return `evaluate`'s summary under the paper's protocol, beside its figures."""
    # The paper states no largest number of points. These are read off its Table 9.
    if dataset == "growth":
        data = load_growth()
        cv = LeaveOneOut()
        max_features = 5
    elif dataset == "tecator":
        data = load_tecator(derivative=2)
        cv = LeaveOneOut()
        max_features = 10
    else:
        data = fetch_phoneme(path=path)
        cv = 50
        max_features = 20
    ours = evaluate(*data, cv=cv, max_features=max_features, **options).summary()

    cell = ["method", "classifier"]
    figures = published("real_data").query("dataset == @dataset")
    figures = figures.pivot(index=cell, columns="quantity", values="published")
    table = ours.join(figures.add_prefix("published_"), on=cell)
    table["difference"] = table["accuracy"] - table["published_accuracy"]
    accuracy = ["accuracy", "accuracy_se", "published_accuracy", "difference"]
    return table[[*cell, *accuracy, "n_features", "published_n_features"]]
