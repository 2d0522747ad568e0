"""The folders and records of `formal`, and going on from them. A stand-in answers for Coq."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import capcover
from capcover.api.verbs import formal as verb
from capcover.batch import Runner
from capcover.coq.library import CoqLibrary
from capcover.words.formal import KEPT
from support.stand_in import LIBRARY, StandIn, points


@pytest.fixture(autouse=True)
def coq(monkeypatch):
    return StandIn(monkeypatch)


@pytest.fixture
def recording(run):
    return lambda *options: run("formal", "--degree", 1, "--records", "records", *options)


def records(folder="records"):
    """By their theorems."""
    found = [json.loads(path.read_text()) for path in Path(folder).glob("*.json")]
    return {record["theorem"]: record for record in found}


def test_one_input_gets_a_summary_and_its_folder(run):
    result = run("formal", "--degree", 1, "-o", "out")
    assert result.exit_code == 0 and result.stdout.startswith("catalogue t001.txt.gz: proved")
    assert result.stdout.count("Checked by") == 1 and "\n\n\n" not in result.stdout + "\n"
    assert result.stderr == "wrote out, where `make` checks Result.v without Python\n"
    assert Path("out/Result.v").exists() and not records("out")


def test_several_inputs_get_a_line_each_and_the_trust_once(run):
    result = run("formal", "--degree", "1-2", "-o", "out")
    starts = [line[:14] for line in result.stdout.splitlines()]
    trust = ["Checked by: th", "Axioms, all of", "A fault of Coq"]
    assert starts == ["catalogue t001", "catalogue t002", *trust]
    assert result.stderr == "2 in all: 2 succeeded\n"
    assert len(list(Path("out").glob("*/Result.v"))) == len(list(Path("out").glob("*.json"))) == 2
    assert run("formal", "--degree", "1-2", "-v").stdout.count("Checked by") == 2
    assert [path.name for path in Path().iterdir()] == ["out"]


def test_a_failure_among_several_gets_its_reason_and_no_trust(run, coq):
    coq.refuses = lambda enclosure, _: enclosure.degree > 1
    result = run("formal", "--degree", "1-2")
    assert result.exit_code == 1 and result.stdout.count("too wide for this estimate") == 1
    failures = run("formal", "--degree", "2-3", "--records", "records").stdout
    assert "Checked by" not in failures and "\n\ncatalogue t003" in failures and not records()


def test_a_failure_says_if_its_folder_has_an_older_result(run, coq):
    assert run("formal", "--degree", 1, "-o", "old").exit_code == 0
    coq.refuses = lambda *_: True
    assert "still holds the result" in run("formal", "--degree", 2, "-o", "old").stderr
    assert run("formal", "--degree", 2, "-o", "new").stderr == ""
    assert not list(Path("new").iterdir())


@pytest.mark.parametrize(
    ("options", "at_once", "each"),
    [("1-3", 1, 6), ("1-3 --jobs 2", 2, 1), ("1-2 --jobs 8", 2, 4), ("1 --jobs 4", 1, 4)],
)
def test_the_cores_are_shared_out(run, coq, monkeypatch, options, at_once, each):
    sizes = []
    monkeypatch.setattr(verb, "all_cores", lambda: 6)
    in_turn = Runner.run
    monkeypatch.setattr(Runner, "run", lambda x, *a: sizes.append(x.jobs) or in_turn(Runner(), *a))
    assert run("formal", "--degree", *options.split()).exit_code == 0
    assert sizes == [at_once] and {call.request.jobs for call in coq.calls} == {each}


def test_what_cannot_end_well_is_refused_before_coq_starts(run, coq, monkeypatch):
    Path("Makefile").write_text("mine")
    assert "a Makefile of its own" in run("formal", "--degree", 1, "-o", ".").stderr
    Path("records/record.json").mkdir(parents=True)
    assert run("formal", "--degree", 1, "--records", "records").exit_code == 2
    monkeypatch.setattr("capcover.limits.available_memory", lambda: 2**20)
    assert "GiB is available" in run("formal", "--degree", 1).stderr
    assert not coq.builds


def test_no_name_leads_out_of_the_output(run):
    for degree, name in ((1, "...txt"), (2, "b.txt")):
        capcover.write_enclosure(capcover.load_catalogue(degree), name)
    assert run("formal", "...txt", "b.txt", "-o", "out").exit_code == 0
    assert {path.parent for path in Path().glob("**/Claim.v")} == {Path("out/input"), Path("out/b")}


def test_the_options_for_reading_are_obeyed(run, coq):
    boxes = capcover.load_catalogue(1)
    capcover.write_enclosure(boxes, "boxes.npz")
    result = run("formal", "boxes.npz", "--variable", "missing")
    assert result.exit_code == 2 and "missing" in result.stderr and not coq.calls


def test_a_batch_names_the_radius_and_says_that_weights_are_unused(run):
    capcover.write_points(points(1), "plain.txt")
    rule = capcover.export(capcover.load_catalogue(2))
    capcover.write_points(capcover.read_points(rule), "rule.txt")
    result = run("formal", "plain.txt", "rule.txt", "--radius", "1e-9")
    assert result.stdout.count(" in rectangles of radius 1e-9") == 2
    assert result.stdout.startswith("plain.txt: proved")
    assert "\nrule.txt (without its weights): proved" in result.stdout


def test_a_record_says_what_was_proved_and_how(run, recording):
    recording("--existence", "--epsilon", "0.5")
    keys = "name", "radius", "tier", "epsilon", "epsilon_was_demanded", "with_other_theorem"
    rule, existence = records()["rule"], records()["existence"]
    assert [rule[key] for key in keys] == ["catalogue", None, "kernel", "0.5", True, True]
    assert [existence[key] for key in keys] == ["catalogue", None, "kernel", None, False, True]

    capcover.write_points(points(), "p.txt")
    run("formal", "p.txt", "--radius", "1e-9", "--records", "a", "--extracted", "--existence")
    rule = records("a")["rule"]
    assert [rule[key] for key in keys] == ["p.txt", "1e-9", "extracted", "1e-9", False, False]
    run("formal", "--degree", 1, "--records", "b")
    assert not records("b")["rule"]["with_other_theorem"]


def test_what_is_kept_is_not_asked_again_and_is_said_to_be_kept(recording, coq):
    assert recording().stderr == ""
    before = records()
    again = recording()
    assert len(coq.calls) == 1 and KEPT in again.stdout and "nobody in this run" in again.stdout
    assert "rests on 1 record in records" in again.stderr

    assert f"first theorem {KEPT}" in recording("--existence").stdout
    assert len(coq.calls[-1].kept) == 1 and records()["rule"] == before["rule"]
    assert "rests on 2 records" in recording("--existence").stderr
    assert KEPT not in recording("--force").output
    assert coq.calls[-1].kept == () and [call.afresh for call in coq.calls] == [False, False, True]


def test_a_record_answers_only_its_own_question(recording):
    def is_kept(*options):
        return KEPT in recording("--extracted", *options).stdout

    assert not is_kept() and is_kept()
    assert not is_kept("--epsilon", "0.5") and is_kept()
    assert not is_kept("--epsilon", "1e-20") and not is_kept()
    (path,) = Path("records").iterdir()
    path.unlink()
    assert not is_kept("--epsilon", "0.5")
    assert is_kept("--epsilon", "5e-1") and not is_kept()
    others = {"sha256": path.name[5:17].ljust(64, "0")}, {"code": "0" * 64}, {"code": None}
    for damage in (*others, {"epsilon": "1. Qed."}, {"x": 1}):
        path.write_text(json.dumps(json.loads(path.read_text()) | damage))
        assert not is_kept()
    assert KEPT not in recording("--kernel").stdout


def test_a_record_outlasts_other_changes_of_the_library(recording, monkeypatch):
    recording("--extracted")
    later = replace(LIBRARY, sha256="c" * 64, coq_version="9.1.0")
    monkeypatch.setattr(CoqLibrary, "find", lambda: later)
    assert KEPT in recording("--extracted").stdout


def test_a_kernel_without_the_hole_is_preferred(recording, monkeypatch):
    def is_kept(version, *options):
        monkeypatch.setattr(CoqLibrary, "find", lambda: replace(LIBRARY, coq_version=version))
        return KEPT in recording(*options).stdout

    assert not is_kept("8.16.1") and is_kept("8.19.2") and not is_kept("8.20.1")
    assert is_kept("9.1.0") and is_kept("8.16.1") and not is_kept("8.16.1", "--force")
    assert records()["rule"]["coq"] == "8.20.1"
    assert not is_kept("8.16.1", "--epsilon", "1e-20") and records()["rule"]["coq"] == "8.16.1"


def test_a_record_of_existence_counts_only_beside_one_of_the_rule(recording):
    recording("--existence", "--epsilon", "0.5")
    assert "rests on 2 records" in recording("--existence", "--epsilon", "0.5").stderr
    assert KEPT not in recording("--existence").output
    next(Path("records").glob("*-rule-*")).unlink()
    assert KEPT not in recording("--existence").output


@pytest.mark.parametrize(("refused", "left"), [("rule", []), ("existence", ["rule"])])
def test_records_that_a_new_run_does_not_confirm_are_deleted(recording, coq, refused, left):
    recording("--existence")
    coq.refuses = lambda _, theorem: theorem == refused
    result = recording("--existence", "--force")
    assert result.exit_code == 1 and list(records()) == left
    assert result.stderr.count("deleted records") == 2 - len(left)
