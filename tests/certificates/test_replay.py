"""Each reason for a rejection, in its words."""

import copy
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from flint import fmpq

import capcover
from capcover.certificates import replay as module
from capcover.certificates.kinds import DesignClaim, EnclosureClaim, read_claim
from capcover.certificates.replay import faults, inconsistencies, replay, trusted
from capcover.formats.read.cover import cover
from capcover.model import Enclosure
from capcover.progress import silent
from capcover.rigorous.exact import Interval
from capcover.theorems.facts import Facts, Invariance
from support.claims import completed
from support.refining import prove_and_refine
from support.symmetric import OCTAHEDRON, lebedev

BOXES, POINTS, RULE = (
    capcover.load_catalogue(2),
    capcover.read_points(OCTAHEDRON),
    capcover.read_points(lebedev(5)),
)
MAKERS = {
    "boxes": lambda: (capcover.certify(BOXES), None),
    "points": lambda: prove_and_refine(POINTS, digits=20),
    "rule": lambda: prove_and_refine(RULE),
    "error": lambda: (capcover.worst_case_error(POINTS, 1.5), None),
    "defect": lambda: prove_and_refine(RULE, 6),
    "equal defect": lambda: prove_and_refine(RULE, 5, epsilon=0),
}
NOTHING = "its verdict is not_proved, so it proves nothing"


@cache
def made(name):
    return MAKERS[name]()


def document(name, **fields):
    return copy.deepcopy(made(name)[0].to_dict()) | fields


@pytest.mark.parametrize(
    ("name", "data"), [("boxes", BOXES), ("points", POINTS), ("rule", RULE), ("error", POINTS)]
)
def test_an_honest_document_has_no_fault(name, data):
    refined = made(name)[1]
    assert inconsistencies(read_claim(document(name)), data, refined) == []
    assert replay(read_claim(document(name)), data, silent, refined) == []
    claims = read_claim(document(name)).facts()
    assert {*claims.bounds, *claims.witness} <= set(trusted(read_claim(document(name))))


@pytest.mark.parametrize(
    ("recorded", "layout", "count"), [({}, None, 1), ({"a": 1}, None, 2), ({"a": 1}, "x,y,z", 1)]
)
def test_other_numbers(recorded, layout, count):
    changed = document("rule")
    changed["input"]["options"] = recorded
    reasons = inconsistencies(read_claim(changed), capcover.read_points(OCTAHEDRON, layout=layout))
    assert "SHA-256 differs" in reasons[0] and len(reasons) == count


def test_another_size_kind_or_refined_table():
    longer = document("points", refined={"name": "fine.txt", "sha256": RULE.sha256})
    for arguments, reason in [
        ((document("rule", points=15), RULE), "speaks of 15 points, and the input has 14"),
        ((completed(document("rule", kind="enclosure")), RULE), "another kind"),
        ((completed(document("boxes", kind="design")), BOXES), "another kind"),
        ((document("points"), POINTS), "another refined table"),
        ((document("points"), POINTS, RULE), "another refined table"),
        ((document("rule"), RULE, RULE), "another refined table"),
        ((longer, POINTS, RULE), "refined table has 14 points, and the input has 6"),
        ((document("rule", statement="All is proved."), RULE), "misstates its own result"),
    ]:
        (found,) = inconsistencies(read_claim(arguments[0]), *arguments[1:])
        assert reason in found


def test_faults_of_the_document_itself():
    assert faults(read_claim(document("rule", conventions={}))) == [
        "its conventions are not those of the format"
    ]
    assert (
        "certified_epsilon does not allow"
        in faults(read_claim(document("rule", certified_epsilon="0")))[0]
    )


@pytest.mark.parametrize(("name", "degree"), [("defect", 6), ("equal defect", 4)])
def test_the_defect_of_a_failed_proof_is_tested(monkeypatch, name, degree):
    about = f"its bound on the table's error at degree {degree}, bounds.defect, is"
    assert inconsistencies(read_claim(document(name)), RULE) == [NOTHING, f"{about} confirmed"]
    false = document(name, bounds={"defect": {"lower": "9", "upper": "10"}})
    assert inconsistencies(read_claim(false), RULE) == [NOTHING, f"{about} NOT confirmed"]
    assert inconsistencies(read_claim(document(name, bounds={})), RULE) == [NOTHING]
    boxes = document("boxes", verdict="not_proved", bounds=false["bounds"])
    assert inconsistencies(read_claim(boxes), BOXES) == [NOTHING]
    monkeypatch.setattr(module, "measure_defect", lambda *_: 1 / 0)
    assert inconsistencies(read_claim(document(name)), RULE)[1].endswith("NOT confirmed")


def test_the_sharp_epsilon_is_not_replayed_in_balls():
    with pytest.raises(capcover.InputError, match="default engine"):
        replay(
            read_claim(
                document(
                    "boxes", options={"engine": "arb", "sharp": True, "assume_existence": False}
                )
            ),
            BOXES,
            silent,
        )


THIRD = fmpq(1, 3)
CLAIMS = {
    "bounds": {"radius": {"lower": "0.3", "upper": "0.32"}},
    "witness": {"a_upper": "0.3", "b_lower": "0.4"},
    "symmetry": {"group": "Ci", "orbits": {"2": 3}, "frame": ["1", "0", "0", "0"]},
}
SYMMETRY = Invariance("Ci", (1, 0, 0, 0), ((2, 3),))
ONE_ORBIT = SYMMETRY._replace(orbits=((6, 1),))
RADIUS = {"radius": Interval(fmpq(3, 10), fmpq(31, 100))}
TRUE = Facts(RADIUS, {"a_upper": fmpq(0), "b_lower": fmpq(1)}, True, SYMMETRY)
WEAK = Facts(RADIUS, {"a_upper": THIRD, "b_lower": THIRD}, True, ONE_ORBIT)


def replayed(monkeypatch, *attempts):
    """The reasons, and how many attempts were left."""
    monkeypatch.setattr(DesignClaim, "attempts", lambda *_: left)
    left = iter(attempts)
    reasons = replay(read_claim(completed(CLAIMS)), POINTS, silent)
    return [each.removeprefix("the replay does not confirm ") for each in reasons], len([*left])


def test_the_replay_stops_at_the_first_attempt_that_settles_it(monkeypatch):
    assert replayed(monkeypatch, WEAK, TRUE, TRUE) == ([], 1)
    wrong = Facts({"radius": Interval(THIRD, 2 * THIRD)}, TRUE.witness, True, SYMMETRY)
    found = "[0.333333333333, 0.666666666667]"
    reason = f"bounds.radius: it claims [0.3, 0.32], and the replay gives {found}"
    assert replayed(monkeypatch, wrong, TRUE) == ([reason], 1)


def test_the_best_attempt_is_reported(monkeypatch):
    assert sorted(replayed(monkeypatch, WEAK, Facts())[0]) == [
        "symmetry: it claims Ci with the orbits {'2': 3}, and the replay gives the orbits {6: 1}",
        "witness.a_upper: it claims 0.3, and the replay gives 0.333333333334",
        "witness.b_lower: it claims 0.4, and the replay gives 0.333333333333",
    ]
    reasons, _ = replayed(monkeypatch)
    assert len(reasons) == 4 and all(each.endswith("gives nothing") for each in reasons)
    monkeypatch.setattr(EnclosureClaim, "attempts", lambda *_: [])
    (reason,) = replay(
        read_claim(completed({"design_in_rectangles": "proved"}, "enclosure")), BOXES, silent
    )
    assert reason.endswith("design_in_rectangles: it claims proved, and the replay gives nothing")


def test_weights_are_replayed_unless_epsilon_is_0():
    table = capcover.read_points(np.column_stack([OCTAHEDRON, np.full(6, 1 / 6)]))
    for epsilon in (0, 0.1):
        assert (
            replay(read_claim(capcover.prove(table, epsilon=epsilon).to_dict()), table, silent)
            == []
        )


def test_format_3_records_what_else_was_read():
    covered = cover(capcover.read_points(capcover.export(2).xyz), "1e-9")
    honest = capcover.certify(covered).to_dict()
    assert (
        inconsistencies(read_claim(honest), covered)
        == inconsistencies(read_claim(honest), Enclosure(covered.boxes))
        == []
    )
    del honest["input"]["points_sha256"]
    assert "input.points_sha256 differs" in inconsistencies(read_claim(honest), covered)[0]
    assert inconsistencies(read_claim(honest | {"format_version": 1}), covered) == []
    changed = document("rule")
    changed["input"]["weight_total"] = "1"
    assert "input.weight_total" in inconsistencies(read_claim(changed), RULE)[0]


def test_a_witness_is_replayed_up_to_its_first_fault():
    changed = document("rule")
    changed["witness"]["shift_upper"] = "0"
    (reason,) = replay(read_claim(changed), RULE, silent)
    assert "witness.shift_upper: it claims 0, and the replay gives" in reason
    changed["witness_set"]["equations"] = ""
    assert replay(read_claim(changed), RULE, silent) == [
        "its witness_set does not fit: it has 0 equations, and 2 are needed"
    ]


def test_a_design_has_no_hash_of_covered_points():
    changed = document("rule")
    changed["input"]["points_sha256"] = RULE.sha256
    assert "only for points that were covered" in inconsistencies(read_claim(changed), RULE)[0]


def test_equal_weights_allow_no_refined_table_with_weights():
    heavy = replace(made("points")[1], weights=(fmpq(2),) * 6)
    changed = document("points", refined={"name": "heavy", "sha256": heavy.sha256})
    assert "refined table has weights" in inconsistencies(read_claim(changed), POINTS, heavy)[0]
    certificate, refined = prove_and_refine(RULE, digits=20)
    assert inconsistencies(read_claim(certificate.to_dict()), RULE, refined) == []


def test_the_remark_on_unused_weights_can_be_neither_dropped_nor_added():
    honest = capcover.prove(RULE, 3, epsilon=0).to_dict()
    assert inconsistencies(read_claim(honest), RULE) == []
    del honest["weights_ignored"]
    assert "does not say that the input's weights" in inconsistencies(read_claim(honest), RULE)[0]
    added = read_claim(document("points", weights_ignored=True))
    assert "the input has no weights" in inconsistencies(added, POINTS, made("points")[1])[0]


@pytest.mark.parametrize("change", [0.04, -0.04])
def test_one_unequal_weight_may_not_go_unmentioned(change):
    weights = np.array([1 + change, *[1 - change / 5] * 5])
    table = capcover.read_points(np.column_stack([OCTAHEDRON, weights / 6]))
    stated = capcover.prove(table, 3, epsilon=0).to_dict()
    del stated["weights_ignored"]
    reason = "it does not say that the input's weights were not used"
    assert inconsistencies(read_claim(stated), table) == [reason]
