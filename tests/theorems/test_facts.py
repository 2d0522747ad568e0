import pytest
from flint import fmpq
from hypothesis import given, settings

from capcover.rigorous.exact import Interval
from capcover.theorems.facts import Facts, Invariance, WitnessSet, round_down, round_out, round_up
from support.oracles import HAIR, has_digits, interval, just_above, just_below, q, rationals

SLACK = {  # docs/certificates.md
    "sigma_lower": -fmpq(1, 2),
    "residual_upper": fmpq(1),
    "shift_upper": fmpq(1, 100),
    "path_upper": fmpq(1, 100),
    "weight_shift_upper": fmpq(1, 100),
    "refined_shift_upper": fmpq(1),
    "separation_lower": -fmpq(1, 1000),
    "least_weight_lower": -fmpq(1, 10**8),
    "least_weight_upper": fmpq(1, 10**8),
    "greatest_weight_upper": fmpq(1, 10**8),
    "variation_upper": fmpq(1, 10**5),
    "centre_shift_upper": fmpq(1, 10**5),
    "corner_epsilon_lower": -fmpq(1, 10**5),
}


def test_rounding_is_directed():
    third = fmpq(333333333333, 10**12)
    assert round_down(fmpq(1, 3)) == third and round_up(fmpq(-1, 3)) == -third
    assert round_out(interval(fmpq(1, 3), fmpq(2, 3))) == (third, 1 - third)


@settings(max_examples=20)
@given(rationals(-2, 2), rationals(0, 1))
def test_published_facts_follow_from_the_measured_ones(x, width):
    bounds = {"separation": interval(x, x + width), "radius": interval(abs(x), abs(x) + width)}
    witness = dict.fromkeys(SLACK, x) | {"sigma_lower": 1 + width, "residual_upper": width}
    facts = Facts(bounds, witness, inside=x > 0)
    assert facts.unconfirmed(facts.published()) == []
    assert facts.published().inside == facts.inside


@pytest.mark.parametrize("value", [fmpq(1, 7), fmpq(0), fmpq(-3, 7)], ids=str)
def test_the_slack_of_witnesses(value):
    sigma, residual = fmpq(5, 3), fmpq(1, 13)
    witness = dict.fromkeys(SLACK, value) | {"sigma_lower": sigma, "residual_upper": residual}
    for name, found in Facts(witness=witness).published().witness.items():
        expected = witness[name] + SLACK[name] * abs(witness[name])
        if name in ("shift_upper", "path_upper") and value > 0:
            expected += 16 * residual / sigma
        assert (just_above if SLACK[name] > 0 else just_below)(found, expected, 1e-11)
        assert has_digits(found, 12)


@pytest.mark.parametrize(
    ("name", "ends", "relative", "widths"),
    [
        ("radius", (2, 3), 1e-8, 0),
        ("separation", (-3, 1), 1e-8, 0),
        ("separation", (-1, 3), 1e-8, 0),
        ("centre_residual", (2, 3), 1e-8, 1),
        ("inverse_norm", (2, 3), 1e-7, 1),
        ("centre_epsilon", (2, 3), 1e-7, 1),
    ],
)
def test_the_slack_of_bounds(name, ends, relative, widths):
    low, high = (fmpq(end, 7) for end in ends)
    slack = q(relative) * fmpq(3, 7) + widths * (high - low)
    found = Facts({name: interval(low, high)}).published().bounds[name]
    assert just_below(found.lower, low - slack, 1e-11)
    assert just_above(found.upper, high + slack, 1e-11)


def test_only_the_separation_may_be_negative():
    assert Facts({"inverse_norm": interval(1, 5)}).published().bounds["inverse_norm"].lower == 0


@pytest.mark.parametrize(
    ("claims", "name"),
    [
        (Facts({"radius": interval(1 + HAIR, 2)}), "radius"),
        (Facts({"radius": interval(1, 2 - HAIR)}), "radius"),
        (Facts({"inverse_norm": interval(0, 10**9)}), "inverse_norm"),
        (Facts(witness={"sigma_lower": 3 + HAIR}), "sigma_lower"),
        (Facts(witness={"path_upper": 4 - HAIR}), "path_upper"),
        (Facts(witness={"shift_upper": fmpq(10**9)}), "shift_upper"),
        (Facts(inside=True), "design_in_rectangles"),
    ],
)
def test_a_claim_that_is_too_strong_or_not_measured_is_named(claims, name):
    facts = Facts({"radius": interval(1, 2)}, {"sigma_lower": fmpq(3), "path_upper": fmpq(4)})
    assert facts.unconfirmed(claims) == [name]
    assert facts.unconfirmed(facts) == claims.unconfirmed(claims) == []


@pytest.mark.parametrize(("name", "unconfirmed"), [("radius", []), ("separation", ["separation"])])
def test_a_ball_may_reach_below_zero_where_its_quantity_cannot(name, unconfirmed):
    assert Facts({name: interval(-1, 1)}).unconfirmed(Facts({name: interval(0, 1)})) == unconfirmed


def test_a_symmetry_is_confirmed_only_by_the_same_one():
    one, other = (
        Facts(symmetry=Invariance(name, (1, 0, 0, 0), ((2, 3),))) for name in ("Ci", "Cs")
    )
    assert one.published().unconfirmed(one) == one.unconfirmed(Facts()) == []
    assert one.unconfirmed(other) == Facts().unconfirmed(other) == ["symmetry"]


def test_a_witness_set_leaves_room_of_its_last_decimal_and_none_for_another_run():
    moving = ["shift_upper", "separation_lower", "weight_shift_upper", "least_weight_lower"]
    moving += ["least_weight_upper", "greatest_weight_upper"]
    witness = dict.fromkeys([*moving, "residual_upper", "refined_shift_upper"], fmpq(0))
    witness |= {"sigma_lower": fmpq(1), "shift_upper": fmpq(1)}
    kept = WitnessSet(3, (), (1, 0, 0, 0), ())
    published = Facts(witness=witness, witness_set=kept).published()
    assert published.witness_set == kept
    assert {name: 1000 * abs(value) for name, value in published.witness.items()} == dict.fromkeys(
        moving, 1
    ) | {"shift_upper": 1011, "residual_upper": 2, "sigma_lower": 500, "refined_shift_upper": 0}


def test_a_defect_has_the_slack_of_its_width():
    (low, high) = Facts({"defect": Interval(fmpq(3), fmpq(4))}).published().bounds["defect"]
    assert low < 2 and high > 5
