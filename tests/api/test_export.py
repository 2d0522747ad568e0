"""capcover export"""

import io
import math
import shutil
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
from flint import fmpq

import capcover
from capcover import InputError, NotProvedError, Rule, export
from capcover.formats.shipped import catalogue
from capcover.formats.shipped import rules as library
from capcover.formats.shipped.rules import Library
from capcover.model import Enclosure
from capcover.rigorous.exact import Box, rational
from support.rules import assert_exact

OFF_CENTRE = Path(__file__).parents[1] / "faults" / "misleading" / "off-centre.txt"


@pytest.fixture(autouse=True)
def _small_library(tmp_path_factory, monkeypatch):
    """The shipped rules up to degree 9, and one of degree 12 that serves for 10 and 11."""
    if not (folder := tmp_path_factory.getbasetemp() / "small-library").exists():
        folder.mkdir()
        for path in [*library.SHIPPED.glob("t00*"), *library.SHIPPED.glob("t012-eps0.1-*")]:
            if "antipodal" not in path.name:
                shutil.copy(path, folder)
    monkeypatch.setattr(library, "SHIPPED", folder)


def assert_inside(rule, boxes):
    for box, theta, phi in zip(boxes, rule.theta.tolist(), rule.phi.tolist(), strict=True):
        assert box.theta_lo <= rational(theta) <= box.theta_hi
        assert box.phi_lo <= rational(phi) <= box.phi_hi


def with_theta(low, high):
    first, *rest = capcover.load_catalogue(2).boxes
    return Enclosure((*rest, Box(low, high, *first[2:])))


def test_nodes_lie_in_the_catalogues_rectangles_and_are_exact(run):
    rule, enclosure = export(4), capcover.load_catalogue(4)
    assert_inside(rule, enclosure.boxes)
    assert_exact(rule.xyz, rule.weights, 4, 1e-14)
    assert repr(rule) == "<Rule: 25 points, degree 4, doubles>" and rule.certificate is None
    text = run("export", "--degree", 4).stdout
    assert text.startswith(
        f"# A rule of degree 4 in doubles, from the enclosure {enclosure.sha256}"
    )
    assert np.array_equal(np.loadtxt(io.StringIO(text)), rule)
    angles = np.loadtxt(io.StringIO(run("export", "--degree", 4, "--angles").stdout))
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
    narrow = export(with_theta(fmpq(1, 4) + gap / 3, fmpq(1, 4) + gap / 2))
    assert narrow.exact.rows[-1][0] == fmpq(1, 4) + 5 * gap / 12 and narrow.theta[-1] == 0.25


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
    from capcover.api import export_nodes
    from capcover.approx import inverse, newton

    iterate, solve = newton.conjugate_gradients, inverse.solve_transposed
    monkeypatch.setattr(export_nodes, "conjugate_gradients", lambda *a: iterate(*a) * (1 + 1e-11))
    rule = export(OFF_CENTRE)
    assert_exact(rule.xyz, rule.weights, 5, 1e-14)
    monkeypatch.setattr(export_nodes, "solve_transposed", lambda *a: solve(*a) * (1 + 1e-11))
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


def test_the_repr_is_short():
    assert repr(export(9, epsilon=0.1)) == "<Rule: 32 points, degree 9, ε = 0.04761906, doubles>"
    assert repr(export(3, epsilon=0, digits=9)) == "<Rule: 6 points, degree 3, ε = 0, 9 digits>"
    assert repr(Rule(*[np.zeros(4)] * 4)) == "<Rule: 4 points, doubles>"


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


def test_weights_of_total_1_keep_their_digits(run):
    text = run("export", "--degree", 3, "--epsilon", 0, "--digits", 10, "--total", 1).stdout
    assert text.endswith(" 0.166666666667\n")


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
        ("--degree 0", "from 1 to 1000, not 0"),
        ("--degree 101 --epsilon 0.1", "degree 12; `capcover search --degree 101 --epsilon 0.1 "),
        ("--degree 10 --epsilon 0", "for ε = 0 the library ends at degree 9;"),
        ("--degree 214", "makes others\n"),
        ("--degree -9", "from 1 to 1000, not -9"),
        ("--degree 3 --points 9", "either FILE"),
        ("--points 9 --unit degrees", "no FILE is read"),
        ("--points 1", "only 1 point; the smallest has 2"),
        ("--points 0", "a positive whole number"),
        ("--points 9 --digits 30 -o x.h", "holds doubles, and"),
        ("--points 9 --digits 35 -o x.f90", "holds at most 34 decimals"),
        ("--list --degree 3", "only with --epsilon"),
        ("--list --angles", "only with --epsilon"),
        ("--list --total 1", "only with --epsilon"),
        ("--list --unit degrees", "only with --epsilon"),
        ("--list -o x.txt", "only with --epsilon"),
        ("--list --digits 9", "only with --epsilon"),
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
        (None, {}, "give one of"),
        (None, {"epsilon": 0}, "give one of"),
        (3, {"points": 9}, "give one of"),
        (None, {"points": 9.5}, "a positive whole number"),
        (None, {"points": "9"}, "a positive whole number"),
        (2.5, {}, "the degree must be a whole number"),
        (2.5, {"epsilon": 0}, "the degree must be a whole number"),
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


@pytest.mark.parametrize("degree", [3.0, np.float32(3), np.array(3)])
def test_a_lone_number_is_a_degree(degree):
    assert [len(export(degree, epsilon=e).weights) for e in (None, 0)] == [16, 6]


@pytest.mark.parametrize(
    ("points", "epsilon", "degree", "size"),
    [
        (2, None, 1, 2),
        (31, None, 8, 28),
        (32.0, None, 9, 32),
        (47, 0, 8, 36),
        (50, None, 9, 32),
        (10**6, 0.5, 12, 58),
        (32, 0.04, 7, 24),
    ],
)
def test_a_budget_of_points_buys_the_highest_degree(points, epsilon, degree, size):
    rule = export(points=points, epsilon=epsilon)
    assert (rule.degree, len(rule.weights)) == (degree, size)


def test_the_list_has_each_rule_within_epsilon(run):
    def rows(*flags):
        return [line.split() for line in run("export", "--list", *flags).stdout.splitlines()[4:-2]]

    assert len(rows()) == len(Library().entries)
    assert rows()[-3:-1] == [["9", "32", "0.04761906", "Ih"], rows("--epsilon", 0)[-1]]
    assert [row[1] for row in rows("--epsilon", 0.05)[-3:]] == ["36", "32", "48"]


def test_an_empty_library_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(library, "SHIPPED", tmp_path)
    with pytest.raises(InputError, match="the library has no rule;"):
        export(points=9)


def test_the_catalogue_points_to_the_librarys_smaller_rule(run, monkeypatch):
    assert run("export", "--degree", 4).stderr == (
        "The library has a smaller rule: `capcover export --degree 4 --epsilon 0.1` gives 10 "
        "points in place of 25, and --epsilon 0 gives 12 with equal weights.\n"
    )
    for flags in ("--degree 4 -q", "--points 9", "--degree 13"):
        assert run("export", *flags.split()).stderr == ""
    monkeypatch.setattr("capcover.formats.shipped.catalogue.degrees", lambda: [1])
    assert run("export", "--degree", 10).stderr.endswith("gives 58 points in place of 121.\n")
    with pytest.raises(InputError, match=r"no degree 10.* a smaller rule"):
        export(10)


def test_where_the_catalogue_has_no_rule_the_librarys_design_serves(run, monkeypatch):
    monkeypatch.setattr("capcover.formats.shipped.catalogue.degrees", lambda: [1])
    assert repr(export(8)) == "<Rule: 36 points, degree 8, ε = 0, doubles>"
    assert export(8, digits=20).digits == 20 and len(export(1).weights) == 4
    assert run("export", "--degree", 8).stdout.startswith("# A rule of degree 8 with epsilon = 0:")


@pytest.mark.parametrize("total", ["4pi", 1])
def test_digits_are_those_of_the_doubles_and_many_more(total):
    with mpmath.workdps(5):
        fine = export(4, epsilon=0.1, digits=40, total=total)
        integral = fine.integrate(lambda p: p[:, 0] ** 4)
        assert fine.integrate(lambda p: np.full(len(p), mpmath.mp.dps)) / sum(fine.weights) > 49
    rule = export(4, epsilon=0.1, total=total)
    for name in ("xyz", "weights", "theta", "phi"):
        assert getattr(fine, name).astype(float) == pytest.approx(getattr(rule, name), abs=2e-15)
    with mpmath.workdps(90):
        assert abs(integral * 5 / (1 if total == 1 else 4 * mpmath.pi) - 1) < 1e-38
        assert fine.integrate(lambda p: np.full(len(p), mpmath.mp.dps)) / sum(fine.weights) > 89
    assert np.asarray(fine).dtype == float and fine.certificate.bounds["refined_distance"]


@pytest.mark.parametrize(
    ("failed", "epsilon", "ending"),
    [
        ("weights", 0.099, "0.099 is not proved; ask for a larger ε"),
        ("regular", 0.5, "0.1 is not proved"),
    ],
)
def test_no_digits_without_a_proof(monkeypatch, failed, epsilon, ending):
    proof = SimpleNamespace(hypotheses={"distinct": "proved", failed: "undecided"})
    monkeypatch.setattr("capcover.api.prove.prove", lambda *a, **k: proof)
    with pytest.raises(NotProvedError, match=f"to 30 digits: the rule with ε = {ending}$"):
        export(4, epsilon=epsilon, digits=30)


def test_the_decimals_that_are_written_are_the_nearest(run):
    flags = "export", "--points", 4, "--digits", 7
    lines = run(*flags).stdout.splitlines()
    assert lines[1].split()[6] == "2.1e-7" and lines[2] == "# x y z w_4pi"
    assert lines[4] == "0.5773503 -0.5773503 -0.5773503 3.14159265"
    for more in (["--angles"], ["--total", 1]):
        assert "from which these are converted" in run(*flags, *more).stdout


@pytest.mark.parametrize(
    ("flags", "said", "unsaid"),
    [
        (
            "--points 6",
            "degree 3 with epsilon = 0: | in its certificate: | real64",
            "floating | quadruple",
        ),
        ("--points 6 --digits 34", "to quadruple precision | real128", "floating"),
        ("--degree 2", "with epsilon = {epsilon:e}. | floating | certificate: {sha256}", "No eps"),
        ("boxes.txt", "No epsilon is proved", "Proved | in its certificate"),
    ],
)
def test_source_code_says_where_it_is_from(run, flags, said, unsaid):
    shutil.copy(OFF_CENTRE, "boxes.txt")
    proof = capcover.Certificate.load(catalogue.CERTIFICATES / "t002.json")
    assert run("export", *flags.split(), "-o", "rule.f90").stdout == ""
    text = Path("rule.f90").read_text()
    said = said.format(epsilon=proof.certified_epsilon, sha256=proof.sha256)
    assert all(words in text for words in said.split(" | "))
    assert not any(words in text for words in unsaid.split(" | "))


def test_a_file_has_the_text_that_is_printed(run):
    for flags in (["--degree", 2], ["--points", 4, "--digits", 40]):
        run("export", *flags, "-o", "rule.txt")
        assert Path("rule.txt").read_text() == run("export", *flags).stdout


def test_longitudes_to_many_digits_stay_below_2_pi():
    assert max(export(3, epsilon=0, digits=9).phi) == pytest.approx(1.5 * np.pi)


def test_only_the_inverse_needs_the_memory_of_a_matrix(monkeypatch):
    boxes = capcover.load_catalogue(4)
    monkeypatch.setattr("capcover.limits.available_memory", lambda: 12_499)
    with pytest.raises(InputError, match="GiB of memory"):
        export(boxes)
    monkeypatch.setattr("capcover.limits.available_memory", lambda: 12_500)
    assert len(export(boxes).weights) == 25
    monkeypatch.setattr(
        "capcover.api.export_nodes.conjugate_gradients", lambda *a: -1e-9 * np.eye(25)[0]
    )
    with pytest.raises(InputError, match="GiB of memory"):
        export(boxes)


def test_a_matrix_that_cannot_be_inverted_gives_no_weights(monkeypatch):
    monkeypatch.setattr("capcover.api.export_nodes.conjugate_gradients", lambda *a: np.zeros(36))
    monkeypatch.setattr("capcover.api.export_nodes.invert_in_place", lambda matrix: None)
    with pytest.raises(NotProvedError, match="Y is singular"):
        export(OFF_CENTRE)


def test_an_enclosure_is_read_by_the_flags_and_needs_no_certificate(run, monkeypatch, tmp_path):
    monkeypatch.setattr(catalogue, "CERTIFICATES", tmp_path)
    np.savez("two.npz", **{f"t{t}": capcover.load_catalogue(t).to_array() for t in (1, 2)})
    assert run("export", "two.npz", "--variable", "t2", "-o", "rule.h").exit_code == 0
    assert "rule_n = 9" in Path("rule.h").read_text()
