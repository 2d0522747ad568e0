"""A malformed certificate gets one short line that names the field."""

import json
import re
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import pytest

import capcover
from capcover import Certificate, InputError
from capcover.certificates.document import validate
from support.symmetric import OCTAHEDRON

RELEASED = Path(__file__).parents[1] / "released/files"
TEXT = (RELEASED / "corollary.json").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"degree": 3', '"degree": 3.0', "$.degree: a whole number"),
        ('"degree": 3', '"degree": NaN', "$.degree: a whole number"),
        ('"degree": 3', '"degree": ' + "9" * 5000, "$.degree: a whole number of ordinary size"),
        ('"degree": 3', '"degree": ' + "9" * 15, "$.degree: "),
        ('"points": 16', '"points": ' + "9" * 15, "$.points: "),
        ('"format_version": 1', '"format_version": "1"', "$.format_version: "),
        ('"format_version": 1', '"format_version": true', "$.format_version: "),
        ('"format_version": 1', '"format_version": 2', "format_version: 2 is not one of [1, 3, 4]"),
        ('"format_version": 1', '"format_version": 5', "versions up to 4; a later release"),
        ('"certified_epsilon": "', '"certified_epsilon": "1\\n", "x": "', "$.certified_epsilon: "),
        ('"capcover-certificate"', '"other"', "not a capcover certificate"),
        ('"notes": []', '"notes": [1.5]', "$.notes.0: "),
        ('"notes": []', '"notes": ' + "[" * 50 + "]" * 50, "$.notes: nested too deeply"),
        ('"notes": []', '"notes": ' + "[" * 10**5 + "]" * 10**5, "at notes: nested too deeply"),
        ('"notes": []', '"notes": "' + "x" * 9999 + '"', "$.notes: "),
        ('"notes": []', '"notes": "' + "x" * 2**24 + '"', "too large"),
        ('"notes": []', '"notes": [], "notes": []', "stands twice"),
        ('"notes": []', '"notes": [', "line "),
    ],
    ids=lambda text: text[:30],
)
def test_a_malformed_field_is_named(tmp_path, old, new, said):
    (tmp_path / "c.json").write_text(TEXT.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError) as caught:
        Certificate.load(tmp_path / "c.json")
    message = str(caught.value).removeprefix(str(tmp_path / "c.json"))
    assert said in message and len(message) < 160 and "\n" not in message


def test_each_format_has_its_own_keys():
    new, old = (
        capcover.prove(OCTAHEDRON).to_dict(),
        Certificate.load(RELEASED / "plain.json").to_dict(),
    )
    validate(new, "new")
    symmetry = new["symmetry"] | {"frame": ["0"] * 4}
    for document in (
        new | {"format_version": 1},
        new | {"format_version": 2},
        new | {"symmetry": None},
        {key: value for key, value in new.items() if key != "witness_set"},
        old | {"format_version": 2},
        old | {"input": old["input"] | {"weight_total": "1"}},
        new | {"symmetry": symmetry},
        [],
    ):
        with pytest.raises(InputError):
            validate(document, "mixed")


@pytest.mark.parametrize("name", ["corollary", "conditional", "not-proved", "wce"])
def test_the_members_show_the_document(name, tmp_path):
    document = json.loads((RELEASED / f"{name}.json").read_text(encoding="utf-8"))
    certificate = Certificate(document)
    for key in ("kind", "verdict", "statement", "degree", "points", "hypotheses"):
        assert getattr(certificate, key) == document[key]
    assert bool(certificate) == certificate.proved == (name in ("corollary", "wce"))
    assert certificate.sha256 == document["input"]["sha256"]
    assert certificate.bounds == {
        key: (Decimal(ends["lower"]), Decimal(ends["upper"]))
        for key, ends in document["bounds"].items()
    }
    certificate.with_notes(["a"]).with_notes(["b"]).save(tmp_path / "c.json")
    notes = [*document["notes"], "a", "b"]
    assert Certificate.load(tmp_path / "c.json").to_dict() == document | {"notes": notes}


FILES = Path(__file__).parents[1] / "released/files"


@pytest.mark.parametrize("name", ["corollary", "sharp", "both-routes", "conditional", "weighted"])
def test_the_certified_epsilon_is_that_of_the_statement(name):
    certificate = Certificate.load(FILES / f"{name}.json")
    stated = re.search(r"ε = ([0-9.e-]*[0-9])", certificate.statement)[1]
    assert certificate.certified_epsilon == Decimal(stated)


def test_the_certified_epsilon_of_other_results():
    names = ("plain", "wce", "not-proved")
    epsilons = [Certificate.load(FILES / f"{name}.json").certified_epsilon for name in names]
    assert epsilons == [0, None, None]
    document = Certificate.load(FILES / "weighted.json").to_dict()
    assert Certificate(document | {"verdict": "not_proved"}).certified_epsilon is None
    assert Certificate(document | {"certified_epsilon": "0.01"}).certified_epsilon == Decimal(
        "0.01"
    )


@pytest.mark.parametrize(
    ("name", "verdict", "shows_epsilon"),
    [
        ("corollary", "proved", True),
        ("sharp", "proved", False),
        ("conditional", "CONDITIONAL", True),
        ("not-proved", "NOT PROVED", False),
    ],
)
def test_a_notebook_shows_the_verdict_and_keeps_text_as_text(name, verdict, shows_epsilon):
    document = Certificate.load(FILES / f"{name}.json").to_dict()
    document["input"]["name"] = document["statement"] = "<script>&"
    document["bounds"].setdefault("epsilon", {"lower": "0", "upper": "0.5"})
    page = ElementTree.fromstring(
        f"<div>{Certificate(document)._repr_html_().replace(' open', '')}</div>"
    )
    assert ("<details open>" in Certificate(document)._repr_html_()) == (verdict != "proved")
    rows = {row[0].text: row[1][0].text for row in page.iter("tr")}
    assert "".join(page[0].itertext()) == f"Certificate: {verdict}. <script>&"
    assert rows["input"] == "<script>&" and ("epsilon" in rows) == shows_epsilon
    assert rows["radius"] == "[{lower}, {upper}]".format(**document["bounds"]["radius"])


def test_a_saved_certificate_ends_its_last_line():
    assert Certificate.load(RELEASED / "corollary.json").to_json().endswith("}\n")


def test_deep_nesting_without_a_key_is_refused_too(tmp_path):
    (path := tmp_path / "a.json").write_text("[" * 10**5)
    with pytest.raises(InputError, match=r"a\.json: nested too deeply"):
        Certificate.load(path)
