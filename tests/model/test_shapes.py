"""The whole job on covariates, channels and curves at their own times."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from skfda import FDataGrid

from skfda_mrmr import (
    CurvePreparation,
    PartialMRMR,
    StabilitySelection,
    fit_model,
    load_model,
    plotting,
)

from .samples import gait, visits
from .test_file import assert_same

(X, Y), (NEW, TRUTH) = gait(), gait(seed=1)


@pytest.fixture(scope="module")
def model():
    return fit_model(X, Y, n_points=2, learners="ridge")


def test_the_curves_are_set_against_the_covariates(model):
    assert model.scores["curves"][3] == "covariates alone"
    assert (
        model.scores["rmse"][0]
        < 0.4
        < 2
        < model.scores["rmse"][3]
        < model.scores["rmse"][2]
    )
    assert set(zip(model.channels, model.points, strict=True)) == {
        ("knee", 4),
        ("hip", 30),
    }
    assert "The curves add to the covariates" in repr(model)
    assert "add nothing" in repr(fit_model(X, X["age"] + TRUTH / 5, n_points=2))


@pytest.mark.parametrize("learner", ["kernel", "blend", "knn", "svm", "qda"])
def test_the_file_holds_channels_and_covariates(tmp_path, learner):
    y, truth = (each if learner == "kernel" else each > 10 for each in (Y, TRUTH))
    model = fit_model(X, y, max_points=3, learners=learner)
    model.save(tmp_path / "a.json")
    assert_same(load_model(tmp_path / "a.json"), model, NEW.iloc[:, ::-1])
    assert np.corrcoef(model.predict(NEW), truth)[0, 1] > 0.4


def test_one_row_of_a_frame(model):
    assert_allclose(model.predict(NEW.iloc[3]), model.predict(NEW)[3])


def test_what_new_data_lack(model):
    with pytest.raises(ValueError, match="lack the channel 'hip'"):
        model.predict(NEW.drop(columns="hip"))
    with pytest.raises(ValueError, match="'site'"):
        model.predict(NEW.drop(columns="site"))
    with pytest.warns(UserWarning, match="1 of the 90 curves lack the covariate 'age'"):
        predictions = model.predict(NEW.assign(age=NEW["age"].mask(NEW.index == 3)))
    assert np.flatnonzero(np.isnan(predictions)).tolist() == [3]


def test_coordinates_are_channels_whatever_their_units():
    values = np.random.default_rng(0).normal(size=(60, 6, 2))
    y = values[:, 1, 0] + values[:, 4, 1]
    vectors = FDataGrid(values * [1, 1e4], range(6), coordinate_names=["u", "v"])
    model = fit_model(vectors, y, n_points=2, learners="ridge")
    assert set(zip(model.channels, model.points, strict=True)) == {("u", 1), ("v", 4)}
    assert_allclose(model.predict(vectors), y, atol=1e-6)


def test_a_new_subjects_own_times(tmp_path):
    (X, _, y), (new, _, truth) = visits(), visits(size=3, seed=1)
    with pytest.raises(ValueError, match="pool=True"):
        fit_model(X, y)
    model = fit_model(X, y, prepare=CurvePreparation(pool=True), max_points=3)
    model.save(tmp_path / "a.json")
    with pytest.warns(UserWarning, match="measured more sparsely"):
        assert_same(load_model(tmp_path / "a.json"), model, new)
    assert np.std(model.predict(new) - truth) < np.std(truth) / 2
    assert_allclose(model.predict(new[5]), model.predict(new)[5])
    times = X.points.reshape(-1, 4)
    near = (np.abs(times - model.points[0]) < 1 / 40 - 1e-6).any(axis=1).sum()
    assert f"near each point: {near}" in repr(model)


def test_named_columns_are_not_smoothed():
    table = pd.DataFrame(np.eye(90, 5)).add_prefix("x").assign(age=X["age"])
    with pytest.raises(ValueError, match="'age' would be prepared"):
        fit_model(table, Y, prepare=CurvePreparation(width=3))


def test_each_channel_has_a_panel(model):
    selector = PartialMRMR(2).fit(X, Y)
    stable = StabilitySelection(PartialMRMR(2), n_resamples=5).fit(X, Y)
    for axes in (
        plotting.plot_selection(model, X, Y),
        plotting.plot_selection(selector, X, Y > 10, relevance=True),
        plotting.plot_relevance(selector, pvalues=np.linspace(0, 1, 20)),
        plotting.plot_stability(stable, ax=plt.subplots(2)[1]),
    ):
        assert [ax.get_title() for ax in axes] == ["knee", "hip"]
        assert sorted(text.get_text() for ax in axes for text in ax.texts) == ["1", "2"]
    assert len(plotting.plot_step_scores(selector)) == 2
    plt.close("all")
