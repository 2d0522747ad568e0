"""What the independent checker is handed, and what is made of its report."""

import pytest

import capcover
from capcover import limits
from capcover.certificates.document import claim_of
from capcover.certificates.kinds import read_claim
from capcover.certificates.second_opinion import called_proved, second_opinion
from capcover.independent import independent_design
from capcover.progress import silent
from support.refining import prove_and_refine
from support.symmetric import OCTAHEDRON, lebedev

BOXES = capcover.load_catalogue(2)
ENCLOSURE = capcover.certify(BOXES)


@pytest.mark.parametrize("digits", [None, 20])
@pytest.mark.parametrize("rows", [OCTAHEDRON, lebedev(5)], ids=["equal", "weighted"])
def test_a_design_is_confirmed_whole(rows, digits):
    certificate, refined = prove_and_refine(table := capcover.read_points(rows), digits=digits)
    assert second_opinion(claim_of(certificate), table, refined, silent) == ([], [])


def test_an_enclosure_is_confirmed_but_for_side_bounds():
    reasons, left = second_opinion(claim_of(ENCLOSURE), BOXES, None, silent)
    assert reasons == [] and "bounds.centre_epsilon.upper" in left
    assert not any(name.startswith(("input", "notes")) for name in left)


def test_a_refusal_and_a_want_of_memory_are_bad_input(monkeypatch):
    table = capcover.read_points(OCTAHEDRON)
    claim = claim_of(capcover.prove(table))
    monkeypatch.setattr(independent_design, "MAX_POINTS", 5)
    with pytest.raises(capcover.InputError, match="checker refuses: there are 6 points"):
        second_opinion(claim, table, None, silent)
    monkeypatch.undo()
    monkeypatch.setattr(limits, "available_memory", lambda: 0)
    with pytest.raises(capcover.InputError, match="degree 3 needs about"):
        second_opinion(claim, table, None, silent)


def test_what_is_called_proved():
    names = ["hypotheses.width", "hypotheses.existence", "design_in_rectangles", "bounds.radius"]
    assert called_proved(claim_of(ENCLOSURE), names) == names[:3]
    weaker = ENCLOSURE.to_dict() | {"design_in_rectangles": "not_proved"}
    weaker["hypotheses"]["existence"] = "undecided"
    assert called_proved(read_claim(weaker), names) == names[:1]
