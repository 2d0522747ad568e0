"""A certificate as a few lines of text. Every printed bound is rounded outward."""

from collections.abc import Iterator, Mapping
from typing import Any

from flint import fmpq

from capcover.certificates.document import Certificate
from capcover.rigorous.exact import decimal_lower, decimal_upper, rational
from capcover.wording import printable

Document = Mapping[str, Any]

_LABELS = {
    "radius": "rad",
    "separation": "ρ",
    "inverse_norm": "‖Y⁻¹‖₁",
    "epsilon": "ε̲",
    "centre_epsilon": "ε for X̃",
    "sharp_epsilon": "best ε",
}
_ROUTES = {
    frozenset(["corollary"]): "By Corollary 3.3.",
    frozenset(["sharp"]): "By the sharp bound, which assumes no exact design.",
    frozenset(["corollary", "sharp"]): "Both Corollary 3.3 and the sharp bound succeed, "
    "and this ε is the smaller of theirs.",
}
_ADVICE = {
    "separation": "Look for repeated or overlapping rectangles, or narrow them.",
    "nonsingular": "Y may be singular or too ill-conditioned; for t ≤ 30 try --engine arb.",
    "width": "The rectangles are too wide for the corollary; narrow them with `capcover enclose`.",
    "existence": "Check the centres and the reading (`capcover inspect`); `capcover enclose` "
    "makes rectangles that hold a design.",
    "sharp": "Narrow the rectangles, or move them nearer to a design with `capcover enclose`.",
    "refinement": "Check the degree, the reading (`capcover inspect`) and the rows.",
    "contraction": "The Jacobian is too near to singular; a design may exist all the same.",
    "distinct": "Look for a point that stands twice.",
    "weights": "The weights must lie strictly inside their bounds: try a larger --epsilon.",
}


def summary(certificate: Certificate, name: str | None = None) -> str:
    doc = certificate.to_dict()
    heading = {"proved": "proved", "conditional": "CONDITIONAL", "not_proved": "NOT PROVED"}
    degree = "" if doc["degree"] is None else f"t = {doc['degree']}, "
    lines = [
        f"{name or doc['input']['name']}: {heading[doc['verdict']]} ({degree}N = {doc['points']})",
        *(f"  {line}".rstrip() for line in _body(doc)),
    ]
    return "\n".join(map(printable, lines))


def _body(doc: Document) -> Iterator[str]:
    failed = {name: s for name, s in doc["hypotheses"].items() if s in ("false", "undecided")}
    if doc["verdict"] == "not_proved":
        yield " ".join(f"The hypothesis '{name}' is {status}." for name, status in failed.items())
    else:
        yield doc["statement"]
    if "weight_distance" in doc["bounds"]:
        yield f"Each weight is within {_high(doc, 'weight_distance')}·4π/N of the given one."
    if doc.get("routes"):
        yield _ROUTES[frozenset(doc["routes"])]
    if doc["kind"] == "enclosure" and doc["hypotheses"]["existence"] != "assumed":
        inside = doc["design_in_rectangles"].replace("_", " ")
        yield f"An exact design inside the rectangles themselves: {inside}."
    if doc["input"]["reading"]:
        yield f"Read as: {doc['input']['reading']}"

    if doc["hypotheses"]:
        yield ""
    for name, status in doc["hypotheses"].items():
        margin = "" if status in ("not_checked", "assumed") else _margin(doc, name)
        yield f"{name:<12} {status.replace('_', ' '):<11} {margin}"
    if doc["kind"] == "enclosure":
        yield ""
    for name, label in _LABELS.items():
        if name in doc["bounds"]:
            padding = " " * (9 - len(label) + sum(map(label.count, "\u0332\u0303")))
            yield f"{label}{padding}in [{_low(doc, name, 8)}, {_high(doc, name, 8)}]"
    if closing := [
        *doc["notes"],
        *(_advice(doc, failed) if doc["verdict"] == "not_proved" else ()),
    ]:
        yield from ("", *closing)


def _advice(doc: Document, failed: Mapping[str, str]) -> Iterator[str]:
    if {"width", "existence"} & failed.keys() and not doc["options"]["sharp"]:
        yield "Try --sharp: it allows far wider rectangles, and needs no exact design."
    yield from (_ADVICE[name] for name in failed if name in _ADVICE)


def _low(doc: Document, name: str, digits: int = 3) -> str:
    return decimal_lower(rational(doc["bounds"][name]["lower"]), digits)


def _high(doc: Document, name: str, digits: int = 3) -> str:
    return decimal_upper(rational(doc["bounds"][name]["upper"]), digits)


def _margin(doc: Document, name: str) -> str:
    """The inequality behind a hypothesis, and for one that is proved, the factor to spare."""
    status = doc["hypotheses"][name]
    low = {key: rational(ends["lower"]) for key, ends in doc["bounds"].items()}
    high = {key: rational(ends["upper"]) for key, ends in doc["bounds"].items()}
    w = {key: rational(value) for key, value in doc["witness"].items()}

    def compare(what: str, value: fmpq, limit_name: str, limit: fmpq) -> str:
        text = f"{what} {decimal_upper(value, 3)}, needed below {limit_name}"
        if status == "proved" and value > 0:
            return f"{text} (margin ×{decimal_lower(limit / value, 2)})"
        return text

    match name:
        case "separation" if status == "false":
            return f"rad ≥ {_low(doc, 'radius')} is not below ρ/4, as ρ ≤ {_high(doc, name)}"
        case "separation":
            limit = (low["centre_separation"] - 2 * high["radius"]) / 4
            return compare("rad ≤", high["radius"], "ρ/4", limit)
        case "nonsingular" if "inverse_norm" in high:
            return f"‖Y⁻¹‖₁ ≤ {_high(doc, 'inverse_norm')}"
        case "width" if status == "false":
            return f"a = τ·rad·‖Y⁻¹‖₁ ≥ {_low(doc, 'amplification')}, needed below 1/6"
        case "width":
            return compare("a = τ·rad·‖Y⁻¹‖₁ ≤", high["amplification"], "1/6", fmpq(1, 6))
        case "existence" if "design_distance" in high:
            return compare("an exact design within", high["design_distance"], "rad", high["radius"])
        case "existence":
            return f"the residual of the centres is at least {_low(doc, 'centre_residual')}"
        case "sharp" if status == "false":
            return f"some points in the rectangles need ε ≥ {_low(doc, 'sharp_epsilon')}"
        case "sharp" if "sharp_epsilon" in high:
            return compare("best ε ≤", high["sharp_epsilon"], "1", fmpq(1))
        case "sharp" if "variation_upper" in w:
            return compare("g ≤", w["variation_upper"], "1", fmpq(1))
        case "refinement" if w:
            limit = doc["options"]["max_move"]
            return compare("largest move ≤", w["shift_upper"], f"{limit}", rational(limit))
        case "regular" if w:
            return f"least singular value σ ≥ {decimal_lower(w['sigma_lower'], 3)}"
        case "contraction":
            return f"residual η ≤ {decimal_upper(w['residual_upper'], 3)}, needed below σ²/2K"
        case "distinct":
            return f"refined points at least {decimal_lower(w['separation_lower'], 3)} apart"
        case "weights" if w:
            least = decimal_lower(w["least_weight_lower"], 6)
            return f"from {least} to {decimal_upper(w['greatest_weight_upper'], 6)} times 4π/N"
    return ""
