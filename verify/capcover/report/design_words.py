"""What a summary says of a table of points."""

from collections.abc import Iterator, Mapping
from functools import partial

from capcover.report import numbers
from capcover.report.numbers import Document
from capcover.rigorous.exact import decimal_lower, decimal_upper, rational

_ADVICE = {
    "refinement": "Check the degree, the reading (`capcover inspect`) and the rows.",
    "contraction": "The Jacobian is too near to singular; a design may exist all the same.",
    "distinct": "Look for a point that stands twice.",
    "weights": "The weights must lie strictly inside their bounds: try a larger --epsilon.",
}


def remarks(doc: Document) -> Iterator[str]:
    if "weight_distance" in doc["bounds"]:
        yield f"Each weight is within {numbers.high(doc, 'weight_distance')}·4π/N of the given one."


def bounds(doc: Document) -> Iterator[str]:
    yield from ()


def advice(doc: Document, failed: Mapping[str, str]) -> Iterator[str]:
    yield from (_ADVICE[name] for name in failed if name in _ADVICE)


def margin(doc: Document, name: str) -> str:
    """The inequality behind a hypothesis, and for one that is proved, the factor to spare."""
    status = doc["hypotheses"][name]
    w = {key: rational(value) for key, value in doc["witness"].items()}

    compare = partial(numbers.compare, status=status)
    match name:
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
