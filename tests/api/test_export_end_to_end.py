"""`export` on the whole library, with its slower proofs."""

import subprocess
import sys
from decimal import Decimal

import mpmath
import numpy as np
import pytest
import scipy.io
from scipy.integrate import lebedev_rule

import capcover
from capcover import export, read_points
from capcover.formats.shipped.rules import Library


@pytest.mark.parametrize("epsilon", [0, 0.1])
def test_the_doubles_are_those_of_the_exact_rule(epsilon):
    rule, fine = export(17, epsilon=epsilon), export(17, epsilon=epsilon, digits=30)
    for name in ("xyz", "weights", "theta", "phi"):
        ours, exact = getattr(rule, name), getattr(fine, name).astype(float)
        assert ours.dtype == float and (np.abs(ours - exact) <= 3 * np.spacing(abs(exact))).all()
    assert rule.phi.min() >= 0 and capcover.prove(rule).degree == 17


def test_a_rule_from_the_library_loads_without_the_slow_imports():
    code = "import capcover, sys; capcover.export(100, epsilon=0.1); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    slow = {"scipy.linalg", "scipy.sparse", "scipy.io", "jsonschema", "mpmath", "matplotlib"}
    assert "capcover.formats.orbit_files" in loaded and not slow.intersection(loaded)


def test_it_stands_in_for_lebedev_rule():
    rule = export(21, epsilon=0.1)
    results = [w @ np.exp(x[0]) for x, w in (lebedev_rule(21), (rule.xyz.T, rule.weights))]
    assert results == pytest.approx([4 * np.pi * np.sinh(1)] * 2, rel=1e-14)


@pytest.mark.parametrize(("epsilon", "total"), [(0, "4pi"), (0.1, "4pi"), (0.1, 1)])
def test_digits_are_kept_whatever_the_precision_of_mpmath(epsilon, total):
    with mpmath.workdps(5):
        rule = export(10, epsilon=epsilon, digits=100, total=total)
        result = rule.integrate(lambda p: (p[:, 0] + 2 * p[:, 1] + 2 * p[:, 2]) ** 10)
        assert mpmath.mp.dps == 5
    assert all(isinstance(x, mpmath.mpf) for x in (result, *rule.xyz.ravel(), *rule.weights))
    assert rule.certificate.bounds["refined_distance"].upper < Decimal("3e-100")
    with mpmath.workdps(150):
        assert abs(result / (1 if total == 1 else 4 * mpmath.pi) / 3**10 * 11 - 1) < 1e-98
        assert rule.integrate(lambda p: np.full(len(p), mpmath.mp.dps)) / sum(rule.weights) > 149
        for (x, y, z), theta, phi in zip(rule.xyz, rule.theta, rule.phi, strict=True):
            assert 0 <= phi < 2 * mpmath.pi and abs(mpmath.cos(theta) - z) < 1e-99
            assert abs(mpmath.sin(theta) * mpmath.expj(phi) - mpmath.mpc(x, y)) < 1e-99
    assert capcover.prove(rule).degree == 10


def test_the_digits_that_are_written_are_those_that_are_proved(run, tmp_path):
    flags = "export", "--degree", 8, "--epsilon", 0.1, "--digits", 60
    assert run(*flags, "-o", "rule.txt").exit_code == 0
    bounds = export(8, epsilon=0.1, digits=60).certificate.bounds
    words = (tmp_path / "rule.txt").read_text().splitlines()[1].split()
    for stated in map(Decimal, (words[6], words[-4])):
        assert 1 <= stated / bounds["refined_distance"].upper < 1.1 and stated < Decimal("1e-59")
    entry = Library().smallest(8, "0.1")
    capcover.prove(entry.path, epsilon=0.1, refined=tmp_path / "refined.txt", digits=60)
    assert read_points(tmp_path / "rule.txt") == read_points(tmp_path / "refined.txt")
    assert "converted" not in run(*flags).stdout
    for more in (["--angles"], ["--total", 1]):
        assert "from which these are converted" in run(*flags, *more).stdout


@pytest.mark.parametrize("suffix", ["txt", "csv", "json", "npy", "npz", "mat"])
@pytest.mark.parametrize("flags", [(), ("--epsilon", 0.1)])
def test_the_suffix_is_honoured(run, tmp_path, suffix, flags):
    path = tmp_path / f"x.{suffix}"
    result = run("export", "--degree", 4, *flags, "-o", path)
    assert (result.exit_code, result.stdout) == (0, "")
    rule = export(4, epsilon=0.1 if flags else None)
    assert np.array_equal(read_points(path).weight_array(), rule.weights)
    if load := {"mat": scipy.io.loadmat, "npz": np.load}.get(suffix):
        assert np.array_equal(load(path)["points"], rule)


def test_few_digits_serve_even_for_the_least_epsilon():
    least = export(9, epsilon=0.1).certificate.certified_epsilon
    assert export(9, epsilon=least, digits=6).certificate.certified_epsilon <= least
