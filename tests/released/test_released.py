"""What the releases wrote and offered still works. bc4e353 wrote files/, later ones their own."""

import json
import shutil
from pathlib import Path

import pytest

import capcover
from released import interface

HERE = Path(__file__).parent
FILES = HERE / "files"
LATER, THIRD = HERE / "b901cd9", HERE / "d73c3db"
DESIGN_FORMATS = {FILES: 1, LATER: 2, THIRD: 3}
INTERFACES = [json.loads(path.read_bytes()) for path in sorted(HERE.glob("interface*.json"))]
FAILURES = [FILES / "not-proved.json", LATER / "failure.json"]
CERTIFICATES = sorted({x for folder in DESIGN_FORMATS for x in folder.glob("*.json")} - {*FAILURES})
GUESSED = sorted(THIRD.glob("guessed/*.json"))
"""Each rests on a choice among the tables of a file that the readers need not make again."""
TABLES = [
    pytest.param(path.with_name(name), sha256, id=f"{path.parts[-3]}/{name}")
    for path in sorted(HERE.glob("*/tables/hashes.txt"))
    for name, sha256 in map(str.split, path.read_text().splitlines())
]
each_certificate = pytest.mark.parametrize(
    "path", CERTIFICATES, ids=lambda path: f"{path.parent.name}/{path.stem}"
)


@each_certificate
def test_its_certificates_open_whole_and_replay(path):
    certificate = capcover.Certificate.load(path)
    assert certificate.to_json() == path.read_text(encoding="utf-8")
    if certificate.kind == "design":
        assert certificate.to_dict()["format_version"] == DESIGN_FORMATS[path.parent]
    elif path.parent != THIRD:
        assert certificate.to_dict()["format_version"] == 1
    assert capcover.check(path).reasons == ()
    assert capcover.check(path, quick=True).reasons == ()


@pytest.mark.parametrize("path", GUESSED, ids=lambda path: path.stem)
def test_a_certificate_that_rests_on_a_guess_replays(run, path):
    assert capcover.Certificate.load(path).to_json() == path.read_text(encoding="utf-8")
    assert capcover.check(path).reasons == ()
    assert capcover.check(path, quick=True).reasons == ()
    source = path.with_name(json.loads(path.read_bytes())["input"]["name"])
    assert capcover.check(path, source).reasons == ()
    assert (result := run("check", path)).exit_code == 0, result.output


@pytest.mark.parametrize(
    "path",
    [x for x in (*sorted(THIRD.glob("*.json")), *GUESSED) if "wce" not in x.stem],
    ids=lambda path: path.stem,
)
def test_the_independent_checker_accepts_format_3(path):
    assert capcover.check(path, independent=True).reasons == ()


def test_its_refined_points_belong_to_their_certificate():
    assert capcover.check(THIRD / "digits.json", refined=THIRD / "digits-refined.txt").reasons == ()


@pytest.mark.parametrize("path", FAILURES, ids=lambda path: path.stem)
def test_its_failed_proof_opens_and_is_rejected(path):
    assert capcover.Certificate.load(path).verdict == "not_proved"
    assert "proves nothing" in capcover.check(path).reasons[0]


@pytest.mark.parametrize(("path", "sha256"), TABLES)
def test_its_tables_hold_the_same_numbers(path, sha256):
    read = capcover.read_points if path.stem == "rule" else capcover.read_enclosure
    assert read(path).sha256 == sha256


@each_certificate
def test_what_it_proved_is_proved_again(path):
    old = capcover.Certificate.load(path)
    given, options = old.to_dict()["input"], old.to_dict()["options"]
    source = path.with_name(given["name"])
    if "radius" in given["options"]:  # points, which certify covers
        data = capcover.read_points(source)
    else:
        read = capcover.read_enclosure if old.kind == "enclosure" else capcover.read_points
        data = read(source, **given["options"])
    if old.kind == "design":
        new = capcover.prove(data, old.degree, **options)
        assert new.bounds["distance"].upper <= 2 * old.bounds["distance"].upper
    else:
        verb = capcover.certify if old.kind == "enclosure" else capcover.worst_case_error
        new = verb(data, **options)
    assert (new.verdict, new.degree, new.sha256) == (old.verdict, old.degree, old.sha256)
    assert new.hypotheses == old.hypotheses
    assert old.bounds.keys() - {"refined_distance"} <= new.bounds.keys()


def test_a_run_resumes_from_its_certificate(run, tmp_path):
    (tmp_path / "proofs").mkdir()
    kept = Path(shutil.copy(FILES / "corollary.json", tmp_path / "proofs" / "boxes.json"))
    assert run("certify", FILES / "boxes.txt", "-o", "proofs/").exit_code == 0
    assert kept.read_bytes() == (FILES / "corollary.json").read_bytes()


@pytest.mark.parametrize(("name", "old"), [x for i in INTERFACES for x in i["python"].items()])
def test_its_calls_still_fit(name, old):
    new = interface.callables()[name]
    assert (old is None) == (new is None)
    now = {parameter: (place, *rest) for place, (parameter, *rest) in enumerate(new or [])}
    for place, (parameter, kind, optional) in enumerate(old or []):
        new_place, new_kind, still_optional = now.pop(parameter)
        assert kind == "KEYWORD_ONLY" or (new_place, new_kind) == (place, kind)
        assert still_optional or not optional
    assert all(optional for _, _, optional in now.values())


@pytest.mark.parametrize(
    ("command", "released"), [x for i in INTERFACES for x in i["commands"].items()]
)
def test_its_flags_still_fit(command, released):
    flags = interface.commands()[command]
    for flag, old in released.items():
        new = flags.pop(flag)
        assert new["takes_value"] == old["takes_value"]
        assert new["required"] <= old["required"]
        assert set(old["choices"]) <= set(new["choices"])
    assert not any(new["required"] for new in flags.values())
