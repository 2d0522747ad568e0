"""Each hypothesis, on both sides of its boundary."""

import pytest
from flint import fmpq

from capcover.rigorous.exact import Interval, rational
from capcover.theorems import corollary, existence
from capcover.theorems.facts import Facts, WitnessWeights
from capcover.theorems.verdicts import (
    design_distance,
    design_verdict,
    enclosure_verdict,
    fixed_points_verdict,
)
from support.oracles import (
    HAIR,
    PI,
    has_digits,
    interval,
    just_above,
    just_below,
    lipschitz,
    reach,
    sqrt,
)

T, R = 2, fmpq(1, 10**4)
TAU = sqrt(5 / (4 * PI)) * 27
SPEED = 9 * sqrt(8 / (8 * PI))
ZERO = fmpq(0)

ENCLOSURE = {
    "radius": Interval(R / 2, R),
    "separation": interval(0.5, 0.75),
    "centre_separation": interval(0.625, 0.875),
    "centre_residual": Interval(R / 1000, R / 100),
    "inverse_norm": interval(3, 4),
    "sigma_lower": fmpq(1, 3),
    "residual_upper": R / 70,
    "shift_upper": R / 7,
    "path_upper": R / 3,
    "variation_upper": fmpq(1, 7000),
    "centre_shift_upper": fmpq(1, 9000),
    "corner_epsilon_lower": fmpq(1, 6000),
}
DESIGN = {
    "sigma_lower": fmpq(1, 3),
    "residual_upper": fmpq(1, 7000),
    "shift_upper": fmpq(1, 70),
    "separation_lower": fmpq(1, 2),
    "weight_shift_upper": fmpq(1, 300),
    "least_weight_lower": fmpq(9, 10),
    "greatest_weight_upper": fmpq(6, 5),
}
WIDE = {"inverse_norm": interval(3, 1000)}


def facts_of(numbers):
    bounds = {name: x for name, x in numbers.items() if isinstance(x, Interval)}
    return Facts(bounds, {name: x for name, x in numbers.items() if isinstance(x, fmpq)})


def enclosure(assume=False, sharp=False, **changes):
    return enclosure_verdict(T, facts_of(ENCLOSURE | changes), assume, sharp)


def design(epsilon=ZERO, **changes):
    return design_verdict(T, facts_of(DESIGN | changes), epsilon, fmpq(1, 50))


def open_hypotheses(result):
    return {name: status for name, status in result.hypotheses.items() if status != "proved"}


def encloses_tightly(bounds, low, high):
    return just_below(bounds.lower, low, 1e-10) and just_above(bounds.upper, high, 1e-10)


def test_the_bounds_of_the_corollary():
    result = enclosure()
    assert (result.verdict, result.routes) == ("proved", ["corollary"])
    needed = ["separation", "nonsingular", "width", "existence"]
    assert result.hypotheses == dict.fromkeys(needed, "proved")
    assert encloses_tightly(result.bounds["amplification"], TAU * R * 3 / 2, TAU * R * 4)
    low, high = (2 * a / (1 - 4 * a) for a in result.bounds["amplification"])
    assert encloses_tightly(result.bounds["epsilon"], low, high)
    assert just_above(result.epsilon, high, 1e-6) and has_digits(result.epsilon, 7)
    far = R / 7 + reach(fmpq(1, 3) - lipschitz(T) * R / 3, lipschitz(T), R / 70)
    assert encloses_tightly(result.bounds["design_distance"], R / 1000 / SPEED, far)
    assert all(has_digits(end, 12) for ends in result.bounds.values() for end in ends)
    assert design_distance(T, facts_of(ENCLOSURE)) == result.bounds["design_distance"].upper


EXACT = {"residual_upper": ZERO, "path_upper": ZERO}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"centre_separation": interval(6 * R + HAIR, 1)}, {}),
        ({"centre_separation": interval(6 * R, 1)}, {"separation": "undecided"}),
        (
            {"centre_separation": interval(0, 1), "separation": interval(0, 2 * R + HAIR)},
            {"separation": "undecided"},
        ),
        (
            {"centre_separation": interval(0, 1), "separation": interval(0, 2 * R)},
            {"separation": "false"},
        ),
        ({"inverse_norm": None}, {"nonsingular": "undecided", "width": "not_checked"}),
        ({"inverse_norm": interval(1, fmpq(999999, 6000000) / (TAU * R))}, {}),
        ({"inverse_norm": interval(1, 1 / (6 * TAU * R))}, {"width": "undecided"}),
        (
            {"inverse_norm": interval(1, (1 - fmpq(1, 10**9)) / (6 * TAU * R))},
            {"width": "undecided"},
        ),
        ({"inverse_norm": interval(fmpq(999, 3000) / (TAU * R), 999)}, {"width": "undecided"}),
        ({"inverse_norm": interval(fmpq(1001, 3000) / (TAU * R), 999)}, {"width": "false"}),
        (EXACT | {"shift_upper": R}, {}),
        (EXACT | {"shift_upper": R + HAIR}, {"existence": "undecided"}),
        ({"shift_upper": R}, {"existence": "undecided"}),
        ({"residual_upper": None}, {"existence": "undecided"}),
        ({"residual_upper": fmpq(1)}, {"existence": "undecided"}),
        ({"path_upper": fmpq(1)}, {"existence": "undecided"}),
        (
            {"residual_upper": None, "centre_residual": interval(R * SPEED - HAIR, 1)},
            {"existence": "undecided"},
        ),
        (
            {"residual_upper": None, "centre_residual": interval(R * SPEED + HAIR, 1)},
            {"existence": "false"},
        ),
    ],
)
def test_each_hypothesis_of_the_corollary(changes, expected):
    result = enclosure(**changes)
    assert open_hypotheses(result) == expected
    assert result.verdict == ("not_proved" if expected else "proved")
    assert (result.epsilon is None) == (result.routes == []) == bool(expected)


def test_rectangles_of_width_zero_round_an_exact_design():
    flat = {"radius": interval(0), "centre_residual": interval(0), "shift_upper": ZERO}
    result = enclosure(**flat, **EXACT)
    assert result.verdict == "proved" and result.bounds["epsilon"].upper == 0 < result.epsilon
    assert result.epsilon < HAIR
    assert enclosure(**flat, residual_upper=None).hypotheses["existence"] == "undecided"


def test_the_certified_epsilon_is_strictly_above_the_limit(monkeypatch):
    monkeypatch.setattr(corollary, "amplification", lambda *_: interval(fmpq(1, 8)))
    result = enclosure()
    assert (result.bounds["epsilon"].upper, result.epsilon) == (fmpq(1, 2), fmpq(5000001, 10**7))


def test_an_assumption_is_never_called_a_proof():
    for changes in ({}, {"residual_upper": None}):
        result = enclosure(assume=True, **changes)
        assert (result.verdict, open_hypotheses(result)) == (
            "conditional",
            {"existence": "assumed"},
        )
    assert enclosure(assume=True, **WIDE).verdict == "not_proved"
    assert enclosure(assume=True, sharp=True, variation_upper=fmpq(1)).verdict == "conditional"
    result = enclosure(assume=True, sharp=True, variation_upper=fmpq(1, 5))
    assert (result.verdict, result.routes) == ("proved", ["sharp"]) and 4 * result.epsilon > 1


def test_an_assumption_that_the_numbers_refute_is_not_made():
    result = enclosure(assume=True, residual_upper=None, centre_residual=interval(1))
    assert (result.verdict, open_hypotheses(result)) == ("not_proved", {"existence": "false"})


def test_the_better_route_gives_epsilon():
    result, best = enclosure(sharp=True), (fmpq(1, 9000) + fmpq(1, 7000)) / (1 - fmpq(1, 7000))
    assert (result.verdict, result.routes) == ("proved", ["corollary", "sharp"])
    assert encloses_tightly(result.bounds["sharp_epsilon"], fmpq(1, 6000), best)
    assert all(has_digits(end, 12) for end in result.bounds["sharp_epsilon"])
    assert just_above(result.epsilon, best, 1e-6) and has_digits(result.epsilon, 7)
    assert enclosure(sharp=True, variation_upper=fmpq(1, 5)).epsilon == enclosure().epsilon


FLAT = {"variation_upper": ZERO}


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        (FLAT | {"centre_shift_upper": 1 - fmpq(1, 10**7)}, "proved"),
        (FLAT | {"centre_shift_upper": 1 - fmpq(1, 10**8)}, "undecided"),
        (FLAT | {"centre_shift_upper": fmpq(2), "corner_epsilon_lower": 1 - HAIR}, "undecided"),
        (FLAT | {"centre_shift_upper": fmpq(2), "corner_epsilon_lower": fmpq(1)}, "false"),
        ({"variation_upper": fmpq(1)}, "undecided"),
        ({"variation_upper": fmpq(3)}, "undecided"),
        ({"corner_epsilon_lower": None}, "undecided"),
        ({"corner_epsilon_lower": None, "inverse_norm": None}, "not_checked"),
    ],
)
def test_the_hypothesis_of_the_sharp_route(changes, status):
    result = enclosure(sharp=True, **(WIDE | changes))
    assert result.hypotheses["sharp"] == status
    expected = ("proved", ["sharp"]) if status == "proved" else ("not_proved", [])
    assert (result.verdict, result.routes) == expected


def test_the_bounds_of_a_design():
    s, eta, k = DESIGN["sigma_lower"], DESIGN["residual_upper"], lipschitz(T)
    result = design()
    assert result.verdict == "proved" and list(result.bounds) == ["distance"]
    assert list(result.hypotheses) == ["refinement", "regular", "contraction", "distinct"]
    assert encloses_tightly(result.bounds["distance"], 0, fmpq(1, 70) + reach(s, k, eta))
    result = design(fmpq(1, 5))
    rho = reach(s, (fmpq(6, 5) + 2 * eta / s) * k + 6 / sqrt(4 * PI), eta)
    assert encloses_tightly(result.bounds["distance"], 0, fmpq(1, 70) + rho)
    assert encloses_tightly(result.bounds["weight_distance"], 0, fmpq(1, 300) + rho)
    assert all(has_digits(ends.upper, 12) for ends in result.bounds.values())


RHO = fmpq(1, 1000)


@pytest.mark.parametrize(
    ("name", "limit", "direction", "hypothesis"),
    [
        ("shift_upper", fmpq(1, 50), 1, "refinement"),
        ("separation_lower", 2 * RHO + HAIR, -1, "distinct"),
        ("least_weight_lower", fmpq(4, 5) + RHO, -1, "weights"),
        ("greatest_weight_upper", fmpq(5, 4) - RHO, 1, "weights"),
    ],
)
def test_each_hypothesis_of_a_design(monkeypatch, name, limit, direction, hypothesis):
    monkeypatch.setattr(existence, "zero_distance", lambda *_: RHO)
    assert design(fmpq(1, 5), **{name: limit}).verdict == "proved"
    result = design(fmpq(1, 5), **{name: limit + direction * HAIR})
    assert (result.verdict, result.bounds) == ("not_proved", {})
    assert open_hypotheses(result) == {hypothesis: "undecided"}


def test_a_design_needs_a_regular_jacobian_and_a_small_residual():
    stopped = {"contraction": "undecided", "distinct": "not_checked"}
    limit = DESIGN["sigma_lower"] ** 2 / (2 * lipschitz(T))
    assert design(residual_upper=limit - HAIR, separation_lower=fmpq(3)).verdict == "proved"
    for result, expected in [
        (design(residual_upper=limit), stopped),
        (design(fmpq(1, 5), least_weight_lower=fmpq(-999)), stopped | {"weights": "not_checked"}),
        (design(sigma_lower=ZERO), stopped | {"regular": "undecided"}),
        (design(sigma_lower=None), dict.fromkeys(design().hypotheses, "not_checked")),
    ]:
        assert (result.verdict, open_hypotheses(result)) == ("not_proved", expected)


@pytest.mark.parametrize(
    ("least", "most", "weights", "epsilon"),
    [
        (fmpq(9, 10), fmpq(9, 10), "positive", rational("0.1673606")),
        (fmpq(1, 2), fmpq(1, 2), "positive", rational("0.501")),
        (RHO + fmpq(1, 10**9), RHO, "positive", rational("0.999999999")),
        (RHO + HAIR, RHO, "positive", None),
        (RHO, RHO, "undecided", None),
        (fmpq(-1), HAIR - RHO, "undecided", None),
        (fmpq(-1), -RHO, "not_all_positive", None),
    ],
)
def test_any_weights_get_their_sign_and_their_least_epsilon(
    monkeypatch, least, most, weights, epsilon
):
    monkeypatch.setattr(existence, "zero_distance", lambda *_: RHO)
    result = design(None, least_weight_lower=least, least_weight_upper=most)
    assert (result.verdict, result.weights, result.epsilon) == ("proved", weights, epsilon)
    assert "weights" not in result.hypotheses and "weight_distance" in result.bounds


def test_the_least_epsilon_is_never_above_the_demanded_one(monkeypatch):
    monkeypatch.setattr(existence, "zero_distance", lambda *_: RHO)
    assert design(rational("0.1673606")).epsilon == rational("0.1673606")
    assert design(rational("0.16736054")).epsilon == rational("0.167360532890")
    assert (design().weights, design().epsilon) == ("equal", 0)
    assert design(fmpq(1, 5), least_weight_lower=RHO).hypotheses["weights"] == "undecided"


@pytest.mark.parametrize("epsilon", [0, fmpq(1, 5)], ids=["equal", "weighted"])
def test_the_refined_table_has_its_own_distance(monkeypatch, epsilon):
    monkeypatch.setattr(existence, "zero_distance", lambda *_: RHO)
    bounds = design(epsilon, refined_shift_upper=fmpq(1, 8)).bounds
    assert bounds["refined_distance"] == (0, fmpq(1, 8) + RHO)


# Points that do not move

FIXED = {"sigma_lower": fmpq(1, 4), "sums_upper": fmpq(1, 400), "separation_lower": fmpq(1, 9)}
REACH = fmpq(1, 100)


def at_fixed_points(weights=("0.91", "1", "1.04"), epsilon=None, **changes):
    listed = WitnessWeights(2, tuple(rational(w) if isinstance(w, str) else w for w in weights))
    facts = Facts(witness=FIXED | changes, witness_weights=listed)
    return fixed_points_verdict(facts, epsilon and rational(epsilon))


def test_a_demand_for_equal_weights_at_fixed_points_is_not_taken_for_no_demand():
    facts = Facts(witness=FIXED, witness_weights=WitnessWeights(2, (fmpq(9, 10), fmpq(11, 10))))
    assert fixed_points_verdict(facts, None).verdict == "proved"
    assert fixed_points_verdict(facts, fmpq(0)).verdict == "not_proved"


def test_the_distances_at_fixed_points():
    assert at_fixed_points().bounds == {"distance": (0, 0), "weight_distance": (0, REACH)}
    shifts = {"weight_shift_upper": fmpq(1, 3), "refined_shift_upper": fmpq(1, 7)}
    bounds = at_fixed_points(**shifts).bounds
    for name, shift in shifts.items():
        low, high = bounds[name.replace("shift_upper", "distance")]
        assert low == 0 and just_above(high, shift + REACH, 1e-11) and has_digits(high, 12)


@pytest.mark.parametrize(
    ("weights", "signs", "least"),
    [
        (("0.91", "1", "1.04"), "positive", "0.1"),
        (("1.24", "0.91", "1"), "positive", "0.2"),
        (("1.49", "0.91", "1"), "positive", "0.3333334"),
        ((REACH + HAIR, "2"), "positive", None),
        ((REACH, "2"), "undecided", None),
        ((HAIR - REACH, "2"), "undecided", None),
        ((-REACH, "2"), "not_all_positive", None),
    ],
)
def test_the_signs_and_the_epsilon_at_fixed_points(weights, signs, least):
    result = at_fixed_points(weights)
    assert (result.verdict, result.weights) == ("proved", signs)
    assert result.epsilon == (least and rational(least))
    assert result.hypotheses == {"distinct": "proved", "regular": "proved"}


@pytest.mark.parametrize(
    ("changes", "failed"),
    [
        ({"separation_lower": ZERO}, "distinct"),
        ({"sigma_lower": ZERO}, "regular"),
        ({"epsilon": "0.0999999999999999"}, "weights"),
        ({"epsilon": "0.5", "weights": ("-1", "3")}, "weights"),
    ],
)
def test_each_hypothesis_at_fixed_points(changes, failed):
    assert set(at_fixed_points(epsilon="0.1").hypotheses.values()) == {"proved"}
    result = at_fixed_points(**changes)
    assert (result.verdict, result.hypotheses[failed]) == ("not_proved", "undecided")
    assert (result.bounds, result.epsilon, result.weights) == ({}, None, "undecided")


def test_nothing_is_checked_at_fixed_points_without_a_witness():
    result = fixed_points_verdict(Facts(witness=FIXED), None)
    assert (result.verdict, set(result.hypotheses.values())) == ("not_proved", {"not_checked"})
    demanded = fixed_points_verdict(Facts(witness=FIXED), fmpq(1, 2))
    assert demanded.hypotheses == result.hypotheses | {"weights": "not_checked"}
