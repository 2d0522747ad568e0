"""What is said of the weights of points that do not move."""

from collections.abc import Iterator, Mapping

from capcover.certificates.kinds import FixedPointsClaim
from capcover.diagnosis.fixed_points import SupportedDegrees, WeightsAlone, highest_possible
from capcover.rigorous.exact import decimal_lower, decimal_upper, rational
from capcover.theorems.facts import WitnessWeights
from capcover.wording import counted

ON_A_CIRCLE = (
    "The points lie on one circle, so they cannot tell apart all polynomials even of degree 1. "
    "This proof needs points that are spread over the sphere."
)
HOW_TO_GET_THE_WEIGHTS = "--refined FILE writes each row with its weight."
CONVERTED = (
    "The angles were converted to θ and φ in radians, to 30 decimals. The bounds allow for that."
)
COMPLETED = (
    "The proof is for the table as --orbits completes it, in which images that are not exact are "
    "rounded to 30 decimals or more."
)
TOO_LARGE = "The exact weights are over 1e15 times their mean, so they are of no use."


def too_few_points(count: int, degree: int) -> str:
    return (
        f"Too few points: at degree {degree}, points that do not move must number at least "
        f"{(degree + 1) ** 2}, and the table has {count}."
    )


def singular(degree: int) -> str:
    return (
        f"A polynomial of degree {degree} vanishes at all the points, or very nearly, as when they "
        "lie on a few circles, leave a large gap, or have a symmetry. This proof needs that none "
        "does; exact weights may exist all the same."
    )


def solved_for(count: int, degree: int, has_weights: bool) -> str:
    which = "the table's" if has_weights else "equal ones"
    how = f"Of all exact weights, they are the nearest to {which} in the sense of least squares."
    if count == (degree + 1) ** 2:
        how = "No other weights are exact."
    if has_weights:
        return f"The table's weights were corrected, with its points held fixed. {how}"
    return f"The table has no weights, so they were solved for. {how}"


def out_of_bounds(witness: WitnessWeights, degree: int, epsilon: str) -> str:
    sentence = f"The weights lie {_span(witness)}, which is not proved to be within ε = {epsilon}."
    if len(witness.values) == (degree + 1) ** 2:
        return sentence
    return f"{sentence} They are those of least squares, and other exact weights were not tried."


def degrees(count: int, found: SupportedDegrees, epsilon: str) -> str:
    """Which degrees so many points can support."""
    if (most := highest_possible(count)) < 1:
        return f"{counted(count, 'point')} can support no degree, as degree 1 needs 4."
    sentence = f"{count} points can support at most degree {most}."
    if not found.any_sign:
        return f"{sentence} In floating point, these seem to support none."

    def up_to(degree: int) -> str:
        beyond = " or beyond" if degree == found.tried < most else ""
        return f"up to degree {degree}{beyond}" if degree else "at no degree"

    return (
        f"{sentence} In floating point, these have weights {up_to(found.any_sign)}, positive ones "
        f"{up_to(found.positive)}, and ones within ε = {epsilon} {up_to(found.within_epsilon)}."
    )


def too_many_digits(name: str, digits: int, most: int) -> str:
    return (
        f"{name}: degrees and latitudes are converted to 30 decimals, which fix only {most} digits "
        f"of these weights, and not {digits}; ask for fewer, or give the points in radians or as "
        "x y z"
    )


def weights_would_do(found: WeightsAlone) -> str:
    kind = f"with ε about {found.epsilon:.2g}" if found.epsilon < 0.99 else "far from equal"
    if found.epsilon >= 1:
        kind = "not all positive"
    return (
        f"Weights alone, {kind}, seem to make these very points exact to degree {found.degree}: "
        f"--max-move 0 --degree {found.degree} proves that."
    )


def gist(claim: FixedPointsClaim) -> str:
    """The main result in a few words."""
    parts = ["at the given points"]
    if claim.certified_epsilon is not None:
        parts.append(f"ε = {decimal_upper(rational(claim.certified_epsilon), 4)}")
    else:
        parts.append("positive weights" if claim.weights == "positive" else "weights of any sign")
    if claim.has_given_weights:
        parts.append(f"weights within {claim.high('weight_distance', 2)}")
    return ", ".join(parts)


def remarks(claim: FixedPointsClaim) -> Iterator[str]:
    if claim.verdict != "proved":
        return
    span = _span(claim.witness_weights())
    yield f"The points are not moved: the distance is 0. The weights lie {span}."
    if claim.refined and "refined_distance" in claim.bounds:
        yield (
            f"Each weight in {claim.refined.name} is within "
            f"{claim.high('refined_distance')} times the mean weight of the exact one."
        )


def margin(claim: FixedPointsClaim, name: str) -> str:
    """The inequality behind a hypothesis."""
    w = {key: rational(value) for key, value in claim.witness.items()}
    match name if w else None:
        case "distinct":
            return f"points at least {decimal_lower(w['separation_lower'], 3)} apart"
        case "regular":
            return f"σ ≥ {decimal_lower(w['sigma_lower'], 3)}, needed above 0"
        case "weights" if claim.certified_epsilon:
            return f"ε ≤ {claim.certified_epsilon}, needed at most {claim.epsilon}"
    return ""


def bounds(claim: FixedPointsClaim) -> Iterator[str]:
    """What the symbol of the hypotheses stands for."""
    if claim.witness:
        yield "σ  the least singular value of Y, the matrix of the harmonics at the points"


def advice(claim: FixedPointsClaim, failed: Mapping[str, str]) -> Iterator[str]:
    if "weights" in failed:
        yield "Leave out --epsilon to prove the rule with whatever weights it has."


def _span(witness: WitnessWeights) -> str:
    low, high = min(witness.values), max(witness.values)
    if (spread := float(max(1 - low, high - 1))) < 1e-4:
        return f"within about {spread:.2g}·4π/N of 4π/N"
    return f"between about {float(low):.6g} and {float(high):.6g} times 4π/N"
