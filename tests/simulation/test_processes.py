import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad

from skfda_mrmr.simulation import (
    BrownianBridge,
    BrownianMotion,
    Hillside,
    Linear,
    Mixture,
    OrnsteinUhlenbeck,
    Peak,
    RandomSlope,
    Smoothed,
)

B = BrownianMotion()
T = np.array([0, 0.05, 0.3, 0.35, 0.8, 1])
LOW, HIGH = np.minimum.outer(T, T), np.maximum.outer(T, T)
KERNEL = np.exp(-((HIGH - LOW) ** 2) / (2 * 0.2**2))
KERNEL /= KERNEL.sum(axis=1)[:, None]


@pytest.mark.parametrize(
    ("process", "mean", "covariance"),
    [
        (B, 0, LOW),
        (BrownianMotion(variance=3, start=-1), 0, 3 * (LOW + 1)),
        (BrownianBridge(), 0, LOW - LOW * HIGH),
        (BrownianBridge(2, -1, 3), 0, 2 * (LOW + 1) * (3 - HIGH) / 4),
        (OrnsteinUhlenbeck(2, 0.3), 0, 2 * np.exp((LOW - HIGH) / 0.3)),
        (Smoothed(B + Linear(2), 0.2), KERNEL @ (2 * T), KERNEL @ LOW @ KERNEL.T),
        (B - 2 * RandomSlope(1.5, mean=1), -2 * T, LOW + 9 * LOW * HIGH),
        (B + (RandomSlope(3) + RandomSlope(4)), 0, LOW + 25 * LOW * HIGH),
        (np.sin + B + 1, np.sin(T) + 1, LOW),
        (Hillside(0.3, 4) + B, [0, 0, 0, 0.2, 2, 2.8], LOW),
    ],
    ids=lambda value: str(value) if hasattr(value, "sample") else "",
)
def test_moments(process, mean, covariance):
    assert_allclose(process.mean(T), mean, atol=1e-12)
    assert_allclose(process.covariance(T), covariance, atol=1e-12)
    n = 100_000
    values = process.sample(n, T, random_state=0).data_matrix[..., 0]
    variances = np.diag(covariance)
    assert (abs(values.mean(0) - mean) <= 5 * np.sqrt(variances / n) + 1e-12).all()
    error = np.sqrt((np.outer(variances, variances) + covariance**2) / n)
    assert (abs(np.cov(values.T) - covariance) <= 5 * error + 1e-12).all()


def test_bridge_is_exactly_zero_at_its_ends():
    assert not BrownianBridge().sample(5, T).data_matrix[:, [0, -1]].any()


def test_mixture_weights():
    still = BrownianMotion(variance=0)
    mixture = Mixture([still, Mixture([still + 1, still + 2])], [1, 4]) + 1
    levels = mixture.sample(20_000, T, random_state=0).data_matrix[:, 0, 0]
    assert_allclose(
        np.bincount(levels.astype(int)) / 20_000, [0, 0.2, 0.4, 0.4], atol=0.015
    )


@pytest.mark.parametrize(("m", "k"), [(1, 1), (2, 2), (2, 1.25), (3, 3)])
def test_peak_is_the_integral_of_a_haar_function(m, k):
    start, top, end = (np.array([-2, -1, 0]) + 2 * k) / 2**m

    def haar(s):
        return np.sqrt(2 ** (m - 1)) * (int(start < s < top) - int(top < s < end))

    grid = np.linspace(0, 1, 23)
    expected = [quad(haar, 0, t, points=[start, top, end])[0] for t in grid]
    assert_allclose(Peak(m, k)(grid), expected, atol=1e-12)


def test_trends_add_and_scale():
    trend = 1 - np.float64(3) * (Linear(2) - np.cos) / 2
    assert_allclose(trend(T), 1 - 3 * T + 1.5 * np.cos(T))
    assert str(B + 2 * Peak(2, 1) - np.cos) == "B + 2·Φ(2, 1) - cos(t)"


@pytest.mark.parametrize("process", [B, BrownianBridge(), OrnsteinUhlenbeck()])
def test_fine_grid(process):
    curves = process.sample(2, np.linspace(0, 1, 100_000), random_state=0)
    variation = (np.diff(curves.data_matrix, axis=1) ** 2).sum(axis=1)
    rate = 2 * 0.1 / 0.55 if isinstance(process, OrnsteinUhlenbeck) else 1
    assert_allclose(variation, rate, rtol=0.02)


@pytest.mark.parametrize("seed", [int, np.random.default_rng, np.random.RandomState])
def test_random_state(seed):
    first, same, other = (B.sample(3, random_state=seed(s)) for s in (1, 1, 2))
    assert first.equals(same)
    assert not first.equals(other)


def test_global_state_is_left_alone():
    before = np.random.get_state()  # noqa: NPY002
    assert not B.sample(3).equals(B.sample(3))
    for old, new in zip(before, np.random.get_state(), strict=True):  # noqa: NPY002
        assert_array_equal(old, new)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: BrownianMotion(-1), "variance must be at least 0"),
        (lambda: OrnsteinUhlenbeck(length_scale=0), "length_scale"),
        (lambda: BrownianBridge(start=1, end=1), "end must be greater"),
        (lambda: BrownianBridge().sample(1, [0.5, 1.5]), "defined from 0 to 1"),
        (lambda: B.covariance([-1, 0]), "defined from 0"),
        (lambda: B.sample(1, [0.2, 0.1]), "increasing"),
        (lambda: B.sample(1, 100), "one-dimensional"),
        (lambda: B.sample(0), "n_samples"),
        (lambda: B.sample(1, random_state="a"), "random_state"),
        (lambda: Smoothed(B, 0), "bandwidth"),
        (lambda: Smoothed(Mixture([B])), "mix its smoothed"),
        (lambda: Mixture([B, B], [2, -1]), "not negative"),
        (lambda: Mixture([B, B], [1]), "2 numbers"),
        (lambda: Mixture([Linear()]), "list of processes"),
        (lambda: RandomSlope(-1), "sd must be"),
        (lambda: Peak(2, 3), "at most 2"),
        (lambda: Peak(0, 1), "m must be"),
        (lambda: B + B, "A trend is"),
        (lambda: (B + (lambda t: t[:2])).sample(1), "for each of the 100"),
    ],
)
def test_bad_parameters(action, message):
    with pytest.raises((ValueError, TypeError), match=message):
        action()
