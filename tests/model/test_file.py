import json
import os
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from skfda_mrmr import fit_model, load_model
from skfda_mrmr._storage import checksum

from .samples import CASES, KNOWN, NEW, model_of


def assert_same(model, other, X=NEW):
    assert (repr(model), model.method, model.learner) == (
        repr(other),
        other.method,
        other.learner,
    )
    assert_array_equal(model.points, other.points)
    for part in lambda m: m.predict_table(X), lambda m: m.scores, lambda m: m.held_out:
        pd.testing.assert_frame_equal(part(model), part(other), rtol=1e-12)


@pytest.mark.parametrize(("learner", "target"), CASES)
def test_a_loaded_model_is_the_saved_one(tmp_path, learner, target):
    model = model_of(learner, target)
    model.save(path := tmp_path / "model.json")
    assert_same(load_model(path), model)
    assert_same(pickle.loads(pickle.dumps(model)), model)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    "options",
    [
        {"snv": True, "width": 8, "derivative": 2},
        {"exclude": ((860, 866),), "derivative": 1},
    ],
)
def test_the_preparation_is_saved(tmp_path, options):
    model_of(**options).save(tmp_path / "model.json")
    assert_same(load_model(tmp_path / "model.json"), model_of(**options))


@pytest.mark.filterwarnings("ignore:No point is selected")
@pytest.mark.parametrize(
    "y",
    [
        np.arange(100) % 2 > 0,
        np.sin(np.arange(100) ** 2),
        np.sin(np.arange(200) ** 2).reshape(100, 2),
    ],
)
def test_a_model_of_no_points(tmp_path, y):
    model = fit_model(KNOWN, y, alpha=0.002, methods="CP")
    model.save(tmp_path / "model.json")
    assert not len(model.points)
    assert_same(load_model(tmp_path / "model.json"), model)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    model_of().save(path := tmp_path_factory.mktemp("model") / "model.json")
    return path.read_text()


def test_a_spreadsheet_can_use_ridge(saved):
    content = json.loads(saved)
    line = content["predictor"]
    assert_allclose(
        line["intercept"] + NEW[content["points"]] @ line["slopes"],
        model_of().predict(NEW),
    )


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "model.json").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match=r"Cannot save .* No space left"):
        model_of().save(path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:900], "cut short"),
        (lambda text: "", "not a model"),
        (lambda text: '{"format": "other"}', "not a model"),
        (
            lambda text: text.replace('"version": 4', '"version": 5'),
            "version 5.*Upgrade",
        ),
        (lambda text: text.replace("870.0", "872.0", 1), "checksum"),
        (lambda text: text.replace('"RP"', "[" * 100_000, 1), "limit of depth"),
        (
            lambda text: text.replace('"RP"', "[" + "[]," * 3_000_000 + "0]", 1),
            "2,000,000",
        ),
        (lambda text: text.replace('"RP"', "9" * 10_000, 1), "damaged"),
        (lambda text: text + " " * 64_000_000, "64 MB"),
    ],
)
def test_a_bad_file_gets_one_line(tmp_path, saved, spoil, message):
    (path := tmp_path / "model.json").write_text(spoil(saved))
    with pytest.raises(ValueError, match=message) as caught:
        load_model(path)
    assert "\n" not in str(caught.value)


NONSENSE = [
    None,
    True,
    -1,
    0,
    1.5,
    10**400,
    np.nan,
    "x",
    [],
    [[]],
    [1],
    ["a"],
    {},
    {"a": 1},
]


@settings(max_examples=600)
@given(
    case=st.sampled_from(CASES),
    seed=st.integers(0, 2**32),
    value=st.sampled_from(NONSENSE),
)
@pytest.mark.slow
def test_nonsense_under_a_right_checksum_is_refused_or_usable(
    tmp_path_factory, case, seed, value
):
    path, rng = (
        tmp_path_factory.getbasetemp() / "edited.json",
        np.random.default_rng(seed),
    )
    model_of(*case).save(path)
    content = json.loads(path.read_text())
    del content["sha256"]
    part, key = {"": content}, ""
    while (
        isinstance(part[key], dict | list)
        and part[key]
        and (key == "" or rng.random() < 0.8)
    ):
        part = part[key]
        keys = list(part) if isinstance(part, dict) else range(len(part))
        key = keys[rng.integers(len(keys))]
    part[key] = value
    path.write_text(json.dumps(content | {"sha256": checksum(content)}))
    try:
        table = load_model(path).predict_table(NEW)
    except ValueError as error:
        assert "\n" not in str(error)  # noqa: PT017
        assert str(path) in str(error) or "new curves" in str(error)  # noqa: PT017
    else:
        assert len(table) == len(NEW)
