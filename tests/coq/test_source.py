"""The text that Coq is given. test_kernel.py has Coq itself read the numerals."""

import pytest
from flint import fmpq

import capcover
from capcover.coq import source

BOXES = capcover.load_catalogue(1)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (fmpq(0), "(number [0])"),
        (fmpq(-101, 4), "(- number [25; 250000000000000000])"),
        (fmpq(10**19 + 1, 10**19), "(number [1; 000000000000000000; 100000000000000000])"),
        (fmpq(-22, 7), "(-22 # 7)"),
        (fmpq(-(10**18)), "(-1000000000000000000 # 1)"),
    ],
)
def test_a_decimal_goes_in_groups_that_fit_a_machine_integer(value, text):
    assert source.numeral(value) == text


def test_the_result_states_the_rectangles_the_epsilon_and_only_the_theorems_that_are_named():
    rule, both = (source.result(BOXES, "0.025", x) for x in (["rule"], ["rule", "existence"]))
    assert f"  box {' '.join(map(source.numeral, BOXES.boxes[-1]))}\n]" in rule
    assert "Definition epsilon : Q := 25 # 1000.\n" in rule and source.fraction("0") == "0 # 1"
    assert "Theorem claim : every_choice_is_a_rule 1 epsilon rectangles.\n" in rule
    assert "Theorem existence" not in rule and both.startswith(rule)
    assert "Theorem existence : some_choice_is_a_design 1 rectangles.\n" in both


def test_each_theorem_is_forecast_by_its_own_checker():
    assert "in examine 1 rectangles" in source.examination(BOXES, "rule")
    assert "in examine_existence 1 rectangles" in source.examination(BOXES, "existence")
