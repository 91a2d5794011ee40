import errno
import json
import os
import signal
import subprocess
import sys
import time
from functools import partial

import dcor
import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from sklearn.ensemble import BaggingClassifier
from sklearn.naive_bayes import GaussianNB

from skfda_mrmr import MRMR
from skfda_mrmr.simulation import (
    BrownianMotion,
    ConditionalModel,
    LogisticModel,
)
from skfda_mrmr.study import _run, load_study, run_study
from skfda_mrmr.study.checkpoint import _folder, describe

B = BrownianMotion()
SMALL = {
    "models": ["G1", "M4"],
    "sample_sizes": [30],
    "methods": ["CD", "Base"],
    "classifiers": ["nb"],
    "n_runs": 15,
}


@pytest.fixture(scope="module")
def expected():
    return run_study(**SMALL).runs


@pytest.fixture
def folder(tmp_path):
    run_study(**SMALL, checkpoint=tmp_path / "study")
    return tmp_path / "study"


@pytest.fixture
def computed(monkeypatch):
    """The pieces that are computed from now on."""
    keys, simulate = [], _run.simulate_piece

    def spy(key, *args):
        keys.append(tuple(key))
        return simulate(key, *args)

    monkeypatch.setattr(_run, "simulate_piece", spy)
    return keys


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_only_missing_pieces_are_computed(folder, expected, computed):
    (folder / "M4-n30-r10.json").rename(folder / "M4-n30-r10.json.tmp")
    with pytest.warns(UserWarning, match="25 of 30 runs"):
        assert len(load_study(folder).bayes) == 25
    assert_frame_equal(run_study(**SMALL, checkpoint=folder).runs, expected)
    assert_frame_equal(load_study(folder).runs, expected)
    assert computed == [("M4", 30, 10)]
    assert not list(folder.glob("*.tmp"))


def test_order_of_the_settings_does_not_matter(folder, expected, computed):
    reordered = SMALL | {"models": ["M4", "G1"], "methods": ["Base", "CD"]}
    assert len(run_study(**reordered, checkpoint=folder).runs.merge(expected)) == 60
    assert not computed


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.read_bytes()[:200],
        lambda path: path.read_bytes().replace(b"100,", b"101,"),
        lambda path: b"\xff\x00",
        lambda path: b"[]",
        lambda path: path.with_name("M4-n30-r0.json").read_bytes(),
    ],
    ids=["cut", "edited", "binary", "other JSON", "another piece"],
)
def test_damaged_piece_is_named_and_recomputed(folder, expected, computed, damage):
    path = folder / "G1-n30-r0.json"
    path.write_bytes(damage(path))
    with pytest.warns(UserWarning, match=r"G1-n30-r0\.json is damaged"):
        assert_frame_equal(run_study(**SMALL, checkpoint=folder).runs, expected)
    assert computed == [("G1", 30, 0)]


def test_damaged_manifest_is_rewritten_only_by_its_own_study(folder, computed):
    before = contents(folder)
    (folder / "study.json").write_text("{")
    with pytest.raises(ValueError, match="same study again"):
        load_study(folder)
    with pytest.raises(ValueError, match="not this study's"):
        run_study(**SMALL, random_state=1, checkpoint=folder)
    with pytest.warns(UserWarning, match=r"study\.json is damaged"):
        run_study(**SMALL, checkpoint=folder)
    assert contents(folder) == before
    assert not computed


@pytest.mark.parametrize(
    "change",
    [
        {"random_state": 1},
        {"n_runs": 16},
        {"models": ["G1"]},
        {"models": {"G1": "G2", "M4": "M4"}},
        {"methods": {"CD": MRMR(), "Base": "Base"}},
        {"max_features": 5},
    ],
)
def test_other_settings_are_refused(folder, change):
    before = contents(folder)
    with pytest.raises(ValueError, match=f"other settings: {next(iter(change))}"):
        run_study(**SMALL | change, checkpoint=folder)
    assert contents(folder) == before


@pytest.mark.parametrize("name", ["thesis.tex", "notes.tmp", "study.json"])
def test_foreign_files_are_refused(tmp_path, name):
    (tmp_path / name).write_text("{}")
    with pytest.raises(ValueError, match=name):
        run_study(**SMALL, checkpoint=tmp_path)
    assert contents(tmp_path) == {name: b"{}"}


def test_later_format_is_refused(folder):
    manifest = json.loads((folder / "study.json").read_text()) | {"version": 2}
    del manifest["sha256"]
    manifest["sha256"] = _folder._checksum(manifest)
    (folder / "study.json").write_text(json.dumps(manifest))
    for action in (load_study, lambda path: run_study(**SMALL, checkpoint=path)):
        with pytest.raises(ValueError, match="Upgrade"):
            action(folder)


def test_full_disk(tmp_path, expected, monkeypatch):
    def fsync(_):
        if len(list(tmp_path.glob("*.json"))) == 3:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(OSError, match=r"No space left.*resumes"):
            run_study(**SMALL, checkpoint=tmp_path)
    assert not list(tmp_path.glob("*.tmp"))
    assert_frame_equal(run_study(**SMALL, checkpoint=tmp_path).runs, expected)


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize(("name", "jobs"), [("SIGKILL", 1), ("SIGINT", 2)])
def test_stopped_process_resumes(tmp_path, name, jobs):
    settings = SMALL | {"models": ["G*"], "n_runs": 30}
    options = "--models G* --sizes 30 --methods CD Base --classifiers nb --runs 30"
    command = [sys.executable, "-m", "skfda_mrmr", "study", *options.split()]
    with subprocess.Popen(
        [*command, "--quiet", f"--jobs={jobs}", f"--out={tmp_path}"],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=partial(signal.signal, signal.SIGINT, signal.SIG_DFL),
        text=True,
    ) as process:
        try:
            deadline = time.monotonic() + 120
            while len(list(tmp_path.glob("G*.json"))) < 3:
                assert process.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.01)
            process.send_signal(signal.SIGSTOP)
            with pytest.raises(OSError, match="Another process"):
                run_study(**settings, checkpoint=tmp_path)
        finally:
            os.killpg(process.pid, getattr(signal, name))
            process.send_signal(signal.SIGCONT)
        errors = process.communicate(timeout=60)[1]
    if name == "SIGINT":
        assert process.returncode == 130
        assert "the same command resumes" in errors
    assert len(list(tmp_path.glob("G*.json"))) < 30
    resumed = run_study(**settings, checkpoint=tmp_path)
    assert_frame_equal(resumed.runs, run_study(**settings).runs)


def test_descriptions_tell_different_objects_apart():
    def variants():
        for weight in (1, 2):
            yield LogisticModel(B, lambda x, w=weight: w * x[:, 0])
            yield (lambda w: ConditionalModel([B, B + (lambda t: w * t)]))(weight)
            yield MRMR(exclude=np.arange(5000) == 2500 + weight)
            yield MRMR(measure=partial(dcor.distance_correlation, exponent=weight))
            yield BaggingClassifier(GaussianNB(var_smoothing=weight))
        yield MRMR(criterion=lambda a, b: a - b)
        yield MRMR(criterion=lambda a, b: a / b)
        yield MRMR(measure=dcor.distance_correlation)
        yield MRMR(measure=dcor.distance_covariance)

    texts = [describe(variant) for variant in variants()]
    assert len(set(texts)) == len(texts)
    assert texts == [describe(variant) for variant in variants()]
    assert describe(MRMR(n_jobs=2, verbose=True)) == "MRMR()"


def test_description_of_a_model_survives_its_use():
    model = ConditionalModel([B, B + np.sin])
    before = describe(model)
    model.bayes_accuracy(10)
    assert describe(model) == before
