"""`fit` and `predict`, and what all commands say of a file."""

import csv
import io
import json
import shutil
import subprocess
import sys

import matplotlib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from skfda_mrmr import CurvePreparation, fit_model, load_model
from tests.model.samples import FAT, KINDS, VALUES, T

pytestmark = pytest.mark.filterwarnings("default::UserWarning")

TABLE = pd.DataFrame(VALUES.round(4), columns=[f"{t} nm" for t in T])
POINTS = list(TABLE)
TABLE = TABLE.assign(id=[f"{i:03}" for i in range(160)], fat=FAT.round(3), kind=KINDS)
KNOWN, NEW = TABLE[:100], TABLE[100:].reset_index(drop=True)
QUICK = "--learners ridge --points 2 --jobs 1"


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    KNOWN.to_csv("a.csv", index=False)
    NEW.to_csv("new.csv", index=False)


@pytest.fixture
def model(run):
    assert run(f"fit a.csv --target fat {QUICK} --save m.json")[0] == 0
    return load_model("m.json")


@pytest.fixture
def predict(run):
    def predict(files):
        status, out, errors = run(f"predict m.json {files}")
        assert status == 0, errors
        return pd.read_csv(io.StringIO(out), dtype={"id": str}), errors

    return predict


def test_every_keyword_has_its_option(run):
    options = (
        "--snv --width 8 --derivative 1 --exclude 850:852 --spacing 6 --rule one_se "
        "--max-points 4 --methods CP,RD --seed 3"
    )
    status, out, errors = run(
        f"fit a.csv --target fat {options} --save m.json --format json"
    )
    prepare = CurvePreparation(exclude=[(850, 852)], snv=True, width=8, derivative=1)
    expected = fit_model(
        KNOWN[POINTS],
        KNOWN["fat"],
        prepare=prepare,
        spacing=6,
        rule="one_se",
        max_points=4,
        methods=["CP", "RD"],
        random_state=3,
    )
    assert (status, errors) == (0, "")
    assert json.loads(out)["scores"] == expected.scores.to_dict("records")
    assert_allclose(load_model("m.json").predict(NEW), expected.predict(NEW))


def test_report_of_a_line(run):
    command = f"fit a.csv --target fat {QUICK} --methods RP"
    report = run(f"{command} --test new.csv")[1]
    found = json.loads(run(f"{command} --test new.csv --format json")[1])
    points = pd.DataFrame(found["points"])
    predicted = (
        found["intercept"]
        + NEW[[f"{t:g} nm" for t in points["point"]]] @ points["slope"].to_numpy()
    )
    assert found["test"]["rmse"] == pytest.approx(
        np.sqrt(np.mean((predicted - NEW["fat"]) ** 2))
    )
    assert 0.4 < points["validation_rmse"][1] < 0.8 < points["validation_rmse"][0]
    assert "The grid runs from 850 to 908 (nm). Other columns: id, fat, kind." in report
    for text in (
        f"{found['intercept']:.10g}",
        f"{points['slope'][0]:.10g}",
        f"{found['test']['rmse']:#.3g}",
    ):
        assert text in report
    assert "preferred" not in report
    rows = pd.read_csv(io.StringIO(run(f"{command} --format csv")[1]))
    assert_allclose(rows["slope"], points["slope"], rtol=1e-14)


def test_report_says_what_limits_it(run):
    KNOWN.assign(kind=["a", "b"] * 50).to_csv("b.csv")
    assert (
        "no better than no points" in run("fit b.csv --target kind --max-points 3")[1]
    )
    assert "at its cap of 1" in run("fit a.csv --target fat --max-points 1")[1]
    KNOWN[:25].to_csv("b.csv")
    report = run("select b.csv --target fat --points 20")[1]
    assert "RP gave only 19 of the 20 points" in report


@pytest.mark.parametrize(
    "options",
    [
        "fat --width 8 --exclude 860:866",
        "kind",
        "id --kind continuous --alpha 0.001 --methods CP",
    ],
)
def test_plot(run, tmp_path, options):
    KNOWN.rename(columns=lambda name: name.replace("nm", "$x$")).to_csv("b.csv")
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        assert run(f"fit b.csv --max-points 2 --plot a.svg --target {options}")[0] == 0
    picture = (tmp_path / "a.svg").read_text()
    assert ">$x$<" in picture
    assert ("accuracy (%)" if options == "kind" else "validation RMSE") in picture


def test_decimals_that_repeat(run):
    KNOWN.assign(fat=np.arange(100) // 10 + 0.5).to_csv("b.csv")
    assert "fat is a response" in run("fit b.csv --target fat --points 1")[1]
    assert (
        "fat is 10 classes"
        in run("fit b.csv --target fat --points 1 --kind classes")[1]
    )
    assert "--learner ridge" in run("select b.csv --target fat --points 1")[2]


@pytest.mark.parametrize(
    ("command", "cure"),
    [
        ("fit", "--kind continuous"),
        ("select", "--learner ridge"),
        ("evaluate", "--regressors ridge"),
    ],
)
def test_standards_get_advice_that_works(run, command, cure):
    KNOWN[:15].assign(fat=np.repeat([1, 2, 5, 10, 20], 3)).to_csv("b.csv")
    status, _, errors = run(f"{command} b.csv --target fat --jobs 1 --quiet")
    assert (status, cure in errors, "cv" in errors) == (1, True, False)
    assert run(f"{command} b.csv --target fat --jobs 1 --quiet {cure}")[0] == 0


@pytest.mark.parametrize(
    "command",
    [f"fit {QUICK}", "select --points 1", "evaluate --methods CP --quiet --jobs 1"],
)
def test_replicates_are_noticed(run, command):
    KNOWN.loc[np.arange(30).repeat(3)].assign(water=lambda t: t["860 nm"]).to_csv(
        "b.csv", index=False
    )
    name, options = command.split(" ", 1)
    assert "--groups id." in run(f"{name} b.csv --target fat {options}")[2]
    assert run(f"{name} b.csv --target fat {options} --groups id")[2] == ""


@pytest.mark.parametrize("target", ["fat", "kind"])
def test_what_is_no_replicate(run, target):
    table = KNOWN.assign(
        fat=FAT[:100].round(1), kind=np.where(FAT[:100].round(1) > 5, "rich", "lean")
    )
    table.assign(
        copy=table["fat"] / 100,
        code=table["kind"].str[0],
        site=["north", "south"] * 50,
    ).to_csv("b.csv")
    status, _, errors = run(f"select b.csv --target {target} --points 1")
    assert (status, errors) == (0, "")


def test_every_layout_gives_the_same_model(run, tmp_path, model):
    KNOWN.set_index("id")[POINTS].T.to_csv("columns.csv")
    KNOWN[["id", "fat"]][::-1].to_csv("lab.csv", index=False, sep=";", decimal=",")
    (tmp_path / "each").mkdir()
    for name, values in KNOWN.set_index("id")[POINTS].iterrows():
        np.savetxt(f"each/{name}.txt", np.c_[T, values])
    for source in "columns.csv", "each":
        assert (
            run(
                f"fit {source} --reference lab.csv --on id --target fat {QUICK} --save "
                "b.json"
            )[0]
            == 0
        )
        assert_allclose(load_model("b.json").predict(NEW), model.predict(NEW))


def test_predict_keeps_the_file_and_scores_it(model, predict):
    table, errors = predict("new.csv --level 0.8")
    pd.testing.assert_frame_equal(
        table, NEW[["id", "fat", "kind"]].join(model.predict_table(NEW, 0.8))
    )
    rmse = np.sqrt(np.mean((table["prediction"] - table["fat"]) ** 2))
    assert f"on the 60 curves with 'fat': RMSE {rmse:#.3g}" in errors


@pytest.mark.parametrize("n_points", [1, 3])
@pytest.mark.parametrize("n_curves", [1, 2, 60])
@pytest.mark.parametrize("form", ["ids", "counted", "bare", "columns"])
def test_a_file_with_only_the_points(predict, form, n_curves, n_points):
    model = fit_model(KNOWN[POINTS], KNOWN["fat"], learners="ridge", n_points=n_points)
    model.save("m.json")
    few = NEW.set_index("id")[[f"{t:g} nm" for t in model.points]][:n_curves].set_axis(
        model.points, axis=1
    )
    forms = {
        "ids": few,
        "counted": few.reset_index(drop=True),
        "columns": few.add_prefix("s", axis=0).T,
    }
    forms.get(form, few).to_csv("b.csv", index=form != "bare")
    assert_allclose(predict("b.csv")[0]["prediction"], model.predict(NEW)[:n_curves])


def test_gaps_and_unusual_curves(model, predict):
    spoilt = NEW.astype({"fat": object})
    spoilt.loc[1, "890 nm"], spoilt.loc[7, "fat"] = np.nan, "<1"
    spoilt.loc[[2, 3], POINTS] *= 100
    spoilt.to_csv("b.csv", index=False)
    table, errors = predict("b.csv")
    assert table["prediction"].isna().tolist() == [i == 1 for i in range(60)]
    assert table["unusual"][[2, 3]].all()
    assert f"{table['unusual'].sum()} of the 60 curves are unusual" in errors
    assert "no prediction. The first is the curve on line 3" in errors
    assert "no score" in errors


def test_other_columns_stay_text(run, model):
    ids = ["=1+1", "@a", "-2", "a\rb", 'say "a,b"', "NA", "1.10"]
    NEW[:7].assign(id=ids, prediction=0, **{"=x": 1}).to_csv(
        "b.csv", index=False, quoting=csv.QUOTE_NONNUMERIC
    )
    header, *rows = csv.reader(io.StringIO(run("predict m.json b.csv")[1], newline=""))
    assert header[3:6] == ["prediction (file)", "'=x", "prediction"]
    assert [row[0] for row in rows] == ["'=1+1", "'@a", *ids[2:]]


def test_classes(run, predict):
    run("fit a.csv --target kind --points 2 --save m.json")
    table, errors = predict("new.csv")
    assert (
        f"accuracy {100 * (table['kind'] == table['prediction']).mean():.1f} %"
        in errors
    )


def test_without_a_header_points_are_never_shifted(run, predict):
    KNOWN[["fat", *POINTS]].to_csv("b.csv", header=False, index=False)
    KNOWN[POINTS].to_csv("c.csv", header=False, index=False)
    run(f"fit b.csv --no-header --target 1 {QUICK} --save m.json")
    assert "--labels" in run("predict m.json b.csv --no-header")[2]
    with_target, without = (
        predict(f)[0] for f in ("b.csv --no-header --labels 1", "c.csv --no-header")
    )
    assert_allclose(with_target["prediction"], without["prediction"])


def test_predict_imports_nothing_heavy(run):
    run(
        "fit a.csv --target fat --learners kernel --points 2 --width 8 --derivative 1 "
        "--save m.json"
    )
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "skfda_mrmr",
        "predict",
        "m.json",
        "new.csv",
    ]
    lines = subprocess.run(
        command, capture_output=True, text=True, check=True
    ).stderr.splitlines()
    imported = {line.rpartition("|")[2].strip() for line in lines}
    assert "pandas" in imported
    assert imported.isdisjoint(
        {"skfda", "sklearn", "numba", "scipy", "matplotlib", "joblib"}
    )


def test_json_has_no_infinity(run):
    KNOWN.assign(
        **{"850 nm": 1.0 * (KINDS[:100] == "lean"), "lean": KINDS[:100] == "lean"}
    ).to_csv("b.csv")
    out = run("select b.csv --target lean --method FCD --points 1 --format json")[1]
    assert json.loads(out, parse_constant=pytest.fail)["points"][0]["score"] is None


def test_a_negative_range(run):
    out = run("select a.csv --exclude -5:860 -1e3:-9 --target fat --points 1")[1]
    assert "at 24 points" in out


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("fit a.csv --target fat --save a.csv", "would replace a.csv"),
        ("fit a.csv --target fat --save no/m.json", "folder no"),
        ("fit a.csv --target fat --test nowhere.csv", "nowhere.csv"),
        ("fit a.csv --target fat --width 1", "--width 1.0 is too small"),
        ("fit a.csv --target fat --points 2 --rule one_se", "--points and --rule"),
        ("fit a.csv --target fat --on id", "--reference"),
        ("fit a.csv --target kind --learners kernel", "--kind classes"),
        ("fit b.csv --target fat --interpolate", "line 4, which has a single value"),
        (
            "fit b.csv --target fat --groups kind --pool",
            "missing value for the curve on line 4",
        ),
        ("predict a.csv new.csv", "not a model"),
        ("predict m.json c.csv", "lack: 890"),
        ("predict m.json new.csv --level 95", "--level is a share"),
        pytest.param(
            "select a.csv --target fat --plot a.pgf",
            "Use .png",
            marks=pytest.mark.skipif(
                bool(shutil.which("xelatex")), reason="TeX is here"
            ),
        ),
    ],
)
def test_mistake_is_one_line(run, model, command, message):
    wrong = KNOWN.copy()
    wrong.loc[2, [*POINTS[1:], "kind"]] = np.nan
    wrong.to_csv("b.csv")
    NEW.drop(columns="890 nm").to_csv("c.csv")
    status, out, errors = run(command)
    assert (status, out, errors.count("\n")) == (1, "", 1)
    assert message in errors


def test_a_file_without_a_header_is_predicted_as_it_was_fitted(run, predict):
    KNOWN[["fat", *POINTS]].to_csv("b.csv", header=False, index=False)
    KNOWN[POINTS].to_csv("c.csv", header=False, index=False)
    assert run(f"fit b.csv --no-header --target 1 {QUICK} --save m.json")[0] == 0
    expected = load_model("m.json").predict(KNOWN[POINTS].to_numpy())
    for name in "b.csv", "c.csv":
        assert_allclose(predict(f"{name} --no-header")[0]["prediction"], expected)


def test_a_models_grid_does_not_overrule_a_named_axis(model, run):
    table = pd.DataFrame(VALUES[:12], pd.Index(range(400, 412), name="nm"), T)
    table.to_csv("b.csv")
    status, _, errors = run("predict m.json b.csv")
    assert (status, "lack" in errors) == (1, True)


def test_the_joins_warning_outlives_an_error(run):
    KNOWN[["id", *POINTS]].to_csv("b.csv", index=False)
    KNOWN[["id", "fat"]][:2].to_csv("lab.csv", index=False)
    status, _, errors = run("fit b.csv --reference lab.csv --target fat")
    assert (status, errors.count("\n")) == (1, 1)
    assert "curves without a reference: 98" in errors


def test_selected_dates_are_printed_as_dates(run):
    days = pd.date_range("2024-01-01", periods=30).strftime("%Y-%m-%d")
    KNOWN.rename(columns=dict(zip(POINTS, days, strict=True))).to_csv(
        "b.csv", index=False
    )
    for form in "markdown", "csv", "json":
        assert "2024-01-21" in run(f"fit b.csv --target fat {QUICK} --format {form}")[1]


def test_probabilities_and_their_plots(run, predict):
    command = "fit a.csv --target kind --points 2 --balanced --save m.json --plot a.png"
    status, out, _ = run(command)
    assert status == 0
    assert {"blend", "log_loss", "recall"} <= set(out.split())
    table, model = predict("new.csv --probabilities")[0], load_model("m.json")
    columns = [f"probability_{name}" for name in model.classes]
    assert_allclose(table[columns], model.predict_proba(NEW), atol=1e-11)


def test_the_verdict_comes_first_and_names_a_suspects_line(run):
    spoilt = KNOWN.copy()
    spoilt.loc[20, POINTS] *= 100
    spoilt.to_csv("b.csv", index=False)
    verdict, rest = run(f"fit b.csv --target fat {QUICK} --plot a.png")[1].split(
        "##", 1
    )
    assert verdict.startswith("From 2 points, fat is predicted with an error")
    assert ": line 22 (" in verdict
    assert {"shuffled:", "--ordered", "--groups"} <= set(rest.split())
    assert "the last 80 curves" in run(f"fit a.csv --target fat {QUICK} --ordered")[1]


def test_the_cause_of_unusual_curves_is_named(model, predict):
    NEW.assign(**{"890 nm": NEW["890 nm"] + 9}).to_csv("b.csv", index=False)
    assert "beyond the range" not in predict("a.csv")[1]
    assert "60 predicted beyond the range" in predict("b.csv")[1]


def test_a_report_explains_its_own_terms(run):
    terms = run(f"fit a.csv --target fat {QUICK}")[1].partition("## Terms")[2]
    assert "- RP is PartialMRMR with distance correlation" in terms
    assert "- rmse_se is the standard error" in terms
    assert "auc" not in terms
