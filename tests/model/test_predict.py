import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid

from skfda_mrmr import fit_model
from skfda_mrmr.datasets import load_tecator

from .samples import FAT, KNOWN, NEW, VALUES, T, model_of


@pytest.mark.parametrize(
    "form",
    [
        lambda points: NEW.to_numpy(),
        lambda points: NEW.iloc[:, ::-1],
        lambda points: FDataGrid(np.c_[NEW, NEW], np.r_[T, T + 100]),
        lambda points: NEW[points],
        lambda points: NEW[points].add_prefix("X").assign(id="a", fat=1.0),
        lambda points: NEW.set_axis([f"{t + 0.003} nm" for t in T], axis=1),
        lambda points: pl.from_pandas(NEW[points].rename(columns=str)).with_columns(
            id=pl.lit("a")
        ),
    ],
    ids=["array", "reversed", "wider", "only its points", "named", "rounded", "polars"],
)
def test_points_are_matched_by_the_grid(form):
    model = model_of("kernel")
    assert_allclose(
        model.predict(form(model.points.astype(int))), model.predict(NEW), rtol=1e-12
    )


@pytest.mark.parametrize("derivative", [0, 1])
def test_bands_need_only_their_own_points(derivative):
    model = model_of(width=8, derivative=derivative)
    needed = T[(abs(T[:, None] - model.points) <= 4).any(axis=1)]
    assert len(needed) < 16
    assert_allclose(model.predict(NEW[needed][:1]), model.predict(NEW)[:1], rtol=1e-12)
    with pytest.raises(
        ValueError, match=f"bands, 8 wide, need points .* lack: {needed[0]}\\."
    ):
        model.predict(NEW[needed[1:]])


@pytest.mark.parametrize(
    ("options", "X", "message"),
    [
        ({}, NEW.drop(columns=890), "lack: 890"),
        ({}, NEW.set_axis(T + 1, axis=1), "Nothing is interpolated"),
        ({}, NEW.to_numpy()[:, :3], "3 points and the model's have 30"),
        ({}, NEW.add_suffix(" cm-1"), "in cm-1, and the model's in nm"),
        ({}, NEW.set_axis(["a" * i for i in range(1, 31)], axis=1), "no grid"),
        ({"snv": True}, NEW.iloc[:, 1:], "SNV, needs whole curves.* 850"),
        ({"derivative": 1}, NEW.iloc[:, 1:], "derivative without a width"),
    ],
)
def test_what_is_missing_is_named(options, X, message):
    with pytest.raises(ValueError, match=message):
        model_of(**options).predict(X)


def test_names_and_dates_are_matched_too():
    names, days = [f"V{i}" for i in range(30)], pd.date_range("2024-01-01", periods=30)
    for headers in names, days:
        table = pd.DataFrame(VALUES, columns=headers)
        model = fit_model(table, FAT, learners="ridge", n_points=2)
        assert_allclose(model.predict(table.iloc[:, :2:-1]), model.predict(table))
    with pytest.raises(ValueError, match="lack"):
        model.predict(table.set_axis(days + pd.Timedelta(days=365), axis=1))


def test_an_array_in_the_files_order():
    with pytest.warns(UserWarning, match="far better when it is reversed"):
        model_of().predict(NEW.to_numpy()[:, ::-1])


@pytest.mark.parametrize(
    ("learner", "target"), [("ridge", "fat"), ("kernel", "both"), ("knn", "two")]
)
def test_a_gap_costs_only_its_own_curve(learner, target):
    model, gappy = model_of(learner, target), NEW.copy()
    gappy.loc[3, model.points[0]] = gappy.loc[5, min(set(T) - set(model.points))] = (
        np.nan
    )
    with pytest.warns(UserWarning, match="1 of the 60 curves have a gap.*curve 3"):
        table = model.predict_table(gappy)
    assert table.drop(columns="unusual").loc[3].isna().all()
    pd.testing.assert_frame_equal(
        table.drop(3), model.predict_table(NEW).drop(3), check_dtype=False
    )


def test_gaps_are_filled_as_in_training_but_not_in_silence():
    model, gappy = model_of(interpolate=True), NEW.copy()
    gappy.loc[3, 890] = np.nan
    with pytest.warns(UserWarning, match="interpolated as in training"):
        predictions = model.predict(gappy)
    assert_allclose(predictions, model.predict(gappy.interpolate(axis=1)))
    with pytest.warns(UserWarning, match="no prediction"):
        assert np.isnan(model.predict(gappy[model.points])[3])


@pytest.mark.parametrize(("level", "rank"), [(0.5, 51), (0.9, 91), (0.99, 100)])
def test_an_interval_is_the_conformal_quantile(level, rank):
    model = model_of()
    table = model.predict_table(NEW, level)
    half = np.sort(abs(np.diff(model.held_out)), axis=None)[rank - 1]
    assert list(table) == ["prediction", "lower", "upper", "unusual"]
    assert_allclose(
        table[["lower", "upper"]], model.predict(NEW)[:, None] + [-half, half]
    )


def test_too_few_curves_for_the_level():
    with pytest.warns(UserWarning, match="takes 199, and it had 100.*level=0.99 "):
        assert model_of().predict_table(NEW, 0.995)["lower"].isna().all()
    with pytest.raises(ValueError, match="below 1"):
        model_of().predict_table(NEW, 90)


def test_a_class_has_its_probability():
    table = model_of("qda", "three").predict_table(NEW)
    assert list(table) == ["prediction", "probability", "unusual"]
    assert table["probability"].between(1 / 3, 1).all()
    assert model_of("svm", "two").predict_table(NEW)["probability"].isna().all()


@pytest.mark.parametrize(("n_curves", "n_points"), [(150, 1), (150, 12), (25, 20)])
def test_other_units_are_unusual(n_curves, n_points):
    X, y = load_tecator(target="fat")
    order = np.random.default_rng(0).permutation(215)
    known, new = order[:n_curves], X[order[150:]]
    model = fit_model(X[known], y[known], n_points=n_points, learners="ridge")
    assert model.predict_table(new)["unusual"].mean() < 0.1
    for spoilt in 10**-new.data_matrix, 100 * new.data_matrix, new.data_matrix / 100:
        assert model.predict_table(new.copy(data_matrix=spoilt))["unusual"].all()


def test_a_spoilt_training_curve_hides_no_other():
    values = VALUES[:60].copy()
    values[0] *= 100
    model = fit_model(FDataGrid(values, T), FAT[:60], n_points=3, learners="ridge")
    assert model.predict_table(100 * NEW)["unusual"].all()


def test_new_curves_are_not_changed():
    before = KNOWN.data_matrix.copy()
    model_of(snv=True).predict(KNOWN)
    assert_array_equal(KNOWN.data_matrix, before)


def test_one_row_of_a_table():
    assert_allclose(
        model_of().predict(NEW.assign(id="a").iloc[4]), model_of().predict(NEW)[4]
    )


def test_values_of_two_levels_are_usual():
    X = np.c_[np.arange(50) % 2, VALUES[:50]]
    assert not fit_model(X, X[:, 0], n_points=1).predict_table(X)["unusual"].any()
