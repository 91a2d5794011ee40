"""Samples whose rows are not independent: pairs, batches, replicates and drift."""

from itertools import product

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from .planted import LINKS, Case, link, simulated, slopes_of, sources, standard

DESIGNS = [
    "pairs",
    "two conditions",
    "batches",
    "replicates",
    "drift",
    "drift in batches",
]
N_CURVES, MEMORY = 120, 0.9


def drifting(rows):
    return lfilter(
        [(1 - MEMORY**2) ** 0.5], [1, -MEMORY], rows, axis=0, zi=MEMORY * rows[-1:]
    )[0]


def study(design, kind, draw, rng, source=""):
    """Return a study of about 120 curves. Without a `kind` of link, y is noise."""
    X = draw(N_CURVES, rng)
    X = X[: len(X) // 2 * 2] - X.mean(axis=0)
    n, noise, groups = len(X), rng.normal(size=len(X)), None
    if design.startswith("drift"):
        X, noise = drifting(X), drifting(noise)
    if is_within := design not in ("replicates", "drift"):
        groups = np.arange(n) * 5 // n if "batches" in design else np.arange(n) // 2
        X = X + X[rng.permutation(n)[groups]]  # each has curves of its own
    y, truth, slopes = noise, np.empty(0, int), None
    if kind:
        y, truth = link(kind, X, rng, noise, count=2 if kind == "linear" else None)
    if kind == "linear" and design != "two conditions":
        slopes = slopes_of(y - noise, X[:, truth])
    if design == "two conditions":
        y = np.arange(n) % 2 == 1
        if kind:  # the second moves a curve, so that the points explain 80 % of y
            index = standard(X[:, truth]) @ rng.choice([-1, 1], len(truth))
            changes = X[y] - X[~y]
            moves = np.cov(
                changes.T, (index[y] - index[~y]) / (index[y] - index[~y]).std()
            )
            X = X + 2 * np.outer(y, moves[-1, :-1])
    elif groups is not None:  # and a level of y
        within = y - pd.Series(y).groupby(groups).transform("mean").to_numpy()
        y = y + within.std() * standard(rng.normal(size=n)[groups])
    elif design == "replicates":
        groups = np.arange(n).repeat(rng.integers(1, 7, n))
        X, y = X[groups], y[groups]
        X = X + 0.02 * np.diff(X).std() * rng.normal(size=X.shape)
    return Case(
        design,
        source,
        X,
        y,
        truth,
        groups,
        design.startswith("drift"),
        within=is_within or "auto",
        slopes=slopes,
    )


def studies(folder, kinds, repeats, seed):
    """Yield each design with each kind of link, in simulated and in real curves."""
    rng, draws = np.random.default_rng(seed), sources(folder, fewest=100)
    for design, kind, source, _ in product(DESIGNS, kinds, draws, range(repeats)):
        if not (design == "two conditions" and kind in LINKS):
            yield study(design, kind, rng.choice(draws[source]), rng, source)


def placebos(shapes, repeats, seed):
    """Yield real curves in time order, each beside a real series of another time."""
    from statsmodels import datasets
    from vega_datasets import local_data as vega

    def by_day(table):
        days = table.pivot_table("temp", table["date"].dt.date, table["date"].dt.hour)
        return days.dropna().to_numpy()

    curves = {
        "Seattle's hourly temperature": by_day(vega.seattle_temps()),
        "San Francisco's": by_day(vega.sf_temps()),
        "employment by sector": vega.us_employment().iloc[:, 1:].to_numpy(float),
        "El Niño by month": datasets.elnino.load().data.iloc[:, 1:].to_numpy(),
    }
    if shapes:
        nox, wind = (
            pd.read_csv(shapes / f"{k}.csv.gz").filter(regex=r"^\d")
            for k in ("nox_sundays", "aemet_wind")
        )
        curves |= {"hourly NOx": nox.to_numpy(float), "daily wind": wind.to_numpy().T}
    macro = datasets.macrodata.load().data
    series = [
        *(macro[k] for k in ("realgdp", "unemp", "infl", "tbilrate", "realinv")),
        *(each for _, each in vega.stocks().groupby("symbol")["price"]),
        *(vega.seattle_weather()[k] for k in ("temp_max", "wind", "precipitation")),
        datasets.sunspots.load().data["SUNACTIVITY"],
        datasets.co2.load().data["co2"].dropna(),
        datasets.nile.load().data["volume"],
    ]
    rng = np.random.default_rng(seed)
    for (name, X), y, _ in product(curves.items(), series, range(repeats)):
        n = int(min(len(X), len(y)) * rng.uniform(0.6, 1))
        X_part, y_part = (
            np.asarray(each, float)[rng.integers(len(each) - n + 1) :][:n]
            for each in (X, y)
        )
        yield Case(name, "real", X_part, y_part, np.empty(0), ordered=True)


NESTED = [
    "subjects who respond in their own way",
    "the same, half as much",
    "the same, with a rare condition",
    "conditions that are scanned three times",
    "chicks in nests, grouped by year",
    "drifting batches",
]
EXCHANGEABLE = ["plain pairs", "plain batches"]
TARGETS = ["two classes", "three classes", "a response"]


def nested(design, target, n_groups, rng, effect=0.0, shape="Brownian"):
    """Return a study in groups. y moves the curves by `effect` near point 30."""
    n_levels = 3 if target == "three classes" else 2
    size = {
        "plain pairs": n_levels,
        "conditions that are scanned three times": 3 * n_levels,
    }.get(design, 12)
    n = n_groups * size
    groups = np.arange(n) // size

    def curves(count):
        return standard(simulated(shape, max(count, 30), rng, 60))[:count]

    # The rows of a cell share their y. Where a design has no cells, each row is one.
    is_in_cells = "three times" in design or "nests" in design
    cells = np.arange(n) // 3 if is_in_cells else np.arange(n)
    y = rng.normal(size=n)[cells] if target == "a response" else cells % n_levels
    if "rare" in design:
        is_common = np.arange(n) % size >= 2 * (n_levels - 1)
        y = (
            np.exp(y)
            if target == "a response"
            else (1 + y % (n_levels - 1)) * ~is_common
        )
    X = curves(n)
    if is_in_cells:
        X = X / 2 + curves(n)[cells]
    if design == "drifting batches":
        X, y = drifting(X), drifting(rng.normal(size=n))
        if target != "a response":
            y = np.digitize(y, np.quantile(y, np.arange(1, n_levels) / n_levels))
    columns = standard(y)[:, None] if target == "a response" else np.eye(n_levels)[y]
    if design in NESTED[:3]:
        spread = 0.35 if "half" in design else 0.7
        X = X + spread * sum(c[:, None] * curves(n_groups)[groups] for c in columns.T)
    bump = np.exp(-(((np.arange(60) - 30) / 3) ** 2))
    X = X + curves(n_groups)[groups] + effect * np.outer(standard(columns[:, -1]), bump)
    if target != "a response":
        y = np.array(list("abc"))[y]
    truth = np.array([30] if effect else [], int)
    return Case(design, shape, X, y, truth, groups, within=True)


LOCAL = ["own peaks", "own slopes"]


def local(design, draw, n_groups, size, rng, effect=0.0, target="two classes"):
    """Return a study in which each subject responds in its own way, at one place.

    With own peaks, y moves a subject's curves by a narrow bump. With own slopes, a
    point moves y. Each subject's effect is `effect` ± 0.7.
    """
    changes = standard(draw(n_groups * size, rng))
    n, n_points = changes.shape
    groups = np.arange(n) * n_groups // n
    X = changes + changes[rng.permutation(n)[groups]]
    place = rng.integers(n_points // 10, 9 * n_points // 10)
    own = effect + 0.7 * rng.normal(size=n_groups)[groups]
    truth = np.array([place] if effect else [], int)
    if design == "own slopes":
        y = own * X[:, place] + 0.5 * rng.normal(size=n)
        return Case(design, "", X, y, truth, groups, within=True, slopes=[effect])
    n_levels = 3 if target == "three classes" else 2
    y = rng.permutation(n) % n_levels
    pull = 1.0 * (y == 1)
    if target == "a response":
        y = pull = rng.normal(size=n)
    bump = np.exp(-(((np.arange(n_points) - place) / (0.02 * n_points)) ** 2))
    X = X + np.outer(own * pull, bump)
    return Case(design, "", X, y, truth, groups, within=True)
