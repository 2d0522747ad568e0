"""The Coq library's groups against the prover's: the numbering, the entries and the counts."""

import ast
import re

import pytest
from flint import arb, arb_mat

from capcover.certificates.independent_design import rotation
from capcover.rigorous.exact import precision
from capcover.rigorous.groups import point_group
from support import coq

DEGREE, BITS, FRAME = 30, 70, (7, -3, 11, 2)
NAMES = {
    "C1": "Cn 1",
    "C7": "Cn 7",
    "C3v": "Cnv 3",
    "Cs": "Cnh 1",
    "C4h": "Cnh 4",
    "Ci": "Sn 2",
    "S6": "Sn 6",
    "D2": "Dn 2",
    "D3h": "Dnh 3",
    "D5d": "Dnd 5",
    "T": "Tetrahedral",
    "Td": "Td",
    "Th": "Th",
    "O": "Octahedral",
    "Oh": "Oh",
    "I": "Icosahedral",
    "Ih": "Ih",
}
PREAMBLE = f"""
From Coq Require Import ZArith List.
From Capcover Require Import Symmetry.Enclosure.
Import ListNotations.
Open Scope Z_scope.
Set Printing Depth 100000.
Definition listed {{A}} (u : A * A * A) := let '(a, b, c) := u in [a; b; c].
Definition shown name frame :=
  option_map (fun d => (map (fun g => map listed (listed (map9 big_to_Z g))) (group_entries d),
                        map (map Z.of_nat) (group_moves d), big_to_Z (group_count d)))
             (enclose_group {DEGREE} {BITS} name frame).
"""


@pytest.fixture(scope="module")
def computed(tmp_path_factory):
    """What Coq prints for each term, read as Python."""
    terms = {name: f"shown ({term}) {FRAME}" for name, term in NAMES.items()}
    terms["no frame"] = "shown (Cn 3) (0, 0, 0, 0)"
    terms |= {bits: f"option_map big_to_Z (enclose_pi {bits})" for bits in (0, 61, 460)}
    path = tmp_path_factory.mktemp("groups") / "Shown.v"
    path.write_text(PREAMBLE + "".join(f"Eval vm_compute in {term}.\n" for term in terms.values()))
    done = coq.coqc(path)
    assert done.returncode == 0, done.stderr
    values = re.findall(r"= (?:Some\s+)?([^:]*):", done.stdout.replace(";", ","))
    return dict(zip(terms, (ast.literal_eval(value.strip()) for value in values), strict=True))


@pytest.mark.parametrize("name", NAMES)
def test_a_group_is_the_provers_in_the_tables_frame(computed, name):
    entries, moves, count = computed[name]
    group = point_group(name)
    assert count == sum(group.invariants(DEGREE))
    assert moves == [
        [group.elements.index(generator @ g) for g in group.elements]
        for generator in group.generators
    ]
    with precision(256):
        frame = arb_mat(rotation(FRAME, 200).tolist()) / 2**200
        for rows, g in zip(entries, group.matrices(), strict=True):
            errors = frame.transpose() * g * frame * 2**BITS - arb_mat(rows)
            assert all(abs(error) < 1 for error in errors.entries())


def test_the_quaternion_zero_is_no_frame(computed):
    assert computed["no frame"] is None


@pytest.mark.parametrize("bits", [0, 61, 460])
def test_pi_is_found_to_the_last_bit(computed, bits):
    with precision(600):
        assert abs(arb.pi() * 2**bits - computed[bits]) < 1
