"""Samples whose rows are not independent: pairs, batches, replicates and drift."""

from itertools import product

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from .planted import LINKS, Case, link, slopes_of, sources, standard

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
