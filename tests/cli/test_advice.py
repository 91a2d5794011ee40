"""What a command advises works as printed, and what it doubts stands first."""

import json
import logging
import re
import warnings

import numba
import numpy as np
import pandas as pd
import pytest

from skfda_mrmr.cli._console import announcing
from skfda_mrmr.datasets import read_curves
from tests.helpers import reference_file

pytestmark = pytest.mark.filterwarnings("always::UserWarning")

ADVICE = re.compile(r"(?:with|Pass|use|id:) (--(?:long|groups|kind) [^;.]+)")
RNG = np.random.default_rng(0)


def follow(run, command):
    """Run a command, and again with the options that it advises. Return its report."""
    _, out, err = run(command)
    status, out, err = run(f"{command} {ADVICE.search(err)[1]} --format json")
    assert status == 0, err
    return json.loads(out)


@pytest.mark.parametrize(
    ("name", "options", "n_curves", "is_found"),
    [
        ("few_speakers", "--target cohort", 360, False),
        ("ten_doses", "--target ppm", 60, True),
        ("long_formants", "--target vowel", 20, None),
        ("long_no_header_id_last", "--target 4", None, None),
        ("long_three_ids", "--target event", None, None),
        (
            "long_total_row",
            "--target condition --long subject,trial time pupil",
            48,
            None,
        ),
    ],
)
def test_advice_on_the_reference_files(run, name, options, n_curves, is_found):
    report = follow(run, f"locate {reference_file(f'files/{name}.csv')} {options}")
    assert n_curves in (None, report["n_curves"])
    assert is_found in (None, bool(report["intervals"]))


def test_any_advice_on_reading_a_reference_file_works():
    followed = 0
    for path in sorted(reference_file("files").glob("*.[cd][sa][vt]")):
        try:
            with warnings.catch_warnings(record=True, action="always") as caught:
                read_curves(path)
            told = " ".join(str(each.message) for each in caught)
        except ValueError as error:
            told = str(error)
        if advice := re.search(r"values with (long=\[.*?\](, header=False)?);", told):
            with warnings.catch_warnings(action="ignore"):
                X, table = eval(f"read_curves(path, {advice[1]})")
            assert 1 < len(X) == len(table) < len(path.read_text().splitlines()) / 2
            followed += 1
    assert followed >= 10


OTHERS = {
    "paired_conditions": (
        "condition --long subject,condition time value --groups subject",
        "compared within their groups",
    ),
    "long_running_clock": (
        "gesture --long trial ms ax --interpolate",
        "its own stretch of time",
    ),
    "long_entered_twice": ("arm --long mouse day volume", "twice. Keep one"),
    "long_mice": (
        "arm --long mouse day volume --reference long_mice_visits.csv",
        "A point that matters",
    ),
}


@pytest.mark.parametrize("name", OTHERS)
def test_other_reference_files(run, monkeypatch, name):
    options, told = OTHERS[name]
    monkeypatch.chdir(reference_file("files"))
    assert told in "".join(run(f"locate {name}.csv --target {options}")[1:])


def test_scans_beside_a_grid_are_no_long_table():
    assert len(read_curves(reference_file("files/wide_with_scans.csv"))[0]) == 72


@pytest.fixture
def long(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    levels = {
        "subject": [*"abcdef"],
        "cue": ["go", "stop"],
        "side": ["l", "r"],
        "time": range(8),
    }
    table = pd.MultiIndex.from_product(levels.values(), names=levels).to_frame(
        index=False
    )
    table["signal"] = RNG.normal(size=len(table)).round(3)
    return table


def test_three_ids_are_advised(run, long):
    long.to_csv("a.csv", index=False)
    assert follow(run, "locate a.csv --target cue")["n_curves"] == 24
    assert (
        follow(run, "locate a.csv --target cue --long subject,cue time signal")[
            "n_curves"
        ]
        == 24
    )


def test_advice_without_a_header(run, long):
    long["id"] = np.arange(len(long)) // 8 + 1
    long[["signal", "time", "id"]].to_csv("a.csv", index=False, header=False)
    assert follow(run, "locate a.csv --target 3")["n_curves"] == 24


def test_a_reference_may_differ_in_a_column_that_is_not_used(run, long):
    long.query("cue == 'go' and side == 'l'").to_csv("a.csv", index=False)
    visits = {
        "subject": [*"abcdef" * 2],
        "visit": np.arange(12) // 6,
        "arm": [*"xy" * 6],
    }
    pd.DataFrame(visits).to_csv("b.csv", index=False)
    command = "locate a.csv --long subject time signal --reference b.csv --target "
    assert run(command + "arm")[0] == 0
    assert "two references: 'visit'" in run(command + "visit")[2]


@pytest.mark.parametrize("command", ["locate", "fit --points 1", "select --points 1"])
def test_doubts_stand_first(run, tmp_path, command):
    speakers = np.arange(60) // 6
    values = RNG.normal(size=(60, 12)) + 3 * RNG.normal(size=(10, 12))[speakers]
    table = pd.DataFrame(values, columns=np.arange(12) * 5)
    table = table.assign(speaker=[f"s{i}" for i in speakers], kind=speakers % 2 == 0)
    table.to_csv(tmp_path / "a.csv", index=False)
    command = f"{command} --target kind {tmp_path / 'a.csv'}"
    assert re.match(r"\*\*Check first\.\*\* .*--groups speaker", run(command)[1])
    assert (
        "--groups speaker"
        in json.loads(run(command + " --format json")[1])["doubts"][0]
    )
    assert follow(run, command)["doubts"] == []


@pytest.mark.parametrize("is_wanted", [True, False])
def test_compiling_is_told_once(capsys, monkeypatch, is_wanted):
    monkeypatch.setattr(logging.getLogger("skfda_mrmr"), "disabled", False)
    twice = numba.njit(lambda x: 2 * x)
    with announcing(is_wanted):
        assert twice(1) == twice(1.0) == 2
    assert capsys.readouterr().err.count("compiling") == is_wanted
