"""The definitions that the explanations share, and a certificate's numbers as they print them."""

from flint import arb, fmpq

from capcover.certificates.kinds import Claim
from capcover.rigorous.exact import decimal_upper, rational, upper

BITS = 1024
"""More than the quick check has, so that whatever passes there can be evaluated here."""

HARMONICS = (
    "Distances are geodesic on the unit sphere, whose area is $4π$. The vector "
    "$y(x)$ holds the $(t+1)²$ real orthonormal spherical harmonics of degree $ℓ ≤ t$ at $x$, "
    "with the factors $cos mφ$ and $sin mφ$ of order $m$ in the longitude $φ$."
)
DESIGNS = (
    "A set $X$ of $N$ points $x_j$ with weights is exact to degree $t$ if it integrates every "
    "polynomial of that degree. It is a $t$-design if the weights $4π/N$ do so, and a $t_ε$-design "
    "if some weights between $(1 − ε)·4π/N$ and $4π/(N(1 − ε))$ do."
)
RESIDUAL = (
    "The residual $f(X)$ holds the Weyl sums $Σ_j y(x_j)$ of the degrees $ℓ ≥ 1$, each divided by "
    "$√{ℓ(ℓ+1)}$, so its zeros are the $t$-designs."
)
LIPSCHITZ = "$K = (t+1)·√{t(t+2)/(16π)}$"
ZERO_NEARBY = (
    "A theorem of Newton–Kantorovich type (Lemma 15) says: if $σ ≥ s > 0$ and $‖f‖₂ ≤ η$ at $X′$, "
    "and $2Kη < s²$, then Newton's path from $X′$ reaches a zero of $f$ within the distance $ϱ$."
)


def exactly(number: str) -> str:
    """A decimal of the certificate, with no rounding."""
    return decimal_upper(rational(number), 120)


def rounded_up(value: arb | fmpq) -> str:
    """A number that is derived here, rounded up."""
    return decimal_upper(upper(value) if isinstance(value, arb) else value, 4)


def ends(claim: Claim, end: str) -> dict[str, str]:
    """The "lower" or the "upper" end of each bound."""
    return {name: exactly(getattr(bound, end)) for name, bound in claim.bounds.items()}


def witnesses(claim: Claim) -> dict[str, str]:
    return {name: exactly(value) for name, value in claim.witness.items()}


def reach(constant: str, bound: fmpq | None) -> str:
    """Lemma 15's radius, for the Lipschitz constant of this name."""
    formula = f"ϱ = 2η/(s + √{{s² − 2{constant}η}})"
    return f"${formula}$" if bound is None else f"${formula} ≤ {rounded_up(bound)}$"
