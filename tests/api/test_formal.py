"""What `formal` asks of Coq, and what it makes of the answer. A stand-in answers."""

import os
from decimal import Decimal

import pytest

import capcover
from capcover.api.formal import all_cores
from capcover.api.formal_rectangles import resolve_request, wider_covers
from capcover.coq.verdicts import FormalRequest
from capcover.formats.read.cover import cover
from support.stand_in import AXIOMS, StandIn, points

BOXES = capcover.load_catalogue(1)
RULE = "every_choice_is_a_rule 1 epsilon rectangles"
EXISTENCE = "some_choice_is_a_design 1 rectangles"


@pytest.fixture(autouse=True)
def coq(monkeypatch):
    return StandIn(monkeypatch)


def radii(enclosures):
    return [each.origin.options["radius"] for each in enclosures]


@pytest.mark.parametrize(
    ("refused", "theorems"), [(None, (RULE, EXISTENCE)), ("existence", (RULE,)), ("rule", ())]
)
def test_the_result_has_only_what_was_proved(coq, refused, theorems):
    coq.refuses = lambda _, theorem: theorem == refused
    result = capcover.formal(BOXES, existence=True)
    assert bool(result) == result.proved == (refused is None)
    assert result.theorems == theorems and result.sha256 == BOXES.sha256
    assert result.epsilon == (Decimal("1e-9") if theorems else None)
    assert result.axioms == (AXIOMS if theorems else ())
    assert ("NOT PROVED" in str(result)) == (refused is not None)
    assert BOXES.sha256 not in repr(result) and "classic" not in repr(result)


def test_the_options_reach_coq(coq):
    steps = []
    capcover.formal(BOXES, epsilon=0, tier="extracted", jobs=1, progress=steps.append)
    capcover.formal(BOXES, existence=True, jobs=all_cores() + 1)
    capcover.formal(BOXES)
    assert [call.request for call in coq.calls] == [
        FormalRequest("extracted", ("rule",), "0", 1),
        FormalRequest("kernel", ("rule", "existence"), None, all_cores() + 1),
        FormalRequest("kernel", ("rule",), None, all_cores()),
    ]
    assert steps == ["Coq is at work"]


@pytest.mark.parametrize(
    "options",
    [
        {"epsilon": 1},
        {"epsilon": -0.1},
        {"epsilon": "0. Axiom"},
        {"tier": "vm"},
        {"jobs": 0},
        {"jobs": 1.5},
        {"radius": 1e-9},
    ],
    ids=str,
)
def test_bad_options_are_bad_input(coq, options):
    with pytest.raises(capcover.InputError):
        capcover.formal(BOXES, **options)
    assert not coq.builds


def test_the_default_tier_follows_the_degree():
    for existence in (False, True):
        tiers = [resolve_request(t, None, existence, None, 1).tier for t in (30, 31)]
        assert tiers == ["kernel", "extracted"]
    assert resolve_request(40, None, True, "kernel", 1).tier == "kernel"


def test_there_are_no_more_workers_than_memory_allows(monkeypatch):
    monkeypatch.setattr("capcover.limits.available_memory", lambda: 8 * 2**30)
    for existence, jobs in ((False, [64, 3, 1]), (True, [63, 1, 1])):
        assert [resolve_request(t, None, existence, None, 64).jobs for t in (40, 100, 200)] == jobs


def test_records_are_kept_unless_they_are_forced(coq, tmp_path):
    for force in (False, False, True):
        assert capcover.formal(BOXES, records=tmp_path, force=force)
    assert [call.afresh for call in coq.calls] == [False, True]


@pytest.mark.parametrize(
    "arguments",
    [{}, {"closed": "A.v"}, {"degrees": [1]}, {"closed": "A.v", "degrees": [1], "epsilon": 0.5}],
)
def test_a_closed_theorem_needs_its_file_and_its_degrees_alone(arguments):
    with pytest.raises(capcover.InputError, match="give either"):
        capcover.formal(**arguments)


def test_the_memory_that_is_needed_grows_with_the_tier_the_matrices_and_the_workers():
    def mebibytes(tier, matrices, jobs):
        return FormalRequest(tier, ("rule",), None, jobs).memory(1024, matrices) / 2**20

    assert mebibytes("kernel", 1, 3) == 600 + 500
    assert mebibytes("extracted", 1, 1) == 600 + 30
    assert mebibytes("extracted", 2, 3) == 600 + 2 * (30 + 2 * 12)


def test_too_little_memory_is_told_before_anything_is_built(coq, monkeypatch):
    monkeypatch.setattr("capcover.limits.available_memory", lambda: 2**20)
    with pytest.raises(capcover.InputError, match="GiB is available"):
        capcover.formal(BOXES)
    assert not coq.builds


def test_the_cores_are_those_that_the_process_may_use(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 2, 5}, raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 8)
    assert all_cores() == 3
    monkeypatch.delattr(os, "sched_getaffinity")
    assert all_cores() == 8
    monkeypatch.setattr(os, "cpu_count", lambda: None)
    assert all_cores() == 1


def test_an_output_is_written_but_never_over_the_input(coq, tmp_path):
    assert capcover.formal(BOXES.to_array(), tier="extracted", output=tmp_path)
    with pytest.raises(capcover.InputError, match="never overwritten"):
        capcover.formal(tmp_path / "rectangles.txt", output=tmp_path)
    assert (tmp_path / "Claim.v").exists() and len(coq.calls) == 1


def test_points_get_the_radius_of_certify_unless_one_is_given():
    steps = []
    result = capcover.formal(points(), progress=steps.append)
    assert result.sha256 == capcover.certify(points()).sha256 and len(steps) > 1
    assert capcover.formal(points(), radius=1e-6).sha256 == cover(points(), "1e-6").sha256


def test_only_a_radius_of_our_own_choice_is_widened(coq):
    assert radii(wider_covers(points(), cover(points(), "1e-9"))) == ["2e-9", "5e-9"]
    widest = radii(wider_covers(points(), cover(points(), "0.05")))
    assert list(map(Decimal, widest)) == [Decimal("0.1")]
    coq.refuses = lambda _, theorem: theorem == "existence"
    for data, options in ((BOXES, {}), (points(), {"radius": "1e-9"})):
        assert not capcover.formal(data, existence=True, **options)
    assert capcover.formal(points()) and len(coq.calls) == 3


@pytest.mark.parametrize(
    ("refused", "failures", "asked", "answered"),
    [("existence", 0, 1, 0), ("existence", 1, 2, 1), ("existence", 3, 3, 0), ("rule", 1, 1, 0)],
)
def test_wider_rectangles_answer_only_if_they_mend_existence(
    coq, refused, failures, asked, answered
):
    coq.refuses = lambda _, theorem: theorem == refused and len(coq.calls) <= failures
    result = capcover.formal(points(), existence=True)
    assert len(coq.calls) == asked and result.sha256 == coq.calls[answered].enclosure.sha256
    assert result.proved == (failures < asked)
