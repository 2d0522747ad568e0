"""The search from a spiral, at a degree where it takes a second."""

import numpy as np
import pytest

from capcover import InputError, NotProvedError, prove
from capcover.api.library_spiral import approx_design
from capcover.approx.search import spiral

DEGREE = 100


def test_an_interrupted_search_goes_on_to_a_design_that_can_be_proved(tmp_path):
    def interrupt(text):
        if "step 3 " in text:
            raise KeyboardInterrupt

    state, said = tmp_path / "state.npz", []
    with pytest.raises(KeyboardInterrupt):
        approx_design(DEGREE, state, interrupt)
    found = approx_design(DEGREE, state, said.append)
    assert said[0].startswith("tabulating ") and said[1].startswith("after step 4 ")
    assert prove(found.table()[:, :3], DEGREE, epsilon=0).proved
    assert np.array_equal(approx_design(DEGREE, state, pytest.fail).table(), found.table())


@pytest.mark.parametrize("degree", [250, 325, 400, 500, 700, 1000])
def test_the_size_is_near_the_least(degree):
    assert 1.04 < spiral.shape_of(degree).size / ((degree + 1) ** 2 / 2) <= 1.05


def test_a_domain_that_never_has_the_right_number_of_points_is_passed_over(monkeypatch):
    """That happens at degree 400."""
    usual = spiral._in_one_domain
    monkeypatch.setattr(spiral, "_in_one_domain", lambda n, c: usual(n, c) if c[2] > 1 else [])
    start = spiral.start(DEGREE)
    assert start.attempt >= 1 and start.angles.shape == (2, spiral.shape_of(DEGREE).free)


def test_a_stall_and_a_wrong_state_are_reported(tmp_path, monkeypatch):
    state = tmp_path / "state.npz"
    monkeypatch.setattr(spiral.System, "improve", lambda self, *unchanged: unchanged)
    starts = []
    for _ in range(2):
        with pytest.raises(NotProvedError, match="has stalled"):
            approx_design(DEGREE, state)
        starts.append(np.load(state)["angles"])
    assert not np.allclose(*starts)
    with pytest.raises(InputError, match="another search"):
        approx_design(DEGREE + 10, state)
    state.write_bytes(state.read_bytes()[:100])
    with pytest.raises(InputError, match="damaged or cut off"):
        approx_design(DEGREE, state)
    with pytest.raises(InputError, match="too low"):
        approx_design(5, state)
