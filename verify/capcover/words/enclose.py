"""What `capcover enclose` says of a file that it has written or kept."""

from pathlib import Path

from capcover.certificates.document import Certificate, claim_of
from capcover.formats.write.output import holds_doubles
from capcover.model import Enclosure, PointSet
from capcover.wording import printable


def summary(
    path: Path,
    start: PointSet | None,
    enclosure: Enclosure,
    proof: Certificate | None,
    is_kept: bool,
    details: bool,
) -> str:
    """`start` is None for a spiral. A `proof` must show that the rectangles hold a design."""
    done = f"{'kept' if is_kept else 'wrote'} {path} (t = {enclosure.degree}, N = {len(enclosure)})"
    if holds_doubles(path):
        done += ", rounded outward into doubles"
    if not details:
        inside = "nothing is proved" if proof is None else "an exact design is proved to lie inside"
        if start is not None and start.weights is not None:
            inside += "; the weights were not used"
        return printable(f"{done}: {inside}")
    lines = [done, "Nothing is proved yet: run `capcover certify` on it."]
    if proof is not None:
        lines[1] = "An exact design is proved to lie inside the rectangles."
        failure = ["Corollary 3.3 does not apply to them.", *claim_of(proof).notes]
        lines += [proof.statement] if proof.proved else failure
    if start is not None:
        lines.append(f"Start: {start.origin.name}, read as {start.origin.reading}")
    return "\n  ".join(map(printable, lines))
