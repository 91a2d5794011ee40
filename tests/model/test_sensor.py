"""A model of a few bands, handed over to a sensor that reads only those."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from skfda import FDataGrid
from sklearn.model_selection import RepeatedKFold

from skfda_mrmr import CurvePreparation, fit_model, load_model
from skfda_mrmr.cli import main
from skfda_mrmr.cli._parser import parse

from ..walks import walks

RNG = np.random.default_rng(0)
T = 900 + 2.0 * np.arange(40)
VALUES = walks(80, 40, RNG).cumsum(axis=1)
X, NOISE = FDataGrid(VALUES, T), RNG.normal(size=80)
BANDS = np.column_stack([VALUES[:, i - 1 : i + 2].mean(axis=1) for i in (20, 24, 28)])
Y = BANDS @ [1, -2, 1] + NOISE / 9
HOW = {"n_points": 3, "learners": "ridge", "prepare": CurvePreparation(width=4)}


@pytest.fixture(scope="module")
def model():
    return fit_model(X, Y, **HOW)


def test_the_best_set_is_validated_beside_the_greedy_one(model):
    assert (model.method, model.points.tolist()) == ("BS", [940, 948, 956])
    greedy = fit_model(X, Y, methods="RP", **HOW)
    assert model.scores["rmse"][0] < greedy.scores["rmse"][0] / 2
    assert "from 938 to 942, 946 to 950, 954 to 958" in repr(model)
    assert fit_model(X, Y, max_points=3, learners="ridge").method == "RP"
    with pytest.raises(ValueError, match="Give that with n_points"):
        fit_model(X, Y, methods="BS")


def test_readings_predict_as_curves_do(model, tmp_path):
    model.save(tmp_path / "a.json")
    loaded, expected = load_model(tmp_path / "a.json"), model.predict(X)
    named = pd.DataFrame(BANDS, columns=["940 nm", "X948", 956]).iloc[:, ::-1]
    for readings in (
        BANDS,
        BANDS.tolist(),
        named.assign(id="a"),
        FDataGrid(BANDS, T[20:29:4]),
    ):
        assert_allclose(loaded.predict_readings(readings), expected)
    assert_allclose(loaded.predict_readings(BANDS[0]), expected[:1])
    assert_allclose(loaded.predict_readings(named.iloc[0]), expected[:1])


def test_whole_curves_are_no_readings_of_bands(model):
    for curves in (X, pd.DataFrame(VALUES, columns=T), VALUES):
        with pytest.raises(ValueError, match="use predict"):
            model.predict_readings(curves)
    plain = fit_model(X, Y, n_points=2, learners="ridge")
    assert_allclose(plain.predict_readings(X), plain.predict(X))


def test_readings_are_matched_by_any_tables_labels(model):
    import pyarrow
    import xarray

    expected = model.predict_readings(BANDS)
    backwards = pd.DataFrame(BANDS[:, ::-1], columns=["956", "X948", "940 nm"])
    labelled = xarray.DataArray(
        BANDS[:, ::-1], {"nm": [956, 948, 940]}, ["sample", "nm"]
    )
    for readings in (backwards, pyarrow.table(backwards), labelled):
        assert_allclose(model.predict_readings(readings), expected)
    assert_allclose(model.predict_readings(labelled[0]), expected[:1])


@pytest.mark.parametrize("prefix", ["abs_", "T "])
def test_readings_have_the_models_own_headers(prefix):
    table = pd.DataFrame(VALUES, columns=[f"{prefix}{t:g}" for t in T])
    own = fit_model(table, Y, **HOW)
    readings = pd.DataFrame(BANDS, columns=table.columns[[20, 24, 28]])
    assert_allclose(own.predict_readings(readings.iloc[:, ::-1]), own.predict(table))
    with pytest.raises(ValueError, match="no column for 948"):
        own.predict_readings(readings.rename(columns={f"{prefix}948": "Tw 948"}))


def test_a_channels_reading_is_not_filled_from_another():
    frame = pd.DataFrame({"T": X, "U": X[::-1]})
    own = fit_model(frame, VALUES[:, 5] + NOISE / 9, n_points=1, learners="ridge")
    assert len(own.predict_readings(pd.DataFrame({"T_910": [1.0]}))) == 1
    with pytest.raises(ValueError, match="no column for T 910"):
        own.predict_readings(pd.DataFrame({"Tw 910": [1.0]}))


def test_bad_readings(model):
    with pytest.raises(ValueError, match="3 values in this order: 940, 948, 956"):
        model.predict_readings(VALUES)
    with pytest.raises(ValueError, match="no column for 940"):
        model.predict_readings(pd.DataFrame(BANDS, columns=list("abc")))
    with pytest.warns(UserWarning, match="their order"):
        model.predict_readings(BANDS[:, [1, 0, 2]])
    with pytest.warns(UserWarning, match="lack a value"):
        assert np.isnan(model.predict_readings([np.nan, 1, 2])).all()


@pytest.mark.parametrize(
    ("steps", "named"),
    [({"snv": True}, "SNV"), ({"derivative": 1, "width": 8}, "A derivative")],
)
def test_a_step_that_needs_more_is_said_and_refused(steps, named):
    model = fit_model(X, Y, **HOW | {"prepare": CurvePreparation(**steps)})
    assert f"{named} needs" in repr(model)
    with pytest.raises(ValueError, match=f"{named} needs"):
        model.predict_readings(BANDS)


def test_a_band_that_is_cut_short(model):
    short = fit_model(X, VALUES[:, -2:].mean(axis=1), **HOW | {"n_points": 1})
    assert "976 to 978.\nThe band at 978 is cut short" in repr(short)
    assert "cut short" not in repr(model)


def test_covariates_channels_and_groups():
    frame = pd.DataFrame({"site": ["a", "b"] * 40, "p": X, "q": X[::-1]})
    y = VALUES[:, 9] + VALUES[::-1, 12] + 9 * (np.arange(80) % 2) + NOISE / 9
    model = fit_model(frame, y, groups=np.arange(80) // 4, n_points=2, methods="BS")
    readings = frame[["site"]].assign(
        **{"q 924": VALUES[::-1, 12], "p 918": VALUES[:, 9]}
    )
    assert_allclose(model.predict_readings(readings), model.predict(frame))
    with pytest.raises(ValueError, match="has covariates"):
        model.predict_readings(VALUES[:, :2])


def test_the_commands(tmp_path, monkeypatch, capsys, model):
    def run(command):
        assert main(command.split()) == 0
        return capsys.readouterr().out

    monkeypatch.chdir(tmp_path)
    pd.DataFrame(VALUES, columns=T).assign(y=Y).to_csv("a.csv", index=False)
    fit = "fit a.csv --target y --points 3 --width 4 --learners ridge --save m.json"
    assert "954 to 958" in run(fit + " --plot a.png")
    first, *_ = json.loads(run(fit + " --format json"))["points"]
    assert (first["lower_edge"], first["upper_edge"]) == (938, 942)
    table = pd.DataFrame(BANDS, columns=[940, 948, 956]).iloc[:, ::-1]
    table.assign(id=range(80)).to_csv("new.csv", index=False)
    predicted = pd.read_csv(io.StringIO(run("predict m.json new.csv --readings")))
    assert list(predicted)[:2] == ["id", "prediction"]
    assert_allclose(predicted["prediction"], model.predict(X))
    assert parse(["predict", "m", "a", "--re", "b"]).reference == "b"


@pytest.mark.slow
def test_repeated_folds_do_not_shrink_the_standard_error():
    cv = RepeatedKFold(n_splits=4, n_repeats=9, random_state=0)
    model = fit_model(X, NOISE, n_points=1, methods="RP", learners="ridge", cv=cv)
    of_a_spread = NOISE.std() / (2 * len(NOISE)) ** 0.5
    assert model.scores["rmse_se"][2] == pytest.approx(of_a_spread, rel=0.4)
