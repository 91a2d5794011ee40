"""Pooling and long tables as the curves grow, and what a frame costs."""

import tempfile
from functools import partial
from pathlib import Path

import pandas as pd

from skfda_mrmr import CurvePreparation, PartialMRMR
from skfda_mrmr.datasets import load_tecator, read_curves
from tests.model.samples import visits

from .timing import duration, race


def row(work, first, second):
    laps = race(first, second)
    ratio = f"{laps[1].seconds / laps[0].seconds:.2f}"
    times = {"first": duration(laps[0].seconds), "second": duration(laps[1].seconds)}
    return {"work": work, **times, "ratio": ratio}


def long_table(n, folder):
    X, path = visits(n, 10)[0], Path(folder, f"{n}.csv")
    columns = {
        "id": pd.RangeIndex(n).repeat(10),
        "t": X.points[:, 0],
        "x": X.values[:, 0],
    }
    pd.DataFrame(columns).round({"x": 4}).to_csv(path, index=False)
    return partial(read_curves, path, long=["id", "t", "x"])


def measure(args):
    pool = CurvePreparation(pool=True).fit_transform
    fits = (partial(pool, visits(n, 10)[0]) for n in (1_000, 10_000))
    yield row("pooling 1,000 and 10,000 curves of ten values", *fits)
    with tempfile.TemporaryDirectory() as folder:
        reads = (long_table(n, folder) for n in (10_000, 100_000))
        yield row("reading long tables of 100,000 and 1,000,000 rows", *reads)
    X, y = load_tecator(target="fat")
    fits = (partial(PartialMRMR().fit, each, y) for each in (X, pd.DataFrame({"x": X})))
    yield row("PartialMRMR on Tecator, bare and in a frame", *fits)
