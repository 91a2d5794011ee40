"""The blend beside QDA and whole curves, on real sets, the paper's models and noise."""

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from skfda_mrmr import fit_model
from skfda_mrmr.datasets import read_curves
from skfda_mrmr.model import contents_of
from skfda_mrmr.simulation import MODELS

from .suite import read_sets, read_shapes

SEEDS, LEARNERS = range(3), ["qda", "blend"]


def read_classes(args):
    """Yield each set's name, curves, classes and groups."""
    for name, kind, *data in read_sets(args.suite):
        if kind == "classes":
            yield name, *data
    for entry, path in read_shapes(args.shapes, "rare classes"):
        X, table = read_curves(path)
        yield entry.name, X, table["y"].to_numpy(), None


def held_out(name, X, y, groups, learner, seed):
    model = fit_model(X, y, groups=groups, learners=learner, random_state=seed)
    own, (selected, whole, _) = contents_of(model), model.scores.to_dict("records")
    is_bold = (own.probabilities.max(axis=1) > 0.99) & (own.predicted != own.measured)
    more = {"bold": 100 * is_bold.mean(), "whole": whole["accuracy"], "set": name}
    return selected | more | {"kernel": model.whole_curves["accuracy"][1]}


def real_sets(args):
    rows = Parallel(args.jobs)(
        delayed(held_out)(*each, learner, seed)
        for each in read_classes(args)
        for learner in LEARNERS
        for seed in SEEDS
    )
    means = (
        pd.DataFrame(rows)
        .groupby(["learner", "set"], sort=False)
        .mean(numeric_only=True)
    )
    qda, blend = (means.loc[learner] for learner in LEARNERS)
    table = pd.DataFrame(
        {
            "blend": blend["accuracy"],
            "points": blend["n_features"],
            "QDA": qda["accuracy"],
            "whole, SVM": blend["whole"],
            "whole, kernel": blend["kernel"],
            "log loss": blend["log_loss"],
            "QDA's log loss": qda["log_loss"],
            "wrong at 0.99": blend["bold"],
            "QDA's wrong at 0.99": qda["bold"],
        }
    )
    table.loc["mean"] = table.mean()
    return table.map("{:.2f}".format).reset_index()


def simulated(name, seed):
    X, y = MODELS[name].sample(100, random_state=seed)
    new, truth = MODELS[name].sample(1000, random_state=1000 + seed)
    fits = (fit_model(X, y, learners=each, random_state=seed) for each in LEARNERS)
    return [100 * np.mean(model.predict(new) == truth) for model in fits]


def models(args):
    pairs = Parallel(args.jobs)(
        delayed(simulated)(name, seed) for name in MODELS for seed in SEEDS
    )
    qda, blend = np.mean(pairs, axis=0)
    yield {"QDA": f"{qda:.2f}", "blend": f"{blend:.2f}", "gain": f"{blend - qda:.2f}"}


def is_told(n_groups, size, every, seed):
    rng, groups = np.random.default_rng(seed), np.arange(n_groups).repeat(size)
    X = rng.normal(size=(n_groups, 30))[groups] + rng.normal(size=(len(groups), 30)) / 3
    y, groups = groups % every == 0, groups if size > 1 else None
    return "no better" in repr(fit_model(X.cumsum(axis=1), y, groups=groups))


def noise(args):
    for design in (30, 1, 2), (100, 1, 10), (16, 5, 2):
        told = Parallel(args.jobs)(delayed(is_told)(*design, s) for s in range(200))
        names = "subjects", "replicates", "one case in"
        yield dict(zip(names, design, strict=True)) | {"told": f"{np.mean(told):.1%}"}


def measure(args):
    return {
        "real sets, over three shuffles": real_sets(args),
        "the 100 models: fitted on 100 curves, scored on 1,000": list(models(args)),
        "noise that is said to be no better than no points": list(noise(args)),
    }
