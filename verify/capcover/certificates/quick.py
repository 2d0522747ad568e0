"""An independent check that a certificate's verdict follows from its own numbers.

It imports nothing from the prover, and uses only integers and fractions. It takes on trust the
numbers that need a replay. The document must already follow the schema.
"""

import re
from collections.abc import Iterator, Mapping
from decimal import Context
from fractions import Fraction
from math import isqrt
from typing import Any

Numbers = Mapping[str, Fraction]

SCALE = 10**80
PI_LOW = Fraction("3.14159265358979323846264338327950288419716939937510582097494459")
PI_HIGH = PI_LOW + Fraction(1, 10**62)

_OF_THE_SHARP_BOUND = (
    "bounds.sharp_epsilon",
    "hypotheses.sharp",
    "witness.variation_upper",
    "witness.centre_shift_upper",
    "witness.corner_epsilon_lower",
)
_OF_WEIGHTS = (
    "bounds.weight_distance",
    "witness.weight_shift_upper",
    "witness.least_weight_lower",
    "witness.least_weight_upper",
    "witness.greatest_weight_upper",
)
_OF_A_REFINED_TABLE = ("bounds.refined_distance", "witness.refined_shift_upper")
_OF_A_FAILURE = ("bounds.defect", "defective_degree")


def failures(document: Mapping[str, Any]) -> list[str]:
    """Why the document is no valid derivation. The list is empty if it is one."""
    check = {"enclosure": _enclosure, "design": _design, "worst_case_error": _worst_case_error}
    low = {name: Fraction(ends["lower"]) for name, ends in document["bounds"].items()}
    high = {name: Fraction(ends["upper"]) for name, ends in document["bounds"].items()}
    witness = {name: Fraction(value) for name, value in document["witness"].items()}
    found = [f"bounds.{name} is empty" for name in low if low[name] > high[name]]
    found += [
        f"bounds.{name} is negative" for name in low if name != "separation" and low[name] < 0
    ]
    signed = (
        "least_weight_lower",
        "least_weight_upper",
        "separation_lower",
        "corner_epsilon_lower",
    )
    found += [f"witness.{n} is negative" for n, x in witness.items() if x < 0 and n not in signed]
    try:
        found = found or list(check[document["kind"]](document, low, high, witness))
    except KeyError as missing:
        found = [f"{missing.args[0]} is needed, and is not there"]
    return list(_strays(document)) or found


def _strays(doc: Mapping[str, Any]) -> Iterator[str]:
    """The numbers that have no meaning in this claim. A reader would take them for proved."""
    options, foreign = doc["options"], dict[str, tuple[str, ...]]()
    if doc["kind"] == "enclosure" and not options["sharp"]:
        foreign["the sharp bound was not asked for"] = _OF_THE_SHARP_BOUND
    if doc["kind"] == "design":
        if options["epsilon"] is not None and Fraction(options["epsilon"]) == 0:
            foreign["the claim is for equal weights"] = _OF_WEIGHTS
        if "refined" not in doc:
            foreign["there is no refined table"] = _OF_A_REFINED_TABLE
        if doc["verdict"] == "proved":
            foreign["the proof did not fail"] = _OF_A_FAILURE
    present = {
        *doc,
        *(f"{key}.{name}" for key in ("bounds", "witness", "hypotheses") for name in doc[key]),
    }
    for why, names in foreign.items():
        yield from (f"{name} does not belong here: {why}" for name in names if name in present)


def _enclosure(doc: Mapping[str, Any], low: Numbers, high: Numbers, w: Numbers) -> Iterator[str]:
    t, r = int(doc["degree"]), high["radius"]
    if doc["points"] != (t + 1) ** 2:
        yield f"the number of points is not (t+1)²: it should be {(t + 1) ** 2}"

    if "amplification" in low:
        least = _sqrt_low((2 * t + 1) / (4 * PI_HIGH)) * low["radius"] * low["inverse_norm"]
        most = _sqrt_high((2 * t + 1) / (4 * PI_LOW)) * r * high["inverse_norm"]
        cube = (t + 1) ** 3
        if not (low["amplification"] <= cube * least and cube * most <= high["amplification"]):
            yield f"bounds.amplification does not contain τ·r·ν, {_span(cube * least, cube * most)}"
    if "epsilon" in low:
        a, b = low["amplification"], high["amplification"]
        if not 6 * b < 1:
            yield "bounds.epsilon needs a < 1/6"
        else:
            least, most = (2 * end / (1 - 4 * end) for end in (a, b))
            if not (low["epsilon"] <= least and most <= high["epsilon"]):
                yield f"bounds.epsilon does not contain 2a/(1 − 4a), {_span(least, most)}"

    nearest = low["centre_residual"] / ((t + 1) ** 2 * _sqrt_high(t * (t + 2) / (8 * PI_LOW)))
    if "design_distance" in low:
        k = _lipschitz(t)
        reach = _reach(w["sigma_lower"] - k * w["path_upper"], k, w["residual_upper"])
        farthest = None if reach is None else w["shift_upper"] + reach
        gives = "no bound" if farthest is None else _span(nearest, farthest)
        if farthest is None or farthest > high["design_distance"]:
            yield f"bounds.design_distance.upper is not implied: the witness gives {gives}"
        if low["design_distance"] > nearest:
            yield f"bounds.design_distance.lower is not implied: the residual gives {gives}"
    if "sharp_epsilon" in low:
        g, corner = w["variation_upper"], w["corner_epsilon_lower"]
        worst = (w["centre_shift_upper"] + g) / (1 - g) if g < 1 else None
        gives = "no bound" if worst is None else _span(corner, worst)
        if worst is None or worst > high["sharp_epsilon"]:
            yield f"bounds.sharp_epsilon.upper is not implied: the witness gives {gives}"
        if low["sharp_epsilon"] > corner:
            yield f"bounds.sharp_epsilon.lower is not implied: the witness gives {gives}"

    holds = {
        "separation": 6 * r < low["centre_separation"],
        "nonsingular": "inverse_norm" in low,
        "width": "epsilon" in low,
        "existence": "design_distance" in low and high["design_distance"] <= r,
        "sharp": "sharp_epsilon" in low and high["sharp_epsilon"] < 1,
    }
    fails = {
        "separation": 4 * low["radius"] >= high["separation"],
        "width": 6 * low.get("amplification", 0) >= 1,
        "existence": nearest > r,
        "sharp": low.get("sharp_epsilon", 0) >= 1,
    }
    if fails["existence"] and doc["design_in_rectangles"] == "proved":
        yield (
            "design_in_rectangles is proved, but bounds.centre_residual shows that no design is "
            "within the radius of the centres"
        )
    status, assumed = doc["hypotheses"], doc["options"]["assume_existence"]
    yield from _statuses(status, holds, fails)
    allowed = {"existence"} if assumed and not fails["existence"] else set()
    if {name for name in status if status[name] == "assumed"} != allowed:
        yield "the assumed hypotheses are not those that the options name and the numbers allow"

    limits = []  # each route's test of the certified ε
    epsilon = Fraction(doc["certified_epsilon"] or 1)
    if "corollary" in doc["routes"]:
        needed = ("separation", "nonsingular", "width", "existence")
        if not all(status[name] in ("proved", "assumed") for name in needed):
            yield "a hypothesis of the corollary is not established"
        limits.append(high["epsilon"] < epsilon < 1)
    if "sharp" in doc["routes"]:
        if status["sharp"] != "proved":
            yield "the hypothesis of the sharp route is not established"
        limits.append(high["sharp_epsilon"] <= epsilon < 1)
    if doc["verdict"] != "not_proved" and not any(limits):
        yield (
            "certified_epsilon does not follow from any route: it should be below 1, and above "
            "bounds.epsilon.upper or at least bounds.sharp_epsilon.upper"
        )
    if doc["verdict"] == "proved" and assumed and "corollary" in doc["routes"]:
        yield "the verdict is proved, but existence is assumed"
    if doc["verdict"] == "conditional" and not assumed:
        yield "the verdict is conditional, but nothing is assumed"


def _design(doc: Mapping[str, Any], low: Numbers, high: Numbers, w: Numbers) -> Iterator[str]:
    if doc.get("format_version", 1) >= 4 and doc["options"]["max_move"] == "0":
        yield from _fixed_points(doc, low, high, w)
        return
    t, demanded = int(doc["degree"]), doc["options"]["epsilon"]
    epsilon = Fraction(demanded or 0)
    weighted = demanded is None or epsilon > 0
    if doc["verdict"] != "proved" or not 0 <= epsilon < 1 or not w["sigma_lower"] > 0:
        yield "a design needs the verdict proved, 0 ≤ ε < 1 and σ > 0"
        return
    sigma, residual, k = w["sigma_lower"], w["residual_upper"], _lipschitz(t)
    if weighted:
        largest = max(w["greatest_weight_upper"], -w["least_weight_lower"]) + 2 * residual / sigma
        k = largest * k + (t + 1) * _sqrt_high(1 / PI_LOW)
    reach = _reach(sigma, k, residual)
    if reach is None:
        yield "witness.residual_upper is too large: 2Kη < σ² does not hold"
        return
    least = w["least_weight_lower"] - reach if weighted else 1
    greatest = w["greatest_weight_upper"] + reach if weighted else 1

    def allows(epsilon: Fraction) -> bool:
        return 0 <= epsilon < 1 and 1 - epsilon <= least and greatest * (1 - epsilon) <= 1

    holds = {
        "refinement": w["shift_upper"] <= Fraction(doc["options"]["max_move"]),
        "regular": True,
        "contraction": True,
        "distinct": w["separation_lower"] > 2 * reach,
    }
    if epsilon > 0:
        holds["weights"] = allows(epsilon)
    yield from _statuses(doc["hypotheses"], holds, {})
    if doc["hypotheses"] != dict.fromkeys(holds, "proved"):
        yield f"not every hypothesis is established: they should be {', '.join(holds)}, all proved"
    needed = ["distance", "weight_distance"] if demanded is None else ["distance"]
    for name in sorted({*needed, *low}):
        enough = w[name.replace("distance", "shift_upper")] + reach
        if not (low[name] == 0 and enough <= high[name]):
            yield f"bounds.{name} is not implied: the witness gives {_span(0, enough)}"
    if doc.get("format_version", 1) == 1:
        return

    signs = {"equal": not weighted, "positive": least > 0, "undecided": True}
    signs["not_all_positive"] = weighted and w["least_weight_upper"] + reach <= 0
    if not signs[doc["weights"]]:
        yield f"the witness does not show that the weights are {doc['weights']}"
    if doc["certified_epsilon"] and not allows(Fraction(doc["certified_epsilon"])):
        yield f"certified_epsilon does not allow weights in {_span(least, greatest)}"
    if weighted and not w["least_weight_lower"] <= min(
        w["least_weight_upper"], w["greatest_weight_upper"]
    ):
        yield "witness.least_weight_lower should be the least of the bounds on the weights"
    if weighted and "weights_ignored" in doc:
        yield "weights_ignored should be absent, as the claim is for a rule with weights"
    symmetry = doc["symmetry"] or {"group": "", "orbits": {}}
    order, orbits = _order(symmetry["group"]), symmetry["orbits"]
    if not order or any(order % int(size) for size in orbits):
        yield "symmetry.group should name a group, whose order each orbit's size divides"
    if sum(int(size) * count for size, count in orbits.items()) != doc["points"]:
        yield f"symmetry.orbits should hold all {doc['points']} points"
    if "refined" in doc and "refined_shift_upper" not in w:
        yield "refined needs witness.refined_shift_upper"


def _fixed_points(doc: Mapping[str, Any], low: Numbers, high: Numbers, w: Numbers) -> Iterator[str]:
    if doc["verdict"] != "proved" or not (w["sigma_lower"] > 0 and w["separation_lower"] > 0):
        yield "weights at fixed points need the verdict proved, σ > 0 and a separation above 0"
        return
    weights = list(map(Fraction, doc["witness_weights"]))
    if not len(weights) == doc["points"] >= (doc["degree"] + 1) ** 2:
        yield "witness_weights should have one weight for each of at least (t+1)² points"
    reach = w["sums_upper"] / w["sigma_lower"]
    enough = {"distance": Fraction(0), "weight_distance": reach}
    if "weight_total" in doc["input"]:
        enough["weight_distance"] += w["weight_shift_upper"]
    elif "weight_shift_upper" in w:
        yield "witness.weight_shift_upper does not belong here: the input has no weights"
    if "refined" in doc:
        enough["refined_distance"] = w["refined_shift_upper"] + reach
    for name, end in enough.items():
        if not (low[name] == 0 and end <= high[name]):
            yield f"bounds.{name} is not implied: the witness gives {_span(0, end)}"
    if high["distance"] != 0:
        yield "bounds.distance should be 0, as the points do not move"

    least, greatest = min(weights) - reach, max(weights) + reach
    signs = {"positive": least > 0, "not_all_positive": min(weights) + reach <= 0}
    if not signs.get(doc["weights"], doc["weights"] == "undecided"):
        yield f"the witness does not show that the weights are {doc['weights']}"
    demanded, certified = doc["options"]["epsilon"], doc["certified_epsilon"]
    if certified is not None:
        floor = 1 - Fraction(certified)
        if not (0 < floor <= least and greatest * floor <= 1 and doc["weights"] == "positive"):
            yield f"certified_epsilon does not allow positive weights in {_span(least, greatest)}"
    if demanded is not None and not Fraction(certified or 1) <= Fraction(demanded) < 1:
        yield "options.epsilon should be at least certified_epsilon, and below 1"
    names = ["distinct", "regular"] if demanded is None else ["distinct", "regular", "weights"]
    if doc["hypotheses"] != dict.fromkeys(names, "proved"):
        yield f"not every hypothesis is established: they should be {', '.join(names)}, all proved"


def _worst_case_error(
    doc: Mapping[str, Any], low: Numbers, high: Numbers, w: Numbers
) -> Iterator[str]:
    s = Fraction(doc["options"]["s"])
    if not (s > 1 and s.denominator > 1 and doc["verdict"] == "proved"):
        yield "a worst-case error needs the verdict proved, and s > 1 that is no integer"


def _statuses(
    claimed: Mapping[str, str], holds: Mapping[str, bool], fails: Mapping[str, bool]
) -> Iterator[str]:
    for name, status in claimed.items():
        if (status == "proved" and not holds[name]) or (status == "false" and not fails.get(name)):
            yield f"the numbers do not show that the hypothesis {name} is {status}"


def _order(name: str) -> int:
    """That of a finite subgroup of O(3), or 0 for any other name."""
    fixed = {"Ci": 2, "Cs": 2, "T": 12, "Td": 24, "Th": 24, "O": 24, "Oh": 48, "I": 60, "Ih": 120}
    if not (match := re.fullmatch("([CDS])([1-9][0-9]*)([vhd]?)", name)):
        return fixed.get(name, 0)
    n = int(match[2])
    factors = {"C": 1, "Cv": 2, "Ch": 2, "S": 1 - n % 2, "D": 2, "Dh": 4, "Dd": 4}
    return n * factors.get(match[1] + match[3], 0) if n <= 1024 else 0


def _span(low: Fraction | int, high: Fraction | int) -> str:
    """An interval for a message, rounded to nearest."""
    ends = (Context(prec=13).divide(end.numerator, end.denominator) for end in (low, high))
    return "[{:g}, {:g}]".format(*ends)


def _lipschitz(t: int) -> Fraction:
    return (t + 1) * _sqrt_high(t * (t + 2) / (16 * PI_LOW))


def _reach(s: Fraction, k: Fraction, eta: Fraction) -> Fraction | None:
    """An upper bound on ϱ of Lemma 15, or None if its hypotheses fail."""
    if not (s > 0 and 2 * k * eta < s * s):
        return None
    return 2 * eta / (s + _sqrt_low(s * s - 2 * k * eta))


def _sqrt_low(x: Fraction) -> Fraction:
    return Fraction(isqrt(int(x * SCALE**2)), SCALE)


def _sqrt_high(x: Fraction) -> Fraction:
    return _sqrt_low(x) + Fraction(1, SCALE)
