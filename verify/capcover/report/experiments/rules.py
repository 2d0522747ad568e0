"""The rules of the experiments: kept in a folder with their certificates, and found only once."""

from pathlib import Path

from capcover.api.check import check
from capcover.api.prove import prove
from capcover.api.search import search
from capcover.certificates.document import Certificate
from capcover.errors import InputError
from capcover.formats.points import read_points
from capcover.model import PointSet
from capcover.progress import Progress
from capcover.rigorous.exact import rational

WEIGHTED, EQUAL = "0.1", "0"
"""The two values of ε that the paper compares."""
FEATURED = 37
"""The degree of the rule in Examples 5.1 and 5.3."""

Key = tuple[str, int]
"""A rule's ε and t."""


def rule_path(folder: Path, degree: int, epsilon: str) -> Path:
    return folder / f"t{degree:03}-eps{epsilon}.txt.gz"


def proved_rule(folder: Path, degree: int, epsilon: str, progress: Progress) -> PointSet:
    """The folder's rule, once it is proved again, or else a new one that is saved there.

    A certificate that is missing or not confirmed is replaced. A rule is never replaced: it may be
    the fruit of a long search.
    """
    path = rule_path(folder, degree, epsilon)
    certificate_path = path.with_name(path.name.removesuffix(".txt.gz") + ".json")

    def report(step: str) -> None:
        progress(f"{path.name}: {step}")

    if path.exists():
        report("replaying the proof")
        rule = read_points(path)
        if _confirms(certificate_path, rule, degree, epsilon):
            return rule
        if not (certificate := prove(rule, degree, epsilon=epsilon)):
            raise InputError(
                f"{path}: not proved to be a design of degree {degree} with ε = {epsilon}; "
                "remove the file to have another one searched for"
            )
    else:
        seconds = budget(degree, epsilon)
        rule, certificate = search(degree, epsilon, budget=seconds, output=path, progress=report)
    certificate.save(certificate_path)
    return rule


def budget(degree: int, epsilon: str) -> float:
    """The seconds that a missing rule may take."""
    if epsilon == EQUAL:
        return 2 + degree**2 / 200
    return 120 if degree == FEATURED else 2 + degree**2 / 80


def _confirms(path: Path, rule: PointSet, degree: int, epsilon: str) -> bool:
    """Whether the file is a valid certificate of this very claim."""
    try:
        certificate = Certificate.load(path)
    except InputError:
        return False
    return (
        (certificate.kind, certificate.degree) == ("design", degree)
        and rational(certificate.to_dict()["options"]["epsilon"]) == rational(epsilon)
        and check(certificate, rule).accepted
    )
