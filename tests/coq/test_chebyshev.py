import numpy as np
import pytest
from flint import arb

from capcover.coq.tables import chebyshev
from capcover.coq.tables.chebyshev import BITS, chebyshev_sums, to_digits
from capcover.coq.tables.orbits import balls, normalised
from capcover.rigorous.exact import precision


@pytest.mark.parametrize(("degree", "places"), [(1, 3), (2, 6), (15, 7), (16, 23), (1000, 8)])
def test_the_sums_agree_with_arbs(degree, places, monkeypatch):
    monkeypatch.setattr(chebyshev, "BLOCK", 4)
    rng = np.random.default_rng(degree)
    with precision(2000):
        (axis,) = normalised(balls(rng.normal(size=(1, 3))))
        points = np.vstack([normalised(balls(rng.normal(size=(7, 3)))), axis, -axis])
        weights = balls(rng.uniform(-1, 1, len(points))) / 3
        digits = (to_digits(each, places) for each in (points.T, weights, axis))
        sums = chebyshev_sums(*digits, degree)
        assert len(sums) == degree + 1
        for n, found in enumerate(sums):
            terms = (u.mid().chebyshev_t(n) for u in points @ axis)
            exact = sum(w * term for w, term in zip(weights, terms, strict=True))
            assert abs(exact * arb(2) ** (BITS * places) - found) < 30 * (n + 1) ** 2
