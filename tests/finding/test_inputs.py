import io
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from capcover import (
    Certificate,
    Enclosure,
    InputError,
    export,
    limits,
    load_catalogue,
    read_points,
    write_enclosure,
)
from capcover.finding.files import CertificateFile, certificate_files
from capcover.finding.inputs import Inputs, is_input_of, read_input
from capcover.formats.read.cover import cover
from capcover.formats.shipped import catalogue
from support.claims import completed


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("p").mkdir()


def lay(files):
    for name, degree in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        write_enclosure(load_catalogue(degree), name)


def claim(degree, name="a.txt", kind="enclosure", **given):
    """Only what is needed to find an input is right."""
    document = Certificate.load(catalogue.CERTIFICATES / f"t{degree:03d}.json").to_dict()
    document["input"] |= {"name": name, **given}
    if kind != "enclosure":
        document = completed(document | {"kind": kind})
    return Certificate(document)


def found(certificate, place="i", path="p/this.json"):
    certificate.save(path)
    return Path(read_input(certificate, place, CertificateFile(Path(path))).origin.name).as_posix()


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"i/a.txt": 2, "i/b.txt": 1}, "i/a.txt"),
        ({"i/b.txt": 2}, "i/b.txt"),
        ({"i/b.txt": 2, "i/c.txt": 1}, "i/c.txt"),
        ({"i/a.txt": 2, "i/old/a.txt": 1}, "i/a.txt"),
        ({"i/a.txt": 1, "i/old/a.txt": 2}, "i/a.txt"),
        ({"i/new/a.txt": 2, "i/old/a.txt": 1}, "i/new/a.txt"),
        ({"i/0/a.txt": 2, "i/a.txt": 3}, "i/a.txt"),
        ({"i/0/0/a.txt": 1, "i/1/a.txt": 2, "i/a.txt": 1}, "i/0/0/a.txt"),
    ],
)
def test_the_name_comes_before_the_hash_and_an_edit_before_a_copy(files, expected):
    lay(files)
    assert found(claim(1)) == expected
    assert Path(read_input(claim(1), "i").origin.name) == Path(expected)


def test_namesakes_with_certificates_of_their_own_are_told_apart():
    lay({"i/a.txt": 2, "i/x/a.txt": 1})
    Path("p/damaged.json").write_text("{")
    claim(2, "b.txt").save("p/other.json")
    assert found(claim(1)) == "i/a.txt"
    claim(2, options={"skip": "1"}).save("p/other.json")  # which no reader of rectangles takes
    assert found(claim(1)) == "i/a.txt"
    claim(2).save("p/other.json")
    assert found(claim(1)) == "i/x/a.txt"


def test_a_missing_input_is_named():
    lay({"i/b.txt": 2, "i/c.txt": 3})
    Path("i/broken.txt").write_text("junk")
    with pytest.raises(
        InputError, match=r"this\.json: its input, a\.txt, is not in i, and no file"
    ):
        found(claim(1))
    with pytest.raises(InputError, match=r"^the certificate: .* nor in the catalogue"):
        read_input(claim(1, sha256="0" * 64), None)


def test_without_a_place_it_lies_beside_or_in_an_archive_there_or_in_the_catalogue():
    assert found(claim(1), None) == catalogue.path(1).as_posix()
    lay({"i/a.txt": 1, "j/b.txt": 1, "p/below/a.txt": 1})
    for name, folder in (("p/0", "j"), ("p/1", "i")):
        shutil.make_archive(name, "zip", folder)
    assert found(claim(1), None) == "p/1.zip:a.txt"
    lay({"p/a.txt": 2})
    assert found(claim(1), None) == "p/a.txt"


def test_a_certificate_in_an_archive_has_its_input_there_or_beside_the_archive():
    lay({"i/a.txt": 1, "a.txt": 2, "b.txt": 2})
    for name in "ab":
        claim(1, f"{name}.txt").save(f"i/{name}.json")
    shutil.make_archive("all", "zip", "i")
    files = certificate_files(Path("all.zip"))
    names = [read_input(file.load(), None, file).origin.name for file in files]
    assert names == ["all.zip:a.txt", "b.txt"]


def test_the_catalogue_answers_to_its_names_and_only_for_its_enclosures():
    assert read_input(claim(1, "t001.txt.gz", sha256="0" * 64), None) == load_catalogue(1)
    for other in (claim(1, kind="design"), Certificate(claim(1).to_dict() | {"degree": 101})):
        with pytest.raises(InputError, match="nor in the catalogue"):
            read_input(other, None)


def test_what_is_left_unclaimed():
    lay({"i/x/a.txt": 1, "i/y/a.txt": 1, "i/b.txt": 2, "i/c.txt": 3})
    claim(1).save("i/a.json")
    inputs, files = Inputs(), certificate_files(Path("i"))
    inputs.find(claim(1), None, Path("i").absolute())
    left = inputs.unclaimed([Path("i"), Path("p")], files, [claim(2, "b.txt")])
    assert [Path(source.name) for source in left] == [Path("i/c.txt")]


def test_recorded_options_are_used_unless_the_file_needs_none_or_says_otherwise():
    angles = np.column_stack([[0.3, 0.8, 1.1, 2.0], [0.5, 1.5, 2.5, 0.1]])
    meant = read_points(angles, layout="phi,theta")
    certificate = claim(1, kind="design", sha256=meant.sha256, options={"layout": "phi,theta"})
    assert read_input(certificate, angles) == meant
    assert read_input(certificate, meant) is meant
    np.savetxt("a.txt", angles, header="theta phi")
    assert read_input(certificate, "a.txt").origin.options == {}
    xyz = export(1).xyz
    converted = claim(1, kind="design", sha256=read_points(xyz).sha256, options={"layout": "z,y,x"})
    assert read_input(converted, xyz) == read_points(xyz)


def test_a_recorded_radius_covers_points_again():
    xyz = export(1).xyz
    certificate, expected = claim(1, options={"radius": "1e-6"}), cover(read_points(xyz), "1e-6")
    for data in (xyz, read_points(xyz), expected):
        assert read_input(certificate, data) == expected
    assert read_input(claim(1), read_points(xyz)) == read_points(xyz)
    assert read_input(claim(1, kind="design", options={"radius": "1e-6"}), xyz) == read_points(xyz)
    for radius in ("1", "nan", True, "1e-999999999", "\x1b" * 999):
        with pytest.raises(InputError, match=r"^the certificate's input\.options: .{9,200}$"):
            read_input(claim(1, options={"radius": radius}), xyz)


def test_only_the_named_file_beside_a_certificate_counts():
    lay({"p/a.txt": 1, "p/old/a.txt": 1, "p/0/a.txt": 1})
    assert found(claim(1), None) == "p/a.txt"
    assert Inputs().beside(claim(1), CertificateFile(Path("p/this.json"))) == Path("p/a.txt")


def test_options_are_used_where_the_file_could_be_read_without_them():
    rows = export(2).xyz
    meant = read_points(rows, layout="z,y,x")
    certificate = claim(1, kind="design", sha256=meant.sha256, options={"layout": "z,y,x"})
    assert read_input(certificate, rows) == meant
    angles = np.column_stack([[10, 80, 110, 170], [50, 150, 250, 10]])
    options = {"layout": "theta,phi", "unit": "degrees"}
    meant = read_points(angles, **options)
    assert read_input(claim(1, kind="design", options=options), angles) == meant


def test_the_sets_of_a_file_are_claimed_by_name_or_by_their_numbers():
    sets = {name: export(t).xyz for name, t in zip("abcd", (1, 1, 2, 3), strict=True)}
    np.savez("s.npz", **sets)
    inputs = Inputs()
    for name, digest in (("a", read_points(sets["a"]).sha256), ("c", "0" * 64)):
        certificate = claim(1, "s.npz", "design", sha256=digest, options={"variable": name})
        assert inputs.find(certificate, None, "s.npz") == read_points(sets[name])
    assert [source.name for source in inputs.unclaimed([Path("s.npz")], [], [])] == ["s.npz:d"]


def test_members_of_an_archive_are_claimed_one_by_one():
    lay({"i/a.txt": 1, "i/b.txt": 2})
    shutil.make_archive("i", "zip", "i")
    (inputs := Inputs()).find(claim(1), None, "i.zip")
    assert [source.name for source in inputs.unclaimed([Path("i.zip")], [], [])] == ["i.zip:b.txt"]


def test_standard_input(monkeypatch):
    lay({"a.txt": 1})
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("a.txt").read_bytes())))
    assert (inputs := Inputs()).find(claim(1), None, Path("-")) == load_catalogue(1)
    assert inputs.unclaimed([Path("-")], [], []) == []


def test_only_an_enclosure_is_limited_in_size(monkeypatch):
    rows = export(6).xyz
    monkeypatch.setattr(limits, "MAX_DEGREE", 2)
    assert len(read_input(claim(1, kind="design"), rows)) == 49
    with pytest.raises(InputError, match="past the largest supported degree"):
        read_input(claim(1, options={"radius": "1e-6"}), rows)


def test_covered_points_are_matched_with_their_weights_too():
    xyz = export(1).xyz
    Path("i").mkdir()
    for name, weights in (("b", [0.25, 0.25, 0.24, 0.26]), ("c", [0.25] * 4)):
        np.savetxt(f"i/{name}.txt", np.column_stack([xyz, weights]), header="x y z w")
    edited, meant = (cover(read_points(f"i/{name}.txt"), "1e-6") for name in "bc")
    assert meant.origin.covered == read_points("i/c.txt").sha256
    old = claim(1, sha256=meant.sha256, options={"radius": "1e-6"})
    new = claim(1, **old.to_dict()["input"], points_sha256=meant.origin.covered)
    assert is_input_of(old, edited)
    assert not is_input_of(new, edited)
    assert is_input_of(new, Enclosure(meant.boxes))
    assert Path(read_input(new, "i").origin.name).name == "c.txt"
    bare = {"points_sha256": read_points(xyz).sha256}
    np.savetxt("a.txt", np.column_stack([xyz, [0.25] * 4]), fmt="%.70f", header="x y z w")
    bare["sha256"] = cover(read_points(xyz), "1e-6").sha256
    unweighted = claim(1, options={"radius": "1e-6", "layout": "x,y,z,_"}, **bare)
    assert read_input(unweighted, "a.txt").origin.options["layout"] == "x,y,z,_"


@pytest.mark.parametrize(
    "options", [{"orbits": "Q"}, {"orbits": "Ci"}, {"skip": "0"}, {"unit": "gon"}, {"radius": "1"}]
)
def test_a_certificate_with_impossible_options_is_named(options):
    lay({"i/a.txt": 1})
    with pytest.raises(InputError, match=r"this\.json's input\.options: "):
        found(claim(1, options=options))


def test_rows_are_skipped_and_completed_even_where_the_header_overrules_the_layout():
    Path("a.txt").write_text("x y z\n0 0 0\n0.6 0.8 0\n0 0 1\n")
    options = {"skip": "1", "orbits": "Ci"}
    meant = read_points("a.txt", **options)
    for more in ({}, {"layout": "z,y,x"}):
        certificate = claim(1, kind="design", sha256="0" * 64, options=options | more)
        assert read_input(certificate, "a.txt") == meant


def test_options_are_also_tested_where_the_input_is_looked_for():
    lay({"i/a.txt": 1})
    with pytest.raises(InputError, match=r"^the certificate's input\.options: "):
        Inputs().find(claim(1, options={"radius": "1"}), None, "i")


def test_a_design_is_read_as_points_whatever_radius_it_records():
    Path("a.txt").write_text("x y z\n0.6 0.8 0\n0 0 1\n")
    certificate = claim(1, kind="design", options={"radius": "1"})
    assert read_input(certificate, "a.txt") == read_points("a.txt")
    lay({"boxes.txt": 1})
    with pytest.raises(InputError, match="intervals, not points"):
        read_input(certificate, "boxes.txt")


def test_points_are_not_read_for_a_certificate_of_rectangles():
    np.savetxt("a.txt", export(1).xyz, header="x y z")
    with pytest.raises(InputError, match="points"):
        read_input(claim(1), "a.txt")


def test_the_recorded_meaning_of_a_weight_is_used():
    Path("a.txt").write_text("x y z w\n0.6 0.8 0 0.5\n0 0 1 0.5\n")
    with pytest.raises(InputError, match="weights"):
        read_input(claim(1, kind="design", options={"orbits": "Ci", "weight_of": "image"}), "a.txt")
    of_orbits = claim(1, kind="design", options={"orbits": "Ci", "weight_of": "orbit"})
    assert list(read_input(of_orbits, "a.txt").weight_array()) == pytest.approx([np.pi] * 4)


def test_a_converted_file_has_no_rows_skipped_again():
    rows = export(1).xyz
    certificate = claim(1, kind="design", sha256=read_points(rows).sha256, options={"skip": "1"})
    assert read_input(certificate, rows) == read_points(rows)
