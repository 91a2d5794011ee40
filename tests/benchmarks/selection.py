"""Selecting 20 points, beside other implementations."""

from functools import partial

import dist_corr
import fast_select
import mrmr
import mrmrs
import numpy as np
import pandas as pd
import polars as pl
from feature_engine.selection import MRMR as FeatureEngineMRMR
from skfda import FDataGrid

from skfda_mrmr import MRMR
from skfda_mrmr.datasets import fetch_phoneme
from skfda_mrmr.selection import selector_for
from skfda_mrmr.simulation import MODELS

from . import plain
from .timing import race, side_by_side

COUNT = 20


def ours(code, X, y, n_jobs=1):
    selector = selector_for(code).set_params(n_features_to_select=COUNT, n_jobs=n_jobs)
    return selector.fit(X, y).selected_indices_


def compare(work, peer, theirs, *variants, same=np.array_equal, rounds=3):
    """Yield a row for each of our variants: on one thread, and perhaps on two."""
    reference, *laps = race(theirs, *variants, rounds=rounds)
    for threads, lap in enumerate(laps, start=1):
        assert same(lap.result, reference.result), (work, lap.result, reference.result)
        times = side_by_side(lap.seconds, reference.seconds)
        yield {"work": work, "peer": peer, "our threads": threads, **times}


def on_dist_corr(X, y):
    """RD, with each pair measured by dist-corr."""
    columns = X.data_matrix[..., 0].T.copy()

    def row(other, among, **options):
        measure = partial(dist_corr.distance_correlation, parallel=False, **options)
        return np.array([measure(columns[i], other) for i in among]) ** 2

    among = np.arange(len(columns))
    relevance = row(y.astype(float), among, v2_binary=True)
    taken, totals = [relevance.argmax()], np.zeros(len(columns))
    for step in range(1, COUNT):
        among = among[among != taken[-1]]
        totals[among] += row(columns[taken[-1]], among)
        taken.append(among[(relevance - totals / step)[among].argmax()])
    return taken


def distance_correlation(phoneme):
    samples = {
        "200 × 100": MODELS["G6"].sample(200, random_state=0),
        "Phoneme": phoneme,
        "10,000 × 100": MODELS["G6"].sample(10_000, random_state=0),
    }
    for name, (X, y) in samples.items():
        yield from compare(
            f"RD, {name}",
            "scikit-fda with dcor",
            lambda X=X, y=y: plain.selector("RD").fit(X, y).get_support(indices=True),
            *(partial(ours, "RD", X, y, n_jobs) for n_jobs in (1, 2)),
            rounds=2,
        )
        theirs = partial(on_dist_corr, X, y)
        yield from compare(
            f"RD, {name}", "dist-corr", theirs, partial(ours, "RD", X, y)
        )


def vectors():
    """scikit-fda's mRMR takes no vectors, so the peer is our search over dcor."""
    X, y = MODELS["G6"].sample(200, random_state=0)
    X = FDataGrid(X.data_matrix.reshape(200, 50, 2), range(50))
    assert X.dim_codomain == 2
    selector = MRMR(COUNT, measure=plain.MEASURES["R"])
    yield from compare(
        "RD, 200 × 50 vectors",
        "dcor as the measure",
        lambda: selector.fit(X, y).selected_indices_,
        partial(ours, "RD", X, y),
    )


def fisher(X, y):
    frame, labels = (
        pd.DataFrame(X.data_matrix[..., 0]).rename(columns=str),
        pd.Series(y),
    )
    polars = (
        pl.DataFrame({name: frame[name].to_numpy() for name in frame}),
        pl.Series(y),
    )

    def feature_engine(code):
        fitted = FeatureEngineMRMR(method=code, max_features=COUNT, regression=False)
        return np.flatnonzero(fitted.fit(frame, labels).get_support())

    def mrmr_selection():
        names = mrmr.mrmr_classif(frame, labels, COUNT, n_jobs=1, show_progress=False)
        return list(map(int, names))

    def rust():
        return [int(f.name) for f in mrmrs.mrmr(*polars, COUNT, "classification")]

    for code in ("FCD", "FCQ"):
        yield from compare(
            f"{code}, Phoneme",
            "feature-engine",
            partial(feature_engine, code),
            partial(ours, code, X, y),
            same=lambda a, b: set(a) == set(b),  # it does not report the order
        )
    for peer, theirs in {"mrmr-selection": mrmr_selection, "mrmrs": rust}.items():
        yield from compare("FCQ, Phoneme", peer, theirs, partial(ours, "FCQ", X, y))


def information(X, y):
    levels = plain.three_levels(X.data_matrix[..., 0])
    peer = fast_select.mRMR(COUNT, "MID", backend="cpu")
    yield from compare(
        "MID, Phoneme",
        "fast-select",
        lambda: peer.fit(levels, y).top_features_,
        partial(ours, "MID", X, y),
    )


def measure(args):
    phoneme = fetch_phoneme(path=args.phoneme)
    yield from distance_correlation(phoneme)
    yield from vectors()
    yield from fisher(*phoneme)
    yield from information(*phoneme)
