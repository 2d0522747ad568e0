"""Folders, archives and limits, and the commands inspect and convert."""

import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import numpy as np
import pytest
from click.testing import CliRunner

from capcover.cli import main
from capcover.errors import InputError
from capcover.formats import sizes as limits
from capcover.formats.read.enclosures import read_enclosure
from capcover.formats.read.points import read_points
from capcover.formats.sources import expand
from support.spellings import Intval, decimal, design, mat5, mat73, npz, rectangles, source, text

ROWS = rectangles()
MEMBERS = {
    "set/t10.txt": text(ROWS).encode(),
    "set/t2.txt.gz": gzip.compress(text(rectangles(3)).encode()),
    "set/README.txt": b"words",
    "set/LICENSE": b"words",
    "set/t2.json": b"{}",
    "set/.hidden": b"words",
    "__MACOSX/set/t2.txt": b"words",
}


def pack(path, members):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in members.items():
                archive.writestr(name, data)
    elif ".tar" in path.suffixes:
        with tarfile.open(path, "w:" + path.suffix.removeprefix(".tar").lstrip(".")) as archive:
            for name, data in members.items():
                info = tarfile.TarInfo(name)
                info.size = len(data)
                archive.addfile(info, io.BytesIO(data))
    else:
        for name, data in members.items():
            (path / name).parent.mkdir(parents=True, exist_ok=True)
            (path / name).write_bytes(data)
    return path


def run(*arguments, **keywords):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **keywords)


@pytest.mark.parametrize("name", ["folder", "a.zip", "a.tar", "a.tar.gz", "a.tar.xz"])
def test_collections_give_their_data_files_in_natural_order(tmp_path, name):
    path = pack(tmp_path / name, MEMBERS)
    sources = expand([path])
    assert [(each.stem, len(read_enclosure(each))) for each in sources] == [("t2", 16), ("t10", 36)]
    assert read_enclosure(sources[1].name).boxes == decimal(ROWS)
    assert name == "folder" or sources[0].path == path
    with pytest.raises(InputError, match="holds 2 data files"):
        read_enclosure(path)


def test_a_name_of_very_many_digits_is_sorted_too(tmp_path):
    path = pack(tmp_path / "a.zip", {f"t{'9' * 5000}.txt": text(ROWS), "T2.txt": text(ROWS)})
    assert [each.stem[:2] for each in expand([path])] == ["T2", "t9"]


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_compression_is_told_by_content(module):
    assert read_enclosure(source(module.compress(text(ROWS).encode()))).boxes == decimal(ROWS)


def test_a_bad_path_stops_no_other(tmp_path):
    good = pack(tmp_path / "a.zip", {"t5.txt": text(ROWS)})
    (tmp_path / "empty").mkdir()
    (tmp_path / "cut.zip").write_bytes(good.read_bytes()[:-30])
    whole = pack(tmp_path / "cut.tar", {"a": b"1" * 512, "b": b"2"})
    whole.write_bytes(whole.read_bytes()[:1024])
    causes = {"no": "no such file", "empty": "no data", "cut.zip": "cut off", "cut.tar": "cut off"}
    *bad, last = expand([*(tmp_path / name for name in causes), good])
    for each, cause in zip(bad, causes.values(), strict=True):
        with pytest.raises(InputError, match=cause):
            each.read()
    assert len(read_enclosure(last)) == 36


def test_names_from_archives_are_safe_to_print_and_to_write_to(tmp_path):
    (found,) = expand([pack(tmp_path / "a.zip", {"../../up\x1b[0m.txt": text(ROWS)})])
    assert found.name.isprintable()
    assert found.stem == "up__0m"


def test_limits(tmp_path):
    zeros = np.zeros(limits.MAX_BYTES // 8 + 1)
    bomb = gzip.compress(b"0" * (limits.MAX_BYTES + 1), 1)
    for content in (bomb, npz(x=zeros), mat5(x=zeros), "0 0 0 0\n" * limits.MAX_NUMBERS):
        with pytest.raises(InputError, match="the limit"):
            read_enclosure(source(content))
    with pytest.raises(InputError, match="the limit"):
        read_enclosure(source(mat73(x=zeros[: limits.MAX_NUMBERS + 1])))
    with pytest.raises(InputError, match="the limit"):
        read_points(np.ones((limits.MAX_POINTS * 3, 3)))


def test_inspect_measures_what_was_built(tmp_path):
    rows = np.array([[0, 0, 0, 0], [1, 1.002, 0, 0], [2, 2, 0, 0], [2.5, 2.5, 0, 0]])
    (tmp_path / "a").write_text(text(rows))
    (tmp_path / "b").write_text(text(ROWS))
    (tmp_path / "c").write_text(text(design(3)))
    (tmp_path / "d").write_text("")
    result = run("inspect", "--json", tmp_path)
    a, b, c = map(json.loads, result.stdout.splitlines())
    assert (a["radius"], a["separation"]) == pytest.approx((0.001, 0.5))
    assert (a["degree"], a["apparent_degree"]) == (1, 0)
    assert (b["kind"], b["points"], b["apparent_degree"]) == ("enclosure", 36, 5)
    assert (c["kind"], c["points"], c["apparent_degree"]) == ("points", 16, 3)
    assert result.exit_code == 2
    assert "d: the file is empty" in result.stderr


def test_inspect_reads_standard_input_and_prints_the_reading():
    result = run("inspect", "-", "--unit", "degrees", input=text(np.degrees(ROWS[:, [2, 3, 0, 1]])))
    assert result.exit_code == 0
    assert "φ_lo φ_hi θ_lo θ_hi in degrees" in result.stdout
    assert "seems to be 5" in result.stdout


def test_inspect_does_not_take_a_damaged_enclosure_for_points():
    rows = ROWS.copy()
    rows[4, 0] += 1
    assert "line 5: θ has lo > hi" in run("inspect", "-", input=text(rows)).stderr


def test_convert_keeps_the_exact_numbers(tmp_path):
    file = tmp_path / "t5.mat"
    file.write_bytes(mat5(X=Intval(ROWS[:, 0::2].T, ROWS[:, 1::2].T)))
    assert run("convert", file, "-o", tmp_path / "out.txt.gz").exit_code == 0
    assert read_enclosure(tmp_path / "out.txt.gz") == read_enclosure(ROWS)
    assert read_enclosure(source(run("convert", file).stdout)) == read_enclosure(ROWS)


def test_convert_writes_a_folder_and_spares_its_inputs(tmp_path):
    folder = pack(tmp_path / "in", MEMBERS) / "set"
    assert run("convert", folder, "-o", tmp_path / "out").exit_code == 0
    assert sorted(file.name for file in (tmp_path / "out").iterdir()) == ["t10.txt", "t2.txt"]
    result = run("convert", folder, "-o", folder)
    assert (result.exit_code, "never overwritten" in result.stderr) == (2, True)
    assert (folder / "t10.txt").read_bytes() == MEMBERS["set/t10.txt"]
    assert "would both be written" in run("convert", folder, folder, "-o", tmp_path).stderr
    assert "name a folder" in run("convert", folder).stderr
