"""Lemma 19."""

from functools import partial
from itertools import product

import numpy as np
import pytest
from flint import fmpq

from capcover.rigorous.exact import Interval
from capcover.rigorous.geometry import cap_radius
from capcover.rigorous.matrices import HarmonicMatrix
from capcover.rigorous.variation import Variation
from support import oracles
from support.oracles import AWKWARD, PI, box_around, ends, holds, point_in, q, scatter, sqrt

T = 3
COLUMNS = np.random.default_rng(0).normal(size=(16, 2)).astype(np.float32)
BOXES = {
    "narrow": [box_around(x, 1e-6 * j, 2e-6) for j, x in enumerate(scatter(3))],
    "wide": [box_around(x, 0.05, 0.02 * j) for j, x in enumerate(scatter(3))],
    "awkward": [box_around(x, 1e-3, 1e-4) for x in AWKWARD],
    "round a pole": [box_around(AWKWARD[1], 1e-3, 3), box_around((1, 2), 1e-3, 1e-3)],
    "points": [box_around(x, 0, 0) for x in scatter(2)],
}


def seminorm(boxes, radii=None):
    matrix = HarmonicMatrix.at([box.centre for box in boxes], T)
    variation = Variation(matrix.degree, boxes, radii or [cap_radius(box) for box in boxes])
    return partial(variation, matrix.gradient())


def dot(values, column):
    return sum(x * q(c) for x, c in zip(values, column, strict=True))


@pytest.mark.parametrize("name", BOXES)
def test_the_seminorm_bounds_the_variation(name):
    boxes, column, total = BOXES[name], COLUMNS[:, 0], 0
    for box in boxes:
        centre = dot(oracles.harmonics(box.centre, T), column)
        grid = (point_in(box, *at) for at in product([0, fmpq(1, 3), 1], repeat=2))
        total += max(abs(dot(oracles.harmonics(x, T), column) - centre) for x in grid)
    assert total <= ends(seminorm(boxes)(COLUMNS)[0]).upper <= 10 * total + q(1e-20)


@pytest.mark.parametrize("name", BOXES)
@pytest.mark.parametrize(("dtype", "width"), [(np.float32, 1e-4), (np.float64, 1e-12)])
def test_the_seminorm_is_that_of_the_lemma(name, dtype, width):
    boxes = BOXES[name]
    radii = [Interval(fmpq(0), cap_radius(box).upper) for box in boxes]
    for ball, column in zip(seminorm(boxes, radii)(COLUMNS.astype(dtype)), COLUMNS.T, strict=True):
        size, lemma = sqrt(sum(q(c) ** 2 for c in column)) * (T + 1) / sqrt(4 * PI), 0
        for box, radius in zip(boxes, radii, strict=True):
            if box.half_widths[1] == 3:
                lemma += T * radius.upper * size
                continue
            slopes = [abs(dot(x, column)) for x in oracles.derivatives(box.centre, T)]
            lemma += dot(slopes, box.half_widths) + T**2 * sum(box.half_widths) ** 2 * size / 2
        assert holds(ball, lemma, q(width) * lemma + q(1e-20))


def test_widths_are_rounded_up():
    boxes = [box_around((1, 1), fmpq(1, 30), fmpq(1, 10)), box_around((2, 1), fmpq(1, 2**1100), 0)]
    weights = seminorm(boxes).func._weights
    assert q(weights[0]) > fmpq(1, 3) and weights[1] > 0


@pytest.mark.parametrize("value", [np.nan, np.inf, 2.0**41])
def test_a_wild_column_gives_no_bound(value):
    assert seminorm(BOXES["narrow"])(np.full((16, 1), value)) is None
