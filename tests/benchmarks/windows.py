"""`ImpactWindows` on effects of known shape, beside mgcv and the best single window."""

import subprocess
import tempfile
import time
import warnings
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from skfda import FDataGrid

from skfda_mrmr import ImpactPoints, ImpactWindows

from .designs import percent
from .intervals import SEED, each
from .planted import NOISES, planted, simulated, sources, standard
from .timing import duration, peak_memory, race

SHAPES = [
    "a point",
    "two points",
    "a narrow box",
    "a wide box",
    "a bump",
    "a ramp",
    "two windows",
    "opposite windows",
    "everywhere",
]
MGCV = """
suppressMessages(library(mgcv))
for (path in list.files(commandArgs(TRUE), "^[0-9]+$", full.names = TRUE)) {
  v <- readBin(path, "double", file.size(path) / 8)
  m <- matrix(v[-1], nrow = v[1], byrow = TRUE)
  y <- m[, 1]
  X <- scale(m[, -1], scale = FALSE)
  t <- matrix(seq_len(ncol(X)), nrow(X), ncol(X), byrow = TRUE)
  start <- Sys.time()
  fit <- gam(y ~ s(t, by = X, k = min(30, nrow(X) - 5), bs = "ps"), method = "REML")
  term <- predict(fit, list(t = t[1, ], X = rep(1, ncol(X))), "terms", se.fit = TRUE)
  seconds <- as.numeric(Sys.time() - start, units = "secs")
  writeBin(c(seconds, term$fit, term$se.fit), paste0(path, ".out"))
}
"""


class Case(NamedTuple):
    shape: str
    X: Any
    y: Any
    beta: Any


class Fit(NamedTuple):
    beta: Any
    lower: Any
    upper: Any
    support: Any
    seconds: float
    windows: Any = None


def effect_curve(shape, size, rng):
    t = np.arange(size) / size
    a, b = rng.uniform(0.1, 0.25), rng.uniform(0.6, 0.75)
    start = rng.uniform(0.1, 0.6)

    def box(start, width):
        return 1.0 * ((start <= t) & (t < start + max(width, 1 / size)))

    return {
        "a point": box(start, 0),
        "two points": box(a, 0) - box(b, 0),
        "a narrow box": box(start, 0.08),
        "a wide box": box(start, 0.3),
        "a bump": box(start, 0.3) * np.sin(np.pi * (t - start) / 0.3) ** 2,
        "a ramp": box(start, 0.3) * (t - start),
        "two windows": box(a, 0.12) + box(b, 0.12),
        "opposite windows": box(a, 0.15) - box(b, 0.15),
        "everywhere": np.cos(2 * np.pi * t) + 0.01,
    }[shape]


def case_of(shape, X, rng, ratio=2.0):
    beta = effect_curve(shape, X.shape[1], rng)
    beta *= rng.choice([-1, 1]) * ratio / (X @ beta).std()
    return Case(shape, X, X @ beta + rng.normal(size=len(X)), beta)


def cases_of(folder, repeats, seed):
    rng, draws = np.random.default_rng(seed), sources(folder, fewest=100)
    for shape, source, n, _ in product(SHAPES, draws, (100, 200), range(repeats)):
        X = rng.choice(draws[source])(n, rng)
        yield case_of(shape, X, rng, rng.choice([1.0, 2.0]))


def ours(case, n_jobs=None):
    start = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        fitted = ImpactWindows(random_state=0, n_jobs=n_jobs).fit(case.X, case.y)
    seconds = time.perf_counter() - start
    beta, (lower, upper) = (
        c.data_matrix[..., 0] for c in (fitted.coef_, fitted.coef_band_)
    )
    return Fit(beta[0], lower, upper, fitted.get_support(), seconds, fitted.windows_)


def best_window(case):
    """Fit the window whose mean correlates most with y, as climwin does."""
    start = time.perf_counter()
    X, y = case.X - case.X.mean(axis=0), case.y - case.y.mean()
    sums = np.c_[np.zeros(len(X)), X.cumsum(axis=1)]
    gram, products = sums.T @ sums, y @ sums
    squares = gram.diagonal() + gram.diagonal()[:, None] - 2 * gram
    cross = products - products[:, None]
    gains = np.triu(cross**2 / squares.clip(1e-12 * squares.max()), 1)
    first, stop = np.unravel_index(gains.argmax(), gains.shape)
    support = np.isin(np.arange(X.shape[1]), range(first, stop))
    slope = cross[first, stop] / squares[first, stop]
    error = ((y @ y - gains.max()) / (len(y) - 2) / squares[first, stop]) ** 0.5
    curves = np.outer(slope + 1.96 * error * np.array([0, -1, 1]), support)
    return Fit(*curves, support, time.perf_counter() - start)


def mgcv(cases, rscript):
    with tempfile.TemporaryDirectory() as folder:
        for number, case in enumerate(cases):
            values = np.r_[len(case.y), np.c_[case.y, case.X].ravel()]
            values.tofile(Path(folder, str(number)))
        Path(folder, "script").write_text(MGCV)
        subprocess.run([rscript, Path(folder, "script"), folder], check=True)
        for number in range(len(cases)):
            values = np.fromfile(Path(folder, f"{number}.out"))
            beta, error = values[1:].reshape(2, -1)
            lower, upper = beta - 1.96 * error, beta + 1.96 * error
            yield Fit(beta, lower, upper, lower * upper > 0, values[0])


def true_windows(beta):
    """Yield the run, the ends and the total of each window, as a draw's are defined."""
    for run in np.split(
        np.arange(len(beta)), 1 + np.flatnonzero(np.diff(np.sign(beta)))
    ):
        if total := beta[run].sum():
            reached = np.r_[0, beta[run].cumsum() / total]
            low, high = np.interp([0.1, 0.9], reached, np.r_[run, run[-1] + 1])
            margin = (high - low) / 8
            start, stop = np.clip(np.round([low - margin, high + margin]), 0, len(beta))
            yield run, start, max(stop - 1, start), total


def judge(cases, fits):
    held = {"right": [], "ends": [], "totals": [], "within limits": []}
    for case, fit in zip(cases, fits, strict=True):
        is_covered = np.zeros(len(case.beta), bool)
        for w in fit.windows.itertuples():
            outer = np.arange(int(w.start_lower), int(w.end_upper) + 1)
            is_covered[outer] = True
            own = [t for t in true_windows(case.beta) if t[3] * w.effect > 0]
            own = [t for t in own if np.isin(t[0], outer).any()]
            held["right"].append(bool(own))
            if len(own) == 1:
                _, start, end, total = own[0]
                held["ends"].append(w.start_lower <= start <= w.start_upper)
                held["ends"].append(w.end_lower <= end <= w.end_upper)
                held["totals"].append(w.effect_lower <= total <= w.effect_upper)
        sizes = np.abs(case.beta)
        held["within limits"].append(sizes[is_covered].sum() / sizes.sum())
    return {"windows": len(held["right"])} | {k: percent(v) for k, v in held.items()}


def compare(cases, fits):
    rows = []
    for case, fit in zip(cases, fits, strict=True):
        is_true = case.beta != 0
        is_held = (fit.lower <= case.beta) & (case.beta <= fit.upper)
        rows.append(
            {
                "overlap": (is_true & fit.support).sum()
                / (is_true | fit.support).sum(),
                "band holds β": is_held.mean(),
                "where β ≠ 0": is_held[is_true].mean(),
                "error": (case.X @ (fit.beta - case.beta)).std()
                / (case.X @ case.beta).std(),
            }
        )
    return pd.DataFrame(rows).mean().map("{:.2f}".format).to_dict()


def by_shape(cases, fits):
    for shape in [*SHAPES, "all"]:
        own = [p for p in zip(cases, fits, strict=True) if shape in (p[0].shape, "all")]
        own_cases, own_fits = zip(*own, strict=True)
        yield (
            {"shape": shape} | judge(own_cases, own_fits) | compare(own_cases, own_fits)
        )


def false_alarms(folder, jobs):
    rng, draws = np.random.default_rng(SEED), sources(folder)
    for name, noise in NOISES.items():
        sizes = product(draws.values(), (40, 100, 200) * 30)
        curves = [rng.choice(choices)(n, rng) for choices, n in sizes]
        cases = [Case(name, X, noise(rng, len(X)), None) for X in curves]
        found = [len(fit.windows) > 0 for fit in each(ours, cases, jobs)]
        yield {"y": name, "samples": len(cases), "% with a window": percent(found)}


def is_called_spread(case):
    with warnings.catch_warnings(record=True, action="always") as caught:
        ImpactPoints(random_state=0).fit(case.X, case.y)
    return any("spread over a window" in str(each.message) for each in caught)


def premise(folder, cases, jobs):
    points = [
        c for c in planted(folder, 12, SEED) if c.family in ("linear", "nonlinear")
    ]
    told = pd.Series(each(is_called_spread, cases, jobs))
    yield {
        "shape": "planted points",
        "%": percent(each(is_called_spread, points, jobs)),
    }
    for shape, own in told.groupby([case.shape for case in cases], sort=False):
        yield {"shape": shape, "%": percent(own)}


def speed(rscript):
    rng = np.random.default_rng(SEED)
    cases = [
        case_of(s, simulated("stationary", 200, rng, 120), rng) for s in SHAPES * 2
    ]
    fits = {
        "ImpactWindows": [ours(case) for case in cases * 3],
        "on two threads": [ours(case, n_jobs=2) for case in cases * 3],
        "best single window": [best_window(case) for case in cases * 3],
    }
    if rscript:
        fits["mgcv"] = list(mgcv(cases * 3, rscript))
    for name, own in fits.items():
        seconds = np.reshape([fit.seconds for fit in own], (3, -1)).min(axis=0)
        yield {"method": name, "200 × 120": duration(seconds.mean())}


def scaling():
    for n, size in (200, 2000), (20_000, 120):
        rng = np.random.default_rng(0)
        case = case_of(
            "a wide box", standard(simulated("stationary", n, rng, size)), rng
        )
        (lap,) = race(lambda case=case: ours(case, 2), rounds=1)
        yield {
            "curves × points": f"{n:,} × {size:,}",
            "time": duration(lap.seconds),
            "peak memory": peak_memory(lambda case=case: ours(case, 2)),
        }


def published(folder):
    for entry in pd.read_csv(folder / "index.csv").itertuples():
        table = pd.read_csv(folder / f"{entry.name}.csv.gz")
        values = table.filter(regex=r"^-?\d")
        X = FDataGrid(values.to_numpy(float), values.columns.astype(float))
        groups = table.get("group")
        is_ordered = entry.time_order == "yes" and values.drop_duplicates().shape[0] > 8
        estimator = ImpactWindows(ordered=is_ordered, random_state=0, target=entry.task)
        with warnings.catch_warnings(action="ignore"):
            found = estimator.fit(X, table["y"], groups).windows_
        windows = (
            f"{w.start:g} to {w.end:g} ({w.start_lower:g}, {w.end_upper:g}): "
            f"{w.effect:.3g}"
            for w in found.itertuples()
        )
        yield {
            "set": entry.name,
            "published": entry.published_window,
            "windows (outer limits): effect": "; ".join(windows),
        }


def measure(args):
    cases = list(cases_of(args.suite, 10, SEED))
    fits = {"ImpactWindows": each(ours, cases, args.jobs)}
    fits["best single window"] = list(map(best_window, cases))
    if args.rscript:
        fits["mgcv"] = list(mgcv(cases, args.rscript))
    tables = {
        "% held, by shape": by_shape(cases, fits["ImpactWindows"]),
        "beside others": ({"method": k} | compare(cases, v) for k, v in fits.items()),
        "noise": false_alarms(args.suite, args.jobs),
        "ImpactPoints says that the effect is spread": premise(
            args.suite, cases, args.jobs
        ),
        "time": speed(args.rscript),
        "time and memory": scaling(),
    }
    if args.windows:
        tables["beside published windows"] = published(args.windows)
    return tables
