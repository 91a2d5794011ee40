"""The one-pass classifiers against scikit-learn's and scikit-fda's."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy.integrate import simpson
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.distance import cdist
from skfda import FDataGrid
from skfda.ml.classification import KNeighborsClassifier as FunctionalNeighbors
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC

from skfda_mrmr.datasets import load_growth, load_tecator
from skfda_mrmr.inputs.axes import Grid
from skfda_mrmr.learners import check_learner, whole_curve_learner

REFERENCES = {
    "knn": lambda **params: KNeighborsClassifier(algorithm="kd_tree", **params),
    "lda": LinearDiscriminantAnalysis,
    "nb": GaussianNB,
    "svm": lambda **params: make_pipeline(
        StandardScaler(), LinearSVC(dual=False, tol=1e-14, max_iter=10**6, **params)
    ),
}
SHAPES = {
    "plain": lambda X: X,
    "smooth": lambda X: gaussian_filter1d(X, 5, axis=1, mode="nearest"),
    "duplicated": lambda X: X[:, np.arange(X.shape[1]) // 2],
    "tiny": lambda X: X * 1e-9,
    "far": lambda X: X + 1e6,
    "uneven": lambda X: X * np.geomspace(1, 1e6, X.shape[1]),
}


def is_decided(name, fitted, train, test):
    """Which test curves are not tied, as far as the reference can tell."""
    if name == "knn":
        distances = np.sort(cdist(test, train), axis=1)
        distances = np.pad(distances, [(0, 0), (0, 1)], constant_values=np.inf)
        k = fitted.n_neighbors
        return distances[:, k] > distances[:, k - 1] * (1 + 1e-9)
    if name == "nb":
        scores = fitted.predict_joint_log_proba(test)
    else:
        scores = fitted.decision_function(test)
    gap = abs(scores) if scores.ndim == 1 else np.diff(np.sort(scores))[:, -1]
    return gap > 1e-4 * np.median(gap)


def assert_predicts_as_scikit_learn(name, train, codes, test, widths, grid=None):
    learner = check_learner(name, grid).for_training_size(len(train))
    predictions = learner.predict(train, codes, test, np.array(widths))
    decided = []
    for width, row in zip(widths, predictions, strict=True):
        known, unknown = train[:, :width], test[:, :width]
        for params, ours in zip(learner.candidates, row, strict=True):
            fitted = REFERENCES[name](**params).fit(known, codes)
            clear = is_decided(name, fitted, known, unknown)
            assert_array_equal(ours[clear], fitted.predict(unknown)[clear])
            decided.append(clear.mean())
    assert np.mean(decided) > 0.7


@pytest.mark.parametrize("name", REFERENCES)
@settings(max_examples=30)
@given(
    seed=st.integers(0, 2**32),
    n_train=st.sampled_from([9, 14, 33, 90]),
    n_classes=st.integers(2, 4),
    shape=st.sampled_from(list(SHAPES)),
    widths=st.sets(st.integers(1, 20), min_size=1, max_size=4).map(sorted),
)
def test_predictions(name, seed, n_train, n_classes, shape, widths):
    rng = np.random.default_rng(seed)
    codes = rng.integers(n_classes, size=n_train + 40)
    codes[: 2 * n_classes] = np.arange(2 * n_classes) % n_classes
    steps = rng.normal(size=(len(codes), 20)) + rng.normal(size=(4, 20))[codes] / 2
    X = SHAPES[shape](steps.cumsum(axis=1))
    train, test = X[:n_train], X[n_train:]
    assert_predicts_as_scikit_learn(name, train, codes[:n_train], test, widths)


@pytest.mark.parametrize("derivative", [0, 2])
@pytest.mark.parametrize("name", REFERENCES)
def test_neighbouring_wavelengths(name, derivative):
    X, y = load_tecator(derivative=derivative)
    values = X.data_matrix[:, 35:55, 0]
    train, test = values[::2], values[1::2]
    assert_predicts_as_scikit_learn(name, train, y[::2], test, range(1, 21))


@pytest.mark.parametrize("name", REFERENCES)
def test_class_missing_from_the_training_fold(walks, name):
    X, y = walks
    assert_predicts_as_scikit_learn(name, X[:30], 2 * y[:30] + 1, X[30:], [3, 15])


def test_many_and_even_neighbours(walks):
    X, _ = walks
    grid = {"n_neighbors": [40, 2, 8, 29]}
    codes = np.arange(40) % 5
    assert_predicts_as_scikit_learn("knn", X[:40], codes, X[40:], [1, 15], grid)


def test_equally_near_curves_rank_in_their_order():
    learner = check_learner("knn", {"n_neighbors": [1, 3]})
    same = np.zeros((4, 1))
    votes = learner.predict(same, np.array([1, 0, 0, 1]), same[:1], np.array([1]))
    assert votes.ravel().tolist() == [1, 0]


@pytest.mark.parametrize("name", ["nb", "svm"])
def test_base_with_more_points_than_curves(name):
    X, y = load_tecator(derivative=2)
    values = X.data_matrix[..., 0]
    assert_predicts_as_scikit_learn(name, values[::5], y[::5], values[1::2], [100])


def random_curves(grid, dim_codomain=1):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(90, *map(len, grid), dim_codomain))
    return FDataGrid(values, grid), rng.integers(3, size=90)


@pytest.mark.parametrize(
    ("X", "y"),
    [
        load_growth(),
        random_curves([np.geomspace(1, 100, 12)], dim_codomain=2),
        random_curves([np.array([0, 1, 3, 4]), np.array([0, 2, 3, 4])]),
    ],
    ids=["growth", "vector", "surface"],
)
def test_base_neighbours_predict_as_scikit_fda(X, y):
    learner = whole_curve_learner(
        check_learner("knn"), Grid.from_fdatagrid(X), X.dim_codomain
    )
    values = X.data_matrix.reshape(len(X), -1)
    ours = learner.predict(
        values[::2], y[::2], values[1::2], np.array([values.shape[1]])
    )
    for params, predictions in zip(learner.candidates, ours[0], strict=True):
        reference = FunctionalNeighbors(**params).fit(X[::2], y[::2])
        assert_array_equal(predictions, reference.predict(X[1::2]))


@pytest.mark.parametrize("n_classes", [2, 5])
def test_neighbours_that_differ_in_the_eighth_digit(n_classes):
    rng = np.random.default_rng(0)
    train, test = 1e-6 * rng.normal(size=(60, 3)), 1 + rng.random((40, 3))
    codes = np.arange(60) % n_classes
    assert_predicts_as_scikit_learn("knn", train, codes, test, [1, 3])


@pytest.mark.parametrize(
    "t",
    [
        np.r_[400:410, 415:425],
        np.r_[0, 0.3, 1:19],
        np.r_[0:10, 9:19],
        np.r_[24:14:-1, 0:10],
    ],
    ids=["long step", "short step", "repeated point", "unordered"],
)
def test_base_neighbours_take_trapezoids_where_simpson_fails(t):
    rng = np.random.default_rng(0)
    values, y = rng.normal(size=(90, 20)), rng.integers(3, size=90)
    order = t.argsort()
    squares = (values[1::2, None] - values[::2])[..., order] ** 2
    nearest = np.trapezoid(squares, t[order]).argmin(axis=1)
    learner = whole_curve_learner(check_learner("knn"), Grid((t.astype(float),)), 1)
    ours = learner.predict(values[::2], y[::2], values[1::2], np.array([20]))
    assert_array_equal(ours[0, 0], y[::2][nearest])


@pytest.mark.parametrize(
    ("start", "cuts"), [(900, ()), (413, (11,))], ids=["gap", "excluded"]
)
def test_base_neighbours_integrate_each_stretch_by_itself(start, cuts):
    rng, t = np.random.default_rng(0), np.r_[400.0:411, start : start + 9]
    values, y = rng.normal(size=(90, 20)), rng.integers(3, size=90)
    squares = (values[1::2, None] - values[::2]) ** 2
    nearest = (simpson(squares[..., :11]) + simpson(squares[..., 11:])).argmin(axis=1)
    learner = whole_curve_learner(check_learner("knn"), Grid((t,), cuts=cuts), 1)
    ours = learner.predict(values[::2], y[::2], values[1::2], np.array([20]))
    assert_array_equal(ours[0, 0], y[::2][nearest])
