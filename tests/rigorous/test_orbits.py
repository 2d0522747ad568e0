"""Lemma 23."""

import numpy as np
import pytest
from flint import arb, arb_mat, fmpq

from capcover.rigorous.geometry import NO_TURN, rotation
from capcover.rigorous.groups import point_group
from capcover.rigorous.orbits import Seed, orbits_of, points_of, weights_of
from support import oracles
from support.symmetric import GENERIC, NAMES, VIEW, sample_orbits


def frames(orbit):
    """For each point, a matrix whose columns are the point and its directions."""
    return [
        arb_mat(list(each)).transpose()
        for each in zip(orbit.points, *orbit.directions, strict=True)
    ]


@pytest.mark.parametrize("name", [name for name in NAMES if name[0] != "I"])
def test_the_group_permutes_the_points_and_carries_their_directions_along(name):
    for orbit in sample_orbits(name, False, NO_TURN):
        own = frames(orbit)
        for g in point_group(name).matrices():
            assert any((g * own[-1]).overlaps(other) for other in own)
        for frame in own:
            gram, size = frame.transpose() * frame, frame.ncols()
            assert gram.contains(arb_mat(np.eye(size).tolist()))
            assert all(x.rad() < 1e-50 for x in gram.entries())


@pytest.mark.parametrize("name", ["Ci", "C3v", "S4", "D2d", "T", "Oh"])
@pytest.mark.parametrize("weighted", [False, True])
def test_the_jacobian_has_no_more_rank_than_there_are_invariants(name, weighted):
    t, group, rng = 6, point_group(name), np.random.default_rng(0)
    rank = sum(group.invariants(t)[not weighted :])
    seeds = [
        Seed(
            (),
            [[*map(fmpq, row)] for row in rng.integers(-99, 99, (3, 3)).tolist()],
            fmpq(1) if weighted else None,
        )
        for _ in range(rank // 2 + 3)
    ]
    orbits = orbits_of(group, seeds, VIEW) + sample_orbits(name, weighted)
    assert np.linalg.matrix_rank(np.array(oracles.jacobian(orbits, t), float), 1e-12) == rank


def test_the_view_turns_everything():
    plain, turned = (sample_orbits("C3v", False, view) for view in (NO_TURN, VIEW))
    for a, b in zip(plain, turned, strict=True):
        assert (rotation(VIEW) * frames(a)[-1]).overlaps(frames(b)[-1])


def test_the_point_is_the_direction_of_the_sum_over_the_stabiliser():
    (orbit,) = orbits_of(point_group("Cs"), [Seed((1,), GENERIC[:2])], NO_TURN)
    assert arb_mat(orbit.points).overlaps(arb_mat([[3, -5, 0]]) / arb(34).sqrt())
    assert arb_mat(orbit.directions[0]).overlaps(arb_mat([[5, 3, 0]]) / arb(34).sqrt())


@pytest.mark.parametrize(
    ("name", "seed"),
    [
        ("Ci", Seed((1,), GENERIC[:1])),
        ("Cs", Seed((1,), GENERIC)),
        ("C3", Seed((1,), GENERIC[:2])),
        ("C1", Seed((), [*GENERIC, GENERIC[0]])),
        ("C1", Seed((), [[fmpq(0)] * 3])),
    ],
)
def test_a_direction_that_the_stabiliser_does_not_keep_is_refused(name, seed):
    with pytest.raises(ArithmeticError, match="no direction"):
        orbits_of(point_group(name), [seed], NO_TURN)


def test_points_weights_and_unknowns():
    weighted, equal = sample_orbits("Cs", True), sample_orbits("Cs", False)
    assert len(points_of(equal)) == 3 and weights_of(equal) == [1, 1, 1]
    assert weights_of(weighted) == [fmpq(-7, 3), fmpq(-7, 3), fmpq(1, 5)]
    assert [orbit.unknowns for orbit in equal + weighted] == [2, 1, 3, 2]


def test_flips_fold_an_orbit_only_if_it_is_not_turned():
    (plain,), (turned,) = (
        orbits_of(point_group("Ci"), [Seed((), GENERIC)], view) for view in (NO_TURN, VIEW)
    )
    assert plain.folding == ({(1, 1, 1), (-1, -1, -1)}, [(0, 2)])
    assert turned.folding == (set(), [(0, 1), (1, 1)])
