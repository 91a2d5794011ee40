"""A checkpoint takes more runs, sizes, models, methods and learners."""

import json
import shutil
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal
from skfda.ml.classification import LogisticRegression

from skfda_mrmr import MRMR
from skfda_mrmr.datasets import load_growth
from skfda_mrmr.study import _run, load_study, run_study
from skfda_mrmr.study._pieces import Piece, Run
from skfda_mrmr.study.checkpoint import Checkpoint

FIXTURES = Path(__file__).parents[1] / "promises" / "fixtures"
FIRST = {
    "models": {"G1": "G1"},
    "sample_sizes": [30],
    "methods": {"CD": "CD", "Base": "Base"},
    "classifiers": ["nb"],
    "n_runs": 3,
    "max_features": 4,
}
MORE = {
    "models": {"g1": "G2", "G1": "G1", "growth": load_growth()},
    "sample_sizes": [20, 30],
    "methods": {"mine": MRMR(3), "CD": "CD", "Base": "Base"},
    "classifiers": ["knn", "nb"],
    "n_runs": 12,
}
pytestmark = pytest.mark.filterwarnings("ignore:Neighbouring rows")


@pytest.fixture
def scored(monkeypatch):
    """Each model, size, run, method and learner that is computed from now on."""
    found, simulate = [], _run.simulate_piece

    def spy(key, work, *args):
        for run, tasks in work.items():
            found.extend((*key[:2], run, m, k) for m, own in tasks.items() for k in own)
        return simulate(key, work, *args)

    monkeypatch.setattr(_run, "simulate_piece", spy)
    return found


def cells(result):
    return set(result.runs.iloc[:, :5].itertuples(index=False, name=None))


def assert_same(result, expected):
    for table in (lambda r: r.runs, lambda r: r.bayes, lambda r: r.points()):
        assert_frame_equal(table(result), table(expected))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    "names", [*([name] for name in MORE), list(MORE)], ids=" ".join
)
def test_only_what_is_missing_is_computed(tmp_path, scored, names):
    larger = FIRST | {name: MORE[name] for name in names}
    first = run_study(**FIRST, checkpoint=tmp_path)
    scored.clear()
    grown = run_study(**larger, checkpoint=tmp_path)
    assert sorted(scored) == sorted(cells(grown) - cells(first))
    assert cells(load_study(tmp_path)) == cells(grown)

    before = contents(tmp_path)
    assert_same(run_study(**FIRST, checkpoint=tmp_path), first)
    assert contents(tmp_path) == before
    assert_same(grown, run_study(**larger))


def test_a_part_that_has_grown_alone_is_said_to_be_unfinished(tmp_path):
    run_study(**FIRST, checkpoint=tmp_path)
    run_study(**FIRST | {"methods": "CD", "n_runs": 5}, checkpoint=tmp_path)
    with pytest.warns(UserWarning, match="3 of 5 runs"):
        assert len(load_study(tmp_path).runs) == 8
    whole = FIRST | {"n_runs": 5}
    assert_same(run_study(**whole, checkpoint=tmp_path), run_study(**whole))


def test_other_data_under_an_old_name_are_refused(tmp_path):
    X, y = load_growth()
    run_study(**FIRST | {"models": {"d": (X, y)}}, checkpoint=tmp_path)
    before = contents(tmp_path)
    for data in [(X, 1 - y), (2 * X, y), (X, y, range(93))]:
        with pytest.raises(ValueError, match=r"other settings: models\['d'\]"):
            run_study(
                **FIRST | {"models": {"d": data}, "n_runs": 9}, checkpoint=tmp_path
            )
    assert contents(tmp_path) == before


@pytest.mark.parametrize("n_saved", [0, 1, 5])
def test_growth_that_is_cut_off_goes_on(tmp_path, monkeypatch, n_saved):
    first, save, left = (
        run_study(**FIRST, checkpoint=tmp_path),
        Checkpoint.save,
        iter(range(n_saved)),
    )

    def save_or_die(self, piece):
        if next(left, None) is None:
            (tmp_path / "G1-n30-r0.json.tmp").write_text('{"format"')
            raise KeyboardInterrupt
        save(self, piece)

    with monkeypatch.context() as patch:
        patch.setattr(Checkpoint, "save", save_or_die)
        with pytest.raises(KeyboardInterrupt):
            run_study(**FIRST | MORE, checkpoint=tmp_path)
    with pytest.warns(UserWarning, match="unfinished"):
        assert cells(first) <= cells(load_study(tmp_path))
    assert_same(
        run_study(**FIRST | MORE, checkpoint=tmp_path), run_study(**FIRST | MORE)
    )


def old_folders():
    for path in sorted(FIXTURES.glob("format_*/study.json")):
        settings = json.loads(path.read_text())["settings"]
        named = [settings[kind] for kind in ("models", "methods", "classifiers")]
        if all(name == text for each in named for name, text in each.items()):
            yield pytest.param(path.parent, settings, id="/".join(path.parts[-3:-1]))


@pytest.mark.parametrize(("folder", "settings"), list(old_folders()))
def test_earlier_formats_grow(tmp_path, folder, settings):
    folder = shutil.copytree(folder, tmp_path / "old")
    n_runs = settings["n_runs"]
    larger = settings | {
        "n_runs": n_runs + 1,
        "methods": settings["methods"] | {"CP": "CP"},
    }
    grown, fresh = run_study(**larger, checkpoint=folder), run_study(**larger)
    assert_frame_equal(grown.runs, fresh.runs)
    assert_frame_equal(grown.points(method="CP"), fresh.points(method="CP"))
    for table in (grown.recovery, grown.points, load_study(folder).recovery):
        with pytest.warns(UserWarning, match="earlier format, and have no points"):
            table()
    run_study(**larger | {"classifiers": []}, checkpoint=folder)
    assert_frame_equal(load_study(folder).recovery(), fresh.recovery())


def test_an_old_count_of_a_classifier_that_selects_is_corrected(tmp_path):
    options = FIRST | {"methods": "Base", "n_runs": 1, "checkpoint": tmp_path}
    options["classifiers"] = {"LR": LogisticRegression(max_features=1)}
    fresh = run_study(**options)
    store = Checkpoint.existing(tmp_path)
    (key,) = store.manifest.settings.pieces()
    run = store.read(key).runs[0]
    outcomes = {cell: (score, 100) for cell, (score, _) in run.outcomes.items()}
    store.save(Piece(key, {0: Run(run.best, outcomes)}))
    assert_same(run_study(**options), fresh)
