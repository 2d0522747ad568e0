"""What `explain` checks, refuses and writes. Its words are tested in the next file."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest

from capcover.api import explain as explaining
from capcover.api.check import CheckResult
from capcover.cli import explain as command

RELEASED = Path(__file__).parents[1] / "released"


@pytest.fixture
def checks(run, monkeypatch):
    """The arguments of each check. It accepts, unless the hash differs."""
    calls = []

    def check(certificate, data, *, quick, refined, progress):
        calls.append((quick, refined is not None))
        return CheckResult(() if data.sha256 == certificate.sha256 else ("other numbers",))

    monkeypatch.setattr(explaining, "check", check)
    for name in ("corollary.json", "conditional.json", "boxes.txt", "plain.json", "wce.json"):
        shutil.copy(RELEASED / "files" / name, ".")
    return calls


@pytest.mark.parametrize(
    ("arguments", "calls", "status", "words"),
    [
        ("corollary.json", [(False, False)], "replayed", "was replayed by"),
        ("corollary.json boxes.txt --quick", [(True, False)], "not replayed", "the recorded hash"),
        ("conditional.json", [(False, False)], "CONDITIONAL, replayed", "Conditional theorem"),
        ("plain.json", [], "not replayed, since its input was not found", "not even its hash"),
    ],
)
def test_it_says_how_far_it_checked(run, checks, arguments, calls, status, words):
    result = run("explain", *arguments.split(), "-o", "out")
    assert (result.exit_code, result.output, checks) == (0, f"wrote out ({status})\n", calls)
    text = " ".join(Path("out").read_text(encoding="utf-8").split())
    assert words in text and text.endswith(f"capcover check {arguments.removesuffix(' --quick')}")


def test_a_refined_table_is_checked_too_and_never_overwritten(run, checks):
    shutil.copytree(RELEASED / "b901cd9", "old")
    document = json.loads(Path("old/digits.json").read_bytes())
    assert run("explain", "old/digits.json").exit_code == 0 and checks == [(False, True)]
    result = run("explain", "old/digits.json", "-o", Path("old", document["refined"]["name"]))
    assert "this is an input" in result.stderr


def test_a_failed_proof_is_told_and_only_its_hash_is_compared(run, checks):
    failure = RELEASED / "files" / "not-proved.json"
    result = run("explain", failure, "-o", "out.txt")
    assert (result.exit_code, result.output, checks) == (1, "wrote out.txt (NOT PROVED)\n", [])
    assert "other numbers" in run("explain", failure, "boxes.txt").stderr


def test_a_refined_table_is_sought_only_for_a_claim_with_its_input(run, checks, monkeypatch):
    monkeypatch.setattr(explaining, "find_refined", None)
    assert run("explain", "plain.json").exit_code == 0
    assert run("explain", RELEASED / "files" / "not-proved.json").exit_code == 1


def test_a_certificate_that_fails_is_refused(run, checks):
    document = json.loads(Path("corollary.json").read_bytes())
    Path("forged.json").write_text(json.dumps(document | {"certified_epsilon": "1e-30"}))
    for arguments, reason in [
        (["forged.json"], "certified_epsilon does not follow"),
        (["wce.json", RELEASED / "files" / "two-decimals.txt"], "other numbers"),
    ]:
        result = run("explain", *arguments, "-o", "out.txt")
        assert (result.exit_code, Path("out.txt").exists()) == (1, False)
        assert result.stderr.startswith(f"{arguments[0]}: REJECTED\n") and reason in result.stderr


def test_an_archive_beside_the_certificate_that_holds_its_input_is_never_overwritten(run, checks):
    with zipfile.ZipFile("data.zip", "w") as archive:
        archive.write("boxes.txt")
    assert run("certify", "data.zip", "-o", "proof.json").exit_code == 0
    Path("boxes.txt").unlink()
    Path("link.txt").hardlink_to("data.zip")
    assert "this is an input" in run("explain", "proof.json", "-o", "link.txt").stderr


@pytest.mark.parametrize(
    ("flags", "start"),
    [
        ("", "An enclosure"),
        ("--format markdown", "# An enclosure"),
        ("--format latex", r"\documentclass"),
        ("--format latex --fragment", r"\section*"),
    ],
)
def test_the_formats(run, checks, flags, start):
    assert run("explain", "corollary.json", *flags.split()).stdout.startswith(start)


@pytest.mark.parametrize(("terminal", "width"), [(None, 100), (60, 60), (200, 100)])
def test_text_fits_the_terminal_and_a_file_is_always_the_same(
    run, checks, monkeypatch, terminal, width
):
    monkeypatch.setattr(command, "columns", lambda stream: terminal)
    printed = run("explain", "corollary.json").stdout
    run("explain", "corollary.json", "-o", "out.txt")
    for text, most in ((printed, width), (Path("out.txt").read_text(encoding="utf-8"), 100)):
        assert most - 9 < max(map(len, text.split("Theorem.")[0].splitlines())) <= most + 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["corollary.json", "-o", "boxes.txt"], "this is an input"),
        (["corollary.json", "inputs", "-o", "inputs/other.txt"], "this is an input"),
        (["a.txt", "-o", "a.txt"], "this is an input"),
        (["corollary.json", "-o", "a.pdf"], "cannot be written as .pdf"),
        (["corollary.json", "-o", "a.md", "--format", "latex"], "no name for --format latex"),
        (["corollary.json", "--fragment"], "is for LaTeX"),
        (["plain.json", "missing.txt"], "no such file"),
        ([""], "an empty file name"),
        (["inputs/plain.json"], "plain.txt"),
        (["inputs"], "holds 2 certificates; name one"),
    ],
)
def test_bad_requests_are_refused_before_any_check(run, checks, arguments, cause):
    shutil.copy("corollary.json", "a.txt")
    Path("inputs").mkdir()
    for name in ("boxes.txt", "plain.json", "wce.json"):
        shutil.copy(name, "inputs")
    for name in ("other.txt", "plain.txt"):
        Path("inputs", name).write_text("broken")
    result = run("explain", *arguments)
    assert (result.exit_code, checks) == (2, []) and cause in result.stderr
