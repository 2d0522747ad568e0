"""From facts and a conclusion to a certificate's document."""

import platform
import re
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

import flint
import numpy
import scipy
import threadpoolctl

from capcover import __version__
from capcover.certificates.document import FORMAT, NEWEST, Certificate
from capcover.certificates.kinds import read_claim
from capcover.certificates.witness import write_weights, write_witness
from capcover.errors import InputError
from capcover.model import Enclosure, PointSet
from capcover.rigorous.exact import decimal_lower, decimal_upper, rational
from capcover.theorems.facts import DIGITS, Facts
from capcover.theorems.verdicts import (
    Conclusion,
    design_verdict,
    enclosure_verdict,
    fixed_points_verdict,
)

Number = float | int | str | Decimal

CONVENTIONS = {
    "angles": "radians; theta is colatitude and phi is longitude",
    "distance": "geodesic, on the unit sphere; a Cartesian row stands for its direction",
    "harmonics": "real, orthonormal for the measure of mass 4*pi, with cos(m*phi) and sin(m*phi)",
    "matrix": "Y has a row for each point; the 1-norm is the largest column sum",
    "t_epsilon_design": "exact to degree t with weights between (1-epsilon)*4*pi/N and "
    "4*pi/(N*(1-epsilon))",
}


def decimal_option(value: Number, name: str) -> str:
    """An option's exact value as a certificate writes it. A float means its shortest decimal."""
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        raise InputError(f"{name} must be a number, not {value!r}") from None
    if not number.is_finite() or len(number.as_tuple().digits) > 40 or abs(number.adjusted()) > 99:
        raise InputError(f"{name} must be a finite number of ordinary size, not {value!r}")
    return decimal_upper(rational(number), 40)


def issue_enclosure(
    enclosure: Enclosure, facts: Facts, engine: str, sharp: bool, assume_existence: bool
) -> Certificate:
    """Draw the verdict from published facts."""
    sharp, assume = bool(sharp), bool(assume_existence)
    conclusion = enclosure_verdict(enclosure.degree, facts, assume, sharp)
    options = {"engine": engine, "assume_existence": assume, "sharp": sharp}
    own = {
        "certified_epsilon": _certified_epsilon(conclusion),
        "routes": conclusion.routes,
        "design_in_rectangles": "proved" if facts.inside else "not_proved",
    }
    return issue("enclosure", enclosure, enclosure.degree, options, facts, conclusion, own)


def issue_worst_case(rule: PointSet, facts: Facts, s: str) -> Certificate:
    return issue("worst_case_error", rule, None, {"s": s}, facts, Conclusion("proved"))


def issue_design(
    points: PointSet,
    degree: int,
    facts: Facts,
    epsilon: str | None,
    max_move: str,
    *,
    failed: str | None = None,
    defective_degree: int | None = None,
    refined: PointSet | None = None,
    weights_ignored: bool = False,
) -> Certificate:
    """Draw the verdict from published facts. `failed` is the hypothesis at which work stopped."""
    exact = None if epsilon is None else rational(epsilon)
    if max_move == "0":
        conclusion = fixed_points_verdict(facts, exact)
    else:
        conclusion = design_verdict(degree, facts, exact, rational(max_move))
    if failed is not None:
        conclusion = Conclusion(hypotheses=conclusion.hypotheses | {failed: "undecided"})
    own: dict[str, object] = {
        "certified_epsilon": _certified_epsilon(conclusion),
        "weights": conclusion.weights,
        "symmetry": None,
    }
    if facts.symmetry is not None:
        own["symmetry"] = {
            "group": facts.symmetry.group,
            "orbits": {str(size): count for size, count in facts.symmetry.orbits},
            "frame": list(map(str, facts.symmetry.frame)),
        }
    if weights_ignored:
        own["weights_ignored"] = True
    if defective_degree is not None:
        own["defective_degree"] = defective_degree
    if refined is not None:
        own["refined"] = {"name": _base_name(refined), "sha256": refined.sha256}
    options = {"epsilon": epsilon, "max_move": max_move}
    return issue("design", points, degree, options, facts, conclusion, own)


def _certified_epsilon(conclusion: Conclusion) -> str | None:
    return None if conclusion.epsilon is None else decimal_upper(conclusion.epsilon, DIGITS)


def issue(
    kind: str,
    data: Enclosure | PointSet,
    degree: int | None,
    options: Mapping[str, object],
    facts: Facts,
    conclusion: Conclusion,
    own: Mapping[str, object] | None = None,
) -> Certificate:
    """The facts must be the published ones, from which the conclusion was drawn."""
    document: dict[str, Any] = {
        "format": FORMAT,
        "format_version": NEWEST,
        "kind": kind,
        "verdict": conclusion.verdict,
        "statement": "",
        "degree": degree,
        "points": len(data),
        **(own or {}),
        "input": describe_input(data),
        "options": dict(options),
        "hypotheses": conclusion.hypotheses,
        "bounds": {
            name: {"lower": decimal_lower(low, DIGITS), "upper": decimal_upper(high, DIGITS)}
            for name, (low, high) in (facts.bounds | conclusion.bounds).items()
        },
        "witness": {
            name: (decimal_upper if name.endswith("_upper") else decimal_lower)(value, DIGITS)
            for name, value in facts.witness.items()
        },
        "conventions": CONVENTIONS,
        "notes": [],
        "software": _software(),
    }
    if facts.symmetry and facts.witness_set and conclusion.verdict == "proved":
        document["witness_set"] = write_witness(facts.witness_set, facts.symmetry.group)
    if facts.witness_weights and conclusion.verdict == "proved":
        document["witness_weights"] = write_weights(facts.witness_weights)
    document["statement"] = statement(document)
    return Certificate(document)


def describe_input(data: Enclosure | PointSet) -> dict[str, object]:
    """The key `input`. Its hashes bind every number that was read."""
    described: dict[str, object] = {"name": _base_name(data), "sha256": data.sha256}
    if data.origin.covered is not None:
        described["points_sha256"] = data.origin.covered
    if isinstance(data, PointSet) and data.weights is not None:
        described["weight_total"] = data.weight_total
    described |= {"reading": data.origin.reading, "options": dict(data.origin.options)}
    return described | ({"resolved": dict(data.origin.resolved)} if data.origin.resolved else {})


def _base_name(data: Enclosure | PointSet) -> str:
    return re.split(r"[/\\]", data.origin.name)[-1]


def statement(document: Mapping[str, Any]) -> str:
    """What the document claims, in a sentence."""
    return read_claim(document).due_statement()


def _software() -> dict[str, str]:
    libraries = {
        f"{pool['internal_api']} {pool['version']} {pool.get('architecture', '')}".strip()
        for pool in threadpoolctl.threadpool_info()
        if pool["user_api"] == "blas"
    }
    built_with = numpy.show_config("dicts").get("Build Dependencies", {}).get("blas", {})
    return {
        "capcover": __version__,
        "python": platform.python_version(),
        "python-flint": flint.__version__,
        "flint": getattr(flint, "__FLINT_VERSION__", "unknown"),
        "numpy": numpy.__version__,
        "scipy": scipy.__version__,
        "blas": ", ".join(sorted(libraries)) or built_with.get("name", "unknown"),
    }
