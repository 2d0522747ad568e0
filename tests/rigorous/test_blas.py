from itertools import pairwise

import numpy as np
import pytest

from capcover.errors import ArithmeticFault
from capcover.rigorous import blas
from support.machines import worst_gemm


def whole_numbers(shape, seed, most=9):
    return np.random.default_rng(seed).integers(-most, most + 1, shape)


def multiply(left, right, run=None):
    return np.hstack([panel for _, panel in blas.RightFactor(right, run).panels(left)])


def spoil(monkeypatch, place, change):
    def gemm(left, right):
        product = left @ right
        product[place] += change
        return product

    monkeypatch.setattr(blas, "gemm", gemm)


@pytest.mark.parametrize("length", [1, 6, 7, 13])
@pytest.mark.parametrize("most", [1, 3, 7])
def test_slices_are_a_partition_into_the_fewest_pieces(length, most):
    pieces = blas.slices(length, most)
    assert (pieces[0].start, pieces[-1].stop) == (0, length)
    assert all(a.stop == b.start for a, b in pairwise(pieces))
    assert all(0 < piece.stop - piece.start <= most for piece in pieces)
    assert (len(pieces) - 1) * most < length


def test_single_precision_is_summed_in_doubles():
    column = np.array([[1], [2.0**-20]], np.float32)
    assert blas.square_sums(column) == [1 + 2.0**-40]
    assert blas.apply(column.T, np.array([1, 2.0**-20])) == [1 + 2.0**-40]


@pytest.mark.parametrize("run", [None, 1, 4, 50])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_panels_make_up_the_product_and_roundings_are_counted(monkeypatch, run, dtype):
    left, right, lengths = whole_numbers((3, 11), 0), whole_numbers((11, 5), 1), []
    monkeypatch.setattr(blas, "PANEL", 3)
    monkeypatch.setattr(blas, "gemm", lambda a, b: lengths.append(len(b)) or a @ b)
    product = multiply(left.astype(dtype), right.astype(np.float32), run)
    assert product.dtype == dtype and np.array_equal(product, left @ right)
    assert max(lengths) <= (run or 11)
    assert blas.RightFactor(1.0 * right, run).roundings == max(lengths) + len(lengths) // 2 - 1


def test_the_right_factor_is_never_rounded():
    with pytest.raises(TypeError):
        multiply(np.ones((1, 1), np.float32), np.ones((1, 1)))


@pytest.mark.parametrize("scale", [2.0**-12, 1.0, 2.0**30])
@pytest.mark.parametrize("change", [1e-10, -1e-10, np.nan, np.inf])
def test_one_wrong_entry_is_caught(monkeypatch, scale, change):
    left, right = (scale * whole_numbers(shape, 0, 1) for shape in [(3, 6), (6, 4)])
    for place in np.ndindex(3, 4):
        spoil(monkeypatch, place, change * scale**2)
        with pytest.raises(ArithmeticFault):
            multiply(left, right)


def test_wrong_entries_that_cancel_are_caught(monkeypatch):
    spoil(monkeypatch, 0, [1, -1])
    with pytest.raises(ArithmeticFault):
        multiply(np.ones((2, 2)), np.ones((2, 2)))
    with pytest.raises(ArithmeticFault):
        blas.integer_product(whole_numbers((2, 2), 0), whole_numbers((2, 2), 1))


@pytest.mark.parametrize(
    ("dtype", "inner", "scale"),
    [(np.float32, 20, 1), (np.float64, 600, 2.0**20), (np.float32, 20, 2.0**-66)],
)
def test_rounding_and_flushing_are_no_fault(monkeypatch, dtype, inner, scale):
    monkeypatch.setattr(blas, "gemm", worst_gemm(1))
    left = np.full((1, inner), scale, dtype)
    assert multiply(left, left.T)[0, 0] != inner * scale**2


def test_the_integer_product_is_exact_up_to_its_limit():
    left, right = whole_numbers((3, 1024), 0, 2**20), whole_numbers((1024, 4), 1, 2**20)
    assert np.array_equal(blas.integer_product(left, right), left.astype(object) @ right)
    one = np.array([[1]])
    assert blas.integer_product(one, np.array([[2**53 - 1]])) == 2**53 - 1
    for large in (2**53, -(2**53)):
        with pytest.raises(ArithmeticFault):
            blas.integer_product(one, np.array([[1, large]]))


@pytest.mark.parametrize("change", [1, -1, 2.0**52, 2.0**64, np.nan])
def test_one_wrong_integer_is_caught(monkeypatch, change):
    for place in np.ndindex(3, 4):
        spoil(monkeypatch, place, change)
        with pytest.raises(ArithmeticFault):
            blas.integer_product(whole_numbers((3, 6), 0), whole_numbers((6, 4), 1))


def test_times_gives_the_whole_product_however_wide(monkeypatch):
    monkeypatch.setattr(blas, "PANEL", 2)
    right = np.arange(10.0).reshape(2, 5)
    assert np.array_equal(blas.RightFactor(right).times(np.eye(2)), right)
