import itertools

import numpy as np
import pytest
from flint import fmpq

from capcover import InputError, read_points
from capcover.formats.orbit_files import parse_orbits

THIRD, SHORT, LONG = (
    "0.5773502691896257645091",
    "0.5257311121191336060257",
    "0.8506508083520399321815",
)
RULE = f"""\
capcover orbits of the group I
# a remark
20 images of {THIRD} {THIRD} {THIRD} with weight 0.403919055461544844945197

12 images of {SHORT} 0 {LONG} with weight 0.373999125427356337912219
"""


def expand(text):
    return parse_orbits(text, "file").expand("file")


def test_the_images_under_signed_permutations_are_exact():
    rule = expand("capcover orbits of the group Oh\n48 images of 0.36 0.48 0.8\n")
    point = fmpq(9, 25), fmpq(12, 25), fmpq(4, 5)
    assert rule.rows[0] == point and rule.weights is None
    assert set(rule.rows) == {
        tuple(s * x for s, x in zip(signs, order, strict=True))
        for order in itertools.permutations(point)
        for signs in itertools.product((1, -1), repeat=3)
    }


def test_other_images_are_rounded_to_the_nearest_decimals():
    rule = expand("capcover orbits of the group C3\n3 images of 1 0 0\n")
    root = fmpq(8660254037844386467637, 10**22)  # √3/2 = 0.8660254037844386467637|23
    assert rule.rows[1:] == ((fmpq(-1, 2), root, 0), (fmpq(-1, 2), -root, 0))


def test_orbits_on_axes_have_no_repeats_and_exact_zeros():
    rule = expand(RULE)
    x = rule.to_array()
    assert len(x) == 32 and np.sort(x @ x.T)[:, -2].max() < 0.8
    assert (x == 0).sum() == 24 and len(set(rule.weights[:20])) == len(set(rule.weights[20:])) == 1


def test_the_text_reads_back():
    orbits = parse_orbits(RULE, "file")
    assert orbits.text(["a remark"]) == RULE.replace("\n\n", "\n")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_readers_give_the_whole_rule(tmp_path, encoding):
    (path := tmp_path / "any.name").write_text(RULE, encoding=encoding, newline="\r\n")
    assert read_points(path).sha256 == expand(RULE).sha256


def test_a_comment_may_come_first_and_the_reading_names_the_group(tmp_path):
    (path := tmp_path / "rule").write_text("# from the library\n" + RULE)
    assert read_points(path) == expand(RULE)
    assert "the rows are the orbits of the group I" in read_points(path).origin.reading


def test_a_last_number_that_is_cut_short_is_refused():
    whole = "capcover orbits of the group Ci" + "".join(
        f"\n2 images of {point} with weight 1.570796326794896619231322"
        for point in ("1 0 0", "0 1 0", "0 0 1", "0.6 0.8 0")
    )
    assert len(expand(whole)) == len(expand(whole[:-9] + "\n")) == 8
    with pytest.raises(InputError, match="line 5: the file seems cut off"):
        expand(whole[:-9])


def test_other_programs_cannot_take_it_for_a_table():
    with pytest.raises(ValueError):
        np.loadtxt(RULE.splitlines(), skiprows=2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("group I", "group Q", "line 1: .* names no group"),
        ("of the group I", "", "line 1: .* names no group"),
        ("20 images", "30 images", "orbit 1: it has 20 points, not 30"),
        (f"{SHORT} 0 ", f"{SHORT} 0.001 ", "orbit 2: it has 60 points, not 12"),
        (f"{SHORT} 0 ", f"{SHORT} ", "line 5: .* is not of the form"),
        (LONG, "0.08506", "line 5: the point has length 0.53"),
        (SHORT, SHORT + "1", "line 5: .* at most 22 decimals"),
        (" with weight 0.373999125427356337912219", "", "line 5: all orbits must have a weight"),
        (RULE[RULE.index("20 images") :], "", "no orbits"),
        ("# a remark", "60 images of 1 0 0 with weight 1\n" * 3000, "more than the limit"),
    ],
    ids=range(10),
)
def test_damage_is_named(tmp_path, old, new, message):
    (path := tmp_path / "rule").write_text(RULE.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_points(path)
