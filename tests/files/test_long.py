"""Tables with a row for each value."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda.representation import FDataIrregular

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
        (TABLE, None, "no grid.*long"),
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
