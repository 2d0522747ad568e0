import gzip
import shutil
import tarfile
from pathlib import Path

import pytest

from capcover import InputError
from capcover.finding import files
from capcover.finding.files import certificate_files
from capcover.formats import archives
from capcover.formats.shipped import catalogue

FORMS = ["zip", "tar", "gztar", "xztar", "bztar"]


@pytest.fixture
def proofs(tmp_path, monkeypatch):
    """Certificates of degrees 2, 1 and 3 by name, among things that are none."""
    monkeypatch.chdir(tmp_path)
    for folder in ("deep", ".old", "folder.json"):
        Path("proofs", folder).mkdir(parents=True)
    for name, degree in {"a.json": 2, "b.JSON": 1, ".old/c.json": 4}.items():
        shutil.copy(catalogue.CERTIFICATES / f"t{degree:03d}.json", f"proofs/{name}")
    packed = gzip.compress((catalogue.CERTIFICATES / "t003.json").read_bytes())
    Path("proofs/deep/c.json.gz").write_bytes(packed)
    for name in ("._a.json", "notes.txt"):
        Path("proofs", name).write_bytes(b"\0\5\x16\7")
    return Path("proofs")


def packed(form, name="all"):
    return Path(Path(shutil.make_archive(name, form, "proofs")).name)


def degrees(path):
    return [file.load().degree for file in certificate_files(Path(path))]


def test_a_folder_gives_its_certificates_and_nothing_hidden(proofs):
    assert degrees(proofs) == [2, 1, 3]
    assert degrees("proofs/.old") == degrees("proofs/.old/c.json") == [4]
    last = certificate_files(proofs)[2]
    assert (last.home, last.name) == (proofs / "deep", str(proofs / "deep/c.json.gz"))


@pytest.mark.parametrize("suffix", [".bz2", ".xz"])
def test_what_save_compresses_is_found(proofs, suffix):
    certificate_files(proofs)[0].load().save(proofs / f"z.json{suffix}")
    assert degrees(proofs) == [2, 1, 3, 2]


def test_a_member_can_be_named(proofs):
    packed("gztar").rename("all.tgz")
    for archive in ("all.tgz", packed("zip")):
        assert [degrees(file.name) for file in certificate_files(Path(archive))] == [[2], [1], [3]]
    for name in ("all.zip:none.json", "proofs:a.json"):
        with pytest.raises(InputError, match="no such file"):
            degrees(name)


@pytest.mark.parametrize(
    ("content", "is_data", "is_marked"),
    [
        ('{"name": "x", "t": 1, "rows": [[1, 2], [3, 4]]}', True, False),
        ('{"format": "capcover-certificate", "rows": [[1, 2], [3, 4]]}', False, True),
        ('{"rows": [[1, 2], [3, 4]], "notes": "capcover-certificate"}', False, True),
        ('{"format": "capcover-certificate"', False, True),
        ('{"degree": 3, "notes": ["a", "b"]}', False, False),
        ("", False, False),
    ],
)
def test_a_table_is_no_certificate_but_a_damaged_one_is(proofs, content, is_data, is_marked):
    (proofs / "z.json").write_text(content)
    for collection in (proofs, packed("zip")):
        marks = [file.bears_mark() for file in certificate_files(collection)]
        assert marks == [True] * 3 + [is_marked] * (not is_data)
    assert not files.CertificateFile(Path("missing.json")).bears_mark()


@pytest.mark.parametrize("form", FORMS)
def test_an_archive_is_a_folder(proofs, form):
    archive = packed(form)
    assert degrees(archive) == [2, 1, 3]
    first = certificate_files(archive)[0]
    assert first.name.replace(":./", ":") == f"{archive}:a.json"
    assert first.path == first.home == archive
    shutil.move(archive, proofs / "deep")
    assert degrees(proofs / "deep") == [2, 1, 3, 3]


@pytest.mark.parametrize("form", FORMS)
def test_a_cut_archive_is_an_error_and_no_shorter_list(proofs, form):
    archive = packed(form)
    if form == "tar":
        with tarfile.open(archive) as whole:
            end = whole.getmember("./b.JSON").offset
    else:
        end = archive.stat().st_size - 6
    archive.write_bytes(archive.read_bytes()[:end])
    with pytest.raises(InputError, match=f"^{archive}: cannot be read as an archive"):
        degrees(archive)
    assert not certificate_files(archive)[0].bears_mark()


def test_a_tar_file_is_not_unpacked_without_end(proofs, monkeypatch):
    for name in "yz":
        (proofs / f"{name}.txt").write_bytes(bytes(2**20))
    monkeypatch.setattr(archives, "MAX_ARCHIVE_BYTES", 2**21)
    with pytest.raises(InputError, match="the limit"):
        degrees(packed("gztar"))


def test_a_member_above_the_archive_is_not_hidden(proofs):
    with tarfile.open("up.tar", "w") as archive:
        archive.add(proofs / "a.json", "../a.json")
    assert degrees("up.tar") == [2]


def test_a_damaged_member_is_named(proofs):
    (proofs / "a.json").write_text("\n{")
    with pytest.raises(InputError, match=r"^all\.zip:a\.json, line 2: not JSON"):
        degrees(packed("zip"))
    (proofs / "a.json").write_text(" " * (files.MAX_BYTES + 2))
    for form in ("zip", "tar"):
        with pytest.raises(InputError, match=r"a\.json: too large"):
            degrees(packed(form))


@pytest.mark.parametrize("form", ["zip", "gztar"])
@pytest.mark.parametrize(("limit", "value"), [("MAX_MEMBERS", 2), ("MAX_ARCHIVE_BYTES", 4000)])
def test_an_archive_has_limits(proofs, monkeypatch, form, limit, value):
    monkeypatch.setattr(files, limit, value)
    with pytest.raises(InputError, match="the limit"):
        degrees(packed(form))


def test_no_certificate_is_an_error(proofs):
    with pytest.raises(InputError, match=r"holds no \.json certificates"):
        certificate_files(proofs / "folder.json")
    with pytest.raises(InputError, match="no such file"):
        degrees("missing.zip")


def test_check_and_table_take_archives(proofs, run):
    archive = packed("xztar")
    assert run("check", archive).stdout.count("accepted (replayed)") == 3
    assert run("table", archive).stdout == run("table", proofs).stdout != ""
    assert "never overwritten" in run("table", archive, "-o", archive).stderr
