"""`capcover formal` says which table it has proved, and what it has left out of it."""

from pathlib import Path

import numpy as np
import pytest

from support import coq
from support.own_points import fibonacci
from support.symmetric import OCTAHEDRON

ROWS = "{1,0,0},{-1,0,0},{0,1,0},{0,-1,0},{0,0,1},{0,0,-1}"


@pytest.fixture(autouse=True)
def library():
    coq.built_library()


def test_weights_that_were_not_used_are_told_of(run):
    np.savetxt("w.txt", np.column_stack([OCTAHEDRON, [0.3, 0.1, 0.2, 0.1, 0.2, 0.1]]))
    for name in ("a.json", "b.json"):
        assert run("prove", "w.txt", "--epsilon", "0", "--degree", "3", "-o", name).exit_code == 0
    assert "The table's weights were not used" in run("formal", "a.json", "--extracted").stdout
    assert run("formal", "a.json", "b.json", "--extracted").stdout.count("weights not used") == 2


def test_a_short_line_names_its_set_and_gives_the_cautions(run):
    text = f"double a[6][3] = {{{ROWS}}};\ndouble b[6][3] = {{{ROWS}}};\n"
    text += "void turn(void) { b[0][0] = 0; }\n"
    Path("two.h").write_text(text, encoding="ascii")
    assert run("prove", "two.h", "-o", "proofs/").exit_code == 0
    for given in (["two.h"], ["proofs", "two.h"]):
        first, second, *_ = run("formal", *given, "--extracted").stdout.splitlines()
        assert "two.h:a: proved" in first and "two.h:b: proved" in second
        assert "changes b" in second and "changes b" not in first


def test_a_failure_of_prove_is_not_laid_to_coq(run):
    np.savetxt("seven.txt", fibonacci(7))
    result = run("formal", "seven.txt")
    assert result.exit_code == 1 and "Coq was not asked" in result.stdout


def test_a_table_without_a_certificate_is_told_of(run):
    Path("tables").mkdir()
    np.savetxt("tables/six.txt", OCTAHEDRON)
    np.savetxt("tables/seven.txt", fibonacci(7))
    assert run("prove", "tables/six.txt", "-o", "tables/six.json").exit_code == 0
    said = run("formal", "tables", "--extracted").stderr
    assert "seven.txt: not proved in Coq" in said and "six.txt: not proved" not in said
