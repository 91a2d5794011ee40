import io
import json

import numpy as np
import pandas as pd
import pytest

from ..walks import walks

pytestmark = pytest.mark.filterwarnings("always::UserWarning")


@pytest.fixture
def path(tmp_path):
    rng = np.random.default_rng(0)
    values, age = walks(200, 30, rng), rng.normal(size=200)
    times = rng.exponential(np.exp(-values[:, 20] / 3))
    table = pd.DataFrame(values, columns=[f"{900 + 2 * i} nm" for i in range(30)])
    table = table.assign(age=age, days=times.clip(max=2), dead=times < 2)
    table["fat"] = values[:, 10] + age + rng.normal(size=200) / 2
    table["band"] = values[:, 10:13].sum(axis=1) + age / 9
    table.to_csv(tmp_path / "curves.csv", index=False)
    return tmp_path / "curves.csv"


def test_the_sentence_and_the_picture(run, path):
    picture = path.with_suffix(".png")
    status, out, err = run(
        f"locate {path} --target fat --covariates age --level 0.9 --plot {picture}"
    )
    assert (status, err) == (0, "")
    assert out.startswith(
        "A point that matters for fat, beyond age, lies at 920 (nm), with a posterior "
        "probability of at least 90 %."
    )
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_the_sentence_names_the_channel(run, tmp_path):
    hip, knee = np.random.default_rng(0).normal(size=(2, 60, 10))
    ids, days = np.indices(hip.shape).reshape(2, -1)
    columns = {"id": ids, "day": days, "hip": hip.ravel(), "knee": knee.ravel()}
    pd.DataFrame({**columns, "y": knee[ids, 4]}).to_csv(tmp_path / "a.csv", index=False)
    out = run(f"locate {tmp_path / 'a.csv'} --long id day hip knee --target y")[1]
    assert out.startswith("A point that matters for y lies in knee at 4 (day), with")


def test_survival_in_each_format(run, path):
    command = f"locate {path} --target days --event dead --format "
    content = json.loads(run(command + "json")[1])
    (interval,) = content["intervals"]
    n_events = pd.read_csv(path)["dead"].sum()
    assert (content["kind"], content["n_events"]) == ("survival", n_events)
    assert f"survival time, with {n_events} events" in run(command + "markdown")[1]
    assert interval["lower"] <= 940 <= interval["upper"]
    (row,) = pd.read_csv(io.StringIO(run(command + "csv")[1])).to_dict("records")
    assert row == pytest.approx(interval, rel=1e-5)


def test_nothing_found_and_a_broad_effect_are_said(run, path):
    assert run(f"locate {path} --target age")[1].startswith("No interval holds a point")
    assert "Some intervals touch" in run(f"locate {path} --target band")[1]


def test_an_event_column_that_is_none(run, path):
    status, _, err = run(f"locate {path} --target days --event age")
    assert status == 1
    assert "for the curve on line 2. Write 1, yes or true for an event" in err


def test_fit_names_locate(run, path):
    out = run(f"fit {path} --target fat --points 1 --learners ridge")[1]
    assert "chosen to predict. For a credible interval for each location, use" in out


@pytest.mark.filterwarnings("default::UserWarning")
@pytest.mark.parametrize(
    ("n_subjects", "is_long"), [(10, False), (4, False), (2, True)]
)
def test_a_few_subjects_are_noticed(run, tmp_path, n_subjects, is_long):
    rng, subjects = np.random.default_rng(0), np.arange(n_subjects).repeat(10)
    table = pd.DataFrame(rng.normal(size=(len(subjects), 8))).assign(
        who=[f"p{i}" for i in subjects], trial=[*range(10)] * n_subjects, y=subjects % 2
    )
    table = table.melt(["who", "trial", "y"], var_name="t") if is_long else table
    table.to_csv(path := tmp_path / "a.csv", index=False)
    options = "--long who,trial t value" * is_long
    assert "Pass --groups who." in run(f"locate {path} --target y {options}")[2]


@pytest.fixture
def paired(tmp_path):
    """Subjects differ far more than their conditions do, which is from 7 to 9."""
    rng, subject = np.random.default_rng(0), np.arange(60) // 2
    values = 9 * rng.normal(size=(30, 16))[subject] + rng.normal(size=(60, 16))
    values[1::2, 7:10] += [2.5, 4, 2.5]
    table = pd.DataFrame(values, columns=[f"{i} s" for i in range(16)])
    table = table.assign(subject=subject, condition=["a", "b"] * 30)
    table["dose"] = values[:, 3] / 9 + rng.normal(size=60) / 2
    table.to_csv(tmp_path / "paired.csv", index=False)
    return f"locate {tmp_path / 'paired.csv'} --groups subject --target"


def test_the_two_questions_in_a_paired_study(run, paired, tmp_path):
    command = f"{paired} condition --plot {tmp_path / 'a.png'} --format "
    content = json.loads(run(command + "json")[1])
    assert content["stretches"] == [{"lower": 7, "upper": 9, "pvalue": 0.001}]
    assert [each["point"] for each in content["intervals"]] == [8]
    assert content["effects"][0]["correlation"] > 0.8
    assert content["doubts"] == []
    assert (content["within"], content["ordered"]) == (True, False)
    out = run(command + "markdown")[1]
    assert "The curves differ with condition from 7 to 9 (s), at p ≤ 0.05" in out
    assert "can be an effect although there is no interval" in out
    assert "compared within their groups" in out
    assert run(command + "csv")[1].startswith("point,lower,upper,probability\n8,8,9,")


@pytest.mark.parametrize("options", ["", "--covariates age", "--kind continuous"])
def test_subjects_that_spread_hide_no_stretch(run, tmp_path, options):
    rng, subject = np.random.default_rng(0), np.r_[np.arange(40) // 2, 20:40]
    values = 5 * walks(40, 16, rng)[subject] * np.arange(16)
    values += rng.normal(size=values.shape)
    values[1::2, 12] += 2.5
    table = pd.DataFrame(values).assign(who=subject, y=[0, 1] * 30, age=subject % 7)
    table.to_csv(path := tmp_path / "a.csv", index=False)
    command = f"locate {path} --target y --groups who --within yes --format json "
    content = json.loads(run(command + options)[1])
    assert [(s["lower"], s["upper"]) for s in content["stretches"]] == [(12, 12)]
    assert content["doubts"] == []


def test_the_report_names_the_other_choice(run, paired):
    out = run(f"{paired} dose")[1]
    assert "Group means were compared" in out
    assert "use --within yes" in out
    assert "slope_upper" in out
    assert "use --within no" in run(f"{paired} dose --within yes")[1]


def test_rows_that_drift(run, tmp_path):
    drifting = np.random.default_rng(0).normal(size=(150, 21)).cumsum(axis=0)
    pd.DataFrame(drifting, columns=[*range(10, 30), "y"]).to_csv(
        path := tmp_path / "a.csv", index=False
    )
    command = f"locate {path} --target y --format json"
    content = json.loads(run(command)[1])
    assert "--ordered" in content["doubts"][0]
    assert content["stretches"]
    content = json.loads(run(command + " --ordered")[1])
    assert content["doubts"] == content["stretches"] == content["intervals"] == []


def test_two_distant_places_are_both_named(run, tmp_path):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(100, 30))
    values[:, 20] = values[:, 8]
    table = pd.DataFrame({"y": values[:, 8] + rng.normal(size=100)})
    table.join(pd.DataFrame(values)).to_csv(tmp_path / "a.csv", index=False)
    out = run(f"locate {tmp_path / 'a.csv'} --target y")[1]
    assert "from 8 to 20 (most likely near 8 or near 20)" in out


def test_a_count_at_its_limit_stands_first(run, path):
    command = f"locate {path} --target fat --max-points 1"
    assert run(command)[1].startswith("**Check first.** The number of terms")
    report = json.loads(run(command + " --format json")[1])
    assert "--max-points" in report["doubts"][0]
    assert (report["converged"], report["n_dropped"]) == (True, 0)


def test_timing_has_a_direction_only_if_the_model_is_sure(run, tmp_path):
    rng = np.random.default_rng(0)
    t, shifts = np.linspace(0, 1, 40), np.repeat([-0.07, 0, 0, 0.07], 25)
    values = np.exp(-(((t - 0.5 - shifts[:, None]) / 0.1) ** 2))
    values += 0.01 * rng.normal(size=values.shape)
    table = pd.DataFrame({"y": np.where(shifts == 0, "on time", "off")})
    table.join(pd.DataFrame(values)).to_csv(tmp_path / "a.csv", index=False)
    command = f"locate {tmp_path / 'a.csv'} --target y --align --format json"
    assert "in no sure direction" in json.loads(run(command)[1])["sentence"]
