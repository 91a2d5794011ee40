import csv
import pickle
import re
from math import log
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import expit
from scipy.stats import norm

from skfda_mrmr.simulation import (
    MODELS,
    BrownianBridge,
    BrownianMotion,
    ConditionalModel,
    Linear,
    LogisticModel,
    Smoothed,
)
from tests.helpers import reference_file

B = BrownianMotion()
UNIT = np.linspace(0, 1, 30)


def test_catalogue():
    assert [name[0] for name in MODELS] == ["L"] * 79 + ["G"] * 10 + ["M"] * 11
    assert str(MODELS["L3b_OUt"]) == "X ~ OU + 0.25·t; ψ = 30·X30 - 20·X70"
    assert str(MODELS["M1"]) == "X | Y=0 ~ {0.5: B + 3·t, 0.5: B - 2·t}; X | Y=1 ~ B"
    assert MODELS["L8_B"].relevant_indices.tolist() == [29, 49, 79]
    assert MODELS["L9_B"].relevant_indices.tolist() == [9, 49]
    assert MODELS["G6"].relevant_indices.tolist() == [47, 74, 99]
    assert_allclose(MODELS["G6"].grid_points[[0, -1]], [5 / 105, 104 / 105])
    assert_allclose(MODELS["M9"].grid_points[[0, -1]], [5 / 105, 100 / 105])


def test_catalogue_is_the_list_of_the_paper():
    paper = reference_file("paper/paper.tex").read_text(encoding="utf-8")
    listed = re.findall(r"\\item ([LGM]\d+b?(?: \w+)?)\n", paper)
    assert list(MODELS) == [name.replace(" ", "_") for name in listed]
    lines = re.findall(r"\$variables=(.*)", paper)
    for name, line in zip(list(MODELS)[79:], lines, strict=True):
        numbers = [int(number) - 1 for number in re.findall(r"\d+", line)]
        assert MODELS[name].relevant_indices.tolist() == numbers


def test_catalogue_is_read_only():
    with pytest.raises(TypeError):
        MODELS["G1"] = None
    MODELS["G1"].grid_points[:] = 0
    assert MODELS["G1"].grid_points.all()
    with pytest.raises(KeyError, match="Did you mean 'L3b_OUt'"):
        MODELS["L3b OUt"]


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "L1_B": 1.5,
        "L2_B": -2 + 2,
        "L3_B": -2 - 2,
        "L3b_B": -6 - 4,
        "L4_B": -4 - 25 + 6,
        "L4b_OU": -6 - 10 + 3,
        "L5_B": -4 + 25 + 6,
        "L5b_OU": -2 + 5 + 3,
        "L6_B": -4 - 3 + 2.2 + 3 + 9,
        "L6b_OU": -8 - 2 + 4.4 + 6 + 9,
        "L7_B": -4 - 3 - 2 - 1 - 5 + 1 + 2 + 3 + 4 + 5,
        "L7b_OU": -8 - 6 - 4 - 2 - 10 + 2 + 4 + 6 + 8 + 10,
        "L8_B": 0.8 + 0.625 + 1.35,
        "L8b_OU": 0.4 + 0.625 + 0.27,
        "L9_B": -4 + 5,
        "L10_B": -3.4 + 3.6,
        "L11_B": -20 / 0.15 + 30 / 0.27,
        "L12_B": log(0.15 * 0.27),
        "L13_B": -12 - 6.6 + 2.4 + 1.7,
        "L14_B": -12 - 6.6 - 2.4 - 1.7,
        "L15_B": -12 + 6.6 + 2.4 - 1.7,
    }.items(),
)
def test_psi_at_a_point(name, expected):
    curve = (np.arange(1, 101)[None] - 50) / 100  # X_i is (i - 50) / 100 ...
    curve[0, 49] = -0.5  # ... but for X_50, which would vanish
    assert MODELS[name].psi(curve) == pytest.approx(expected, abs=1e-12)
    assert MODELS[name].posterior(curve) == pytest.approx(expit(expected))


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.slow
def test_posterior_is_calibrated(name):
    model = pickle.loads(pickle.dumps(MODELS[name]))
    X, y = model.sample(4000, random_state=0)
    posterior = model.posterior(X)
    for group in np.array_split(posterior.argsort(), 5):
        p = posterior[group]
        assert abs(y[group].sum() - p.sum()) < 4.5 * np.sqrt(p @ (1 - p)) + 1.5


@pytest.mark.parametrize("name", ["L8_B", "L11_B", "L12_B"])
@pytest.mark.parametrize("value", [0, 1e-320, 1e100])
def test_extreme_curves_raise_no_warning(name, value):
    assert 0 <= MODELS[name].posterior(np.full((1, 100), value)) <= 1


@pytest.mark.parametrize("name", ["G2", "G2b", "G4", "G5", "G6", "G7", "G8"])
def test_bayes_accuracy_with_equal_covariances(name):
    model = MODELS[name]
    rises = np.diff(model.processes[0].mean(model.grid_points), prepend=0)
    distance = np.sqrt((rises**2 / np.diff(model.grid_points, prepend=0)).sum())
    exact = 100 * norm.cdf(distance / 2)
    assert model.bayes_accuracy(random_state=0) == pytest.approx(exact, abs=0.4)
    assert exact == pytest.approx({"G2": 69.1, "G6": 99.3}.get(name, exact), abs=0.06)


def test_posterior_of_a_mixture_in_closed_form():
    """Under M9 the last point is sufficient, and normal in each component."""
    X, _ = MODELS["M9"].sample(200, random_state=0)
    t, last = 100 / 105, X.data_matrix[:, -1, 0]
    brownian, sloped, bridge = (
        norm.pdf(last, scale=np.sqrt(v)) for v in (t, t + 25 * t * t, t * (1 - t))
    )
    expected = brownian / (brownian + sloped / 2 + bridge / 2)
    assert_allclose(MODELS["M9"].posterior(X), expected, rtol=1e-8)


def test_three_classes_with_priors_on_a_grid_from_zero():
    slopes, priors = np.array([0, 1, -2]), np.array([0.5, 0.3, 0.2])
    model = ConditionalModel(
        [B + Linear(s) for s in slopes], priors=priors, grid_points=UNIT
    )
    X, y = model.sample(100, random_state=0)
    assert np.bincount(y).tolist() == [50, 30, 20]
    assert (np.diff(y) != 0).sum() > 40
    joint = priors * norm.pdf(X.data_matrix[:, -1], loc=slopes)
    assert_allclose(model.posterior(X), joint / joint.sum(axis=1)[:, None], rtol=1e-8)


def test_pinned_class_is_told_apart_perfectly():
    model = ConditionalModel([BrownianBridge(), B], grid_points=UNIT)
    X, y = model.sample(100, random_state=0)
    assert_allclose(model.posterior(X), y, atol=1e-4)


def test_smoothing_loses_almost_nothing():
    model = ConditionalModel([Smoothed(B), Smoothed(B + Linear(2))])
    X, y = model.sample(20_000, random_state=0)
    assert np.mean((model.posterior(X) > 0.5) == y) == pytest.approx(0.84, abs=0.01)
    assert model.bayes_accuracy(random_state=0) == pytest.approx(84, abs=0.5)


def test_same_seed_same_sample():
    (X, y), (same_X, same_y) = (MODELS["M5"].sample(9, random_state=3) for _ in "ab")
    assert X.equals(same_X)
    assert_array_equal(y, same_y)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: ConditionalModel([B]), "2 or more"),
        (lambda: ConditionalModel([B, B], priors=[1, -1]), "priors must be"),
        (lambda: ConditionalModel([B, B], relevant_indices=[100]), "from 0 to 99"),
        (lambda: ConditionalModel([B, BrownianBridge()], grid_points=[1, 2]), "0 to 1"),
        (lambda: LogisticModel(np.sum, B), "a process and then a function"),
        (lambda: LogisticModel(B, np.sum).sample(3), "one number a curve"),
        (lambda: LogisticModel(B, lambda x: x[:, 0] * np.nan).sample(3), "NaN"),
        (lambda: MODELS["G1"].sample(0), "n_samples"),
        (lambda: MODELS["G1"].posterior(MODELS["G3"].sample(2)[0]), "another grid"),
        (lambda: MODELS["G1"].posterior(np.zeros((2, 9))), "100 values"),
        (lambda: MODELS["G1"].posterior(np.full((1, 100), np.nan)), "curve 0, point 0"),
    ],
)
def test_bad_parameters(action, message):
    with pytest.raises((ValueError, TypeError), match=message):
        action()


def test_docs_list_every_model_as_it_is():
    path = Path(__file__).parents[2] / "docs" / "results" / "models.csv"
    _, *listed = csv.reader(path.read_text("utf-8").splitlines())
    assert listed == [
        [name, str(model), " ".join(map(str, model.relevant_indices))]
        for name, model in MODELS.items()
    ]
