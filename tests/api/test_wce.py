import json
from decimal import Decimal

import mpmath
import numpy as np
import pytest
from click.testing import CliRunner
from scipy.integrate import lebedev_rule

from capcover import Certificate, InputError, check, read_points, worst_case_error
from capcover.certificates.issuing import statement
from capcover.cli import main


def enclosure(rule, s):
    low, high = worst_case_error(rule, s).bounds["worst_case_error"]
    assert 0 < low <= high <= low * Decimal("1.000001")
    return low, high


def error(rule, s):
    return float(enclosure(rule, s)[1])


def random_rule(count, seed):
    rng = np.random.default_rng(seed)
    x, w = rng.standard_normal((count, 3)), rng.uniform(0.5, 1.5, count)
    return x / np.linalg.norm(x, axis=1, keepdims=True), w / w.sum()


def weighted(x, w):
    return read_points(np.column_stack([x, w]), layout="x,y,z,w_1")


def laplace_series(x, w, s, terms):
    """E_s² as a sum over the degrees, and a bound on the terms left out. No distance enters."""
    mean, cosines = 4 ** (s - 1) / s, (x @ x.T).clip(-1, 1)
    np.fill_diagonal(cosines, 1)
    total, a = mean * (w.sum() - 1) ** 2, mean
    previous, legendre = np.ones_like(cosines), cosines
    for ell in range(1, terms + 1):
        a *= abs(ell - s) / (ell + s)
        total += a * (2 * ell + 1) * (w @ legendre @ w)
        following = ((2 * ell + 1) * cosines * legendre - ell * previous) / (ell + 1)
        previous, legendre = legendre, following
    # Σ_{ℓ>n} |a_ℓ|·(2ℓ+1) telescopes to |a_n|·(n+1)·(n+1−s)/(s−1), and |P_ℓ| ≤ 1.
    return total, a * (terms + 1) * (terms + 1 - s) / (s - 1) * np.abs(w).sum() ** 2


def assert_matches_series(x, w, s):
    partial, tail = laplace_series(x, w, s, 3000)
    assert tail < 0.02 * partial
    low, high = map(float, enclosure(weighted(x, w), s))
    assert low**2 <= partial + tail and partial <= high**2


@pytest.mark.parametrize(
    ("s", "reference"),
    [("1.5", "0.0408700969102"), ("2.5", "0.00670097406244"), ("5.5", "0.00090184173766")],
)
def test_references_for_womersleys_10_design(shared, s, reference):
    low, high = enclosure(shared / "designs/womersley-sf/sf010.00062", s)
    unit = Decimal(1).scaleb(Decimal(reference).as_tuple().exponent)
    assert low - unit / 2 <= Decimal(reference) <= high + unit / 2


def test_a_sum_that_cancels_beyond_double_precision(shared):
    square = error(shared / "designs/womersley-sf/sf030.00482", 5.5) ** 2
    assert square == pytest.approx(6.852438e-12, rel=1e-7, abs=0)


@pytest.mark.parametrize("s", [1.5, 1.9, 2.1, 2.5, 3.25, 4.5, 5.5, 10.5])
def test_the_laplace_series(s):
    assert_matches_series(*random_rule(9, 0), s)


@pytest.mark.parametrize("s", [1.75, 2.5, 3.5])
@pytest.mark.parametrize("scale", [1, 0.5, 3, -1])
def test_negative_and_unnormalised_weights(s, scale):
    x, w = random_rule(8, 1)
    w[:2] += [-0.4, 0.4]
    assert w[0] < 0
    assert_matches_series(x, scale * w, s)


def test_the_enclosure_holds_a_closed_form():
    """For two antipodes and s < 2, E² = V − 2^{2s−2}/2."""
    low, high = enclosure(read_points([[0, 0, 1], [0, 0, -1]], layout="x,y,z"), "1.25")
    with mpmath.workdps(50):
        exact = mpmath.sqrt(mpmath.sqrt(2) * mpmath.mpf(3) / 10)
        assert mpmath.mpf(str(low)) <= exact <= mpmath.mpf(str(high))


def test_the_precision_rises_as_needed():
    x, w = lebedev_rule(29)
    steps = []
    certificate = worst_case_error(np.column_stack([x.T, w]), 30.5, progress=steps.append)
    low, high = certificate.bounds["worst_case_error"]
    assert len(steps) > 1 and 0 < low <= high <= low * Decimal("1.000001")


def test_both_normalisations_and_no_weights_mean_the_same():
    x, w = random_rule(10, 2)
    in_4pi, in_1 = (np.column_stack([x, total * w]) for total in (4 * np.pi, 1))
    assert error(in_4pi, 2.5) == pytest.approx(error(in_1, 2.5), rel=1e-9)
    assert error(x, 2.5) == pytest.approx(error(weighted(x, np.full(10, 0.1)), 2.5), rel=1e-9)


@pytest.mark.parametrize("s", [1.01, 1.5, 3.5])
def test_a_repeated_point_is_one_point_with_both_weights(s):
    x, w = random_rule(7, 3)
    twice = weighted(np.vstack([x, x[:1]]), [w[0] / 2, *w[1:], w[0] / 2])
    assert error(twice, s) == pytest.approx(error(weighted(x, w), s), rel=1e-9)


def test_a_repeated_point_written_in_two_ways():
    rows = [[1, 2, 3], [0, -1, 1], [5, 0, -2], [-1, -1, -1]]
    same, scaled = (
        read_points([*rows, last], layout="x_dir,y_dir,z_dir") for last in ([1, 2, 3], [2, 4, 6])
    )
    assert error(scaled, 1.25) == pytest.approx(error(same, 1.25), rel=1e-9)


@pytest.mark.parametrize("s", [1, 2, "3.0", 0.5, -1.5, 100.5, "nan", "inf", "x", ""])
def test_bad_s(s):
    with pytest.raises(InputError, match=r"^s must"):
        worst_case_error(random_rule(5, 4)[0], s)


def test_the_command_and_its_replay(tmp_path):
    rule, saved = tmp_path / "rule.txt", tmp_path / "wce.json"
    np.savetxt(rule, np.column_stack(random_rule(12, 5)))
    result = CliRunner().invoke(main, ["wce", str(rule), "--s", "2.5", "--json", "-o", str(saved)])
    assert result.exit_code == 0 and check(saved)
    document = json.loads(result.stdout)
    ends = document["bounds"]["worst_case_error"]
    ends["upper"] = ends["lower"]
    document["statement"] = statement(document)
    assert "replay does not confirm" in check(Certificate(document), rule).reasons[0]
    assert CliRunner().invoke(main, ["wce", str(rule), "--s", "2"]).exit_code == 2
