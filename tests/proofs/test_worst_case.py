import pytest
from flint import arb, fmpq

from capcover import InputError, NotProvedError, PointSet
from capcover.proofs import worst_case
from capcover.proofs.worst_case import measure_error

UP, DOWN = (fmpq(0), fmpq(0), fmpq(1)), (fmpq(0), fmpq(0), fmpq(-1))


@pytest.mark.parametrize("rows", [(UP, DOWN), (UP, DOWN, DOWN, UP)])
def test_two_antipodes_however_often_they_are_listed(rows):
    """For s < 2, E² = V − 2^{2s−2}/2, which is 1/3 at s = 3/2."""
    low, high = measure_error(PointSet(rows), fmpq(3, 2), print).bounds["worst_case_error"]
    assert low**2 < fmpq(1, 3) < high**2 and high - low < fmpq(1, 2**100)


@pytest.mark.parametrize("s", [fmpq(1, 2), fmpq(1), fmpq(2), fmpq(100), fmpq(201, 2)])
def test_s_out_of_range(s):
    with pytest.raises(InputError, match="s must lie"):
        measure_error(PointSet((UP, DOWN)), s, print)


def test_the_precision_rises_until_the_square_is_positive_and_has_40_bits(monkeypatch):
    squares, steps = [arb(4, 2.0**-30), arb(-4), arb(0), arb(4, 2.0**-39)], []
    monkeypatch.setattr(worst_case, "squared_error", lambda *_: squares.pop(0))
    low, high = measure_error(PointSet((UP,)), fmpq(3, 2), steps.append).bounds["worst_case_error"]
    assert low < 2 < high and steps[-1] == "summing the kernel at 1024 bits"
    monkeypatch.setattr(worst_case, "squared_error", lambda *_: arb(0, 1))
    with pytest.raises(NotProvedError, match="4096 bits do not resolve"):
        measure_error(PointSet((UP,)), fmpq(3, 2), print)
