"""The cache, with a library whose Makefile only counts its builds, or copies its sources."""

import hashlib
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from capcover.coq import library as module
from capcover.coq.library import CoqLibrary
from capcover.errors import InputError
from capcover.progress import silent
from support import coq


@pytest.fixture
def makefile(tmp_path, monkeypatch):
    coq.built_library()
    monkeypatch.setenv("CAPCOVER_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(module, "SOURCES", tmp_path)
    (tmp_path / "Makefile").write_text(
        "library:\n\techo x >> ../builds; sleep 0.1; test ! -e ../fail\n"
    )
    return tmp_path / "Makefile"


def test_of_several_runs_one_builds(makefile):
    library = CoqLibrary.find()
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda _: library.build(False, 1, silent), range(3)))
    assert library.folder.parent == makefile.parent / "cache"
    assert (library.folder.parent / "builds").read_text() == "x\n"


def test_a_build_that_failed_is_made_again(makefile):
    library = CoqLibrary.find()
    library.folder.mkdir(parents=True)
    (library.folder.parent / "fail").touch()
    with pytest.raises(InputError, match=r"(?s)does not build.*apt-get install"):
        library.build(False, 1, silent)
    (library.folder.parent / "fail").unlink()
    library.build(False, 1, silent)
    assert (library.folder.parent / "builds").read_text() == "x\nx\n"


COPYING = """\
library: Claim.vo A/Alone.vo A/Later.vo
program table-program: Extraction/check
A/Later.vo: Claim.vo
%.vo: %.v
\tcat $^ > $@; echo $@ >> ../builds
Extraction/check: A/Later.vo
\tmkdir -p Extraction; cp $< $@; chmod +x $@; echo $@ >> ../builds
"""


@pytest.fixture
def build(makefile):
    """Builds a small library and its program, and gives what had to be made."""
    makefile.write_text(COPYING)
    makefile.with_name("A").mkdir()
    for name in ("Claim.v", "A/Alone.v", "A/Later.v"):
        (makefile.parent / name).write_text(name)

    def made(progress=silent):
        (log := makefile.parent / "cache" / "builds").unlink(missing_ok=True)
        CoqLibrary.find().build(True, 1, progress)
        return log.read_text().split() if log.exists() else []

    assert len(made()) == 4 and made() == []
    return made


@pytest.mark.parametrize(
    ("name", "damage", "expected"),
    [
        ("Claim.vo", lambda path: path.write_text("Cl"), ["Claim.vo", "A/Later.vo"]),
        ("A/Alone.vo", lambda path: path.write_bytes(bytes(9)), ["A/Alone.vo"]),
        ("A/Later.vo", Path.unlink, ["A/Later.vo"]),
        ("Extraction/check", Path.unlink, ["Extraction/check"]),
        ("Extraction/check", lambda path: path.chmod(0o644), ["Extraction/check"]),
    ],
)
def test_what_is_damaged_is_named_and_rebuilt(build, name, damage, expected):
    path, steps = CoqLibrary.find().folder / name, []
    before = path.read_bytes()
    damage(path)
    assert build(steps.append) == expected and path.read_bytes() == before and build() == []
    assert steps[0].startswith(f"{name} is damaged or missing")


def test_nothing_is_trusted_under_a_damaged_seal(build):
    (CoqLibrary.find().folder / "library.built").write_text('{"Claim')
    assert build() == ["Claim.vo", "A/Alone.vo", "A/Later.vo"]


def test_other_sources_take_over_what_they_leave_unchanged(build, makefile):
    makefile.with_name("Claim.v").write_text("new")
    assert build() == ["Claim.vo", "A/Later.vo", "Extraction/check"]
    assert CoqLibrary.find().program.read_text() == "A/Later.vnew"
    makefile.write_text(COPYING + "# other options")
    assert len(build()) == 4


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("kill -s KILL $$$$", "the compiler of library was killed"),
        ("sh -c 'kill -s KILL $$$$'; exit $$?", "the compiler of library was killed"),
        ("kill -s KILL $$PPID", "killed by signal 9"),
        ("echo 'Error: Out of memory.'; false", "memory ran out"),
        (
            "echo 'System error: \"No space left on device\"'; false",
            "here: No space left on device",
        ),
        ("ulimit -f 1; exec head -c 9999 /dev/zero > big", "here: File too large"),
    ],
)
def test_a_build_that_is_stopped_from_outside_says_why(makefile, command, cause):
    makefile.write_text(f"library:\n\t@{command}\n")
    with pytest.raises(InputError, match=cause) as stopped:
        CoqLibrary.find().build(False, 1, silent)
    assert "install" not in str(stopped.value).replace(str(makefile.parent), "")


def test_other_sources_have_another_folder(makefile):
    before = CoqLibrary.find()
    makefile.write_text("library:\n")
    assert CoqLibrary.find().folder != before.folder and CoqLibrary.find().sha256 != before.sha256


def test_a_cache_that_cannot_be_made_is_bad_input(makefile, monkeypatch):
    monkeypatch.setenv("CAPCOVER_CACHE", str(makefile))
    with pytest.raises(InputError, match="CAPCOVER_CACHE names another"):
        CoqLibrary.find().build(False, 1, silent)


def test_no_build_product_is_a_source(tmp_path, monkeypatch):
    names = set(module.sources())
    assert {"Claim.v", "Makefile", "Checker/Checker.v", "Extraction/main.ml"} <= names
    monkeypatch.setattr(module, "SOURCES", shutil.copytree(module.SOURCES, tmp_path / "coq"))
    for name in ("Claim.vo", "Result.v", "Extraction/check", "Extraction/generated/Big.ml"):
        (module.SOURCES / name).parent.mkdir(exist_ok=True)
        (module.SOURCES / name).touch()
    assert set(module.sources()) == names


def test_the_claim_is_unchanged_but_for_its_comments():
    words = re.sub(r"(?s)\(\*.*?\*\)", "", module.sources()["Claim.v"].decode()).split()
    digest = "6680ae2053c15fbcf95f932472e9e1755dd21dbb978dd524fb737a740275b27a"
    assert hashlib.sha256(" ".join(words).encode()).hexdigest() == digest
