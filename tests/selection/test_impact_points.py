import pickle
from itertools import cycle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from skfda import FDataGrid
from sklearn.pipeline import make_pipeline

from skfda_mrmr import MRMRCV, CurvePreparation, ImpactPoints
from skfda_mrmr.inference.bayesian import _chains
from skfda_mrmr.inference.bayesian._gibbs import Draws
from tests.benchmarks.intervals import judge, ours
from tests.benchmarks.planted import KINDS, NOISES, Case, plant, simulated
from tests.helpers import coverage_floor

from ..walks import walks

RNG = np.random.default_rng(0)
T = 900 + 2.0 * np.arange(60)
VALUES, OTHER = RNG.normal(size=(2, 150, 60)).cumsum(axis=2)
NOISE, X = RNG.normal(size=150), FDataGrid(VALUES, T)
Y = VALUES[:, 15] - VALUES[:, 40] + 4 * NOISE


def locate(X=X, y=Y, groups=None, **options):
    return ImpactPoints(random_state=0, **options).fit(X, y, groups)


def holds(selector, *points):
    table, points = selector.intervals_, list(points)
    is_inside = (table["lower"] <= points) & (points <= table["upper"])
    return len(table) == len(points) and is_inside.all()


def test_what_is_recorded():
    fitted = pickle.loads(pickle.dumps(locate()))
    assert list(fitted.intervals_) == ["point", "lower", "upper", "probability"]
    assert holds(fitted, 930, 980)
    assert (fitted.intervals_["probability"] >= 0.95).all()
    assert_array_equal(fitted.selected_points_, fitted.intervals_["point"])
    assert_array_equal(fitted.transform(X), VALUES[:, fitted.selected_indices_])
    assert (fitted.converged_, fitted.within_) == (True, None)
    assert 1 <= fitted.design_effect_ < 1.3
    counts = fitted.count_probability_
    assert (counts.sum(), counts.argmax()) == (pytest.approx(1), 2)
    assert_allclose(counts @ np.arange(len(counts)), fitted.probability_.sum())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("n", [40, 200])
@pytest.mark.slow
def test_intervals_hold_planted_points(kind, n):
    rng = np.random.default_rng(n)
    cases = [plant(kind, "", simulated("Brownian", n, rng), rng) for _ in range(40)]
    found = judge(cases, list(map(ours, cases)))
    assert float(found["hold a point"]) >= round(coverage_floor(found["intervals"]), 1)
    assert float(found["points held"]) >= (70 if n == 200 else 15)


@pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)
@pytest.mark.slow
def test_noise_seldom_gets_an_interval(noise):
    rng = np.random.default_rng(0)
    curves = (simulated("stationary", 40, rng) for _ in range(100))
    assert sum(ours(Case("", "", X, noise(rng, 40), ())).size > 0 for X in curves) <= 5


def test_finding_nothing_is_said():
    with pytest.warns(UserWarning, match="No point is selected: no interval"):
        fitted = locate(y=NOISE)
    assert fitted.intervals_.shape == (0, 4)
    assert fitted.transform(X).shape == (150, 0)


@pytest.mark.parametrize("unit", [1e-200, -3.0, 1e200])
def test_units_and_offsets_change_nothing(unit):
    scales = unit * np.linspace(1, 50, 60)
    other = locate(FDataGrid((VALUES + 1000) * scales, T), (Y - 1e4) * unit)
    assert_frame_equal(other.intervals_, locate().intervals_)


def test_threads_change_nothing():
    wide = walks(40, 1100, np.random.default_rng(0))
    y = wide[:, 500] + 3 * NOISE[:40]
    one, two = (locate(wide, y, n_jobs=n).probability_ for n in (1, 2))
    assert_array_equal(one, two)


def test_a_falling_grid_and_a_shuffled_index():
    table = pd.DataFrame(VALUES, RNG.permutation(150), T).iloc[:, ::-1]
    assert holds(locate(table), 930, 980)


def test_y_without_noise():
    fitted = locate(y=VALUES[:, 15] - VALUES[:, 16])
    assert fitted.intervals_[["lower", "upper"]].to_numpy().tolist() == [
        [930, 930],
        [932, 932],
    ]


@pytest.mark.parametrize("is_frame", [True, False])
def test_an_interval_lies_within_a_channel(is_frame):
    second = np.c_[VALUES[:, -1], OTHER[:, 1:]]  # it starts as the first ends
    both = FDataGrid(np.dstack([VALUES, second]), T, coordinate_names=["a", "b"])
    both = pd.DataFrame({"a": X, "b": FDataGrid(second, T)}) if is_frame else both
    fitted = locate(both, VALUES[:, -1] + 2 * second[:, 30] + NOISE)
    assert fitted.intervals_.iloc[:, :2].to_numpy().tolist() == [["b", 960]]
    assert fitted.probability_[59:61].sum() > 0.95
    assert_array_equal(fitted.transform(both)[:, 0], second[:, 30])


@pytest.mark.parametrize("is_prepared", [True, False])
def test_no_interval_spans_an_excluded_range(is_prepared):
    y, exclude = VALUES[:, 40] + 20 * NOISE, [(980, 980)]
    assert holds(locate(y=y, level=0.8), 980)
    steps = [ImpactPoints(0.4, exclude=exclude, random_state=0)]
    if is_prepared:
        steps = [CurvePreparation(exclude=exclude), ImpactPoints(0.4, random_state=0)]
    table = make_pipeline(*steps).fit(X, y)[-1].intervals_
    assert len(table)
    assert ((table["upper"] < 980) | (table["lower"] > 980)).all()


def test_covariates_and_included_points_are_given():
    frame = pd.DataFrame({"curves": X, "age": VALUES[:, 15], "site": ["a", "b"] * 75})
    assert holds(fitted := locate(frame), 980)
    assert list(fitted.get_feature_names_out()[:2]) == ["age", "site=b"]
    included = locate(include=[(930, 930)])
    assert holds(included, 930, 980)
    assert included.intervals_.iloc[0].tolist() == [930, 930, 930, 1]
    assert locate(include=[15], max_features=1).selected_points_.tolist() == [930]


@pytest.mark.filterwarnings("ignore:Neighbouring rows")
def test_a_group_weighs_as_one_curve():
    rows = np.arange(150).repeat(RNG.integers(1, 5, 150))
    assert_frame_equal(
        locate(X[rows], Y[rows], rows).intervals_, locate().intervals_, atol=0.03
    )
    with pytest.warns(UserWarning, match="copies.*groups"):
        locate(X[rows], (VALUES[:, 15] - VALUES[:, 40])[rows])


def test_a_count_at_its_limit_is_warned_of():
    with pytest.warns(UserWarning, match="its limit of 2.*Raise max_features"):
        locate(max_features=2)


def test_chains_that_disagree_are_warned_of(monkeypatch):
    def stuck(table, products, slots, scale, uniforms):
        if slots[0] < 0:
            slots[0] = next(places)
        n_sweeps = len(uniforms)
        return Draws(
            np.tile(slots, (n_sweeps, 1)), np.full(n_sweeps, 3), np.zeros(n_sweeps)
        )

    places = cycle([15, 40])
    monkeypatch.setattr(_chains, "run_chain", stuck)
    with pytest.warns(UserWarning, match="chains disagree .* from 9[38]0 to"):
        assert locate().converged_ is False


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: locate(level=95), "below 1"),
        (
            lambda: locate(groups=np.arange(150) % 2, within=False),
            "independent curves: 2",
        ),
        (
            lambda: locate(FDataGrid(VALUES.reshape(150, 6, 10), [T[:6], T[:10]])),
            "surf",
        ),
        (lambda: MRMRCV("ridge", selector=ImpactPoints()).fit(X, Y), "Only those rank"),
    ],
)
def test_refusals(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
