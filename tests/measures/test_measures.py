"""Each measure against dcor's naive method, SciPy or scikit-learn."""

import dcor
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from sklearn.feature_selection import f_regression
from sklearn.metrics import mutual_info_score

from skfda_mrmr.inputs.targets import Classes, Target
from skfda_mrmr.measures import Columns, MeasureSet, Threads

DISTANCES = [
    ("distance_correlation", dcor.distance_correlation_sqr),
    ("distance_covariance", dcor.distance_covariance_sqr),
]


@st.composite
def samples(draw, dim_codomain=1):
    """Three dependent columns, often with ties, and labels of 2 to 5 classes."""
    n = draw(st.sampled_from([7, 8, 9, 30, 64, 65, 129, 513]))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    X = rng.standard_t(3, size=(n, 3, dim_codomain)).cumsum(axis=1)
    X = X.round(draw(st.sampled_from([0, 1, 15])))
    assume(np.ptp(X, axis=0).all())
    codes = rng.permutation(n) % draw(st.integers(2, 5))
    return X, codes


def measured(name, X, codes, cut_width=0.5):
    """Column 0 against the classes, column 1 as a response, and column 2."""
    measure = MeasureSet(Columns(X), Threads()).get(name, cut_width)
    first = np.array([0])
    return np.concatenate(
        [
            measure.relevance(
                Classes(*reversed(np.unique(codes, return_inverse=True))), first
            ),
            measure.relevance(Target(X[:, 1, 0]), first),
            measure.redundancy(2, first),
        ]
    )


def assert_exact(actual, expected):
    assert_allclose(actual, expected, rtol=1e-9, atol=1e-14)


@pytest.mark.parametrize(("name", "reference"), DISTANCES)
@given(st.one_of(samples(), samples(dim_codomain=3)))
def test_distance_measures(name, reference, sample):
    X, codes = sample
    simplex = np.eye(5)[codes] / np.sqrt(2)
    others = simplex, X[:, 1, 0], X[:, 2]
    expected = [reference(X[:, 0], other, method="naive") for other in others]
    assert_exact(measured(name, X, codes), expected)


@pytest.mark.parametrize(("name", "reference"), DISTANCES)
def test_distance_measures_far_from_zero_with_a_deep_tree(name, reference):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(4100, 3, 1)) + 1e9
    codes = rng.integers(2, size=4100)
    others = codes.astype(float), X[:, 1] - 1e9, X[:, 2] - 1e9
    expected = [reference(X[:, 0] - 1e9, other, method="naive") for other in others]
    assert_exact(measured(name, X, codes), expected)


@given(samples(), st.sampled_from([0.25, 0.5, 1.0]))
def test_mutual_information(sample, width):
    X, codes = sample
    z = stats.zscore(X[:, :, 0], ddof=1)
    assume(not np.isclose(abs(z), width).any())
    levels = (z > width).astype(int) - (z < -width)
    others = codes, levels[:, 1], levels[:, 2]
    expected = [mutual_info_score(levels[:, 0], other) for other in others]
    assert_exact(measured("mutual_information", X, codes, width), expected)


@pytest.mark.parametrize("scale", [1, 0.1, 1e-12, 3e7])
def test_value_on_a_cut_is_in_the_middle_level(scale):
    X = np.tile(np.array([-1.0, -1, 0, 1, 1])[:, None, None], (1, 3, 1)) * scale
    codes = np.array([0, 0, 0, 1, 1])
    assert not measured("mutual_information", X, codes, cut_width=1.0).any()


@given(samples())
def test_correlation(sample):
    X, codes = sample
    x = X[:, 0, 0]
    class_means = np.array([x[codes == code].mean() for code in codes])
    pearson = [abs(stats.pearsonr(x, X[:, j, 0]).statistic) for j in (1, 2)]
    expected = [class_means.std() / x.std(), *pearson]
    assert_exact(measured("correlation", X, codes), expected)


@given(samples())
def test_fisher_correlation(sample):
    X, codes = sample
    x = X[:, 0, 0]
    groups = [x[codes == code] for code in np.unique(codes)]
    assume(any(np.ptp(group) for group in groups))
    assume(abs(stats.pearsonr(x, X[:, 1, 0]).statistic) < 0.9999)
    expected = [
        stats.f_oneway(*groups).statistic,
        f_regression(X[:, 0], X[:, 1, 0])[0][0],
        abs(stats.pearsonr(x, X[:, 2, 0]).statistic),
    ]
    assert_exact(measured("fisher_correlation", X, codes), expected)
