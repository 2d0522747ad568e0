"""The cache, with a library whose Makefile only counts its builds."""

import hashlib
import re
import shutil
from concurrent.futures import ThreadPoolExecutor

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
    (tmp_path / "Makefile").write_text("library:\n\techo x >> builds; sleep 0.1; test ! -e fail\n")
    return tmp_path / "Makefile"


def test_of_several_runs_one_builds(makefile):
    library = CoqLibrary.find()
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda _: library.build(False, 1, silent), range(3)))
    assert library.folder.parent == makefile.parent / "cache"
    assert (library.folder / "builds").read_text() == "x\n"


def test_a_build_that_failed_is_made_again(makefile):
    library = CoqLibrary.find()
    library.folder.mkdir(parents=True)
    (library.folder / "fail").touch()
    with pytest.raises(InputError, match=r"(?s)does not build.*apt-get install"):
        library.build(False, 1, silent)
    (library.folder / "fail").unlink()
    library.build(False, 1, silent)
    assert (library.folder / "builds").read_text() == "x\nx\n"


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
