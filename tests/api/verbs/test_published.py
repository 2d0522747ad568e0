"""Which published tables are proved, kept and packed. The proofs here are canned."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest

from capcover import Certificate, worst_case_error
from capcover.api.verbs import published
from capcover.batch.driver import BatchOptions, run_batch
from support.reporter import Recorder

RELEASED = Path(__file__).parents[2] / "released" / "b901cd9"
PROVED, FAILED = (json.loads((RELEASED / f"{x}.json").read_bytes()) for x in ("group", "failure"))
KEPT = "kept from an earlier run, not replayed"


@pytest.fixture
def calls(tmp_path, monkeypatch):
    """Each call of the prover, which gives the released certificate for its points."""
    made = []

    def prove(points, progress, **options):
        made.append(options)
        return Certificate(PROVED if points.sha256 == PROVED["input"]["sha256"] else FAILED)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(published, "prove", prove)
    Path("in/a").mkdir(parents=True)
    shutil.copy(RELEASED / PROVED["input"]["name"], "in/a/good.txt")
    shutil.copy(RELEASED / FAILED["input"]["name"], "in/a/poor.txt")
    return made


def prove(designs="in", force=False):
    said = Recorder()
    verb = published.ProvePublished(Path(designs), Path("out"), BatchOptions(force=force), said)
    return run_batch(verb), said


def files():
    return sorted(path.as_posix() for path in Path("out").rglob("*"))


def test_a_failure_is_an_outcome_and_both_are_kept_unless_forced(calls):
    Path("in/.hidden").mkdir()
    for name in ("in/.hidden/x.txt", "in/notes.txt"):
        Path(name).write_text("no table")
    status, said = prove()
    assert (status, files()) == (0, ["out/a", "out/a/good.json", "out/a/poor.json"])
    assert ": proved (" in said.lines[0] and ": NOT PROVED (" in said.lines[1]
    status, said = prove()
    assert status == 0 and [line.partition(": ")[2] for line in said.lines] == [KEPT] * 2
    assert KEPT not in "".join(prove(force=True)[1].lines)


def test_a_folder_without_families_is_one_and_a_bad_file_stops_nothing(calls):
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
def test_what_does_not_settle_the_table_is_not_kept(calls, name, document):
    Path("out/a").mkdir(parents=True)
    Path(f"out/a/{name}.json").write_text(json.dumps(document))
    assert KEPT not in "".join(prove()[1].lines)


def test_a_certificate_of_another_kind_for_the_same_points_is_not_kept(calls):
    Path("out/a").mkdir(parents=True)
    worst_case_error("in/a/good.txt", 1.5).save("out/a/good.json")
    assert KEPT not in "".join(prove()[1].lines)


def test_a_failure_of_format_1_is_tried_again(calls, monkeypatch):
    prove()
    monkeypatch.setattr(
        Certificate, "load", lambda path: Certificate(FAILED | {"format_version": 1})
    )
    assert KEPT not in "".join(prove()[1].lines)


@pytest.mark.parametrize("step", [0, 1])
def test_a_certificate_is_kept_only_for_the_degree_that_the_name_states(calls, step):
    degree = PROVED["degree"] + step
    Path("in/a/good.txt").rename(f"in/a/sf{degree:03}.00001")
    prove()
    assert (KEPT in prove()[1].lines[1]) == (step == 0)


@pytest.mark.parametrize(
    ("statuses", "bounds", "second", "tries"),
    [
        ("undecided proved", {}, PROVED, 2),
        ("undecided proved", {}, FAILED, 2),
        ("undecided proved", {"defect": {"lower": "1", "upper": "2"}}, None, 1),
        ("proved proved", {}, None, 1),
    ],
)
def test_only_an_undamaged_table_may_move_further(monkeypatch, statuses, bounds, second, tries):
    hypotheses = dict(zip(("refinement", "regular"), statuses.split(), strict=True))
    first, moves = FAILED | {"hypotheses": hypotheses, "bounds": bounds}, []

    def prove(points, progress, max_move=None):
        moves.append(max_move)
        return Certificate(second if max_move else first)

    monkeypatch.setattr(published, "prove", prove)
    assert published._prove(None, None).to_dict() == (second if second is PROVED else first)
    assert moves == [None, "1e-3"][:tries]


def test_packed_certificates_are_kept_and_new_ones_join_them(calls):
    prove()
    Path("out/b").mkdir()
    Path("out/b/notes").touch()
    published.pack(Path("out"))
    assert files() == ["out/a.zip", "out/b", "out/b/notes"]
    assert "".join(prove()[1].lines).count(KEPT) == 2 and not Path("out/a").exists()
    shutil.copy("in/a/good.txt", "in/a/also.txt")
    prove()
    published.pack(Path("out"))
    with zipfile.ZipFile("out/a.zip") as archive:
        assert archive.namelist() == ["also.json", "good.json", "poor.json"]
        assert json.loads(archive.read("poor.json")) == FAILED
