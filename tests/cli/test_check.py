import json
import re
import shutil
import zipfile
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import capcover
from capcover import limits
from capcover.api import check as checking
from capcover.independent import independent


@cache
def made(degree, **options):
    return capcover.certify(capcover.load_catalogue(degree), **options).to_dict()


def put(name, degree=2, edit=None, **options):
    """An input inputs/NAME.txt, and its certificate proofs/NAME.json."""
    for folder in ("inputs", "proofs"):
        Path(folder).mkdir(exist_ok=True)
    capcover.write_enclosure(capcover.load_catalogue(degree), f"inputs/{name}.txt")
    document = capcover.Certificate(made(degree, **options)).to_dict()
    document["input"]["name"] = f"{name}.txt"
    if edit:
        edit(document)
    capcover.Certificate(document).save(f"proofs/{name}.json")
    return document


def forge(document):
    """Consistently, so that only a computation can tell."""
    ends = document["bounds"]["inverse_norm"]
    ends["upper"] = ends["lower"]


def slashed(text):
    return re.sub(r"(proofs|inputs)\\+", r"\1/", text)


@pytest.fixture
def check(run):
    def invoke(*flags):
        result = run("check", "proofs", "inputs", *flags)
        return result.exit_code, *map(slashed, (result.stdout, result.stderr))

    return invoke


def test_a_replay_says_what_it_accepts_and_for_which_input(check):
    statement = put("a")["statement"]
    assert check() == (
        0,
        f"proofs/a.json: accepted (replayed)\n  {statement}\n  Input: inputs/a.txt, read as rows "
        f"{capcover.read_enclosure('inputs/a.txt').origin.reading.removeprefix('rows ')}\n",
        "",
    )


def test_a_quick_check_never_says_replayed_and_lists_what_it_trusts(check):
    put("a", edit=forge)
    status, text, _ = check("--quick")
    assert status == 0 and text.startswith("proofs/a.json: accepted (quick check, no replay)\n")
    assert "replayed" not in text and "_" not in text.splitlines()[-1]
    assert "\n  Taken on trust: the radius rad of the caps; " in text
    assert text.count("that Y is nonsingular, and ‖Y⁻¹‖₁") == 1


@pytest.mark.parametrize(
    ("flags", "field"), [([], ": it claims ["), (["--independent"], ".upper is")]
)
def test_a_forgery_is_rejected_by_its_field(check, flags, field):
    put("a", edit=forge)
    status, text, _ = check(*flags)
    assert status == 1 and text.startswith("proofs/a.json: REJECTED\n")
    assert f"bounds.inverse_norm{field}" in text and "Every choice" not in text


@pytest.mark.parametrize("flags", [[], ["--quick"], ["--independent"]])
def test_a_conditional_certificate_is_tagged_and_fails_a_strict_check(check, flags):
    put("a", assume_existence=True)
    put("b", 3)
    status, text, _ = check(*flags)
    assert status == 0 and [", CONDITIONAL)" in line for line in text.splitlines()[:2]] == [1, 0]
    status, text, _ = check(*flags, "--strict")
    assert status == 1 and "a.json: REJECTED\n  its verdict is conditional" in text
    assert "b.json: accepted" in text


@pytest.mark.parametrize("flags", [[], ["--quick"], ["--independent"]])
def test_the_number_of_points_is_compared(check, flags):
    """All else agrees: the degree with the number, and the hash with the input."""
    put("a", 2, lambda document: document["input"].update(sha256=made(3)["input"]["sha256"]))
    capcover.write_enclosure(capcover.load_catalogue(3), "inputs/a.txt")
    status, text, _ = check(*flags)
    assert status == 1 and "it speaks of 9 points, and the input has 16" in text


def test_a_batch_has_one_line_for_each_and_details_on_request(check):
    put("a"), put("b", 3)
    lines = [f"proofs/{name}.json: accepted (replayed) for inputs/{name}.txt\n" for name in "ab"]
    assert check() == check("--strict") == (0, "".join(lines), "2 in all: 2 succeeded\n")
    assert check("-v")[1].count("Every choice") == 2
    lines = check("--quick")[1].splitlines()
    assert len(lines) == 3 and lines[2].startswith("Taken on trust: the radius")
    assert check("--quick", "-v")[1].count("Taken on trust") == 2


def test_inputs_without_a_certificate_are_named_and_fail_a_strict_check(check):
    put("a"), put("b", 3)
    Path("inputs/broken.txt").write_text("1 2 nan")
    for flags, status in ([], 0), (["-q", "--degree", 2], 0), (["--strict"], 1), (["--json"], 0):
        found = check("--quick", *flags)
        named = [line for line in found[2].splitlines() if "no certificate" in line]
        assert (found[0], named) == (status, ["inputs/broken.txt: it has no certificate"])
        assert ("With --strict" in found[2]) == status
    Path("proofs/b.json").write_text("{")
    status, _, errors = check("--strict")
    assert status == 2 and "b.txt: it has no certificate that could be read" in errors


def test_json_has_one_result_for_each_certificate(check):
    good = put("a")
    put("b", edit=forge), put("c"), put("d")
    Path("proofs/c.json").write_text("{")
    Path("inputs/d.txt").write_text("junk")
    status, text, _ = check("--json")
    a, b, c, d = json.loads(text)
    assert status == 2 and Path(a.pop("certificate")) == Path("proofs/a.json")
    assert Path(a.pop("input")) == Path("inputs/a.txt") and a.pop("reading").startswith("rows")
    assert a == {
        "outcome": "accepted",
        "method": "replay",
        "reasons": [],
        "trusted": [],
        "verdict": "proved",
        "statement": good["statement"],
    }
    assert [each["outcome"] for each in (b, c, d)] == ["rejected", "error", "error"]
    assert {each[key] for each in (b, c, d) for key in ("verdict", "statement")} == {None}
    assert "bounds.inverse_norm: it claims" in b["reasons"][0] and "not JSON" in c["reasons"][0]
    quick = json.loads(check("--json", "--quick")[1])[0]
    assert quick["method"] == "quick" and "inverse_norm" in quick["trusted"]


def test_the_independent_check_uses_none_of_the_replay_and_says_what_it_left(check, monkeypatch):
    put("a", sharp=True)
    monkeypatch.setattr(checking, "replay", None)
    status, text, _ = check("--independent")
    assert status == 0 and text.startswith("proofs/a.json: accepted (independent check)\n")
    assert "\n  Not checked: " in text and "inside the rectangles" not in text
    steps = []
    result = capcover.check("proofs/a.json", "inputs", independent=True, progress=steps.append)
    assert steps and "bounds.sharp_epsilon.lower" in result.trusted
    left = {"notes", "software", "options.sharp", "input.name", "bounds.radius.upper"}
    assert not left & set(result.trusted)


@pytest.mark.parametrize(
    ("left", "status"),
    [("design_in_rectangles", 1), ("hypotheses.width", 1), ("bounds.centre_epsilon", 0)],
)
def test_strict_leaves_nothing_unconfirmed_that_is_called_proved(check, monkeypatch, left, status):
    put("a")
    monkeypatch.setattr(checking.second_opinion, "second_opinion", lambda *_: ([], [left]))
    assert check("--independent")[0] == 0
    found, text, _ = check("--independent", "--strict")
    assert found == status and (f"{left} is called proved" in text) == bool(status)


def test_the_independent_check_refuses_other_kinds(run):
    np.savetxt("rule.txt", capcover.export(1).xyz)
    run("wce", "rule.txt", "--s", 1.5, "-o", "wce.json")
    assert run("check", "wce.json").exit_code == 0
    Path("rule.txt").unlink()
    result = run("check", "wce.json", "--independent")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "wce.json: it bounds a worst-case error" in result.stderr
    for certificate, name in (
        ("wce.json", "wce"),
        (capcover.Certificate.load("wce.json"), "the cert"),
    ):
        with pytest.raises(capcover.InputError, match=f"^{name}.*bounds a worst-case error"):
            capcover.check(certificate, independent=True)


def test_a_refusal_of_the_independent_checker_is_bad_input(check, monkeypatch):
    def refuse(*_):
        raise independent.Refused("a reason")

    put("a")
    monkeypatch.setattr(independent, "check", refuse)
    status, text, errors = check("--independent")
    assert (status, text) == (2, "") and "a reason" in errors


def test_quick_and_independent_exclude_each_other(check):
    put("a")
    assert "give only one of" in check("--quick", "--independent")[2]
    with pytest.raises(capcover.InputError, match="either quick or independent"):
        capcover.check("proofs/a.json", "inputs", quick=True, independent=True)


def test_each_method_asks_for_its_own_memory(check, monkeypatch):
    put("a", 1, lambda document: document.update(degree=100))
    assert check("--memory", "100M", "--quick")[0] == 1
    assert "needs about 1.2" in check("--memory", "100M")[2]
    assert "needs about 3.69" in check("--memory", "100M", "--independent")[2]
    put("a", 1)
    monkeypatch.setattr(limits, "available_memory", lambda: 2**20)
    assert "GiB of memory" in check("--independent")[2]


def test_only_a_certificate_or_its_path_is_taken():
    with pytest.raises(capcover.InputError, match="must be a Certificate"):
        capcover.check(made(1))
    with pytest.raises(capcover.InputError, match="degree"):
        capcover.check(capcover.Certificate(made(1) | {"degree": "1"}))


def test_an_old_copy_does_not_hide_an_edited_input(check):
    put("a")
    Path("inputs/old").mkdir()
    shutil.copy("inputs/a.txt", "inputs/old")
    capcover.write_enclosure(capcover.enclose(degree=2), "inputs/a.txt")
    status, text, _ = check()
    assert status == 1 and "other numbers than those in inputs/a.txt" in text


def test_certificates_among_the_inputs_are_checked_or_named(run):
    put("a", edit=forge)
    shutil.move("proofs/a.json", "inputs")
    put("b", 3)
    both = run("check", "proofs", "inputs")
    assert both.exit_code == 1 and "a.json: REJECTED" in both.stdout
    for flags in ([], ["--strict"]):
        one = run("check", "proofs/b.json", "inputs", *flags)
        assert one.exit_code == len(flags) and "a.json: not checked" in one.stderr


def test_degrees_select(check):
    put("a"), put("b", 3)
    status, text, _ = check("--degree", 3, "--strict")
    assert status == 0 and text.startswith("proofs/b.json: accepted") and "a.json" not in text


def test_a_refined_table_needs_no_certificate_of_its_own(run):
    Path("all").mkdir()
    np.savetxt("all/a.txt", capcover.export(2).xyz.round(8))
    flags = ["--refined", "all/refined.txt", "--digits", 30, "-o", "all/a.json"]
    assert run("prove", "all/a.txt", *flags).exit_code == 0
    result = run("check", "all", "--strict")
    assert (result.exit_code, result.stderr) == (0, "")


RELEASED = Path(__file__).parents[1] / "released" / "b901cd9"
MISLEADING = Path(__file__).parents[1] / "faults" / "misleading"


def old_proofs(*names):
    Path("old/deeper").mkdir(parents=True)
    for name in names:
        shutil.copy(RELEASED / f"{Path(name).name}.json", f"old/{name}.json")
        shutil.copy(RELEASED / f"{Path(name).name}.txt", f"old/{name}.txt")


def test_an_upgrade_writes_what_is_accepted_and_keeps_the_subfolders(run):
    old_proofs("plain", "deeper/points", "failure")
    result = run("check", "--upgrade", "old", "-o", "new")
    assert result.exit_code == 1 and result.stdout.count("Written in the newest format to") == 2
    written = sorted(path.as_posix() for path in Path("new").rglob("*.json"))
    assert written == ["new/deeper/points.json", "new/plain.json"]
    assert all(json.loads(Path(x).read_bytes())["format_version"] == 4 for x in written)
    assert run("check", "new/plain.json", "old/plain.txt").exit_code == 0


def test_an_upgrade_gives_an_archive_a_folder_and_stays_inside_it(run):
    with zipfile.ZipFile("proofs.zip", "w") as archive:
        archive.write(RELEASED / "plain.json", "a/plain.json")
        archive.writestr("../../b.json", (RELEASED / "plain.json").read_bytes())
    run("check", "--upgrade", "proofs.zip", RELEASED / "plain.txt", "-o", "new")
    written = sorted(path.as_posix() for path in Path().rglob("*.json"))
    assert written == ["new/proofs/a/plain.json", "new/proofs/b.json"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--upgrade old", "need each other"),
        ("old -o new", "need each other"),
        ("--upgrade --quick old -o new", "only one of"),
        ("--upgrade old -o new.json", "names a folder"),
        ("--upgrade old/plain.json -o old", "input"),
        ("--upgrade old/plain.json old/deeper/plain.json -o new", "is also to be written"),
        ("--upgrade old/plain.json -o other", "is no certificate"),
    ],
)
def test_an_upgrade_loses_nothing(run, arguments, words):
    old_proofs("plain", "deeper/plain")
    Path("other").mkdir()
    Path("other/plain.json").write_text("[1]")
    result = run("check", *arguments.split())
    assert result.exit_code == 2 and words in result.stderr
    assert Path("old/plain.json").read_bytes() == (RELEASED / "plain.json").read_bytes()
    assert Path("other/plain.json").read_text() == "[1]"


def test_a_certificate_that_the_independent_checker_cannot_take_gets_only_that_reason(run):
    old_proofs("plain")
    result = run("check", "--independent", "--strict", "old")
    assert result.exit_code == 2 and "--upgrade" in result.stderr
    assert "no certificate" not in result.stderr


def test_a_cover_binds_the_weights_that_it_does_not_use(run):
    shutil.copy(MISLEADING / "weights-before.txt", "rule.txt")
    assert run("certify", "rule.txt", "-o", "rule.json").exit_code == 0
    assert run("check", "--strict", "rule.json").exit_code == 0
    shutil.copy(MISLEADING / "weights-after.txt", "rule.txt")
    result = run("check", "--strict", "rule.json")
    assert result.exit_code == 1 and "points or weights" in result.stdout


@pytest.mark.parametrize("flag", ["--quick", "--independent"])
def test_no_design_lies_in_rectangles_that_have_none_nearby(run, flag):
    result = run("check", flag, MISLEADING / "contradiction.json")
    assert result.exit_code == 1 and "design_in_rectangles" in result.stdout


def test_a_batch_says_what_a_certificate_made_of_its_file(run):
    for name in "ab":
        Path(f"{name}.txt").write_text("# x y z\n0 0 1\n")
        assert run("prove", f"{name}.txt", "--orbits", "Oh", "-o", f"{name}.json").exit_code == 0
    assert "accepted (replayed) for b.txt --orbits Oh\n" in run("check", "a.json", "b.json").stdout
    Path("a.json").write_text(Path("a.json").read_text().replace("the group Oh makes", "forged"))
    assert "forged" not in run("explain", "a.json").stdout


def test_strict_keeps_the_reasons_of_the_independent_checker(check, monkeypatch):
    put("a")
    monkeypatch.setattr(checking.second_opinion, "second_opinion", lambda *_: (["it is off"], []))
    status, text, _ = check("--independent", "--strict")
    assert status == 1 and "it is off" in text
