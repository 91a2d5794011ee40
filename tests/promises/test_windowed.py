"""What commit 415cda1 fitted, simulated and stored gives what it gave."""

import json
import pickle
import shutil

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone

from skfda_mrmr import load_model
from skfda_mrmr.cli import main
from skfda_mrmr.simulation import MODELS
from skfda_mrmr.study import load_study, run_study

from .commands import write_curves
from .designed import data
from .released import FIXTURES
from .test_models import needs_the_writer
from .windowed import (
    CATALOGUE_STUDY,
    OWN_MODELS_STUDY,
    estimators,
    fingerprint,
    results_of,
    simulators,
)

KINDS, _ = data()
SIMULATED = json.loads((FIXTURES / "simulated_415cda1.json").read_text("utf-8"))
STUDIES = {"format_2_models": OWN_MODELS_STUDY, "format_2_catalogue": CATALOGUE_STUDY}


def unpickle(name):
    return pickle.loads((FIXTURES / f"pickles/{name}_415cda1.pkl").read_bytes())


def assert_predicts_the_same(model):
    stored = pd.read_csv(FIXTURES / "models_4/subset.csv")
    table = model.predict_table(KINDS["curves"])
    pd.testing.assert_frame_equal(table, stored, check_dtype=False, rtol=1e-8)


def assert_simulates_the_same(model, name):
    now, before = fingerprint(model), dict(SIMULATED[name])
    assert_allclose(now.pop("numbers"), before.pop("numbers"), rtol=1e-9, atol=1e-12)
    assert now == before


def assert_holds(result, name):
    for table, suffix in (result.runs, ""), (result.bayes, "_bayes"):
        stored = pd.read_csv(FIXTURES / f"{name}{suffix}.csv")
        assert table.to_dict("list") == stored.to_dict("list")


@needs_the_writer
@pytest.mark.parametrize("name", estimators())
def test_a_pickled_estimator(name):
    fitted, stored = unpickle("located")[name]
    unfitted, kind, *_ = estimators()[name]
    assert repr(clone(fitted)) == repr(unfitted)
    for each in fitted, pickle.loads(pickle.dumps(fitted)):
        for now, before in zip(results_of(each, KINDS[kind]), stored, strict=True):
            assert_allclose(now, before)


@needs_the_writer
def test_a_pickled_model():
    assert_predicts_the_same(unpickle("models")["subset"])


def test_a_model_file():
    assert_predicts_the_same(load_model(FIXTURES / "models_4/subset.json"))


def test_every_model_gives_the_same_sample():
    for name, model in (dict(MODELS) | simulators()).items():
        assert_simulates_the_same(model, name)


@needs_the_writer
def test_pickled_simulators():
    for name, model in unpickle("simulators").items():
        assert_simulates_the_same(model, name)


@needs_the_writer
def test_a_pickled_study():
    result = unpickle("study")
    assert_holds(result, "format_2_catalogue")
    assert result.table().shape == (4, 3)


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_opens_resumes_and_is_run_again(tmp_path, name):
    folder = shutil.copytree(FIXTURES / name, tmp_path / "study")
    assert_holds(load_study(folder), name)
    min(folder.glob("*-r0.json")).unlink()
    assert_holds(run_study(**STUDIES[name], checkpoint=folder), name)
    assert_holds(run_study(**STUDIES[name]), name)


@pytest.mark.parametrize(
    ("command", "name", "tables"),
    [
        ("locate", "located", ["intervals", "effects", "stretches"]),
        ("windows", "windows", ["windows", "effect_curve"]),
    ],
)
def test_a_report_keeps_its_keys(capsys, tmp_path, command, name, tables):
    write_curves(path := tmp_path / "a.csv")
    assert main([command, str(path), "--target", "fat", "--format", "json"]) == 0
    now = json.loads(capsys.readouterr().out)
    before = json.loads((FIXTURES / f"{name}_415cda1.json").read_text())
    assert before.keys() <= now.keys()
    for key in tables:
        assert before[key][0].keys() <= now[key][0].keys()
