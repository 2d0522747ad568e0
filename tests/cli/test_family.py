"""One certificate or many, through `certify`."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import capcover
from capcover.cli import display
from capcover.formats.shipped import catalogue

KEPT = "kept from an earlier run, not replayed"


def epsilon(path):
    return capcover.Certificate.load(path).to_dict()["certified_epsilon"]


def test_a_batch_has_one_line_for_each_proof_and_details_on_request(run):
    result = run("certify", "--degree", "1-2", "-o", "proofs")
    assert result.stdout.splitlines() == [
        f"catalogue t001.txt.gz: proved (t = 1, N = 4), ε = {epsilon('proofs/t001.json')}",
        f"catalogue t002.txt.gz: proved (t = 2, N = 9), ε = {epsilon('proofs/t002.json')}",
    ]
    assert (result.exit_code, result.stderr) == (0, "2 in all: 2 succeeded\n")
    alone = [run("certify", "--degree", t).stdout for t in (1, 2)]
    assert all("Read as:" in text for text in alone)
    assert run("certify", "--degree", "1-2", "-v").stdout == "\n".join([*alone, ""])


def test_a_failure_has_its_details_and_is_saved_but_never_kept(run):
    rows = capcover.load_catalogue(2).to_array()
    rows[5] += 0.01
    capcover.write_enclosure(rows, "off.txt")
    for _ in range(2):
        result = run("certify", "off.txt", catalogue.path(1), "-o", "proofs")
        assert result.exit_code == 1
        assert result.stdout.startswith("off.txt: NOT PROVED (t = 2, N = 9)\n  Row 6 seems")
    assert capcover.Certificate.load("proofs/off.json").verdict == "not_proved"


def test_inputs_of_one_name_get_names_of_their_own(run):
    for degree, name in enumerate(["x/a.txt.gz", "y/A.txt.gz", "z/a.txt.gz"], 1):
        Path(name).parent.mkdir()
        shutil.copy(catalogue.path(degree), name)
    assert run("certify", "x", "y", "z", "-o", "proofs").exit_code == 0
    found = {path.name: capcover.Certificate.load(path).degree for path in Path("proofs").iterdir()}
    assert found == {"a.json": 1, "A~2.json": 2, "a~3.json": 3}


@pytest.mark.parametrize("quiet", [[], ["-q"]])
def test_a_kept_certificate_is_marked_even_as_json(run, quiet):
    command = ["certify", "--degree", 2, "-o", "kept/", *quiet]
    first, second = run(*command, "--json"), run(*command, "--json")
    assert (first.stderr, second.exit_code, second.stdout) == ("", 0, first.stdout)
    assert second.stderr.splitlines() == [
        f"catalogue t002.txt.gz: {KEPT}",
        "This rests on 1 certificate in kept that had only a quick check: `capcover check` "
        "replays, and --force proves again.",
    ]
    file = Path("kept/t002.json").stat().st_ino
    plain = run(*command)
    assert Path("kept/t002.json").stat().st_ino == file
    assert plain.stdout.startswith(f"catalogue t002.txt.gz ({KEPT}): proved")
    assert plain.stderr.splitlines() == second.stderr.splitlines()[1:]
    forced = run(*command, "--force")
    assert "kept" not in forced.output and forced.exit_code == 0


def test_a_named_file_is_never_kept(run):
    for _ in range(2):
        assert "kept" not in run("certify", "--degree", 2, "-o", "proof.json").output


@pytest.mark.parametrize(
    "edit",
    [
        lambda document: document.update(certified_epsilon="1e-30"),
        lambda document: document["input"].update(sha256="0" * 64),
        lambda document: document["options"].update(engine="arb"),
        lambda document: document.clear(),
    ],
)
def test_what_fails_the_quick_check_or_answers_another_question_is_proved_again(run, edit):
    command = ["certify", "--degree", 2, "-o", "proofs/", "--json"]
    honest = run(*command).stdout
    edit(document := json.loads(honest))
    Path("proofs/t002.json").write_text(json.dumps(document))
    again = run(*command)
    assert (again.stdout, again.stderr) == (honest, "")
    assert Path("proofs/t002.json").read_text() == honest


def test_json_keeps_its_shape_and_order_beside_bad_input(run):
    assert run("certify", "none.txt", "--json").stdout == ""
    assert json.loads(run("certify", "none.txt", "nor.txt", "--json").stdout) == []
    run("certify", catalogue.path(1), "-o", "proofs/")
    paths = [catalogue.path(2), "none.txt", catalogue.path(1)]
    result = run("certify", *paths, "--json", "-o", "proofs")
    assert [each["degree"] for each in json.loads(result.stdout)] == [2, 1]
    assert result.exit_code == 2


@pytest.mark.parametrize(("degrees", "message"), [("1", "written as .mat"), ("1-2", "a folder")])
def test_a_false_suffix_is_refused(run, degrees, message):
    result = run("certify", "--degree", degrees, "-o", "proof.mat")
    assert (result.exit_code, result.stdout) == (2, "") and message in result.stderr
    assert not Path("proof.mat").exists()


def test_the_reading_options_select_among_the_sets_of_a_file(run, monkeypatch):
    np.savez("sets.npz", **{f"t{t}": capcover.load_catalogue(t).to_array() for t in (1, 2)})
    assert len(run("certify", "sets.npz").stdout.splitlines()) == 2
    monkeypatch.setattr(display, "DELAY_SECONDS", 0)
    result = run("certify", "sets.npz", "--variable", "t2")
    assert result.exit_code == 0 and result.stdout.startswith("sets.npz: proved (t = 2")
    assert "sets.npz: reading" in result.stderr
