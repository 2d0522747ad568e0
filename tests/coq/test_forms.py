"""`make assumptions` takes a Result.v only if it holds nothing but data and the fixed proofs."""

import shutil
import subprocess
from pathlib import Path

import pytest
from flint import fmpq

from capcover.coq import source
from capcover.coq.library import SOURCES
from capcover.coq.verdicts import Shortcut
from capcover.model import Point
from support import coq

pytestmark = pytest.mark.skipif(
    not all(map(shutil.which, ("make", "awk", "coqdep"))), reason="Coq or make is missing"
)

BOTH = ["rule", "existence"]
SHORTCUT = Shortcut("1e-9", (Point(fmpq(1, 3), fmpq(-5, 4)),) * 9)
TEXT = source.result(coq.widened(fmpq(1, 10**9)), "1e-7", BOTH, SHORTCUT)
ROW = "  box (- number [0; 000000001000000000]) "
PROOF = "vm_cast_no_check (eq_refl true)."


@pytest.fixture
def make(tmp_path):
    """Run make on this Result.v, in a folder that has no library."""
    shutil.copytree(SOURCES / "Audit", tmp_path / "Audit")
    for name in ("Makefile", "_CoqProject"):
        shutil.copy(SOURCES / name, tmp_path)
    (tmp_path / "Result.v").touch()

    def run(text, target="form"):
        (tmp_path / "Result.v").write_bytes(text.encode())
        (tmp_path / ".dependencies").touch()
        command = ["make", "-s", "-C", tmp_path, target]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    return run


@pytest.mark.parametrize(
    ("theorems", "shortcut"), [(["rule"], None), (BOTH, None), (BOTH, SHORTCUT)]
)
def test_what_capcover_writes_is_taken(make, theorems, shortcut):
    for boxes in (coq.in_sevenths(), coq.around_a_pole_and_wrapped()):
        done = make(source.result(boxes, "0.025", theorems, shortcut))
        assert done.returncode == 0, done.stdout


def test_what_a_release_wrote_is_taken(make):
    path = Path(__file__).parents[1] / "released/d73c3db/formal/Result.v"
    assert make(path.read_text(encoding="ascii")).returncode == 0


CHANGES = {
    "another proof": (PROOF, "exact (False_rect _ contradiction)."),
    "a second sentence": (PROOF, f"idtac. {PROOF}"),
    "another hint": ("approx_hint", "(fun c => if addmuldiv 64 1 1 =? 0 then c else c)"),
    "a notation": ("Theorem claim", "Notation every_choice_is_a_rule := Any.\nTheorem claim"),
    "a redefinition": ("Lemma rows", "Definition some_choice_is_a_design := Any.\nLemma rows"),
    "another import": ("Import Claim", "Import Mine Claim"),
    "another decoding": ("10 ^ 18", "10 ^ 17"),
    "a comment that ends early": ("checks it.", "checks it. *) Axiom a : False. (*"),
    "text after a null byte": ("checks it.", "checks it.\0 *) Axiom a : False. (*"),
    "a sentence in the hash": ("rectangles is ", "rectangles is 0. *) Axiom a : False. (* "),
    "a sentence among the rows": (ROW, f"  ]. Definition number := [\n{ROW}"),
    "a sentence of listed words": (ROW, f"  ]. box [\n{ROW}"),
    "a comment among the rows": (ROW, f"  (* box *) {ROW}"),
    "a string among the rows": (ROW, f'  "box" {ROW}'),
    "a word among the rows": (ROW, "  box (addmuldiv 64 1 1) "),
    "a part of a listed word": (ROW, "  box (num [0]) "),
    "a word of other rows": (ROW, "  at_angles (number [0]) "),
    "a row elsewhere": ("Qed.", "  box 1 1 1 1\nQed."),
    "a term for the degree": ("is_a_rule 2", "is_a_rule (100 - 98)"),
    "a term for epsilon": ("epsilon : Q := 1 #", "epsilon : Q := 0 * 1 #"),
    "a hole": ("is_a_rule 2", "is_a_rule <<digits>>"),
    "a further theorem": (
        "Assumptions existence.\n",
        "Assumptions existence.\nTheorem t : False.\n",
    ),
    "no theorem": (TEXT[TEXT.index("Theorem claim") :], ""),
    "nothing": (TEXT, ""),
}


@pytest.mark.parametrize("change", CHANGES)
def test_anything_else_is_refused_before_coq_sees_it(make, change):
    old, new = CHANGES[change]
    assert old in TEXT
    done = make(TEXT.replace(old, new, 1), "assumptions")
    assert done.returncode != 0 and done.stdout.startswith("Result.v is refused"), done.stderr


def test_the_refusal_names_the_line(make):
    done = make(TEXT.replace("10 ^ 18", "10 ^ 17"))
    assert "Line 16 departs from Audit/longitudes.form:   | group :: rest" in done.stdout
