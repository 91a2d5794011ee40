"""Tables with a row for each value."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda.representation import FDataIrregular

from skfda_mrmr import MRMR, CurvePreparation, fit_model
from skfda_mrmr.datasets import read_curves

from .samples import FAT, IDS, VALUES, T, assert_curves

NAMES = ["id", "nm", "value"]
TABLE = pd.DataFrame(
    {
        "fat": FAT.repeat(20),
        "id": np.repeat(IDS, 20),
        "value": VALUES.ravel(),
        "nm": np.tile(T, 12),
    }
)


def text(table, **options):
    return table.to_csv(index=False, **options)


@pytest.mark.parametrize("marks", [{}, {"sep": ";", "decimal": ","}, {"sep": "\t"}])
def test_rows_in_any_order(read, marks):
    shuffled = TABLE.sample(frac=1, random_state=0)
    X, table = read("A title\n" + text(shuffled, **marks), long=NAMES)
    order = [IDS.index(name) for name in shuffled["id"].unique()]
    assert_curves(X, values=VALUES[order])
    assert table.to_dict("list") == {
        "fat": list(FAT[order]),
        "id": [IDS[i] for i in order],
    }
    assert X.argument_names == ("nm",)


def test_own_times_and_several_values(read):
    X, _ = read(
        text(TABLE.assign(twice=2 * TABLE["value"]).drop(21)),
        long=["id", "nm", "twice", "value"],
    )
    assert isinstance(X, FDataIrregular)
    assert X.coordinate_names == ("twice", "value")
    assert_array_equal(X[1].points.ravel(), np.delete(T, 1))
    assert_allclose(X[1].values, np.outer(np.delete(VALUES[1], 1), [2, 1]))


@pytest.mark.parametrize(
    ("form", "unit", "step"),
    [
        ("%Y-%m-%d", "D", 1),
        ("%d.%m.%Y", "D", 1),
        ("%Y%m%d", "D", 1),
        ("%d %b %Y", "D", 1),
        ("%H:%M", "h", 3600),
    ],
)
def test_times_may_be_dates(read, form, unit, step):
    times = pd.date_range("2023-12-20", periods=20, freq=unit).strftime(form)
    table = TABLE.assign(nm=np.tile(times, 12)).sample(frac=1, random_state=0)
    X, _ = read(
        text(table.sort_values("id", key=lambda ids: ids.map(IDS.index))), long=NAMES
    )
    assert_curves(X, step * np.arange(20))


def test_columns_that_vary_are_named(read):
    table = TABLE.assign(note=range(240), fat=TABLE["fat"].where(TABLE["nm"] == 810))
    with pytest.warns(UserWarning, match="vary within an id.*'note'"):
        assert read(text(table), long=NAMES)[1]["fat"].tolist() == list(FAT)


@pytest.mark.parametrize(
    ("table", "long", "message"),
    [
        (TABLE, None, "looks like a long table"),
        (TABLE, NAMES[:2], "one or more values"),
        (TABLE, ["id", "nm", "valeu"], "Did you mean 'value'"),
        (
            TABLE.replace({"nm": {830: 800}}),
            NAMES,
            "lines 2 and 5 .*'S1' the same time",
        ),
        (TABLE.replace({"nm": {830: "late"}}), NAMES, "line 5, column 4.*no time"),
        (TABLE.replace({"id": {"S2": ""}}), NAMES, "line 22, column 2.* is empty"),
        (TABLE.replace({"value": {VALUES[0, 2]: "<1"}}), NAMES, "line 4, column 3"),
    ],
)
def test_mistakes(read, table, long, message):
    with pytest.raises(ValueError, match=message):
        read(text(table), long=long)


def test_a_row_of_totals(read):
    with pytest.warns(UserWarning, match="called 'Total'"):
        read(text(TABLE) + "5,Total,99,1000", long=NAMES)


TRIALS = TABLE.assign(
    id=np.repeat(list("abcd"), 60), trial=np.tile([1, 2, 3], 4).repeat(20)
)
BY_TWO = [("id", "trial"), "nm", "value"]


def test_an_id_of_two_columns(read):
    reference = TRIALS[["trial", "id"]].drop_duplicates().assign(lab=range(12))[::-1]
    X, table = read(text(TRIALS), long=BY_TWO, reference=reference, on=["id", "trial"])
    assert_curves(X)
    assert table["id"].tolist() == list("aaabbbcccddd")
    assert table["trial"].tolist() == [1, 2, 3] * 4
    assert table["lab"].tolist() == list(range(12))


@pytest.mark.parametrize("long", [NAMES, None])
@pytest.mark.parametrize("dropped", [[], ["fat"]])
def test_the_column_that_tells_rows_apart_is_named(read, long, dropped):
    with pytest.raises(ValueError, match=r"long=\[\('id', 'trial'\), 'nm'") as error:
        read(text(TRIALS.drop(columns=dropped)), long=long)
    assert "mean" not in str(error.value)


def test_a_dataframe_keeps_its_digits_and_types():
    frame = TRIALS.assign(
        value=TRIALS["value"] / 3, fat=TRIALS["fat"].astype("category")
    )
    X, table = read_curves(frame.set_index(["id", "trial"]), long=BY_TWO)
    assert_array_equal(X.data_matrix[..., 0], VALUES / 3)
    assert list(table) == ["id", "trial", "fat"]
    assert table["fat"].dtype == "category"
    with pytest.raises(ValueError, match="A DataFrame takes long="):
        read_curves(frame)


@pytest.mark.parametrize(
    ("times", "step"),
    [
        (pd.date_range("2024-01-01", periods=20), 1),
        (pd.to_timedelta(range(20), "m"), 60),
    ],
)
def test_a_dataframes_dates_and_durations(times, step):
    X, _ = read_curves(TABLE.assign(nm=np.tile(times, 12)), long=NAMES)
    assert_curves(X, step * np.arange(20))


def test_a_misspelt_label_is_placed(read):
    table = TABLE.assign(kind=["CONTROL"] + ["control"] * 239)
    with pytest.warns(UserWarning, match="'CONTROL' on line 2 and 'control' on line 3"):
        read(text(table), long=NAMES)


@pytest.mark.parametrize(
    ("start", "step", "form", "first", "unit"),
    [("22:00", "15min", "%H:%M", 79_200, 900), ("2022-12-20", "D", "%b %d", 354, 1)],
)
def test_times_over_midnight_or_new_year(read, start, step, form, first, unit):
    times = pd.date_range(start, periods=20, freq=step).strftime(form)
    table = TABLE.assign(nm=np.tile(times, 12))
    with pytest.warns(UserWarning, match="taken to run past"):
        assert_curves(read(text(table), long=NAMES)[0], first + unit * np.arange(20))
    with pytest.warns(UserWarning, match="taken to run past"):
        late = read(text(table[15:]), long=NAMES)[0][0]  # it starts after the turn
    assert_array_equal(late.points.ravel(), first + unit * np.arange(15, 20))
    with pytest.warns(UserWarning, match="may run over"):
        read(text(table.sample(frac=1, random_state=0)), long=NAMES)


def test_a_stretch_of_time_for_each_id(read):
    times = pd.date_range("2024-01-01", periods=240, freq="72min")
    X, _ = read(text(TABLE.assign(nm=times)), long=NAMES)
    for fit in (fit_model, MRMR().fit):
        with pytest.raises((ValueError, TypeError), match="time within each") as error:
            fit(X, FAT)
        assert "pool" not in str(error.value)
    with pytest.warns(UserWarning, match="time within each curve"):
        CurvePreparation(pool=True).fit(X)


def said(read, content, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            read(content, **options)
        except ValueError as error:
            return str(error)
    return " ".join(str(each.message) for each in caught)


NUMBERS = TABLE.assign(id=np.arange(12).repeat(20))[["id", "nm", "value"]]


@pytest.mark.parametrize(
    ("content", "options", "long"),
    [
        (text(TABLE), {}, NAMES),
        (text(TABLE.sort_values("nm")), {}, NAMES),
        (NUMBERS.set_axis(range(1, 241)).to_csv(sep=" ", index_label=False), {}, NAMES),
        (text(NUMBERS, header=False), {"header": False}, ["1", "2", "3"]),
        (TRIALS.drop(columns="fat").to_csv(), {}, BY_TWO),
        (text(NUMBERS.assign(nm=NUMBERS["nm"] + NUMBERS["id"] / 100)), {}, NAMES),
    ],
    ids=["plain", "by time", "R", "no header", "two ids", "own times"],
)
def test_a_long_table_is_noticed(read, content, options, long):
    assert f"long={long}" in said(read, content, **options)


@pytest.mark.parametrize("name", ["replicate", "visit"])
@pytest.mark.parametrize("headers", [range(900, 904), ["x1", "x2", "x3", "x4"]])
def test_wide_replicates_are_not_long(read, name, headers):
    table = pd.DataFrame(VALUES[:, :4], columns=headers)
    table = table.assign(id=np.arange(12) // 3, **{name: np.arange(12) % 3})
    assert "long table" not in said(read, text(table))


ARFF = "@relation toy\n" + "".join(f"@attribute t{i} numeric\n" for i in range(3))


@pytest.mark.parametrize("options", [{}, {"header": False}])
@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("@problemName toy\n@data\n" + "1,2,3:4,5,6:up\n" * 4, ".ts"),
        (ARFF + "@data\n" + "'1,2,3\\n4,5,6',a\n" * 4, "ARFF"),
        (ARFF + "@data\n" + "1,?,3\n2,5,1\n" * 4, "ARFF"),
    ],
)
def test_other_formats_are_named(read, content, kind, options):
    assert f"in the {kind} format. Load it with" in said(read, content, **options)
