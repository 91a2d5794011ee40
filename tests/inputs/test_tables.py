"""Tables and labels as people bring them. The signal is in column 7, at 864."""

import datetime
import pickle
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid
from skfda.preprocessing.dim_reduction.variable_selection import MaximaHunting
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import KFold

from skfda_mrmr import MRMR, MRMRCV, PartialMRMR, StabilitySelection, plotting
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.simulation import MODELS
from skfda_mrmr.study import evaluate
from tests.helpers import reference_file

T, Y = 850 + 2 * np.arange(30), np.arange(80) % 2
A = np.random.default_rng(0).normal(size=(80, 30)) + 4 * np.outer(Y, T == 864)
NM = [f"{t} nm" for t in T]
DAYS = pd.date_range("2024-02-20", periods=30, freq="2D")


def frame(headers):
    return pd.DataFrame(A, columns=headers)


def best(X, **options):
    return MRMR(1, **options).fit(X, Y).selected_points_.item()


@pytest.mark.parametrize(
    ("headers", "point", "label"),
    [
        (NM, 864, "nm"),
        ([f"X{t}" for t in T], 864, "t"),
        ([f"X{t}.5" for t in T], 864.5, "t"),
        ([f"{t},5" for t in T], 864.5, "t"),
        ([f"wl-{t}" for t in T], 864, "wl"),
        ([f"ch1_{t}" for t in T], 864, "ch1"),
        ([f"shift ({t} cm-1)" for t in T], 864, "shift (cm-1)"),
        ([f"{t + 140:,}" for t in T], 1004, "t"),
        ([f"t={t - 870}s" for t in T], -6, "s"),
        ([f"{t:.2e}" for t in T], 864, "t"),
        ([f"{856 + i / 10:g}" for i in range(30)], 856.7, "t"),
        (["0", "0.1", *map(str, range(1, 29))], 6, "t"),
        (DAYS, 14, "days since 2024-02-20"),
        (DAYS.date, 14, "days since 2024-02-20"),
        (DAYS.strftime("%Y-%m-%d"), 14, "days since 2024-02-20"),
        (DAYS.to_period("D"), 14, "days since 2024-02-20"),
        (pd.to_timedelta(T, "ms"), 0.864, "seconds"),
        (pd.MultiIndex.from_product([["absorbance"], NM]), 864, "nm"),
        ([f"x{i}" for i in range(30)], 7, "index"),
        ([f"V{i + 1}" for i in range(30)], 7, "index"),
        ([f"x_{i + 1 + (i > 3):03}" for i in range(30)], 7, "index"),
        ([f"gene{7 * i % 31 + 90}" for i in range(30)], 7, "index"),
    ],
)
def test_headers_give_their_grid_and_are_checked(headers, point, label):
    table = frame(headers)
    fitted = pickle.loads(pickle.dumps(MRMR(1).fit(table, Y)))
    assert fitted.selected_points_.item() == pytest.approx(point)
    assert plotting.plot_relevance(fitted).get_xlabel() == label
    assert_array_equal(fitted.transform(table), A[:, [7]])
    with pytest.raises(ValueError, match=r"another grid|same order"):
        fitted.transform(table.iloc[:, ::-1])


@pytest.mark.parametrize(
    ("headers", "point", "message"),
    [
        ([f"{t}_5" for t in T], 7, "'850_5' is not a number"),
        ([*T[:5], "860_5", *T[6:]], 7, "'860_5' is not a number"),
        ([*map(str, T[:7]), "862.1", *map(str, T[8:])], 862, "'862.1'.*second '862'"),
        ([*NM[:7], "862 nm.1", *NM[8:]], 862, "second '862 nm'"),
        ([*(f"{t}.0" for t in T[:29]), "850.0.1"], 864, "second '850.0'"),
        (["Unnamed: 0", *map(str, T[1:])], 7, "'Unnamed: 0'"),
        ([*T[:29], "batch"], 7, "'batch'"),
        (["sample_id", *(f"V{i}" for i in range(29))], 7, "'sample_id'"),
        ([f"1,{t}" for t in T], 1.864, "decimal comma"),
    ],
)
def test_doubtful_headers_warn_once(headers, point, message):
    with pytest.warns(UserWarning, match=message) as caught:
        fitted = MRMRCV("lda", max_features=1).fit(frame(headers), Y)
    assert (len(caught), caught[0].filename) == (1, __file__)
    assert fitted.selected_points_.item() == point
    assert fitted.score(frame(headers), Y) > 0.9


@pytest.mark.parametrize(
    "make",
    [
        lambda X, names: pl.DataFrame(X, schema=names),
        lambda X, names: pa.table(dict(zip(names, X.T, strict=True))),
        lambda X, names: xr.DataArray(X, {"band": names}, ["curve", "band"]),
        lambda X, names: np.rec.fromarrays(X.T, names=names),
    ],
    ids=["polars", "arrow", "xarray", "records"],
)
@pytest.mark.parametrize(
    ("names", "point"), [(NM, 864), ([f"V{i}" for i in range(30)], 7)]
)
def test_other_libraries(make, names, point):
    model = MRMRCV("lda", max_features=1).fit(make(A, names), pl.Series(Y))
    assert model.selected_points_.item() == point
    assert model.feature_names_in_.tolist() == names
    assert model.score(frame(names), Y) == model.score(make(A, names), Y) > 0.9
    with pytest.raises(ValueError, match=r"another grid|same order"):
        model.predict(make(A[:, ::-1], names[::-1]))


def test_xarray_keeps_its_unit():
    X = xr.DataArray(A, {"band": ("band", T, {"units": "nm"})}, ["curve", "band"])
    assert plotting.plot_relevance(MRMR(1).fit(X, Y)).get_xlabel() == "band (nm)"


def test_multiindex_of_a_surface_and_of_names():
    surface = frame(pd.MultiIndex.from_product([range(5), 10 * np.arange(6)]))
    assert MRMR(1).fit(surface, Y).selected_points_.tolist() == [[1, 10]]
    table = frame(pd.MultiIndex.from_product([["a", "b"], T[:15]]))
    with pytest.raises(ValueError, match="another order"):
        MRMR(1).fit(table, Y).transform(table.iloc[:, ::-1])


def test_what_the_numbers_are_of_is_checked_too():
    fitted = MRMR(1).fit(frame(NM), Y)
    assert_array_equal(fitted.transform(frame(T)), fitted.transform(FDataGrid(A, T)))
    with pytest.raises(ValueError, match="feature names should match"):
        fitted.transform(frame([f"{t} mm" for t in T]))
    with pytest.warns(UserWarning, match="does not have valid feature names"):
        fitted.transform(pd.DataFrame(A))
    with pytest.warns(UserWarning, match="matched by position"):
        MRMR(1).fit(frame(DAYS), Y).transform(frame(DAYS + pd.Timedelta(days=365)))


def test_tolerance_is_in_the_headers_unit_on_any_copy_of_the_grid():
    stable = StabilitySelection(MRMR(1), n_resamples=3, tolerance=5, random_state=0)
    assert T[stable.fit(frame(NM), Y).frequency_ == 1].tolist() == [
        860,
        862,
        864,
        866,
        868,
    ]
    single = frame((1000 + np.arange(30) / 10).astype(np.float32))
    for tenths in (1, 2, 3):
        stable.set_params(tolerance=tenths / 10)
        assert stable.fit(single, Y).frequency_.sum() == 1 + 2 * tenths


def test_float32_copy_is_the_same_grid():
    t = np.linspace(3000, 3010, 30)
    fitted = MRMR(1).fit(FDataGrid(A, t), Y)
    assert_array_equal(fitted.transform(frame(t.astype(np.float32))), A[:, [7]])
    with pytest.raises(ValueError, match="another grid"):
        MRMR(1).fit(frame(1.7e9 + T), Y).transform(frame(1.7e9 + T + 1))
    X, _ = MODELS["G1"].sample(5, random_state=0)
    copy = FDataGrid(X.data_matrix, X.grid_points[0].astype(np.float32))
    assert_allclose(*map(MODELS["G1"].posterior, (X, copy)))


def test_descending_grid():
    up, down = frame(T), frame(T).iloc[:, ::-1]
    stable = StabilitySelection(MRMR(2), n_resamples=9, tolerance=2, random_state=0)
    assert_array_equal(
        stable.fit(up, Y).frequency_[::-1], stable.fit(down, Y).frequency_
    )
    assert plotting.plot_selection(stable, down, Y).texts[0].xy[0] == 864
    assert best(down, exclude=[(908, 866), (850, 862)]) == 864
    methods = {
        "MH": MaximaHunting(),
        "own": MRMRCV("nb", selector=MRMR(exclude=range(22))),
    }
    options = {"methods": methods | {"Base": "Base"}, "classifiers": "knn", "cv": 2}
    ours = evaluate(down, Y, **options).summary().set_index("method")["accuracy"]
    assert (ours[["MH", "own"]] > 90).all()
    assert ours["Base"] == evaluate(up, Y, **options).summary()["accuracy"].iloc[-1]


@pytest.mark.parametrize("kind", [MRMR, PartialMRMR])
@pytest.mark.parametrize(
    "exclude",
    [
        [(850, 852), (857, 908)],
        np.array([[-np.inf, 852], [858, np.inf]]),
        1 * ~np.isin(T, [854, 856]),
        (1.0 * ~np.isin(T, [854, 856])).tolist(),
    ],
)
def test_ranges_and_masks(kind, exclude):
    assert sorted(kind(exclude=exclude).fit(frame(NM), Y).selected_points_) == [
        854,
        856,
    ]


def test_points_that_were_probably_meant_otherwise():
    with pytest.warns(UserWarning, match=r"lie at 35 to 39.*exclude=\[\(25, 29\)\]"):
        best(frame(10 + np.arange(30)), exclude=range(25, 30))
    with pytest.raises(ValueError, match=r"exclude=\[\(860, 870\)\]"):
        best(frame(T), exclude=(860, 870))
    with pytest.warns(UserWarning, match="holds no point: X has no grid"):
        best(A, exclude=[(860, 870)])
    with pytest.warns(UserWarning, match="29 entries for 30 points"):
        best(A, exclude=[0, 1] * 14 + [0])
    with pytest.raises(ValueError, match="from 0 to 29"):
        best(A, exclude=range(10**12))
    assert best(frame(1 + np.arange(30)), exclude=range(25, 30)) == 8
    assert best(frame(T), include=[(870, 870)]) == 870


@pytest.mark.parametrize(
    ("X", "message"),
    [
        (frame(NM).assign(when=pd.Timestamp("2024-01-01")), "Column 'when'.*dates"),
        (frame(NM).assign(when=datetime.date(2024, 1, 1)), "Column 'when'.*dates"),
        (pl.DataFrame(A).with_columns(when=datetime.date(2024, 1, 1)), "Column 'when'"),
        (pl.DataFrame(A).with_columns(a=pl.lit(None, pl.Int64)), "MissingValuesInterp"),
        (pl.DataFrame(A).lazy(), "Collect it"),
        ([*A[:79].tolist(), [1, 2]], "curve 79 has 2.*common grid"),
        (pd.Series(list(A)), "np.vstack"),
        (A.reshape(80, 10, 3), r"3 dimensions.*FDataGrid"),
        (np.where(A > 3, "n.d.", A.astype(str)), "holds 'n.d.'"),
        (np.where(A > 3, np.nan, A), "MissingValuesInterpolation"),
    ],
)
def test_errors_name_the_cause_and_the_cure(X, message):
    with pytest.raises((ValueError, TypeError), match=message):
        best(X)


@pytest.mark.parametrize("as_text", [str, lambda value: value])
def test_response_with_a_cell_of_text(as_text):
    X, fat = load_tecator(target="fat")
    y = [as_text(value) for value in fat.tolist()]
    y[9] = "<1"
    with pytest.warns(UserWarning, match="classes, because y holds '<1' for curve 9"):
        MRMR(1).fit(X, y)
    with pytest.raises(ValueError, match="'<1' for curve 9"):
        MRMRCV("ridge").fit(X, y)


@pytest.mark.parametrize("twin", ["Sick", "sick ", "SICK\xa0"])
def test_labels_that_differ_in_case_or_spaces(twin):
    with pytest.warns(UserWarning, match="differ only in case or spaces"):
        MRMR(1).fit(A, ["sick", "well"] * 39 + [twin] * 2)


@pytest.mark.parametrize("sign", [1, -1])
def test_sorted_response_in_unshuffled_folds(sign):
    X, fat = load_tecator(target="fat")
    order = np.argsort(sign * fat + np.arange(215) % 3)
    model = MRMRCV(LinearRegression(), max_features=1)
    with pytest.warns(UserWarning, match="sorted by y"):
        model.fit(X[order], fat[order])
    model.set_params(cv=KFold(shuffle=True, random_state=0)).fit(X[order], fat[order])


def test_real_sets_raise_no_warning():
    index = reference_file("data/suite/index.csv")
    for entry in pd.read_csv(index).itertuples():
        table = pd.read_csv(index.with_name(f"{entry.name}.csv.gz")).dropna()
        X, learner = table.filter(regex=r"^\d"), "ridge"
        if entry.task == "classes":
            learner = "lda"
        with warnings.catch_warnings(action="error"):
            warnings.filterwarnings("ignore", "Neighbouring")  # the groups are left out
            model = MRMRCV(learner, max_features=1).fit(X, table["y"])
        assert model.selected_points_.item() == float(model.get_feature_names_out()[0])
