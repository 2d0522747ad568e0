"""The theorem of an enclosure's certificate, which has passed the quick check."""

from collections.abc import Iterator

from capcover.certificates.kinds import EnclosureClaim
from capcover.rigorous.exact import precision, rational
from capcover.theorems import existence
from capcover.words.explanation import terms
from capcover.words.explanation.blocks import END, Paragraph

_NOTATION = (
    f"{terms.HARMONICS} {terms.DESIGNS} The matrix $Y(X)$ has the rows $y(x_j)$, and $X$ is "
    "fundamental if it is nonsingular. There are $N = (t+1)²$ rectangles of colatitude and "
    "longitude. Their centres $x̃_j$ form the set $X̃$, and $ν = ‖Y(X̃)⁻¹‖₁$ is the largest column "
    "sum of the inverse."
)


def title(claim: EnclosureClaim) -> str:
    start = "A conditional result on an" if claim.verdict == "conditional" else "An"
    return f"{start} enclosure of degree {claim.degree}"


def paragraphs(claim: EnclosureClaim) -> Iterator[Paragraph]:
    epsilon, routes = rational(str(claim.least_epsilon)), claim.routes
    by_sharp = "sharp" in routes and rational(claim.bounds["sharp_epsilon"].upper) <= epsilon
    yield Paragraph("Notation", _NOTATION)
    yield _theorem(claim)
    yield _sharp(claim) if by_sharp else _corollary(claim, "Proof", "")
    if by_sharp and "corollary" in routes and claim.verdict == "proved":
        yield _corollary(claim, "The paper's bound", "This is not needed for the theorem. ")
    if remarks := " ".join(_remarks(claim)):
        yield Paragraph("Remark", remarks)


def _theorem(claim: EnclosureClaim) -> Paragraph:
    theorem = (
        f"choice of one point from each of the {claim.points} rectangles is a fundamental "
        f"spherical $t_ε$-design with $t = {claim.degree}$ and "
        f"$ε = {terms.exactly(str(claim.least_epsilon))}$."
    )
    if claim.verdict == "proved":
        return Paragraph("Theorem", f"Every {theorem}", is_claim=True)
    assumption = (
        f"Assume that an exact {claim.degree}-design has each point within "
        f"${terms.ends(claim, 'upper')['radius']}$ of its rectangle's centre. This is not proved."
    )
    return Paragraph("Conditional theorem", f"{assumption} Then every {theorem}", is_claim=True)


def _corollary(claim: EnclosureClaim, head: str, start: str) -> Paragraph:
    low, high = terms.ends(claim, "lower"), terms.ends(claim, "upper")
    text = (
        f"{start}Each rectangle lies within $r = {high['radius']}$ of its centre (Lemma 9). "
        "Theorem 12, which is Corollary 3.3 of Zhou and Chen for caps of the common radius $r$, "
        "has four hypotheses."
    )
    items = [
        f"Separation. The centres are at least $q = {low['centre_separation']}$ apart (Lemma 10), "
        "and $r < (q − 2r)/4$.",
        f"Nonsingularity. {_inverse(claim)}",
        f"Width. With $τ = √{{(2t+1)/(4π)}}·(t+1)³$, we have $a = τ·r·ν ≤ {high['amplification']}$,"
        " which is below $1/6$.",
        f"Existence. {_existence(claim)}",
    ]
    so = "So" if claim.verdict == "proved" else "So, under that assumption,"
    closing = (
        f"{so} every choice of points is a fundamental $t_ε$-design for each $ε < 1$ above "
        f"$ε̲ = 2a/(1 − 4a) ≤ {high['epsilon']}$."
    )
    return Paragraph(head, text, items, f"{closing} {END}" if head == "Proof" else closing)


def _inverse(claim: EnclosureClaim) -> str:
    how = "from an approximate inverse and a bound on its residual, Lemmas 6 and 7"
    if claim.engine == "arb":
        how = "by inversion in ball arithmetic"
    return (
        f"$Y(X̃)$ is nonsingular, with $ν ≤ {terms.ends(claim, 'upper')['inverse_norm']}$ ({how})."
    )


def _existence(claim: EnclosureClaim) -> str:
    if claim.hypotheses["existence"] != "proved":
        return "That a $t$-design has each point within $r$ of its centre is assumed, not proved."
    t, w = claim.degree, terms.witnesses(claim)
    sigma, path, residual = (
        rational(w[name]) for name in ("sigma_lower", "path_upper", "residual_upper")
    )
    with precision(terms.BITS):
        k = terms.rounded_up(existence.lipschitz(t))
        reach = existence.zero_distance_near_centres(t, sigma, path, residual)
    how = "ball arithmetic" if claim.engine == "arb" else None
    return (
        f"{terms.RESIDUAL} The least singular value of $Y(X̃)$ is at least "
        f"$s₀ = {w['sigma_lower']}$ ({how or 'Lemma 8'}). Some set $X′$ has "
        f"$‖f(X′)‖₂ ≤ η = {w['residual_upper']}$ ({how or 'Lemma 5'}). Each of its points is "
        f"within $h = {w['shift_upper']}$ of its centre, and the Euclidean norm of those distances "
        f"is at most $b = {w['path_upper']}$. Let {terms.LIPSCHITZ}, which is at most ${k}$. "
        "The least singular value $σ$ of the Jacobian of $f$ is at least that of $Y$ (Lemma 13), "
        "and has the Lipschitz constant $K$ (Lemma 14). So at $X′$ it is at least "
        f"$s = s₀ − Kb > 0$. {terms.ZERO_NEARBY} These conditions hold, with "
        f"{terms.reach('K', reach)}. The zero is a $t$-design, and each of its points is within "
        f"$h + ϱ ≤ {terms.ends(claim, 'upper')['design_distance']} ≤ r$ of its centre."
    )


def _sharp(claim: EnclosureClaim) -> Paragraph:
    w = terms.witnesses(claim)
    items = [
        _inverse(claim),
        "The columns of $Y(X̃)⁻¹$ are the Lagrange polynomials of $X̃$. For each of them, the "
        "greatest changes from the centre within each rectangle sum to at most "
        f"$g = {w['variation_upper']}$, which is below 1 (Lemmas 7 and 19).",
        "Write $(1 + δ_j(X))·4π/N$ for the weights that make a fundamental set $X$ exact. The "
        f"centres have $max_j |δ_j(X̃)| ≤ c = {w['centre_shift_upper']}$ (Lemma 11).",
    ]
    closing = (
        "So every choice $X$ is fundamental, and has $max_j |δ_j(X)| ≤ (c + g)/(1 − g) ≤ "
        f"{terms.ends(claim, 'upper')['sharp_epsilon']} ≤ ε$. "
        f"Its weights thus lie within the bounds of a $t_ε$-design. {END}"
    )
    opening = (
        "We bound how far the weights can change as the points move in their rectangles "
        "(Theorem 20). This needs no exact design."
    )
    return Paragraph("Proof", opening, items, closing)


def _remarks(claim: EnclosureClaim) -> Iterator[str]:
    if "sharp" in claim.routes and rational(claim.bounds["sharp_epsilon"].lower) > 0:
        yield (
            f"No $ε$ below ${terms.ends(claim, 'lower')['sharp_epsilon']}$ serves every choice, as "
            "the weights of one choice show (Lemma 11)."
        )
    if claim.holds_design:
        yield (
            "The rectangles themselves hold an exact $t$-design: one lies so near to a known set "
            "that it is inside them, perhaps after a small rotation (Lemmas 15 and 16)."
        )
    else:
        yield "It is not claimed that the rectangles themselves hold an exact $t$-design."
