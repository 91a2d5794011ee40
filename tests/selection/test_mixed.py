"""DataFrames of channels and covariates, in the selectors and their tests."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid
from sklearn.compose import ColumnTransformer
from sklearn.decomposition import PCA
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

from skfda_mrmr import (
    MRMR,
    MRMRCV,
    CurvePreparation,
    PartialMRMR,
    StabilitySelection,
    relevance_pvalues,
)
from skfda_mrmr.study import evaluate
from tests.model.samples import gait

X, Y = gait()
SELECTORS = [
    MRMR(2),
    PartialMRMR(2),
    MRMRCV("ridge", selector=PartialMRMR(), max_features=2),
    StabilitySelection(PartialMRMR(2), n_resamples=10, random_state=0),
]


@pytest.mark.parametrize("selector", SELECTORS, ids=lambda each: type(each).__name__)
def test_a_point_is_a_channel_and_a_place(selector):
    selector.fit(X, Y)
    found = zip(selector.selected_channels_, selector.selected_points_, strict=True)
    assert set(found) == {("knee", 4), ("hip", 30)}
    names = selector.get_feature_names_out()
    assert list(names[:3]) == ["age", "site=b", "site=c"]
    values = dict(zip(names, selector.transform(X.iloc[:, ::-1]).T, strict=True))
    assert_array_equal(values["hip 30"], X["hip"].array.data_matrix[:, 3, 0])
    assert_array_equal(values["site=c"], X["site"] == "c")


def test_covariates_are_included_points_that_do_not_count():
    channels = [X[name].array.data_matrix[..., 0] for name in ("knee", "hip")]
    table = np.column_stack([*channels, X["age"]])
    for kind in MRMR, PartialMRMR:
        plain = kind(5, include=[20]).fit(table, Y)
        given = kind(4).fit(X.drop(columns="site"), Y)
        assert_array_equal(given.selected_indices_, plain.selected_indices_[1:])
        assert_allclose(given.scores_, plain.scores_[1:])
    assert_allclose(given.relevance_, plain.step_scores_[1, :20])


def test_covariates_that_add_nothing_are_passed_over():
    more = X.assign(one=1.0, months=12 * X["age"])
    expected = PartialMRMR(3).fit(X, Y).scores_
    assert_allclose(PartialMRMR(3).fit(more, Y).scores_, expected)


def test_ranges_and_spacing_apply_within_each_channel():
    twins = pd.DataFrame(
        {"a": X["knee"].array, "b": 2 * X["knee"].array, "age": X["age"]}
    )
    selector = MRMR(spacing=100, exclude=[(0, 2)]).fit(twins, Y)
    assert sorted(selector.selected_channels_) == ["a", "b"]
    assert selector.selected_points_.min() > 2


def test_a_frame_of_one_channel_is_that_channel():
    wrapped, bare = (
        PartialMRMR(3).fit(each, Y) for each in (X[["hip"]], X["hip"].array)
    )
    assert_array_equal(wrapped.selected_points_, bare.selected_points_)
    assert set(wrapped.selected_channels_) == {"hip"}


def test_pipelines_and_comparisons():
    model = MRMRCV("ridge", selector=PartialMRMR(), max_features=3)
    assert cross_val_score(make_pipeline(CurvePreparation(), model), X, Y).min() > 0.9
    methods = {"RP": "RP", "Base": "Base", "PCA": PCA(2), "own": SELECTORS[3]}
    scores = evaluate(X, Y, methods=methods, cv=2, verbose=False).summary()
    assert (scores["r2"] > [0.9, 0.9, 0.3, 0.9]).all()


@pytest.mark.parametrize("column", ["knee", ["knee"]])
def test_names_in_a_column_transformer(column):
    steps = ColumnTransformer(
        [("k", MRMR(1), column), ("rest", "passthrough", ["age"])]
    )
    assert list(steps.fit(X, Y).get_feature_names_out()) == ["k__4", "rest__age"]


@pytest.mark.parametrize(
    ("new", "message"),
    [
        (X.drop(columns="age"), "lack covariates.*'age'"),
        (X.drop(columns="hip"), "channels that were seen in fit"),
        (X.assign(age=np.nan), "'age' is missing"),
        (X.assign(age="old"), "'age' was a number"),
        (X.rename(columns={"hip": "knee", "knee": "hip"}), "In 'knee'.*another grid"),
    ],
)
def test_what_new_data_lack_is_named(new, message):
    with pytest.raises(ValueError, match=message):
        MRMR(1).fit(X, Y).transform(new)


def test_levels():
    with pytest.warns(UserWarning, match="'site' has levels that fit never saw: 'z'"):
        MRMR(1).fit(X, Y).transform(X.assign(site="z"))
    with pytest.raises(ValueError, match="as an id"):
        MRMR(1).fit(X.assign(name=[f"p{i}" for i in range(len(X))]), Y)


def test_coordinates_in_unlike_units():
    values = np.random.default_rng(0).normal(size=(len(Y), 5, 2)) * [1, 50]
    with pytest.warns(UserWarning, match="differ widely.*DataFrame"):
        MRMR(1).fit(FDataGrid(values, range(5)), Y)


@pytest.mark.parametrize("is_classes", [False, True])
@pytest.mark.slow
def test_age_that_drives_both_is_adjusted_for(is_classes):
    def found(seed):
        rng = np.random.default_rng(seed)
        age = rng.normal(size=30)
        curves = FDataGrid(2 * age[:, None] + rng.normal(size=(30, 10)), range(10))
        y = 2 * age + rng.normal(size=30)
        data = pd.DataFrame({"age": age, "x": curves}), y > 0 if is_classes else y
        options = {"n_permutations": 99, "random_state": seed}
        return (
            relevance_pvalues(curves, data[1], **options).min() <= 0.05,
            relevance_pvalues(*data, **options).min() <= 0.05,
            len(PartialMRMR(1, alpha=0.05, **options).fit(*data).selected_indices_),
        )

    with pytest.warns(UserWarning, match="No point is selected"):
        unadjusted, *adjusted = np.mean([found(seed) for seed in range(150)], axis=0)
    assert unadjusted > 0.9
    assert max(adjusted) < 0.1
    assert relevance_pvalues(X, Y, random_state=0)[[4, 15]].max() < 0.01
