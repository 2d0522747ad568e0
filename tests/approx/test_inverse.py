import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from capcover.approx import inverse


@pytest.mark.parametrize("size", [1, 4, 9, 23])
def test_the_inverse_is_right_across_panels_and_takes_no_second_matrix(monkeypatch, size):
    monkeypatch.setattr(inverse, "PANEL", 4)
    matrix = np.random.default_rng(size).standard_normal((size, size))
    memory = matrix.copy()
    result, log_determinant = inverse.inverse_and_log_determinant(memory)
    assert np.shares_memory(result, memory)
    assert matrix @ result == pytest.approx(np.eye(size), abs=1e-11)
    assert log_determinant == pytest.approx(np.linalg.slogdet(matrix)[1])


def test_long_rows_are_factored_in_one_thread(monkeypatch):
    def threads():
        return {p["num_threads"] for p in threadpool_info() if p["internal_api"] == "openblas"}

    monkeypatch.setattr(inverse, "LONGEST_SHARE", 40)
    with threadpool_limits(2):
        if threads() != {2}:
            pytest.skip("it needs OpenBLAS with two threads")
        for size, expected in ((10, {2}), (11, {1})):
            with inverse._safe_threads(np.eye(size)):
                assert threads() == expected
            assert threads() == {2}


def test_a_singular_matrix_has_no_inverse():
    assert inverse.invert_in_place(np.ones((3, 3))) is None
