"""What PartialMRMR selects, against its definition."""

from fractions import Fraction

import dcor
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline

from skfda_mrmr import MRMR, MRMRCV, PartialMRMR, StabilitySelection
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.simulation import MODELS
from tests.helpers import reference_file

both_measures = pytest.mark.parametrize(
    "measure", ["distance_correlation", "correlation"]
)


def less_fit(values, predictors):
    return values - predictors @ np.linalg.lstsq(predictors, values, rcond=0)[0]


def association(r, e, measure):
    if measure == "correlation":
        return 1 - (less_fit(e, r) ** 2).sum() / (e**2).sum()
    return dcor.distance_correlation_sqr(r / r.std(), e / e.std(), method="naive")


def naive_scores(X, Y, taken, measure, noise, points):
    """X has shape (n, n_points, dim_codomain), and Y a column a response."""
    X, Y = X - X.mean(axis=0), Y - Y.mean(axis=0)
    predictors = X[:, taken].reshape(len(X), -1)
    E = less_fit(Y, predictors)
    weights = (E**2).sum(axis=0) / (Y**2).sum(axis=0)
    scores = []
    for point in points:
        r = less_fit(X[:, point], predictors)
        left = (r**2).sum() / (X[:, point] ** 2).sum()
        each = [association(r, e, measure) for e in E.T]
        scores.append(np.average(each, weights=weights) * left / (left + noise))
    return np.array(scores)


@both_measures
@pytest.mark.parametrize("dim", [1, 3])
@pytest.mark.parametrize("kind", ["two", "many", "response", "several"])
@pytest.mark.filterwarnings("ignore:The coordinates")
def test_each_step_follows_the_definition(walks, measure, dim, kind):
    X, y = walks
    many = y + (X[:, 3] > 0)
    several = np.column_stack([X[:, 5] ** 2, 1e3 * np.sin(X[:, 1])])
    y, Y = {
        "two": (y, y[:, None]),
        "many": (many, np.eye(3)[many]),
        "response": (several[:, 0], several[:, :1]),
        "several": (several, several),
    }[kind]
    values = X.reshape(60, -1, dim) * [1, 5, 0.2][:dim]
    n_points = values.shape[1]
    fitted = PartialMRMR(4, measure=measure).fit(FDataGrid(values, range(n_points)), y)
    taken = fitted.selected_indices_
    assert fitted.step_scores_.shape == (4, n_points)
    assert_array_equal(fitted.relevance_, fitted.step_scores_[0])
    for step, row in enumerate(fitted.step_scores_):
        others = np.setdiff1d(range(n_points), taken[:step])
        expected = naive_scores(values, Y, taken[:step], measure, 0.01, others)
        assert_allclose(row[others], expected, rtol=1e-8, atol=1e-12)
        assert np.isnan(row[taken[:step]]).all()
        assert taken[step] == others[expected.argmax()]
        assert fitted.scores_[step] == row[taken[step]]


def spectra(name):
    if name == "corn":
        table = pd.read_csv(reference_file("data/suite/Corn.csv.gz"))
        return table.iloc[:, 4::7].to_numpy(), table["y2"].to_numpy()
    if name == "tecator":
        X, y = load_tecator(target="fat")
    else:
        X, y = MODELS["L4_ssB"].sample(100, random_state=0)
    return X.data_matrix[..., 0], y.astype(float)


@pytest.mark.parametrize("name", ["tecator", "corn", "ssB"])
def test_correlation_without_noise_is_forward_stepwise_regression(name):
    X, y = spectra(name)
    taken = PartialMRMR(12, measure="correlation", noise=0).fit(X, y).selected_indices_
    X, y = X - X.mean(axis=0), y - y.mean()
    for step in range(12):
        others = np.setdiff1d(range(X.shape[1]), taken[:step])
        errors = [(less_fit(y, X[:, [*taken[:step], t]]) ** 2).sum() for t in others]
        assert taken[step] == others[np.argmin(errors)]


@both_measures
@pytest.mark.parametrize("name", ["tecator", "corn", "ssB"])
def test_nearly_collinear_columns(name, measure):
    """The reference projects in exact fractions, where nothing is rounded."""
    X, y = (values[:40] for values in spectra(name))
    X = X[:, ::4]
    fitted = PartialMRMR(13, measure=measure, noise=0, target="continuous").fit(X, y)
    exact = np.vectorize(Fraction)(np.column_stack([X, y]))
    exact -= exact.mean(axis=0)
    for point in fitted.selected_indices_[:12]:
        direction = exact[:, point]
        exact = exact - np.outer(direction, direction @ exact / (direction @ direction))
    *points, e = exact.astype(float).T
    others = np.setdiff1d(range(len(points)), fitted.selected_indices_[:12])
    expected = [association(points[t][:, None], e, measure) for t in others]
    assert_allclose(fitted.step_scores_[12, others], expected, rtol=1e-5, atol=1e-8)


@both_measures
@pytest.mark.parametrize(
    "change",
    [
        lambda X: X + 1e5,
        lambda X: X * 1e-200,
        lambda X: X * 1e200,
        lambda X: -X * np.geomspace(1e-9, 1e9, 100),
        np.asfortranarray,
    ],
)
def test_offset_and_unit_do_not_matter(measure, change):
    X, y = spectra("tecator")
    selector = PartialMRMR(15, measure=measure, target="continuous")
    expected = selector.fit(X, y).selected_indices_
    assert_array_equal(
        selector.fit(change(X), 1e9 - 1e3 * y).selected_indices_, expected
    )


@both_measures
@pytest.mark.parametrize("offset", [0, 1e7])
def test_duplicate_mirror_and_constant_are_never_taken(walks, measure, offset):
    X, y = walks
    X = np.hstack([0.3 + offset - X, X, X, np.ones((60, 1))])
    with pytest.warns(UserWarning, match="only 15 points.*linear combinations"):
        fitted = PartialMRMR(20, measure=measure, noise=0).fit(X, y)
    assert sorted(fitted.selected_indices_ % 15) == list(range(15))
    assert fitted.selected_indices_.max() < 30
    assert fitted.relevance_[-1] == 0
    assert np.isnan(fitted.step_scores_[:, -1]).all()


@both_measures
def test_more_points_than_curves(measure):
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(12, 300)), rng.normal(size=12)
    with pytest.warns(UserWarning, match="only 11 points.*explain y exactly"):
        values = PartialMRMR(50, measure=measure).fit_transform(X, y)
    assert np.linalg.matrix_rank(values - values.mean(axis=0)) == 11


@both_measures
def test_ends_when_nothing_of_y_is_left(walks, measure):
    X, _ = walks
    fitted = PartialMRMR(measure=measure, include=[2, 11]).fit(X, X[:, 2] - X[:, 11])
    assert fitted.selected_indices_.tolist() == [2, 11]


@both_measures
def test_include_is_projected_out_first(walks, measure):
    X, y = walks
    fitted = PartialMRMR(4, measure=measure, include=[4, 0], exclude=[9]).fit(X, y)
    others = np.setdiff1d(range(15), [4, 0, 9])
    expected = naive_scores(X[..., None], y[:, None], [4, 0], measure, 0.01, others)
    assert fitted.selected_indices_[:3].tolist() == [4, 0, others[expected.argmax()]]
    assert np.isnan(fitted.step_scores_[:, 9]).all()
    assert fitted.relevance_.argmax() == 9


@both_measures
def test_vector_with_a_constant_and_a_repeated_coordinate(walks, measure):
    X, y = walks
    curves = FDataGrid(np.stack([X * 0 + 2, X, 1 - 3 * X], axis=2), range(15))
    vector, scalar = (PartialMRMR(6, measure=measure).fit(v, y) for v in (curves, X))
    assert_allclose(vector.step_scores_, scalar.step_scores_, atol=1e-10)


def test_finds_the_points_that_matter_only_beside_a_peak():
    X, y = MODELS["G6"].sample(500, random_state=0)
    assert np.sort(PartialMRMR(3).fit(X, y).selected_points_) == pytest.approx(
        [0.5, 0.75, 1], abs=0.03
    )


def test_results_do_not_depend_on_n_jobs():
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(1500, 90)), rng.integers(3, size=1500)
    one, three = (PartialMRMR(4, n_jobs=n).fit(X, y) for n in (1, 3))
    assert_array_equal(one.step_scores_, three.step_scores_)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"measure": "mutual_information"}, "Unknown measure.*'correlation'"),
        ({"noise": -1}, "noise must be at least 0"),
        ({"include": [0, 1]}, "point 1, which is a linear combination"),
    ],
)
def test_bad_options(walks, options, message):
    X, y = walks
    X[:, 1] = 2 * X[:, 0]
    with pytest.raises(ValueError, match=message):
        PartialMRMR(**options).fit(X, y)


def test_validation_chooses_among_selectors():
    X, y = MODELS["G6"].sample(100, random_state=0)
    selectors = [MRMR(), PartialMRMR(include=[47, 74]), PartialMRMR()]
    model = MRMRCV("lda", selector=selectors, max_features=4).fit(X, y)
    table = pd.DataFrame(model.cv_results_)
    assert table["n_features"].is_monotonic_increasing
    for position, selector in enumerate(selectors):
        alone = MRMRCV("lda", selector=selector, max_features=4).fit(X, y).cv_results_
        rows = table[table["selector"] == position]
        assert_array_equal(rows["mean_test_score"], alone["mean_test_score"])
        assert_array_equal(rows["n_features"], alone["n_features"])
    assert isinstance(model.selector_, PartialMRMR)
    assert model.best_score_ == table["mean_test_score"].max()


def test_stability(walks):
    for selector in (PartialMRMR(1), MRMRCV("qda", selector=[MRMR(), PartialMRMR()])):
        stable = StabilitySelection(selector, n_resamples=6, random_state=0)
        assert 9 in stable.fit(*walks).selected_indices_


@pytest.mark.parametrize("kind", [MRMR, PartialMRMR])
def test_predicting_from_the_selected_points_alone(kind):
    X, fat = load_tecator(target="fat")
    model = make_pipeline(kind(4), LinearRegression()).fit(X, fat)
    selector, values = model[0], model[0].transform(X)
    whole = selector.inverse_transform(values)
    assert_array_equal(whole, X.data_matrix[..., 0] * selector.get_support())
    assert_array_equal(model.predict(whole), model.predict(X))
    with pytest.raises(ValueError, match="3 columns, but transform returns 4"):
        selector.inverse_transform(values[:, :3])
    table = pd.DataFrame(values, columns=selector.get_feature_names_out())
    assert_array_equal(selector.inverse_transform(table), whole)
    for headers in (table.columns, selector.selected_points_):
        with pytest.raises(ValueError, match="order of selection"):
            selector.inverse_transform(table.set_axis(headers, axis=1).iloc[:, ::-1])


def test_inverse_transform_of_vectors(walks):
    curves = FDataGrid(walks[0].reshape(60, 5, 3), range(5))
    fitted = PartialMRMR(2).fit(curves, walks[1])
    values = fitted.transform(curves)
    assert_array_equal(fitted.transform(fitted.inverse_transform(values)), values)
