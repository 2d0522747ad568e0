"""A replay verifies the witness, whatever it proposes itself, and rejects any that is false."""

import copy
from dataclasses import replace
from decimal import Decimal
from functools import cache

import numpy as np
import pytest
from flint import arb, fmpq

import capcover
from capcover import limits
from capcover.approx import refine, symmetry
from capcover.certificates.kinds import read_claim
from capcover.certificates.replay import replay
from capcover.certificates.witness import read_witness
from capcover.progress import silent
from capcover.proofs import witness
from support import symmetric
from support.refining import prove_and_refine

TABLES = {
    "C1": lambda: symmetric.design("C1", 4).round(7),
    "C3": lambda: symmetric.scrambled(symmetric.design("C3", 3)).round(9),
    "D5h": lambda: symmetric.scrambled(symmetric.gauss(3, 5)).round(12),
    "Oh": lambda: symmetric.lebedev(7),
    "no equations": lambda: symmetric.scrambled(symmetric.OCTAHEDRON).round(10),
}


@cache
def proved(name, digits=None):
    table = capcover.read_points(TABLES[name]())
    certificate, refined = prove_and_refine(table, digits=digits)
    return certificate.to_dict(), table, refined


def reasons(name, change=lambda document: None, digits=None):
    document, table, refined = proved(name, digits)
    change(document := copy.deepcopy(document))
    return " ".join(replay(read_claim(document), table, silent, refined))


def measured(name, digits=None):
    document, table, refined = proved(name, digits)
    claims, kept = read_claim(document).facts(), read_witness(document)
    return witness.measure_witness(
        read_claim(document).request(table), claims, kept, refined, silent
    )


@pytest.mark.parametrize("digits", [None, 8, 60])
@pytest.mark.parametrize("name", TABLES)
def test_a_replay_takes_no_step_and_seeks_no_symmetry(monkeypatch, name, digits):
    proved(name, digits)
    monkeypatch.delattr(refine, "_newton")
    monkeypatch.delattr(symmetry, "_maps")
    assert reasons(name, digits=digits) == ""


@pytest.mark.parametrize("digits", [None, 60])
@pytest.mark.parametrize("name", TABLES)
def test_the_witness_is_fine_enough_and_no_finer(name, digits):
    document, _, _ = proved(name, digits)
    shift = "shift_upper" if digits is None else "refined_shift_upper"
    distance = float(document["bounds"][shift.replace("shift_upper", "distance")]["upper"])
    assert distance < 1.002 * float(document["witness"][shift]) + 1e-30 * (digits is None)
    least = min(float(x) for key, x in document["witness"].items() if "shift" in key)
    assert 10.0 ** -document["witness_set"]["decimals"] > 1e-9 * min(least, 1e-9)


def test_corrections_are_to_the_refined_table_if_there_is_one():
    assert max(map(len, proved("D5h", 60)[0]["witness_set"]["orbits"])) < 50


def test_an_exact_table_gets_no_more_decimals_than_its_residual_has():
    document = capcover.prove(symmetric.OCTAHEDRON).to_dict()
    assert 30 < document["witness_set"]["decimals"] < 40
    assert float(document["bounds"]["distance"]["upper"]) < 1e-29


def by_svd(matrix):
    return np.linalg.pinv(matrix)


def noisy(matrix):
    inverse = np.linalg.pinv(matrix)
    return inverse * (1 + 1e-3 * np.random.default_rng(0).normal(size=inverse.shape))


@pytest.mark.parametrize("inverse", [by_svd, noisy, lambda matrix: None])
@pytest.mark.parametrize("name", ["C1", "C3", "D5h", "Oh"])
def test_any_fair_right_inverse_serves_and_balls_stand_in_for_none(monkeypatch, name, inverse):
    proved(name)
    monkeypatch.setattr(refine, "pseudoinverse", inverse)
    assert reasons(name) == ""


def test_balls_stand_in_for_a_poor_inverse_unless_there_are_too_many_equations(monkeypatch):
    proved("D5h")
    monkeypatch.setattr(refine, "pseudoinverse", lambda matrix: 1.5 * np.linalg.pinv(matrix))
    assert reasons("D5h") == ""
    monkeypatch.setattr(witness, "MAX_EQUATIONS_IN_BALLS", 2)
    assert "witness.sigma_lower" in reasons("D5h")


def test_a_view_may_leave_points_at_the_poles():
    assert reasons("no equations", setting("witness_set.view", ["1", "0", "0", "0"])) == ""


def test_a_proof_in_balls_is_replayed(monkeypatch):
    monkeypatch.setattr(refine, "DELICATE", 9.0)
    certificate = capcover.prove(table := symmetric.lebedev(7))
    assert certificate.to_dict()["witness_set"]["view"] == ["1", "0", "0", "0"]
    assert capcover.check(certificate, table)


def setting(path, value):
    def change(document):
        *parents, last = path.split(".")
        for key in parents:
            document = document[key]
        document[last] = value(document[last]) if callable(value) else value

    return change


def first_orbit(place, value):
    def changed(orbits):
        numbers = list(map(int, orbits[0].split()))
        numbers[place : place + 1] = value(*numbers[place : place + 1])
        return [" ".join(map(str, numbers)), *orbits[1:]]

    return setting("witness_set.orbits", changed)


def coarser(document):
    kept = document["witness_set"]
    lines = [list(map(int, line.split())) for line in kept["orbits"]]
    kept["orbits"] = [" ".join(map(str, [*x[:2], *(c // 100 for c in x[2:])])) for x in lines]
    kept["decimals"] -= 2


FALSE = {
    "another group": ("D5h", setting("symmetry.group", "C5v"), "does not fit"),
    "a group of the same order": ("C3", setting("symmetry.group", "S6"), "does not fit"),
    "no group": ("C3", setting("symmetry.group", "S3"), "no finite subgroup"),
    "another frame": ("D5h", setting("symmetry.frame", ["1", "0", "0", "0"]), "does not fit"),
    "other orbits": ("C3", setting("symmetry.orbits", {"1": 3, "3": 15}), "confirm symmetry"),
    "small subgroups": ("Oh", setting("witness_set.subgroups", [""] * 3), "more than 26 points"),
    "large subgroups": ("C3", setting("witness_set.subgroups", ["a"]), "bijection"),
    "all as a subgroup": ("Oh", setting("witness_set.subgroups", ["d"] * 3), "gives no point"),
    "a row too far": ("C1", first_orbit(0, lambda row: [26]), "not among the input's 25"),
    "a row before the first": ("C1", first_orbit(0, lambda row: [0]), "not among the input's 25"),
    "a row twice": ("C1", first_orbit(0, lambda row: [2]), "bijection"),
    "an orbit lost": ("C1", setting("witness_set.orbits", lambda x: x[1:]), "bijection"),
    "a vector": ("C1", first_orbit(2, lambda x: [x + 1000]), "residual_upper"),
    "a far vector": ("C1", first_orbit(2, lambda x: [10**12]), "shift_upper"),
    "a huge vector": ("C1", first_orbit(2, lambda x: [10**1200]), "gives no point"),
    "a weight": ("D5h", first_orbit(5, lambda x: [x + 1000]), "residual_upper"),
    "a huge weight": ("D5h", first_orbit(5, lambda x: [10**1200]), "weight_shift_upper"),
    "a weight lost": ("D5h", first_orbit(5, lambda x: []), "must have a weight"),
    "a weight more": ("C1", first_orbit(5, lambda: [0]), "must have a weight"),
    "too coarse": ("C3", coarser, "residual_upper"),
    "an equation lost": ("C1", setting("witness_set.equations", "2-24"), "23 equations, and 24"),
    "a useless equation": ("C1", setting("witness_set.equations", "0-23"), "sigma_lower"),
    "no equations": ("C1", setting("witness_set.equations", ""), "0 equations"),
    "a degree too high": ("no equations", setting("degree", 4), "0 equations, and 1"),
    "one with its equations": (
        "C1",
        lambda d: d.update(degree=5) or d["witness_set"].update(equations="1-35"),
        "residual_upper",
    ),
}


@pytest.mark.parametrize("fault", FALSE)
def test_a_false_witness_is_rejected_with_the_reason(fault):
    name, change, reason = FALSE[fault]
    found = reasons(name, change)
    assert reason in found and ("gives nothing" not in found or reason == "sigma_lower")


@pytest.mark.parametrize("digits", [None, 60])
def test_each_bound_is_accepted_up_to_the_truth_and_no_further(digits):
    for name, value in measured("D5h", digits).witness.items():
        outward = 1 if name.endswith("_upper") else -1
        for step, is_true in (
            (fmpq(1, 10**4), True),
            (-fmpq(1, 2 if "resid" in name else 10**6), False),
        ):
            limit = value * (1 + outward * step)
            claim = str(Decimal(int(limit.p)) / int(limit.q))
            found = reasons("D5h", setting(f"witness.{name}", claim), digits)
            assert found == "" if is_true else f"witness.{name}" in found


def test_a_moved_input_is_rejected_under_its_own_hash():
    document, table, _ = proved("C3")
    for row in (0, len(table) - 1):
        rows = list(table.rows)
        rows[row] = (rows[row][0] + fmpq(1, 10**7), *rows[row][1:])
        moved, forged = replace(table, rows=tuple(rows)), copy.deepcopy(document)
        forged["input"]["sha256"] = moved.sha256
        assert "does not confirm" in capcover.check(capcover.Certificate(forged), moved).reasons[0]


def test_a_replay_that_would_not_fit_is_refused(monkeypatch):
    with pytest.raises(capcover.InputError, match="largest supported degree"):
        reasons("C1", setting("degree", 999))
    monkeypatch.setattr(limits, "dense_memory", lambda height, width: 2**60)
    with pytest.raises(capcover.InputError, match="GiB is available"):
        reasons("C1")


def test_a_residual_in_balls_is_bounded_by_its_upper_end(monkeypatch):
    proved("C1")
    monkeypatch.setattr(witness, "residual_norm_of", lambda *_, in_balls: arb(0, 1))
    assert "witness.residual_upper" in reasons("C1")


def test_weights_that_were_solved_for_are_corrections_to_the_given_ones():
    table = symmetric.lebedev(7)[:, :3]
    certificate = capcover.prove(table, 7, epsilon=0.3)
    assert certificate.proved and capcover.check(certificate, table)
