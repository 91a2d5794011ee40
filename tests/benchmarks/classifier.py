"""`ImpactClassifier` on real pairs of classes, and its intervals."""

import warnings
from itertools import pairwise, permutations

import numpy as np
import pandas as pd

from skfda_mrmr import ImpactClassifier, ImpactPoints
from skfda_mrmr.datasets import load_growth, read_curves
from skfda_mrmr.simulation import (
    MODELS,
    BrownianMotion,
    GaussianProcess,
    LogisticModel,
    Point,
)
from skfda_mrmr.study import run_study

from .classifier_models import BLEND, SEED
from .intervals import each
from .planted import sources
from .seeds import SEEDS, real_samples
from .shapes import reading_arguments
from .suite import read_shapes

MOST_TRAINED = 100
SPLITS_OF_A_SET = 24  # shared among its pairs
FEWEST_OF_A_CLASS = 15


def models_of_poss():
    """Return the five models of Poß and others (2020), on 100 points."""
    ou = GaussianProcess(
        lambda s, t: 1.225 * (np.exp(-5 * abs(s - t)) - np.exp(-5 * (s + t)))
    )
    smooth = GaussianProcess(lambda s, t: np.exp(-100 * (s - t) ** 2))
    geometric = BrownianMotion().map(np.exp) - (lambda t: np.exp(t / 2))
    two = 1 - 6 * Point(1 / 3) + 5 * Point(2 / 3)
    four = 1 - 6 * Point(1 / 6) + 6 * Point(2 / 6) - 5 * Point(4 / 6) + 5 * Point(5 / 6)
    pairs = [
        (ou, 1 + 4 * Point(0.5)),
        (ou, two),
        (ou, four),
        (smooth, two),
        (geometric, two),
    ]
    t = np.linspace(0, 1, 100)
    return {
        f"P{i}": LogisticModel(*pair, grid_points=t) for i, pair in enumerate(pairs, 1)
    }


def real_pairs(folder):
    for name, kind, X, y, groups in real_samples(folder):
        if kind == "classes" and len(set(y)) == 2:
            yield name, X, y, groups


def further_pairs(folder):
    """Yield pairs from sets on which no choice was made: each class with the next."""
    sets = [("Growth", *load_growth())]
    for entry, path in read_shapes(folder, "covariates", "channels", "rare classes"):
        if entry.task == "classes":
            arguments = reading_arguments(entry, path)
            X, table = read_curves(path, long=arguments.get("long"))
            if covariates := arguments.get("covariates"):
                X = pd.DataFrame({**table[covariates], "curves": X})
            sets.append((entry.name, X, table["y"].to_numpy()))
    for name, X, y in sets:
        for pair in pairwise(np.unique(y)):
            rows = np.isin(y, pair)
            if min(np.sum(y == label) for label in pair) >= FEWEST_OF_A_CLASS:
                yield f"{name} {pair[0]}, {pair[1]}", X[rows], y[rows], None


def on_a_pair(case):
    n_runs, name, *data = case
    classifiers = {
        "blend": BLEND,
        "auto": ImpactClassifier(),
        "all": ImpactClassifier("all"),
    }
    with warnings.catch_warnings(action="ignore"):
        result = run_study(
            {name: tuple(data)},
            sample_sizes=min(MOST_TRAINED, int(0.7 * len(data[0]))),
            methods="Base",
            classifiers=classifiers,
            n_runs=n_runs,
            random_state=SEED,
            errors="record",
            verbose=False,
        )
    return result.by_model()


def on_real_pairs(pairs, title, jobs):
    sets = [name.split()[0] for name, *_ in pairs]
    n_runs = [max(SPLITS_OF_A_SET // sets.count(name), 3) for name in sets]
    cases = [(count, *pair) for count, pair in zip(n_runs, pairs, strict=True)]
    table = pd.concat(each(on_a_pair, cases, jobs)).astype({"model": str})
    means = table.groupby("classifier")[["accuracy", "n_features", "failures"]].mean()
    table["set"] = table["model"].str.split().str[0]
    by_set = table.pivot_table(["accuracy", "n_features"], "set", "classifier")
    by_set.columns = [" of ".join(column) for column in by_set.columns]
    by_set.insert(0, "training curves", table.groupby("set")["n"].mean())
    by_set.insert(0, "pairs", table.groupby("set")["model"].nunique())
    return {
        f"means over {len(pairs)} {title}": means.round(2).reset_index(),
        f"{title}, by set": by_set.round(1).reset_index(),
    }


def intervals(jobs):
    logistic = {name: model for name, model in MODELS.items() if name[0] == "L"}
    methods = {"ImpactClassifier": ImpactClassifier(), "ImpactPoints": ImpactPoints()}
    for family, models, n_runs in [
        ("logistic", logistic, 3),
        ("Poß", models_of_poss(), 20),
    ]:
        with warnings.catch_warnings(action="ignore"):
            result = run_study(
                models,
                sample_sizes=[100, 200],
                methods=methods,
                classifiers=[],
                n_runs=n_runs,
                random_state=SEED,
                n_jobs=jobs,
                verbose=False,
            )
        means = (
            result.recovery()
            .groupby(["n", "method"])[["right", "held", "width"]]
            .mean()
        )
        yield means.round(1).reset_index().assign(models=family)


def on_noise(case):
    with warnings.catch_warnings(action="ignore"):
        fit = ImpactClassifier(random_state=0).fit(*case)
    return len(fit.intervals_) > 0, len(fit.selected_indices_) > 0


def noise(folder, jobs):
    rng = np.random.default_rng(SEED)
    for source, draws in sources(folder).items():
        curves = [rng.choice(draws)(n, rng) for n in [30, 100, 200] * 70]
        shares = rng.choice([0.5, 0.15], len(curves))
        cases = [
            (X, rng.permutation(len(X)) < s * len(X))
            for X, s in zip(curves, shares, strict=True)
        ]
        rates = 100 * np.mean(each(on_noise, cases, jobs), axis=0)
        yield {"curves": source, "samples": len(cases)} | dict(
            zip(["an interval", "a point"], rates.round(1), strict=True)
        )


def with_each_seed(pair):
    with warnings.catch_warnings(action="ignore"):
        fits = [ImpactClassifier(random_state=seed).fit(*pair[1:3]) for seed in SEEDS]
    spans = [fit.intervals_[["lower", "upper"]].to_numpy() for fit in fits]
    again = [
        ((low <= other[:, 1]) & (other[:, 0] <= high)).any()
        for own, other in permutations(spans, 2)
        for low, high in own
    ]
    return again, [fit.converged_ for fit in fits]


def seeds(pairs, jobs):
    again, converged = zip(*each(with_each_seed, pairs, jobs), strict=True)
    return {
        "% of intervals that come again": f"{100 * np.concatenate(again).mean():.1f}",
        "% converged": f"{100 * np.mean(converged):.1f}",
    }


def measure(args):
    pairs = list(real_pairs(args.suite))
    tables = on_real_pairs(pairs, "real pairs", args.jobs)
    further = list(further_pairs(args.shapes))
    tables |= on_real_pairs(further, "further pairs", args.jobs)
    return tables | {
        "intervals, as means over the models": pd.concat(intervals(args.jobs)),
        "% of noise samples with": list(noise(args.suite, args.jobs)),
        "real pairs under three seeds": [seeds(pairs, args.jobs)],
    }
