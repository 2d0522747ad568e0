"""Each fact about a table is true of the X′ that it speaks of, whatever is proposed."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from flint import arb, arb_mat, fmpq

import capcover
from capcover.approx import refine as newton
from capcover.approx.arrange import aligned, independent_rows
from capcover.approx.symmetry import symmetries
from capcover.progress import silent
from capcover.proofs import design
from capcover.proofs.design import invariant_set, measure_design
from capcover.request import Request
from capcover.rigorous.exact import midpoint
from capcover.rigorous.geometry import NO_TURN
from capcover.rigorous.orbits import Seed
from capcover.theorems.verdicts import design_verdict
from proofs.test_engines import SPOILERS
from support import oracles, symmetric
from support.oracles import angle, just_above, q, real


def rough(table):
    """With errors of about 1e-6."""
    table = symmetric.scrambled(table)
    return capcover.read_points(
        table * (1 + 1e-6 * np.random.default_rng(1).normal(size=table.shape))
    )


CASES = {
    "C1": (rough(symmetric.design("C1")), 2),
    "Ci": (rough(symmetric.design("Ci")), 3),
    "D5h": (rough(symmetric.gauss(3, 5)), 4),
    "Oh": (rough(symmetric.lebedev(5)), 5),
}


def ask(given, t):
    return Request(given, t, "0" if given.weights is None else None)


def propose(given, t, goal=0):
    request = ask(given, t)
    symmetry = next(symmetries(given.to_array(), given.weight_array(), 1e-4))
    return newton.refine(aligned(*request.balls(), symmetry), t, 0.01, goal, True, silent)


def measure(given, t, proposal, refined=None):
    return measure_design(ask(given, t), proposal, silent, refined)


def is_proved(given, t, proposal):
    try:
        facts = measure(given, t, proposal).published()
    except (ValueError, ArithmeticError, IndexError):
        return False
    epsilon = None if given.weights else fmpq(0)
    return design_verdict(t, facts, epsilon, fmpq(1, 10**4)).verdict == "proved"


def true_sigma(proposal, t):
    rows = np.array(oracles.jacobian(proposal.orbits(), t), float)
    return q(np.linalg.svd(rows, compute_uv=False)[len(proposal.rows) - 1])


@pytest.mark.parametrize("in_balls", [False, True])
@pytest.mark.parametrize("name", CASES)
def test_the_witnesses(monkeypatch, name, in_balls):
    monkeypatch.setattr(newton, "DELICATE", 9.0 * in_balls)
    given, t = CASES[name]
    proposal = propose(given, t)
    assert isinstance(proposal.inverse, arb_mat) == in_balls
    facts = measure(given, t, proposal)
    witness, (group, frame, sizes) = facts.witness, facts.symmetry
    assert (group, frame) == (name, proposal.arrangement.frame)
    assert (
        sizes
        == {"C1": ((1, 9),), "Ci": ((2, 9),), "D5h": ((5, 1), (10, 1)), "Oh": ((6, 1), (8, 1))}[
            name
        ]
    )

    _, vectors, weights = invariant_set(ask(given, t), proposal)
    weights = weights and list(map(midpoint, weights))
    refined = [[real(x) for x in vector] for vector in vectors]
    shift = max(angle([*map(real, x)], y) for x, y in zip(given.rows, refined, strict=True))
    assert oracles.close(witness["shift_upper"], shift, 1e-20) and shift < q(1e-5)
    least = min(angle(x, y) for x, y in combinations(refined, 2))
    assert least * (1 - q(1e-8)) < witness["separation_lower"] < least

    residual = oracles.residual([oracles.point_at(*x) for x in vectors], t, weights)
    assert residual - q(1e-55) <= witness["residual_upper"] < residual + q(1e-30) < q(1e-20)
    assert true_sigma(proposal, t) / 8 < witness["sigma_lower"] <= true_sigma(proposal, t)
    if weights:
        changes = [
            len(given) * w / (4 * oracles.PI) - v
            for w, v in zip(given.weights, weights, strict=True)
        ]
        assert just_above(witness["weight_shift_upper"], max(map(abs, changes)), 1e-20)
        assert oracles.just_below(witness["least_weight_lower"], min(weights), 1e-40)
        assert just_above(witness["least_weight_upper"], min(weights), 1e-40)
        assert just_above(witness["greatest_weight_upper"], max(weights), 1e-40)
        assert max(weights) > min(weights)


@pytest.mark.parametrize("bits", [None, 200])
def test_the_residual_is_over_all_rows(bits):
    given, t = CASES["D5h"]
    start = replace(propose(given, t), bits=bits)
    seeds = [seed._replace(weight=seed.weight + fmpq(1, 7)) for seed in start.arrangement.seeds]
    proposal = replace(start, arrangement=replace(start.arrangement, seeds=seeds))
    _, vectors, weights = invariant_set(ask(given, t), proposal)
    weights = list(map(midpoint, weights))
    true = oracles.residual([oracles.point_at(*x) for x in vectors], t, weights)
    assert oracles.close(measure(given, t, proposal).witness["residual_upper"], true, 1e-25)


def test_many_digits_are_kept():
    given, t = CASES["D5h"]
    assert 0 < measure(given, t, propose(given, t, 400)).witness["residual_upper"] < fmpq(1, 2**400)


@pytest.mark.parametrize("change", [fmpq(1, 10), fmpq(-1, 10)])
def test_the_refined_table_is_measured_in_points_and_in_weights(change):
    given, t = CASES["Oh"]
    proposal, (first, *rest) = propose(given, t), given.weights
    moved = replace(given, rows=(tuple(x + change for x in given.rows[0]), *given.rows[1:]))
    heavier = replace(given, weights=(first + change, *rest))
    for table, name in ((moved, "shift_upper"), (heavier, "weight_shift_upper")):
        shift = measure(given, t, proposal, table).witness["refined_shift_upper"]
        assert shift == measure(table, t, proposal).witness[name] > fmpq(1, 100)


@pytest.mark.parametrize("spoiler", SPOILERS)
def test_a_bad_right_inverse_gives_a_true_bound_or_none(spoiler):
    given, t = CASES["C1"]
    proposal = propose(given, t)
    facts = measure(given, t, replace(proposal, inverse=SPOILERS[spoiler](proposal.inverse)))
    if spoiler == "noisy":
        assert 0 < facts.witness["sigma_lower"] <= true_sigma(proposal, t)
    else:
        assert not facts.witness


def with_seed(proposal, **changes):
    first, *rest = proposal.arrangement.seeds
    return rearranged(proposal, seeds=[first._replace(**changes), *rest])


def rearranged(proposal, **changes):
    return replace(proposal, arrangement=replace(proposal.arrangement, **changes))


WRONG = {
    "another group of the same order": lambda p: rearranged(p, name="D5d"),
    "a subgroup": lambda p: rearranged(p, name="D5"),
    "another frame": lambda p: rearranged(p, frame=NO_TURN),
    "no stabiliser": lambda p: with_seed(p, stabiliser=()),
    "the whole group as stabiliser": lambda p: with_seed(p, stabiliser=range(20)),
    "a row twice": lambda p: rearranged(
        p, places=[p.arrangement.places[1], *p.arrangement.places[1:]]
    ),
    "rows exchanged": lambda p: rearranged(p, places=p.arrangement.places[::-1]),
    "an orbit lost": lambda p: rearranged(p, seeds=p.arrangement.seeds[1:]),
    "an orbit more": lambda p: rearranged(p, seeds=[*p.arrangement.seeds, p.arrangement.seeds[0]]),
    "a weight held": lambda p: with_seed(p, weight=None),
    "an equation lost": lambda p: replace(p, rows=p.rows[1:], inverse=p.inverse[:, 1:]),
    "no equations": lambda p: replace(p, rows=p.rows[:0], inverse=p.inverse[:, :0]),
    "an equation twice": lambda p: replace(p, rows=p.rows[[0, 1, 1]]),
    "no inverse": lambda p: replace(p, inverse=None),
}


@pytest.mark.parametrize("fault", WRONG)
def test_a_wrong_proposal_gives_no_proof(fault):
    given, t = CASES["D5h"]
    proposal = propose(given, t)
    assert is_proved(given, t, proposal) and not is_proved(given, t, WRONG[fault](proposal))


@pytest.mark.parametrize("fault", ["a row twice", "an orbit lost", "an orbit more"])
def test_the_matching_must_be_a_bijection(fault):
    with pytest.raises(ValueError, match="bijection"):
        measure(*CASES["D5h"], WRONG[fault](propose(*CASES["D5h"])))


@pytest.mark.parametrize("name", ["C1", "Oh"])
def test_the_proposal_must_have_weights_just_if_the_question_has(name):
    given, t = CASES[name]
    with pytest.raises(ValueError, match="another problem"):
        measure_design(
            Request(given, t, None if given.weights is None else "0"), propose(given, t), silent
        )


def test_no_orbit_may_lack_its_weight():
    proposal = propose(*CASES["Oh"])
    first, *rest = proposal.arrangement.seeds
    mixed = rearranged(proposal, seeds=[first._replace(weight=None), *rest])
    with pytest.raises(ValueError, match="another problem"):
        measure(*CASES["Oh"], mixed)


def test_a_stabiliser_that_is_too_small_repeats_points():
    """The octahedron, each point four times, is a 3-design, but not one of distinct points."""
    given = capcover.read_points(np.repeat(symmetric.OCTAHEDRON, 4, axis=0))
    single = propose(capcover.read_points(symmetric.OCTAHEDRON), 3)
    seeds = [Seed((), single.arrangement.seeds[0].vectors)]
    proposal = rearranged(single, name="O", seeds=seeds, places=range(24))
    assert measure(given, 3, proposal).witness["separation_lower"] <= 0


def test_without_equations_the_set_is_a_design_but_not_of_the_next_degree():
    given = rough(symmetric.ICOSAHEDRON)
    proposal = propose(given, 5)
    assert len(proposal.rows) == 0 and is_proved(given, 5, proposal)
    assert not is_proved(given, 6, proposal)
    rows = independent_rows(proposal.arrangement, 6, proposal.view)
    assert not is_proved(given, 6, replace(proposal, rows=rows, inverse=np.zeros((0, 1))))


def test_too_few_invariants_would_still_show_in_the_residual(monkeypatch):
    given = rough(symmetric.ICOSAHEDRON)
    proposal = propose(given, 5)
    monkeypatch.setattr(design.point_group("Ih"), "invariants", lambda t: [1] + [0] * t)
    assert not is_proved(given, 6, proposal)


def test_each_fact_of_the_points_is_at_the_safe_end_of_its_ball():
    given, t = CASES["Oh"]
    request, proposal, blur = ask(given, t), propose(given, t), arb(0, 2.0**-42)
    sharp = invariant_set(request, proposal)
    wide = sharp._replace(
        vectors=[tuple(x + blur for x in vector) for vector in sharp.vectors],
        weights=[v + blur for v in sharp.weights],
    )
    exact, blurred = (
        design.measure_points(request, proposal.arrangement, each, None).witness
        for each in (sharp, wide)
    )
    del exact["separation_lower"]  # its grid is coarser than the blur
    for name, value in exact.items():
        outward = 1 if name.endswith("_upper") else -1
        assert outward * (blurred[name] - value) > fmpq(1, 2**43), name


def test_newton_starts_from_other_weights_only_if_no_table_is_named():
    given = capcover.read_points(symmetric.lebedev(5)[:, :3])
    request = Request(given, 5, None, start=capcover.read_points(symmetric.lebedev(5)))
    assert float(min(request.balls()[1])) == pytest.approx(14 / 15)
    assert float(min(request.balls(given)[1])) == pytest.approx(1)
