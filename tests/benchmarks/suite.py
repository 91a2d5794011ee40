"""The real sets. `docs/measurements.md` has the layout of their folder."""

import numpy as np
import pandas as pd
from skfda import FDataGrid

from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.inputs.curves import as_curves
from skfda_mrmr.inputs.targets import check_labels
from skfda_mrmr.samples import Sample
from skfda_mrmr.validation import shuffled_folds

FEWEST_GROUPS = 11


def read_sets(folder):
    """Yield each set's name, kind, curves, target and groups."""
    yield "Tecator", "classes", *load_tecator(), None
    yield "Tecator", "continuous", *load_tecator(target="fat"), None
    if folder is None:
        return
    for entry in pd.read_csv(folder / "index.csv").itertuples():
        table = pd.read_csv(folder / f"{entry.name}.csv.gz").dropna()
        values = table.filter(regex=r"^\d")
        X = FDataGrid(values.to_numpy(float), values.columns.astype(float))
        has_groups = "group" in table and table["group"].nunique() >= FEWEST_GROUPS
        groups = table["group"].to_numpy() if has_groups else None
        yield entry.name, entry.task, X, table["y"].to_numpy(), groups


def read_responses(folder):
    """Yield each response's name, curves, values and groups."""
    for name, kind, X, y, groups in read_sets(folder):
        if kind == "continuous":
            yield name, X, y.astype(float), groups


def five_folds(y, groups, seed=0, kind="continuous"):
    """Return the folds that `fit_model` takes."""
    labels, blank = check_labels(y, len(y), kind), as_curves(np.zeros((len(y), 1)))
    return shuffled_folds(Sample(blank, labels, groups), 5, seed)


def read_shapes(folder, *kinds):
    """Yield the entry and the path of each further set of these kinds."""
    for entry in pd.read_csv(folder / "index.csv").itertuples() if folder else ():
        if entry.kind in kinds:
            yield entry, folder / f"{entry.name}.csv.gz"
