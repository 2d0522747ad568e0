"""A reading drops nothing unsaid, and the advice in a refusal works when it is followed."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import lebedev_rule

from capcover.api.inspect import inspect
from capcover.errors import InputError
from capcover.formats.read.either import read_either
from capcover.formats.read.enclosures import read_enclosure
from capcover.formats.read.points import read_points
from support.spellings import angles, design, mat5, npy, rectangles, source, text

FAULTS = Path(__file__).parents[1] / "faults"
X = design()
PLAIN, CSV = text(X), text(X, separator=",")
LEBEDEV = np.vstack(lebedev_rule(11)).T


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("A 5-design\n36\n" + PLAIN, "skipped line 1 ('A 5-design'), line 2 ('36')"),
        ("a\nb\nc\nd\ne\n" + PLAIN, "line 3 ('c'), lines 4-5"),
        ("2026-12-20\nx y z\n" + PLAIN, "(from the header); skipped line 1 ('2026-12-20')"),
        ("# one\n# two\n" + PLAIN + "% end\n", "; comments on lines 1-2, 39"),
        (PLAIN + "# 0.6 0.8 0\n", "skipped line 37 ('# 0.6 0.8 0')"),
        (f">> X\nX =\n{PLAIN}y = 0 0 1\n", "skipped line 1 ('>> X'), line 39 ('y = 0 0 1')"),
        (f"X =\n{PLAIN}word =\nhello\n", "skipped line 39 ('hello')"),
        ("0 1 2\n" + PLAIN, "a first row 0, 1, 2, … is set aside"),
        ("x,y,z,remark\n" + CSV.replace("\n", ",fine\n"), "the words under 'remark' are set"),
        ("x,y,z,n\n" + CSV.replace("\n", ",7\n"), "rows x y z _ (from the header); _ is set aside"),
        (re.sub(r"(?m)^(?=.)", "P ", PLAIN), "row labels are set aside"),
        (mat5(X=X, q=np.full(36, 0.3)), "not read: q (1×36 numbers)"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_the_reading_names_what_it_leaves_out(content, said):
    points = read_points(source(content))
    assert len(points) == 36 and said in points.origin.reading


@pytest.mark.parametrize("title", ["", "x y z\n", "A title\n"])
@pytest.mark.parametrize(
    "row",
    [
        "sqrt(2)/2 0 sqrt(2)/2",
        "cos(1) sin(1) 0",
        "1/√2 0 1/√2",
        "0,0,1",
        "0,6 0,8 0",
        "O.600 0.800 0",
        "0 0 l",
        "–1 0 0",
        "1: 0 0 1",
        "P1: 0.6 0.8 0.0",
        "north 0 0 1",
        "x = 0.6 0.8 0",
        "0.6 0.8",
        "0.6i 0.8i 0i",
    ],
)
def test_a_line_that_looks_like_data_is_never_a_title(title, row):
    with pytest.raises(InputError, match=f"line {1 + bool(title)}: "):
        read_points(source(f"{title}{row}\n{PLAIN}"))
    assert len(read_points(source(f"{title}# {row}\n{PLAIN}"))) == 36  # as the message advises


def test_fractions_in_the_first_row_are_a_point():
    points = read_points(FAULTS / "misleading" / "fractions-first.txt")
    assert len(points) == 36 and [3 * x for x in points.rows[0]] == [1, 2, 2]


def follow(file):
    """Read `file` with the first flags that its refusal advises, and so on until it is read."""
    options, advice = {}, []
    for _ in range(3):
        try:
            return read_either(file, **options), advice
        except InputError as error:
            match = re.search(r"--layout (\S*,[^\s;]+)(?: --unit (\w+))?", str(error))
        advice.append(match[0])
        options = {"layout": match[1], "unit": match[2]}
    raise AssertionError(advice)


@pytest.mark.parametrize(
    ("name", "advice", "degree"),
    [
        ("weights-sum-2pi.txt", "--layout x,y,z,w_rel", 7),
        ("elevation-is-colatitude.csv", "--layout phi,theta,w", 7),
    ],
)
def test_the_advice_gives_the_rule(name, advice, degree):
    points, followed = follow(FAULTS / "undiagnosed" / name)
    assert (followed, inspect(points).apparent_degree) == ([advice], degree)


LON, LAT = np.degrees(angles(X)[:, 1]), 90 - np.degrees(angles(X)[:, 0])
SEVENS = np.full(36, 7.0)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("lon,lat,weight", [LON, LAT, SEVENS]),
        ("id,lat,lon", [SEVENS, LON, LAT]),
        ("r theta phi", [SEVENS, LON, 90 - LAT]),
        ("lon,n,elevation", [LON, SEVENS, 90 - LAT]),
        ("theta_lo,theta_hi,cond,phi_lo,phi_hi", np.insert(np.degrees(rectangles().T), 2, 7, 0)),
    ],
)
def test_advice_keeps_the_latitude_the_unit_and_the_other_columns(header, columns):
    table = text(np.transpose(columns), separator="," if "," in header else " ")
    found, advice = follow(source(f"{header}\n{table}"))
    assert advice and inspect(found).apparent_degree == 5


def test_named_angles_that_cannot_be_radians_are_degrees():
    file = FAULTS / "undiagnosed" / "azimuth-elevation-radius.txt"
    assert read_points(file) == read_points(file, layout="phi,lat,_", unit="degrees")


def test_a_radius_is_no_weight_even_if_it_sums_to_one():
    table = np.column_stack([angles(X), np.full(36, 1 / 36)])
    assert read_points(source("theta phi radius\n" + text(table))).weights is None


def test_no_reading_is_suggested_if_none_covers_the_sphere():
    with pytest.raises(InputError, match="are they really angles") as refusal:
        read_points(FAULTS / "undiagnosed" / "xy-as-angles.txt")
    assert "--" not in str(refusal.value)


@pytest.mark.parametrize(
    ("scale", "factor"),
    [
        (1 / 2, "too small by the factor 2 for a total of 4π"),
        (50 / (4 * np.pi), "too large by the factor N = 50 for a total of 1"),
        (0.77, "neither 1 nor 4π"),
    ],
)
def test_a_wrong_total_names_its_factor(scale, factor):
    with pytest.raises(InputError, match=factor):
        read_points(LEBEDEV * [1, 1, 1, scale])


def test_a_missing_share_is_named():
    assert "which is 0.977 times 4π" in read_points(LEBEDEV * [1, 1, 1, 0.977]).origin.reading


def test_points_where_rectangles_are_needed_are_sent_on():
    for rows in (X, angles(X)):
        with pytest.raises(InputError, match=r"`capcover certify` takes \(t\+1\)² points"):
            read_enclosure(rows)


def rule(form, weights):
    pairs = zip(LEBEDEV[::-1, :3], weights, strict=False)
    return "".join(f"{text([row], '%.17g').strip()} {form % weight}\n" for row, weight in pairs)


SPREAD = np.geomspace(0.002, 0.06, 50) / np.geomspace(0.002, 0.06, 50).sum()


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        (rule("%.6f", SPREAD), 1e-6),
        (rule("%.5e", SPREAD), 1e-7),
        (rule("%.6g", SPREAD), 1e-7),
        (rule("%g", [0.3, 0.2, 0.123456, 0.376543]), 1e-6),
        (rule("%.3g", [1 / 7] * 7), 1e-3),
        (rule("%.17g", [1 / 8] * 4 + [1 / 4] * 2), 1e-17),
        (rule("%.17g", LEBEDEV[::-1, 3].astype(np.float32)), 2.0**-25),
        (npy(LEBEDEV.astype(np.float32)), 2.0**-25),
        (npy(LEBEDEV), 0),
        (rule("%s", ["1/50"] * 50), 0),
    ],
    ids=[
        "f",
        "e",
        "g",
        "dropped zeros",
        "few",
        "exact",
        "printed float32",
        "float32",
        "double",
        "/",
    ],
)
def test_the_unit_of_the_weights(content, unit):
    found = read_points(source(content)).origin.weight_resolution
    assert found == pytest.approx(unit, rel=1e-9, abs=0)


def test_a_degree_past_the_limit_of_proofs_is_found(run):
    assert "seems to be 219," in run("inspect", FAULTS / "undiagnosed" / "degree-219.npz").stdout
