"""Ordinary spellings of one table give the same numbers, and mangled bytes give InputError."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capcover.errors import InputError
from capcover.formats.decode.contents import read_contents
from capcover.formats.read.either import read_either
from capcover.formats.read.enclosures import read_enclosure
from support.spellings import (
    Intval,
    console,
    decimal,
    infsup,
    mat5,
    mat73,
    npy,
    npz,
    rectangles,
    source,
    text,
    underscore,
)

ROWS = rectangles(3)
PLAIN = text(ROWS)
HEADERS = [
    "theta_lo|theta_hi|phi_lo|phi_hi",
    "θ min|θ max|φ min|φ max",
    "ThetaLower|ThetaUpper|PhiLower|PhiUpper",
    "inf(theta)|sup(theta)|inf(phi)|sup(phi)",
    "theta_lo (rad)|theta_hi (rad)|phi_lo (rad)|phi_hi (rad)",
    "lo|hi|lo|hi",
    "Var1|Var2|Var3|Var4",
]
TITLES = [
    "",
    "Enclosure of a spherical 3-design",
    "lower and upper bounds",
    "% t = 3, N = 16",
    "t = 3, N = 16",
    "Degree 3",
    "16",
    "3 16",
    "Exported 20.12.2026 14:03",
    "# theta in [0,pi], phi in [0,2pi]",
    "sep=;",
]


@settings(max_examples=200)
@given(
    title=st.sampled_from(TITLES),
    header=st.sampled_from(["", *HEADERS]),
    marks=st.sampled_from([" .", "\t.", ",.", ";.", ";,", "\t,", " ,", "|."]),
    quote=st.sampled_from(["", '"']),
    indexed=st.booleans(),
    exponent=st.sampled_from("eEDd"),
    trailer=st.booleans(),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
)
def test_spellings(title, header, marks, quote, indexed, exponent, trailer, line_end, encoding):
    separator, point = marks
    rows = [line.replace(".", point).replace("e", exponent).split() for line in PLAIN.splitlines()]
    if indexed:
        rows = [[str(k), *row] for k, row in enumerate(rows, 1)]
    if header:
        rows.insert(0, ["index"] * indexed + header.split("|"))
    lines = [separator.join(quote + c + quote for c in row) + separator * trailer for row in rows]
    data = line_end.join([title, *lines, ""]).encode(encoding)
    assert read_enclosure(source(data)).boxes == decimal(ROWS)


def each_line(pattern):
    return "".join(pattern.format(*line.split(), k=k) for k, line in enumerate(PLAIN.splitlines()))


TRANSPOSED = text(ROWS.T, separator=",").splitlines()
OTHER_SPELLINGS = {
    "matlab source": "X = [\n" + each_line("  {}, {}, {}, {};\n") + "];\n",
    "python list": "[" + each_line("[{}, {}, {}, {}],\n").rstrip(",\n") + "]",
    "nested pairs": each_line("[[{}, {}], [{}, {}]],\n"),
    "indexed intervals": "i theta phi\n" + each_line("{k} [{}, {}] [{}, {}]\n"),
    "quoted intervals": "phi,theta\n" + each_line('"[{2}, {3}]","[{0}, {1}]"\n'),
    "comma intervals": each_line("[{}; {}] [{}; {}]\n").replace(".", ","),
    "quoted commas": re.sub(r"(?<=\d)\.", ",", each_line('"{}","{}","{}","{}"\n')),
    "data frame": ",0,1,2,3\n" + each_line("{k},{},{},{},{}\n"),
    "data frame, no index": "0,1,2,3\n" + each_line("{},{},{},{}\n"),
    "R": '"phi_lo" "phi_hi" "theta_lo" "theta_hi"\n' + each_line('"{k}" {2} {3} {0} {1}\n'),
    "more columns": "theta_lo,theta_hi,cond,phi_lo,phi_hi\n" + each_line("{},{},7.5,{},{}\n"),
    "remarks": "name,phi_lo,phi_hi,theta_lo,theta_hi,remark\n"
    + each_line('P{k},{2},{3},{0},{1},"seen, twice"\n'),
    "markdown": "```\n| lo | hi | lo | hi |\n|--|--|--|--|\n"
    + each_line("| {} | {} | {} | {} |\n")
    + "```",
    "units": "phi_lo,phi_hi,theta_lo,theta_hi\nrad,rad,rad,rad\n" + each_line("{2},{3},{0},{1}\n"),
    "names of two words": "theta lower theta upper phi lower phi upper\n" + PLAIN,
    "row labels": "".join(
        f"{name},{TRANSPOSED[k]}\n"
        for name, k in (("phi_hi", 3), ("phi_lo", 2), ("theta_lo", 0), ("theta_hi", 1))
    ),
    "comments": each_line("{} {} {} {}  % point {k}\n# next\n"),
    "empty rows": each_line("{};{};{};{}\n;;;\n"),
    "typeset": PLAIN.replace("-", "\u2212").replace(" ", "\u00a0"),
    "code page": ("Einschließung für t = 3\n" + PLAIN + "\x1a").encode("cp1252"),
    "console": f">> X\n\nX =\n\n{PLAIN}\nElapsed time is 0.01 seconds.\n>> ",
    "octave": "# Created by Octave 9.2.0\n# name: t\n# type: scalar\n3\n\n\n"
    f"# name: X\n# type: matrix\n# rows: 16\n# columns: 4\n{PLAIN}\n\n",
}


@pytest.mark.parametrize("name", OTHER_SPELLINGS)
def test_other_spellings(name):
    assert read_enclosure(source(OTHER_SPELLINGS[name])).boxes == decimal(ROWS)


def read_numbers(file):
    return read_contents(file).variables[0].load().cells["approx"][:, :, 0]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("value\n1.5\n-2\n3e2\n", [[1.5], [-2], [300]]),
        ("1\n2\n3\n", [[1], [2], [3]]),
        ("0 1 2\n1 5 6\n2 7 8\n", [[0, 1, 2], [1, 5, 6], [2, 7, 8]]),
        ("0,12345\n2,5\n", [[0.12345], [2.5]]),
        ("a,b\n1,5\n2,5\n", [[1, 5], [2, 5]]),
        ("7", [[7]]),
        ("x =\n 1.0e+03 *\n 0.5 0.25\n", [[500, 250]]),
        (npy(np.arange(3)), [[0], [1], [2]]),
        (mat5(f=np.array([[1.0], [2.0]]), t=5), [[1], [2]]),
    ],
    ids=lambda value: str(value)[:16],
)
def test_plain_tables(content, expected):
    assert read_numbers(source(content)).tolist() == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1,5\n2,5\n", "decimal marks or separators"),
        ("1.0,,3.0\n1.0,2.0,3.0\n4.0,5.0,6.0\n", "line 1: cell 2 is empty"),
        ("1,5;2,5\n1,5;1.234\n3,5;4,5\n", "line 2: '1.234' is not a number"),
        ("1.5\nn/a\n2.5\n", "line 2: 'n/a' is not a finite number"),
        ("value\nabout 1.5\n2.5\n3.5\n", "line 2: 'about' is not a number"),
        ("value\n１.５\n2.5\n3.5\n", "line 2: '１.５' is not a number"),
        ("1.5\n2.5\ntotal\n", "line 3: 'total' is not a number"),
        ("0.123x\n2.5\n3.5\n", "line 1: '0.123x' is not a number"),
        ("nan\n2.5\n3.5\n", "line 1: 'nan' is not a finite number"),
        ("0.5\n(0.31)\n2.5\n", r"line 2: '\(0.31\)' is not a number; .* minus sign"),
        ("(0.31)\n0.5\n2.5\n", r"line 1: '\(0.31\)' is not a number"),
        ("1.5 2.5\n(0.5) (1.5)\n3.5 4.5\n", r"line 2: '\(0.5\)' .* minus sign"),
        ("(1)\n(2)\n(3)\n", r"line 1: '\(1\)' is not a number"),
        ("[(0.31), 0.5,\n 2.5]\n", r"'\(0.31\)' is not a number"),
        ("–1\n2.5\n3.5\n", "line 1: '–1' is not a number"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_plain_tables_lose_no_row(content, cause):
    with pytest.raises(InputError, match=cause):
        read_numbers(source(content))


LOWER, UPPER = ROWS[:, 0::2], ROWS[:, 1::2]
WHOLE = [
    PLAIN.encode(),
    OTHER_SPELLINGS["row labels"].encode(),
    console("X", LOWER.T, UPPER.T, infsup, power=1, block=4).encode(),
    console("X", LOWER, UPPER, underscore).encode(),
    npy(ROWS),
    npz(lo=LOWER, hi=UPPER),
    mat5(compress=False, X=Intval(LOWER, UPPER), s={"c": np.array([1, "a"], dtype=object)}),
    mat73(X=Intval(LOWER, UPPER)),
]


@settings(max_examples=300)
@given(st.sampled_from(WHOLE), st.data())
def test_mangled_bytes_give_a_printable_input_error_at_worst(whole, data):
    mangled = bytearray(whole)
    for _ in range(data.draw(st.integers(1, 3))):
        mangled[data.draw(st.integers(0, len(whole) - 1))] = data.draw(st.integers(0, 255))
    try:
        message = read_either(source(bytes(mangled))).origin.reading
    except InputError as error:
        message = str(error)
    assert message and message.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("content", "is_cut"), [('{"X": [[0, 0, 1], [0, 1', True), ('{"X": [[0, 0, 1]],}\n', False)]
)
def test_broken_json_is_called_cut_off_only_if_its_end_is_missing(content, is_cut):
    with pytest.raises(InputError, match="line 1: not valid JSON") as error:
        read_either(source(content))
    assert ("cut off" in str(error.value)) == is_cut
