"""Covariates, channels and sparse curves: from each set's file to its predictions."""

import io
import json
import tempfile
import warnings
from contextlib import redirect_stdout

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from skfda.representation import FDataGrid, FDataIrregular

from skfda_mrmr import CurvePreparation, PartialMRMR, relevance_pvalues
from skfda_mrmr.__main__ import main
from skfda_mrmr.datasets import read_curves

from ..walks import walks
from .suite import read_shapes

SPARSE = ["id", "time", "value"]


def command(*words):
    with redirect_stdout(io.StringIO()) as out:
        assert main(list(map(str, words))) == 0
    return out.getvalue()


def reading_arguments(entry, path):
    names = [name for name in pd.read_csv(path, nrows=0) if name != "y"]
    long = {"channels": names, "sparse": SPARSE}.get(entry.kind, [])
    covariates = [name for name in names if name not in long and name[0].isalpha()]
    arguments = {"long": long, "covariates": covariates}
    return {argument: names for argument, names in arguments.items() if names}


def reading_options(entry, path):
    arguments = reading_arguments(entry, path).items()
    return [word for name, names in arguments for word in (f"--{name}", *names)]


def two_commands(entry, path):
    reading = path, *reading_options(entry, path)
    fitting = (
        "--target",
        "y",
        "--kind",
        entry.task,
        *["--pool"] * (entry.kind == "sparse"),
    )
    with tempfile.TemporaryDirectory() as folder:
        model = f"{folder}/model.json"
        report = json.loads(
            command("fit", *reading, *fitting, "--save", model, "--format", "json")
        )
        predictions = pd.read_csv(io.StringIO(command("predict", model, *reading)))
    assert predictions["prediction"].count() == entry.n
    score, form = ("accuracy", ".1f") if entry.task == "classes" else ("rmse", ".3g")
    cells = {
        row["curves"]: format(row[score], form)
        + (f" ({row['auc']:.2f})" if "auc" in row else "")
        for row in report["scores"]
    }
    cells["whole, kernel"] = format(report["whole_curves"][-1][score], form)
    said = [text.split(":")[0] for text in report["remarks"] if "curves add" in text]
    return (
        {"set": entry.name, "score": score, "points": len(report["points"])}
        | {"covariates alone": ""}
        | cells
        | {"verdict": "".join(said)}
    )


def hidden_values(entry, path):
    """Hide a value of each curve that has three or more, and predict it."""
    X, _ = read_curves(path, long=SPARSE)
    t, values, starts = X.points[:, 0], X.values[:, 0], X.start_indices
    sizes, errors = np.diff(starts, append=len(t)), {"lines": [], "pooled": []}
    rows, grid = np.flatnonzero(sizes > 2), np.unique(t)
    for seed in range(5):
        hidden = starts[rows] + np.random.default_rng(seed).integers(sizes[rows])
        rest = FDataIrregular(
            starts, t, np.where(np.isin(range(len(t)), hidden), np.nan, values)
        )
        for name, curves, step in (
            ("lines", rest[rows], {"interpolate": True}),
            ("pooled", rest, {"pool": True}),
        ):
            with warnings.catch_warnings(
                action="ignore"
            ):  # of ends that are carried on
                filled = (
                    CurvePreparation(grid=grid, **step)
                    .fit(curves)
                    .transform(rest[rows])
                )
            guesses = filled.data_matrix[
                range(len(rows)), grid.searchsorted(t[hidden]), 0
            ]
            errors[name].append(np.mean((guesses - values[hidden]) ** 2) / values.var())
    return {name: np.mean(each) ** 0.5 for name, each in errors.items()}


def finds_something(n, is_classes, seed):
    """Age drives the curves and y, and the curves add nothing."""
    rng = np.random.default_rng(seed)
    age, t = rng.normal(size=n), np.linspace(0, 1, 30)
    values = 2 * np.outer(age, 1 + t) + walks(n, 30, rng) / 4
    y = 2 * age + rng.normal(size=n)
    data = (
        pd.DataFrame({"age": age, "x": FDataGrid(values, t)}),
        y > 0 if is_classes else y,
    )
    options = {"n_permutations": 199, "random_state": seed}
    with warnings.catch_warnings(action="ignore"):  # that no point is selected
        stopped = PartialMRMR(1, alpha=0.05, **options).fit(*data)
    return relevance_pvalues(*data, **options).min() <= 0.05, len(stopped.scores_) > 0


def false_findings(jobs):
    for is_classes in False, True:
        for n in 30, 100:
            found = Parallel(jobs)(
                delayed(finds_something)(n, is_classes, s) for s in range(1000)
            )
            first, second = (f"{share:.1%}" for share in np.mean(found, axis=0))
            target = "classes" if is_classes else "a response"
            yield {
                "y": target,
                "n": n,
                "relevance_pvalues": first,
                "PartialMRMR": second,
            }


def measure(args):
    sets = list(read_shapes(args.shapes, "covariates", "channels", "sparse"))
    hidden = pd.DataFrame(
        {
            entry.name: hidden_values(entry, path)
            for entry, path in sets
            if entry.kind == "sparse"
        }
    ).T
    hidden.loc["mean"] = hidden.mean()
    return {
        "held-out scores (AUC)": [two_commands(*each) for each in sets],
        "a hidden value's RMSE, over the s.d.": hidden.map(
            "{:.2f}".format
        ).reset_index(),
        "false findings beside a covariate, at 0.05": list(false_findings(args.jobs)),
    }
