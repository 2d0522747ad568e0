"""Whether a certificate is for this input, follows from its own numbers, and is confirmed."""

from contextlib import suppress

from flint import fmpq

from capcover.certificates import quick
from capcover.certificates.issuing import CONVENTIONS, describe_input
from capcover.certificates.kinds import Claim, DesignClaim, FixedPointsClaim
from capcover.certificates.witness import read_witness
from capcover.errors import InputError
from capcover.model import Data, PointSet
from capcover.progress import Progress
from capcover.proofs.defect import measure_defect
from capcover.proofs.witness import measure_witness
from capcover.rigorous.exact import decimal_lower, decimal_upper
from capcover.theorems.facts import DIGITS, Facts

CLEARLY_UNEQUAL = fmpq(1, 100)
"""No rounding of a table explains a weight that is further than this from 4π/N, relatively."""


def inconsistencies(claim: Claim, data: Data, refined: PointSet | None = None) -> list[str]:
    if data.sha256 != claim.input.sha256:
        reasons = [f"it is for other numbers than those in {data.origin.name}: the SHA-256 differs"]
        if claim.input.options and not data.origin.options:
            reasons.append(
                "it was made with reading options that were not used here, as when the file has a "
                "header; `capcover convert` the file with those options, and check the result"
            )
        return reasons
    if said := data.origin.contradiction:
        recorded = " in ".join(v for k, v in data.origin.resolved.items() if k != "variable")
        return [f"it reads {data.origin.name} as {recorded}, but {said}"]
    if claim.points != len(data):
        return [f"it speaks of {claim.points} points, and the input has {len(data)}"]
    if not isinstance(data, claim.input_type):
        return ["it is for another kind of input"]
    if reasons := _unbound(claim, data):
        return reasons
    if (claim.refined and claim.refined.sha256) != (refined and refined.sha256):
        return ["it is for another refined table: the SHA-256 differs"]
    if refined is not None and len(refined) != len(data):
        return [f"its refined table has {len(refined)} points, and the input has {len(data)}"]
    if refined is not None and refined.weights and not _is_weighted(claim):
        return ["its refined table has weights, and its claim is for equal ones"]
    if refined and isinstance(claim, FixedPointsClaim) and not _adds_weights(refined, data):
        return ["its refined table should have the input's own rows, each with a weight"]
    if claim.verdict == "not_proved":
        return ["its verdict is not_proved, so it proves nothing", *_defect(claim, data)]
    return faults(claim)


def _unbound(claim: Claim, data: Data) -> list[str]:
    """What format 3 records of an input, beside the hash of the numbers that the proof uses."""
    recorded, found = claim.input, describe_input(data)
    if claim.format_version < 3:
        return []
    if isinstance(data, PointSet) and recorded.points_sha256 is not None:
        return ["it has input.points_sha256, which is only for points that were covered"]
    if found.get("points_sha256") not in (None, recorded.points_sha256):
        return [
            f"the rectangles are the same, but the points or weights in {data.origin.name} are "
            "not those that were certified: input.points_sha256 differs"
        ]
    if found.get("weight_total") != recorded.weight_total:
        return ["input.weight_total is not the total that the input's weights are meant for"]
    if isinstance(claim, DesignClaim) and isinstance(data, PointSet) and claim.has_witness_set:
        if claim.weights_ignored and data.weights is None:
            return ["it has weights_ignored, and the input has no weights"]
        if not (claim.is_weighted or claim.weights_ignored) and has_clearly_unequal_weights(data):
            return ["it does not say that the input's weights were not used"]
    return []


def has_clearly_unequal_weights(points: PointSet) -> bool:
    """Whether some weight is proved to be further from 4π/N than rounding explains."""
    return any(abs(len(points) * w - 1) > CLEARLY_UNEQUAL for w in points.weight_balls())


def _adds_weights(refined: PointSet, data: Data) -> bool:
    return isinstance(data, PointSet) and refined.rows == data.rows and refined.weights is not None


def _is_weighted(claim: Claim) -> bool:
    return isinstance(claim, DesignClaim) and claim.is_weighted


def _defect(claim: Claim, data: Data) -> list[str]:
    """Whether the certificate is right about why it failed."""
    if not (isinstance(claim, DesignClaim) and isinstance(data, PointSet)):
        return []
    if "defect" not in claim.bounds:
        return []
    degree, bound = claim.defective_degree, claim.bounds["defect"].interval()
    outcome = "is NOT confirmed"
    with suppress(ArithmeticError):  # weights that no proof takes
        if bound.holds(measure_defect(data, degree, claim.is_weighted).bounds["defect"]):
            outcome = "is confirmed"
    return [f"its bound on the table's error at degree {degree}, bounds.defect, {outcome}"]


def faults(claim: Claim) -> list[str]:
    """What is wrong with a certificate by itself, whatever its input is."""
    if claim.conventions != CONVENTIONS:
        return ["its conventions are not those of the format"]
    if failures := quick.failures(claim.document):
        return failures
    if claim.statement != (wording := claim.due_statement()):
        return [f"it misstates its own result: the statement should be '{wording}'"]
    return []


def trusted(claim: Claim) -> list[str]:
    """The names of the claims that only a replay can confirm."""
    return Facts().unconfirmed(claim.facts())


def replay(
    claim: Claim, data: Data, progress: Progress, refined: PointSet | None = None
) -> list[str]:
    """Why the best attempt at a fresh computation does not imply every claim.

    `refined` is the table that the certificate names under that key.
    """
    if isinstance(claim, DesignClaim) and claim.has_witness_set and isinstance(data, PointSet):
        return _replay_witness(claim, data, refined, progress)
    stated, best = claim.facts(), Facts()
    for facts in claim.attempts(data, refined, progress):
        best = min(facts, best, key=lambda each: len(each.unconfirmed(stated)))
        missing = best.unconfirmed(stated)
        if wrong := [name for name in missing if name in stated.bounds]:
            return [_disagreement(name, claim, best) for name in wrong]  # no witness mends it
        if not missing:
            break
    return [_disagreement(name, claim, best) for name in best.unconfirmed(stated)]


def _replay_witness(
    claim: DesignClaim, points: PointSet, refined: PointSet | None, progress: Progress
) -> list[str]:
    request, stated = claim.request(points), claim.facts()
    try:
        found = measure_witness(request, stated, read_witness(claim.document), refined, progress)
    except InputError:  # too little memory
        raise
    except (ValueError, ArithmeticError) as fault:
        return [f"its witness_set does not fit: {fault}"]
    missing = found.unconfirmed(stated)
    wrong = [name for name in missing if name in found.witness or name == "symmetry"]
    return [_disagreement(name, claim, found) for name in wrong or missing]


def _disagreement(name: str, claim: Claim, found: Facts) -> str:
    """Name the field, what it claims, and what the replay supports."""
    field, claimed, supported = name, "proved", "nothing"
    if name in claim.bounds:
        field, claimed = f"bounds.{name}", "[{}, {}]".format(*claim.bounds[name])
        if name in found.bounds:
            low, high = found.bounds[name]
            supported = f"[{decimal_lower(low, DIGITS)}, {decimal_upper(high, DIGITS)}]"
    elif name in claim.witness:
        field, claimed = f"witness.{name}", claim.witness[name]
        if name in found.witness:
            rounded = decimal_upper if name.endswith("_upper") else decimal_lower
            supported = rounded(found.witness[name], DIGITS)
    elif name == "symmetry" and isinstance(claim, DesignClaim) and claim.symmetry:
        claimed = f"{claim.symmetry.group} with the orbits {claim.symmetry.orbits}"
        if found.symmetry is not None:
            supported = f"the orbits {dict(found.symmetry.orbits)}"
    return (
        f"the replay does not confirm {field}: it claims {claimed}, "
        f"and the replay gives {supported}"
    )
