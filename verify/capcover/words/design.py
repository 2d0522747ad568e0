"""What a summary says of a table of points."""

from collections.abc import Iterator, Mapping
from functools import partial

from flint import fmpq

from capcover.certificates.kinds import DesignClaim
from capcover.certificates.kinds.design import RecordedSymmetry
from capcover.rigorous.exact import decimal_lower, decimal_upper, rational
from capcover.rigorous.groups import point_group
from capcover.words import higher, numbers

DESIGN_WITHOUT_ITS_WEIGHTS = (
    "The table's weights are unequal, but its points are a design of this degree on their own. "
    "Leave out --degree to prove the rule with its weights."
)
NO_RULE_WITH_ITS_WEIGHTS = "The table's weights are unequal, but no rule with them was proved."
WEIGHTS_IGNORED = "The table's weights are unequal. Leave out --epsilon to use them."
WEIGHTS_SOLVED_FOR = "The table has no weights, so they were solved for."
_STATES = " states; --degree tries another."
DEGREE_FROM_THE_NAME = f"The degree is the one that the file's name{_STATES}"
BY_SYMMETRY_ALONE = (
    "The symmetry alone gives this degree: any points and weights with that symmetry have it, "
    "once the weights have the right total."
)


def gist(claim: DesignClaim) -> str:
    """The main result in a few words."""
    parts = [f"within {claim.high('distance', 2)}"]
    if (group := claim.group) != "C1":
        parts.append(f"{group} alone gives this t" if symmetry_gives_the_degree(claim) else group)
    if (epsilon := claim.least_epsilon) is None:
        parts.append("weights of any sign")
    elif rational(epsilon) > 0:
        parts.append(f"ε = {decimal_upper(rational(epsilon), 4)}")
    changes = claim.bounds.get("weight_distance")
    if changes and rational(changes.upper) > rational("1e-6"):
        parts.append(f"weights within {claim.high('weight_distance', 2)}")
    if claim.weights_ignored:
        parts.append("weights not used")
    if degree := higher.noted_degree(claim):
        parts.append(f"seems to have degree {degree}")
    return ", ".join(parts)


def symmetry_gives_the_degree(claim: DesignClaim) -> bool:
    """Whether the constant is the only invariant harmonic up to the degree."""
    if not claim.symmetry or claim.degree > 5:  # every group has an invariant of degree 6
        return False
    return not any(point_group(claim.group).invariants(claim.degree)[1:])


def _orbits(symmetry: RecordedSymmetry) -> str:
    """As in "6 + 8 + 3×24"."""
    return " + ".join(f"{n}×{size}" if n > 1 else str(size) for size, n in symmetry.sizes())


def remarks(claim: DesignClaim) -> Iterator[str]:
    if (
        claim.verdict == "proved"
        and claim.epsilon is not None
        and "weight_distance" in claim.bounds
    ):
        if _has_weights(claim):
            within = f"Each weight is within {claim.high('weight_distance')}·4π/N"
            scaled = " times 4π" if claim.input.weight_total == "1" else ""
            yield f"{within} of the given one{scaled}."
        if claim.certified_epsilon:
            yield f"The least ε that is proved is {claim.certified_epsilon}."
    if claim.refined and "refined_distance" in claim.bounds:
        yield (
            f"The table in {claim.refined.name} is within "
            f"{claim.high('refined_distance')} of the exact one."
        )
    if "defect" in claim.bounds:
        yield defect(claim)
    if claim.symmetry and claim.group != "C1":
        yield f"Symmetry: {claim.group}, with orbits of {_orbits(claim.symmetry)} points."


def _has_weights(claim: DesignClaim) -> bool:
    """Formats 1 and 2 do not record whether the table had any, and took it to have equal ones."""
    return claim.format_version < 3 or claim.input.weight_total is not None


def defect(claim: DesignClaim) -> str:
    own_weights = claim.epsilon != "0" and _has_weights(claim)
    how = "as it stands" if own_weights else "with equal weights"
    return (
        f"Certified: {how}, the table errs by at least {claim.low('defect')} on a "
        f"harmonic of degree {claim.defective_degree} and norm 1."
    )


def bounds(claim: DesignClaim) -> Iterator[str]:
    """What the symbols of the hypotheses stand for."""
    if "sigma_lower" in claim.witness:
        yield "η  the size of the Weyl sums at the refined points"
        yield "σ  the least singular value of their Jacobian"
        yield "K  a bound on how fast that Jacobian changes"


def advice(claim: DesignClaim, failed: Mapping[str, str]) -> Iterator[str]:
    w = {key: rational(value) for key, value in claim.witness.items()}
    if "refinement" in failed and w:
        if failed.keys() == {"refinement"} and w["shift_upper"] < fmpq(1, 2):
            enough = decimal_upper(2 * w["shift_upper"], 1)
            yield f"An exact rule is further away than is allowed: --max-move {enough} proves it."
    elif "refinement" in failed and not any(map(_gives_a_flag, claim.notes)):
        yield "Check the degree, the reading (`capcover inspect`) and the rows."
    if "weights" in failed and _has_weights(claim):
        yield "Leave out --epsilon to prove the rule with whatever weights it has."
    if "contraction" in failed:
        yield "The Jacobian is too near to singular; a design may exist all the same."
    if "distinct" in failed and w:
        yield "Two points are nearly the same: `capcover inspect` shows the separation."


def _gives_a_flag(note: str) -> bool:
    return "--" in note and not note.endswith(_STATES)


def degree_stated_by(place: str) -> str:
    return f"The degree is the one that {place}{_STATES}"


def margin(claim: DesignClaim, name: str) -> str:
    """The inequality behind a hypothesis, and for one that is proved, the factor to spare."""
    status = claim.hypotheses[name]
    w = {key: rational(value) for key, value in claim.witness.items()}

    compare = partial(numbers.compare, status=status)
    match name if "sigma_lower" in w else None:
        case "refinement":
            limit = claim.max_move
            return compare("largest move ≤", w["shift_upper"], f"{limit}", rational(limit))
        case "regular":
            return f"σ ≥ {decimal_lower(w['sigma_lower'], 3)}, needed above 0"
        case "contraction":
            return f"η ≤ {decimal_upper(w['residual_upper'], 3)}, needed below σ²/2K"
        case "distinct":
            return f"refined points at least {decimal_lower(w['separation_lower'], 3)} apart"
        case "weights":
            least = decimal_lower(w["least_weight_lower"], 6)
            return f"from {least} to {decimal_upper(w['greatest_weight_upper'], 6)} times 4π/N"
    return ""
