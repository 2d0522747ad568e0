"""The theorem of a design's certificate, which has passed the quick check."""

from collections.abc import Iterator

from capcover.certificates.kinds import DesignClaim
from capcover.rigorous.exact import precision, rational
from capcover.theorems import existence
from capcover.wording import counted
from capcover.words.explanation import terms
from capcover.words.explanation.blocks import END, Paragraph

_TABLE = "The input is a table of $N$ points, in which a Cartesian row stands for its direction."
_WEIGHTS = (
    "Its weights are multiplied by $4π$ if they are meant to total 1, and are $4π/N$ if it gives "
    "none. We write each weight as $v_j·4π/N$, and take the $v_j$ for unknowns too. The residual "
    "$f$ holds the errors $Σ_j v_j·y(x_j) − N/(4π)·∫y$, those of degree $ℓ ≥ 1$ divided by "
    "$√{ℓ(ℓ+1)}$, so its zeros are the exact rules."
)
_SCALED = {
    "1": " times $4π$, as the table's weights are meant to total 1",
    "4pi": "",
    None: " (times $4π$, if the table's weights are meant to total 1)",
}
"""By the total of the table's weights, which older certificates do not record."""
_SIGMA = (
    "Of the singular values of the Jacobian of $f$, one for each equation, $σ$ is the least. "
    f"Let {terms.LIPSCHITZ}."
)
_SYMMETRY = (
    "Here only the sets with the theorem's symmetry are admitted, and the equations are those of "
    "the invariant harmonics, which are counted from the group's characters (Lemma 22). If there "
    "are none, the bound on $σ$ says nothing, and every such set is exact."
)
_ANTIPODAL = (
    "The certificate has format 1. If the table was taken as antipodal, $f$ and $σ$ are therefore "
    "those of one half of the points and the even degrees (see after Lemma 23)."
)


def title(claim: DesignClaim) -> str:
    kind = "rule" if claim.is_weighted else "spherical design"
    return f"An exact {kind} of degree {claim.degree} with {claim.points} points"


def paragraphs(claim: DesignClaim) -> Iterator[Paragraph]:
    unknowns = _WEIGHTS if claim.is_weighted else terms.RESIDUAL
    notation = [terms.HARMONICS, terms.DESIGNS, _TABLE, unknowns, _SIGMA]
    if claim.group != "C1":
        notation.append(_SYMMETRY)
    if claim.format_version == 1:
        notation.append(_ANTIPODAL)
    yield Paragraph("Notation", " ".join(notation))
    yield Paragraph("Theorem", " ".join(_assertions(claim)), is_claim=True)
    text = "Refining the table gives a set $X′$, of which the following is verified."
    if claim.is_weighted:
        text = text.replace("$X′$,", "$X′$ with weights $v′_j$,")
    yield Paragraph("Proof", text, list(_hypotheses(claim)), " ".join([*_conclusion(claim), END]))


def _epsilon(claim: DesignClaim) -> str | None:
    """The least for which the exact rule is claimed to be a t_ε-design."""
    claimed = filter(None, [claim.certified_epsilon, claim.epsilon])
    return min(map(terms.exactly, claimed), key=rational, default=None)


def _assertions(claim: DesignClaim) -> Iterator[str]:
    t, points = claim.degree, f"$N = {claim.points}$ distinct points"
    near = f"Each point is within ${claim.high('distance')}$ of its point in the table"
    if not claim.is_weighted:
        yield f"There is an exact spherical $t$-design with $t = {t}$ and {points}. {near}."
    else:
        if "weight_distance" in claim.bounds:
            change = claim.high("weight_distance")
            near += f", and each weight within ${change}·4π/N$ of its weight there"
            near += _SCALED[claim.input.weight_total]
        yield f"There is a rule with {points} that is exact to degree $t = {t}$. {near}."
        if (epsilon := _epsilon(claim)) is not None:
            yield f"All its weights are positive, and it is a $t_ε$-design with $ε = {epsilon}$."
        else:
            yield {
                "positive": "All its weights are positive.",
                "not_all_positive": "Not all its weights are positive.",
            }.get(claim.weights, "Nothing is claimed of the signs of its weights.")
    if claim.symmetry and claim.group != "C1":
        sizes = claim.symmetry.sizes()
        orbits = ", ".join(f"{counted(n, 'orbit')} of size {size}" for size, n in sizes)
        yield f"It has the symmetry {claim.group}, in Schoenflies's notation, with {orbits}."
    if "refined_distance" in claim.bounds:
        what = "point, and each $v_j$," if claim.is_weighted else "point"
        distance = claim.high("refined_distance")
        yield f"Each {what} is also within ${distance}$ of that in the refined table."
    if claim.weights_ignored:
        yield "The table's own weights are not used."


def _hypotheses(claim: DesignClaim) -> Iterator[str]:
    t, w, weighted = claim.degree, terms.witnesses(claim), claim.is_weighted
    near = f"Refinement. Each point of $X′$ is within $h = {w['shift_upper']}$ of the table's."
    if weighted and "weight_distance" in claim.bounds:
        near += f" Each $v′_j$ is within $h_v = {w['weight_shift_upper']}$ of the table's."
    if "refined_distance" in claim.bounds:
        near += f" For the refined table, $h_r = {w['refined_shift_upper']}$ is such a bound."
    yield near
    lemmas = "Lemma 17" if claim.format_version == 1 else "Lemma 17 or 24"
    yield (
        f"Regularity. At $X′$, $σ ≥ s = {w['sigma_lower']}$, which is positive. This follows from "
        "the norm and the residual of an approximate right inverse of the Jacobian (Lemma 8), "
        f"with a bound on the rounding error of each entry ({lemmas})."
    )

    largest, constant, weights = None, "K", "."
    if weighted:
        largest = max(rational(w["greatest_weight_upper"]), -rational(w["least_weight_lower"]))
        constant = "K′"
        weights = (
            f" for equal weights. Each $v′_j$ lies between ${w['least_weight_lower']}$ and "
            f"${w['greatest_weight_upper']}$. Let $V$ be the larger absolute value of those two. "
            "With the weights as unknowns, the constant is $K′ = (V + 2η/s)·K + 2(t+1)/√{4π}$ "
            "(Lemma 18)."
        )
    with precision(terms.BITS):
        k = terms.rounded_up(existence.lipschitz(t))
        sigma, residual = rational(w["sigma_lower"]), rational(w["residual_upper"])
        reach = existence.zero_distance(t, sigma, residual, largest)
    lemmas = "Lemma 5" if claim.format_version == 1 else "Lemma 5 or 24"
    yield (
        f"Contraction. Summing with a bound on every rounding error ({lemmas}) gives "
        f"$‖f‖₂ ≤ η = {w['residual_upper']}$ at $X′$. The number $K ≤ {k}$ is a Lipschitz "
        f"constant of $σ$ (Lemma 14){weights} Then "
        f"$2{constant}η < s²$, and {terms.reach(constant, reach)}."
    )
    yield (
        f"Distinctness. The points of $X′$ are at least ${w['separation_lower']}$ apart "
        "(Lemma 10), which is more than $2ϱ$."
    )


def _conclusion(claim: DesignClaim) -> Iterator[str]:
    high, weighted = terms.ends(claim, "upper"), claim.is_weighted
    yield terms.ZERO_NEARBY
    zero, unknowns = "a zero", "each point"
    if weighted:
        unknowns = "each point and each $v_j$"
        yield "The same holds with the weights as unknowns, and $K′$ in place of $K$ (Lemma 18)."
    if claim.group != "C1":
        zero = "a zero of that symmetry"
        yield "It also holds among the symmetric sets, which the path never leaves (Lemma 23)."
    yield (
        f"So $f$ has {zero} that differs from $X′$ by at most $ϱ$ in {unknowns}. Its "
        f"points are distinct, and within $h + ϱ ≤ {high['distance']}$ of the table's."
    )
    if weighted and "weight_distance" in high:
        yield f"For the $v_j$, the bound is $h_v + ϱ ≤ {high['weight_distance']}$."
    if "refined_distance" in high:
        yield f"For the refined table, it is $h_r + ϱ ≤ {high['refined_distance']}$."
    if weighted and _epsilon(claim) is not None:
        yield "Each $j$ has $1 − ε ≤ v′_j − ϱ$ and $v′_j + ϱ ≤ 1/(1 − ε)$."
    elif weighted and claim.weights == "positive":
        yield "Each $v′_j$ is above $ϱ$."
    elif weighted and claim.weights == "not_all_positive":
        yield f"Some $v′_j$ is at most ${terms.witnesses(claim)['least_weight_upper']} ≤ −ϱ$."
