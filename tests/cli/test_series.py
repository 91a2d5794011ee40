"""Daily series as weather services write them, and the traps of cutting curves."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from skfda_mrmr import ImpactWindows
from skfda_mrmr.datasets import lagged_curves
from skfda_mrmr.inputs.axes import date_text, read_dates, read_headers
from skfda_mrmr.inputs.curves._lags import _codes_among
from skfda_mrmr.samples import _design
from skfda_mrmr.simulation import OrnsteinUhlenbeck

from ..walks import values_of, walks

pytestmark = pytest.mark.filterwarnings("always::UserWarning")

RNG = np.random.default_rng(0)
DAYS = pd.date_range("1980-01-01", "2020-12-31")
SEASON = 10 - 9 * np.cos(2 * np.pi * DAYS.day_of_year / 365)
WEATHER = OrnsteinUhlenbeck(9, 2)
TEMP = pd.Series(SEASON + values_of(WEATHER, 1, len(DAYS), RNG)[0], DAYS).round(1)
YEARS = np.arange(1981, 2021)
BLOOM = [100 - 8 * TEMP[f"{year}-03"].mean() + RNG.normal() for year in YEARS]
LINES = [f"{day:%Y-%m-%d},{value}" for day, value in TEMP.items()]
SERIES = "--series s.csv --series-dates date --series-values temp"
MARCH = f"windows o.csv --target y --dates year --day 04-30 --before 90 {SERIES}"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("date,temp", *LINES)
    pd.DataFrame({"year": YEARS, "y": BLOOM}).to_csv("o.csv", index=False)


def write(*lines):
    with open("s.csv", "w") as file:  # noqa: PTH123
        file.write("\n".join([*lines, ""]))


def report_of(run, command):
    status, out, err = run(command + " --format json")
    assert status == 0, err
    return json.loads(out), err


def test_the_report_and_the_plot_name_the_dates_and_the_variable(run, tmp_path):
    report, _ = report_of(run, MARCH + " --plot a.svg")
    assert "effect of temp on y" in report["sentence"]
    assert (
        "Day 0 is 30 April, so in a year without a leap day that is 1 to 31 March."
        in report["sentence"]
    )
    picture = (tmp_path / "a.svg").read_text()
    assert all(
        words in picture for words in ("1 to 31 March", "of temp", "from 30 April")
    )


SERIALS = (DAYS - pd.Timestamp("1899-12-30")).days


@pytest.mark.parametrize(
    ("lines", "told"),
    [
        (["date,temp", "yyyy-mm-dd,deg C", *LINES], ""),
        (["date,temp", ",(C)", *LINES, "Total,149000.5"], "'Total'"),
        (
            ["date,temp", "NA,NA", *LINES, "NA,3.5", "NA,NA"],
            "1 rows of the series have no date",
        ),
        (["date,temp", *map("{},{}".format, SERIALS, TEMP)], "29221 in row 1"),
        (["date,temp", *(f"{d.day}{d:%b%Y},{v}" for d, v in TEMP.items())], ""),
    ],
    ids=["units", "totals", "NA", "serial", "Stata"],
)
def test_the_same_series_written_otherwise(run, lines, told):
    expected, _ = report_of(run, MARCH)
    write(*lines)
    report, err = report_of(run, MARCH)
    assert report["windows"] == expected["windows"]
    assert told in err if told else not err


def test_a_header_with_a_comma(run):
    write('date,"Temp,max(C)"', *LINES)
    report, _ = report_of(run, MARCH.replace("values temp", "values Temp,max(C)"))
    assert "effect of Temp,max(C) on y" in report["sentence"]


@pytest.mark.parametrize("is_blank", [False, True])
def test_outcomes_without_a_curve_are_left_out_and_counted(run, is_blank):
    early = [line[:11] for line in LINES if line < "1986"] * is_blank
    write("date,temp", *early, *(line for line in LINES if line > "1986"))
    report, err = report_of(run, MARCH)
    assert report["n_curves"] == 35
    assert "5 rows are left out" in err


def test_a_code_for_missing_days_is_named_with_its_cure(run):
    is_missing = np.random.default_rng(1).random(len(LINES)) < 0.01
    write(
        "date,temp",
        *np.where(is_missing, [f"{line[:11]}-99.9" for line in LINES], LINES),
    )
    doubt = report_of(run, MARCH)[0]["doubts"][0]
    assert "--series-missing -99.9, and fill the gaps with --interpolate" in doubt
    report, _ = report_of(run, MARCH + " --series-missing -99.9 --interpolate")
    assert not report["doubts"]
    assert report["windows"][0]["effect"] == pytest.approx(-8, abs=0.6)


RAIN = (RNG.lognormal(1, 1.2, 9000) * (RNG.random(9000) < 0.3)).round(1)


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        (TEMP, []),
        (RAIN, []),
        (np.r_[RAIN, 99.9, 999.9], [999.9]),
        (np.r_[RAIN, -9], [-9]),
        (np.r_[TEMP, -99, -9999, 9999], [-9999, -99, 9999]),
        (np.r_[TEMP, [-500] * 3], [-500]),
        (np.r_[TEMP - 20, -9, -9.9], []),
    ],
)
def test_which_values_look_like_codes(values, codes):
    assert _codes_among(np.asarray(values)) == codes


@pytest.mark.parametrize("first", ["04-10", "12-20"])
def test_curves_that_are_cut_at_ys_own_date(run, first):
    lags = np.random.default_rng(0).integers(25, size=len(YEARS))
    dates = pd.to_datetime([f"{year - 1}-{first}" for year in YEARS]) + pd.to_timedelta(
        lags, "D"
    )
    command = f"windows o.csv --dates date --before 60 {SERIES} --target "
    pd.DataFrame({"date": dates, "lag": lags, "y": BLOOM}).to_csv("o.csv", index=False)
    assert "--day" in report_of(run, command + "lag")[0]["doubts"][0]
    assert not any(
        "--day" in doubt for doubt in report_of(run, command + "y")[0]["doubts"]
    )


def test_ordered_outcomes_are_sorted_and_filtered_within_their_sites(run):
    rng = np.random.default_rng(0)
    days = DAYS[:400]
    series = pd.MultiIndex.from_product([list("abcdef"), days], names=["site", "date"])
    table = pd.DataFrame({"temp": walks(6, 400, rng).ravel()}, series).reset_index()
    table.to_csv("s.csv", index=False)
    outcomes = table.assign(y=walks(6, 400, rng).ravel())[
        table["date"].isin(days[20::6])
    ]
    command = f"windows o.csv --target y --dates date --before 15 --sites site {SERIES}"
    outcomes.to_csv("o.csv", index=False)
    expected, _ = report_of(run, command + " --ordered --groups site --within yes")
    assert not expected["windows"]
    for rows in (outcomes.sort_values("date"), outcomes.sample(frac=1, random_state=0)):
        rows.to_csv("o.csv", index=False)
        report, _ = report_of(run, command + " --ordered")
        assert report["effect_curve"] == expected["effect_curve"]
    assert report_of(run, command)[0]["windows"]


def test_curves_that_nearly_coincide_in_time_are_compared_between_groups(monkeypatch):
    rng = np.random.default_rng(0)
    years = YEARS.repeat(8)
    dates = pd.to_datetime([f"{year}-06-15" for year in years])
    X = lagged_curves(
        TEMP,
        dates + pd.to_timedelta(rng.integers(3, size=320), "D"),
        before=0,
        after=50,
    )
    y = X.data_matrix[:, 10:31, 0].mean(axis=1) + 1.6 * rng.normal(size=320)
    estimator = ImpactWindows(random_state=0).fit(X, y, years)
    assert not estimator.within_
    assert estimator.windows_["effect"].item() == pytest.approx(1, abs=0.4)
    monkeypatch.setattr(_design, "_LONGEST_SHIFT", 0)
    with pytest.warns(UserWarning, match="No window"):
        assert estimator.fit(X, y, years).within_


@pytest.mark.parametrize(
    "zone", ["Europe/Madrid", "Europe/London", "America/Lima", "Asia/Tokyo"]
)
def test_time_zones(zone):
    local = pd.date_range("2019-01-01", "2019-12-31", tz=zone)
    series = pd.Series(range(365), local)
    for rows in ([20, 200], [20, 30], [190, 200]):
        naive = series.tz_localize(None)
        pairs = [
            (series.tz_convert("UTC"), local[rows]),
            (series, local[rows].tz_convert("UTC")),
            (naive.tz_localize("UTC"), local[rows]),
        ]
        if zone == "Europe/London" and rows == [20, 30]:  # where it is UTC
            pairs.pop(0)
        for own, dates in pairs:
            assert_array_equal(
                lagged_curves(own, dates, before=1).data_matrix[:, 1, 0], rows
            )


def test_a_series_in_utc_beside_dates_without_a_zone_warns():
    series = pd.Series(
        range(99), pd.date_range("2019-01-01", periods=99, tz="Asia/Tokyo")
    )
    with pytest.warns(UserWarning, match="a day off"):
        lagged_curves(series.tz_convert("UTC"), ["2019-02-01"], before=1)


@pytest.mark.parametrize(
    "form",
    [
        "1981-4-{}",
        "{}Apr1981",
        "{} April, 1981",
        "{}/Apr/1981",
        "1981/04/{}",
        "{} aprile 1981",
        "{}.4.1981",
    ],
)
def test_series_and_headers_read_the_same_dates(form):
    cells = [form.format(day) for day in (8, 9, 18)]
    assert date_text(read_dates(cells, str).days[0]) == "1981-04-08"
    grid = read_headers(pd.Index(cells)).grid
    assert (grid.start, grid.points.tolist()) == (
        pd.Timestamp("1981-04-08"),
        [0, 1, 10],
    )


@pytest.mark.parametrize("name", ["Junk", "marraskuuta", "Decade", "Ma"])
def test_three_letters_make_no_month(name):
    with pytest.raises(ValueError, match="no date"):
        read_dates([f"18 {name} 1981"], str)
