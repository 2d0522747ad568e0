"""The checker of tables in both tiers: what it proves, and what it refuses."""

import functools
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import capcover
from capcover.api.formal_table import problem_of
from capcover.approx.arrange import arrange
from capcover.coq.library import SOURCES
from capcover.coq.tables import files, hint, session, source, tiers
from capcover.coq.tables.inverse import RightInverse
from capcover.coq.tables.orbits import SymmetricRule, balls
from capcover.coq.tables.problem import WORKING_BITS, TableProblem
from capcover.coq.tables.tiers import TableChecker
from capcover.errors import NotProvedError
from capcover.formats.shipped.rules import Library
from capcover.model import PointSet
from capcover.progress import silent
from capcover.rigorous.exact import precision, rational
from capcover.rigorous.geometry import NO_TURN
from support import coq
from support.own_points import fibonacci
from support.symmetric import ICOSAHEDRON, gauss, lebedev, scrambled

both_tiers = pytest.mark.parametrize("tier", coq.TIERS)


def in_angles(xyz):
    rows = zip(np.arccos(xyz[:, 2]), np.arctan2(xyz[:, 1], xyz[:, 0]) + 20 * np.pi, strict=True)
    return PointSet(tuple((rational(theta), rational(phi)) for theta, phi in rows))


def library_rule(name):
    return Library().named(f"{name}.orbits.gz").read().to_array()


TABLES = {
    "a design in another frame and order": lambda: (
        scrambled(library_rule("t007-eps0-n24")).round(9),
        {},
    ),
    "a design by its symmetry alone": lambda: (ICOSAHEDRON, {}),
    "angles": lambda: (in_angles(scrambled(library_rule("t008-eps0-n36"))), {"degree": 8}),
    "poles, mirrors and a negative weight": lambda: (lebedev(13), {}),
    "an axis of high order": lambda: (gauss(4, 23), {"degree": 7}),
    "weights and an epsilon": lambda: (lebedev(5), {"epsilon": "0.1"}),
    "fixed points": lambda: (fibonacci(30), {"degree": 3, "max_move": 0}),
}
DESIGN, WEIGHTED = "a design in another frame and order", "weights and an epsilon"


@functools.cache
def proved(name):
    data, options = TABLES[name]()
    table = capcover.read_points(data)
    return capcover.prove(table, **options), table


@functools.cache
def problem(name):
    return problem_of(*proved(name))


def ask(problem, tier, **options):
    return session.ask(coq.built_library(), problem, tier, 1, progress=silent, **options)


@pytest.fixture
def refusal(tmp_path, tier):
    """Why the tier refuses a problem, with the hint for another one or with changed lines."""

    def check(problem, hint_for=None, change=lambda lines: lines):
        found = hint.propose(hint_for or problem, False, 0, silent)
        found = replace(found, lines=change([list(line) for line in found.lines]))
        checker = TableChecker(coq.built_library(), problem, tmp_path, silent)
        if tier == "kernel":
            return checker.in_kernel(found).refusal
        checker.write_hint(found)
        return checker.extracted(1).refusal

    return check


@both_tiers
@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_proved(name, tier):
    outcome = ask(problem(name), tier).outcome
    assert outcome.refusal is None
    assert set(outcome.axioms) <= set(coq.built_library().allowed_axioms())


@pytest.mark.parametrize("name", TABLES)
def test_the_bounds_are_within_a_hundredth_of_the_certificates(name):
    (certificate, table), asked = proved(name), problem(name)
    bounds = {key: float(ends["upper"]) for key, ends in certificate.to_dict()["bounds"].items()}
    assert float(asked.distance) <= max(1.01 * bounds["distance"], 1e-20)
    if asked.weights is not None:
        mass = 4 * np.pi if asked.weights.mass == "4pi" else 1
        allowed = 1.01 * bounds["weight_distance"] * mass / len(table)
        assert float(asked.weights.change) <= max(allowed, 1e-20)


def test_the_options_of_the_certificate_choose_the_theorems():
    def kinds(name):
        return {key: text.split()[0] for key, text in problem(name).statements().items()}

    assert kinds(DESIGN) == {"claim": "design_near"}
    assert kinds("an axis of high order") == kinds("fixed points") == {"claim": "rule_near"}
    assert kinds(WEIGHTED) == {"claim": "design_near", "weights_claim": "rule_near"}


def test_the_certificate_of_another_table_is_of_no_use():
    with pytest.raises(NotProvedError, match="SHA-256 differs"):
        problem_of(proved(DESIGN)[0], proved(WEIGHTED)[1])


@both_tiers
def test_a_degree_one_too_high_is_refused(refusal):
    higher = replace(problem(DESIGN), degree=8)
    assert refusal(higher, problem(DESIGN)) == "Too_few_equations"
    assert refusal(higher) is not None


def in_header(position, value):
    return lambda lines: [[*lines[0][:position], value, *lines[0][position + 1 :]], *lines[1:]]


def without_an_equation(lines):
    probe = next(line for line in lines if line[0] == 3)
    probe[-1] &= probe[-1] - 1
    return lines


def with_a_moved_point(lines):
    orbit = next(line for line in lines if line[0] == 2)
    orbit[4] += orbit[4] >> 40
    return lines


DAMAGES = {
    "another group": (in_header(1, 7), "Bad_pattern"),
    "one equation too few": (without_an_equation, "Too_few_equations"),
    "a moved point": (with_a_moved_point, "Too_narrow"),
    "no first line": (lambda lines: lines[1:], "Bad_parameters"),
    "cut short": (lambda lines: lines[:2], "Too_few_equations"),
}


@both_tiers
@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_hint_is_refused(refusal, damage):
    change, why = DAMAGES[damage]
    assert refusal(problem(DESIGN), change=change) == why


@both_tiers
def test_another_frame_is_refused(refusal):
    assert refusal(problem(DESIGN), change=in_header(3, 0)) in ("Too_far", "Not_an_inverse")


@both_tiers
def test_a_repeated_point_is_refused(refusal):
    once = problem(DESIGN)
    start = replace(once.start, seeds=[*once.start.seeds] * 2, places=[*once.start.places] * 2)
    twice = replace(once, table=PointSet(once.table.rows * 2), start=start)
    assert refusal(twice) == "Points_too_close"


@both_tiers
def test_a_distance_just_below_the_truth_is_refused(refusal):
    asked = problem(DESIGN)
    with precision(WORKING_BITS):
        rule = SymmetricRule(asked.start)
        gaps = rule.points().astype(float) - asked.table.to_array()[rule.rows_in(asked.table)]
    truth = np.linalg.norm(gaps, axis=1).max()
    assert refusal(replace(asked, distance=f"{truth * 1.001:.6e}")) is None
    assert refusal(replace(asked, distance=f"{truth * 0.999:.6e}")) == "Too_far"


@both_tiers
def test_epsilon_is_decided_sharply(refusal):
    """Lebedev's 14 points have the weights 1/15 and 3/40, so the least ε is 1/15."""
    assert refusal(replace(problem(WEIGHTED), epsilon="0.066666667")) is None
    assert refusal(replace(problem(WEIGHTED), epsilon="0.066666666")) == "Weights_too_far"


@both_tiers
def test_a_wrong_weight_is_refused(refusal):
    weights = problem(WEIGHTED).weights
    values = (weights.values[0] + 3 * rational(weights.change), *weights.values[1:])
    changed = replace(problem(WEIGHTED), weights=replace(weights, values=values))
    assert refusal(changed) == "Weights_too_far"


def without_symmetry(table, degree):
    with precision(WORKING_BITS):
        start = arrange(table.unit_balls(), None, "C1", NO_TURN)
    return TableProblem(table, degree, "1e-6", "0", None, start)


@both_tiers
def test_a_singular_jacobian_is_refused(refusal):
    """Without its symmetry, the icosahedron has 24 unknowns but only 21 independent equations."""
    singular = without_symmetry(capcover.read_points(ICOSAHEDRON), 4)
    assert refusal(singular) in ("Not_an_inverse", "Too_narrow", "Malformed_hint")


@both_tiers
def test_womersleys_singular_design_is_refused(refusal, shared):
    table = capcover.read_points(shared / "published/womersley-sf/sf004.00014")
    assert refusal(without_symmetry(table, 4)) in ("Not_an_inverse", "Too_narrow", "Malformed_hint")


@pytest.mark.parametrize("size", [0, 7, 8])
def test_columns_that_are_cut_short_are_refused(tmp_path, size):
    checker = TableChecker(coq.built_library(), problem(DESIGN), tmp_path, silent)
    checker.write_hint(hint.propose(problem(DESIGN), False, 0, silent))
    columns = tmp_path / files.COLUMNS
    columns.write_bytes(columns.read_bytes()[:size])
    assert checker.extracted(1).refusal in ("Malformed_hint", "Not_an_inverse")


@pytest.mark.parametrize(("heaps", "workers"), [(1, 1), (3, 2), (100, 4)])
def test_a_large_table_gets_a_tight_heap_and_the_workers_that_fit(
    tmp_path, monkeypatch, heaps, workers
):
    checker = TableChecker(coq.built_library(), problem(DESIGN), tmp_path, silent)
    checker.write_hint(hint.propose(problem(DESIGN), False, 0, silent))
    size, commands, run = (tmp_path / files.COLUMNS).stat().st_size, [], tiers.run
    monkeypatch.setattr(tiers, "LARGE_COLUMNS", size)
    monkeypatch.setattr(tiers, "available_memory", lambda: heaps * tiers.HEAP_PER_BYTE * size)
    monkeypatch.setattr(tiers, "run", lambda *given: commands.append(given[0]) or run(*given))
    assert checker.extracted(4).refusal is None
    (command,) = commands
    assert "OCAMLRUNPARAM=o=20" in command
    assert command[command.index(files.COLUMNS) + 1] == str(workers)


def test_the_layers_keep_digits_that_a_double_lacks():
    with precision(WORKING_BITS):
        column = balls([[2**100 + 1, -3]])
    inverse = RightInverse(column, np.array([2.0**100]), np.array([2.0**100]), 1, 0)
    words = inverse.words()
    (layers,) = inverse.layered(words)
    joined = sum(layer.astype(object) * words.column_base**k for k, layer in enumerate(layers))
    assert joined.tolist() == [2**100 + 1, -3]


@both_tiers
def test_an_inverse_in_several_layers_is_taken(refusal, monkeypatch):
    monkeypatch.setattr("capcover.coq.tables.inverse.MAX_EXCESS", 0)
    monkeypatch.setattr("capcover.coq.tables.inverse.MAX_LOSS_IN_DOUBLES", 0)
    assert refusal(problem("poles, mirrors and a negative weight")) is None


@pytest.mark.parametrize(
    "name", [DESIGN, WEIGHTED, "angles", "poles, mirrors and a negative weight"]
)
@pytest.mark.parametrize("within_coq", [True, False])
def test_the_audit_takes_what_is_written(name, within_coq):
    text = source.result(problem(name), hint.propose(problem(name), within_coq, 0, silent))
    audit = ["awk", "-f", SOURCES / "Audit/fixed_form.awk", *SOURCES.glob("Audit/*.form"), "-"]

    def is_taken(text):
        return subprocess.run(audit, input=text, text=True, check=False).returncode == 0

    assert is_taken(text)
    assert not is_taken(text.replace("vm_cast_no_check", "native_cast_no_check"))


def test_a_referee_can_repeat_an_extracted_run(tmp_path):
    answer = ask(problem(WEIGHTED), "extracted", with_files=True)
    session.write_referee_folder(answer, tmp_path, [])
    readme = (tmp_path / "README.md").read_text(encoding="utf-8").splitlines()
    _, *arguments = next(x for x in readme if x.startswith("Extraction/check_table")).split()
    command = [coq.built_library().table_program, *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "proved design rule"
