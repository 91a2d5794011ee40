import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad
from skfda.misc.covariances import Exponential, Gaussian, Matern
from sklearn.gaussian_process.kernels import RBF, WhiteKernel

from skfda_mrmr.simulation import (
    BrownianBridge,
    BrownianMotion,
    FractionalBrownianMotion,
    GaussianProcess,
    Hillside,
    Linear,
    Mixture,
    OrnsteinUhlenbeck,
    Peak,
    RandomSlope,
    Smoothed,
    WhiteNoise,
)

B = BrownianMotion()
T = np.array([0, 0.05, 0.3, 0.35, 0.8, 1])
LOW, HIGH = np.minimum.outer(T, T), np.maximum.outer(T, T)
LAG = HIGH - LOW
SMOOTH = np.exp(-(LAG**2) / 162)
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
        (WhiteNoise(0.3), 0, 0.3 * np.eye(6)),
        (FractionalBrownianMotion(), 0, LOW),
        (FractionalBrownianMotion(0.8, 2), 0, LOW**1.6 + HIGH**1.6 - LAG**1.6),
        (GaussianProcess(np.minimum) + 2, 2, LOW),
        (GaussianProcess(lambda s, t: s * t), 0, LOW * HIGH),
        (GaussianProcess(Exponential(length_scale=0.5)), 0, np.exp(-2 * LAG)),
        (GaussianProcess(RBF(9) + WhiteKernel(2)), 0, SMOOTH + 2 * np.eye(6)),
        (B + B, 0, 2 * LOW),
        (np.float64(2) * (B + 1), 2, 4 * LOW),
        (Linear() - (B + 1) / 2 - WhiteNoise(), T - 0.5, LOW / 4 + np.eye(6)),
        (-Smoothed(2 * B + 1, 0.2), -1, 4 * KERNEL @ LOW @ KERNEL.T),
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


def test_a_mapped_process_has_lognormal_moments():
    process = (2 * B.map(np.exp) - 1) + WhiteNoise()
    values = process.sample(200_000, T, random_state=0).data_matrix[..., 0]
    assert_allclose(values.mean(0), 2 * np.exp(T / 2) - 1, atol=0.03)
    assert_allclose(values.var(0), 4 * np.exp(T) * np.expm1(T) + 1, rtol=0.08)
    assert not isinstance(process, GaussianProcess)


def test_mixtures_are_smoothed_and_scaled():
    process = 2 * Smoothed(Mixture([B - 1, B + 1], [1, 3]), 0.2)
    values = process.sample(100_000, T, random_state=0).data_matrix[..., 0]
    assert_allclose(values.mean(0), 1, atol=0.03)
    assert_allclose(np.cov(values.T), 4 * KERNEL @ LOW @ KERNEL.T + 3, atol=0.08)
    assert not isinstance(Smoothed(process), GaussianProcess)


@pytest.mark.parametrize(
    ("process", "text"),
    [
        (2 * B - OrnsteinUhlenbeck(), "2·B - OU"),
        (B - (B + Linear()), "B - (B + t)"),
        (3 * (B + WhiteNoise(0.1)), "3·B + 3·WN(variance=0.1)"),
        (FractionalBrownianMotion(0.8).map(np.exp) + 1, "exp(FBM(hurst=0.8)) + 1"),
        (GaussianProcess(Matern(nu=2.5)), "GP(Matern(nu=2.5))"),
        (GaussianProcess(RBF(2)), "GP(RBF(length_scale=2))"),
        (Smoothed(Mixture([B, 2 * B])), "smoothed({0.5: B, 0.5: 2·B}, 0.05)"),
    ],
)
def test_a_process_prints_and_pickles(process, text):
    before = process.sample(3, random_state=0)
    copy = pickle.loads(pickle.dumps(process))
    assert str(process) == str(copy) == text
    assert copy.sample(3, random_state=0).equals(before)


def test_a_covariance_is_factorised_once_for_each_grid():
    sizes = []
    process = GaussianProcess(lambda s, t: sizes.append(len(s)) or np.minimum(s, t))
    for grid in (T, T[:3], T, T[:3]):
        process.covariance(grid)[:] = 0
        assert not process.sample(2, grid).data_matrix[:, 0].any()
    assert sizes == [6, 3]
    assert_allclose(process.covariance(T), LOW)


def test_a_singular_covariance_gives_smooth_curves():
    covariance = Gaussian(length_scale=0.3)
    process = GaussianProcess(covariance)
    covariance.length_scale = 0.001
    values = process.sample(500, np.linspace(0, 1, 400), random_state=0).data_matrix
    assert abs(np.diff(values, 3, axis=1)).max() < 1e-4
    assert values.var() == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("size", [None, 100])
def test_random_numbers_are_no_trend(size):
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match="WhiteNoise"):
        (B + (lambda t: t * rng.integers(2, size=size))).sample(5)


def sampled(covariance, grid=None):
    return GaussianProcess(covariance).sample(1, grid)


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
        (lambda: Smoothed(Linear()), "takes a process"),
        (lambda: Mixture([B, B], [2, -1]), "not negative"),
        (lambda: Mixture([B, B], [1]), "2 numbers"),
        (lambda: Mixture([Linear()]), "list of processes"),
        (lambda: RandomSlope(-1), "sd must be"),
        (lambda: Peak(2, 3), "at most 2"),
        (lambda: Peak(0, 1), "m must be"),
        (lambda: B + "OU", "A trend is"),
        (lambda: B * B, "factor of a process"),
        (lambda: B.map(2), "takes a function"),
        (lambda: B.map(np.log).sample(9), "not finite where B is -"),
        (lambda: B.map(np.sum).sample(9), "each value into one number"),
        (lambda: B.map(lambda x: x / x.std()).sample(9), "other curves"),
        (lambda: FractionalBrownianMotion(1), "less than 1"),
        (lambda: FractionalBrownianMotion().sample(1, [-1, 1]), "defined from 0"),
        (lambda: WhiteNoise(-1), "at least 0"),
        (lambda: GaussianProcess(Matern), "an instance"),
        (lambda: GaussianProcess(np.eye(3)), "fitted_to"),
        (lambda: GaussianProcess(), "function f"),
        (lambda: sampled(lambda s, t: np.exp(t - s)), "not symmetric"),
        (lambda: sampled(lambda s, t: 1.0 * (abs(s - t) < 0.2)), "semi-definite"),
        (lambda: sampled(lambda s, t: np.exp(-(abs(s - t) ** 2.1))), "semi-definite"),
        (lambda: sampled(lambda s, t: -s * t), "semi-definite"),
        (lambda: sampled(lambda s, t: np.minimum(s, t.T)), r"shape \(100, 1\)"),
        (lambda: sampled(lambda s, t: s * t * np.nan), "must be finite"),
        (lambda: sampled(Matern(), np.arange(5001)), "limited to 5,000"),
        (lambda: (B + (lambda t: t[:2])).sample(1), "for each of the 100"),
    ],
)
def test_bad_parameters(action, message):
    with pytest.raises((ValueError, TypeError), match=message):
        action()
