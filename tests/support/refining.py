"""`prove`, with the refined table as part of the result."""

from capcover.api.proof import Proof
from capcover.api.prove import RefinedTable, prove


def prove_and_refine(points, degree=None, **options):
    """There is a table only with `digits`."""
    refined = RefinedTable() if options.get("digits") else None
    certificate = prove(points, degree, refined=refined, **options)
    return Proof(certificate, refined and refined.table)
