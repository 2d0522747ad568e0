import pytest
from flint import fmpq

from capcover.model import PointSet
from capcover.proofs.defect import measure_defect
from support import oracles


@pytest.mark.parametrize("weighted", [False, True])
def test_the_defect_is_the_largest_error_on_a_harmonic_of_norm_one(weighted):
    points = oracles.scatter(5)
    given = PointSet(tuple(points), tuple(fmpq(k, 15) for k in range(1, 6)), "1")
    sums = oracles.weyl_sums(points, 3, [5 * w for w in given.weights] if weighted else None)
    square = sum(x * x for x, (ell, _) in zip(sums, oracles.columns(3), strict=True) if ell == 3)
    found = measure_defect(given, 3, weighted).bounds["defect"]
    assert oracles.holds(found, 4 * oracles.PI * oracles.sqrt(square) / 5, 1e-25)
