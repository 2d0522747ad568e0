"""What `certify` and `prove` give for one input, before anything is printed or saved."""

from collections.abc import Sequence
from typing import NamedTuple

from capcover.certificates.document import Certificate
from capcover.model import PointSet


class Proof(NamedTuple):
    certificate: Certificate
    refined: PointSet | None = None
    """The refined table, if one was asked for and the proof succeeded."""

    def with_notes(self, sentences: Sequence[str]) -> "Proof":
        return Proof(self.certificate.with_notes(sentences), self.refined)
