"""capcover export"""

import io
import math
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import mpmath
import numpy as np
import pytest
import scipy.io
from flint import fmpq
from scipy.integrate import lebedev_rule

import capcover
from capcover import InputError, NotProvedError, Rule, export, read_points
from capcover.formats.shipped import rules as library
from capcover.formats.shipped.rules import Library
from capcover.model import Enclosure
from capcover.rigorous.exact import Box, rational
from support.rules import assert_exact

OFF_CENTRE = Path(__file__).parents[1] / "faults" / "misleading" / "off-centre.txt"


def assert_inside(rule, boxes):
    for box, theta, phi in zip(boxes, rule.theta.tolist(), rule.phi.tolist(), strict=True):
        assert box.theta_lo <= rational(theta) <= box.theta_hi
        assert box.phi_lo <= rational(phi) <= box.phi_hi


def with_theta(low, high):
    first, *rest = capcover.load_catalogue(2).boxes
    return Enclosure((*rest, Box(low, high, *first[2:])))


def test_nodes_lie_in_the_catalogues_rectangles_and_are_exact(run):
    rule, enclosure = export(12), capcover.load_catalogue(12)
    assert_inside(rule, enclosure.boxes)
    assert_exact(rule.xyz, rule.weights, 12, 1e-14)
    assert repr(rule) == "<Rule: 169 points, degree 12, doubles>" and rule.certificate is None
    text = run("export", "--degree", 12).stdout
    assert text.startswith(
        f"# A rule of degree 12 in doubles, from the enclosure {enclosure.sha256}"
    )
    assert np.array_equal(np.loadtxt(io.StringIO(text)), rule)
    angles = np.loadtxt(io.StringIO(run("export", "--degree", 12, "--angles").stdout))
    assert np.array_equal(angles.T, [rule.theta, rule.phi, rule.weights])


def test_an_oversized_enclosure_is_refused(monkeypatch):
    boxes = capcover.load_catalogue(4)
    monkeypatch.setattr("capcover.limits.MAX_DEGREE", 3)
    with pytest.raises(InputError, match="degree 4"):
        export(boxes)


def test_a_node_is_the_double_nearest_the_centre_among_those_inside():
    gap = rational(math.ulp(0.25))
    assert export(with_theta(fmpq(1, 8), fmpq(3, 8))).theta[-1] == 0.25
    for sign in (1, -1):  # the centre is nearer to the next double towards 0, which is outside
        ends = sorted(sign * (fmpq(1, 4) + gap * share) for share in (fmpq(-49, 100), 0))
        assert export(with_theta(*ends)).theta[-1] == sign * 0.25
    with pytest.raises(InputError, match="rectangle 9: it is too narrow"):
        export(with_theta(fmpq(1, 4) + gap / 3, fmpq(1, 4) + gap / 2))


@pytest.mark.parametrize("move", [0.01, 0.3])
def test_the_weights_make_nodes_exact_that_are_no_design(move):
    rows = capcover.load_catalogue(4).to_array()
    rows[5, :2] += move
    rule = export(rows)
    assert np.ptp(rule.weights) > 1e-4
    assert_exact(rule.xyz, rule.weights, 4, 1e-14)


def test_rectangles_off_their_design_give_nodes_and_weights(run):
    rule = export(OFF_CENTRE)
    assert_inside(rule, capcover.read_enclosure(OFF_CENTRE).boxes)
    assert_exact(rule.xyz, rule.weights, 5, 1e-14)
    assert np.array_equal(np.loadtxt(io.StringIO(run("export", OFF_CENTRE).stdout)), rule)


def test_the_inverse_takes_over_where_conjugate_gradients_stop_short(monkeypatch):
    from capcover.approx import inverse, newton

    iterate, solve = newton.conjugate_gradients, inverse.solve_transposed
    monkeypatch.setattr(newton, "conjugate_gradients", lambda *a: iterate(*a) * (1 + 1e-11))
    rule = export(OFF_CENTRE)
    assert_exact(rule.xyz, rule.weights, 5, 1e-14)
    monkeypatch.setattr(inverse, "solve_transposed", lambda *a: solve(*a) * (1 + 1e-11))
    with pytest.raises(NotProvedError, match="did not converge"):
        export(OFF_CENTRE)


@pytest.mark.parametrize("gap", [0, 1e-11])
def test_nodes_that_nearly_meet_have_no_weights(run, tmp_path, gap):
    rows = capcover.load_catalogue(4).to_array()
    rows[5] = rows[6] + gap
    np.savetxt(tmp_path / "boxes.txt", rows, header="theta_lo theta_hi phi_lo phi_hi")
    result = run("export", "boxes.txt", "-o", "rule.txt")
    assert result.exit_code == 1 and "did not converge" in result.stderr
    assert not (tmp_path / "rule.txt").exists()


@pytest.mark.parametrize(
    ("degree", "epsilon", "served", "size"),
    [
        (4, 0, 5, 12),
        (4, 0.1, 4, 10),
        (5, 0.1, 5, 12),
        (9, 0.9, 9, 32),
        (9, "0.04761906", 9, 32),
        (9, 0.047, 9, 48),
    ],
)
def test_it_gives_the_smallest_rule_with_at_most_that_epsilon(degree, epsilon, served, size):
    """The weights of the 32 points are 20/21 and 36/35 times the mean."""
    rule = export(np.int64(degree), epsilon=epsilon)
    assert (rule.degree, len(rule.weights)) == (served, size)
    assert rule.weights.min() * size / (4 * np.pi) >= 1 - float(epsilon) - 1e-15
    assert_exact(rule.xyz, rule.weights, served, 1e-14)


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


@pytest.mark.parametrize("options", [{}, {"epsilon": 0}, {"epsilon": 0.1}])
def test_the_weights_total_1_on_request(run, options):
    whole = export(6, **options).weights
    assert np.array_equal(export(6, total=4 * np.pi, **options).weights, whole)
    for total in (1, "1"):
        unit = export(6, total=total, **options).weights
        assert 4 * np.pi * unit == pytest.approx(whole, rel=5e-16, abs=0)
    flags = [word for key, value in options.items() for word in (f"--{key}", value)]
    text = run("export", "--degree", 6, "--total", 1, *flags).stdout
    assert "# x y z w_1\n" in text and np.array_equal(np.loadtxt(io.StringIO(text))[:, 3], unit)


def test_integrate():
    rule = export(8, epsilon=0.1)
    assert rule.integrate(lambda p: p[:, 2] ** 8) == pytest.approx(4 * np.pi / 9, rel=1e-14)
    assert isinstance(rule.integrate(lambda p: p[:, 2]), float)
    moments = rule.integrate(lambda p: 1j * p[:, :, None] * p[:, None, :])
    assert moments == pytest.approx(4j * np.pi / 3 * np.eye(3), abs=1e-14)
    with pytest.raises(InputError, match=r"28×3 array .* shape \(3,\)"):
        rule.integrate(lambda p: p[2] ** 2)


def test_it_stands_in_for_lebedev_rule():
    rule = export(21, epsilon=0.1)
    results = [w @ np.exp(x[0]) for x, w in (lebedev_rule(21), (rule.xyz.T, rule.weights))]
    assert results == pytest.approx([4 * np.pi * np.sinh(1)] * 2, rel=1e-14)


def test_the_repr_is_short():
    assert repr(export(9, epsilon=0.1)) == "<Rule: 32 points, degree 9, ε = 0.04761906, doubles>"
    assert repr(export(4, epsilon=0, digits=9)) == "<Rule: 12 points, degree 5, ε = 0, 9 digits>"
    assert repr(Rule(*[np.zeros(4)] * 4)) == "<Rule: 4 points, doubles>"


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


def test_the_header_states_what_is_proved(run):
    lines = run("export", "--degree", 4, "--epsilon", 0).stdout.splitlines()
    assert lines[0] == "# A rule of degree 5 with epsilon = 0: 12 points, symmetry Ih."
    assert "doubles are rounded" in lines[2] and lines[3] == "# x y z w_4pi"
    stated = Decimal(lines[1].split()[6])
    assert 1 <= stated / export(4, epsilon=0).certificate.bounds["distance"].upper < 1.1
    assert "weight" not in lines[1]
    words = run("export", "--degree", 8, "--epsilon", 0.1).stdout.splitlines()[1].split()
    bounds = export(8, epsilon=0.1).certificate.bounds
    for name, word in (("distance", words[6]), ("weight_distance", words[-4])):
        assert 1 <= Decimal(word) / bounds[name].upper < 1.1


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


def test_weights_of_total_1_keep_their_digits(run):
    text = run("export", "--degree", 3, "--epsilon", 0, "--digits", 10, "--total", 1).stdout
    assert text.endswith(" 0.166666666667\n")


def test_too_few_digits_for_the_least_epsilon_get_advice_that_works():
    least = export(9, epsilon=0.1).certificate.to_dict()["certified_epsilon"]
    with pytest.raises(NotProvedError, match="more digits, or a larger ε"):
        export(9, epsilon=least, digits=6)
    assert len(export(9, epsilon=least, digits=30).weights) == 32
    assert len(export(9, epsilon=0.05, digits=6).weights) == 32


def test_no_digits_without_a_proof(monkeypatch):
    failed = capcover.prove(np.eye(3), 1)
    monkeypatch.setattr("capcover.api.prove.prove_and_refine", lambda *a, **k: (failed, None))
    with pytest.raises(NotProvedError, match=r"to 30 digits: .* not proved$"):
        export(5, epsilon=0, digits=30)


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


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "either FILE"),
        ("boxes.txt --degree 3", "either FILE"),
        ("boxes.txt --epsilon 0", "no FILE is read"),
        ("--degree 3 --epsilon 0 --unit degrees", "no FILE is read"),
        ("boxes.txt -o boxes.txt", "never overwritten"),
        ("--degree 3 --digits 30", "add --epsilon"),
        ("--degree 3 --epsilon 0 --digits 30 -o x.npz", "would lose the --digits"),
        ("--degree 3 --epsilon 0 --digits 1001", "from 6 to 1000"),
        ("--degree 3 --epsilon 0 --digits 0", "from 6 to 1000"),
        ("--degree 101 --epsilon 0 -o x.pdf", "cannot be written as .pdf"),
        ("--degree 101 --epsilon 0 -o no/x.txt", "does not exist"),
        ("--degree 3 --epsilon 1", "less than 1"),
        ("--degree 3 --epsilon -0.1", "at least 0"),
        ("--degree 3 --epsilon some", "must be a number"),
        ("--degree 0 --epsilon 0", "from 1 to"),
        ("--degree 0", "no degree 0"),
        ("--degree 101 --epsilon 0.1", "degree 100; `capcover search --degree 101 --epsilon 0.1 "),
    ],
)
def test_bad_flags(run, tmp_path, flags, message):
    shutil.copy(OFF_CENTRE, tmp_path / "boxes.txt")
    result = run("export", *flags.split())
    assert result.exit_code == 2 and message in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["boxes.txt"]


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (3, {"total": 2}, "must be 1 or '4pi'"),
        (3, {"digits": 30}, "give an ε too"),
        (OFF_CENTRE, {"epsilon": 0}, "needs a degree"),
    ],
)
def test_bad_arguments(source, options, message):
    with pytest.raises(InputError, match=message):
        export(source, **options)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"sha256": "', '"sha256": "0', "its certificate is not for it"),
        ('"verdict": "proved"', '"verdict": "not_proved"', "does not prove what its name says"),
        ('"degree": 7', '"degree": 6', "does not prove what its name says"),
        ('"points": 24', '"points": 25', "does not prove what its name says"),
        ("{", "", "cannot be read as a certificate"),
    ],
)
def test_a_damaged_library_gives_no_rule(tmp_path, monkeypatch, old, new, message):
    entry = Library().smallest(7, "0")
    shutil.copy(entry.path, tmp_path)
    text = entry.certificate_path.read_text().replace(old, new)
    (tmp_path / entry.certificate_path.name).write_text(text)
    monkeypatch.setattr(library, "SHIPPED", tmp_path)
    with pytest.raises(InputError, match=message):
        export(7, epsilon=0)
