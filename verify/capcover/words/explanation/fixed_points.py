"""The theorem of a certificate for points that do not move, which has passed the quick check."""

from collections.abc import Iterator

from capcover.certificates.kinds import FixedPointsClaim
from capcover.rigorous.exact import decimal_lower, decimal_upper, rational
from capcover.words.explanation import terms
from capcover.words.explanation.blocks import END, Paragraph

_NOTATION = (
    "The input is a table of $N$ points $x_j$, in which a Cartesian row stands for its direction. "
    "The matrix $Y$ has the rows $y(x_j)$. We write each weight as $v_j·4π/N$. The Weyl sums "
    "$F = Σ_j v_j·y(x_j) − N/(4π)·∫y$ vanish exactly when the rule is exact to degree $t$."
)
_DIGITS = 30
"""The extreme weights are shown with at most so many digits."""


def title(claim: FixedPointsClaim) -> str:
    return f"Exact weights of degree {claim.degree} for {claim.points} given points"


def paragraphs(claim: FixedPointsClaim) -> Iterator[Paragraph]:
    yield Paragraph("Notation", " ".join([terms.HARMONICS, terms.DESIGNS, _NOTATION]))
    yield Paragraph("Theorem", " ".join(_assertions(claim)), is_claim=True)
    text = "The certificate lists a number $v′_j$ for each point, of which this is verified."
    yield Paragraph("Proof", text, list(_hypotheses(claim)), " ".join([*_conclusion(claim), END]))


def _assertions(claim: FixedPointsClaim) -> Iterator[str]:
    yield (
        f"The table's own $N = {claim.points}$ points are distinct, and have weights that are "
        f"exact to degree $t = {claim.degree}$."
    )
    start = "$v′_j·4π/N$, where $v′_j$ is the number that the certificate lists"
    if claim.has_given_weights:
        start = "its weight in the table"
        if claim.input.weight_total == "1":
            start += " times $4π$, as the table's weights are meant to total 1"
    yield f"Each weight is within ${claim.high('weight_distance')}·4π/N$ of {start}."
    if claim.certified_epsilon is not None:
        epsilon = terms.exactly(claim.certified_epsilon)
        yield f"All the weights are positive, and the rule is a $t_ε$-design with $ε = {epsilon}$."
    else:
        yield {
            "positive": "All the weights are positive.",
            "not_all_positive": "Not all the weights are positive.",
        }.get(claim.weights, "Nothing is claimed of the signs of the weights.")
    if "refined_distance" in claim.bounds:
        yield (
            "The refined table has the same points, and each $v_j$ is within "
            f"${claim.high('refined_distance')}$ of that in it."
        )


def _hypotheses(claim: FixedPointsClaim) -> Iterator[str]:
    w, weights = terms.witnesses(claim), claim.witness_weights().values
    yield f"Distinctness. The points are at least ${w['separation_lower']}$ apart (Lemma 10)."
    yield (
        f"Regularity. The least singular value of $Y$ is at least $s = {w['sigma_lower']}$, which "
        "is positive (Lemma 8)."
    )
    yield f"Weyl sums. With the $v′_j$, $‖F‖₂ ≤ η = {w['sums_upper']}$ (Lemma 5 or 24)."
    least, greatest = decimal_lower(min(weights), _DIGITS), decimal_upper(max(weights), _DIGITS)
    sentence = f"Weights. Each $v′_j$ lies between ${least}$ and ${greatest}$."
    if claim.has_given_weights:
        sentence += f" It is within $h_v = {w['weight_shift_upper']}$ of the table's."
    if "refined_distance" in claim.bounds:
        sentence += f" It is within $h_r = {w['refined_shift_upper']}$ of the refined table's."
    yield sentence


def _conclusion(claim: FixedPointsClaim) -> Iterator[str]:
    high = terms.ends(claim, "upper")
    reach = rational(claim.witness["sums_upper"]) / rational(claim.witness["sigma_lower"])
    yield (
        "The Weyl sums are linear in the weights, and $Y$ has full column rank. So they vanish for "
        f"some $v$ that differs from $v′$ by at most $ϱ = η/s ≤ {terms.rounded_up(reach)}$ in "
        "each entry (Lemma 27)."
    )
    if claim.has_given_weights:
        yield f"For the table's weights, the bound is $h_v + ϱ ≤ {high['weight_distance']}$."
    if "refined_distance" in high:
        yield f"For the refined table, it is $h_r + ϱ ≤ {high['refined_distance']}$."
    if claim.certified_epsilon is not None:
        yield "Each $j$ has $1 − ε ≤ v′_j − ϱ$ and $v′_j + ϱ ≤ 1/(1 − ε)$."
    elif claim.weights == "positive":
        yield "Each $v′_j$ is above $ϱ$."
    elif claim.weights == "not_all_positive":
        yield "The least $v′_j$ is at most $−ϱ$."
