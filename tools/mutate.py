"""Mutation testing of the code that a verdict rests on. See docs/testing.md.

Each mutant is written into a private copy of the project. A forked process then imports it and
everything that depends on it for the first time, and runs the module's tests until one fails.
Only what cannot depend on the mutant is imported before the fork.

A crash or an endless loop counts as a failure. tools/survivors/X/Y.toml may name further `tests`
for the module. Its `[[survivors]]` are mutants that look dangerous and are not, in groups, each
with the mutants' names (`of`) and the argument (`why`). All other survivors are printed. Those that
change only a proposal, a message or the speed are expected among them, and are on no list.
"""

import ast
import gc
import hashlib
import importlib
import json
import os
import resource
import shutil
import signal
import sys
import tempfile
import time
import tomllib
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

import click
import pytest

from mutants import Mutant, mutants

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = Path("verify/capcover")
MODULES = ("rigorous", "theorems", "proofs", "certificates", "independent")
MODULES += ("coq/extracted", "coq/kernel", "coq/records", "coq/session", "coq/source")
MODULES += ("coq/verdicts",)
PYTEST = ["-q", "--assert=plain", "-p", "no:cacheprovider", "-p", "no:faulthandler"]
MEMORY = 2**32


def modules_named(pattern: str) -> list[str]:
    """The modules, as `X/Y`, that a name, a folder or a glob stands for."""
    package = ROOT / PACKAGE
    paths = [*package.glob(f"{pattern}.py"), *package.glob(f"{pattern}/**/*.py")]
    paths = [path for path in paths if not path.is_symlink()]
    return sorted(path.relative_to(package).with_suffix("").as_posix() for path in paths)


def mutants_of(module: str) -> Iterator[Mutant]:
    return mutants((ROOT / PACKAGE / f"{module}.py").read_text(encoding="utf-8"))


def notes_on(module: str) -> dict[str, Any]:
    path = ROOT / "tools/survivors" / f"{module}.toml"
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def tests_of(module: str) -> list[str]:
    """Its own file, and those that its notes add."""
    folder, _, name = module.rpartition("/")
    own = Path("tests", folder, f"test_{name}.py").as_posix()
    further = [f"tests/{each}" for each in notes_on(module).get("tests", [])]
    return list(dict.fromkeys([own, *further] if (ROOT / own).exists() else further))


def forked(work: Callable[[Callable[[Any], None]], None]) -> Any:
    """What `work(finish)` hands to `finish` in a process of its own, or None if that dies."""
    with tempfile.TemporaryFile("w+") as channel:

        def finish(result: Any) -> None:
            json.dump(result, channel)
            channel.flush()
            os._exit(0)

        if (child := os.fork()) == 0:
            try:
                work(finish)
            except Exception:
                traceback.print_exc()
            finally:
                os._exit(1)
        try:
            os.waitpid(child, 0)
        finally:
            with suppress(OSError):  # if it leads a group, whatever its tests left running
                os.killpg(child, signal.SIGKILL)
        channel.seek(0)
        return json.loads(channel.read() or "null")


def run_tests(plugin: type, files: list[str], seconds: float, finish: Any, **options: Any) -> None:
    """In a fork. An endless loop or wait ends the process, as does a want of memory."""
    os.setpgid(0, 0)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    signal.alarm(int(60 + 20 * seconds))
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for stream in (0, 1, 2):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    pytest.main([*PYTEST, "--basetemp=../scratch", *files], [plugin(finish, **options)])


class Survey:
    """A pytest plugin for the unchanged module: what each test costs, and which lines it runs."""

    def __init__(self, finish: Callable[[Any], None], source: str) -> None:
        self.finish, self.source = finish, source
        self.lines: set[int] = set()
        self.found: dict[str, Any] = {"tests": {}}
        sys.settrace(self._trace)

    def _trace(self, frame: FrameType, event: str, _: object) -> Any:
        if frame.f_code.co_filename != self.source:
            return None
        if event == "line":
            self.lines.add(frame.f_lineno)
        return self._trace

    def pytest_collectreport(self, report: pytest.CollectReport | pytest.TestReport) -> None:
        if report.failed:
            self.finish({"error": f"{report.nodeid} fails with no mutant:\n{report.longreprtext}"})

    pytest_runtest_logreport = pytest_collectreport

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Iterator[None]:
        self.lines, start = set(), sum(os.times()[2:4]) + time.process_time()
        result = yield
        cost = sum(os.times()[2:4]) + time.process_time() - start
        self.found["tests"][item.nodeid] = cost, list(self.lines)
        return result

    def pytest_sessionfinish(self, exitstatus: int) -> None:
        if exitstatus == 0:
            seconds = sum(os.times()[:4])
            self.finish(self.found | {"modules": list(sys.modules), "seconds": seconds})


class Trial:
    """A pytest plugin for a mutant. It finishes with the first test that fails, or with ""."""

    def __init__(self, finish: Callable[[Any], None], order: list[str]) -> None:
        self.finish, self.place = finish, {test: i for i, test in enumerate(order)}

    @pytest.hookimpl(wrapper=True)
    def pytest_load_initial_conftests(self) -> Iterator[None]:
        try:
            return (yield)
        except Exception:
            self.finish("loading")

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self.finish("loading")

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items[:] = [item for item in items if not item.get_closest_marker("xfail")]
        items.sort(key=lambda item: self.place.get(item.nodeid, 0))

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo[None]) -> None:
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            self.finish(item.nodeid)

    def pytest_sessionfinish(self, exitstatus: int) -> None:
        self.finish("loading" if exitstatus else "")


class Test(NamedTuple):
    cost: float
    lines: list[int]


def _import_all_but(module: str, names: list[str]) -> None:
    """Import what the tests will, other than themselves, the module, and what imports it."""
    blocked = "capcover." + module.removesuffix("/__init__").replace("/", ".")
    ours = {path.stem for path in Path("tests").iterdir()} | {"tests"}
    sys.modules[blocked] = None
    for name in names:
        if name.partition(".")[0] not in ours and "__main__" not in name:
            with suppress(ImportError):
                importlib.import_module(name)
    del sys.modules[blocked]


def try_module(module: str, only: str, finish: Callable[[Any], None]) -> None:
    """In a fork, whose working directory is the private copy."""
    path, files = Path.cwd() / PACKAGE / f"{module}.py", tests_of(module)
    original = path.read_text(encoding="utf-8")
    survey = forked(partial(run_tests, Survey, files, 3600, source=str(path)))
    if survey is None or "error" in survey:
        finish(survey or {"error": f"pytest cannot run {' '.join(files)}"})
    tests = {name: Test(*found) for name, found in survey["tests"].items()}
    _import_all_but(module, survey["modules"])
    gc.freeze()
    kills: dict[str, float] = dict.fromkeys(tests, 0)

    def killer(mutant: Mutant, number: int) -> str | None:
        def promise(name: str) -> tuple[bool, float]:
            """First the tests that reach the change, and of those the cheap and the deadly."""
            reaches = any(line in mutant.statement for line in tests[name].lines)
            return not reaches, tests[name].cost / (0.02 + kills[name])

        path.write_text(mutant.source, encoding="utf-8")
        os.utime(path, (number, number))  # or Python might take the last mutant's bytecode
        seconds, order = 5 + 3 * survey["seconds"], sorted(tests, key=promise)
        return forked(partial(run_tests, Trial, files, seconds, order=order))

    unchanged = Mutant("", 0, range(0), ast.unparse(ast.parse(original)))
    result: dict[str, Any] = {"mutants": 0, "crashed": 0, "alive": {}}
    try:
        if (test := killer(unchanged, 0)) != "":
            result = {"error": f"{test or 'a test'} fails with no mutant, if the order changes"}
        else:
            for number, mutant in enumerate(mutants(original), 1):
                if only not in mutant.name:
                    continue
                result["mutants"] += 1
                if (test := killer(mutant, number)) is None:
                    result["crashed"] += 1
                elif not test:
                    result["alive"][mutant.name] = mutant.line
                elif test in kills:  # the next mutant is likely to fail it too
                    kills = {name: weight * 0.8 for name, weight in kills.items()}
                    kills[test] += 1
    finally:
        path.write_text(original, encoding="utf-8")
    finish(result)


def _private_copy(folder: Path) -> None:
    """All but what is hidden or built. Third-party data is not beside it, and kills no mutant."""
    ignore = shutil.ignore_patterns(".venv", ".git", ".*_cache", ".hypothesis", "__pycache__")
    shutil.copytree(ROOT, folder, ignore=ignore)


def _fingerprint(module: str, only: str) -> str:
    paths = [PACKAGE / f"{module}.py", *map(Path, tests_of(module)), Path("tests/conftest.py")]
    paths += sorted([*Path("tests/support").glob("*.py"), *Path("tools").glob("muta*.py")])
    contents = [path.read_bytes() for path in paths if path.is_file()]
    return hashlib.sha256(b"".join([only.encode(), *contents])).hexdigest()


def _report(module: str, result: dict[str, Any], whole: bool) -> int:
    """Print the counts, and the survivors that have no reason on file. Return their number."""
    alive, groups = result["alive"], notes_on(module).get("survivors", [])
    listed = {name for group in groups if group["why"] for name in group["of"]}
    counts = result["mutants"], result["crashed"], len(alive)
    click.echo("{:28}{:4} mutants,{:3} crash or hang,{:3} survive".format(module, *counts))
    for name in alive:
        if name not in listed:
            click.echo(f"  to read, line {alive[name]}: {name}")
    for name in sorted(listed - alive.keys()) if whole else ():
        click.echo(f"  listed, but killed or gone: {name}")
    return len(alive.keys() - listed)


@click.command()
@click.argument("names", nargs=-1)
@click.option("--only", default="", metavar="TEXT", help="Try the mutants with this in their name.")
@click.option("--list", "listing", is_flag=True, help="Name the mutants, and try none.")
@click.option(
    "--journal",
    type=click.Path(dir_okay=False, resolve_path=True, path_type=Path),
    help="Keep results here, and skip a module if it and its tests have not changed since.",
)
def main(names: tuple[str, ...], only: str, listing: bool, journal: Path | None) -> None:
    """Mutate these modules or folders, such as `rigorous/products` or `theorems`.

    The default is all that a verdict rests on. Read each survivor that is printed: if it could
    make a verdict false, a test is missing. The exit status does not judge the survivors. It is 2
    if a module has no tests, or they fail with no mutant.
    """
    if unknown := [name for name in names if not modules_named(name)]:
        raise click.UsageError(f"there is no module {unknown[0]}: name one as rigorous/weyl")
    modules = [each for name in names or MODULES for each in modules_named(name)]
    modules = list(dict.fromkeys(modules))
    modules = [each for each in modules if any(mutants_of(each))]
    if listing:
        for module in modules:
            for mutant in mutants_of(module):
                if only in mutant.name:
                    click.echo(f"{module}:{mutant.line}: {mutant.name}")
        return

    done = json.loads(journal.read_text()) if journal and journal.exists() else {}
    total = alive = to_read = errors = 0
    with tempfile.TemporaryDirectory() as folder:
        _private_copy(copied := Path(folder).resolve() / "project")
        os.chdir(copied)
        sys.path.insert(0, str(copied / PACKAGE.parent))
        os.environ |= {"PYTHONPATH": sys.path[0], "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
        os.environ |= {"OPENBLAS_NUM_THREADS": "1", "CAPCOVER_MUTATING": "1"}
        for module in modules:
            key = _fingerprint(module, only)
            if not tests_of(module):
                result = {"error": f"no test file: add one, or `tests` in survivors/{module}.toml"}
            elif (result := done.get(key)) is None:
                result = forked(partial(try_module, module, only)) or {"error": "the run died"}
            if "error" in result:
                errors += 1
                click.echo(f"{module}: {result['error']}")
                continue
            if journal:
                done[key] = result
                journal.write_text(json.dumps(done))
            to_read += _report(module, result, whole=not only)
            total, alive = total + result["mutants"], alive + len(result["alive"])
        os.chdir(ROOT)
    click.echo(
        f"{total} mutants, {total - alive} killed, {alive} survive, {to_read} to read"
        + (f"; {errors} of the modules could not be tried" if errors else "")
    )
    sys.exit(2 if errors else 0)


if __name__ == "__main__":
    main()
