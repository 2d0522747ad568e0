"""Rules as source code compile without a warning, and hold the numbers that they should."""

import os
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import capcover
from capcover.formats.shipped import catalogue
from capcover.formats.write.code import double_literal, identifier, source_code

COMPILERS = {".h": ("gcc", "c99"), ".hpp": ("g++", "c++17"), ".f90": ("gfortran", "f2008")}
AWKWARD = ["*/ /* ??/", "#error \\", "$omp 語\u202e\n!$ x", "y" * 300]
C_PROGRAM = """#include <stdio.h>
#include "a{0}"
#include "a{0}"
#include "2-b{0}"
int main(void) {{
    double sum = 0;
    for (int j = 0; j < rule_2_b_n; j++)
        sum += rule_2_b_xyzw[j][3] * rule_2_b_xyzw[j][2] * rule_2_b_xyzw[j][2];
    printf("%.17g\\n", sum);
    for (int j = 0; j < a_n; j++)
        for (int k = 0; k < 4; k++) printf("%.17g\\n", a_xyzw[j][k]);
    return 0;
}}
"""
FORTRAN_PROGRAM = """program main
  use a
  use rule_2_b
  implicit none
  print '(es45.35e3)', sum(rule_2_b_xyzw(4, 1:rule_2_b_n) * rule_2_b_xyzw(3, :)**2)
  print '(es45.35e3)', a_xyzw(:, 1:a_n)
end program main
"""
FOUR_PI = 4 * Fraction("3.14159265358979323846264338327950288419716939937510")


def compile_as(suffix, *arguments):
    compiler, standard = COMPILERS[suffix]
    if not shutil.which(compiler) and not os.environ.get("CI"):
        pytest.skip(f"{compiler} is not installed")
    flags = [f"-std={standard}", "-Wall", "-Wextra", "-pedantic", "-Werror"]
    result = subprocess.run([compiler, *flags, *arguments], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


def printed_by_a_program(suffix):
    """The integral of z² by the rule in 2-b, and then each number of the rule in a."""
    main = {".h": "main.c", ".hpp": "main.cpp", ".f90": "main.f90"}[suffix]
    Path(main).write_text(FORTRAN_PROGRAM if suffix == ".f90" else C_PROGRAM.format(suffix))
    modules = ["a.f90", "2-b.f90"] if suffix == ".f90" else []
    compile_as(suffix, *modules, main, "-o", "main")
    return subprocess.check_output(["./main"], text=True).split()


@pytest.mark.parametrize("suffix", COMPILERS)
def test_two_rules_compile_together_keep_their_doubles_and_integrate(run, suffix):
    assert run("export", "--degree", 100, "--epsilon", 0, "-o", f"a{suffix}").exit_code == 0
    capcover.write_points(capcover.export(2), f"2-b{suffix}", comments=AWKWARD)
    integral, *numbers = map(float, printed_by_a_program(suffix))
    assert integral == pytest.approx(4 * np.pi / 3, rel=1e-14)
    assert numbers == np.ravel(capcover.export(100, epsilon=0)).tolist()


def test_digits_give_quadruple_precision_in_fortran(run):
    flags = "export", "--degree", 17, "--epsilon", 0.1, "--digits", 34
    for name in ("a.f90", "2-b.f90"):
        assert run(*flags, "-o", name).exit_code == 0
    integral, *numbers = map(Fraction, printed_by_a_program(".f90"))
    assert abs(integral - FOUR_PI / 3) < 1e-31
    rows = [line for line in run(*flags).stdout.splitlines() if line[0] != "#"]
    decimals = map(Fraction, " ".join(rows).split())
    assert len(rows) > 100
    assert max(abs(a - b) for a, b in zip(numbers, decimals, strict=True)) < 1e-34


def test_fortran_takes_the_longest_name_and_more_numbers_than_a_constructor_may_have(run):
    rows = [["-0.0000012345678901234567"] * 3] * 22000
    text = source_code(f"{'n' * 80}.f90", AWKWARD, "theta phi w_1", rows)
    Path("large.f90").write_text(text)
    assert max(map(len, text.splitlines())) <= 132 and text.isascii()
    compile_as(".f90", "-fsyntax-only", "large.f90")


def test_two_rules_of_one_name_do_not_hide_each_other():
    texts = (source_code("a.h", [], "x y z", [[x, "0", "0"]]) for x in ("1", "-1"))
    assert len({text.split()[1] for text in texts}) == 2


def test_julia_gets_a_column_for_each_point():
    text = source_code("My.Rule.jl.gz", ["A note"], "theta phi", [["0", "1e-9"], ["0.5", "3"]])
    assert text == (
        "# A note\nconst My_Rule_n = 2\n# theta phi\nconst My_Rule_theta_phi = reshape(Float64[\n"
        "    0.0, 1e-9,\n    0.5, 3.0,\n], 2, My_Rule_n)\n"
    )


@given(st.text())
def test_any_stem_gives_a_name(stem):
    assert re.fullmatch("[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*", identifier(stem))


def test_names():
    names = {"Gräf--50": "Graf_50", "": "rule", "_a_": "a", "WP": "rule_WP", "7": "rule_7"}
    assert {stem: identifier(stem) for stem in names} == names


@given(st.decimals(-10, 10, places=30))
def test_literals_name_the_right_double_and_ends_go_outward(number):
    assert float(double_literal(f"{number:f}")) == float(number)
    low, high = (double_literal(f"{number:f}", end) for end in ("phi_lo", "phi_hi"))
    assert Fraction(low) <= Fraction(float(low)) <= Fraction(number)
    assert Fraction(number) <= Fraction(float(high)) <= Fraction(high)
    assert float(high) <= np.nextafter(float(low), np.inf)


def test_convert_writes_rectangles_outward_and_says_when_it_rounds(run):
    result = run("convert", catalogue.path(2), "-o", "boxes.hpp")
    assert "some numbers are rounded" in result.stderr and "outward" in result.stderr
    text, boxes = Path("boxes.hpp").read_text(), capcover.load_catalogue(2)
    rows = [row.split(", ") for row in re.findall(r"    \{(.*)\},", text)]
    assert np.array_equal(np.array(rows, float), boxes.to_array())
    assert "boxes_rectangles[boxes_n][4]" in text and boxes.sha256 in text
    Path("short.txt").write_text("# x y z\n0.6 0.8 0\n0 0 1\n0 0 -1\n1 0 0\n")
    assert "rounded" not in run("convert", "short.txt", "-o", "short.h").stderr


@pytest.mark.parametrize(
    "command",
    [
        "export --degree 2 -o x.c",
        "export --degree 2 -o x.f",
        "export --degree 2 -o x.RS.gz",
        "enclose --degree 2 -o x.h",
        "search --degree 2 --epsilon 0 -o x.f90",
    ],
)
def test_a_language_that_is_not_written_is_refused(run, command):
    result = run(*command.split())
    assert result.exit_code == 2 and "cannot be written as" in result.stderr and not os.listdir()


@pytest.mark.parametrize("name", ["x", "x.dat", "x.inc", "sf002.00009", "x.xyz"])
def test_a_name_that_promises_nothing_gets_text(run, name):
    run("export", "--degree", 2, "-o", name)
    assert np.loadtxt(name).shape == (9, 4)


@pytest.mark.parametrize("suffix", COMPILERS)
@pytest.mark.parametrize("flags", ["--degree 17 --epsilon 0.1", "--degree 3 --angles --total 1"])
def test_capcover_reads_back_the_numbers_of_its_text(run, suffix, flags):
    for name in ("rule.txt", f"rule{suffix}"):
        run("export", *flags.split(), "-o", name)
    assert capcover.read_points(f"rule{suffix}") == capcover.read_points("rule.txt")


@pytest.mark.parametrize("suffix", COMPILERS)
def test_rectangles_that_are_read_back_hold_those_that_were_written(run, suffix):
    capcover.write_enclosure(boxes := capcover.load_catalogue(3), f"b{suffix}", comments=AWKWARD)
    for old, new in zip(boxes.boxes, capcover.read_enclosure(f"b{suffix}").boxes, strict=True):
        assert all(
            0 <= float(a - b) * (-1) ** k < 2e-15
            for k, (a, b) in enumerate(zip(old, new, strict=True))
        )


@pytest.mark.parametrize(("ci", "outcome"), [("", pytest.skip.Exception), ("true", OSError)])
def test_a_missing_compiler_fails_only_in_ci(monkeypatch, tmp_path, ci, outcome):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("CI", ci)
    with pytest.raises((pytest.skip.Exception, OSError)) as stopped:
        compile_as(".f90", "--version")
    assert stopped.errisinstance(outcome)
