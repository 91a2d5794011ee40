"""The study on a real cluster of local processes."""

import os

import pytest
from joblib import parallel_config
from pandas.testing import assert_frame_equal

from skfda_mrmr.__main__ import main
from skfda_mrmr.study import load_study, run_study
from skfda_mrmr.study.checkpoint import _folder

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

STUDY = {"models": ["G*"], "sample_sizes": [30], "methods": ["RD"], "n_runs": 20}


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def tasks_done(client):
    return client.run(lambda dask_worker: dask_worker.state.executed_count)


@pytest.mark.slow
def test_command_line(client, capsys):
    command = [
        "study",
        "--models",
        "G6",
        "--sizes",
        "30",
        "--methods",
        "RD",
        "--runs",
        "20",
        "--format",
        "csv",
    ]
    assert main([*command, "--jobs=1"]) == 0
    local, before = capsys.readouterr().out, sum(tasks_done(client).values())
    assert main([*command, "--scheduler", client.scheduler.address]) == 0
    assert capsys.readouterr().out == local
    assert sum(tasks_done(client).values()) == before + 2


@pytest.mark.slow
def test_losing_a_worker_loses_no_run(client, tmp_path, monkeypatch):
    saved, save = [], _folder.Checkpoint.save
    before = client.run(os.getpid)

    def save_and_kill_a_worker(self, piece):
        save(self, piece)
        saved.append(piece.key)
        if len(saved) == 5:
            psutil.Process(min(before.values())).kill()

    monkeypatch.setattr(_folder.Checkpoint, "save", save_and_kill_a_worker)
    with parallel_config(backend="dask", client=client):
        result = run_study(**STUDY, checkpoint=tmp_path)
    assert min(before.values()) not in client.run(os.getpid).values()
    assert len(set(saved)) == len(saved) == 20  # every piece, and by this process
    assert_frame_equal(result.runs, run_study(**STUDY).runs)
    assert_frame_equal(result.runs, load_study(tmp_path).runs)


@pytest.mark.slow
def test_cluster_with_one_thread_gets_the_tasks():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    study = STUDY | {"models": "G6"}
    with (
        distributed.LocalCluster(
            n_workers=1, threads_per_worker=1, **options
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
        parallel_config(backend="dask", client=client),
    ):
        result = run_study(**study, n_jobs=-1)
        assert sum(tasks_done(client).values()) == 2
    assert_frame_equal(result.runs, run_study(**study).runs)
