import itertools

import numpy as np
import pytest

from capcover import limits
from capcover.approx.search import walks
from capcover.approx.search.descent import System
from capcover.approx.search.symmetries import Shape
from capcover.approx.search.walks import Search
from capcover.approx.transform import to_angles
from support.rules import assert_exact


def test_weights_stay_strictly_inside_their_bounds():
    weights = System(4, 0.1, Shape("C1", 12)).weights(np.array([-np.pi / 2, np.pi / 2]))
    assert 0.9 + 1e-6 < weights[0] < 0.9001 and 1.111 < weights[1] < 1 / 0.9 - 1e-6


@pytest.mark.parametrize(("degree", "epsilon", "size"), [(21, 0, 234), (38, 0.1, 534)])
def test_a_few_thousand_steps_find_a_rule_near_the_count(degree, epsilon, size):
    steps = itertools.islice(Search(degree, epsilon, size, 0), 10_000)
    table = next(filter(None, steps)).table()
    assert len(table) == size
    assert_exact(table[:, :3], table[:, 3], degree)


def test_a_singular_design_is_told_from_a_regular_one():
    """z³ − z is stationary at the corners of a cube, if z is the axis of a face."""
    system = System(3, 0, Shape("C4", 2))
    cube = system.state(to_angles(np.array([[1.0, 1, 1], [1, 1, -1]])))
    assert cube.cost < 1e-25 and not system.is_regular(cube)
    system = System(3, 0, Shape("S6", 1))
    octahedron = system.state(to_angles(np.array([[np.sqrt(2), 0, 1]])))
    assert octahedron.cost < 1e-25 and system.is_regular(octahedron)


def test_points_that_nearly_meet_are_not_proposed(monkeypatch):
    assert any(itertools.islice(Search(7, 0, 24, 0), 500))
    monkeypatch.setattr(walks, "CLOSEST", 7)
    assert not any(itertools.islice(Search(7, 0, 24, 0), 500))


def test_shapes_that_do_not_fit_in_memory_are_left_out(monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 0)
    assert not list(Search(7, 0, 24, 0))
