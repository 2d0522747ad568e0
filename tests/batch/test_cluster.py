"""Batches on a real Dask cluster, which listens on 127.0.0.1 only."""

import logging
import os
import shutil
import socket
import subprocess
import sys

import psutil
import pytest
from click.testing import CliRunner
from threadpoolctl import threadpool_limits

from capcover import InputError, NotProvedError
from capcover.batch import Runner, cluster
from capcover.cli import main
from capcover.formats.shipped import catalogue
from capcover.progress import silent
from support import batch_jobs as jobs
from support.batch_jobs import MIB, contents, job, outcomes

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="it sends signals")

THREADS = 2


def run(*arguments):
    with threadpool_limits(THREADS):
        return CliRunner().invoke(main, [*map(str, arguments), "--quiet"])


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=THREADS,
        memory_limit=1000 * MIB,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # its plain HTTP routes
        worker_dashboard_address="127.0.0.1:0",
        silence_logs=logging.CRITICAL,
    )


@pytest.fixture(scope="module")
def client():
    # By default, a LocalCluster looks for a worker 15 s after its death, and gives it up for good
    # if it is absent at that moment, as it is when a later test has just killed it again.
    with (
        dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}),
        local_cluster(2) as running,
        distributed.Client(running, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def address(client):
    client.wait_for_workers(2, timeout=120)
    return client.scheduler.address


def test_the_cluster_is_on_loopback(address):
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = (each for process in processes for each in process.net_connections())
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


def test_a_killed_worker_loses_nothing(client, address, tmp_path, monkeypatch):
    marker, elsewhere = tmp_path / "killed", tmp_path / "elsewhere"

    class KillOne(distributed.WorkerPlugin):
        """Workers do not see the inputs, and the first to start a second job is killed in it."""

        started = 0

        def setup(self, worker):
            os.chdir(elsewhere)

        def transition(self, key, start, finish, **kwargs):
            self.started += finish == "executing"
            if self.started == 2 and not marker.exists():
                marker.write_text(str(os.getpid()))
                jobs.die(silent)

    elsewhere.mkdir()
    monkeypatch.chdir(tmp_path)
    names = [shutil.copy(catalogue.path(t), ".") for t in range(2, 10)]
    client.register_plugin(KillOne(), name="kill-one")
    try:
        remote = run("certify", *names, "--sharp", "--json", "-o", "remote", "--scheduler", address)
        client.wait_for_workers(2, timeout=120)
    finally:
        client.unregister_worker_plugin("kill-one")
    serial = run("certify", *names, "--sharp", "--json", "-o", "serial")

    assert not psutil.pid_exists(int(marker.read_text()))
    assert (remote.exit_code, remote.stdout) == (0, serial.stdout)
    assert len(contents(tmp_path / "remote")) == 8
    assert contents(tmp_path / "remote") == contents(tmp_path / "serial")
    assert contents(elsewhere) == {}


def test_enclose(address, tmp_path):
    command = ["enclose", "--degree", "2-5", "-o"]
    assert run(*command, tmp_path / "remote", "--scheduler", address).exit_code == 0
    assert run(*command, tmp_path / "serial").exit_code == 0
    assert len(contents(tmp_path / "remote")) == 4
    assert contents(tmp_path / "remote") == contents(tmp_path / "serial")


def test_check(address, tmp_path):
    run("certify", "--degree", "2-5", "-o", tmp_path)
    forged = tmp_path / "t003.json"
    forged.write_text(forged.read_text().replace('"sigma_lower": "', '"sigma_lower": "9'))
    remote, serial = run("check", tmp_path, "--scheduler", address), run("check", tmp_path)
    assert remote.exit_code == serial.exit_code == 1
    assert sorted(remote.stdout.splitlines()) == sorted(serial.stdout.splitlines())
    assert remote.stdout.count("accepted (replayed)") == 3
    assert "t003.json: REJECTED" in remote.stdout


@pytest.mark.skipif(sys.platform == "darwin", reason="threadpoolctl does not see Accelerate")
def test_a_worker_runs_one_job_at_a_time_with_all_its_threads(address, tmp_path):
    batch = [job(name, jobs.company, tmp_path, name) for name in "abcd"]
    found = outcomes([*batch, job("threads", jobs.blas_threads)], scheduler=address)
    assert found.pop("threads") == {THREADS}
    assert len({process for _, process in found.values()}) == 2
    for others, process in found.values():
        assert process not in {found[other][1] for other in others}


def test_jobs_are_drawn_lazily(address):
    batch = (job(str(number), jobs.echo, number) for number in range(1000))
    finished = Runner(scheduler=address).run(batch, silent)
    next(finished)
    finished.close()
    assert next(batch).name == "3"


def test_failing_jobs_stop_nothing(address, monkeypatch):
    monkeypatch.setattr(cluster, "MAX_ATTEMPTS", 2)
    batch = [
        job("large", jobs.echo, 0, memory=950 * MIB),
        job("bug", jobs.fail, KeyError("x")),
        job("good", jobs.echo, 7),
        job("fatal", jobs.die),
    ]
    found = outcomes(batch, scheduler=address)
    assert found["good"] == 7
    assert "the cluster's largest worker allows 0.88 GiB" in str(found["large"])
    assert "bug: an unexpected error" in str(found["bug"])
    assert isinstance(found["fatal"], NotProvedError)
    assert str(found["fatal"]) == "fatal: 2 workers died while running it"


@pytest.mark.parametrize(
    ("patch", "cause"),
    [
        ("dict(sys.modules, capcover=None)", "cannot import capcover (ModuleNotFoundError"),
        ("multiple('capcover', __version__='0.0.1')", "has capcover 0.0.1; install the same"),
        ("multiple('capcover.batch.cluster', SOURCE_HASH='')", "but with other source code"),
        ("dict(sys.modules, threadpoolctl=None)", "import of threadpoolctl halted"),
    ],
)
def test_a_worker_with_other_software_is_named(client, address, patch, cause):
    workers = list(client.nthreads())
    start = f"import sys, unittest.mock as m; sys.patch = m.patch.{patch}; sys.patch.start()"
    client.run(exec, start, {}, workers=workers[:1])
    try:
        result = run("certify", "--degree", "2,3", "--scheduler", address)
    finally:
        client.run(exec, "import sys; sys.patch.stop()", {}, workers=workers[:1])
    assert result.exit_code == 2
    assert f"--scheduler {address}: the worker {workers[0]} " in result.stderr
    assert cause in result.stderr


def test_a_worker_looks_at_the_source_again_with_each_job():
    with pytest.raises(ImportError, match="other source code"):
        cluster._execute(b"", 1, "another hash")


BARE_SCHEDULER = """
import asyncio, sys
sys.modules["capcover"] = None
from distributed import Scheduler
async def main():
    async with Scheduler(host="127.0.0.1", port=0, dashboard_address="127.0.0.1:0") as scheduler:
        print(scheduler.address, flush=True)
        await asyncio.to_thread(sys.stdin.read)
asyncio.run(main())
"""


def test_a_scheduler_without_capcover_is_named():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", BARE_SCHEDULER], **pipes) as scheduler:
        address = scheduler.stdout.readline().strip()
        result = run("certify", "--degree", "2", "--scheduler", address)
    assert result.exit_code == 2
    assert f"{address}: the scheduler cannot import capcover" in result.stderr


def test_a_lost_scheduler_ends_the_run():
    steps = []
    with dask.config.set({"distributed.comm.timeouts.connect": "9s"}), local_cluster(0) as empty:

        def close(step):
            steps.append(step)
            empty.close()

        with pytest.raises(InputError, match="the connection was lost"):
            outcomes([job("a", jobs.echo, 1)], close, scheduler=empty.scheduler_address)
    assert steps == ["a: waiting for a worker with enough memory"]


def test_an_unreachable_scheduler():
    with socket.socket() as ours, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        ours.bind(("127.0.0.1", 0))  # and never listen
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        result = run("certify", "--degree", "2", "--scheduler", address)
    assert result.exit_code == 2
    assert f"--scheduler {address}: no Dask scheduler can be reached" in result.stderr


def test_there_is_no_default_address(monkeypatch):
    monkeypatch.setattr(distributed, "Client", lambda *_, **__: pytest.fail("it connected"))
    result = run("certify", "--degree", "2", "--scheduler", "")
    assert result.exit_code == 2
    assert "needs an address" in result.stderr


def test_without_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = run("certify", "--degree", "2", "--scheduler", "unused")
    assert result.exit_code == 2
    assert "pip install 'capcover[cluster]'" in result.stderr
