"""The same studies on a real Dask cluster, on loopback."""

import importlib.util
import socket
import sys
import threading
from functools import partial

import pytest

from hubnet_core.cli import main
from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.search import Budget, Search
from hubnet_core.studies.hub_advice.sweep import sweep
from hubnet_core.studies.running.cluster import cluster_workers
from hubnet_core.studies.running.jobs import run_jobs
from hubnet_core.studies.running.runs import plan_on_one_core
from hubnet_core.studies.running.stages import warm_up
from tests.studies.support import MONTHS, data_folder, planned
from tests.support import skip_outside_ci

STAGE = Message("Planning the cases")


@pytest.fixture(scope="module")
def start_cluster():
    if not importlib.util.find_spec("distributed"):
        skip_outside_ci("needs the dask extra")
    from distributed import LocalCluster

    # Dask serves a few HTTP routes even with no dashboard: they too stay on loopback, on a free port.
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return partial(LocalCluster, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=quiet)


@pytest.fixture(scope="module")
def address(start_cluster):
    warm_up()  # fills the cache that the worker's process reads
    with start_cluster(n_workers=1, threads_per_worker=2, processes=True) as cluster:
        yield cluster.scheduler_address


def test_months_on_a_cluster_give_the_same_files_as_local_cores(address, tmp_path):
    command = [
        "months",
        str(data_folder(tmp_path / "data", *MONTHS)),
        "--iterations",
        "200",
        "--seed",
        "3",
        "--quiet",
    ]
    assert main([*command, "--out", str(tmp_path / "local")]) == 0
    assert main([*command, "--out", str(tmp_path / "dask"), "--scheduler", address]) == 0
    local, dask = (
        {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.csv")}
        for folder in (tmp_path / "local", tmp_path / "dask")
    )
    assert local == dask and sum(path.name == "manifest.csv" for path in local) == len(MONTHS)


def test_a_sweep_on_a_cluster_equals_the_local_one(address):
    run = partial(sweep, planned(), factors=(0.5, 2))
    with cluster_workers(address) as workers:
        assert run(search=Search(Budget(iterations=100)), workers=workers) == run(
            search=Search(Budget(iterations=100))
        )


def test_a_failure_on_a_worker_comes_back_in_its_own_words(address):
    jobs = {
        month: partial(plan_on_one_core, planned().with_settings(month=month))
        for month in ("1999-01", "2024-02")
    }
    with cluster_workers(address) as workers:
        outcomes = run_jobs(jobs, Search(Budget(iterations=10)), STAGE, workers)
    assert list(outcomes.results) == ["2024-02"]
    assert str(outcomes.failures["1999-01"]).startswith("The demand has no month 1999-01")


def test_stop_reaches_the_workers_and_keeps_their_best_plans(address):
    endless = Search(Budget(iterations=10**12))
    jobs = dict.fromkeys(range(5), partial(plan_on_one_core, planned()))
    with cluster_workers(address) as workers:
        submit, started = workers.submit, threading.Semaphore(1)

        def submit_and_stop_at_the_second(job, budget):
            if not started.acquire(blocking=False):
                endless.stop()
            return submit(job, budget)

        workers.submit = submit_and_stop_at_the_second
        outcomes = run_jobs(jobs, endless, STAGE, workers)
    assert (list(outcomes.results), outcomes.failures) == ([0, 1], {})


def test_losing_the_scheduler_keeps_the_jobs_that_had_finished(start_cluster):
    with (
        start_cluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp") as cluster,
        cluster_workers(cluster.scheduler_address, 1.0) as workers,
    ):

        def close_after_the_first(progress):
            if "1 of 3" in str(progress.stage):
                cluster.close()

        jobs = dict.fromkeys(range(3), partial(plan_on_one_core, planned()))
        outcomes = run_jobs(jobs, Search(Budget(iterations=10), close_after_the_first), STAGE, workers)
    assert list(outcomes.results) == [0]
    assert list(map(str, outcomes.failures.values())) == ["The Dask cluster stopped answering."] * 2


def test_a_scheduler_with_no_workers_is_refused(start_cluster):
    with (
        start_cluster(n_workers=0) as cluster,
        pytest.raises(HubnetError, match="has no workers"),
        cluster_workers(cluster.scheduler_address),
    ):
        pass


@pytest.mark.usefixtures("start_cluster")
def test_a_scheduler_that_does_not_answer_gets_a_message():
    with socket.socket() as ours:  # bound, so that no other program has the port, but not listening
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(HubnetError, match="No Dask scheduler answers"), cluster_workers(address, 0.3):
            pass


def test_without_dask_the_command_says_how_to_install_it(monkeypatch, tmp_path, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main(["months", "sample:carrier", "--out", str(tmp_path / "out"), "--scheduler", "unused"]) == 2
    assert "pip install" in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_losing_the_last_worker_ends_the_wait(start_cluster, monkeypatch):
    monkeypatch.setattr("hubnet_core.studies.running.cluster.NO_WORKER_SECONDS", 0.5)
    with (
        start_cluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp") as cluster,
        cluster_workers(cluster.scheduler_address) as workers,
    ):

        def lose_it_after_the_first(progress):
            if "1 of 3" in str(progress.stage):
                cluster.sync(cluster.workers[0].close)

        jobs = dict.fromkeys(range(3), partial(plan_on_one_core, planned()))
        outcomes = run_jobs(jobs, Search(Budget(iterations=10), lose_it_after_the_first), STAGE, workers)
    assert list(outcomes.results) == [0]
    assert ["lost all its workers" in str(reason) for reason in outcomes.failures.values()] == [True] * 2
