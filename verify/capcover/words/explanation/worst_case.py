"""The theorem of a worst-case error's certificate, which has passed the quick check."""

from collections.abc import Iterator

from capcover.certificates.kinds import WorstCaseClaim
from capcover.words.explanation import terms
from capcover.words.explanation.blocks import END, Paragraph

_NOTATION = (
    "The input gives $N$ points $x_j$ on the unit sphere, where a Cartesian row stands for its "
    "direction. Its weights $w_j$ are for the uniform measure of mass 1: they are divided by "
    "$4π$ if they are meant to total that, and are $1/N$ if it gives none. "
    "For $s > 1$ not an integer, let $L = ⌊s − 1⌋$, $V = 2^{2s−2}/s$ and "
    "$a_ℓ = (−1)^{L+1}·V·(1 − s)_ℓ/(1 + s)_ℓ$, with rising factorials. The Sobolev space $H^s$ has "
    "the norm whose reproducing kernel at $x$ and $y$ is $V + Σ_{ℓ≥1} |a_ℓ|(2ℓ+1)P_ℓ(x·y)$, where "
    "$P_ℓ$ is Legendre's polynomial. The worst-case error $E_s$ is the largest error of the rule "
    "on the unit ball of $H^s$."
)
_PROOF = (
    "Let $Q$ be the sum of $((−1)^{L+1−ℓ} − 1)·a_ℓ·(2ℓ+1)·P_ℓ$ over $1 ≤ ℓ ≤ L$, and let "
    "$k(x, y) = Q(x·y) + (−1)^{L+1}·(|x − y|^{2s−2} − V)$, with the Euclidean distance. By "
    "Lemma 21, $(E_s)² = V·(Σ_j w_j − 1)² + Σ_i Σ_j w_i·w_j·k(x_i, x_j)$. Evaluating this finite "
    f"sum in ball arithmetic, from the input's exact numbers, gives the bounds. {END}"
)


def title(claim: WorstCaseClaim) -> str:
    return f"The worst-case error of a rule with {claim.points} points"


def paragraphs(claim: WorstCaseClaim) -> Iterator[Paragraph]:
    low, high = (terms.ends(claim, end)["worst_case_error"] for end in ("lower", "upper"))
    theorem = (
        f"For $s = {terms.exactly(claim.s)}$, the given rule of $N = {claim.points}$ "
        f"points has ${low} ≤ E_s ≤ {high}$."
    )
    yield Paragraph("Notation", _NOTATION)
    yield Paragraph("Theorem", theorem, is_claim=True)
    yield Paragraph("Proof", _PROOF)
