"""What is read is decided by the file, and every table is accounted for."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse

from capcover.errors import InputError
from capcover.formats.decode.contents import read_contents
from capcover.formats.decode.variables import UNDECODABLE, Variable
from capcover.formats.layout import pairing, selection
from capcover.formats.read.points import read_points
from capcover.formats.read.sets import expand_sets
from support.small_rules import P14, P26, TURN, W14, W26, c_arrays
from support.spellings import angles, mat5, npy, npz, source, text

TESTS = Path(__file__).parents[2]
GUESSED, READINGS = TESTS / "released/d73c3db/guessed", TESTS / "faults/readings"
Q14, INDEX, ONES = P14 @ TURN, np.arange(14.0), np.ones(14)
BROKEN = np.vstack([Q14[:-1], -Q14[-1]])


def sets_of(tmp_path, content):
    """The variables of each set, with a ? if it cannot be read."""
    (path := tmp_path / "f").write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    found = []
    for each in expand_sets([path]):
        try:
            found.append(read_points(each).origin.resolved["variable"])
        except InputError:
            found.append(f"{each.variable or ''}?")
    return " ".join(found)


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"a": P14, "b": BROKEN}, "a b"),
        ({"start": BROKEN, "result": P14}, "start result"),
        ({"LEBPTS": P14, "DESPTS": Q14, "LEBWTS": W14}, "LEBPTS,LEBWTS DESPTS"),
        (
            dict(zip(["xa", "ya", "za", "wa", "x", "y", "z"], [*P14.T, W14, *Q14.T], strict=True)),
            "xa,ya,za,wa x,y,z",
        ),
        ({"X": P14, "lambda_": 2 * W14}, "?"),
        ({"a": P14, "b": 2 * Q14}, "a b?"),
        ({"nodes": P14, "node_values": Q14 * INDEX[:, None], "E": Q14 * INDEX[:, None]}, "nodes"),
        ({"old": P14, "new": np.vstack([P14[:6], 0 * P14[6:]])}, "old new?"),
        ({"a": P14, "turn": TURN}, "a"),
        ({"a": P14, "b": P14[[0, 1, 3]]}, "a b"),
        ({"X0": P14, "XX": BROKEN}, "XX"),
        ({"X0": BROKEN, "XX": P14, "w": W14}, "XX,w"),
        ({"X0": P26, "XX": P14}, "X0 XX"),
        ({"big": P26, "small": np.vstack([P14[:-1], [[3, 0, 0]]])}, "big small?"),
        ({"a": P14, "b": Q14.ravel()}, "a b"),
        ({"xyz": P14.ravel(), "w": W14}, "xyz,w"),
        ({"a_pts": P14, "b_pts": Q14, "b_wts": W14, "a_wts": W14}, "a_pts,a_wts b_pts,b_wts"),
        ({"nodesOld": P14, "nodesNew": Q14, "weightsNew": W14}, "nodesOld nodesNew,weightsNew"),
        ({"X": P14, "Y": Q14, "wY": W14, "wX": W14}, "X,wX Y,wY"),
        ({"leb_a": P14, "gauss_b": Q14, "leb_quad_w": W14}, "leb_a,leb_quad_w gauss_b"),
        ({"a": P14, "b": P26, "q": W26, "v": W14}, "a,v b,q"),
        ({"a": P14, "b": Q14, "w": W14}, "a? b?"),
        ({"a": P14, "b": Q14, "u": W14, "v": W14}, "a? b?"),
        ({"points": P14, "points_turned": Q14, "weights": W14}, "points,weights points_turned?"),
        ({"a_pts": P14, "b_pts": P26, "a_wts": W26}, "a_pts? b_pts"),
        ({"a_pts": P14, "b_pts": 2 * Q14, "b_wts": W14}, "a_pts b_pts,b_wts?"),
        ({"X": P14, "w": W14, "w_old": ONES / 14}, "X,w X,w_old"),
        ({"X": P14, "angles": angles(P14), "w": W14}, "X,w angles,w"),
        ({"X": np.c_[INDEX, P14], "w": W14}, "X,w"),
        ({"X": np.c_[P14, ONES], "w": W14}, "X,w"),
        ({"X": np.c_[INDEX + 1, P14, ONES].T, "weights": W14}, "X,weights"),
        ({"X": np.c_[INDEX, angles(P14)], "w": W14}, "X,w"),
        ({"points": P14, "point_weights": W14}, "points,point_weights"),
        ({"X": P14, "values": INDEX**2, "index": INDEX, "g": P14[:, 0]}, "X"),
        ({"X": P14, "gauss_nodes": np.r_[-0.5, 0.5], "gauss_weights": np.ones(2)}, "X"),
        ({"X": P14, "w": W14[:13]}, "?"),
        ({"X": P14, "area": 30 * W14}, "?"),
        ({"X": P14, "weights": np.c_[INDEX, W14]}, "?"),
        ({"X": P14, "orbit_weights": W14[5:7]}, "?"),
        ({"X": np.c_[P14, W14], "weights": ONES / 14}, "?"),
    ],
    ids=lambda value: value if isinstance(value, str) else "-".join(value),
)
@pytest.mark.parametrize("write", [npz, mat5, c_arrays])
def test_the_sets_and_their_weights(tmp_path, write, tables, expected):
    assert sets_of(tmp_path, write(**tables)) == expected


def test_weights_in_a_struct_of_their_own_go_by_their_field(tmp_path):
    content = mat5(points={"a": P14, "b": Q14}, weights={"b": W14, "a": W14})
    assert sets_of(tmp_path, content) == "points.a,weights.a points.b,weights.b"


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("#ifdef A\n{p}#else\n{w}#endif\n", "?"),
        ("#ifdef A\n{p}#endif\n#ifndef A\n{w}#endif\n", "?"),
        ("#ifdef A\n{p}#else\n{p}{w}#endif\n", "p? p#2,w"),
        ("#ifdef A\n{p}#endif\n#ifdef A\n{w}#endif\n", "p,w"),
        ("#ifdef A\n{p}#if B\n{w}#endif\n#endif\n", "p,w"),
    ],
)
def test_weights_go_only_with_points_that_are_compiled_with_them(tmp_path, code, expected):
    assert sets_of(tmp_path, code.format(p=c_arrays(p=P14), w=c_arrays(w=W14))) == expected


@pytest.mark.parametrize(
    "content",
    [
        npz(X=P14, rules=np.array([P14, BROKEN])),
        mat5(X=P14, w=np.array(list(W14), object)),
        mat5(X=P14, w=scipy.sparse.csc_matrix(W14)),
        json.dumps({"X": P14.tolist(), "weights": "w.npy"}),
    ],
    ids=["stack", "cells", "sparse", "another file"],
)
def test_what_may_hide_a_set_or_its_weights_stops_the_reading(content):
    with pytest.raises(InputError, match="--variable X "):
        read_points(source(content))


@pytest.mark.parametrize(("column", "is_weights"), [(W14, True), (ONES, False), (W14 + 1, False)])
def test_lengths_that_sum_as_weights_are_weights(column, is_weights):
    points = read_points(source("x y z norm\n" + text(np.c_[P14, column])))
    assert (points.weights is not None) == is_weights


def test_the_1_in_a_name_may_number_the_weights():
    file = source(npz(X1=P14, w1=4 * np.pi * W14, X2=P26, w2=W26))
    assert read_points(file, variable="X1,w1").weight_total == "4pi"


@pytest.mark.parametrize("weights", [["a"] * 6 + ["b"] * 8, {"axes": 1 / 15, "corners": 3 / 40}])
def test_weights_that_are_no_vector_of_numbers_are_not_passed_over(weights):
    with pytest.raises(InputError, match="may be the weights of nodes"):
        read_points(source(json.dumps({"nodes": P14.tolist(), "weights": weights})))


def test_a_doubt_names_the_flags_that_settle_it():
    file = source(npz(X=P14, q=8 * W14))
    with pytest.raises(InputError, match="Pass --variable X,q if so, and --variable X if not"):
        read_points(file)
    assert read_points(file, variable="X").origin.reading.endswith("not read: q (14 numbers)")
    assert read_points(file, variable="X,q", layout="x,y,z,w_rel").weights is not None


def altered(content, name, **changes):
    contents = read_contents(source(content))
    variables = [replace(v, **changes) if v.name == name else v for v in contents.variables]
    return replace(contents, variables=variables)


@pytest.mark.parametrize(("name", "shape"), [("w", (14,)), ("q", (14,)), ("q", ()), ("Y", (26, 3))])
def test_what_cannot_be_decoded_stops_the_reading(name, shape):
    contents = read_contents(source(npz(X=P14)))
    lost = Variable(name, shape, UNDECODABLE, fault="line 9 computes it")
    contents = replace(contents, variables=[*contents.variables, lost])
    with pytest.raises(InputError, match=r"line 9 computes it\. --variable X "):
        read_points(contents)
    assert read_points(contents, variable="X") == read_points(P14)


def test_a_hidden_table_is_read_only_by_name():
    contents = altered(npz(backup=P14, rule=BROKEN), "backup", hidden="a hidden sheet")
    found = read_points(contents)
    assert found == read_points(BROKEN) and "backup (14×3 numbers, a hidden" in found.origin.reading
    assert read_points(contents, variable="backup") == read_points(P14)
    with pytest.raises(InputError, match="but it is a hidden sheet"):
        read_points(altered(npz(X=P14, w=W14), "w", hidden="a hidden sheet"))


def test_a_dead_table_is_never_read():
    contents = altered(npz(X=P14, w=W14), "w", dead="under #if 0 on line 3")
    found = read_points(contents)
    assert found.weights is None and "w (14 numbers, under #if 0" in found.origin.reading
    with pytest.raises(InputError, match="since it is under #if 0"):
        read_points(contents, variable="X,w")


def test_a_line_of_a_batch_says_that_a_start_is_left_out(run):
    for name in ("a.mat", "b.mat"):
        Path(name).write_bytes(mat5(X0=BROKEN.T, XX=P14.T))
    lines = run("prove", "a.mat", "b.mat").stdout.splitlines()
    assert len(lines) == 2 and all(line.endswith("its start X0 is left out") for line in lines)


def test_the_end_of_a_name_serves_if_only_one_ends_so():
    assert len(read_points(f"{READINGS}/namespace.hpp:order7")) == 26
    file = source(mat5(a={"r": {"X": P14, "w": W14}, "X": P26}))
    assert read_points(file, variable="r").weights is not None
    with pytest.raises(InputError, match=r"'X' may mean a\.r\.X or a\.X"):
        read_points(file, variable="X")


def test_each_set_is_read_twice_and_each_name_a_few_times(tmp_path, monkeypatch):
    calls = {"read_group": 0, "words": 0}

    def counting(module, name):
        function = getattr(module, name)
        count = lambda *args: calls.update({name: calls[name] + 1}) or function(*args)  # noqa: E731
        monkeypatch.setattr(module, name, count)

    counting(selection, "read_group")
    counting(pairing, "words")
    totals = []
    for size in (20, 60):
        calls.update(read_group=0, words=0)
        tables = {f"{k}{n}": a for n in range(size) for k, a in (("p", P14), ("w", W14))}
        assert len(sets_of(tmp_path, npz(**tables)).split()) == size
        totals.append(np.array(list(calls.values())) / size)
    assert totals[1][0] == 2 and totals[1][1] <= 1.1 * totals[0][1]


@pytest.mark.parametrize(
    ("path", "flags", "status", "words"),
    [
        (GUESSED / "one-of-two-broken.h", [], 1, ["lebedev: proved (t = 5", "rotated: NOT PROVED"]),
        (GUESSED / "design-dropped.h", [], 0, ["design_points: proved (t = 4", "(t = 5"]),
        (GUESSED / "two-rules.h", [], 0, ["design_weights: proved (t = 4", "(t = 5"]),
        (GUESSED / "indexed-lebedev.h", [], 0, ["proved (t = 11"]),
        (GUESSED / "stated-in-variable.h", [], 1, ["(t = 17", "the name rule_degree_17 states"]),
        (GUESSED / "weights-by-slices.f90", [], 2, ["may be the weights", "--variable r.p "]),
        (
            READINGS / "lost-rows-total8.csv",
            ["--layout", "x,y,z,w_rel"],
            1,
            ["8 rows of the orbit"],
        ),
        (READINGS / "whole-total8.csv", ["--layout", "x,y,z,w_rel"], 0, ["proved (t = 17"]),
        (READINGS / "pandas-default.xlsx", [], 0, ["proved (t = 5"]),
        (READINGS / "total-row.xlsx", [], 0, ["proved (t = 5", "skipped line 16"]),
        (READINGS / "norm-column.xlsx", [], 0, ["proved (t = 5"]),
        (READINGS / "comment-point.h", [], 0, ["proved (t = 5"]),
        (READINGS / "nan-row.bvec", [], 2, ["Pass --skip 1 "]),
        (READINGS / "nan-row.bvec", ["--skip", "1"], 0, ["proved (t = 5"]),
        (READINGS / "flat-angles.h", [], 2, ["pass --layout phi,theta"]),
        (READINGS / "flat-angles.h", ["--layout", "phi,theta"], 0, ["proved (t = 7"]),
    ],
    ids=lambda value: value.name if isinstance(value, Path) else "",
)
def test_files_that_once_misled(run, path, flags, status, words):
    result = run("prove", path, *flags)
    assert result.exit_code == status and all(each in result.output for each in words), (
        result.output
    )


RULE = np.c_[P14, W14]


@pytest.mark.parametrize(
    "content",
    [
        "x,y,z,weight\n" + text(RULE, separator=",") + "Total,,,1\n",
        "x;y;z;weight\n" + text(RULE, separator=";") + ";;Sum:;1.0\n",
        text(RULE, separator=",") + ",,,1\n",
        "w,x,y,z\n" + text(np.c_[W14, P14], separator=",") + "1,,,total\n",
        text(RULE) + "\nsum of weights = 1.0\n",
        "i,x,y,z,w\n" + text(np.c_[INDEX, RULE], separator=",") + "TOTAL,0,0,0,1\n",
        "x y z norm w\n" + text(np.c_[P14, ONES, W14]),
        "x,y,z,w,orbit,check\n" + text(np.c_[RULE, INDEX // 6, 0 * ONES], separator=","),
        "point_x,point_y,point_z,weight\n" + text(RULE, separator=","),
        "# each point (weight, x, y, z)\n" + text(np.c_[W14, P14]),
        text(np.c_[INDEX, RULE, ONES]),
        text(np.c_[RULE, INDEX]),
        "\t0\t1\t2\t3\n" + text(np.c_[INDEX, RULE], separator="\t"),
    ],
    ids=range(13),
)
def test_totals_indices_and_lengths_are_set_aside(content):
    assert read_points(source(content)) == read_points(source(text(RULE)))


@pytest.mark.parametrize("last", ["Total", ",,,0.075", "rest,0,0,1", "1,0,total,1"])
def test_a_damaged_last_row_is_no_total(last):
    with pytest.raises(InputError, match="line 15"):
        read_points(source(f"{text(RULE, separator=',')}{last}\n"))


@pytest.mark.parametrize("write", [text, npy, lambda rows: text(rows.T), lambda rows: npz(X=rows)])
@pytest.mark.parametrize("rows", [P14, angles(Q14)], ids=["xyz", "angles"])
def test_rows_of_nan_are_left_out_only_on_request(write, rows):
    file = source(write(np.insert(rows, [0, 5], np.nan, axis=0)))
    for skip in (None, "1"):
        with pytest.raises(InputError, match=r"not a finite number\. Pass --skip 1,7 "):
            read_points(file, skip=skip)
    assert read_points(file, skip="1,7") == read_points(source(write(rows)))


def test_one_nan_in_a_row_is_damage():
    rows = P14.copy()
    rows[3, 1] = np.nan
    with pytest.raises(InputError, match=r"line 4: 'nan' is not a finite number$"):
        read_points(source(text(rows)))


@pytest.mark.parametrize(
    ("name", "left_out"),
    [
        ("one-of-two-broken.h", "one-of-two-broken.h:lebedev_rotated"),
        ("design-dropped.h", "design-dropped.h:design_points"),
        ("indexed-lebedev.h", "indexed-lebedev.h"),
        ("weights-by-slices.f90", "weights-by-slices.f90"),
        ("hidden-backup.xlsx", "hidden-backup.xlsx"),
        ("if0-points.h", "if0-points.h"),
        ("if0-else.h", "if0-else.h"),
        ("stated-in-variable.h", None),
    ],
)
def test_what_an_older_certificate_left_out_is_an_input_without_one(run, name, left_out):
    for folder, file in (("inputs", name), ("proofs", Path(name).with_suffix(".json"))):
        Path(folder).mkdir()
        shutil.copy(GUESSED / file, folder)
    assert run("check", "--upgrade", "proofs", "inputs", "-o", "new").exit_code == 0
    for proofs in ("proofs", "new"):
        assert run("check", "--quick", proofs, "inputs").exit_code == 0
        strict = run("check", "--quick", "--strict", proofs, "inputs")
        assert strict.exit_code == (1 if left_out else 0), strict.output
        assert left_out is None or f"inputs/{left_out}" in strict.output.splitlines()[-2]
