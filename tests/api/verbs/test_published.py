"""Which published tables are proved, kept and packed."""

import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

import capcover
from capcover import Certificate, export, worst_case_error
from capcover.api.verbs import published
from capcover.batch.driver import BatchOptions, run_batch
from capcover.report.archives import pack
from support.reporter import Recorder

RELEASED = Path(__file__).parents[2] / "released" / "b901cd9"
PROVED, FAILED = (json.loads((RELEASED / f"{x}.json").read_bytes()) for x in ("group", "failure"))
KEPT = "kept from an earlier run, not replayed"


@pytest.fixture(autouse=True)
def _tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in/a").mkdir(parents=True)
    shutil.copy(RELEASED / PROVED["input"]["name"], "in/a/good.txt")
    shutil.copy(RELEASED / FAILED["input"]["name"], "in/a/poor.txt")


def prove(designs="in", force=False):
    said = Recorder()
    verb = published.ProvePublished(Path(designs), Path("out"), BatchOptions(force=force), said)
    return run_batch(verb), said


def files():
    return sorted(path.as_posix() for path in Path("out").rglob("*"))


def test_a_failure_is_an_outcome_and_both_are_kept_unless_forced():
    Path("in/.hidden").mkdir()
    for name in ("in/.hidden/x.txt", "in/notes.txt"):
        Path(name).write_text("no table")
    status, said = prove()
    assert (status, files()) == (0, ["out/a", "out/a/good.json", "out/a/poor.json"])
    assert ": proved (" in said.lines[0] and ": NOT PROVED (" in said.lines[1]
    status, said = prove()
    assert status == 0 and [line.partition(": ")[2] for line in said.lines] == [KEPT] * 2
    assert KEPT not in "".join(prove(force=True)[1].lines)


def test_a_folder_without_families_is_one_and_a_bad_file_stops_nothing():
    Path("in/a/bad.txt").write_text("no table")
    assert (prove("in/a")[0], files()) == (2, ["out/good.json", "out/poor.json"])


@pytest.mark.parametrize(
    ("name", "document"),
    [
        ("good", {}),
        ("good", FAILED),
        ("good", PROVED | {"statement": "All is well."}),
        ("poor", json.loads((RELEASED.parent / "files" / "not-proved.json").read_bytes())),
    ],
)
def test_what_does_not_settle_the_table_is_not_kept(name, document):
    Path("out/a").mkdir(parents=True)
    Path(f"out/a/{name}.json").write_text(json.dumps(document))
    assert KEPT not in "".join(prove()[1].lines)


def test_a_certificate_of_another_kind_for_the_same_points_is_not_kept():
    Path("out/a").mkdir(parents=True)
    worst_case_error("in/a/good.txt", 1.5).save("out/a/good.json")
    assert KEPT not in "".join(prove()[1].lines)


def test_a_failure_of_format_1_is_tried_again():
    old = Certificate.load(RELEASED.parent / "files" / "not-proved.json")
    shutil.copy(RELEASED.parent / "files" / old.to_dict()["input"]["name"], "in/a/poor.txt")
    Path("out/a").mkdir(parents=True)
    old.save("out/a/poor.json")
    assert KEPT not in "".join(prove()[1].lines)
    assert Certificate.load("out/a/poor.json").sha256 == old.sha256


@pytest.mark.parametrize("step", [0, 1])
def test_a_certificate_is_kept_only_for_the_degree_that_the_name_states(step):
    name = f"sf{PROVED['degree'] + step:03}.00001"
    Path("in/a/good.txt").rename(f"in/a/{name}")
    Path("out/a").mkdir(parents=True)
    Certificate(PROVED).save(f"out/a/{name}.json")
    assert (KEPT in prove()[1].lines[1]) == (step == 0)


def test_only_an_undamaged_table_may_move_further():
    design = export(6).xyz
    noisy = design + np.random.default_rng(1).normal(0, 6e-5, design.shape)
    mistyped = design.copy()
    mistyped[7] += [3e-4, 0, 0]
    for name, rows in {"sf006.00001": noisy, "sf006.00002": mistyped}.items():
        np.savetxt(f"in/a/{name}", rows / np.linalg.norm(rows, axis=1, keepdims=True))
        assert capcover.prove(f"in/a/{name}", max_move="1e-3")
    prove()
    first, second = (Certificate.load(f"out/a/sf006.0000{k}.json") for k in (1, 2))
    assert first.proved and float(first.to_dict()["options"]["max_move"]) == 1e-3
    assert not second.proved


def test_packed_certificates_are_kept_and_new_ones_join_them():
    prove()
    Path("out/b").mkdir()
    Path("out/b/notes").touch()
    pack(Path("out"))
    assert files() == ["out/a.zip", "out/b", "out/b/notes"]
    assert "".join(prove()[1].lines).count(KEPT) == 2 and not Path("out/a").exists()
    shutil.copy("in/a/good.txt", "in/a/also.txt")
    prove()
    pack(Path("out"))
    with zipfile.ZipFile("out/a.zip") as archive:
        assert archive.namelist() == ["also.json", "good.json", "poor.json"]
        assert json.loads(archive.read("poor.json"))["verdict"] == "not_proved"
