"""Result.v, which states the theorems. Only numbers enter it, and never a user's text."""

from collections.abc import Collection, Sequence

from flint import fmpq

from capcover.coq.verdicts import Shortcut, Theorem
from capcover.formats.write.canonical import is_exact, plain_decimal
from capcover.model import Enclosure
from capcover.rigorous.exact import rational

GROUP = 18
"""The decimal digits that fit into one of Coq's machine integers."""

CLOSED_HEADING = "(** Written by capcover formal --degree"

IMPORTS = """\
From Coq Require Import QArith List Sint63.
From Capcover Require Import Claim Checker.Checker Checker.Proposal.
From Capcover Require Import Existence.ExistenceChecker Existence.Newton Existence.Degrees.
Import ListNotations.
"""

SHORTCUT_IMPORT = "From Capcover Require Import Existence.LongitudeChecker.\n"

NUMBER = """\
(** Coq is slow to read long numerals, so a decimal is written as its whole part and then its
    places in groups of 18. Thus [number [3; 140000000000000000]] is 3.14. *)
Fixpoint number (groups : list int) : Q :=
  match groups with
  | [] => 0
  | [last] => inject_Z (Sint63.to_Z last)
  | group :: rest => inject_Z (Sint63.to_Z group) + number rest / inject_Z (10 ^ 18)
  end.
"""

DECODING = f"""{NUMBER}
Definition box (theta_lo theta_hi phi_lo phi_hi : Q) : rectangle :=
  ((theta_lo, theta_hi), (phi_lo, phi_hi)).
"""


def numeral(value: fmpq) -> str:
    """A term of the type Q with exactly this value."""
    if abs(value) >= 10**GROUP or not is_exact([[value]], as_doubles=False):
        return f"({value.p} # {value.q})"
    whole, _, places = plain_decimal(abs(value)).partition(".")
    groups = [places[k : k + GROUP].ljust(GROUP, "0") for k in range(0, len(places), GROUP)]
    sign = "- " if value < 0 else ""
    return f"({sign}number [{'; '.join([whole, *groups])}])"


def rectangles(enclosure: Enclosure, name: str = "rectangles") -> str:
    rows = ";\n".join("  box " + " ".join(map(numeral, box)) for box in enclosure.boxes)
    return f"Definition {name} : list rectangle := [\n{rows}\n]%sint63.\n"


def fraction(decimal: str) -> str:
    """A decimal over a power of ten."""
    whole, _, places = plain_decimal(rational(decimal)).partition(".")
    return f"{int(whole + places)} # {10 ** len(places)}"


def result(
    enclosure: Enclosure,
    epsilon: str,
    theorems: Collection[Theorem],
    shortcut: Shortcut | None = None,
) -> str:
    """With a `shortcut`, both theorems rest on one check of the rows."""
    degree = enclosure.degree
    parts = [
        "(** Written by capcover formal. Claim.v says what is claimed, and `make` checks it.\n"
        f"    The hash of the rectangles is {enclosure.sha256}. *)\n",
        IMPORTS + (SHORTCUT_IMPORT if shortcut else ""),
        DECODING,
        rectangles(enclosure),
        f"Definition epsilon : Q := {fraction(epsilon)}.\n",
    ]
    of_claim = "checker_is_sound _ _ _ approx_hint"
    of_existence = f"existence_checker_is_sound _ _ _ ({_existence_hint(degree)}) claim"
    if shortcut is not None:
        parts += [
            *_shortcut_data(shortcut),
            f"Lemma rows : has_good_rows {degree} reached rectangles.\n"
            + _proof("checker_finds_good_rows _ _ _ approx_hint", "\n  "),
        ]
        of_claim = "good_rows_give_a_rule _ _ _ _ rows"
        of_existence = "longitude_checker_is_sound _ _ _ start rows"
    parts += [
        f"Theorem claim : every_choice_is_a_rule {degree} epsilon rectangles.\n"
        + _proof(of_claim, " "),
        "Print Assumptions claim.\n",
    ]
    if "existence" in theorems:
        parts += [
            f"Theorem existence : some_choice_is_a_design {degree} rectangles.\n"
            + _proof(of_existence, "\n  "),
            "Print Assumptions existence.\n",
        ]
    return "\n".join(parts)


def _proof(soundness: str, gap: str) -> str:
    """Apply a checker's theorem, and have the virtual machine find that it answers true."""
    return f"Proof.\n  apply ({soundness}).{gap}vm_cast_no_check (eq_refl true).\nQed.\n"


def _shortcut_data(shortcut: Shortcut) -> list[str]:
    rows = ";\n".join("  at_angles " + " ".join(map(numeral, point)) for point in shortcut.start)
    return [
        "(** The next three only serve the proofs, so nobody needs to read them. *)\n"
        f"Definition reached : Q := {fraction(shortcut.reached)}.\n",
        "Definition at_angles (theta phi : Q) : Q * Q := (theta, phi).\n",
        f"Definition start : list (Q * Q) := [\n{rows}\n]%sint63.\n",
    ]


def range_statement(first: int, last: int) -> str:
    return f"forall t, ({first} <= t <= {last})%nat -> design_exists t ((t + 1) ^ 2)"


def closed_theorem(enclosures: Sequence[Enclosure]) -> str:
    """That designs exist for the degrees of these enclosures, which follow one another."""
    first, last = enclosures[0].degree, enclosures[-1].degree
    names = [f"rectangles_{enclosure.degree}" for enclosure in enclosures]
    sets = ";\n    ".join(names)
    parts = [
        f"{CLOSED_HEADING} {first}-{last} --closed. The theorem is at the end.\n"
        "    The rectangles only serve its proof, so nobody needs to read them. *)\n",
        IMPORTS,
        DECODING,
        *map(rectangles, enclosures, names),
        f"Theorem designs_exist : {range_statement(first, last)}.\n"
        "Proof.\n"
        f"  apply (designs_exist_in_range _ _ [\n    {sets}]).\n"
        "  vm_cast_no_check (eq_refl true).\n"
        "Qed.\n",
        "Print Assumptions designs_exist.\n",
    ]
    return "\n".join(parts)


def examination(enclosure: Enclosure, theorem: Theorem) -> str:
    """A file that prints what the theorem's checker finds, and proves nothing."""
    degree = enclosure.degree
    found = f"examine {degree} rectangles approx_hint"
    if theorem == "existence":
        found = f"examine_existence {degree} rectangles ({_existence_hint(degree)})"
    return "\n".join([IMPORTS, DECODING, rectangles(enclosure), f"Eval vm_compute in {found}.\n"])


def trial(enclosure: Enclosure, shortcut: Shortcut) -> str:
    """A file that prints whether the shortcut will be accepted, and proves nothing."""
    found = f"longitude_checker {enclosure.degree} reached rectangles start"
    data = [rectangles(enclosure), *_shortcut_data(shortcut)]
    return "\n".join([IMPORTS + SHORTCUT_IMPORT, DECODING, *data, f"Eval vm_compute in {found}.\n"])


def _existence_hint(degree: int) -> str:
    return f"approx_existence_hint {degree} rectangles"
