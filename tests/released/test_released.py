"""What the release bc4e353 wrote and offered still works. It wrote all certificates in files/."""

import json
import shutil
from pathlib import Path

import pytest

import capcover
from released import interface

HERE = Path(__file__).parent
FILES = HERE / "files"
RELEASED = json.loads((HERE / "interface.json").read_text(encoding="utf-8"))
CERTIFICATES = sorted(path.name for path in FILES.glob("*.json") if path.stem != "not-proved")


@pytest.mark.parametrize("name", CERTIFICATES)
def test_its_certificates_open_whole_and_replay(name):
    certificate = capcover.Certificate.load(FILES / name)
    assert certificate.to_json() == (FILES / name).read_text(encoding="utf-8")
    assert certificate.to_dict()["format_version"] == 1
    assert capcover.check(FILES / name).reasons == ()
    assert capcover.check(FILES / name, quick=True).reasons == ()


def test_its_failed_proof_opens_and_is_rejected():
    assert capcover.Certificate.load(FILES / "not-proved.json").verdict == "not_proved"
    assert not capcover.check(FILES / "not-proved.json")


@pytest.mark.parametrize("name", CERTIFICATES)
def test_what_it_proved_is_proved_again(name):
    old = capcover.Certificate.load(FILES / name)
    given, options = old.to_dict()["input"], old.to_dict()["options"]
    read = capcover.read_enclosure if old.kind == "enclosure" else capcover.read_points
    data = read(FILES / given["name"], **given["options"])
    if old.kind == "design":
        new = capcover.prove(data, old.degree, **options)
        assert new.bounds["distance"].upper <= 2 * old.bounds["distance"].upper
    else:
        verb = capcover.certify if old.kind == "enclosure" else capcover.worst_case_error
        new = verb(data, **options)
    assert (new.verdict, new.degree, new.sha256) == (old.verdict, old.degree, old.sha256)
    assert new.hypotheses == old.hypotheses
    assert old.bounds.keys() <= new.bounds.keys()


def test_a_run_resumes_from_its_certificate(run, tmp_path):
    (tmp_path / "proofs").mkdir()
    kept = Path(shutil.copy(FILES / "corollary.json", tmp_path / "proofs" / "boxes.json"))
    assert run("certify", FILES / "boxes.txt", "-o", "proofs/").exit_code == 0
    assert kept.read_bytes() == (FILES / "corollary.json").read_bytes()


@pytest.mark.parametrize("name", RELEASED["python"])
def test_its_calls_still_fit(name):
    old, new = RELEASED["python"][name], interface.callables()[name]
    assert (old is None) == (new is None)
    now = {parameter: (place, *rest) for place, (parameter, *rest) in enumerate(new or [])}
    for place, (parameter, kind, optional) in enumerate(old or []):
        new_place, new_kind, still_optional = now.pop(parameter)
        assert kind == "KEYWORD_ONLY" or (new_place, new_kind) == (place, kind)
        assert still_optional or not optional
    assert all(optional for _, _, optional in now.values())


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_its_flags_still_fit(command):
    flags = interface.commands()[command]
    for flag, old in RELEASED["commands"][command].items():
        new = flags.pop(flag)
        assert new["takes_value"] == old["takes_value"]
        assert new["required"] <= old["required"]
        assert set(old["choices"]) <= set(new["choices"])
    assert not any(new["required"] for new in flags.values())
