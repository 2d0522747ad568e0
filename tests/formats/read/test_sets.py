"""A file that holds several sets works as a folder does."""

import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

import capcover
from capcover.errors import InputError
from capcover.formats import sizes as input_limits
from capcover.formats.decode import cells, contents
from capcover.formats.read.either import provable, read_either
from capcover.formats.read.points import read_points
from capcover.formats.read.sets import expand_sets
from capcover.formats.write.points import write_points
from support.spellings import Intval, design, mat5, mat73, npy, npz, rectangles, source, text

TWO_SETS = Path(__file__).parents[2] / "faults" / "unread" / "two-sets.mat"
A, B, C = design(1), design(3), design(5)
WEIGHTS = np.full(16, 1 / 16), np.linspace(0.5, 1.5, 16) / 16


def cell(*items):
    array = np.empty(len(items), dtype=object)
    array[:] = items
    return array


def intval(rows):
    return Intval(rows[:, 0::2], rows[:, 1::2])


def halves(rows):
    return {"inf": rows[:, 0::2], "sup": rows[:, 1::2]}


FILES = {
    "variables": (mat5(a=A, b=B, t=3), {"a": 4, "b": 16}),
    "cells": (mat5(c=cell(A, B, C)), {"c{1}": 4, "c{2}": 16, "c{3}": 36}),
    "v7.3": (mat73(a=A, b=B.T), {"a": 4, "b": 16}),
    "by case": (npz(a=A, A=B), {"a": 4, "A": 16}),
    "numbered": (
        npz(X1=B, X2=B, q1=WEIGHTS[0], q2=WEIGHTS[0]),
        {"X1,q1": 16, "X2,q2": 16},
    ),
    "structs": (
        mat5(s={"X": B, "w": WEIGHTS[1]}, r={"X": B[::-1], "w": WEIGHTS[1]}),
        {"s": 16, "r": 16},
    ),
    "intvals": (mat5(X=intval(rectangles(3)), Z=intval(rectangles())), {"X": 16, "Z": 36}),
    "bounds": (mat5(X=halves(rectangles(3)), Z=halves(rectangles())), {"X": 16, "Z": 36}),
    "console": (f"a =\n{text(A)}\nb =\n{text(B)}".encode(), {"a": 4, "b": 16}),
    "json": (json.dumps([A.tolist(), B.tolist()]).encode(), {"{1}": 4, "{2}": 16}),
}


@pytest.mark.parametrize("name", FILES)
def test_each_set_is_a_source_that_can_be_named_and_read_again(tmp_path, name):
    content, sizes = FILES[name]
    (path := tmp_path / "f.dat").write_bytes(content)
    sources = expand_sets([path])
    assert [each.name for each in sources] == [f"{path}:{variable}" for variable in sizes]
    assert len({each.stem.casefold() for each in sources}) == len(sizes)
    for each, (variable, size) in zip(sources, sizes.items(), strict=True):
        found = read_either(each)
        assert (len(found), found.origin.options, each.path) == (size, {"variable": variable}, path)
        assert found == read_either(each.name) == read_either(path, variable=variable)
        assert expand_sets([each.name]) == [each] or name == "by case"


def test_a_set_in_a_member_of_an_archive(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w") as archive:
        archive.write(TWO_SETS, "in/two.mat")
    first, second = expand_sets([path])
    assert (first.name, first.stem) == (f"{path}:in/two.mat:a", "two-a")
    assert len(read_points(second.name)) == 12


def test_the_option_variable_narrows_the_sets(tmp_path):
    (path := tmp_path / "f.mat").write_bytes(mat5(c=cell(A, B), d=C))
    sources = expand_sets([path], variable="c")
    assert [len(read_points(each, variable="c")) for each in sources] == [4, 16]
    assert [each.name for each in expand_sets([path], variable="d")] == [str(path)]
    with pytest.raises(InputError, match="names another set"):
        read_points(sources[0], variable="d")


def test_a_result_beside_its_start_is_one_set(tmp_path):
    (path := tmp_path / "f.mat").write_bytes(mat5(X0=C.T[:, [0] * 36], XX=C.T))
    (only,) = expand_sets([path])
    assert only.name == str(path) and read_points(only).origin.options == {}


def test_a_damaged_set_is_reported_and_stops_no_other(run):
    damaged = A.copy()
    damaged[2, 1] = np.nan
    Path("f.mat").write_bytes(mat5(c=cell(damaged, B)))
    result = run("inspect", "f.mat")
    assert result.exit_code == 2 and "f.mat:c{2}: a point set" in result.stdout
    assert "variable c{1}, row 3, column 2: 'nan'" in result.stderr


def test_nothing_beside_the_sets_is_dropped_unsaid(run):
    Path("f.mat").write_bytes(mat5(c=cell(A, 3 * B, C), history=np.arange(7.0)))
    result = run("inspect", "f.mat")
    assert result.stdout.count("a point set") == 2 and result.exit_code == 2
    assert "variable c{2}" in result.stderr and "not read: f.mat:history" in result.stderr


def test_plain_tables_are_not_decoded_to_find_their_sets(tmp_path, monkeypatch):
    for number in range(3):
        (tmp_path / f"{number}.txt").write_text(f"# t = 3, N = 16\n# rad = 0\n{text(B)}")
    monkeypatch.setattr(contents, "_decode", None)
    assert len(expand_sets([tmp_path])) == 3


def test_convert_writes_one_file_for_each_set(run):
    assert run("convert", TWO_SETS, "-o", "out").exit_code == 0
    assert len(read_points("out/two-sets-a.txt")) == 6
    assert read_points("out/two-sets-b.txt") == read_points(TWO_SETS, variable="b")


def test_the_certificate_of_a_set_is_checked_from_the_plain_file(run):
    shutil.copy(TWO_SETS, "two.mat")
    capcover.worst_case_error("two.mat:b", "1.5").save("b.json")
    assert run("check", "b.json").exit_code == run("check", "b.json", "two.mat").exit_code == 0


def test_a_folder_tells_data_from_certificates_and_scripts(run):
    Path("in").mkdir()
    write_points(A[:2], "in/ours.json", comments=["many words " * 50])
    Path("in/list.json").write_text(json.dumps(B.tolist()))
    Path("in/settings.json").write_text('{"degrees": [1, 2, 3], "engine": "blas"}')
    Path("in/script.m").write_text("x = [1, 2, 3];\nplot(x, sin(x));\n")
    capcover.worst_case_error(A, "1.5").save("in/proof.json")
    result = run("inspect", "in", "--json")
    names = [json.loads(line)["name"] for line in result.stdout.splitlines()]
    assert (result.exit_code, names) == (0, ["in/list.json", "in/ours.json"])
    assert "not read: in/proof.json, in/script.m, in/settings.json" in result.stderr
    assert "`capcover check` reads it" in run("inspect", "in/proof.json").stderr


@pytest.mark.parametrize("write", [npy, lambda rows: npz(lo=rows[:, :2], hi=rows[:, 2:])])
def test_an_oversized_degree_is_refused_before_any_number_is_converted(write, monkeypatch):
    monkeypatch.setattr(cells, "_packed", None)
    with pytest.raises(InputError, match=r"degree 400 .* largest supported degree, 214"):
        read_either(provable(source(write(np.zeros((input_limits.MAX_POINTS, 4))))))


def test_published_collections(shared):
    folder = shared / "published" / "collections"
    sizes = [len(read_points(each)) for each in expand_sets([folder])]
    assert (len(sizes), sizes[0], sizes[-1]) == (22, 1363, 240)
