import io
import json

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import KFold, cross_val_predict

from skfda_mrmr import MRMR, MRMRCV, PartialMRMR

pytestmark = pytest.mark.filterwarnings("default::UserWarning")

GRID = np.arange(850, 910, 2)


@pytest.fixture(autouse=True)
def table(tmp_path, monkeypatch):
    """Noise, sorted by a response that lies at 864 nm."""
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    values = rng.normal(size=(80, 30))
    values = values[values[:, 7].argsort()]
    table = pd.DataFrame(values, columns=[f"{t} nm" for t in GRID]).assign(
        fat=values[:, 7] + 0.1 * rng.normal(size=80),
        kind=np.repeat(["lean", "fatty"], 40),
        noise=rng.normal(size=80),
    )
    table.to_csv("a.csv")
    return table


@pytest.fixture
def select(run):
    def select(options, file="a.csv"):
        status, out, errors = run(f"select {file} {options} --format json --jobs 1")
        assert status == 0, errors
        found = json.loads(out)
        found["at"] = [row["point"] for row in found["points"]]
        return found | {"messages": errors}

    return select


def test_score_is_nested(select, table):
    found = select("--target fat")
    X, y = table.iloc[:, :30], table["fat"]
    folds = KFold(5, shuffle=True, random_state=0)
    model = MRMRCV(
        "ridge",
        selector=[MRMR(), PartialMRMR()],
        cv=folds,
        scoring="neg_mean_squared_error",
    )
    rmse = np.sqrt(np.mean((cross_val_predict(model, X, y, cv=folds) - y) ** 2))
    assert found["at"] == model.fit(X, y).selected_points_.tolist()
    assert (found["at"][0], found["unit"], found["messages"]) == (864, "nm", "")
    selected, whole, none = found["scores"]
    assert selected["rmse"] == pytest.approx(rmse)
    assert (whole["learner"], whole["n_features"]) == ("pls", 30)
    assert selected["r2"] > whole["r2"] > 0 > none["r2"]


@pytest.mark.parametrize(
    ("options", "count", "learners"),
    [
        ("--points 4", 4, ["lda", "svm"]),
        ("--points 2 --method MID --learner knn", 2, ["knn", "knn"]),
        ("--alpha 0.01 --method CP --learner qda", 1, ["qda", "svm"]),
    ],
)
def test_classes(select, tmp_path, options, count, learners):
    found = select(f"--target kind {options} --plot a.png")
    assert (found["at"][0], len(found["at"])) == (864, count)
    assert [row["learner"] for row in found["scores"]] == [*learners, "majority"]
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("style", ["markdown", "csv", "json"])
def test_nothing_is_a_result(run, style):
    options = f"--alpha 0.05 --format {style} --plot a.svg --jobs 1"
    status, out, errors = run(f"select a.csv --target noise {options}")
    assert (status, errors.count("\n")) == (0, 1)
    assert "No point is selected" in errors
    assert "pls" in out


def test_formats_and_threads_agree(run, select):
    found = select("--target fat --points 2")
    command = "select a.csv --target fat --points 2 --jobs 2"
    rows = pd.read_csv(io.StringIO(run(f"{command} --format csv")[1]))
    assert rows["point"].tolist() == found["at"]
    assert rows["whole_rmse"][0] == pytest.approx(found["scores"][1]["rmse"], 1e-5)
    assert "| 864 " in run(command)[1]


def test_groups_stay_together(select, table):
    subjects = table.assign(kind=["a", "b"] * 40).sample(30, random_state=0)
    subjects.loc[subjects.index.repeat(4)].rename_axis("who").to_csv("b.csv")
    options = "--target kind --learner knn --points 5 --method CD"
    alone, together = (
        select(options + more, "b.csv")["scores"][0]["accuracy"]
        for more in ("", " --groups who")
    )
    assert alone > 90 > 75 > together


def test_excluded_ranges_reach_nothing(select, table):
    options = "--target fat --points 3 --derivative 1 --exclude 862:866 900-950"
    found = select(options)
    assert (found["n_points"], found["scores"][0]["r2"] < 0.1) == (22, True)
    table.assign(**{"864 nm": np.nan}).to_csv("b.csv")
    assert select(options, "b.csv") == found


def test_derivative_removes_a_baseline(select, table):
    baseline = 100 * np.random.default_rng(1).normal(size=(80, 1))
    table.iloc[:, :30] += baseline
    table.to_csv("b.csv")
    options = "--target fat --points 1 --derivative 2"
    assert select(options, "b.csv")["at"] == select(options)["at"] == [864]


def test_gaps(run, select, table):
    table.loc[3, "900 nm"] = table.loc[5, "fat"] = np.nan
    table.to_csv("b.csv", sep=";", decimal=",")
    assert (
        "on line 5 at 900. Fill them with --inter"
        in run("select b.csv --target fat")[2]
    )
    found = select("--target fat --points 1 --interpolate", "b.csv")
    assert (found["at"], found["n_curves"]) == ([864], 79)
    assert "left out" in found["messages"]


def test_no_header(select, table):
    table.iloc[:, :31].to_csv("b.csv", header=False, index=False)
    assert select("--target 31 --no-header --points 1", "b.csv")["at"] == [7]


@pytest.mark.parametrize(
    ("options", "learners"),
    [
        ("fat", ["ridge", "ridge", "pls"]),
        ("kind --methods RP,Base --classifiers nb", ["nb", "nb"]),
    ],
)
def test_evaluate(run, options, learners):
    command = f"evaluate a.csv --target {options} --format csv --jobs 1 --quiet"
    status, out, errors = run(command)
    rows = pd.read_csv(io.StringIO(out))
    assert (status, errors, rows.iloc[:, 1].tolist()) == (0, "", learners)
    assert (rows["r2"] if "r2" in rows else rows["accuracy"] / 100).min() > 0.7


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("select a.csv", "--target"),
        ("select nowhere.csv --target fat", "nowhere.csv"),
        ("select a.csv --target Fta", "Did you mean 'fat'"),
        ("select a.csv --target fat --groups knd", "Did you mean 'kind'"),
        ("select a.csv --target fat --points 0", "at least 1"),
        ("select a.csv --target fat --points 2 --alpha 0.1", "not allowed"),
        ("select a.csv --target fat --alpha 5", "alpha is a chance"),
        ("select a.csv --target fat --alpha 0.05 --method RD", "RP or CP"),
        ("select a.csv --target fat --method Base", "Unknown method"),
        ("select a.csv --target fat --learner lda", "with a regressor"),
        ("select a.csv --target kind --learner ridge", "use a classifier"),
        ("select a.csv --target fat --exclude 0:1000", "cover every point"),
        ("select a.csv --target fat --exclude water", "not a range"),
        ("select a.csv --target fat --exclude 852:860 --derivative 1", "too few"),
        ("select a.csv --target fat --plot a.csv", "ends in .png"),
        ("select a.csv --target fat --plot no/a.png", "folder no"),
        ("select a.csv --target fat --seed -1", "seed"),
        ("select b.csv --target fat", "'<1' for the curve on line 4"),
        ("select b.csv --target kind", "Class 'odd'"),
        ("select c.csv --target 31", "pass --no-header"),
        ("evaluate a.csv", "needs --target"),
        ("evaluate growth --groups who", "--groups is for a file"),
    ],
)
def test_mistake_is_one_line(run, table, command, message):
    wrong = table.astype({"fat": object})
    wrong.loc[2, ["fat", "kind"]] = "<1", "odd"
    wrong.to_csv("b.csv")
    table.iloc[:, :31].to_csv("c.csv", header=False, index=False)
    status, out, errors = run(command)
    assert status != 0
    assert (out, errors.count("\n")) == ("", 1)
    assert message in errors
