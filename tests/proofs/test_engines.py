"""Both engines against exact inverses, and the default one against bad proposals."""

import numpy as np
import pytest
from flint import fmpq

import capcover
from capcover import limits
from capcover.approx import cauchy
from capcover.approx import inverse as proposals
from capcover.approx.bands import propose_bands
from capcover.formats.shipped import catalogue
from capcover.progress import silent
from capcover.proofs import engines
from capcover.proofs.engines import ArbEngine, BlasEngine
from capcover.rigorous.floats import proof_arithmetic
from capcover.rigorous.products import product_norms
from support import oracles
from support.oracles import holds, least_singular_value, q, scatter

T, POINTS = 2, scatter(9)


def is_true(engine, points=POINTS):
    """Each bound that the engine gives is true."""
    assert all(map(holds, engine.sums, oracles.weyl_sums(points, T)))
    if engine.inverse_norm is None:
        return engine.sigma_lower is None and engine.shifts == []
    sigma = least_singular_value([oracles.harmonics(point, T) for point in points])
    return (
        holds(engine.inverse_norm, oracles.inverse_norm(points, T))
        and all(holds(*pair) for pair in zip(engine.shifts, oracles.shifts(points, T), strict=True))
        and (engine.sigma_lower is None or 0 < engine.sigma_lower <= sigma * q(1 + 1e-6))
    )


@pytest.mark.parametrize("start", [ArbEngine, BlasEngine])
@pytest.mark.parametrize("gap", [1, 1e-7], ids=["scattered", "beyond single precision"])
def test_the_bounds_are_true_and_narrow(start, gap):
    points = [*POINTS[:8], POINTS[0]._replace(theta=POINTS[0].theta + q(gap))]
    engine = start(points, T, silent)
    assert engine.sigma_lower is not None and is_true(engine, points)
    assert oracles.close(*engine.inverse_norm, 1e-8 if gap == 1 else 1e-5)
    assert gap < 1 or all(shift.rad() < 1e-10 for shift in engine.shifts)
    assert all(map(holds, engine.weyl_sums(POINTS[:2]), oracles.weyl_sums(POINTS[:2], T)))


@pytest.mark.parametrize("start", [ArbEngine, BlasEngine])
@pytest.mark.parametrize(
    "points",
    [
        [*POINTS[:8], POINTS[0]],
        [point._replace(theta=fmpq(1 + j % 2)) for j, point in enumerate(POINTS)],
    ],
    ids=["a repeated point", "two circles"],
)
def test_a_singular_matrix_never_passes(start, points):
    engine = start(points, T, silent)
    assert engine.inverse_norm is None and is_true(engine, points)


def with_entry(value):
    def spoil(array):
        array = array.copy()
        array.flat[-1] = value
        return array

    return spoil


SPOILERS = {
    "too small": lambda r: 0.3 * r,
    "too large": lambda r: 1.7 * r,
    "negated": lambda r: -r,
    "zero": np.zeros_like,
    "noisy": lambda r: r + 0.02 * np.random.default_rng(0).normal(size=r.shape).astype(r.dtype),
    "reordered": lambda r: np.roll(r, 1, -1),
    "NaN": with_entry(np.nan),
    "infinite": with_entry(np.inf),
    "huge": with_entry(1e30),
}


@pytest.mark.parametrize("spoiler", SPOILERS)
@pytest.mark.parametrize("proposal", ["invert_in_place", "refine_columns", "solve_transposed"])
def test_a_bad_proposal_gives_true_bounds_or_none(monkeypatch, proposal, spoiler):
    honest = getattr(proposals, proposal)
    monkeypatch.setattr(proposals, proposal, lambda *a: SPOILERS[spoiler](honest(*a)))
    engine = BlasEngine(POINTS, T, silent)
    assert is_true(engine)
    usable = proposal != "invert_in_place" or spoiler in ("too small", "too large", "noisy")
    assert (engine.inverse_norm is not None) == usable


@pytest.mark.parametrize("spoiler", SPOILERS)
def test_a_bad_inverse_from_the_recurrence_loses_no_proof(monkeypatch, spoiler):
    seen, honest = [], cauchy.invert
    monkeypatch.setattr(engines, "MIN_FAST_DEGREE", T)
    monkeypatch.setattr(limits, "available_memory", lambda: 0)
    monkeypatch.setattr(
        cauchy, "invert", lambda *a: seen.append(1) or SPOILERS[spoiler](honest(*a))
    )
    with proof_arithmetic():
        engine = BlasEngine(POINTS, T, silent)
    assert seen == [1] and is_true(engine) and oracles.close(*engine.inverse_norm, 1e-8)


@pytest.mark.parametrize(
    ("least", "is_level", "tried"),
    [(T, False, []), (T + 1, False, ["float32"]), (T, True, ["float32"])],
)
def test_lapack_serves_small_degrees_and_shared_latitudes(monkeypatch, least, is_level, tried):
    points = [*POINTS[:8], POINTS[8]._replace(theta=POINTS[0 if is_level else 8].theta)]
    seen, honest = [], proposals.invert_in_place
    monkeypatch.setattr(engines, "MIN_FAST_DEGREE", least)
    monkeypatch.setattr(
        proposals, "invert_in_place", lambda y: seen.append(y.dtype.name) or honest(y)
    )
    engine = BlasEngine(points, T, silent)
    assert seen == tried and engine.inverse_norm is not None and is_true(engine, points)


@pytest.mark.parametrize("factor", [0, 1, -3e4])
def test_the_weights_are_tested_by_their_own_weyl_sums(monkeypatch, factor):
    seen, honest = [], engines.enclose_shifts
    guess = factor * np.linspace(-1, 0.01, 9)
    monkeypatch.setattr(proposals, "solve_transposed", lambda *_: guess)
    monkeypatch.setattr(engines, "enclose_shifts", lambda *a: seen.append(a[1]) or honest(*a))
    BlasEngine(POINTS, T, silent)
    true = oracles.weyl_sums(POINTS, T, [1 + q(x) for x in guess])
    width = q(1e-30 + 1e-20 * abs(factor))
    assert all(holds(ball, x, width) for ball, x in zip(seen[0], true, strict=True))


def test_the_weights_rest_on_the_upper_bound_of_the_norm(monkeypatch):
    seen, honest = [], engines.enclose_shifts
    monkeypatch.setattr(engines, "enclose_shifts", lambda *a: seen.append(a[2]) or honest(*a))
    engine = BlasEngine(POINTS, T, silent)
    assert seen == [engine.inverse_norm.upper]


@pytest.mark.parametrize("proposal", ["invert_in_place", "refine_columns", "solve_transposed"])
def test_a_proposal_of_the_wrong_shape_is_refused(monkeypatch, proposal):
    honest = getattr(proposals, proposal)
    monkeypatch.setattr(proposals, proposal, lambda *a: honest(*a)[..., :-1])
    with pytest.raises(ValueError, match=r"columns|reshape"):
        BlasEngine(POINTS, T, silent)


@pytest.mark.parametrize(
    ("spoil", "memory", "tried"),
    [
        (1, 2**40, ["float32"]),
        (0.9, 2**40, ["float32", "float64"]),  # each column is good, but the whole is poor
        (0.9, 0, ["float32"]),
    ],
)
def test_double_precision_is_tried_if_it_is_needed_and_fits(monkeypatch, spoil, memory, tried):
    seen, honest = [], proposals.invert_in_place
    monkeypatch.setattr(limits, "available_memory", lambda: memory)
    monkeypatch.setattr(
        proposals, "invert_in_place", lambda y: seen.append(y.dtype.name) or spoil * honest(y)
    )
    engine = BlasEngine(POINTS, T, silent)
    assert seen == tried and engine.inverse_norm is not None and is_true(engine)


@pytest.mark.parametrize("spoiled", [False, True])
def test_bands_serve_for_all_columns_unless_they_are_too_coarse(monkeypatch, spoiled):
    def norms(left, right, **options):
        used.append((type(left).__name__, right.shape[1] == 9))
        return product_norms(left, right, **options)

    used, points = [], [box.centre for box in capcover.load_catalogue(T).boxes]
    monkeypatch.setattr(engines, "MIN_FAST_DEGREE", T)
    monkeypatch.setattr(engines, "product_norms", norms)
    monkeypatch.setattr(
        engines, "propose_bands", lambda m, theta, e, _: propose_bands(m, theta, e + spoiled)
    )
    engine = BlasEngine(points, T, silent)
    assert is_true(engine, points) and oracles.close(*engine.inverse_norm, 1e-8)
    assert used == [("HarmonicMatrix" if spoiled else "Banded", True), ("HarmonicMatrix", False)]
    assert engine.for_all_columns(engine.matrix, np.eye(9)) is engine.matrix
    monkeypatch.setattr(engines, "MIN_FAST_DEGREE", T + 1)
    assert engine.for_all_columns(engine.matrix, np.eye(9, dtype=np.float32)) is engine.matrix


def test_the_bands_are_fine_enough_for_the_largest_column(monkeypatch):
    engine = BlasEngine([box.centre for box in capcover.load_catalogue(12).boxes], 12, silent)
    monkeypatch.setattr(engines, "MIN_FAST_DEGREE", 1)
    right = np.eye(169, dtype=np.float32)
    right[:, 100] = -10
    left = engine.for_all_columns(engine.matrix, right, loss=0.1)
    assert left is not engine.matrix and 1e-5 < left.entry_error * 169 * 1690 < 0.2


def test_one_large_column_of_the_inverse_is_still_enclosed(monkeypatch):
    monkeypatch.setattr(engines, "MIN_FAST_DEGREE", 1)
    points = [box.centre for box in capcover.load_catalogue(12).boxes]
    points[101] = points[100]._replace(theta=points[100].theta + fmpq(1, 10**7))
    low, high = BlasEngine(points, 12, silent).inverse_norm
    assert low > 10**6 and oracles.close(low, high, 1e-3)


@pytest.mark.parametrize("degree", [7, 20])
def test_the_catalogues_certificates_replay_through_bands(monkeypatch, degree):
    monkeypatch.setattr(engines, "MIN_FAST_DEGREE", 1)
    assert capcover.check(catalogue.CERTIFICATES / f"t{degree:03}.json").reasons == ()
