import io
import subprocess
import sys

import pandas as pd
import pytest

STUDY = "study --models G2*,M1 --sizes 30,50 --methods RD MID Base --runs 2 --jobs 1"


def test_help_imports_nothing_heavy():
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "skfda_mrmr",
        "study",
        "--help",
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--scheduler" in done.stdout
    assert "argparse" in done.stderr
    assert "numpy" not in done.stderr


def test_study_then_report(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, tables, progress = run(f"{STUDY} --out runs")
    assert status == 0
    assert "12/12" in progress
    for title in (
        "Mean accuracy",
        "beats Base",
        "F1 ranking among RD, MID",
        "published",
    ):
        assert title in tables
    assert run("report runs") == (0, tables, "")
    assert r"\begin{tabular}" in run("report runs --format latex")[1]
    for table, n_rows in {
        "summary": 22,
        "rankings": 16,
        "models": 66,
        "comparison": 16,
        "bayes": 3,
    }.items():
        text = run(f"report runs --format csv --table {table}")[1]
        assert len(pd.read_csv(io.StringIO(text))) == n_rows


@pytest.mark.parametrize("method", ["Base", "RD"])
def test_study_of_one_cell(run, method):
    options = f"--models G1 --sizes 30 --classifiers nb --runs 1 --methods {method}"
    status, tables, _ = run(f"study {options} --jobs 1")
    assert (status, tables.partition("## Terms")[0].count("##")) == (0, 2)


def test_evaluate(run):
    options = "--methods RD --classifiers knn --jobs 1 --format csv"
    row = pd.read_csv(io.StringIO(run(f"evaluate growth {options}")[1])).iloc[0]
    assert row["published_accuracy"] == 94.62
    assert row["accuracy"] == pytest.approx(94.62 + row["difference"], abs=1e-3)
    assert abs(row["difference"]) < 2 * row["accuracy_se"]


def test_models(run):
    assert len(run("models")[1].splitlines()) == 100
    assert run("models G2")[1] == "G2       X | Y=0 ~ B + t; X | Y=1 ~ B\n"


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "required"),
        ("stduy", "invalid choice"),
        ("study --models G66", "Did you mean 'G6'"),
        ("study --sizes ten", "'ten' is not a whole number"),
        ("study --runs 0", "at least 1"),
        ("study --runs 5 --full", "not allowed with"),
        ("study --jobs 0", "n_jobs"),
        ("study --methods XD", "Unknown method"),
        ("report nowhere", "holds no study"),
        ("evaluate iris", "invalid choice"),
        ("evaluate growth --path x.csv", "--path is for phoneme"),
        ("evaluate phoneme --path nowhere.csv", "nowhere.csv"),
    ],
)
def test_mistake_is_one_line(run, command, message):
    status, out, errors = run(command)
    assert status != 0
    assert (out, errors.count("\n")) == ("", 1)
    assert message in errors
