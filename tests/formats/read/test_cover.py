from decimal import Decimal

import mpmath
import pytest
from flint import arb, fmpq
from hypothesis import example, given
from hypothesis import strategies as st

from capcover import InputError, PointSet, read_points
from capcover.formats.read.cover import cover
from capcover.rigorous.exact import precision, rational
from capcover.rigorous.geometry import cap_radius, distance, unit_vector

CARTESIAN = "0 0 1, 0 0 -2, -1 0 0, 1 -2 3, 1e-7 1e-7 1, -2e-7 0 -1, 0 1e-5 1, .6 .8 0, -3 -4 -5"
ANGULAR = "0 5, 3.14159265 -1, 1.5e-7 0, 1 7"


def points(text):
    return PointSet(tuple(tuple(map(rational, row.split())) for row in text.split(",")))


def specified(row, radius):
    """The rule as docs/enclosures.md gives it, in mpmath."""

    def down(x):
        return fmpq(int(mpmath.floor(x * 10**30)), 10**30)

    def real(x):
        return mpmath.mpf(int(x.p)) / int(x.q)

    if len(row) == 3:
        x, y, z = map(real, row)
        angles = mpmath.atan2(mpmath.hypot(x, y), z), mpmath.atan2(y, x)
        row = [down(angle + mpmath.mpf("0.5e-30")) for angle in angles]
    theta, phi = row
    r, h = radius * rational("0.9999"), radius * rational("0.707")
    s = down(abs(mpmath.sin(real(theta))))
    if s < radius * rational("0.15"):
        h, k = r - 2 * s, rational("3.2")
    else:
        spread = max(mpmath.sin(real(theta)) * mpmath.sin(real(theta + d)) for d in (h, -h))
        room = mpmath.sin(real(r) / 2) ** 2 - mpmath.sin(real(h) / 2) ** 2
        k = down(2 * mpmath.asin(mpmath.sqrt(room / spread)))
    return theta - h, theta + h, phi - k, phi + k


@pytest.mark.parametrize("text", [CARTESIAN, ANGULAR])
@pytest.mark.parametrize("radius", ["1e-20", "1e-6", "0.1"])
def test_the_rectangles_are_those_of_the_manual(text, radius):
    with mpmath.workdps(120):
        expected = tuple(specified(row, rational(radius)) for row in points(text).rows)
    assert cover(points(text), radius).boxes == expected


@pytest.mark.parametrize(
    ("text", "digest"),
    [
        (CARTESIAN, "87ce89790b43eb33c4cd79a38b62dfe1f2b985f708389a9a8fceb68bd4ee06d8"),
        (ANGULAR, "344fa7d1f7f4a682c515ec0e59979c5ee2f25587e80dbaed7270e759fc2696e6"),
    ],
)
@pytest.mark.parametrize("bits", [20, 2000])
def test_the_hash_is_frozen_whatever_the_callers_precision(text, digest, bits):
    with precision(bits):
        assert cover(points(text), "1e-6").sha256 == digest


@given(st.integers(1, 9), st.integers(-20, -2), st.floats(0, 30), st.sampled_from([-1, 0, 1]))
@example(1, -6, 0.15000001, 1)
@example(1, -6, 0.14999999, -1)
@example(9, -2, 0.151, 1)
def test_each_cap_has_nearly_the_radius_and_holds_its_point(digit, power, offset, z):
    radius = rational(text := f"{digit}e{power}")
    row = rational(offset) * radius * fmpq(3, 5), rational(offset) * radius * fmpq(-4, 5), fmpq(z)
    table = PointSet(((row if any(row) else (fmpq(1),) * 3),) * 4)
    box = cover(table, text).boxes[0]
    with precision():
        low, high = cap_radius(box)
        assert radius * fmpq(999, 1000) < low <= high < radius * fmpq(99991, 100000)
        assert distance(unit_vector(box.centre), table.unit_balls()[0]) < arb("1e-30")
    assert min(box.half_widths) >= radius * fmpq(2, 3)


def test_a_rounding_that_is_nearly_a_tie_is_decided():
    with mpmath.workdps(300):
        slope = Decimal(mpmath.nstr(mpmath.tan(mpmath.mpf("0.5" + "0" * 29 + "5")), 250))
    for sign, last in ((-1, 0), (1, 1)):
        row = fmpq(1), rational(slope) + fmpq(sign, 10**200), fmpq(0)
        (box, *_) = cover(PointSet((row,) * 4), "1e-6").boxes
        assert box.centre.phi == fmpq(1, 2) + fmpq(last, 10**30)


def test_the_reading_has_the_radius_and_owns_to_dropped_weights():
    rows = [[0, 0, 1, 0.25], [0, 1, 0, 0.25], [1, 0, 0, 0.25], [0, 0, -1, 0.25]]
    origin = cover(read_points(rows, layout="x,y,z,w"), "1e-9").origin
    assert origin.options == {"layout": "x,y,z,w", "radius": "1e-9"}
    assert origin.reading.endswith("a rectangle of radius 1e-9; the weights are not used")
    assert cover(points(ANGULAR), "0.1").origin.reading == "each point in a rectangle of radius 0.1"


@pytest.mark.parametrize("radius", ["0", "-1e-6", "9e-21", "0.11"])
def test_a_radius_out_of_range(radius):
    with pytest.raises(InputError, match=r"between 1e-20 and 0\.1"):
        cover(points(ANGULAR), radius)


@pytest.mark.parametrize("count", [1, 5])
def test_another_size_is_pointed_to_prove(count):
    with pytest.raises(InputError, match="such as 4 or 9; `capcover prove`"):
        cover(points(",".join(["1 2"] * count)), "1e-6")
