"""New curves meet a model's points, whatever tells those apart."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from skfda_mrmr import MRMR, CurvePreparation, fit_model, load_model
from skfda_mrmr.datasets import read_curves

from .samples import FAT, KNOWN, NEW, VALUES, model_of

QUICK = {"learners": "ridge", "methods": "CP", "n_points": 2}


def test_pandas_own_labels_count_once_they_are_reordered(tmp_path):
    table = pd.DataFrame(VALUES)
    fit_model(table, FAT, **QUICK).save(tmp_path / "a.json")
    model = load_model(tmp_path / "a.json")
    expected = model.predict(VALUES)
    for new in table.iloc[:, ::-1], table.sample(frac=1, axis=1), table[model.points]:
        assert_allclose(model.predict(new), expected)
    with pytest.raises(ValueError, match="another order"):
        MRMR(1).fit(table, FAT).transform(table.iloc[:, ::-1])
    with pytest.warns(UserWarning, match="matched by position"):
        fit_model(VALUES, FAT, **QUICK).predict(
            table.sample(frac=1, axis=1, random_state=0)
        )


def year(number, stop="12-31"):
    """Return curves whose values depend on the date, and not on the year."""
    days = pd.date_range(f"{number}-01-01", f"{number}-{stop}")
    values = np.random.default_rng(0).normal(size=(30, 13, 32))[:, days.month, days.day]
    return pd.DataFrame(values, columns=[f"{day:%b} {day.day}" for day in days])


@pytest.mark.parametrize("through_a_file", [False, True])
@pytest.mark.parametrize("years", [(2024, 2023), (2023, 2024)])
@pytest.mark.parametrize(
    "stops", [("12-31", "12-31"), ("07-30", "07-31"), ("07-31", "07-30")]
)
def test_a_date_is_the_same_in_a_leap_year(tmp_path, years, stops, through_a_file):
    known, new = map(year, years, stops)
    y = known["Jul 4"].to_numpy()
    if through_a_file:
        for name, table in ("a", known), ("b", new):
            table.to_csv(tmp_path / name, index=False)
        known, new = (read_curves(tmp_path / name)[0] for name in "ab")
    fit_model(known, y, **QUICK).save(tmp_path / "a.json")
    assert_allclose(load_model(tmp_path / "a.json").predict(new), y, atol=1e-6)


def test_halves_are_no_duplicates():
    halves = [f"{275 + i / 2:g}" for i in range(30)]
    model = fit_model(pd.DataFrame(VALUES, columns=halves), FAT, **QUICK)
    assert set(model.points) == {280, 285}


@pytest.mark.parametrize("kind", [str, int])
def test_compact_dates_are_filled_and_named_as_dates(kind):
    table = pd.DataFrame(
        [[0, np.nan, 17.0]], columns=[*map(kind, (20231215, 20231231, 20240101))]
    )
    filled = CurvePreparation(interpolate=True).fit_transform(table)
    assert_allclose(filled.data_matrix.ravel(), [0, 16, 17])
    days = pd.date_range("2023-12-15", periods=30).strftime("%Y%m%d").map(kind)
    assert "2024-01-04" in repr(
        fit_model(pd.DataFrame(VALUES, columns=days), FAT, **QUICK)
    )


def test_a_file_without_a_header_is_matched_by_position(tmp_path):
    np.savetxt(tmp_path / "a.csv", np.c_[FAT, VALUES], delimiter=",")
    np.savetxt(tmp_path / "b.csv", VALUES, delimiter=",")
    known, table = read_curves(tmp_path / "a.csv", header=False, labels="1")
    model = fit_model(known, table["1"], **QUICK)
    new, _ = read_curves(tmp_path / "b.csv", header=False)
    assert set(model.points) == {10, 20}
    assert_allclose(model.predict(new), model.predict(VALUES))


def test_a_single_curve():
    curve = NEW.to_numpy()[3]
    assert_allclose(model_of().predict(curve), model_of().predict(NEW)[[3]])
    with pytest.raises(ValueError, match=r"reshape\(1, -1\) is one curve"):
        MRMR(1).fit(VALUES, FAT).transform(curve)


def test_intervals_as_classes_are_saved_as_text(tmp_path):
    model = fit_model(KNOWN, pd.cut(FAT[:100], 2), n_points=2)
    model.save(tmp_path / "a.json")
    expected = [str(name) for name in model.predict(NEW)]
    assert_array_equal(load_model(tmp_path / "a.json").predict(NEW), expected)


@pytest.mark.parametrize("learner", ["svm", "knn", "ridge"])
def test_values_whose_squares_overflow(learner):
    with pytest.raises(ValueError, match="divide the curves"):
        fit_model(VALUES * 1e160, 1.0 * (FAT > 5), learners=learner, n_points=2)
