"""The command `windows`, on curves and on a daily series."""

import io
import json

import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("always::UserWarning")

RNG = np.random.default_rng(0)
DAYS = pd.date_range("1970-01-01", "2020-12-31")
TEMP = pd.Series(RNG.normal(size=len(DAYS)).round(2), DAYS)
YEARS = np.arange(1971, 2021)
MARCH = np.array([TEMP[f"{year}-03"].mean() for year in YEARS])
LAGS = "--series-values temp --dates Year --day 04-30 --before 150"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    weather = pd.DataFrame({"date": DAYS, "temp": TEMP.to_numpy()})
    weather.to_csv("dates.csv", index=False)
    parts = {"Year": DAYS.year, "Month": DAYS.month, "Day": DAYS.day}
    pd.DataFrame(parts).assign(temp=weather["temp"]).to_csv("ymd.csv", index=False)
    doy = (100 - 40 * MARCH + np.random.default_rng(1).normal(size=50)).round()
    pd.DataFrame({"Year": YEARS, "doy": doy}).to_csv("bloom.csv", index=False)
    recent = weather["temp"].rolling(5).mean().fillna(0)
    deaths = (
        150 + 20 * recent + np.random.default_rng(1).normal(size=len(DAYS))
    ).round()
    daily = weather.assign(**parts, death=deaths)
    daily[:730].to_csv("daily.csv", index=False)


@pytest.mark.parametrize(
    "series", ["dates.csv --series-dates date", "ymd.csv --series-dates Year,Month,Day"]
)
def test_a_series_and_its_outcomes(run, series):
    command = f"windows bloom.csv --target doy --series {series} {LAGS}"
    status, out, _ = run(command + " --format json --plot a.png")
    report = json.loads(out)
    (window,) = report["windows"]
    assert (status, report["doubts"], report["converged"]) == (0, [], True)
    assert window["start_lower"] <= -60 <= window["start_upper"]
    assert window["end_lower"] <= -30 <= window["end_upper"]
    assert window["effect_lower"] < -40 < window["effect_upper"]
    assert len(report["effect_curve"]) == 151
    assert run(command)[1].startswith("There is an effect of temp on doy")
    assert pd.read_csv(io.StringIO(run(command + " --format csv")[1])).shape == (1, 11)


def test_the_outcomes_may_be_in_the_series(run):
    series = "--series daily.csv --series-dates date --series-values temp"
    status, out, err = run(
        f"windows daily.csv --target death {series} --dates date --before 20 "
        "--kind continuous --ordered"
    )
    assert status == 0
    assert "20 rows are left out" in err
    assert "from -4 to 0 (days)" in out


@pytest.mark.parametrize("command", ["locate", "fit", "windows"])
@pytest.mark.parametrize(
    ("words", "dates"),
    [
        ("dates.csv --reference bloom.csv --target doy", "date"),
        ("ymd.csv --reference bloom.csv --target doy", "Year,Month,Day"),
        ("daily.csv --target death", "date"),
        ("dates.csv --target temp", "date"),
    ],
)
def test_a_series_is_named_as_one(run, command, words, dates):
    status, _, err = run(f"{command} {words}")
    assert status == 1
    assert "one long series" in err
    assert f"skfda-mrmr windows OUTCOMES --series SERIES --series-dates {dates}" in err
    assert "--long" not in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--series-dates date --dates Year", "give all of --series, --series-dates"),
        ("--series-dates day " + LAGS, "Unknown column 'day'"),
        ("--series-dates date " + LAGS.replace("--day 04-30", ""), "--day 04-30"),
        ("--series-dates date " + LAGS.replace("04-30", "02-29"), "Row 1 below"),
        ("--series-dates date " + LAGS.replace("150", "30000"), "lower --before"),
        ("--series-dates date --reference bloom.csv " + LAGS, "Leave out"),
    ],
)
def test_refusals(run, words, message):
    status, _, err = run(f"windows bloom.csv --target doy --series dates.csv {words}")
    assert status == 1
    assert message in err


def test_sites(run):
    weather = pd.read_csv("dates.csv")
    both = [weather.assign(site="a"), weather.assign(site="b", temp=-weather["temp"])]
    pd.concat(both).to_csv("sites.csv", index=False)
    bloom = pd.read_csv("bloom.csv")
    both = [bloom.assign(site="a"), bloom.assign(site="b", doy=200 - bloom["doy"])]
    pd.concat(both).to_csv("both.csv", index=False)
    command = (
        f"windows both.csv --target doy --series sites.csv --series-dates date {LAGS}"
    )
    assert "name them with --sites" in run(command)[2]
    report = json.loads(run(command + " --sites site --format json")[1])
    window = min(report["windows"], key=lambda each: each["effect"])
    assert window["effect"] == pytest.approx(-40, abs=3)


def test_locate_names_the_command_first(run):
    values = RNG.normal(size=(150, 40))
    table = pd.DataFrame({"y": values[:, 10:25].sum(axis=1) + RNG.normal(size=150)})
    table.join(pd.DataFrame(values)).to_csv("wide.csv", index=False)
    first = run("locate wide.csv --target y")[1].split("\n")[0]
    assert first.startswith("**Check first.** The effect seems to be spread")
    assert "Use skfda-mrmr windows" in first
    assert "from 10 to 24" in run("windows wide.csv --target y")[1]
    assert "for a band's centre" in run("locate wide.csv --target y --width 14")[1]
