"""Each fact about an enclosure is true of the quantity that it names."""

from functools import cache
from itertools import combinations, islice, product
from types import SimpleNamespace

import numpy as np
import pytest
from flint import fmpq

import capcover
from capcover import limits
from capcover.model import Enclosure
from capcover.progress import silent
from capcover.proofs import enclosure as measuring
from capcover.proofs.enclosure import Measurement
from capcover.proofs.engines import BlasEngine
from capcover.rigorous import blas
from capcover.rigorous.exact import Point
from capcover.rigorous.weights import least_epsilon
from capcover.theorems import existence
from capcover.theorems.facts import Facts
from support import oracles
from support.oracles import box_around, dist, holds, interval, just_above, point_in, q, sqrt

T = 2
CORNERS = list(product((0, 1), repeat=2))


@cache
def design():
    return [box.centre for box in capcover.load_catalogue(T).boxes]


def boxes_near_the_design(offset, width):
    rng = np.random.default_rng(0)
    moves, widths = offset * rng.normal(size=(9, 2)), width * rng.uniform(0.5, 1, (9, 2))
    centres = [
        Point(x.theta + q(a), x.phi + q(b)) for x, (a, b) in zip(design(), moves, strict=True)
    ]
    return tuple(box_around(x, *h) for x, h in zip(centres, widths, strict=True))


def spy_on_moves(monkeypatch):
    moved, honest = [], measuring.move
    monkeypatch.setattr(measuring, "move", lambda *a: moved.append(honest(*a)) or moved[-1])
    return moved


def check_witness(facts, centres, points):
    moves = list(map(dist, centres, points))
    assert just_above(facts.witness["shift_upper"], max(moves), 1e-20)
    assert just_above(facts.witness["path_upper"], sqrt(sum(x * x for x in moves)), 1e-20)
    assert just_above(facts.witness["residual_upper"], oracles.residual(points, T), 1e-6)


@pytest.mark.parametrize("engine", ["blas", "arb"])
def test_bounds_and_witnesses(monkeypatch, engine):
    boxes, moved = boxes_near_the_design(1e-4, 1e-3), spy_on_moves(monkeypatch)
    centres = [box.centre for box in boxes]
    radii = [max(dist(box.centre, point_in(box, *at)) for at in CORNERS) for box in boxes]
    pairs = {(i, j): dist(centres[i], centres[j]) for i, j in combinations(range(9), 2)}
    nearest = [min(d for pair, d in pairs.items() if i in pair) for i in range(9)]
    true = {
        "radius": max(radii),
        "separation": min(d - radii[i] - radii[j] for (i, j), d in pairs.items()),
        "centre_separation": min(nearest),
        "largest_neighbour_distance": max(nearest),
        "centre_residual": oracles.residual(centres, T),
        "inverse_norm": oracles.inverse_norm(centres, T),
        "centre_epsilon": oracles.epsilon(oracles.shifts(centres, T)),
    }
    measurement = Measurement(Enclosure(boxes), engine, False, silent)
    assert measurement.facts.bounds.keys() == true.keys()
    for name, value in true.items():
        assert holds(measurement.facts.bounds[name], value, value / 10**7), name
    sigma = oracles.least_singular_value([oracles.harmonics(x, T) for x in centres])
    for facts in islice(measurement.with_witnesses(), 3):
        check_witness(facts, centres, [centres, *moved][-1])
        assert sigma / 4 < facts.witness["sigma_lower"] < sigma
    assert len(moved) == 2


@pytest.mark.parametrize("step", [0.0, 1e-3, 10.0])
def test_a_bad_newton_step_is_measured_as_it_is(monkeypatch, step):
    boxes, moved = boxes_near_the_design(1e-4, 1e-9), spy_on_moves(monkeypatch)
    monkeypatch.setattr(measuring, "newton_step", lambda angles, *_: np.full_like(angles, step))
    centres = [box.centre for box in boxes]
    for facts in Measurement(Enclosure(boxes), "blas", False, silent).with_witnesses():
        check_witness(facts, centres, [centres, *moved][-1])
        assert not facts.inside


@pytest.mark.parametrize("width", [1e-7, 1e-2])
def test_the_witnesses_of_the_sharp_epsilon(monkeypatch, width):
    calls, honest = [], BlasEngine.enclose_shifts

    def spy(engine, points, sums, inverse_norm):
        calls.append((points, inverse_norm, honest(engine, points, sums, inverse_norm)))
        return calls[-1][2]

    monkeypatch.setattr(BlasEngine, "enclose_shifts", spy)
    for offset in (width / 10, -width / 10):
        boxes = boxes_near_the_design(offset, width)
        facts = Measurement(Enclosure(boxes), "blas", True, silent).facts
        centres, witness = tuple(box.centre for box in boxes), facts.witness
        shift = max(map(abs, oracles.shifts(centres, T)))
        assert just_above(witness["centre_shift_upper"], shift, 1e-9)

        def variation(column, boxes=boxes):
            def value(point):
                return sum(a * b for a, b in zip(oracles.harmonics(point, T), column, strict=True))

            changes = ([value(point_in(b, *at)) - value(b.centre) for at in CORNERS] for b in boxes)
            return sum(max(map(abs, each)) for each in changes)

        g = max(map(variation, oracles.lagrange(centres, T)))
        assert just_above(witness["variation_upper"], g, 100 * width)

        corner, inverse_norm, balls = calls[-1]
        assert all(
            x in [point_in(b, *at) for at in CORNERS] for x, b in zip(corner, boxes, strict=True)
        )
        assert inverse_norm == facts.bounds["inverse_norm"].upper / (1 - witness["variation_upper"])
        assert witness["corner_epsilon_lower"] == least_epsilon(balls).lower
        assert g / 2 < witness["corner_epsilon_lower"] <= oracles.epsilon(oracles.shifts(corner, T))


def test_the_variation_is_the_upper_end_of_its_enclosure(monkeypatch):
    found, honest = [], BlasEngine.maximise
    monkeypatch.setattr(BlasEngine, "maximise", lambda *a: found.append(honest(*a)) or found[-1])
    facts = Measurement(Enclosure(boxes_near_the_design(0, 1e-4)), "blas", True, silent).facts
    assert facts.witness["variation_upper"] == found[-1][0].upper


def test_the_centres_count_if_the_corner_is_better(monkeypatch):
    boxes = boxes_near_the_design(1e-4, 1e-3)
    inside = dict(zip(boxes, design(), strict=True))
    monkeypatch.setattr(measuring, "_corner", lambda box, *_: inside[box])
    facts = Measurement(Enclosure(boxes), "blas", True, silent).facts
    assert facts.witness["corner_epsilon_lower"] == facts.bounds["centre_epsilon"].lower


@pytest.mark.parametrize("variation", [interval(0.5, 1), interval(0.5, 2), None], ids=str)
def test_no_corner_is_measured_without_a_variation_below_one(monkeypatch, variation):
    honest = BlasEngine.maximise

    def maximise(engine, seminorm):
        found, column = honest(engine, seminorm)
        return found if engine.inverse_norm is None else variation, column

    monkeypatch.setattr(BlasEngine, "maximise", maximise)
    facts = Measurement(Enclosure(boxes_near_the_design(0, 1e-4)), "blas", True, silent).facts
    assert "corner_epsilon_lower" not in facts.witness


def test_the_corners_of_a_rectangle():
    box = box_around((1, 2), 0.25, 0.5)
    assert all(measuring._corner(box, *at) == point_in(box, *at) for at in CORNERS)


def test_a_design_is_inside_only_if_lemma_16_says_so(monkeypatch):
    boxes, moved = boxes_near_the_design(1e-6, 1e-3), spy_on_moves(monkeypatch)
    boxes = (box_around((0.001, 0), 1e-5, 1e-5), *boxes[1:])  # the design's pole is not in it
    calls, honest = [], existence.is_inside
    monkeypatch.setattr(existence, "is_inside", lambda *a: calls.append(a) or honest(*a))
    for facts in Measurement(Enclosure(boxes), "blas", False, silent).with_witnesses():
        w, k = facts.witness, oracles.lipschitz(T)
        rho = oracles.reach(w["sigma_lower"] - k * w["path_upper"], k, w["residual_upper"])
        assert calls[-1][:2] == (boxes, [[box.centre for box in boxes], *moved][-1])
        assert just_above(calls[-1][2], rho) and not facts.inside
    measurement = Measurement(capcover.load_catalogue(T), "blas", False, silent)
    assert any(facts.inside for facts in measurement.with_witnesses())


def test_a_singular_matrix_has_no_witnesses():
    boxes = (box_around((fmpq(1), fmpq(1)), 0, 0),) * 4
    measurement = Measurement(Enclosure(boxes), "blas", True, silent)
    assert list(measurement.with_witnesses()) == [] and measurement.facts.witness == {}
    assert "inverse_norm" not in measurement.facts.bounds


def test_the_second_engine_uses_no_blas_and_gives_no_sharp_bound(monkeypatch):
    enclosure = Enclosure(boxes_near_the_design(0, 1e-4))
    assert Measurement(enclosure, "blas", False, silent).facts.witness == {}
    monkeypatch.delattr(blas, "gemm")
    measurement = Measurement(enclosure, "arb", True, silent)
    assert measurement.facts.witness == {} and next(measurement.with_witnesses()).inside


@pytest.mark.parametrize("moved", [None, (0, "theta"), (1, "phi")], ids=str)
def test_pinned_steps_come_first_where_both_angles_are_zero(monkeypatch, moved):
    centres, masks, honest = list(design()), [], measuring.newton_step
    if moved:
        centres[moved[0]] = centres[moved[0]]._replace(**{moved[1]: q(1e-9)})
    monkeypatch.setattr(measuring, "newton_step", lambda *a: masks.append(a[3]) or 0 * honest(*a))
    boxes = tuple(box_around(x, 0, 0) for x in centres)
    list(Measurement(Enclosure(boxes), "blas", False, silent).with_witnesses())
    assert [mask.all() for mask in masks] == ([True] if moved else [False, True])


def test_centres_far_from_a_design_hold_none():
    measurement = Measurement(Enclosure(boxes_near_the_design(0.1, 1e-3)), "blas", False, silent)
    assert not next(measurement.with_witnesses()).inside


def test_a_degree_that_does_not_fit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 0)
    with pytest.raises(capcover.InputError):
        Measurement(Enclosure(boxes_near_the_design(0, 0)), "blas", False, silent)


def test_the_sharp_witnesses_can_be_added_later():
    enclosure = Enclosure(boxes_near_the_design(0, 1e-4))
    later = Measurement(enclosure, "blas", False, silent)
    later.sharpen()
    assert later.facts == Measurement(enclosure, "blas", True, silent).facts


@pytest.mark.parametrize(
    ("offset", "assume", "sought"), [(1e-6, False, True), (1e-6, True, False), (0.1, False, False)]
)
def test_a_design_is_sought_unless_it_is_assumed_or_refuted(offset, assume, sought):
    enclosure = Enclosure(boxes_near_the_design(offset, 1e-4))
    measurement = Measurement(enclosure, "blas", False, silent)
    facts = measuring.published_facts(enclosure, measurement, assume)
    assert ("residual_upper" in facts.witness) == sought
    assert facts.bounds == measurement.facts.published().bounds != measurement.facts.bounds


@pytest.mark.parametrize(("distance", "refuted"), [(1.5, False), (2, False), (2.001, True)])
def test_only_a_distance_beyond_the_whole_radius_refutes(monkeypatch, distance, refuted):
    monkeypatch.setattr(measuring, "design_distance_lower", lambda *_: q(distance))
    assert measuring.is_refuted(T, Facts({"radius": interval(1, 2)})) is refuted


def choice_among(monkeypatch, witnesses, flat=None):
    """With rad in [1, 2] and witnesses (distance, inside): which is published, and how many were
    measured. `flat` is the position of a half-width that is zero."""
    widths, measured = [1e-3 * (i != flat) for i in range(18)], []
    boxes = tuple(box_around(x, *widths[2 * i : 2 * i + 2]) for i, x in enumerate(design()))

    def facts(number, distance=None, inside=False):
        published = Facts({"radius": interval(1, 2)}, {"n": number, "distance": distance}, inside)
        return SimpleNamespace(published=lambda: published)

    def with_witnesses():
        for number, (distance, inside) in enumerate(witnesses):
            measured.append(number)
            yield facts(number, distance and q(distance), inside)

    monkeypatch.setattr(measuring, "is_refuted", lambda *_: False)
    monkeypatch.setattr(measuring, "design_distance", lambda _, facts: facts.witness["distance"])
    measurement = SimpleNamespace(facts=facts(None), with_witnesses=with_witnesses)
    found = measuring.published_facts(Enclosure(boxes), measurement, False)
    return found.witness["n"], len(measured)


@pytest.mark.parametrize(
    ("witnesses", "published", "measured"),
    [
        ([], None, 0),
        ([(None, False), (5, False), (3, False), (3, False), (4, False), (None, False)], 2, 6),
        ([(3, True), (2, False), (3, True)], 1, 3),
        ([(1, False), (1.5, True), (0.5, True)], 1, 2),
    ],
)
def test_the_best_witness_is_near_then_inside_then_nearest(
    monkeypatch, witnesses, published, measured
):
    assert choice_among(monkeypatch, witnesses) == (published, measured)


@pytest.mark.parametrize(("flat", "steps"), [(0, 2), (1, 2), (2, 1), (3, 2), (4, 1), (17, 1)])
def test_only_the_pinned_angles_may_be_flat_round_a_design(monkeypatch, flat, steps):
    assert choice_among(monkeypatch, [(1, False), (1, True)], flat) == (steps - 1, steps)


def test_the_options():
    for engine, sharp in [("blas", False), ("blas", True), ("arb", False)]:
        assert measuring.require_options(engine, sharp) is None
    for engine, sharp, cause in [("arb", True, "default engine"), ("gpu", False, "'gpu'")]:
        with pytest.raises(capcover.InputError, match=cause):
            measuring.require_options(engine, sharp)
