"""Lemma 22."""

import pytest
from flint import arb_mat, fmpq, fmpq_mat, fmpz_poly

from capcover.rigorous.groups import MAX_TURNS, Axial, Polyhedral, point_group

MOLIEN = {  # the order; the degrees of the secondary invariants, and of the primary ones but r²
    "C1": (1, [0, 1], (1, 1)),
    "Ci": (2, [0, 2, 2, 2], (2, 2)),
    "Cs": (2, [0], (1, 1)),
    "T": (12, [0, 6], (3, 4)),
    "Td": (24, [0], (3, 4)),
    "Th": (24, [0, 6], (4, 6)),
    "O": (24, [0, 9], (4, 6)),
    "Oh": (48, [0], (4, 6)),
    "I": (60, [0, 15], (6, 10)),
    "Ih": (120, [0], (6, 10)),
}
for n in (2, 3, 4, 5, 6, 17):
    MOLIEN |= {
        f"C{n}": (n, [0, n], (1, n)),
        f"C{n}v": (2 * n, [0], (1, n)),
        f"C{n}h": (2 * n, [0, n], (2, n)),
        f"S{2 * n}": (2 * n, [0, n + 1, n + 1, 2 * n], (2, 2 * n)),
        f"D{n}": (2 * n, [0, n + 1], (2, n)),
        f"D{n}h": (4 * n, [0], (2, n)),
        f"D{n}d": (4 * n, [0, n + 1], (2, 2 * n)),
    }


@pytest.mark.parametrize("name", MOLIEN)
def test_the_invariants_follow_moliens_series(name):
    order, secondary, primary = MOLIEN[name]
    t, x = 214 if len(name) < 3 else 60, fmpz_poly([0, 1])
    series = sum(x**k for k in secondary)
    for step in primary:
        series *= sum(x**k for k in range(0, t + 1, step))
    assert len(point_group(name)) == order
    assert point_group(name).invariants(t) == [series[ell] for ell in range(t + 1)]


@pytest.mark.parametrize("name", ["T", "Td", "Th", "O", "Oh", "I", "Ih"])
def test_polyhedral_elements_are_exactly_orthogonal(name):
    elements = point_group(name).elements
    assert fmpq_mat(3, 3, elements[0].a) == fmpq_mat([[1, 0, 0], [0, 1, 0], [0, 0, 1]])
    for g in elements:
        parts = (tuple(fmpq_mat(3, 3, part).transpose().entries()) for part in (g.a, g.b))
        assert g @ Polyhedral(*parts) == elements[0]


@pytest.mark.parametrize("name", ["D3d", "D4h", "C5v", "S4", "I", "Td"])
def test_the_elements_are_closed_and_their_matrices_multiply_as_they_do(name):
    group = point_group(name)
    assert len(set(group.elements)) == len(group)
    for g in group.elements:
        assert (g.matrix() * g.matrix().transpose()).contains(
            arb_mat([[1, 0, 0], [0, 1, 0], [0, 0, 1]])
        )
        for h in group.elements:
            assert g @ h in group.elements
            assert (g.matrix() * h.matrix()).overlaps((g @ h).matrix())
    assert all(x.rad() < 1e-50 for g in group.matrices() for x in g.entries())


def test_the_standard_position():
    assert Axial(fmpq(1, 4), -1, -1).matrix() == arb_mat([[0, 1, 0], [1, 0, 0], [0, 0, -1]])
    assert point_group("Ci").matrices()[1] == arb_mat([[-1, 0, 0], [0, -1, 0], [0, 0, -1]])


@pytest.mark.parametrize("generators", [[], [1], [2], [1, 2], [5], [3, 3], range(24)])
@pytest.mark.parametrize("name", ["Td", "D6h"])
def test_left_cosets_partition_the_group(name, generators):
    group = point_group(name)
    subgroup = [group.elements[i] for i in group.subgroup(generators)]
    assert {group.elements[i] for i in generators} <= set(subgroup)
    assert {g @ h for g in subgroup for h in subgroup} == set(subgroup)
    products = [group.elements[i] @ h for i in group.cosets(generators) for h in subgroup]
    assert len(products) == len(set(products)) == len(group)


@pytest.mark.parametrize("name", ["", "C0", "S3", "C2d", "D3v", "Id", "c2", f"C{MAX_TURNS + 1}"])
def test_other_names_are_refused(name):
    with pytest.raises(ValueError, match="no finite subgroup"):
        point_group(name)


def test_the_largest_axis():
    assert len(point_group(f"C{MAX_TURNS}")) == MAX_TURNS


@pytest.mark.parametrize(("name", "count"), [("C3", 1), ("Ci", 2), ("D3d", 4), ("I", 4), ("Oh", 8)])
def test_the_flips_are_the_diagonal_elements(name, count):
    group = point_group(name)
    assert len(set(group.flips().values())) == count
    for i, (x, y, z) in group.flips().items():
        assert group.matrices()[i] == arb_mat([[x, 0, 0], [0, y, 0], [0, 0, z]])


def test_double_cosets_count_the_cosets_that_they_join():
    group = point_group("C3v")
    mirror = [group.product([1])]
    assert [size for _, size in group.double_cosets(mirror, mirror)] == [1, 2]
    assert [size for _, size in group.double_cosets(mirror, [])] == [2, 2, 2]


@pytest.mark.parametrize("name", ["C1", "D3d", "Td", "I"])
def test_each_element_is_the_product_of_its_word(name):
    group = point_group(name)
    assert [group.product(group.word(i)) for i in range(len(group))] == list(range(len(group)))


def test_generators_that_add_nothing_are_dropped():
    group = point_group("C4v")
    turn, half_turn, mirror = (group.product(word) for word in ([0], [0, 0], [1]))
    assert group.few_generators([0, turn, half_turn, mirror, turn]) == (turn, mirror)
