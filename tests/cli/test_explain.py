"""What `explain` checks, refuses and writes. Its words are tested in the next file."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest

from capcover import read_points, write_points
from capcover.api import explain as explaining
from capcover.cli import explain as command

RELEASED = Path(__file__).parents[1] / "released"


@pytest.fixture(autouse=True)
def _certificates(run):
    for name in ("corollary.json", "conditional.json", "boxes.txt", "plain.json", "wce.json"):
        shutil.copy(RELEASED / "files" / name, ".")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("corollary.json", "replayed", "was replayed by"),
        ("corollary.json boxes.txt --quick", "not replayed", "the recorded hash"),
        ("conditional.json", "CONDITIONAL, replayed", "Conditional theorem"),
        ("plain.json", "not replayed, since its input was not found", "not even its hash"),
    ],
)
def test_it_says_how_far_it_checked(run, arguments, status, words):
    result = run("explain", *arguments.split(), "-o", "out")
    assert (result.exit_code, result.output) == (0, f"wrote out ({status})\n")
    text = " ".join(Path("out").read_text(encoding="utf-8").split())
    assert words in text and text.endswith(f"capcover check {arguments.removesuffix(' --quick')}")


def test_a_refined_table_is_checked_too_and_never_overwritten(run):
    shutil.copytree(RELEASED / "b901cd9", "old")
    document = json.loads(Path("old/digits.json").read_bytes())
    refined = Path("old", document["refined"]["name"])
    assert run("explain", "old/digits.json").exit_code == 0
    assert "this is an input" in run("explain", "old/digits.json", "-o", refined).stderr
    write_points(read_points(read_points(refined).to_array().round(8)), refined)
    result = run("explain", "old/digits.json")
    assert result.exit_code == 1 and "refined table" in result.stderr


def test_a_failed_proof_is_told_and_only_its_hash_is_compared(run):
    failure = RELEASED / "files" / "not-proved.json"
    result = run("explain", failure, "-o", "out.txt")
    assert (result.exit_code, result.output) == (1, "wrote out.txt (NOT PROVED)\n")
    assert "SHA-256" in run("explain", failure, "boxes.txt").stderr


def test_a_refined_table_is_not_needed_if_the_input_is_missing_too(run):
    shutil.copy(RELEASED / "b901cd9" / "digits.json", ".")
    result = run("explain", "digits.json")
    assert result.exit_code == 0 and "Not replayed" in result.stdout


def test_a_certificate_that_fails_is_refused(run):
    document = json.loads(Path("corollary.json").read_bytes())
    Path("forged.json").write_text(json.dumps(document | {"certified_epsilon": "1e-30"}))
    for arguments, reason in [
        (["forged.json"], "certified_epsilon does not follow"),
        (["wce.json", RELEASED / "files" / "two-decimals.txt"], "SHA-256"),
    ]:
        result = run("explain", *arguments, "-o", "out.txt")
        assert (result.exit_code, Path("out.txt").exists()) == (1, False)
        assert result.stderr.startswith(f"{arguments[0]}: REJECTED\n") and reason in result.stderr


def test_an_archive_beside_the_certificate_that_holds_its_input_is_never_overwritten(run):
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
def test_the_formats(run, flags, start):
    assert run("explain", "corollary.json", *flags.split()).stdout.startswith(start)


@pytest.mark.parametrize(("terminal", "width"), [(None, 100), (60, 60), (200, 100)])
def test_text_fits_the_terminal_and_a_file_is_always_the_same(run, monkeypatch, terminal, width):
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
def test_bad_requests_are_refused_before_any_check(run, monkeypatch, arguments, cause):
    monkeypatch.setattr(explaining, "check", lambda *_, **__: pytest.fail("it was checked"))
    shutil.copy("corollary.json", "a.txt")
    Path("inputs").mkdir()
    for name in ("boxes.txt", "plain.json", "wce.json"):
        shutil.copy(name, "inputs")
    for name in ("other.txt", "plain.txt"):
        Path("inputs", name).write_text("broken")
    result = run("explain", *arguments)
    assert result.exit_code == 2 and cause in result.stderr
