"""The commands on covariates and long tables."""

import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from skfda_mrmr import load_model
from tests.model.samples import gait, visits

pytestmark = pytest.mark.filterwarnings("default::UserWarning")


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def predictions(run, files):
    status, out, errors = run(f"predict m.json {files}")
    assert status == 0, errors
    return pd.read_csv(io.StringIO(out))["prediction"]


def test_covariates_of_the_file_and_of_its_reference(run):
    X, y = gait()
    wide = pd.DataFrame(X["knee"].array.data_matrix[..., 0]).assign(age=X["age"])
    wide.to_csv("a.csv", index_label="id")
    X[["site"]].assign(y=y).to_csv("lab.csv", index_label="id")
    files = "a.csv --reference lab.csv --covariates age site"
    options = "--target y --points 1 --learners ridge --save m.json --format json"
    out = run(f"fit {files} {options}")[1]
    report = json.loads(out)
    (point,) = report["points"]
    expected = (
        report["intercept"]
        + point["slope"] * wide[4]
        + report["slope_age"] * X["age"]
        + sum(report[f"slope_site={v}"] * (X["site"] == v) for v in "bc")
    )
    assert_allclose(predictions(run, files), expected)
    assert_allclose(load_model("m.json").predict(wide.assign(site=X["site"])), expected)
    assert "'site'" in run("predict m.json a.csv")[2]


def write_visits(path, **options):
    X, _, y = visits(**options)
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta(
        300 * X.points.ravel(), "D"
    ).round("s")
    ids, values = np.arange(len(y)).repeat(4), X.values.ravel()
    table = pd.DataFrame(
        {"id": ids, "day": days, "a": values, "b": np.sin(ids), "y": y[ids]}
    )
    table.to_csv(path, index=False)
    return y


def test_a_long_table_at_its_own_dates(run):
    write_visits("a.csv")
    y = write_visits("b.csv", seed=1)
    long = "--long id day a b"
    assert "--pool" in run(f"fit a.csv {long} --target y")[2]
    options = f"a.csv {long} --target y --pool --grid 11 --jobs 1"
    status, out, _ = run(f"fit {options} --max-points 3 --save m.json --plot a.png")
    assert status == 0
    assert {"channel", "date", "measured_near"} <= set(out.replace("\\", "").split())
    everyone = predictions(run, f"b.csv {long}")
    assert np.corrcoef(everyone, y)[0, 1] > 0.9
    table = pd.read_csv("b.csv")
    table[table["id"] == 9].to_csv(
        "c.csv", index=False
    )  # its days count from its own first
    assert_allclose(predictions(run, f"c.csv {long}"), everyone[9])
    assert run(f"select {options} --points 2 --plot b.png")[0] == 0
    assert run(f"evaluate {options} --methods CP Base --quiet")[0] == 0


def test_a_blend_of_pooled_curves_predicts_without_scikit_learn(run):
    write_visits("a.csv")
    table = pd.read_csv("a.csv")
    table.assign(y=table["y"] > 12).to_csv("a.csv", index=False)
    files = "a.csv --long id day a --covariates b"
    assert run(f"fit {files} --target y --pool --points 1 --save m.json")[0] == 0
    code = (
        "import sys; sys.modules['sklearn'] = None\n"
        "from skfda_mrmr.__main__ import main\n"
        f"sys.exit(main('predict m.json {files} --probabilities'.split()))"
    )
    result = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True
    )
    assert "probability_True" in result.stdout, result.stderr


def test_covariates_without_a_header(run):
    X, y = gait()
    table = pd.DataFrame(np.c_[y, X["age"], X["knee"].array.data_matrix[..., 0]])
    table.to_csv("a.csv", header=False, index=False)
    table.drop(columns=0).to_csv("b.csv", header=False, index=False)
    assert (
        run("fit a.csv --no-header --target 1 --covariates 2 --points 1 --save m.json")[
            0
        ]
        == 0
    )
    expected = load_model("m.json").predict(
        X[["age", "knee"]].rename(columns={"age": "2"})
    )
    assert_allclose(predictions(run, "a.csv --no-header"), expected)
    assert "columns' numbers" in run("predict m.json b.csv --no-header")[2]


def test_a_long_table_with_two_ids_from_fit_to_predict(run, tmp_path):
    rows = np.arange(240)
    value = np.random.default_rng(0).normal(size=240)
    table = pd.DataFrame({"subject": rows // 12, "trial": rows // 6 % 2, "t": rows % 6})
    table = table.assign(value=value, y=value[2::6].repeat(6)).set_axis(rows + 1)
    path, model = tmp_path / "long.dat", tmp_path / "model.json"
    table.to_csv(path, sep=" ", index_label=False)  # as R writes it
    long = "--long subject,trial t value"
    options = "--target y --groups subject --points 1 --learners ridge"
    assert "20 groups" in run(f"fit {path} {long} {options} --save {model}")[1]
    predicted = pd.read_csv(io.StringIO(run(f"predict {model} {path} {long}")[1]))
    np.testing.assert_allclose(predicted["prediction"], value[2::6], atol=1e-6)
    for part in (table, table[:6]):
        part.to_csv(path, sep=" ", index_label=False)
        status, _, err = run(f"predict {model} {path}")
        assert (status, "--long" in err) == (1, True)

    # Where the first two names tell the rows apart, a comma is as a space.
    table.assign(subject=rows // 6, more=value**2).to_csv(path, index=False)
    out = run(f"fit {path} --long subject,t value more {options}")[1]
    assert "40 curves at 12 points in 2 channels" in out
