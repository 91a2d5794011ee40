"""Frames, channels and covariates, where they meet each other and scikit-learn."""

import numpy as np
import pandas as pd
import pytest
from skfda import FDataGrid
from sklearn.compose import make_column_transformer
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline

from skfda_mrmr import (
    MRMR,
    MRMRCV,
    CurvePreparation,
    PartialMRMR,
    fit_model,
    load_model,
)

T = np.arange(12.0)
QUICK = {"learners": "ridge", "max_points": 2}


def normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def vectors(values, *names):
    return FDataGrid(values, T, coordinate_names=names or None)


@pytest.mark.parametrize("rows", ["sorted", "subset"])
@pytest.mark.parametrize("column", ["curves", ["curves"]])
def test_prepared_curves_stay_beside_their_own_covariates(rows, column):
    values, age = normal(60, 12), normal(60, seed=1)
    X = pd.DataFrame({"curves": FDataGrid(values, T), "age": age})
    y = pd.Series(values[:, 4] + age)
    X = X.sort_values("age") if rows == "sorted" else X.iloc[10::2]
    points = make_pipeline(CurvePreparation(exclude=[(10, 11)]), PartialMRMR(1))
    both = make_column_transformer((points, column), ("passthrough", ["age"]))
    model = make_pipeline(both.set_output(transform="pandas"), LinearRegression())
    assert model.fit(X, y[X.index]).score(X, y[X.index]) == pytest.approx(1)
    assert both.transform(X).index.equals(X.index)


@pytest.mark.parametrize(
    "fit",
    [
        lambda X, y: MRMRCV("ridge", max_features=2).fit(X, y).predict,
        lambda X, y: MRMR(2).fit(X, y).transform,
        lambda X, y: PartialMRMR(2).fit(X, y).transform,
        lambda X, y: fit_model(X, y, **QUICK).predict,
    ],
)
class TestChannels:
    values = normal(60, 12, 2)
    y = values[:, 3, 0] - values[:, 3, 1] + 0.1 * normal(60, seed=1)

    def test_coordinates_go_by_their_names(self, fit):
        X = vectors(self.values, "hip", "knee")
        apply, swapped = fit(X, self.y), vectors(self.values[..., ::-1], "knee", "hip")
        np.testing.assert_array_equal(apply(swapped), apply(X))

    @pytest.mark.parametrize("unit", ["", " [deg]"])
    def test_other_coordinates_are_refused(self, fit, unit):
        apply = fit(vectors(self.values, f"hip{unit}", f"knee{unit}"), self.y)
        with pytest.raises(ValueError, match="lack the channel 'hip"):
            apply(vectors(self.values, f"ankle{unit}", f"toe{unit}"))

    def test_coordinates_without_names_are_warned_of(self, fit):
        apply = fit(vectors(self.values, "hip", "knee"), self.y)
        with pytest.warns(UserWarning, match="matched by position"):
            apply(vectors(self.values))

    @pytest.mark.parametrize("unit", ["", " [deg]"])
    def test_a_sole_channel_of_another_name_is_warned_of(self, fit, unit):
        curves = FDataGrid(self.values[..., 0], T)
        apply = fit(pd.DataFrame({f"knee{unit}": curves}), self.y)
        with pytest.warns(UserWarning, match="'hip.*where fit saw 'knee"):
            apply(pd.DataFrame({f"hip{unit}": curves}))


@pytest.mark.parametrize(
    "as_time",
    [
        lambda days: pd.to_timedelta(days, "D"),
        lambda days: pd.Timestamp("2020-01-01") + pd.to_timedelta(days, "D"),
    ],
)
def test_durations_and_dates_are_numbers(as_time, tmp_path):
    values, days = normal(60, 12), np.arange(60) % 28
    X = pd.DataFrame({"curves": FDataGrid(values, T), "since": as_time(days)})
    y = values[:, 4] + 0.5 * days
    assert list(MRMR(1).fit(X, y).get_feature_names_out()) == ["since", "curves 4"]
    fit_model(X, y, **QUICK).save(tmp_path / "model.json")
    later = X.assign(since=as_time(days + 100))
    predicted = load_model(tmp_path / "model.json").predict(later)
    np.testing.assert_allclose(predicted, y + 50, atol=1e-3)


@pytest.mark.parametrize(
    ("headers", "exclude"),
    [
        ("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec", None),
        ("B1 B2 B3 B4 B5 B6 B7 B8 B8A B9 B11 B12", None),
        ("age 1 2 3 4 5 6 7 8 9 10 11", [0]),
        ("age x1 x2 x3 x4 x5 x6 x7 x8 x9 x10 x11", [0]),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")  # that there is no grid
def test_tables_with_words_for_headers_can_be_prepared(headers, exclude):
    X = pd.DataFrame(values := normal(40, 12), columns=headers.split())
    curves = values[:, 1:] if exclude else values
    y = (values[:, 4] - curves.mean(axis=1)) / curves.std(axis=1)
    prepare = CurvePreparation(snv=True, exclude=exclude)
    model = fit_model(X, y, prepare=prepare, **QUICK)
    assert np.corrcoef(model.predict(X), y)[0, 1] > 0.9999


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_stray_column_is_not_prepared():
    X = pd.DataFrame(normal(40, 12), columns=["age", *(f"x{i}" for i in range(11))])
    with pytest.raises(ValueError, match="'age' would be prepared"):
        fit_model(X, normal(40), prepare=CurvePreparation(snv=True))


@pytest.mark.parametrize(
    ("cell", "cure"),
    [(np.array, "np.vstack"), (list, "np.vstack"), (vectors, "skfda.concatenate")],
)
@pytest.mark.parametrize("has_curves", [True, False])
def test_a_curve_in_each_cell_is_explained(cell, cure, has_curves):
    values, cells = normal(20, 12), np.empty(20, dtype=object)
    for row in range(20):
        cells[row] = cell(values[row])
    X = pd.DataFrame({"spectrum": cells, "age": values[:, 0]})
    X = X.assign(other=lambda _: FDataGrid(values, T)) if has_curves else X
    for fit in (MRMR().fit, fit_model):
        with pytest.raises(ValueError, match=f"'spectrum'.*{cure}"):
            fit(X, values[:, 1])


def test_arrays_in_the_cells_of_y_or_groups_are_explained():
    values, cells = normal(20, 12), pd.Series(list(normal(20, 2)))
    with pytest.raises(ValueError, match=r"np\.vstack\(y\)"):
        MRMR().fit(values, cells)
    with pytest.raises(ValueError, match="groups takes one value for each curve"):
        PartialMRMR().fit(values, values[:, 0], cells)
