"""Every layout gives the same rectangles, and damage is named rather than read some other way."""

import gzip
import itertools
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from capcover.errors import InputError
from capcover.formats.read.enclosures import digits_note, read_enclosure
from capcover.formats.write.enclosures import format_enclosure, write_enclosure
from capcover.model import Enclosure
from capcover.rigorous.exact import Box, rational
from support.spellings import (
    NAMES,
    Intval,
    console,
    decimal,
    exact,
    infsup,
    mat5,
    mat73,
    midrad,
    npy,
    npz,
    packed,
    rectangles,
    source,
    text,
    underscore,
)

ROWS = rectangles()
LOWER, UPPER = ROWS[:, 0::2], ROWS[:, 1::2]
PACKINGS = ["packed", "packed-phi-first", "interleaved", "interleaved-phi-first"]
samples = st.builds(rectangles, st.sampled_from([3, 5]), st.integers(0, 10**6))
few = settings(max_examples=25)


def read(content, **options):
    return read_enclosure(source(content), **options)


def assert_tightly_holds(enclosure, rows, slack):
    for box, inner in zip(enclosure.boxes, exact(rows), strict=True):
        for outer_end, inner_end, sign in zip(box, inner, (-1, 1, -1, 1), strict=True):
            assert 0 <= sign * (outer_end - inner_end) <= rational(slack)


# The canonical form

ends = st.one_of(
    st.floats(-1e6, 1e6).map(rational),
    st.decimals(-1000, 1000, places=25).map(rational),
)
boxes = st.builds(lambda a, b, c, d: Box(*sorted([a, b]), *sorted([c, d])), ends, ends, ends, ends)


@given(st.lists(boxes, min_size=4, max_size=4), st.lists(st.text(), max_size=3))
def test_any_rectangles_and_comments_survive_the_canonical_form(some, comments):
    enclosure = Enclosure(tuple(some))
    written = format_enclosure(enclosure, comments)
    assert read(written).sha256 == enclosure.sha256
    assert written.splitlines()[-5] == "# theta_lo theta_hi phi_lo phi_hi"


def test_ends_that_are_no_finite_decimals_are_rounded_outward(tmp_path):
    third = fmpq(1, 3)
    write_enclosure(Enclosure((Box(third, third, -third, -third),) * 4), tmp_path / "a.txt.gz")
    box = read_enclosure(tmp_path / "a.txt.gz").boxes[0]
    assert box.theta_lo < third < box.theta_hi < third + fmpq(1, 10**50)
    assert box.phi_lo < -third < box.phi_hi
    assert gzip.decompress((tmp_path / "a.txt.gz").read_bytes()).startswith(b"# theta_lo")


def test_the_layout_line_stops_all_inference():
    swapped = ROWS[:, [2, 3, 0, 1]]
    enclosure = read("# theta_lo theta_hi phi_lo phi_hi\n" + text(swapped))
    assert enclosure.boxes == decimal(swapped)
    assert "outside [0, π]" in enclosure.origin.reading


# Layouts


@few
@given(samples, st.permutations(range(4)), st.booleans(), st.booleans())
def test_any_column_order_is_inferred(rows, order, transposed, indexed):
    table = rows[:, order]
    if indexed:
        table = np.column_stack([np.arange(1, len(rows) + 1), table])
    assert read(text(table.T if transposed else table)).boxes == decimal(rows)


@pytest.mark.parametrize("order", list(itertools.permutations(range(4))))
def test_a_header_or_layout_is_obeyed_where_the_numbers_say_nothing(order):
    rows = np.sort(np.random.default_rng(1).uniform(0, 3, (9, 2, 2)), axis=2).reshape(9, 4)
    names, body = ",".join(NAMES[k] for k in order), text(rows[:, order], separator=",")
    assert read(f"{names}\n{body}").boxes == decimal(rows)
    assert read(body, layout=names).boxes == decimal(rows)


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (0, 2, 1, 3), (2, 3, 0, 1), (1, 3, 0, 2)])
def test_midpoints_and_radii(order):
    table = np.stack([(LOWER + UPPER) / 2, (UPPER - LOWER) / 2], axis=2).reshape(-1, 4)
    expected = tuple(Box(a - r, a + r, b - s, b + s) for a, r, b, s in exact(table))
    enclosure = read(npy(table[:, order]))
    assert enclosure.boxes == expected
    assert "θ_mid" in enclosure.origin.reading


@few
@given(samples, st.sampled_from(PACKINGS), st.booleans())
def test_packed_vectors(rows, packing, transposed):
    vector = packed(rows, packing)
    enclosure = read(npy(vector.T if transposed else vector))
    assert enclosure.boxes == exact(rows)
    assert enclosure.origin.reading.startswith(f"{packing} lo hi")


def test_a_vector_of_all_angles():
    assert read(npy(ROWS.reshape(-1, 2))).boxes == exact(ROWS)
    assert read(npy(np.concatenate([ROWS[:, :2], ROWS[:, 2:]]))).boxes == exact(ROWS)


@pytest.mark.parametrize("shape", ["N22", "2N2", "records", "lists"])
def test_arrays_in_memory(shape):
    array = {
        "N22": ROWS.reshape(-1, 2, 2),
        "2N2": np.stack([LOWER, UPPER]),
        "records": np.rec.fromarrays(ROWS.T[::-1], names=NAMES[::-1]),
        "lists": [[Fraction(a), rational(b), c, d] for a, b, c, d in ROWS.tolist()],
    }[shape]
    assert read_enclosure(array).boxes == exact(ROWS)


def variables(rows):
    lower, upper, vector = rows[:, 0::2], rows[:, 1::2], packed(rows)
    return [
        {"X": Intval(lower, upper)},
        {"X": Intval(lower.T, upper.T), "x0": lower, "w": Intval(lower[:, 0], upper[:, 0])},
        {"phi": Intval(rows[:, 2], rows[:, 3]), "theta": Intval(rows[:, 0], rows[:, 1])},
        {"theta": Intval(vector[:, :1], vector[:, 1:])},
        {"result": {"X": Intval(lower, upper), "steps": 5.0}},
        {"Xsup": upper, "Xinf": lower, "Y": np.eye(len(rows))},
        {"X": {"inf": lower.T, "sup": upper.T}},
        {"y_lo": vector[:, 0], "y_hi": vector[:, 1]},
        {"a": upper, "b": lower},
        dict(zip(["phiU", "phiL", "thetaU", "thetaL"], rows.T[::-1], strict=True)),
        {"boxes": rows, "start": np.random.default_rng(0).normal(size=rows.shape)},
    ]


@pytest.mark.parametrize("save", [mat5, mat73])
@settings(max_examples=3)
@given(rows=samples)
def test_matlab_files(save, rows):
    for entries in variables(rows):
        assert read(save(t=5.0, **entries)).boxes == exact(rows), list(entries)


def test_npz_files_and_mid_rad_pairs():
    assert read(npz(upper=UPPER, lower=LOWER, t=5)).boxes == exact(ROWS)
    mid, rad = np.round(LOWER * 2**40) / 2**40, np.full(LOWER.shape, 2.0**-30)
    expected = exact(np.stack([mid - rad, mid + rad], axis=2).reshape(-1, 4))
    assert read(npz(xrad=rad, xmid=mid)).boxes == expected


def test_two_enclosures_in_a_file_need_the_variable():
    other = rectangles(seed=1)
    data = mat5(X=Intval(LOWER, UPPER), Z=Intval(other[:, 0::2], other[:, 1::2]))
    with pytest.raises(InputError, match="--variable X or --variable Z"):
        read(data)
    enclosure = read(data, variable="Z")
    assert enclosure.boxes == exact(other)
    assert read(data, **enclosure.origin.options) == enclosure
    with pytest.raises(InputError, match=r"no variable 'Q'.*X \(36×2 intval\)"):
        read(data, variable="Q")


def test_a_damaged_variable_does_not_yield_to_a_whole_one():
    damaged = LOWER.copy()
    damaged[5, 0] = np.nan
    with pytest.raises(InputError, match="--variable new or --variable old"):
        read(mat5(new=Intval(damaged, UPPER), old=Intval(LOWER, UPPER)))


@few
@given(
    samples,
    st.sampled_from([infsup, midrad, underscore]),
    st.sampled_from([0, 2, -1]),
    st.sampled_from(["rows", "blocks", "two", "packed"]),
)
def test_console_output_holds_the_intervals(rows, style, power, shape):
    lower, upper, vector = rows[:, 0::2], rows[:, 1::2], packed(rows)
    printed = {
        "rows": console("X", lower, upper, style, power),
        "blocks": console("X", lower.T, upper.T, style, power, block=5),
        "two": console("phi", lower[:, 1:], upper[:, 1:], style, power)
        + ">> theta\n"
        + console("theta", lower[:, :1], upper[:, :1], style),
        "packed": console("y", vector[:, :1], vector[:, 1:], style, power),
    }[shape]
    assert_tightly_holds(read(f">> format long\n{printed}>> diary off\n"), rows, 3e-10)


def test_underscores_and_plain_digits_mean_one_unit_of_the_last_digit():
    printed = "intval X = \n" + "3.14__ 3.1416\n" * 3 + "-1.2_e-001 0\n"
    first, *_, last = read(printed, layout="theta,phi").boxes
    assert first == Box(*map(rational, ("3.13", "3.15", "3.1415", "3.1417")))
    assert last == Box(*map(rational, ("-0.13", "-0.11", "0", "0")))


def test_a_missing_column_block_is_noticed():
    lines = console("X", LOWER.T, UPPER.T, infsup, block=4).splitlines(keepends=True)
    with pytest.raises(InputError, match="line 5: column 5 should come next"):
        read("".join(lines[:4] + lines[7:]))
    with pytest.raises(InputError, match="this block has 1 row, the first 2"):
        read("".join(lines[:-1]))


# Degrees and latitudes

GEOGRAPHIC = np.column_stack([90 - np.degrees(ROWS[:, [1, 0]]), np.degrees(ROWS[:, 2:])])


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("lat_lo_deg,lat_hi_deg,lon_lo_deg,lon_hi_deg", {}),
        ("Latitude min (°),Latitude max (°),Longitude min (°),Longitude max (°)", {}),
        ("# lat_lo lat_hi lon_lo lon_hi (degrees)", {}),
        ("lat_lo,lat_hi,lon_lo,lon_hi\ndeg,deg,deg,deg", {}),
        ("Bounds on latitude and longitude, in degrees", {}),
        ("lat_lo,lat_hi,lon_lo,lon_hi", {"unit": "degrees"}),
        ("", {"unit": "degrees", "layout": "lat_lo,lat_hi,lon_lo,lon_hi"}),
    ],
)
def test_degrees_and_latitudes_are_rounded_outward(header, options):
    enclosure = read(f"{header}\n{text(GEOGRAPHIC, separator=',')}", **options)
    with mpmath.workdps(70):
        for box, given_box in zip(enclosure.boxes, decimal(GEOGRAPHIC), strict=True):
            south, north, west, east = given_box
            degrees = (90 - north, 90 - south, west, east)
            for end, angle, sign in zip(box, degrees, (-1, 1, -1, 1), strict=True):
                radians = mpmath.radians(mpmath.mpf(int(angle.p)) / int(angle.q))
                assert 0 <= sign * (mpmath.mpf(int(end.p)) / int(end.q) - radians) < 2e-30


@pytest.mark.parametrize(
    ("rows", "advice"),
    [
        (np.degrees(ROWS), "theta_lo,theta_hi,phi_lo,phi_hi --unit degrees"),
        (GEOGRAPHIC, "lat_lo,lat_hi,phi_lo,phi_hi --unit degrees"),
        (np.radians(GEOGRAPHIC), "lat_lo,lat_hi,phi_lo,phi_hi;"),
    ],
)
def test_degrees_and_latitudes_are_never_taken_unasked(rows, advice):
    with pytest.raises(InputError, match=f"would be with --layout {advice}"):
        read(text(rows))


def test_a_header_whose_theta_is_the_longitude_is_questioned():
    with pytest.raises(InputError, match="would be with --layout phi_lo,phi_hi,theta_lo,theta_hi"):
        read(",".join(NAMES) + "\n" + text(ROWS[:, [2, 3, 0, 1]], separator=","))


def test_two_readings_are_both_named():
    centres = np.random.default_rng(2).uniform(0.1, 3, (16, 2))
    data = mat5(X=Intval(centres, centres + 1e-9))
    with pytest.raises(InputError, match=r"--layout theta_lo,\S+ or --layout phi_lo,"):
        read(data)
    assert read(data, layout="phi,theta").boxes[3].phi_lo == rational(centres[3, 0])


# Files that are no designs, and damaged files


def spoiled(rows, how):
    rows, centres = rows.copy(), np.repeat((rows[:, 0::2] + rows[:, 1::2]) / 2, 2, axis=1)
    if how == "moved":
        rows[3] += 0.2
    elif how == "duplicate":
        rows[3] = rows[2]
    elif how == "pole":
        rows[:2, :2] = [[-0.1, 0.05], [3.1, 3.3]]
    elif how == "half turn":
        rows[:, 2:] /= 2
    elif how == "meridian":
        rows[:, 2:] = 0
    return {
        "wide": centres + np.array([-0.4, 0.4, -1, 1]),
        "one-sided": centres + np.array([0, 0.5, 0, 0.5]),
        "everything": np.tile([0, 3.15, 0, 6.3], (len(rows), 1)),
        "all equal": np.tile(rows[2], (len(rows), 1)),
        "zeros": np.zeros_like(rows),
        "no widths": centres,
        "seam": rows - np.array([0, 0, 3, 3]),
        "far longitudes": rows + np.array([0, 0, 1000, 1000]),
    }.get(how, rows)


@pytest.mark.parametrize("degree", [1, 3, 5])
@pytest.mark.parametrize(
    "how",
    [
        "moved",
        "duplicate",
        "pole",
        "half turn",
        "meridian",
        "wide",
        "one-sided",
        "everything",
        "all equal",
        "zeros",
        "no widths",
        "seam",
        "far longitudes",
    ],
)
def test_canonical_rows_that_are_no_design_stay_canonical(degree, how):
    for seed in range(5):
        rows = spoiled(rectangles(degree, seed), how)
        assert read(text(rows)).boxes == decimal(rows)


@given(st.sampled_from([1, 3, 5]), st.sampled_from(["", "no widths", "wide"]), st.data())
def test_one_row_with_lo_above_hi_is_named(degree, how, data):
    rows = spoiled(rectangles(degree), how)
    row, angle = data.draw(st.integers(0, len(rows) - 1)), data.draw(st.integers(0, 1))
    rows[row, 2 * angle] = rows[row, 2 * angle + 1] + data.draw(st.sampled_from([1e-13, 1e-3, 2]))
    with pytest.raises(InputError, match=f"sample, line {row + 1}: {'θφ'[angle]} has lo > hi"):
        read(text(rows))


def test_order_is_judged_on_the_exact_numbers():
    with pytest.raises(InputError, match="line 4: θ has lo > hi"):
        read("0 0 0 0\n1 1 0 0\n2 2 2 2\n2.0000000000000000000000001 2 4 4\n")


@pytest.mark.parametrize("line", [1, 17, 36])
@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1.0 NaN 2.0 2.0", "'NaN' is not a finite number"),
        ("nan nan nan nan", "'nan' is not a finite number"),
        ("-Inf 1.0 2.0 2.0", "'-Inf' is not a finite number"),
        ("#N/A 1.0 2.0 2.0", "'#N/A' is not a finite number"),
        ("1.0 1.0 2.0", "3 numbers, but the other rows have 4"),
        ("1.0 1.0 2.0 2.0 2.0", "5 numbers, but the other rows have 4"),
        ("abc 1.0 2.0 2.0", "'abc' is not a number"),
        ("1.0 1.0 2.0 2.0\x1b[2J", r"'2.0\\x1b\[2J' is not a number"),
        ("1.0 1.0 2.0 ٣", "is not a number"),
        ("1.0 1.0 2.0 2_000.5", "is not a number"),
        ("1.0 1.0 2.0 1e999999999", "out of range"),
        ("1.0 1.0 1e-999999999 2.0", "out of range"),
        ("1.0 1.0 2.0 2." + "0" * 5000, "longer than the limit"),
        ("1.0 1.0 2.0 1e30", "too large for an angle"),
    ],
    ids=lambda value: value[:24],
)
def test_a_damaged_row_is_named(line, row, cause):
    lines = text(ROWS).splitlines()
    lines[line - 1] = row
    with pytest.raises(InputError, match=f"sample, line {line}: .*{cause}"):
        read("\n".join(lines) + "\n")


@pytest.mark.parametrize("form", ["%.16e", "%.17f"])
def test_a_cut_anywhere_in_the_last_line_is_noticed(form):
    whole = text(ROWS, form)
    assert read(whole[:-1]).boxes == decimal(ROWS, form)
    for end in range(whole.rindex("\n", 0, -1), len(whole) - 1):
        with pytest.raises(InputError, match="cut off"):
            read(whole[:end])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("# nothing\n", "no rows of numbers"),
        ("<html>404</html>", "no rows of numbers; it begins '<html>"),
        (b"\x00\x01\x02" * 50, "binary"),
        (text(ROWS[:30]), "30 rectangles up to line 30.*25 or 36"),
        ("49\n" + text(ROWS), "line 1: '49' is neither a row nor the number of rows"),
        ("# x y z w_1\n" + "0 0 1 1\n" * 4, "these are points"),
        (text(ROWS[:, :3]), "36×3 numbers"),
        (text(packed(ROWS)[:-1]), "68 pairs"),
        (gzip.compress(text(ROWS).encode())[:-20], "cut off"),
        (npy(ROWS)[:-8], "cut off"),
        (npy(np.array([{"a": 1}])), "never loaded"),
        (npy(ROWS.astype(complex)), "complex"),
        (mat5(X=Intval(LOWER, UPPER))[:-8], "cut off"),
        (mat73(X=Intval(LOWER, UPPER))[:-80], "cut off"),
        (mat5(X=Intval(UPPER, LOWER)), "variable X: θ has lo > hi in rectangle 2"),
        (mat5(X=Intval(LOWER[:30], UPPER[:30]), t=5), r"holds X \(30×2 intval\), t"),
        ("theta_mid theta_width phi_mid phi_width\n" + text(ROWS), "are not lo and hi, or mid"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_refusals(content, cause):
    with pytest.raises(InputError, match=f"^sample.*{cause}"):
        read(content)


@pytest.mark.parametrize(
    "options",
    [{"layout": "theta_lo,oops"}, {"layout": ""}, {"layout": "theta,phi"}, {"unit": "grads"}],
)
def test_bad_options(options):
    with pytest.raises(InputError, match=f"--{next(iter(options))}"):
        read(text(ROWS), **options)


def test_the_note_on_digits_is_given_only_when_digits_explain_the_failure():
    assert "too few digits" in digits_note(read(text(ROWS, "%.8f")))
    assert "too few digits" in digits_note(read(npy(ROWS.astype(np.float32))))
    assert digits_note(read(text(ROWS, "%.17f"))) is None
    assert digits_note(read(text(spoiled(ROWS, "no widths")))) is None
    assert digits_note(read(text(spoiled(ROWS, "moved"), "%.8f"))) is None
    assert digits_note(read(text(spoiled(ROWS, "wide"), "%.8f"))) is None


# Files from elsewhere


def test_the_variants_are_one_enclosure(shared):
    reference = read_enclosure(shared / "enclosures" / "t010.txt").to_array()
    files = sorted((shared / "variants").iterdir())
    assert files
    for file in files:
        assert np.abs(read_enclosure(file).to_array() - reference).max() < 2e-15, file


@pytest.mark.parametrize(
    ("file", "held"),
    [
        ("p1.mat", r"pp \(3×9 intval\)"),
        ("data_lower_bound.mat", r"y \(26×10 intval\)"),
        ("end_points_proof2_NLS.mat", r"P_at_1 \(28×1 complex intval\)"),
    ],
)
def test_real_intval_files_are_listed(shared, file, held):
    with pytest.raises(InputError, match=f"no enclosure was found.*{held}"):
        read_enclosure(shared / "intval" / file)
