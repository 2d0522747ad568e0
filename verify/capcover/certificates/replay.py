"""Whether a certificate is for this input, follows from its own numbers, and is confirmed."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import chain
from typing import Any

from capcover.approx.arrange import clear_the_poles
from capcover.certificates import quick
from capcover.certificates.inputs import Data
from capcover.certificates.issuing import CONVENTIONS, claimed_facts, describe_input, statement
from capcover.certificates.witness import read_witness
from capcover.errors import InputError
from capcover.frozen.replay import replayed
from capcover.model import Enclosure, PointSet
from capcover.progress import Progress
from capcover.proofs.design import Question, measure_defect
from capcover.proofs.enclosure import Measurement, require_options
from capcover.proofs.witness import measure_witness
from capcover.proofs.worst_case import measure_error
from capcover.rigorous.exact import decimal_lower, decimal_upper, rational
from capcover.theorems.facts import DIGITS, Facts


def inconsistencies(
    document: Mapping[str, Any], data: Data, refined: PointSet | None = None
) -> list[str]:
    if data.sha256 != document["input"]["sha256"]:
        reasons = [f"it is for other numbers than those in {data.origin.name}: the SHA-256 differs"]
        if document["input"]["options"] and not data.origin.options:
            reasons.append(
                "it was made with reading options that were not used here, as when the file has a "
                "header; `capcover convert` the file with those options, and check the result"
            )
        return reasons
    if document["points"] != len(data):
        return [f"it speaks of {document['points']} points, and the input has {len(data)}"]
    if isinstance(data, Enclosure) != (document["kind"] == "enclosure"):
        return ["it is for another kind of input"]
    if reasons := _unbound(document, data):
        return reasons
    if document.get("refined", {}).get("sha256") != (refined and refined.sha256):
        return ["it is for another refined table: the SHA-256 differs"]
    if refined is not None and len(refined) != len(data):
        return [f"its refined table has {len(refined)} points, and the input has {len(data)}"]
    if document["verdict"] == "not_proved":
        return ["its verdict is not_proved, so it proves nothing", *_defect(document, data)]
    return faults(document)


def _unbound(document: Mapping[str, Any], data: Data) -> list[str]:
    """What format 3 records of an input, beside the hash of the numbers that the proof uses."""
    recorded, found = document["input"], describe_input(data)
    if document["format_version"] < 3:
        return []
    if found.get("points_sha256") not in (None, recorded.get("points_sha256")):
        return [
            f"the rectangles are the same, but the points or weights in {data.origin.name} are "
            "not those that were certified: input.points_sha256 differs"
        ]
    if found.get("weight_total") != recorded.get("weight_total"):
        return ["input.weight_total is not the total that the input's weights are meant for"]
    return []


def _defect(document: Mapping[str, Any], data: Data) -> list[str]:
    """Whether the certificate is right about why it failed."""
    if isinstance(data, Enclosure) or "defect" not in document["bounds"]:
        return []
    degree, claim = document.get("defective_degree", 1), claimed_facts(document).bounds["defect"]
    view = clear_the_poles(data.to_array())
    outcome = "is NOT confirmed"
    with suppress(ArithmeticError):  # weights that no proof takes
        if claim.holds(measure_defect(data, degree, _is_weighted(document), view).bounds["defect"]):
            outcome = "is confirmed"
    return [f"its bound on the table's error at degree {degree}, bounds.defect, {outcome}"]


def _is_weighted(document: Mapping[str, Any]) -> bool:
    epsilon = document["options"]["epsilon"]
    return epsilon is None or bool(rational(epsilon) > 0)


def question_of(document: Mapping[str, Any], points: PointSet) -> Question:
    """What the certificate of a design answers."""
    max_move = float(document["options"]["max_move"])
    return Question(points, document["degree"], _is_weighted(document), max_move)


def faults(document: Mapping[str, Any]) -> list[str]:
    """What is wrong with a document by itself, whatever its input is."""
    if document["conventions"] != CONVENTIONS:
        return ["its conventions are not those of the format"]
    if failures := quick.failures(document):
        return failures
    if document["statement"] != (wording := statement(document)):
        return [f"it misstates its own result: the statement should be '{wording}'"]
    return []


def trusted(document: Mapping[str, Any]) -> list[str]:
    """The names of the claims that only a replay can confirm."""
    return Facts().unconfirmed(claimed_facts(document))


def replay(
    document: Mapping[str, Any], data: Data, progress: Progress, refined: PointSet | None = None
) -> list[str]:
    """Why the best attempt at a fresh computation does not imply every claim.

    `refined` is the table that the document names under that key.
    """
    if "witness_set" in document and isinstance(data, PointSet):
        return _replay_witness(document, data, refined, progress)
    claims, best = claimed_facts(document), Facts()
    for facts in _attempts(document, data, refined, progress):
        best = min(facts, best, key=lambda each: len(each.unconfirmed(claims)))
        missing = best.unconfirmed(claims)
        if wrong := [name for name in missing if name in claims.bounds]:
            return [_disagreement(name, document, best) for name in wrong]  # no witness mends it
        if not missing:
            break
    return [_disagreement(name, document, best) for name in best.unconfirmed(claims)]


def _replay_witness(
    document: Mapping[str, Any], points: PointSet, refined: PointSet | None, progress: Progress
) -> list[str]:
    question, claims = question_of(document, points), claimed_facts(document)
    try:
        found = measure_witness(question, claims, read_witness(document), refined, progress)
    except InputError:  # too little memory
        raise
    except (ValueError, ArithmeticError) as fault:
        return [f"its witness_set does not fit: {fault}"]
    missing = found.unconfirmed(claims)
    wrong = [name for name in missing if name in found.witness or name == "symmetry"]
    return [_disagreement(name, document, found) for name in wrong or missing]


def _disagreement(name: str, document: Mapping[str, Any], found: Facts) -> str:
    """Name the field, what it claims, and what the replay supports."""
    field, claim, supported = name, "proved", "nothing"
    if name in document["bounds"]:
        field, claim = f"bounds.{name}", "[{lower}, {upper}]".format(**document["bounds"][name])
        if name in found.bounds:
            low, high = found.bounds[name]
            supported = f"[{decimal_lower(low, DIGITS)}, {decimal_upper(high, DIGITS)}]"
    elif name in document["witness"]:
        field, claim = f"witness.{name}", document["witness"][name]
        if name in found.witness:
            rounded = decimal_upper if name.endswith("_upper") else decimal_lower
            supported = rounded(found.witness[name], DIGITS)
    elif name == "symmetry":
        claim = "{group} with the orbits {orbits}".format(**document["symmetry"])
        if found.symmetry is not None:
            supported = f"the orbits {dict(found.symmetry.orbits)}"
    return (
        f"the replay does not confirm {field}: it claims {claim}, and the replay gives {supported}"
    )


def _attempts(
    document: Mapping[str, Any], data: Data, refined: PointSet | None, progress: Progress
) -> Iterator[Facts]:
    options = document["options"]
    if isinstance(data, Enclosure):
        require_options(options["engine"], options["sharp"])
        measurement = Measurement(data, options["engine"], options["sharp"], progress)
        return chain([measurement.facts], measurement.with_witnesses())
    if document["kind"] == "design":
        found = replayed(question_of(document, data), claimed_facts(document), refined, progress)
        return (facts for facts, _ in found)
    return iter([measure_error(data, rational(options["s"]), progress)])
