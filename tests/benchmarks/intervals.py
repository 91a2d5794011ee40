"""`ImpactPoints`: how often its intervals come true, and its speed, beside susieR."""

import io
import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from skfda import FDataGrid

from skfda_mrmr import ImpactPoints
from skfda_mrmr.inputs.targets import check_labels

from .planted import (
    awkward_noise,
    linked,
    noise_alone,
    of_the_paper,
    plant,
    planted,
    simulated,
    steeply_linked,
)
from .timing import duration, peak_memory, race, side_by_side

SEED = 2026
SUSIE = """
for (path in list.files(commandArgs(TRUE), full.names = TRUE)) {
  v <- readBin(path, "double", file.size(path) / 8)
  m <- matrix(v[-1], nrow = v[1], byrow = TRUE)
  X <- m[, -1]
  start <- Sys.time()
  fit <- suppressWarnings(suppressMessages(susieR::susie(X, m[, 1])))
  cat(basename(path), as.numeric(Sys.time() - start, units = "secs"), "NA NA\\n")
  for (set in fit$sets$cs) cat(basename(path), "NA", range(set) - 1, "\\n")
}
"""


def fitted_to(case):
    X, options = case.X, {"ordered": case.ordered, "within": case.within}
    if case.covariate is not None:
        X = pd.DataFrame({"z": case.covariate, "x": FDataGrid(X, range(X.shape[1]))})
    if np.asarray(case.y).dtype.kind == "f":
        options["target"] = "continuous"
    with warnings.catch_warnings(action="ignore"):
        return ImpactPoints(random_state=0, **options).fit(X, case.y, case.groups)


def ours(case):
    return fitted_to(case).intervals_[["lower", "upper"]].to_numpy()


def each(function, cases, jobs):
    return Parallel(jobs)(delayed(function)(case) for case in cases)


def susie(cases, rscript):
    """Return the span of each credible set by case, and the seconds within R."""
    with tempfile.TemporaryDirectory() as folder:
        for number, case in enumerate(cases):
            y = check_labels(case.y, len(case.X), only_selects=True).values
            np.r_[len(y), np.c_[y, case.X].ravel()].tofile(Path(folder, str(number)))
        Path(folder, ".script").write_text(SUSIE)
        command = [rscript, Path(folder, ".script"), folder]
        text = subprocess.run(command, capture_output=True, check=True).stdout
    names = ["case", "seconds", "lower", "upper"]
    table = pd.read_csv(io.BytesIO(text), sep=r"\s+", names=names).groupby("case")
    spans = [rows[["lower", "upper"]].dropna().to_numpy() for _, rows in table]
    return spans, table["seconds"].max().to_numpy()


def judge(cases, found):
    right, held, widths = [], [], []
    for case, spans in zip(cases, found, strict=True):
        holds = (spans[:, :1] <= case.truth) & (case.truth <= spans[:, 1:])
        right += holds.any(axis=1).tolist()
        held += holds.any(axis=0).tolist()
        widths += ((np.ptp(spans, axis=1) + 1) / case.X.shape[1]).tolist()
    figures = {"hold a point": right, "points held": held, "width": widths}
    return {"samples": len(cases), "intervals": len(right)} | {
        name: f"{100 * np.mean(values):.1f}" for name, values in figures.items()
    }


def coverage(cases, found):
    parts = {c.family: lambda d, c=c: d.family == c.family for c in cases}
    parts["real curves"] = lambda case: case.source == "real"
    parts["50 curves or fewer"] = lambda case: len(case.X) <= 50
    parts["all"] = lambda _: True
    for name, is_in in parts.items():
        pairs = [pair for pair in zip(cases, found, strict=True) if is_in(pair[0])]
        if pairs:
            yield {"family": name} | judge(*zip(*pairs, strict=True))


def beside_susie(cases, found, rscript):
    """Compare where there is one response and no groups, which is all that it takes."""
    others = "four classes", "three responses", "replicates, with groups"
    pairs = [
        (c, f) for c, f in zip(cases, found, strict=True) if c.family not in others
    ]
    cases, found = zip(*pairs[::2], strict=True)  # it takes a while
    yield {"method": "ImpactPoints"} | judge(cases, found)
    yield {"method": "susieR"} | judge(cases, susie(cases, rscript)[0])


def false_alarms(folder, jobs):
    cases = [*noise_alone(folder, 60, SEED), *awkward_noise(folder, 40, SEED)]
    rows = {"y": [case.family for case in cases]}
    rows["any"] = [len(found) > 0 for found in each(ours, cases, jobs)]
    for name, own in pd.DataFrame(rows).groupby("y", sort=False)["any"]:
        share = f"{100 * own.mean():.1f}"
        yield {"y": name, "samples": len(own), "% with an interval": share}


def sample(n, size, seed=0):
    rng = np.random.default_rng(seed)
    return plant("linear", "", simulated("Brownian", n, rng, size), rng)


def fitting(case, **options):
    X = FDataGrid(case.X)
    return lambda: ImpactPoints(random_state=0, **options).fit(X, case.y)


def speed(rscript):
    cases = [sample(200, 100, seed) for seed in range(20)]
    seconds = [lap.seconds for lap in race(*map(fitting, cases), at_least=0.01)]
    theirs = susie(cases * 3, rscript)[1].reshape(3, -1).min(axis=0)
    yield {"curves × points": "200 × 100"} | side_by_side(
        np.mean(seconds), theirs.mean()
    )


def scaling():
    for n, size in [(200, 100), (2000, 100), (20_000, 100), (200, 2000), (200, 20_000)]:
        case = sample(n, size)
        one, two = race(fitting(case), fitting(case, n_jobs=2), rounds=2)
        yield {
            "curves × points": f"{n:,} × {size:,}",
            "one thread": duration(one.seconds),
            "two": duration(two.seconds),
            "peak memory": peak_memory(fitting(case, n_jobs=2)),
        }


def measure(args):
    cases = [*planted(args.suite, 20, SEED), *of_the_paper(SEED)]
    links = [*linked(args.suite, 20, SEED), *steeply_linked(args.suite, 20, SEED)]
    found, others = (each(ours, own, args.jobs) for own in (cases, links))
    tables = {
        "sums": coverage(cases, found),
        "no plain sums": coverage(links, others),
        "all kinds": [judge(cases + links, found + others)],
        "noise": false_alarms(args.suite, args.jobs),
    }
    if args.rscript:
        tables["beside susieR"] = beside_susie(cases, found, args.rscript)
        tables["speed beside susieR"] = speed(args.rscript)
    return tables | {"time and memory": scaling()}
