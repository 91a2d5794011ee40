"""Intervals where y is no plain sum of points."""

import numpy as np
import pytest

from skfda_mrmr import ImpactPoints
from skfda_mrmr.datasets import read_curves
from skfda_mrmr.inference.bayesian import _chains
from tests.benchmarks.intervals import judge, ours
from tests.benchmarks.planted import LINKS, Case, link, simulated
from tests.helpers import coverage_floor, reference_file

from ..walks import walks

RNG = np.random.default_rng(0)
VALUES, NOISE = walks(150, 60, RNG), RNG.normal(size=150)


def locate(X, y, **options):
    return ImpactPoints(random_state=0, **options).fit(X, y)


def ends(selector):
    return selector.intervals_[["lower", "upper"]].to_numpy().tolist()


@pytest.mark.parametrize("kind", LINKS)
@pytest.mark.slow
def test_intervals_hold_under_each_link(kind):
    rng = np.random.default_rng(0)
    curves = (simulated(name, 150, rng) for name in ["Brownian", "smooth"] * 20)
    cases = [
        Case(kind, "", X, *link(kind, X, rng, rng.normal(size=150))) for X in curves
    ]
    found = judge(cases, list(map(ours, cases)))
    assert float(found["hold a point"]) >= round(coverage_floor(found["intervals"]), 1)
    assert float(found["points held"]) >= 60


def test_both_points_of_a_product_count():
    fitted = locate(VALUES, VALUES[:, 10] * VALUES[:, 45] + NOISE)
    assert ends(fitted) == [[10, 10], [45, 45]]
    assert fitted.count_probability_[:2].sum() == 0


@pytest.mark.parametrize("shape", [np.positive, np.exp])
def test_a_y_that_equals_one_point(shape):
    X = shape(VALUES / 4)
    assert ends(locate(X, X[:, 30])) == [[30, 30]]


@pytest.mark.filterwarnings("ignore:Neighbouring rows")
def test_the_published_wavelengths_of_corn():
    X, table = read_curves(reference_file("data/suite/Corn.csv.gz"))
    assert ends(locate(X, table["y"])) == [[1908, 1908], [2108, 2108]]


def test_a_skewed_covariate_leaves_nothing_to_the_curves():
    rng, count = np.random.default_rng(0), 0
    for _ in range(30):
        X, z = simulated("Brownian", 100, rng), rng.lognormal(size=100)
        y = z + rng.normal(size=100) / 4
        count += len(ours(Case("", "", X + 3 * z[:, None], y, (), covariate=z)))
    assert count <= 1


def test_sparse_peaks_and_a_rare_class():
    rng, false, found = np.random.default_rng(0), 0, 0
    for turn in range(16):
        X = rng.lognormal(size=(200, 40)) * (rng.random((200, 40)) < 0.05)
        y = rng.permutation(200) < 10
        false += len(ours(Case("", "", X, y, ())))
        if turn < 4:
            X[y, 20] += rng.lognormal(1, 0.3, 10)
            found += [20, 20] in ours(Case("", "", X, y, ())).tolist()
    assert false <= 1
    assert found == 4


def test_a_tiny_level_ends():
    assert 30 in locate(VALUES, VALUES[:, 30] + NOISE, level=1e-13).selected_indices_


def test_on_a_fine_grid_no_call_runs_long(monkeypatch):
    """Ctrl-C and the progress bar wait for a call's end, so its work is bounded."""
    work, run_chain = [], _chains.run_chain

    def counted(table, products, slots, scale, uniforms):
        work.append((len(uniforms), len(uniforms) * len(slots) * table.values.size))
        return run_chain(table, products, slots, scale, uniforms)

    monkeypatch.setattr(_chains, "run_chain", counted)
    X = simulated("Brownian", 100, np.random.default_rng(0), 12_000)
    locate(X, X[:, 500] / 9 + NOISE[:100])
    sweeps, products = np.max(work, axis=0)
    assert sweeps <= 100
    assert products <= 2**30
