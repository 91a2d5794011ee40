"""Curves that are cut from a daily series."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from skfda_mrmr import CurvePreparation
from skfda_mrmr.datasets import lagged_curves

DAYS = pd.date_range("2023-01-01", "2024-12-31")
SERIES = pd.Series(100.0 * DAYS.month + DAYS.day, DAYS, name="temp")


def values(series=SERIES, dates=("2024-03-01",), before=2, **options):
    return lagged_curves(series, dates, before=before, **options).data_matrix[..., 0]


def test_leap_days_and_the_new_year():
    dates = ["2023-03-01", "2024-03-01", "2024-01-01", "2024-01-01"]
    X = lagged_curves(SERIES.sample(frac=1, random_state=0), dates, before=2, after=1)
    assert_array_equal(X.grid_points[0], [-2, -1, 0, 1])
    assert X.data_matrix[..., 0].tolist() == [
        [227, 228, 301, 302],
        [228, 229, 301, 302],
        [1230, 1231, 101, 102],
        [1230, 1231, 101, 102],
    ]


@pytest.mark.parametrize(
    "index",
    [
        DAYS.date,
        DAYS.to_period("D"),
        (DAYS + pd.Timedelta(hours=23)).tz_localize("Asia/Tokyo"),
        DAYS.strftime("%Y%m%d").astype(int),
        *(DAYS.strftime(f) for f in ("%d/%m/%Y", "%m/%d/%Y", "%Y/%m/%d", "%d %B %Y")),
    ],
)
def test_kinds_of_dates(index):
    assert values(SERIES.set_axis(index)).tolist() == [[228, 229, 301]]


def test_missing_days_are_for_the_filling():
    X = lagged_curves(SERIES.drop("2024-02-28"), ["2024-02-29", "2024-05-09"], before=4)
    assert np.isnan(X.data_matrix).sum() == 1
    assert CurvePreparation(interpolate=True).fit_transform(X)(-1)[0].item() == 228


def test_channels():
    X = lagged_curves(SERIES.to_frame().assign(rain=-SERIES), DAYS[9:11], before=3)
    assert X.coordinate_names == ("temp", "rain")
    assert X(0)[:, 0].tolist() == [[110, -110], [111, -111]]


BY_SITE = {"north": SERIES, "south": -SERIES["2024":]}


@pytest.mark.parametrize(
    "series",
    [
        BY_SITE,
        pd.concat(BY_SITE),
        pd.concat(BY_SITE).swaplevel(),
        pd.DataFrame(BY_SITE),
    ],
)
def test_sites_go_by_position(series):
    sites = pd.Series(["south", "north"], index=[1, 0])
    found = values(series, ["2024-03-01", "2023-03-01"], sites=sites)
    assert found.tolist() == [[-228, -229, -301], [227, 228, 301]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"series": SERIES.iloc[[*range(500), 7]]},
            "2023-01-08 comes again in row 500",
        ),
        ({"dates": ["2024-03-01", "01-03-24"]}, "Row 1 of the dates.*two-digit year"),
        ({"dates": ["01/03/2024"]}, "the day or the month comes first"),
        ({"dates": ["2023-02-29"]}, "not in the calendar"),
        ({"dates": [2024]}, "a year at most"),
        ({"dates": [None]}, "no date"),
        ({"dates": ["2024-03-01", "2023-01-02"]}, "row 1 of the dates.*2022-12-31"),
        ({"dates": ["2024-12-31"], "after": 1}, "lower after"),
        ({"series": SERIES.reset_index()}, "only counts its rows"),
        ({"series": SERIES.astype(str) + "C"}, "Row 0 of the series.*no number"),
        ({"series": BY_SITE, "sites": ["east"]}, "'east' of row 0"),
        ({"series": BY_SITE, "sites": ["south"], "before": 99}, "from 2024-01-01"),
        ({"series": pd.concat(BY_SITE)}, "if sites is given"),
        ({"before": 0}, "fewer than two days"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        values(**options)
