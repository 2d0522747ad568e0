"""The way through `prove`, on tables small enough for mutation testing."""

from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
from flint import fmpq

import capcover
from capcover import InputError, prove, read_points
from capcover.api import prove_near as module
from capcover.api.prove import write_refined
from capcover.api.prove_request import matches_request, memory_needed
from capcover.attempts import NOT_A_DISPROOF, Attempt
from capcover.certificates.kinds import read_claim
from capcover.limits import dense_memory
from capcover.model import Origin
from capcover.words import design as words
from support.claims import claim
from support.refining import prove_and_refine
from support.symmetric import gauss

DESIGN = capcover.export(2).xyz
RULE = gauss(3, 3)  # of degree 2, and of degree 1 with equal weights
POLES = np.array([[0, 0, 1.0], [0, 0, -1]])
HALF = np.eye(3)


def notes(certificate):
    return certificate.to_dict()["notes"]


def named(table, name):
    return replace(read_points(table), origin=Origin(name))


def damaged():
    points = capcover.export(4).xyz
    points[6] += 1e-6 * np.cross(points[6], points[3])
    return points


def test_a_design_is_proved_without_remarks_and_with_progress():
    steps = []
    certificate = prove(DESIGN, progress=steps.append)
    assert certificate.statement.startswith("An exact spherical 2-design with 9 distinct points")
    assert notes(certificate) == [] and "not used" not in certificate.statement
    assert steps[:3] == ["finding the degree", "looking for damage", "looking for a symmetry"]


def test_the_options_reach_the_certificate():
    for certificate in (
        prove(RULE, 1, epsilon=0.5, max_move=1e-3),
        prove_and_refine(read_points(RULE), 1, epsilon=0.5, max_move=1e-3).certificate,
    ):
        assert certificate and certificate.degree == 1 and "not used" not in certificate.statement
        assert certificate.to_dict()["options"] == {"epsilon": "0.5", "max_move": "0.001"}


def test_a_refusal_has_a_certified_defect_unless_that_is_too_much_work(monkeypatch):
    steps = []
    monkeypatch.setattr(module, "MAX_WORK_FOR_A_DEFECT", 9 * 3**2)
    document = prove(DESIGN, 3, progress=steps.append).to_dict()
    assert document["hypotheses"]["refinement"] == "undecided" and "defect" in document["bounds"]
    assert document["defective_degree"] == 3 and steps[-1] == "bounding the error at degree 3"
    monkeypatch.setattr(module, "MAX_WORK_FOR_A_DEFECT", 9 * 3**2 - 1)
    document = prove(DESIGN, 3).to_dict()
    assert not document["bounds"] and "defective_degree" not in document
    assert len(document["notes"]) == 2 and "off from degree 3" in document["notes"][1]


def test_a_refusal_names_its_hypothesis():
    certificate = prove(np.vstack([DESIGN, DESIGN]), 2)
    assert certificate.hypotheses["distinct"] == "undecided" and not certificate.bounds


def test_the_points_alone_are_preferred_only_if_they_are_near_a_design(monkeypatch):
    certificate = prove(RULE, 1)
    assert notes(certificate)[-1] == words.DESIGN_WITHOUT_ITS_WEIGHTS
    assert certificate.statement.endswith("The table's weights were not used.")
    monkeypatch.setattr(module, "MAX_MOVE", str(certificate.bounds["distance"].upper))
    assert prove(RULE, 1).to_dict()["weights"] == "equal"
    monkeypatch.setattr(module, "MAX_MOVE", "0")
    assert prove(RULE, 1).to_dict()["weights"] == "positive"
    wrong = np.column_stack([DESIGN, np.linspace(0.5, 1.5, 9) * 4 * np.pi / 9])
    assert notes(prove(wrong, 2)) == [words.NO_RULE_WITH_ITS_WEIGHTS]
    assert not prove(wrong, 3)


def test_weights_are_used_unless_they_are_set_aside():
    for certificate in prove(RULE), prove(RULE, 2):
        assert certificate.to_dict()["weights"] == "positive" and notes(certificate) == []
    assert notes(prove(RULE, epsilon=0))[-1] == words.WEIGHTS_IGNORED
    certificate = prove(np.column_stack([DESIGN, np.full(9, 0.11)]))
    assert "not used" in certificate.statement and "total 0.990 of 1" in notes(certificate)[0]


def test_a_partial_table_gets_the_flag_and_no_blame():
    (note,) = notes(prove(np.column_stack([HALF, np.full(3, 0.33)])))
    assert "With --orbits Ci" in note


def test_missing_weights_are_solved_for():
    certificate = prove(RULE[:, :3], 2, epsilon=0.5)
    assert certificate and notes(certificate) == [words.WEIGHTS_SOLVED_FOR]
    assert notes(prove(RULE[:, :3], 2, epsilon=0.01))[-1] == words.WEIGHTS_SOLVED_FOR
    off_the_sphere = prove(RULE[:, :3] * 1.001, 2, epsilon=0.5)
    assert not off_the_sphere and words.WEIGHTS_SOLVED_FOR not in notes(off_the_sphere)


def test_a_degree_that_the_symmetry_gives_is_said_to():
    assert notes(prove(POLES)) == [words.BY_SYMMETRY_ALONE]


def test_the_degree_in_a_name_is_tried_and_said_to_be():
    assert notes(prove(named(DESIGN, "sf003.9")))[-1] == words.DEGREE_FROM_THE_NAME
    assert words.DEGREE_FROM_THE_NAME not in notes(prove(named(DESIGN, "sf003.9"), 3))
    assert words.DEGREE_FROM_THE_NAME not in notes(prove(damaged()))
    assert "higher degree 2" in notes(prove(named(DESIGN, "sf001.9")))[0]
    assert notes(prove(DESIGN, 1)) == []


@pytest.fixture
def script(monkeypatch):
    """Replace the attempts by those that a function makes of the first real one."""
    real = module.attempts

    def install(make):
        monkeypatch.setattr(module, "attempts", lambda *args: make(next(real(*args))))

    return install


NONE_NEAR = "No exact rule of this degree was found near enough to the table."
SINGULAR = Attempt(failed="regular", notes=["Singular."])
UNSETTLED = Attempt(failed="refinement", notes=["Unsettled."])


def changed(attempt, **witness):
    witness = attempt.facts.witness | {name: fmpq(value) for name, value in witness.items()}
    return replace(attempt, facts=replace(attempt.facts, witness=witness))


def test_the_first_success_counts_and_keeps_its_notes(script):
    script(lambda good: [SINGULAR, changed(good, shift_upper=1), replace(good, notes=["Fine."])])
    certificate = prove(DESIGN)
    assert certificate and notes(certificate) == ["Fine."]


def test_no_other_group_is_tried_where_only_the_weights_fail(script):
    script(lambda good: [changed(good, greatest_weight_upper=3), good])
    certificate = prove(RULE, epsilon=0.5)
    assert certificate.hypotheses["weights"] == "undecided"
    assert notes(certificate) == ["The weights are too unequal for the ε that was demanded."]


def test_the_nearest_failure_is_explained(script):
    script(lambda good: [SINGULAR, UNSETTLED])
    certificate = prove(DESIGN)
    assert certificate.hypotheses["regular"] == "undecided"
    assert notes(certificate)[1:] == ["Singular.", NOT_A_DISPROOF]

    script(lambda good: [UNSETTLED])
    certificate = prove(DESIGN)
    assert notes(certificate)[:2] == [NONE_NEAR, "Unsettled."] and "defect" in certificate.bounds
    *said, way_out = notes(prove(RULE[:, :3], 2, epsilon=0.5))
    assert said == [NONE_NEAR, "Unsettled."] and "--max-move 0 --degree 2" in way_out

    script(lambda good: [SINGULAR, replace(changed(good, shift_upper=1), notes=["Idle."])])
    certificate = prove(DESIGN)
    assert list(certificate.hypotheses.values())[:2] == ["undecided", "proved"]
    assert notes(certificate) == [NONE_NEAR] and not certificate.bounds


def test_a_rule_that_is_found_too_far_away_keeps_its_facts_beside_the_cause(script, tmp_path):
    rough = read_points(capcover.export(3).xyz.round(6))
    nearly = prove_and_refine(rough, 2, digits=20).refined  # exact to degree 2, and near degree 3
    np.savetxt(tmp_path / "short.txt", DESIGN, fmt="%.5f")
    script(lambda good: [changed(good, separation_lower=0)])
    assert "too few digits" not in " ".join(notes(prove(tmp_path / "short.txt")))
    script(lambda good: [changed(good, shift_upper=1)])
    assert "too few digits" in notes(prove(tmp_path / "short.txt"))[0]
    document = prove(nearly, 3, max_move=1e-4).to_dict()
    assert document["defective_degree"] == 3 and "sigma_lower" in document["witness"]


def test_a_singular_part_of_a_rule_gets_the_flag(monkeypatch):
    monkeypatch.setattr(module, "attempts", lambda *args: [SINGULAR])
    monkeypatch.setattr(module, "diagnose", lambda request: None)
    (note,) = notes(prove(HALF))
    assert "With --orbits Ci" in note


def test_the_refined_table_is_made_only_on_request(tmp_path):
    assert prove_and_refine(read_points(DESIGN)).refined is None
    certificate, table = prove_and_refine(read_points(DESIGN), digits=20)
    assert certificate.to_dict()["refined"] == {"name": "refined", "sha256": table.sha256}

    assert "refined" not in prove(DESIGN.round(8), refined=tmp_path / "a.npy").to_dict()
    assert 1e-10 < np.abs(np.load(tmp_path / "a.npy") - DESIGN.round(8)).max() < 1e-7
    certificate = prove(DESIGN, refined=tmp_path / "b.txt", digits=20)
    written = read_points(tmp_path / "b.txt")
    assert certificate.to_dict()["refined"] == {"name": "b.txt", "sha256": written.sha256}
    assert certificate.bounds["refined_distance"].upper < Decimal("3e-20")
    assert "an exact rule of degree 2" in (tmp_path / "b.txt").read_text()
    assert not prove(DESIGN, 3, refined=tmp_path / "c.txt") and not (tmp_path / "c.txt").exists()


@pytest.mark.parametrize(
    ("name", "digits", "cause"),
    [
        ("table.txt", None, "never overwritten"),
        ("x.pdf", None, r"\.pdf"),
        ("x.npy", 20, "only doubles"),
        (None, 20, "needs --refined"),
    ],
)
def test_a_bad_file_for_the_refined_table_is_refused_before_any_work(tmp_path, name, digits, cause):
    np.savetxt(tmp_path / "table.txt", DESIGN)
    refined = name and tmp_path / name
    with pytest.raises(InputError, match=cause):
        prove(tmp_path / "table.txt", refined=refined, digits=digits, progress=pytest.fail)


def test_saving_spares_the_inputs(tmp_path):
    outcome, path = prove_and_refine(read_points(DESIGN), digits=20), tmp_path / "table.txt"
    np.savetxt(path, DESIGN)
    with pytest.raises(InputError, match="never overwritten"):
        write_refined(outcome.refined, outcome.certificate, path, [path])


def test_standard_input_is_no_file_to_spare(tmp_path, monkeypatch):
    np.savetxt(path := tmp_path / "table.txt", DESIGN)
    with path.open() as stream:
        monkeypatch.setattr("sys.stdin", stream)
        assert prove("-", refined=path) and "Refined by" in path.read_text()


def test_a_certificate_matches_only_the_request_that_it_answers():
    points = read_points(RULE)
    alone, weighted = (prove(points, degree).to_dict() for degree in (1, None))
    assert matches_request(read_claim(alone), points, degree=1)
    assert matches_request(read_claim(weighted), points)
    assert matches_request(read_claim(weighted), points, degree=2)
    assert not matches_request(read_claim(weighted), points, degree=1)
    assert not matches_request(read_claim(weighted), points, max_move=1e-3)
    assert not matches_request(claim(weighted | {"kind": "enclosure"}), points)


def test_a_repair_does_not_match_a_request_that_allows_none():
    points = read_points(damaged())
    repair = prove(points, max_move="1e-4").to_dict()
    assert matches_request(read_claim(repair), points, max_move="1e-4")
    assert not matches_request(read_claim(repair), points)


def test_the_memory_follows_the_degree_the_weights_and_for_a_large_table_the_symmetry():
    assert memory_needed(read_points(DESIGN)) == dense_memory(18, 18)
    assert memory_needed(read_points(DESIGN), 2) == dense_memory(9, 18)
    assert memory_needed(named(DESIGN, "sf002.9")) == dense_memory(9, 18)
    assert memory_needed(read_points(RULE), 9) == dense_memory(27, 27)
    half = np.random.default_rng(0).normal(size=(501, 3))
    half /= np.linalg.norm(half, axis=1, keepdims=True)
    for count, order in (500, 1), (501, 2):
        points = read_points(np.vstack([half[:count], -half[:count]]))
        assert memory_needed(points, 9) == dense_memory(100 // order, 4 * count // order)
