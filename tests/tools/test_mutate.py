"""The mutation tool, run on a toy project."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mutants

PROJECT = {
    "verify/capcover/__init__.py": "",
    "verify/capcover/rigorous/__init__.py": "",
    "verify/capcover/rigorous/pi.py": """
PI_LOW = 3
PI_HIGH = PI_LOW + 1
def width():
    return PI_HIGH - PI_LOW
def untested(x):
    return abs(x)
""",
    "verify/capcover/rigorous/user.py": "from capcover.rigorous.pi import width\nWIDTH = width()",
    "tests/rigorous/test_pi.py": """
from capcover.rigorous.user import WIDTH
def test_width():
    assert WIDTH == 1
""",
    "pyproject.toml": "[tool.pytest.ini_options]",
}
forks = pytest.mark.skipif(sys.platform != "linux", reason="the tool forks, and limits its memory")


@pytest.fixture
def mutate(tmp_path):
    tools = Path(mutants.__file__).parent
    shutil.copytree(tools, tmp_path / "tools", ignore=shutil.ignore_patterns("survivors"))

    def run(module, files):
        for name, text in (PROJECT | files).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        return subprocess.run(
            [sys.executable, tmp_path / "tools/mutate.py", module],
            env={name: value for name, value in os.environ.items() if "PYTEST" not in name},
            capture_output=True,
            encoding="utf-8",
        )

    return run


@forks
def test_a_mutant_reaches_what_other_modules_compute_on_import(mutate):
    result = mutate("rigorous/pi", {})
    assert result.returncode == 0
    assert result.stdout.splitlines()[1:] == [
        "  to read, line 7: untested: abs(x) → x",
        "8 mutants, 7 killed, 1 survive, 1 to read",
    ]


@forks
def test_a_survivor_with_a_reason_is_counted_and_not_printed(mutate):
    notes = '[[survivors]]\nwhy = "unused"\nof = ["untested: abs(x) → x", "gone"]'
    result = mutate("rigorous/pi", {"tools/survivors/rigorous/pi.toml": notes})
    assert result.returncode == 0
    assert "listed, but killed or gone: gone" in result.stdout
    assert "abs(x)" not in result.stdout
    assert result.stdout.endswith("1 survive, 0 to read\n")


@forks
@pytest.mark.parametrize("tests", ["def test():\n    assert False", "import missing", ""])
def test_tests_that_fail_or_are_missing_kill_nothing(mutate, tests):
    result = mutate("rigorous/pi", {"tests/rigorous/test_pi.py": tests})
    assert result.returncode == 2
    assert "0 mutants, 0 killed" in result.stdout


@pytest.mark.parametrize(
    ("code", "mutant"),
    [
        ("say(doc['design_in_rectangles'])", "say('proved')"),
        ("say(ends['lower'])", "say(ends['upper'])"),
        ("say('quick' if quick else 'replayed')", "say('replayed')"),
        ("say(f'{name}: CONDITIONAL')", "say(f'{name}: proved')"),
        ("return min(max(x, first), last)", "return min(x, last)"),
        ("if a != b:\n        yield 'differ'", "if False:\n        yield 'differ'"),
        ("say()\n    raise Error", "say()\n    pass"),
        ("raise SystemExit(status)", "raise SystemExit(0)"),
        ("return int(a == b)", "return int(False)"),
        ("check(a, quick=quick)", "check(a)"),
    ],
)
def test_edits_that_falsify_a_verdict_are_among_the_mutants(code, mutant):
    sources = [each.source for each in mutants.mutants(f"def f():\n    {code}")]
    assert f"def f():\n    {mutant}" in sources
