"""`prove` with weights."""

import json
from decimal import Decimal

import numpy as np
import pytest
from click.testing import CliRunner

from capcover import Certificate, InputError, check, export, prove, read_points
from capcover.api.search import search
from capcover.certificates.issuing import statement
from capcover.cli import main
from capcover.words.summary import one_line, summary
from support.refining import prove_and_refine
from support.symmetric import gauss, lebedev


def needed_epsilon(rule):
    v = rule[:, 3] * len(rule) / (4 * np.pi)
    return max(1 - v.min(), 1 - 1 / v.max())


@pytest.fixture(scope="module")
def generic():
    """A rule of degree 8 without any symmetry, as 31 is prime."""
    rule = search(8, 0.1, 31, budget=300).rule
    return np.column_stack([rule.to_array(), rule.weight_array()])


@pytest.mark.parametrize("order", [5, 7, 9, 11, 15, 17, 19, 21, 23, 29])
def test_lebedev_rules_are_proved_just_above_their_epsilon_and_not_below(order):
    rule = lebedev(order)
    certificate = prove(rule, order, epsilon=needed_epsilon(rule) + 1e-7)
    assert certificate.proved and certificate.bounds["distance"].upper < 1e-11
    assert check(certificate, rule)
    refused = prove(rule, order, epsilon=needed_epsilon(rule) - 1e-9)
    assert not refused.proved and refused.hypotheses["weights"] != "proved"
    assert refused.hypotheses["contraction"] == "proved"  # the proof refused it, not the screening


@pytest.mark.parametrize("order", [13, 25, 27])
def test_negative_weights_fit_no_epsilon(order):
    certificate = prove(lebedev(order), order, epsilon="0.999999")
    assert not certificate.proved
    assert "only positive weights" in certificate.to_dict()["notes"][0]


def test_the_degree_is_found_and_a_higher_one_is_refused():
    assert prove(lebedev(15), epsilon=0.1).degree == 15
    assert not prove(lebedev(15), 16, epsilon=0.1)


@pytest.mark.parametrize("degree", [None, 15])
def test_unequal_weights_are_used_and_the_least_epsilon_is_stated(degree):
    document = prove(lebedev(15), degree).to_dict()
    assert (document["degree"], document["weights"]) == (15, "positive")
    least = document["certified_epsilon"]
    assert 0 < float(least) - needed_epsilon(lebedev(15)) < 1e-7
    assert f"positive, and it is a t_ε-design with ε = {least}." in document["statement"]
    assert prove(lebedev(15), epsilon=least)


@pytest.mark.parametrize("order", [13, 25, 27])
def test_negative_weights_are_proved_and_named(order):
    certificate = prove(lebedev(order))
    assert certificate.degree == order and check(certificate, lebedev(order))
    assert "Not all its weights are positive." in certificate.statement
    assert certificate.to_dict()["certified_epsilon"] is None


@pytest.mark.parametrize(
    ("options", "advice"), [({"degree": 3}, "--degree"), ({"epsilon": 0}, "--epsilon")]
)
def test_weights_that_are_set_aside_get_a_note(options, advice):
    certificate = prove(lebedev(29), **options)
    assert certificate.statement.startswith("An exact spherical 3-design with 302")
    note = certificate.to_dict()["notes"][-1]
    assert certificate.statement.endswith("The table's weights were not used.")
    assert f"Leave out {advice}" in note and one_line(certificate).endswith(", weights not used")
    assert check(certificate, lebedev(29))


def test_equal_weights_of_the_wrong_total_are_not_passed_over():
    certificate = prove(lebedev(3) * [1, 1, 1, 0.99])
    assert "weights were not used" in certificate.statement
    assert "total 0.99" in certificate.to_dict()["notes"][-1]
    assert "not used" not in prove(lebedev(3)).statement


def test_points_that_must_move_far_are_no_design_on_their_own():
    rule = gauss(3, 6)
    assert prove(rule, 3, max_move=0.5).to_dict()["weights"] == "positive"
    rule[:, 3] = np.where(rule[:, 2] > 0.1, 5, -1) * 4 * np.pi / 18
    certificate = prove(rule, 3, max_move=0.25)
    assert (
        "not used" in certificate.statement and "no rule with" in certificate.to_dict()["notes"][0]
    )


def test_a_repair_of_the_weights_shows_in_one_line():
    rule = lebedev(7)
    assert "weights within" not in one_line(prove(rule))
    rule[0, 3] *= 1.01
    assert "weights within 0.0" in one_line(prove(rule, 7, max_move=0.05))


def test_a_defect_says_which_weights_it_is_for():
    assert "Certified: with equal weights," in summary(prove(lebedev(29), 29, epsilon=0))
    assert "Certified: as it stands," in summary(prove(lebedev(29), 30))


def test_rounded_weights_are_no_damage(tmp_path):
    np.savetxt(tmp_path / "rule.txt", lebedev(11) / [1, 1, 1, 4 * np.pi], fmt="%.6f")
    assert prove(tmp_path / "rule.txt").statement.startswith("A rule of 50 distinct points")


@pytest.mark.parametrize(("change", "weights"), [(1e-6, "equal"), (3e-6, "positive")])
def test_weights_that_differ_by_their_rounding_are_equal(tmp_path, change, weights):
    rule = np.column_stack([export(3).xyz, np.full(16, 0.785398)])
    rule[::2, 3] += change
    np.savetxt(tmp_path / "rule.txt", rule, fmt=["%.16f"] * 3 + ["%.6f"])
    assert prove(tmp_path / "rule.txt").to_dict()["weights"] == weights


def test_points_without_weights_start_from_equal_ones():
    assert prove(lebedev(3)[:, :3], 3, epsilon=0.01)


def test_weights_for_the_measure_of_mass_1(generic):
    assert prove(generic / [1, 1, 1, 4 * np.pi], 8, epsilon=0.1)


@pytest.mark.parametrize("antipodal", [False, True])
def test_the_distances_cover_the_way_to_an_exact_rule(generic, antipodal, tmp_path):
    rule, degree = (lebedev(15), 15) if antipodal else (generic, 8)
    rough, path = rule.round(7), tmp_path / "refined.txt"
    certificate = prove(rough, degree, epsilon=0.11, refined=path)
    given, refined = read_points(rough), read_points(path)
    moved = np.linalg.norm(refined.to_array() - given.to_array(), axis=1).max()
    changed = np.abs(refined.weight_array() - rough[:, 3]).max() * len(rule) / (4 * np.pi)
    for name, measured in (("distance", moved), ("weight_distance", changed)):
        assert measured > 1e-9
        assert measured <= certificate.bounds[name].upper <= 1.02 * measured
    assert prove(path, degree, epsilon=0.11).bounds["distance"].upper < 1e-22


def test_weights_in_the_wrong_order_are_refused(generic):
    rule = generic.copy()
    rule[:, 3] = rule[::-1, 3]
    assert not prove(rule, 8, epsilon=0.5)


@pytest.mark.parametrize("epsilon", [1, -0.1, "nan", "x"])
def test_bad_epsilon(epsilon):
    with pytest.raises(InputError, match="ε"):
        prove(lebedev(5), 5, epsilon=epsilon)


def forged(certificate, **changes):
    document = certificate.to_dict()
    for part, entries in changes.items():
        document[part] |= entries
    document["statement"] = statement(document)
    return Certificate(document)


def test_check_refuses_a_smaller_epsilon_and_other_weights():
    rule = lebedev(7)  # its weights run from 0.836 to 1.238, and need ε > 0.1923
    certificate = prove(rule, 7, epsilon=0.2)
    assert check(forged(certificate), rule)
    smaller = {"epsilon": "0.19"}
    assert not check(forged(certificate, options=smaller), rule, quick=True)
    lie = forged(certificate, options=smaller, witness={"greatest_weight_upper": "1.2"})
    assert "greatest_weight_upper" in " ".join(check(lie, rule).reasons)
    rule[0, 3] = np.nextafter(rule[0, 3], 1)
    assert "SHA-256" in check(certificate, rule).reasons[0]


def test_the_command_and_its_replay(tmp_path):
    rule, saved = str(tmp_path / "rule.txt"), str(tmp_path / "rule.json")
    np.savetxt(rule, lebedev(15))
    start = ["prove", rule, "--degree", "15", "--json", "--epsilon"]
    result = CliRunner().invoke(main, [*start, "0.05", "-o", saved])
    assert result.exit_code == 0
    assert Decimal(json.loads(result.stdout)["options"]["epsilon"]) == Decimal("0.05")
    assert CliRunner().invoke(main, ["check", saved]).exit_code == 0
    result = CliRunner().invoke(main, [*start, "0.04"])
    assert result.exit_code == 1 and "exceed 0.044" in result.stdout


def test_a_table_that_is_exact_only_to_a_lower_degree_gets_a_defect():
    rule = lebedev(9)
    rule[:, :3] += 3e-5 * rule[:, :3] ** 3
    _, exact = prove_and_refine(read_points(rule), 7, max_move=1e-3, digits=20)
    certificate = prove(exact, 9, max_move=1.4e-7)
    assert certificate.to_dict()["defective_degree"] == 8 and not certificate.proved
