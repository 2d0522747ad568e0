"""What a summary says of an enclosure."""

from collections.abc import Iterator
from functools import partial

from flint import fmpq

from capcover.certificates.kinds import EnclosureClaim
from capcover.rigorous.exact import rational
from capcover.words import higher, numbers

_LABELS = {
    "radius": "rad",
    "separation": "ρ",
    "inverse_norm": "‖Y⁻¹‖₁",
    "epsilon": "ε̲",
    "centre_epsilon": "ε for X̃",
    "sharp_epsilon": "best ε",
}
_COROLLARY = "Corollary 3.3, for caps of the common radius rad around the centres"
_ROUTES = {
    frozenset(["corollary"]): f"By {_COROLLARY}.",
    frozenset(["sharp"]): "By the sharp bound, which needs no exact design.",
    frozenset(["corollary", "sharp"]): f"By {_COROLLARY}, and by the sharp bound. "
    "This ε is the smaller of theirs.",
}


def gist(claim: EnclosureClaim) -> str:
    radius = claim.input.options.get("radius")
    text = f"ε = {claim.least_epsilon}" + ("" if radius is None else f" at radius {radius}")
    degree = higher.noted_degree(claim)
    return text if degree is None else f"{text}; {higher.in_short(degree)}"


def remarks(claim: EnclosureClaim) -> Iterator[str]:
    if claim.routes:
        yield _ROUTES[frozenset(claim.routes)]
    if claim.holds_design:
        yield "An exact design inside the rectangles themselves: proved."
    elif claim.routes and claim.hypotheses["existence"] == "proved":
        yield (
            "An exact design lies within rad of the centres. That it lies in the rectangles "
            "themselves is neither needed nor claimed."
        )


def unused_bound(claim: EnclosureClaim) -> list[str]:
    """A warning about ε̲, for a certificate that records it but rests on the sharp bound alone."""
    if "epsilon" not in claim.bounds or "corollary" in claim.routes:
        return []
    return [
        "Corollary 3.3 is not used, since one of its hypotheses is not proved. So its ε̲ "
        "(bounds.epsilon in the certificate) is not shown to hold for these rectangles."
    ]


def bounds(claim: EnclosureClaim) -> Iterator[str]:
    """The enclosed quantities. ε̲ means nothing unless the corollary applies, so it is left out."""
    for name, label in _LABELS.items():
        if name in claim.bounds and (name != "epsilon" or "corollary" in claim.routes):
            padding = " " * (9 - len(label) + sum(map(label.count, "\u0332\u0303")))
            yield f"{label}{padding}in [{claim.low(name, 8)}, {claim.high(name, 8)}]"


def margin(claim: EnclosureClaim, name: str) -> str:
    """The inequality behind a hypothesis, and for one that is proved, the factor to spare."""
    status = claim.hypotheses[name]
    low = {key: rational(ends.lower) for key, ends in claim.bounds.items()}
    high = {key: rational(ends.upper) for key, ends in claim.bounds.items()}
    w = {key: rational(value) for key, value in claim.witness.items()}

    compare = partial(numbers.compare, status=status)
    match name:
        case "separation" if status == "false":
            radius, most = claim.low("radius"), claim.high(name)
            return f"rad ≥ {radius} is not below ρ/4, as ρ ≤ {most}"
        case "separation":
            limit = (low["centre_separation"] - 2 * high["radius"]) / 4
            return compare("rad ≤", high["radius"], "ρ/4", limit)
        case "nonsingular" if "inverse_norm" in high:
            return f"‖Y⁻¹‖₁ ≤ {claim.high('inverse_norm')}"
        case "width" if status == "false":
            return f"a = τ·rad·‖Y⁻¹‖₁ ≥ {claim.low('amplification')}, needed below 1/6"
        case "width":
            return compare("a = τ·rad·‖Y⁻¹‖₁ ≤", high["amplification"], "1/6", fmpq(1, 6))
        case "existence" if "design_distance" in high:
            return compare("an exact design within", high["design_distance"], "rad", high["radius"])
        case "existence":
            return f"the residual of the centres is at least {claim.low('centre_residual')}"
        case "sharp" if status == "false":
            return f"some points in the rectangles need ε ≥ {claim.low('sharp_epsilon')}"
        case "sharp" if "sharp_epsilon" in high:
            return compare("best ε ≤", high["sharp_epsilon"], "1", fmpq(1))
        case "sharp" if "variation_upper" in w:
            return compare("g ≤", w["variation_upper"], "1", fmpq(1))
    return ""
