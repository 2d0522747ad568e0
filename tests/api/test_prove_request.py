from dataclasses import replace

import numpy as np
import pytest

import capcover
from capcover import InputError, read_points
from capcover.api.prove_request import degree_in_name, require_options, resolve_requests
from capcover.model import Origin
from support.symmetric import gauss, lebedev

DESIGN, RULE = capcover.export(3).xyz, lebedev(5)


def resolved(table, name="table", **options):
    return resolve_requests(replace(read_points(table), origin=Origin(name)), **options)


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        (DESIGN, {}, [("0", 3)]),
        (DESIGN, {"degree": 2.0}, [("0", 2)]),
        (DESIGN, {"epsilon": 0.1}, [("0.1", 3)]),
        (RULE, {}, [(None, 5)]),
        (RULE, {"name": "lebedev_003.txt"}, [(None, 3)]),
        (RULE, {"name": "lebedev_014.txt"}, [(None, 5)]),
        (RULE, {"name": "lebedev_214"}, [(None, 214)]),
        (RULE, {"name": "lebedev_0"}, [(None, 5)]),
        (RULE, {"epsilon": "0.0"}, [("0", 3)]),
        (RULE, {"degree": 4}, [("0", 4), (None, 4)]),
        (RULE[:, :3], {"epsilon": 0.07}, [("0.07", 5)]),
        (np.c_[RULE[:, :3], [1 / 14] * 14], {"epsilon": 0.07}, [("0.07", 3)]),
        (RULE[:, :3], {"epsilon": 0.06}, [("0.06", 3)]),
    ],
)
def test_the_requests(table, options, expected):
    assert [(x.epsilon, x.degree) for x in resolved(table, **options)] == expected


def test_only_a_move_that_is_given_allows_a_repair():
    (usual,), (given,) = resolved(DESIGN), resolved(DESIGN, max_move=1e-4)
    assert usual.max_move == given.max_move and (usual.may_repair, given.may_repair) == (
        False,
        True,
    )


@pytest.mark.parametrize("rule", [RULE, lebedev(23), gauss(6, 12)], ids=len)
def test_weights_that_are_left_out_are_found_again(rule):
    (request,) = resolved(rule[:, :3], epsilon=0.99)
    assert request.degree == resolved(rule)[0].degree
    assert request.start.weight_array() == pytest.approx(rule[:, 3], rel=1e-11)


@pytest.mark.parametrize(
    ("table", "degree"), [(RULE, 5), (DESIGN.round(8), 3), (RULE[:, :3], 6), (RULE[:, :3], 200)]
)
def test_no_weights_are_solved_for_where_that_is_needless_or_useless(table, degree):
    assert resolved(table, degree=degree, epsilon=0.5)[0].start is None


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"epsilon": 1}, "ε must"),
        ({"epsilon": -0.1}, "ε must"),
        ({"max_move": -1e-9}, "largest move"),
        ({"max_move": 1.1}, "largest move"),
        ({"degree": 0}, "degree"),
        ({"digits": 5}, "6 to 1000"),
        ({"digits": 20.0}, "6 to 1000"),
        ({"digits": 6, "max_move": 9e-6}, "too few"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        require_options(**options)


def test_options_at_their_limits():
    for degree, epsilon, max_move, digits in ((214, np.float64(0), 1, 1000), (None, None, 1e-5, 6)):
        require_options(degree, epsilon, max_move, digits)
        (request,) = resolve_requests(read_points(DESIGN), degree, epsilon, max_move, digits)
        assert request.digits == digits


def test_a_table_beyond_the_last_degree_is_not_proved_at_a_lower_one(monkeypatch):
    monkeypatch.setattr("capcover.api.prove_request.MAX_DEGREE", 2)
    octahedron = [[0, 0, 1], [0, 0, -1], [0, 1, 0], [0, -1, 0], [1, 0, 0], [-1, 0, 0]]
    with pytest.raises(capcover.InputError, match="seems to have the degree 3, and `prove` ends"):
        capcover.prove(octahedron)
    assert capcover.prove(octahedron, 2).proved


def test_no_weights_are_solved_for_if_equal_ones_are_asked_for():
    assert resolved(RULE[:, :3], degree=5)[0].start is None


@pytest.mark.parametrize("last", [3, 5])
def test_the_degree_that_is_found_may_be_the_last_one(monkeypatch, last):
    monkeypatch.setattr("capcover.api.prove_request.MAX_DEGREE", last)
    assert resolved(RULE[:, :3], epsilon=0.07)[0].degree == last


def test_a_zero_in_the_name_is_no_degree():
    assert degree_in_name(replace(read_points(RULE), origin=Origin("lebedev_0"))) is None
