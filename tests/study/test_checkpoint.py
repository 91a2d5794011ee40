import errno
import json
import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

from skfda_mrmr import MRMR
from skfda_mrmr.study import _run, load_study, run_study
from skfda_mrmr.study.checkpoint import _files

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


def piece_of(path):
    return json.loads(path.read_text())["piece"]


def resigned(path, **changes):
    """Return a file's content, changed but with a checksum that fits."""
    content = _files.read(path) | changes
    return json.dumps(content | {"sha256": _files.checksum(content)}).encode()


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
        lambda path: path.read_bytes().replace(b",100]", b",101]"),
        lambda path: b"\xff\x00",
        lambda path: b"[]",
        lambda path: path.with_name("M4-n30-r0.json").read_bytes(),
        lambda path: b"[" * 200_000,
        lambda path: path.read_bytes() + b" " * 17_000_000,
        lambda path: resigned(path, piece=[]),
        lambda path: resigned(
            path, piece=piece_of(path) | {"outcomes": [], "selections": []}
        ),
        lambda path: resigned(path, piece=piece_of(path) | {"best": [1]}),
    ],
    ids=[
        "cut",
        "edited",
        "binary",
        "other JSON",
        "another piece",
        "nested",
        "huge",
        "no piece",
        "no results",
        "too few runs",
    ],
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
        {"cv": 3},
        {"n_test": 50},
        {"n_validation": 50},
        {"classifiers": {"nb": "knn"}},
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
    (folder / "study.json").write_bytes(resigned(folder / "study.json", version=4))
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
@pytest.mark.slow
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


@pytest.mark.parametrize(
    "change", [{"n_runs": 10**12}, {"models": []}, {"sample_sizes": ["a"]}]
)
def test_manifest_without_a_study_is_damaged(folder, change):
    path = folder / "study.json"
    path.write_bytes(resigned(path, settings=_files.read(path)["settings"] | change))
    with pytest.raises(ValueError, match=r"study\.json is damaged"):
        load_study(folder)


def test_any_names_fit_any_disk(tmp_path, computed):
    names = ["a", "A", "ж" * 50, "ж" * 51, "../b", "._c"]
    settings = SMALL | {"models": dict.fromkeys(names, "G1"), "n_runs": 1}
    first = run_study(**settings, checkpoint=tmp_path)
    files = {path.name.casefold() for path in tmp_path.glob("*-r0.json")}
    assert len(files) == len(names)
    assert max(map(len, files)) < 120
    (tmp_path / "._study.json").write_bytes(b"\0\5\26\7")
    assert_frame_equal(run_study(**settings, checkpoint=tmp_path).runs, first.runs)
    assert len(computed) == len(names)


def test_refused_rename_is_tried_again(tmp_path, expected, monkeypatch):
    refusals, replace = iter([True, True, False, True]), Path.replace

    def refuse_at_first(self, target):
        if next(refusals, False):
            raise PermissionError(errno.EACCES, "in use")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", refuse_at_first)
    run_study(**SMALL, checkpoint=tmp_path)
    assert_frame_equal(load_study(tmp_path).runs, expected)
