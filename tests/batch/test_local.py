"""Batches on one machine."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from click.testing import CliRunner
from threadpoolctl import threadpool_limits

from capcover import InputError, NotProvedError, limits
from capcover.batch import Runner, local
from capcover.cli import main
from capcover.cli.batch import parse_size
from capcover.formats.shipped import catalogue
from capcover.progress import silent
from support import batch_jobs as jobs
from support.batch_jobs import MIB, contents, job, outcomes, wait_until

posix = pytest.mark.skipif(os.name != "posix", reason="it sends signals")


def run(*arguments):
    with threadpool_limits(1):
        return CliRunner().invoke(main, [*map(str, arguments), "--quiet"])


def start(script, *arguments):
    """A process in a group of its own, as a shell starts it."""
    return subprocess.Popen(
        [sys.executable, "-c", script, *map(str, arguments)],
        env=os.environ
        | {"PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[1]), *sys.path])},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_jobs_give_the_serial_results_and_a_bad_file_stops_nothing(tmp_path):
    (inputs := tmp_path / "inputs").mkdir()
    for t in (1, 2, 4, 9):
        shutil.copy(catalogue.path(t), inputs)
    (inputs / "t003.txt").write_text("not numbers\n")
    serial = run("certify", inputs, "--sharp", "--json", "-o", tmp_path / "serial")
    parallel = run("certify", inputs, "--sharp", "--json", "-o", tmp_path / "parallel", "--jobs", 2)
    for result in (serial, parallel):
        assert result.exit_code == 2
        assert "t003.txt" in result.stderr
        assert "5 in all: 4 succeeded, 1 had bad input" in result.stderr
    assert [each["degree"] for each in json.loads(parallel.stdout)] == [1, 2, 4, 9]
    assert parallel.stdout == serial.stdout
    assert contents(tmp_path / "parallel") == contents(tmp_path / "serial")


@pytest.mark.parametrize("count", [1, 2])
def test_a_failing_job_stops_nothing(count):
    steps = []
    batch = [
        job("bug", jobs.fail, KeyError("x")),
        job("input", jobs.fail, InputError("a bad row")),
        job("memory", jobs.fail, MemoryError()),
        job("good", jobs.echo, 7),
    ]
    found = outcomes(batch, steps.append, jobs=count)
    assert found["good"] == 7
    assert steps == ["good: echoing"]
    assert isinstance(found["bug"], NotProvedError)
    assert "bug: an unexpected error at batch_jobs.py" in str(found["bug"])
    assert isinstance(found["input"], InputError)
    assert str(found["memory"]) == "memory: out of memory"


@posix
def test_a_worker_that_dies_costs_only_its_own_job():
    batch = [job("a", jobs.echo, 1), job("victim", jobs.die), job("b", jobs.echo, 2)]
    found = outcomes(batch, jobs=2)
    assert "victim: its worker was killed by signal 9" in str(found.pop("victim"))
    assert found == {"a": 1, "b": 2}


def test_jobs_that_fit_together_run_together(tmp_path):
    batch = [job(name, jobs.meet, tmp_path, name, 2, memory=500 * MIB) for name in "ab"]
    first, second = outcomes(batch, jobs=2, memory=1000 * MIB).values()
    assert isinstance(first, int) and isinstance(second, int) and first != second


@pytest.mark.parametrize("by_default", [False, True])
def test_jobs_that_do_not_fit_together_take_turns(tmp_path, monkeypatch, by_default):
    monkeypatch.setattr(limits, "available_memory", lambda: (1000 if by_default else 9000) * MIB)
    batch = [job(name, jobs.company, tmp_path, name, memory=501 * MIB) for name in "abc"]
    found = outcomes(batch, jobs=3, memory=None if by_default else 1000 * MIB)
    assert [others for others, _ in found.values()] == [set()] * 3
    assert len({process for _, process in found.values()}) == 1


@pytest.mark.parametrize("count", [1, 2])
def test_a_job_past_the_budget_is_refused(count):
    result = run("certify", "--degree", "2", "--memory", "100M", "--jobs", count)
    assert result.exit_code == 2
    assert "--memory allows 0.10 GiB" in result.stderr


@pytest.mark.skipif(sys.platform == "darwin", reason="threadpoolctl does not see Accelerate")
def test_blas_threads_are_shared_out_like_the_memory():
    jobs.blas_threads(silent)
    batch = [
        job("small", jobs.blas_threads, memory=100 * MIB),
        job("large", jobs.blas_threads, memory=900 * MIB),
    ]
    with threadpool_limits(2):
        assert outcomes(batch, jobs=2, memory=1000 * MIB) == {"small": {1}, "large": {2}}


@pytest.mark.parametrize(("asked", "small", "large"), [("6", "3", "6"), (None, "4", "8")])
def test_accelerate_gets_its_threads_when_a_worker_starts(monkeypatch, asked, small, large):
    name = "VECLIB_MAXIMUM_THREADS"
    monkeypatch.setattr(local, "threadpool_info", list)
    monkeypatch.setattr(os, "cpu_count", lambda: 8)
    monkeypatch.delenv(name, raising=False)
    if asked:
        monkeypatch.setenv(name, asked)
    batch = [job(str(size), jobs.variable, name, memory=size * MIB) for size in (100, 900)]
    assert outcomes(batch, jobs=2, memory=1000 * MIB) == {"100": small, "900": large}
    assert os.environ.get(name) == asked


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    monkeypatch.setattr(local.platform, "system", lambda: "Windows")
    monkeypatch.setattr(local, "MAX_JOBS_ON_WINDOWS", 1)
    found = outcomes([job(name, jobs.process) for name in "abc"], jobs=100, memory=2**40)
    assert len(found) == 3 and len(set(found.values())) == 1


def test_jobs_are_drawn_lazily_and_closing_ends_the_workers():
    drawn = []

    def batch():
        for number in range(1000):
            drawn.append(number)
            yield job(str(number), jobs.echo, number)

    before = set(psutil.Process().children())
    finished = Runner(jobs=2).run(batch(), silent)
    next(finished)
    new = set(psutil.Process().children()) - before
    children = [each for each in new if "resource_tracker" not in " ".join(each.cmdline())]
    workers = [each for each in children if "spawn_main" in " ".join(each.cmdline())]
    finished.close()
    assert len(drawn) == 3
    assert len(workers) == 2 and all(map(is_gone, children))


HANGING = """
import signal
from support.batch_jobs import hang, job, outcomes
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background jobs ignore it
try:
    outcomes([job(name, hang) for name in "ab"], lambda step: print(step, flush=True), jobs=2)
except KeyboardInterrupt:
    raise SystemExit(130)
"""


@posix
@pytest.mark.parametrize("how", ["Ctrl-C", "kill -9"])
def test_busy_workers_end_with_their_parent(how):
    with start(HANGING) as parent:
        workers = [psutil.Process(int(parent.stdout.readline().split()[1])) for _ in range(2)]
        try:
            if how == "Ctrl-C":
                os.killpg(parent.pid, signal.SIGINT)
            else:
                parent.kill()
            wait_until(lambda: all(map(is_gone, workers)))
        finally:
            for worker in workers:
                if not is_gone(worker):
                    worker.kill()
        assert parent.wait() == (130 if how == "Ctrl-C" else -signal.SIGKILL)
        assert parent.stderr.read() == ""


KILLED_AFTER_TWO = """
import os, signal
from threadpoolctl import threadpool_limits
from capcover import Certificate, certify
from capcover.cli import main
save, saved = Certificate.save, []
def save_or_die(*args, **kwargs):
    if len(saved) == 2:
        os.kill(os.getpid(), signal.SIGKILL)
    saved.append(save(*args, **kwargs))
Certificate.save = save_or_die
with threadpool_limits(1):
    main()
"""


@posix
def test_a_killed_run_resumes(tmp_path):
    command, folder = ["certify", "--degree", "2-7", "-o"], tmp_path / "killed"
    with start(KILLED_AFTER_TWO, *command, folder, "--jobs", 2) as killed:
        killed.communicate()
    assert killed.returncode == -signal.SIGKILL
    left = {path: path.stat().st_ino for path in folder.iterdir()}
    assert len(left) == 2

    resumed = run(*command, folder)
    assert resumed.exit_code == 0
    assert resumed.stdout.count("kept from an earlier run") == 2
    assert left == {path: path.stat().st_ino for path in left}
    run(*command, tmp_path / "whole")
    assert contents(folder) == contents(tmp_path / "whole")


def test_sizes():
    sizes = map(parse_size, ["8G", "1.5GiB", "500m", "2 GB", "1T"])
    assert list(sizes) == [2**33, 3 * 2**29, 500 * MIB, 2 * 10**9, 2**40]


@pytest.mark.parametrize(
    "flags",
    [["--memory", size] for size in ("8", "0G", "-1G", "nanG", "")]
    + [["--jobs", "0"], ["--scheduler", "", "--jobs", "2"], ["--scheduler", "", "--memory", "1G"]],
)
def test_bad_flags(flags):
    result = run("certify", "--degree", "2", *flags)
    assert result.exit_code == 2
    assert "Usage:" in result.stderr and flags[-2] in result.stderr


def test_a_serial_run_imports_no_backend():
    script = (
        "import sys; from capcover.cli import main\n"
        "try: main()\n"
        "finally: print({'distributed', 'capcover.batch.local'} & set(sys.modules))"
    )
    with start(script, "certify", "--degree", "1") as process:
        assert process.communicate()[0].splitlines()[-1] == "set()"
    assert process.returncode == 0
