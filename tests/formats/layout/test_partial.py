"""Tables that list only a part of a rule: --orbits, --weight-of and --skip."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from flint import fmpq
from scipy.integrate import lebedev_rule

from capcover import InputError, read_points
from capcover.approx.defects import WeylSums
from capcover.approx.transform import to_angles
from capcover.diagnosis.degree import apparent_degree
from capcover.formats.read.either import read_either
from capcover.rigorous.exact import precision
from capcover.rigorous.groups import point_group
from support.spellings import design, npy, rectangles, source, text

PARTIAL = Path(__file__).parents[2] / "faults" / "partial"


def read(content, **options):
    return read_points(source(content), **options)


def degree(points):
    return apparent_degree(WeylSums(points.to_array(), points.weight_array()))


def lebedev_orbits(order):
    """One point of each orbit, the weight of each of its images, and their number."""
    x, w = lebedev_rule(order)
    keys = np.sort(np.abs(x.T), axis=1).round(10)
    _, first, sizes = np.unique(keys, axis=0, return_index=True, return_counts=True)
    return x.T[first], w[first], sizes


X, W, SIZES = lebedev_orbits(17)
GENERIC = "0.36 0.48 0.8\n"


@pytest.mark.parametrize(
    ("name", "options", "t", "count", "weight_of"),
    [
        ("half.txt", {"orbits": "half"}, 11, 50, "orbit"),
        ("octant.txt", {"orbits": "octant"}, 5, 24, "orbit"),
        ("orbits.txt", {"orbits": "oh"}, 21, 170, "image"),
        ("directions.bvec", {"orbits": "Ci", "skip": [5, 1]}, 5, 12, None),
    ],
)
def test_published_forms(name, options, t, count, weight_of):
    points = read_points(PARTIAL / name, **options)
    assert (degree(points), len(points)) == (t, count)
    assert points.origin.options.get("weight_of") == weight_of
    assert points.weight_array().sum() == pytest.approx(4 * math.pi)
    assert read_points(PARTIAL / name, **points.origin.options) == points


HASHES = {
    ("1 0 0 0.25\n0.5773503 0.5773503 0.5773502 0.75\n", "Oh"): "7bd8a69fb6fcfd16ec0a1846",
    ("0 0.850651 0.525731\n" + GENERIC, "Ih"): "56a1f29b2c178752c11569a6",
    ("theta_deg phi_deg\n90 0\n54.7356 45\n12.345 67.891\n", "Td"): "cacbc3b1a342d7a2e92d7c9d",
    ("theta phi\n0 0\n1.5708 0.4488\n0.7123 0.1234\n", "D7d"): "79c29fc139cf347711d68e9a",
    ("0 0 1\n0.6 0 0.8\n1/3 2/3 2/3\n", "C3v"): "ee9d40faf4f9e01f4a1a5670",
}


@pytest.mark.parametrize(("table", "group"), HASHES)
def test_the_completed_numbers_never_change(table, group):
    """Certificates hold these hashes."""
    for bits in (2, 53):
        with precision(bits):
            assert read(table, orbits=group).sha256[:24] == HASHES[table, group]


@pytest.mark.parametrize(
    "group", ["C1", "Cs", "C5", "C3v", "C3h", "S4", "D3", "D6h", "D2d", "T", "Th", "O", "I", "Ih"]
)
def test_a_general_point_has_one_image_for_each_element(group):
    points = read(GENERIC, orbits=group)
    matrices = np.array([g.tolist() for g in point_group(group).matrices()], dtype=float)
    assert points.to_array() == pytest.approx(matrices @ [0.36, 0.48, 0.8], abs=1e-15)
    assert all(abs(sum(x * x for x in row) - 1) < fmpq(1, 10**29) for row in points.rows)


def test_no_digit_is_lost():
    a = fmpq(10**40 + 1, 3 * 10**40)
    row = [(1 - a * a) / (1 + a * a), 2 * a / (1 + a * a), fmpq(0)]
    for image in read_points([row], orbits="Oh").rows:
        assert sorted(map(abs, image)) == sorted(row)
    for image in read_points([row], orbits="I").rows:
        assert abs(sum(x * x for x in image) - 1) < fmpq(1, 10**85)


@pytest.mark.parametrize("form", ["%.3f", "%.6g", "%.17g", "float32"])
@pytest.mark.parametrize("layout", ["x,y,z", "theta,phi", "theta_deg,phi_deg"])
def test_rows_on_axes_and_mirrors_have_fewer_images(form, layout):
    rows = X if layout == "x,y,z" else to_angles(X).T
    rows = np.degrees(rows) if "deg" in layout else rows
    content = npy(rows.astype(np.float32)) if form == "float32" else text(rows, form)
    points = read(content, layout=layout, orbits="Oh")
    assert np.bincount(points.origin.table_rows)[1:].tolist() == SIZES.tolist()


@pytest.mark.parametrize(
    ("table", "group", "count"),
    [
        ("0 0.85 0.53\n", "Ih", 12),
        ("theta phi\n90 0\n", "Oh", 6),
        ("theta phi\n55 45\n", "Oh", 8),
        ("theta phi\n90 1\n", "Oh", 24),
        ("x_dir y_dir z_dir\n1 1 0\n100 1 0\n", "Oh", 36),
        ("0 0 1\n", "D1024h", 2),
    ],
)
def test_short_numbers(table, group, count):
    assert len(read(table, orbits=group)) == count


def test_a_row_just_off_a_mirror_is_named():
    rows, k = X.copy(), SIZES.tolist().index(8)
    rows[k, 0] += 1e-5
    remark = f"row {k + 1} is only just off an axis or a mirror, so it has 24 images"
    assert remark in read(text(rows), orbits="Oh").origin.reading
    with pytest.raises(InputError, match=f"{remark}.* neither is 1 or 4π"):
        read(text(np.column_stack([rows, W])), orbits="Oh")


@pytest.mark.parametrize("total", [1, 4 * math.pi])
@pytest.mark.parametrize("meaning", ["image", "orbit"])
def test_the_total_decides_what_a_weight_is_of(total, meaning):
    weights = W * (SIZES if meaning == "orbit" else 1) * total / (4 * math.pi)
    for rows in (X, to_angles(X).T[:, ::-1], np.degrees(to_angles(X).T)):
        points = read(text(np.column_stack([rows, weights])), orbits="Oh")
        assert (degree(points), points.origin.options["weight_of"]) == (17, meaning)
        assert points.weight_array() == pytest.approx(np.repeat(W, SIZES))


@pytest.mark.parametrize("total", [1 / 8, 1, math.pi / 2, 4 * math.pi])
def test_the_usual_totals_of_an_octant(total):
    rows = read_points(PARTIAL / "octant.txt").to_array()
    points = read(text(np.column_stack([rows, [total / 3] * 3])), orbits="octant")
    assert points.weight_array() == pytest.approx([math.pi / 6] * 24)


def test_where_the_total_cannot_decide_the_user_does():
    table = "0 0 1 0.98\n0.6 0 0.8 0.0133\n"  # 0.9933 or 1.0066
    with pytest.raises(InputError, match="cannot decide; pass --weight-of image or"):
        read(table, orbits="C2")
    assert read(table, orbits="C2", weight_of="image").weights[1] == fmpq(133, 10000)
    assert read(table, orbits="C2", weight_of="orbit").weights[1] == fmpq(133, 20000)


def test_weights_of_any_scale():
    table, options = text(np.column_stack([X, W / W.sum()])), {"layout": "x,y,z,w_rel"}
    with pytest.raises(InputError, match="no total to tell"):
        read(table, orbits="Oh", **options)
    points = read(table, orbits="Oh", weight_of="image", **options)
    assert degree(points) == 17 and sum(points.weights) == 1
    assert sum(read_points(PARTIAL / "octant.txt", orbits="D2h", **options).weights) == 1


def test_shares_of_an_octant_are_recognised_but_not_rescaled_unasked():
    x, w = lebedev_rule(7)
    shares = w / 2 ** (x == 0).sum(axis=0)
    table = text(np.column_stack([x.T, shares])[(x >= 0).all(axis=0)])
    with pytest.raises(InputError, match="x,y,z,w_rel --weight-of orbit takes them as shares"):
        read(table, orbits="D2h")
    assert degree(read(table, orbits="D2h", layout="x,y,z,w_rel", weight_of="orbit")) == 7


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        (
            GENERIC + "1 0 0\n-0.8 0.36 0.48\n",
            {"orbits": "Oh"},
            "row 3 is an image of row 1.*skip 3 ",
        ),
        (GENERIC * 3, {"orbits": "C3", "skip": "1"}, "row 3 is an image of row 2.*--skip 1,3 "),
        ("0.3601 0.4799 0.8001\n-0.3602 -0.4799 -0.8001\n1 0 0\n", {"orbits": "Ci"}, "row 2 is an"),
        (text(lebedev_rule(5)[0].T), {"orbits": "Ci"}, "whole already; drop --orbits"),
        ("0.0001000001 0 1\n", {"orbits": "C1000"}, "too few digits to tell"),
        (text(design(seed=1).repeat(12, axis=0)), {"orbits": "D1024h"}, "limit of 160801"),
        (GENERIC, {"orbits": "D5x"}, "'D5x' names no group"),
        (GENERIC, {"weight_of": "image"}, "needs --orbits"),
        (GENERIC, {"orbits": "Ci", "weight_of": "pair"}, "must be image or orbit"),
        (GENERIC * 2, {"skip": "4"}, "--skip names row 4"),
        (GENERIC * 4, {"skip": "1-4"}, "leaves no row"),
        (text(rectangles()), {"skip": "1"}, "this is an enclosure"),
        *((GENERIC, {"skip": rows}, "names no rows") for rows in ("0", "3-2", "1,", "a", [1.0])),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(table, options, cause):
    with pytest.raises(InputError, match=cause):
        read_either(source(table), **options)


def test_points_that_are_read_already_are_not_passed_through():
    with pytest.raises(InputError, match="read already"):
        read_points(read(GENERIC), orbits="Ci")


def test_skipped_rows_are_not_looked_at_and_the_others_keep_their_numbers():
    rows = np.vstack([[0, 0, 0], [9, 9, 9], design()])
    points = read(text(rows), skip="2, 1-2")
    assert points == read(text(design())) and points.origin.options == {"skip": "1-2"}
    assert points.origin.row(0) == 3 and points.origin.rows([35, 1, 35]) == [4, 38]
    rows[9] *= 2
    with pytest.raises(InputError, match="line 10: point 10 has length 2"):
        read(text(rows), skip="1-2")


def advised(content):
    """Read with the flags that the refusal gives first."""
    with pytest.raises(InputError) as refusal:
        read(content)
    flags = re.search(r"[Pp]ass ((?:--\S+ \S+ ?)+)", str(refusal.value))[1].strip(", ")
    words = flags.split()
    keys = (flag[2:].replace("-", "_") for flag in words[::2])
    return flags, read(content, **dict(zip(keys, words[1::2], strict=True)))


BVEC = np.loadtxt(PARTIAL / "directions.bvec").T
B_VALUES = 1000 * BVEC.any(axis=1)
HALF = np.loadtxt(PARTIAL / "half.txt")
UPPER = np.column_stack([lebedev_rule(11)[0].T, lebedev_rule(11)[1]])
UPPER = UPPER[UPPER[:, 2] >= 0]


@pytest.mark.parametrize(
    ("rows", "flags", "t"),
    [
        (BVEC, "--skip 1,5 --orbits Ci", 5),
        (BVEC.T, "--skip 1,5 --orbits Ci", 5),
        (np.column_stack([BVEC, B_VALUES]), "--layout x,y,z,_ --skip 1,5 --orbits Ci", 5),
        (np.column_stack([B_VALUES, BVEC]), "--layout _,x,y,z --skip 1,5 --orbits Ci", 5),
        (np.vstack([design(), [0, 0, 0]]), "--skip 37", 5),
        (HALF / [1, 1, 1, 2], "--orbits Ci", 11),
        (UPPER, "--skip [0-9,-]+ --orbits Ci", 11),
        (np.column_stack([X, W]), "--orbits Oh", 17),
        (np.column_stack([X, 7000 * W]), "--layout x,y,z,w_rel --orbits Oh --weight-of image", 17),
        (
            np.column_stack([np.degrees(to_angles(X).T), W]),
            "--layout theta,phi,w --unit degrees --orbits Oh",
            17,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_gives_the_flags_that_make_a_rule(rows, flags, t):
    found, points = advised(text(rows))
    assert re.fullmatch(flags, found) and degree(points) == t


def test_a_hemisphere_that_is_no_rule_is_still_recognised():
    steps = np.arange(100)
    spiral = np.column_stack([steps * 137.508 % 360, np.degrees(np.arccos((steps + 0.5) / 100))])
    flags, points = advised("alpha beta\n" + text(spiral))
    assert flags == "--layout phi,theta --unit degrees --orbits half" and len(points) == 200


def test_a_whole_table_with_half_the_total_gets_no_group():
    with pytest.raises(InputError, match="too small by the factor 2") as refusal:
        read(text(np.column_stack([design(), np.full(36, 1 / 72)])))
    assert "--orbits" not in str(refusal.value)


@pytest.mark.parametrize("name", ["orbits.txt", "octant.txt", "half.txt"])
def test_a_certificate_is_checked_against_the_partial_table(run, name):
    group = {"orbits.txt": "Oh", "octant.txt": "octant", "half.txt": "half"}[name]
    Path(name).write_text((PARTIAL / name).read_text())
    assert run("prove", name, "--orbits", group, "-o", "proof.json").exit_code == 0
    assert run("check", "proof.json").exit_code == 0
    assert run("convert", name, "--orbits", group, "-o", "whole.txt").exit_code == 0
    assert run("check", "proof.json", "whole.txt").exit_code == 0
    edited = Path(name).read_text().splitlines()
    Path(name).write_text("\n".join([*edited[:-2], edited[-1], edited[-2], ""]))
    assert run("check", "proof.json").exit_code == 1


def test_the_other_commands_take_the_flags(run):
    flags = [PARTIAL / "directions.bvec", "--skip", "1,5", "--orbits", "half"]
    assert "12 points of 6 rows" in run("inspect", *flags).output
    assert "N = 12" in run("wce", *flags, "--s", "1.5").output
    Path("ones.txt").write_text("1\n" * 12)
    assert "to 12 values" in run("fit", flags[0], "ones.txt", *flags[1:], "--degree", 2).output
    Path("corner.txt").write_text("x_dir y_dir z_dir\n1 1 1\n")
    assert run("certify", "corner.txt", "--orbits", "T", "-o", "proof.json").exit_code == 0
    assert run("check", "proof.json").exit_code == 0
