"""Intervals and lists as the tools of the field write them. Octave wrote the files of its name."""

import json
import textwrap
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from flint import fmpq

from capcover.errors import InputError
from capcover.formats.read.either import read_either
from capcover.formats.read.enclosures import read_enclosure
from capcover.formats.read.points import read_points
from capcover.formats.read.sets import expand_sets
from capcover.rigorous.exact import Box, rational
from support.spellings import angles, design, mat5, npz, source, text

FAULTS = Path(__file__).parents[1] / "faults"
CLEAN = read_enclosure(FAULTS / "unread" / "clean.txt")
WORDS = [line.split() for line in (FAULTS / "unread" / "clean.txt").read_text().splitlines()[3:]]
DOUBLES = read_enclosure(np.array(WORDS, dtype=float))
X = design()


@pytest.mark.parametrize(
    ("name", "slack"),
    [
        ("unread/julia-decorated.txt", 0),
        ("unread/julia-plus-minus.txt", 0),
        ("unread/mathematica-intervals.txt", 0),
        ("unread/old-tar.tar.gz", 0),
        ("unread/mathematica-exponents.txt", 1e-15),
        ("unread/nested-list.json", 1e-15),
        ("unread/octave-3d.txt", 1e-15),
        ("unread/octave-beside-nan.txt", 1e-15),
        ("unread/octave-decorated.txt", 1e-15),
        ("unread/octave-named-objects.txt", 1e-15),
        ("unread/octave-console.txt", 2e-15),
        ("octave/console-matrix.txt", 2e-15),
        ("octave/console-decorated.txt", 2e-15),
        ("octave/console-blocks.txt", 2e-15),
        ("octave/neighbours.txt", 1e-15),
    ],
)
def test_decimal_files_hold_the_clean_enclosure(name, slack):
    found = read_either(FAULTS / name)
    gaps = np.array(found.boxes, dtype=object) - np.array(CLEAN.boxes, dtype=object)
    assert max(map(abs, gaps.flat)) <= rational(slack)


@pytest.mark.parametrize(
    "name",
    [
        "unread/octave-hex.txt",
        "unread/octave-decorated.mat",
        "octave/console-hex.txt",
        "octave/neighbours.mat",
    ],
)
def test_binary_and_hexadecimal_files_hold_its_doubles_exactly(name):
    (only,) = expand_sets([FAULTS / name])
    assert read_either(only) == DOUBLES


@pytest.mark.parametrize(
    ("name", "count"), [("mathematica-one-line.m", 36), ("no-zlib-end.mat", 110)]
)
def test_point_files(name, count):
    assert len(read_either(FAULTS / "unread" / name)) == count


def test_octave_names_its_objects_and_cells():
    path = FAULTS / "unread" / "octave-named-objects.txt"
    assert "theta.inf" in read_enclosure(path).origin.reading
    assert read_enclosure(path, variable="inf,sup,inf#2,sup#2") == read_enclosure(path)
    assert [len(read_points(each)) for each in expand_sets([FAULTS / "octave/sets.txt"])] == [3, 6]


@pytest.mark.parametrize("name", ["octave-decorated.txt", "octave-console.txt", "nested-list.json"])
def test_a_cut_file_is_refused(name):
    whole = (FAULTS / "unread" / name).read_bytes().rstrip()
    for end in range(len(whole) - 400, len(whole) - 1, 7):
        with pytest.raises(InputError):
            read_enclosure(source(whole[:end]))


def rows(pattern, between="\n"):
    return between.join(pattern.format(*row) for row in WORDS)


def ratio(word):
    return "{0.p}/{0.q}".format(rational(word))


MATHEMATICA = "{" + rows("{{Interval[{{{}, {}}}], Interval[{{{}, {}}}]}}", ", ") + "}"
SPELLINGS = {
    "julia, full": rows("Interval{{Float64}}({}, {}, com) Interval{{Float64}}({}, {}, dac)"),
    "julia, not guaranteed": rows("[{}, {}]_com_NG [{}, {}]_trv"),
    "julia, big": rows("[{}, {}]₂₅₆ [{}, {}]₂₅₆_com"),
    "julia, one line": "Interval{Float64}[" + rows("[{}, {}]_com [{}, {}]_com", "; ") + "]",
    "julia, two vectors": "".join(
        f"julia> {name}\n36-element Vector{{Interval{{Float64}}}}:\n{rows(pattern)}\n\n"
        for name, pattern in (("phi", " [{2}, {3}]_com"), ("theta", " [{0}, {1}]_com"))
    ),
    "matlab, one line": "X = [" + rows("{} {} {} {}", "; ") + "];",
    "constructors": rows("infsup({}, {}), infsup({}, {})"),
    "mathematica, wrapped": "(* Created with the Wolfram Language *)\n"
    + textwrap.fill(MATHEMATICA, 70),
    "mathematica, continued": "Out[3]= " + MATHEMATICA.replace("5934", "59\\\n34"),
    "mathematica, csv": rows('"Interval[{{{}, {}}}]","Interval[{{{}, {}}}]"'),
    "mathematica, precision": "{" + rows("{{{}`20., {}`20.*^0, {}``18, {}`}}", ",\n") + "}",
    "fractions": "\n".join(" ".join(map(ratio, row)) for row in WORDS),
    "json, with a title": f"Boxes of degree 5\n```json\n[{rows('[{}, {}, {}, {}]', ', ')}]\n```",
    "json strings": json.dumps(WORDS),
    "json intervals": json.dumps([[f"[{a}, {b}]", f"[{c}, {d}]"] for a, b, c, d in WORDS]),
    "json pairs": "[" + rows("[[{}, {}], [{}, {}]]", ",") + "]",
    "json records": "[" + rows('{{"phi": [{2}, {3}], "theta": [{0}, {1}], "id": "p"}}', ",") + "]",
    "json columns": json.dumps(
        {"t": 5, "columns": ["phi_hi", "phi_lo", "theta_hi", "theta_lo"]}
        | {"data": [row[::-1] for row in WORDS]}
    ),
    "python tuples": "boxes = [" + rows("({}, {}, {}, {})", ", ") + ",]",
    "numpy": "array([" + rows("[{}, {},\n        {}, {}]", ",\n       ") + "])",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings_of_the_clean_enclosure(name):
    assert read_either(source(SPELLINGS[name] + "\n")) == CLEAN


@pytest.mark.parametrize(
    ("cell", "ends"),
    [
        ("(1.5 ± 0.25)_com", (fmpq(5, 4), fmpq(7, 4))),
        ("[1.5 +/- 2.5e-1]", (fmpq(5, 4), fmpq(7, 4))),
        ("CenteredInterval[3/2, 1/4]", (fmpq(5, 4), fmpq(7, 4))),
        ("[-0x1.8p-1, 0X.8P+2]", (fmpq(-3, 4), 2)),
        ("[-1//3, 2.5f-1]", (fmpq(-1, 3), fmpq(1, 4))),
    ],
)
def test_single_intervals(cell, ends):
    found = read_enclosure(source(f"{cell} {cell}\n" * 4), layout="theta,phi", unit="radians")
    assert found.boxes[0] == Box(*ends, *ends)


@pytest.mark.parametrize(
    "cell",
    ["[Empty]", "[NaI]", "∅_trv", "[1, 2]_ill", "[-Inf, 2]", "1 ± -1", "-[1, 2]", "⋮", "[1/0, 2]"],
)
@pytest.mark.parametrize("line", [1, 20])
def test_what_is_no_bounded_interval_is_named(cell, line):
    lines = rows("[{}, {}]_com [{}, {}]_com").splitlines()
    lines[line - 1] = f"{cell} [0, 0]_com"
    with pytest.raises(InputError, match=f"sample, line {line}: "):
        read_enclosure(source("\n".join(lines) + "\n"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (MATHEMATICA[:-1], "line 1: '{' is never closed"),
        ("X = [\n" + text(X[:30]), "line 1: '\\[' is never closed"),
        ("49×2 Matrix{Interval{Float64}}:\n" + rows("[{}, {}] [{}, {}]"), "stands above 36×2"),
        ("[[0, 0, 1], [1, 0], [0, 1, 0]]", "row 2: 2 numbers, but the other rows have 3"),
        ("[[0, 0, 1], [1, 0, null], [0, 1, 0]]", "row 2, column 3: 'null' is not a finite"),
        ("{{0, 0, 1}, {Sqrt[2]/2, 0, 1/Sqrt[2]}, {0, 1, 0}}", "row 2"),
        ('{"x": [1, 0], "x": [0, 1]}', "the key 'x' stands twice"),
        ('{"x": [1, 0,\n', "line 2: not valid JSON"),
        ('// mine\n{"x": [1, 0]}', "line 2: JSON must fill the file"),
        ("[" * 5000 + "]" * 5000, "nested more than"),
        ("{" * 5000 + "}" * 5000, "nested more than"),
    ],
    ids=lambda value: value[:16],
)
def test_refusals(content, cause):
    with pytest.raises(InputError, match=cause):
        read_either(source(content))


def test_a_list_of_pairs_holds_points_if_they_are_no_narrow_intervals():
    found = read_either(source(json.dumps(angles(X).tolist(), indent=1)))
    assert np.allclose(found.to_array(), X)


NEIGHBOURS = {
    "nan": np.array([[1, np.nan], [2, 3], [4, 5]]),
    "all nan": np.full((36, 3), np.nan),
    "emoji": "done 🙂",
    "sparse": scipy.sparse.eye_array(3).tocsc(),
    "cube": np.ones((5, 1, 3, 1, 1)) * np.inf,
}


@pytest.mark.parametrize("name", NEIGHBOURS)
def test_one_variable_does_not_refuse_its_neighbours(name):
    other = NEIGHBOURS[name]
    files = [mat5(other=other, X=X), mat5(s={"other": other, "X": X}), npz(other=other, X=X)]
    for content in files:
        assert read_points(source(content)) == read_points(X)


def test_nor_does_one_in_text():
    found = read_points(source(f"other =\n1 NaN\n2 3\n4 5\nX =\n{text(X)}"))
    assert len(found) == 36 and "not read: other" in found.origin.reading


@pytest.mark.parametrize("other", ["1,5\n2,5", "0.5 + 2.0i\n1.5 - 1.0i"])
def test_numbers_that_cannot_be_decoded_do(other):
    with pytest.raises(InputError, match=r"cannot be decoded.* --variable X reads the rest"):
        read_points(source(f"other =\n{other}\nX =\n{text(X)}"))


def test_a_published_file_whose_stream_has_no_end_mark(shared):
    path = shared / "published/collections/me01363.mat"
    assert np.array_equal(np.array(read_either(path).rows, float), scipy.io.loadmat(path)["x"])
