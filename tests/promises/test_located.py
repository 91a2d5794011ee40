"""What commit f03e9cd fitted and stored gives what it gave."""

import io
import json
import pickle

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone

from skfda_mrmr import load_model
from skfda_mrmr.cli import main
from skfda_mrmr.cli._parser import parse

from .commands import write_curves
from .located import LOCATE_COMMAND, MODELS, dated_samples, estimators, results_of
from .released import FIXTURES
from .test_models import needs_the_writer

KINDS, _ = dated_samples()


def unpickle(name):
    return pickle.loads((FIXTURES / f"pickles/{name}_f03e9cd.pkl").read_bytes())


def assert_predicts_the_same(model, name):
    stored = pd.read_csv(FIXTURES / f"models_3/{name}.csv")
    table = model.predict_table(KINDS[name])
    pd.testing.assert_frame_equal(table, stored, check_dtype=False, rtol=1e-8)


@needs_the_writer
@pytest.mark.parametrize("name", estimators())
def test_a_pickled_estimator(name):
    (fitted, stored), (unfitted, kind) = unpickle("located")[name], estimators()[name]
    assert repr(clone(fitted)) == repr(unfitted)
    for each in fitted, pickle.loads(pickle.dumps(fitted)):
        for now, before in zip(results_of(each, KINDS[kind]), stored, strict=True):
            assert_allclose(now, before)


@needs_the_writer
@pytest.mark.parametrize("name", MODELS)
def test_a_pickled_model(tmp_path, name):
    (pickled := unpickle("models")[name]).save(tmp_path / "a.json")
    for model in pickled, load_model(tmp_path / "a.json"):
        assert_predicts_the_same(model, name)


@pytest.mark.parametrize("name", MODELS)
def test_a_model_file(name):
    assert_predicts_the_same(load_model(FIXTURES / f"models_3/{name}.json"), name)


def test_locate_keeps_its_csv_and_its_keys(capsys, tmp_path):
    write_curves(path := tmp_path / "a.csv")
    now, before = {}, {}
    for form, read in ("csv", pd.read_csv), ("json", json.load):
        assert main([*LOCATE_COMMAND.format(path).split(" "), "--format", form]) == 0
        now[form] = read(io.StringIO(capsys.readouterr().out))
        stored = (FIXTURES / f"located_f03e9cd.{form}").read_text()
        before[form] = read(io.StringIO(stored))
    pd.testing.assert_frame_equal(
        *(e["csv"] for e in (now, before)), check_dtype=False, atol=0.02
    )
    for key in before["json"].keys() - {"intervals", "count_probability"}:
        assert now["json"][key] == before["json"][key]


@pytest.mark.parametrize(
    ("short", "whole"),
    [
        ("fit --a 0.1", "fit --alpha 0.1"),
        ("select --al=0.1", "select --alpha 0.1"),
        ("locate --w 9 --o id", "locate --width 9 --on id"),
        ("locate --wi 9", "locate --width 9"),
    ],
)
def test_abbreviations_keep_their_meaning(short, whole):
    rest = ["--target", "y", "a.csv"]
    assert parse(short.split() + rest) == parse(whole.split() + rest)
