"""`certify`: every point set in the rectangles is a t_ε-design."""

from typing import Literal

from numpy.typing import ArrayLike

from capcover.approx.diagnose import first_defective_degree
from capcover.approx.newton import angles_of
from capcover.approx.transform import to_vectors
from capcover.certificates.document import Certificate
from capcover.certificates.issuing import issue_enclosure
from capcover.formats.enclosures import digits_note, read_enclosure
from capcover.formats.output import PathLike
from capcover.model import Enclosure
from capcover.progress import Progress, silent
from capcover.proofs.enclosure import is_refuted, measure_enclosure, require_options
from capcover.rigorous.floats import proof_arithmetic


def certify(
    enclosure: Enclosure | PathLike | ArrayLike,
    *,
    sharp: bool = False,
    assume_existence: bool = False,
    engine: Literal["blas", "arb"] = "blas",
    progress: Progress = silent,
) -> Certificate:
    """Prove that every choice of points from the rectangles is a fundamental t_ε-design.

    `enclosure` is a file, an array of rows θ_lo θ_hi φ_lo φ_hi, or the result of `read_enclosure`.
    `sharp` also encloses the best possible ε. `assume_existence` skips the proof that an exact
    design is near, and the corollary's verdict is then "conditional" at best. An assumption that
    the centres' Weyl sums refute is not made.

    A failed proof is a certificate with the verdict "not_proved", which leaves the claim open
    unless it calls a hypothesis "false". Unusable input raises `InputError`.
    """
    require_options(engine, sharp)
    with proof_arithmetic():
        enclosure = read_enclosure(enclosure)
        facts = measure_enclosure(enclosure, engine, sharp, assume_existence, progress)
        notes = []
        if is_refuted(enclosure.degree, facts):
            centres = to_vectors(angles_of([box.centre for box in enclosure.boxes]))
            notes.append(
                "No exact design lies within rad of the centres: their Weyl sums are off from "
                f"degree {first_defective_degree(centres, enclosure.degree)}."
            )
        certificate = issue_enclosure(enclosure, facts, engine, sharp, assume_existence)
    if certificate.verdict == "not_proved" and (note := digits_note(enclosure)):
        notes.append(note)
    return certificate.with_notes(notes)
