"""The independent checker accepts a derivation that is just true, and rejects one just false."""

import copy
from fractions import Fraction as F

import pytest

from capcover.certificates import quick
from capcover.rigorous.groups import point_group
from support import oracles
from support.oracles import mp
from support.symmetric import NAMES

TINY = F(1, 10**95)
"""Far below the checker's own rounding, so that a wrong direction there lets a false claim pass."""
MARGIN = F(1, 10**55)
PI = F(str(oracles.PI))
R = F(1, 10**5)


def sqrt(x):
    return F(str(oracles.q(mp.sqrt(mp.mpf(x.numerator) / x.denominator))))


def reach(s, k, eta):
    return (s - sqrt(s * s - 2 * k * eta)) / k


def lipschitz(t):
    return (t + 1) * sqrt(t * (t + 2) / (16 * PI))


def failures(document, changes=None):
    """A change such as "bounds.radius.upper" sets that entry, and `...` removes it."""
    for path, value in (changes or {}).items():
        *parents, last = path.split(".")
        place = document
        for key in parents:
            place = place.setdefault(key, {})
        place[last] = value
        if value is ...:
            del place[last]
    return quick.failures(document)


def written(bounds):
    return {name: {"lower": low, "upper": high} for name, (low, high) in bounds.items()}


def enclosure(t=2):
    """A valid derivation, with room in each step."""
    return {
        "kind": "enclosure",
        "degree": t,
        "points": (t + 1) ** 2,
        "verdict": "proved",
        "routes": ["corollary", "sharp"],
        "design_in_rectangles": "not_proved",
        "certified_epsilon": "0.9",
        "options": {"assume_existence": False, "sharp": True},
        "hypotheses": dict.fromkeys(
            ["separation", "nonsingular", "width", "existence", "sharp"], "proved"
        ),
        "bounds": written(
            {
                "radius": (R / 2, R),
                "separation": (F(-1), F(3, 4)),
                "centre_separation": (F(5, 8), F(7, 8)),
                "centre_residual": (R / 10, R / 5),
                "inverse_norm": (F(3), F(4)),
                "amplification": (R / 3, F(1, 8)),
                "epsilon": (F(0), F(3, 5)),
                "design_distance": (R / 10**5, R / 2),
                "sharp_epsilon": (F(1, 100), F(3, 4)),
            }
        ),
        "witness": {
            "sigma_lower": F(1, 3),
            "residual_upper": R / 70,
            "shift_upper": R / 7,
            "path_upper": R / 3,
            "variation_upper": F(1, 7),
            "centre_shift_upper": F(1, 5),
            "corner_epsilon_lower": F(1, 9),
        },
    }


def design(t=2, weighted=True):
    names = ["refinement", "regular", "contraction", "distinct"] + ["weights"] * weighted
    weights = {
        "weight_shift_upper": F(1, 300),
        "least_weight_lower": F(9, 10),
        "greatest_weight_upper": F(6, 5),
    }
    return {
        "kind": "design",
        "degree": t,
        "verdict": "proved",
        "options": {"epsilon": "0.2" if weighted else "0", "max_move": "0.02"},
        "hypotheses": dict.fromkeys(names, "proved"),
        "bounds": written(dict.fromkeys(["distance"] + ["weight_distance"] * weighted, (0, 9))),
        "witness": {
            "sigma_lower": F(2, 3),
            "residual_upper": F(1, 700),
            "shift_upper": F(1, 70),
            "separation_lower": F(1, 2),
            **(weights if weighted else {}),
        },
    }


def irrational_limits(t):
    """Yield a document, one of its numbers, that number's true limit, and the false direction."""
    tau, k = sqrt((2 * t + 1) / (4 * PI)) * (t + 1) ** 3, lipschitz(t)
    speed = (t + 1) ** 2 * sqrt(t * (t + 2) / (8 * PI))
    yield enclosure, "bounds.amplification.lower", tau * R * 3 / 2, 1
    yield enclosure, "bounds.amplification.upper", tau * R * 4, -1
    yield enclosure, "bounds.design_distance.lower", R / 10 / speed, 1
    yield (
        enclosure,
        "bounds.design_distance.upper",
        R / 7 + reach(F(1, 3) - k * R / 3, k, R / 70),
        -1,
    )

    s, eta = F(2, 3), F(1, 700)
    yield lambda t: design(t, False), "bounds.distance.upper", F(1, 70) + reach(s, k, eta), -1
    rho = reach(s, (F(6, 5) + 2 * eta / s) * k + 2 * (t + 1) / sqrt(4 * PI), eta)
    yield design, "bounds.distance.upper", F(1, 70) + rho, -1
    yield design, "bounds.weight_distance.upper", F(1, 300) + rho, -1
    yield design, "witness.separation_lower", 2 * rho, -1
    yield design, "witness.least_weight_lower", F(4, 5) + rho, -1


@pytest.mark.parametrize("t", [1, 5])
def test_irrational_limits(t):
    for document, path, limit, false in irrational_limits(t):
        assert failures(document(t), {path: limit - false * MARGIN}) == [], path
        assert failures(document(t), {path: limit + false * TINY}), path


@pytest.mark.parametrize("t", [1, 2, 3, 4])
@pytest.mark.parametrize("scale", [7, 10**3, 10**5])
def test_coarse_square_roots_stay_on_the_safe_side(monkeypatch, t, scale):
    monkeypatch.setattr(quick, "SCALE", scale)
    for document, path, limit, false in irrational_limits(t):
        others = failures(document(t))
        assert others or failures(document(t), {path: limit + false * TINY}), path


@pytest.mark.parametrize("t", [1, 2, 3])
@pytest.mark.parametrize("weighted", [False, True])
def test_the_lipschitz_constants_are_rounded_up(monkeypatch, t, weighted):
    """With weights of 0 and a tiny σ, only the term for the weights is left of Lemma 18."""
    monkeypatch.setattr(quick, "SCALE", 1000)
    s, k = F(1, 10**9), 2 * (t + 1) / sqrt(4 * PI) if weighted else lipschitz(t)
    for share, is_refused in [(1, True), (F(99, 100), False)]:
        document = design(t, weighted)
        document["witness"] |= {"sigma_lower": s, "residual_upper": share * s * s / (2 * k)}
        if weighted:
            document["witness"] |= {"least_weight_lower": 0, "greatest_weight_upper": 0}
        assert any("2Kη" in reason for reason in failures(document)) == is_refused


def test_pi_and_square_roots_are_enclosed():
    assert PI - MARGIN < quick.PI_LOW < PI < quick.PI_HIGH < PI + MARGIN
    assert quick._sqrt_low(F(2)) ** 2 < 2 < quick._sqrt_high(F(2)) ** 2 < 2 + MARGIN


def test_lemma_15_is_strict_and_rounded_up():
    assert quick._reach(F(2), F(2), F(1)) is None
    assert quick._reach(F(0), F(2), F(0)) is None
    assert quick._reach(F(-2), F(1), F(1)) is None
    assert 0 < quick._reach(F(2), F(1), F(1)) - reach(F(2), F(1), F(1)) < MARGIN


A = R / 3
ONLY_SHARP = {"routes": ["sharp"]}
ONLY_COROLLARY = {"routes": ["corollary"]}
FAILED = {"verdict": "not_proved", "routes": [], "certified_epsilon": None}
ASSUMED = {"options.assume_existence": True, "hypotheses.existence": "assumed"}
STILL = {"witness.residual_upper": 0, "witness.path_upper": 0}
POINTS = {"bounds.radius.lower": 0, "bounds.radius.upper": 0, "bounds.amplification.lower": 0}
POINTS |= {"bounds.design_distance": ..., "hypotheses.existence": "undecided"} | FAILED
NO_RESIDUAL = {"bounds.centre_residual.lower": 0, "bounds.design_distance.lower": 0}


@pytest.mark.parametrize(
    ("path", "last_true", "false", "reason", "setting"),
    [
        ("bounds.inverse_norm.lower", 4, 1, "empty", {}),
        ("bounds.centre_residual.lower", 0, -1, "negative", NO_RESIDUAL),
        ("witness.path_upper", 0, -1, "negative", {}),
        ("bounds.amplification.lower", 0, 1, "τ·r·ν", POINTS),
        ("bounds.amplification.upper", 0, -1, "empty", POINTS),
        ("bounds.epsilon.lower", 2 * A / (1 - 4 * A), 1, "2a/", {}),
        ("bounds.epsilon.upper", F(1, 2), -1, "2a/", {}),
        ("bounds.amplification.upper", F(1, 6) - TINY, 1, "1/6", {"bounds.epsilon.upper": 1}),
        ("bounds.design_distance.upper", R / 7, -1, "witness", STILL),
        ("bounds.design_distance.lower", 0, 1, "residual", NO_RESIDUAL),
        ("bounds.design_distance.upper", R, 1, "existence is proved", {}),
        ("bounds.sharp_epsilon.upper", F(2, 5), -1, "witness", {}),
        ("bounds.sharp_epsilon.lower", F(1, 9), 1, "witness", {}),
        ("bounds.sharp_epsilon.upper", 1 - TINY, 1, "sharp is proved", {}),
        ("bounds.centre_separation.lower", 6 * R + TINY, -1, "separation is proved", {}),
        ("certified_epsilon", F(3, 5) + TINY, -1, "any route", ONLY_COROLLARY),
        ("certified_epsilon", F(3, 4), -1, "any route", ONLY_SHARP),
        ("certified_epsilon", F(3, 5) + TINY, -1, "any route", {}),
        ("certified_epsilon", 1 - TINY, 1, "any route", {}),
        (
            "bounds.separation.upper",
            2 * R,
            1,
            "separation is false",
            ONLY_SHARP | {"hypotheses.separation": "false"},
        ),
        (
            "bounds.amplification.lower",
            F(1, 6),
            -1,
            "width is false",
            ONLY_SHARP
            | {"hypotheses.width": "false", "bounds.epsilon": ..., "bounds.amplification.upper": 9}
            | {"bounds.inverse_norm.lower": 5000, "bounds.inverse_norm.upper": 5000},
        ),
        (
            "bounds.sharp_epsilon.lower",
            1,
            -1,
            "sharp is false",
            ONLY_COROLLARY
            | {"hypotheses.sharp": "false", "bounds.sharp_epsilon.upper": 2}
            | {"witness.corner_epsilon_lower": 2},
        ),
    ],
)
def test_rational_limits_of_an_enclosure(path, last_true, false, reason, setting):
    assert failures(enclosure(), setting | {path: last_true}) == []
    found = failures(enclosure(), setting | {path: last_true + false * TINY})
    assert any(reason in each for each in found)


def test_existence_is_false_only_beyond_the_radius():
    setting = ONLY_SHARP | {"hypotheses.existence": "false", "bounds.centre_residual.upper": 1}
    limit, path = 9 * sqrt(1 / PI) * R, "bounds.centre_residual.lower"
    assert failures(enclosure(), setting | {path: limit + MARGIN}) == []
    assert failures(enclosure(), setting | {path: limit - TINY})
    assert failures(enclosure(), POINTS | setting | FAILED | {path: 0})


@pytest.mark.parametrize(
    "changes",
    [
        {},
        FAILED,
        ASSUMED | ONLY_SHARP,
        ASSUMED | ONLY_COROLLARY | {"verdict": "conditional", "bounds.design_distance": ...},
        ONLY_COROLLARY | {"bounds.sharp_epsilon": ..., "hypotheses.sharp": ...},
        ONLY_SHARP | {"bounds.epsilon": ..., "hypotheses.width": "undecided"},
        ONLY_COROLLARY
        | {"witness.corner_epsilon_lower": -1}
        | {"bounds.sharp_epsilon": ..., "hypotheses.sharp": "undecided"},
    ],
)
def test_valid_derivations_for_an_enclosure(changes):
    assert failures(enclosure(), changes) == []


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"points": 10}, "number of points"),
        ({"witness.sigma_lower": ...}, "sigma_lower is needed"),
        ({"bounds.amplification": ...}, "amplification is needed"),
        ({"bounds.inverse_norm": ...}, "inverse_norm is needed"),
        ({"bounds.amplification.upper": 1}, "1/6"),
        ({"witness.path_upper": 9}, "design_distance.upper"),
        ({"witness.residual_upper": 9}, "design_distance.upper"),
        ({"witness.variation_upper": 1}, "sharp_epsilon.upper"),
        ({"witness.variation_upper": 2}, "sharp_epsilon.upper"),
        ({"bounds.design_distance": ...}, "existence is proved"),
        ({"bounds.epsilon": ...} | ONLY_SHARP, "width is proved"),
        ({"bounds.sharp_epsilon": ...} | ONLY_COROLLARY, "sharp is proved"),
        (
            ONLY_SHARP
            | dict.fromkeys(["bounds.inverse_norm", "bounds.amplification"], ...)
            | {"bounds.epsilon": ..., "hypotheses.width": "not_checked"},
            "nonsingular is proved",
        ),
        (ONLY_SHARP | {"hypotheses.nonsingular": "false"}, "nonsingular is false"),
        (ONLY_SHARP | {"hypotheses.width": "false"}, "width is false"),
        ({"hypotheses.separation": "undecided"}, "hypothesis of the corollary"),
        ({"hypotheses.nonsingular": "undecided"}, "hypothesis of the corollary"),
        ({"hypotheses.width": "not_checked"}, "hypothesis of the corollary"),
        ({"hypotheses.existence": "undecided"}, "hypothesis of the corollary"),
        ({"hypotheses.sharp": "undecided"}, "sharp route"),
        ({"hypotheses.existence": "assumed"}, "assumed hypotheses"),
        (ONLY_SHARP | {"options.assume_existence": True}, "assumed hypotheses"),
        (ASSUMED | {"hypotheses.width": "assumed", "verdict": "conditional"}, "assumed hypotheses"),
        (ASSUMED, "existence is assumed"),
        (
            ASSUMED
            | {"verdict": "conditional", "bounds.centre_residual": {"lower": 1, "upper": 1}},
            "assumed hypotheses",
        ),
        ({"verdict": "conditional"}, "nothing is assumed"),
        ({"routes": []}, "any route"),
        ({"certified_epsilon": None}, "any route"),
        (ASSUMED | {"verdict": "conditional", "routes": []}, "any route"),
    ],
)
def test_false_derivations_for_an_enclosure(changes, reason):
    (found,) = failures(enclosure(), changes)
    assert reason in found


@pytest.mark.parametrize(
    ("path", "last_true", "false", "reason"),
    [
        ("witness.shift_upper", F(1, 50), 1, "refinement"),
        ("witness.separation_lower", F(1, 500) + TINY, -1, "distinct"),
        ("witness.least_weight_lower", F(801, 1000), -1, "weights"),
        ("witness.greatest_weight_upper", F(1249, 1000), 1, "weights"),
        ("bounds.distance.upper", F(1, 70) + F(1, 1000), -1, "bounds.distance"),
        ("bounds.distance.lower", 0, 1, "bounds.distance"),
        ("options.epsilon", 1 - TINY, 1, "a design needs"),
        ("witness.sigma_lower", TINY, -1, "a design needs"),
    ],
)
def test_rational_limits_of_a_design(monkeypatch, path, last_true, false, reason):
    monkeypatch.setattr(quick, "_reach", lambda *_: F(1, 1000))
    assert failures(design(), {path: last_true}) == []
    (found,) = failures(design(), {path: last_true + false * TINY})
    assert reason in found


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"verdict": "conditional"}, "a design needs"),
        ({"options.epsilon": -TINY}, "a design needs"),
        ({"witness.residual_upper": 1}, "2Kη"),
        ({"witness.least_weight_lower": -999}, "2Kη"),
        ({"hypotheses.weights": ...}, "not every"),
        ({"hypotheses.distinct": "assumed"}, "not every"),
        ({"bounds.distance": ...}, "distance is needed"),
    ],
)
def test_false_derivations_for_a_design(changes, reason):
    (found,) = failures(design(), changes)
    assert reason in found


@pytest.mark.parametrize(
    ("s", "verdict", "valid"),
    [
        ("1.001", "proved", True),
        ("1.5", "conditional", False),
        ("0.5", "proved", False),
        ("1", "proved", False),
        ("2.0", "proved", False),
    ],
)
def test_a_worst_case_error(s, verdict, valid):
    document = {"kind": "worst_case_error", "verdict": verdict, "options": {"s": s}}
    assert (failures(document | {"bounds": {}, "witness": {}, "hypotheses": {}}) == []) == valid


def rule(**changes):
    """A valid derivation of format 2, for any weights."""
    document = design() | {"format_version": 2, "points": 14, "weights": "positive"}
    document |= {
        "certified_epsilon": "0.2",
        "symmetry": {"group": "Oh", "orbits": {"6": 1, "4": 2}},
    }
    document["options"]["epsilon"], document["witness"]["least_weight_upper"] = None, F(1)
    del document["hypotheses"]["weights"]
    return document | changes


EQUAL = {"options.epsilon": "0", "weights": "equal", "certified_epsilon": "0"}
EQUAL |= {"bounds.weight_distance": ..., "witness.weight_shift_upper": ...}
EQUAL |= {f"witness.{name}": ... for name in ("least_weight_lower", "least_weight_upper")}
EQUAL |= {"witness.greatest_weight_upper": ...}
NEGATIVE = {
    "witness.least_weight_lower": -1,
    "certified_epsilon": None,
    "weights": "not_all_positive",
}
REFINED = {"refined": {}, "witness.refined_shift_upper": F(1, 9)}
REFINED |= {"bounds.refined_distance": {"lower": 0, "upper": 1}}
NO_EPSILON = {"certified_epsilon": None}


@pytest.mark.parametrize(
    ("path", "last_true", "false", "reason", "setting"),
    [
        ("witness.least_weight_lower", F(1, 1000) + TINY, -1, "are positive", NO_EPSILON),
        ("witness.least_weight_upper", F(-1, 1000), 1, "not_all_positive", NEGATIVE),
        ("witness.least_weight_upper", F(9, 10), -1, "the least of", {}),
        ("witness.greatest_weight_upper", F(9, 10), -1, "the least of", {}),
        ("witness.least_weight_lower", F(801, 1000), -1, "certified_epsilon", {}),
        ("witness.greatest_weight_upper", F(1249, 1000), 1, "certified_epsilon", {}),
        ("certified_epsilon", 1 - TINY, 1, "certified_epsilon", {}),
        ("certified_epsilon", TINY, -2, "certified_epsilon", EQUAL),
        ("bounds.weight_distance.upper", F(1, 300) + F(1, 1000), -1, "weight_distance", {}),
        ("bounds.refined_distance.upper", F(1, 9) + F(1, 1000), -1, "refined_distance", REFINED),
    ],
)
def test_rational_limits_of_a_rule(monkeypatch, path, last_true, false, reason, setting):
    monkeypatch.setattr(quick, "_reach", lambda *_: F(1, 1000))
    assert failures(rule(), copy.deepcopy(setting) | {path: last_true}) == []
    (found,) = failures(rule(), copy.deepcopy(setting) | {path: last_true + false * TINY})
    assert reason in found


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"weights": "equal"}, "are equal"),
        (EQUAL | {"weights": "not_all_positive"}, "not_all"),
        ({"bounds.weight_distance": ...}, "weight_distance is needed"),
        ({"points": 15}, "all 15 points"),
        ({"points": 13}, "all 13 points"),
        ({"symmetry.group": "D3"}, "should name a group"),
        ({"symmetry.group": "D5v"}, "should name a group"),
        ({"symmetry": None, "points": 0}, "should name a group"),
        ({"weights_ignored": True}, "should be absent"),
        ({"refined": {}}, "needs witness.refined_shift_upper"),
        ({"witness.refined_shift_upper": 0}, "there is no refined table"),
    ],
)
def test_false_derivations_for_a_rule(changes, reason):
    (found,) = failures(rule(), changes)
    assert reason in found


@pytest.mark.parametrize(
    "changes",
    [
        EQUAL | {"weights_ignored": True},
        EQUAL,
        NEGATIVE | {"weights": "undecided"},
    ],
)
def test_valid_derivations_for_a_rule(changes):
    assert failures(rule(), changes) == []


def test_the_orders_of_the_groups():
    names = [*NAMES, "D1024h"]
    assert [quick._order(name) for name in names] == [len(point_group(name)) for name in names]
    assert not any(map(quick._order, ["S3", "S4h", "C3d", "C1025", "Oh\n", "C0"]))


def test_a_rejection_says_what_the_field_should_have_been():
    (found,) = failures(enclosure(), {"bounds.sharp_epsilon.upper": F(1, 3)})
    assert found.endswith("the witness gives [0.1111111111111, 0.4]")
    assert failures(enclosure(), {"points": 10}) == [
        "the number of points is not (t+1)²: it should be 9"
    ]
    assert failures(enclosure(), {"witness.variation_upper": 1})[0].endswith("gives no bound")
    assert failures(enclosure(), {"witness.path_upper": 9})[0].endswith("gives no bound")
    assert "gives [1.9" in failures(enclosure(), {"bounds.design_distance.upper": R / 7})[0]


def test_a_design_in_the_rectangles_contradicts_a_large_residual():
    inside = {"design_in_rectangles": "proved"}
    assert failures(enclosure(), inside) == []
    far = {"bounds.centre_residual.lower": 1, "bounds.centre_residual.upper": 1}
    assert "design_in_rectangles is proved" in " ".join(failures(enclosure(), inside | far))
    assert "design_in_rectangles" not in " ".join(failures(enclosure(), far))
