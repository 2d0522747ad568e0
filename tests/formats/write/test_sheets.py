"""An output's suffix is honoured or refused, and what is written reads back."""

import csv
import json
import lzma
import os
from decimal import Decimal

import numpy as np
import pytest
import scipy.io
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from capcover.errors import InputError
from capcover.formats.read.either import read_either
from capcover.formats.read.enclosures import read_enclosure
from capcover.formats.read.points import read_points
from capcover.formats.write.enclosures import write_enclosure
from capcover.formats.write.output import (
    TABLE_FORMATS,
    holds_doubles,
    require_suffix,
    write_atomically,
)
from capcover.formats.write.points import write_points
from capcover.model import Enclosure, PointSet
from capcover.rigorous.exact import Box, rational
from support.spellings import design, rectangles, source, text

BOXES = read_enclosure(source(text(rectangles(), "%.25f")))
RULE = np.column_stack([design(), np.linspace(0.5, 1.5, 36) / 36])
NAMES = [f"a{suffix}" for suffix in (*TABLE_FORMATS, ".CSV", ".npz.gz", ".json.xz", ".txt.bz2")]

numbers = st.one_of(st.floats(-1e6, 1e6), st.integers(-3, 7)).map(rational)


@pytest.mark.parametrize("name", NAMES)
def test_rectangles_are_kept_or_rounded_outward(tmp_path, name):
    write_enclosure(BOXES, tmp_path / name, comments=["θ, x y z, in degrees 🙂"])
    back = read_either(tmp_path / name)
    assert back == (read_enclosure(BOXES.to_array()) if holds_doubles(name) else BOXES)
    for outer, inner in zip(back.boxes, BOXES.boxes, strict=True):
        assert outer.theta_lo <= inner.theta_lo and inner.theta_hi <= outer.theta_hi
        assert outer.phi_lo <= inner.phi_lo and inner.phi_hi <= outer.phi_hi


@pytest.mark.parametrize("suffix", TABLE_FORMATS)
@settings(max_examples=40)
@given(st.sampled_from([2, 3]), st.sampled_from([None, "1", "4pi"]), st.integers(1, 6), st.data())
def test_any_points_read_back(tmp_path_factory, suffix, width, total, count, data):
    rows = data.draw(st.tuples(*[st.tuples(*[numbers] * width).filter(any)] * count))
    weights = data.draw(st.tuples(*[numbers] * count)) if total else None
    points, path = PointSet(rows, weights, total or "4pi"), tmp_path_factory.mktemp("a") / "a"
    write_points(points, path.with_suffix(suffix))
    assert read_either(path.with_suffix(suffix)) == points


@pytest.mark.parametrize("suffix", TABLE_FORMATS)
@settings(max_examples=20)
@given(st.lists(st.tuples(*[numbers] * 4), min_size=4, max_size=4))
def test_any_rectangles_read_back(tmp_path_factory, suffix, rows):
    boxes = Enclosure(tuple(Box(*sorted(row[:2]), *sorted(row[2:])) for row in rows))
    write_enclosure(boxes, path := tmp_path_factory.mktemp("a") / f"a{suffix}")
    assert read_either(path) == boxes


def test_the_libraries_read_what_is_written(tmp_path):
    for suffix in TABLE_FORMATS:
        write_points(RULE, tmp_path / f"a{suffix}", comments=["one", "two"])
    assert np.array_equal(np.load(tmp_path / "a.npy"), RULE)
    for entries in (np.load(tmp_path / "a.npz"), scipy.io.loadmat(tmp_path / "a.mat")):
        assert np.array_equal(entries["points"], RULE)
        assert (entries["columns"].item(), entries["comments"].item()) == ("x y z w_1", "one\ntwo")
    document = json.loads((tmp_path / "a.json").read_text(), parse_float=Decimal)
    assert document["points"] == [list(map(Decimal, row)) for row in RULE]
    assert document["comments"] == ["one", "two"]
    header, *rows = csv.reader((tmp_path / "a.csv").read_text().splitlines())
    assert header == document["columns"] == ["x", "y", "z", "w_1"]
    assert np.array_equal(np.array(rows, float), RULE)


@pytest.mark.parametrize("name", ["a.txt", "a.csv", "a.json"])
def test_a_thousand_decimals_read_back(tmp_path, name):
    tail = fmpq(1, 10**1000) * (10**980 // 7)
    given = read_points(RULE)
    rows = tuple(tuple(x + tail for x in row) for row in given.rows)
    points = PointSet(rows, tuple(w + tail for w in given.weights), "1")
    write_points(points, tmp_path / name)
    assert read_points(tmp_path / name) == points


@pytest.mark.parametrize("name", ["sf020.00222", "a.dat", "a", "des.3.12.5"])
def test_other_names_get_the_canonical_text(tmp_path, name):
    write_points(RULE, tmp_path / name)
    assert (tmp_path / name).read_text().startswith("# x y z w_1\n")


@pytest.mark.parametrize("name", ["a.pdf", "a.XLSX", "a.h5", "a.zip", "a.tar.gz", "a.png"])
def test_a_false_promise_is_refused(tmp_path, name):
    with pytest.raises(InputError, match=r"cannot be written as .*\.csv"):
        write_points(RULE, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_command_says_which_formats_it_has():
    assert require_suffix("a.json.gz", [".json"]) == ".json"
    assert require_suffix("a.cert", [".json"]) == ""
    with pytest.raises(InputError, match=r"as \.mat; end its name in one of \.json, \.txt"):
        require_suffix("a.mat", [".json"])


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes")
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_mode(tmp_path, mode):
    (path := tmp_path / "a.xz").touch()
    path.chmod(mode)
    write_atomically(path, "new")
    assert (lzma.decompress(path.read_bytes()), os.stat(path).st_mode & 0o777) == (b"new", mode)


def test_convert_honours_or_refuses_the_suffix(run):
    write_enclosure(BOXES, "boxes.txt")
    assert "rounded outward to doubles" in run("convert", "boxes.txt", "-o", "a.mat").stderr
    assert np.array_equal(scipy.io.loadmat("a.mat")["rectangles"], BOXES.to_array())
    assert run("convert", "boxes.txt", "-o", "a.xlsx").exit_code == 2
    assert "name a folder" in run("convert", "boxes.txt", "a.mat", "-o", "b.mat").stderr
    assert sorted(os.listdir()) == ["a.mat", "boxes.txt"]
