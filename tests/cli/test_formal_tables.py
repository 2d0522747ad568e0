"""`capcover formal` on tables of points and on their certificates."""

import hashlib
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

import capcover
from capcover.api.formal_range import cheapest_designs
from capcover.coq.tables.records import ClosedRecord
from capcover.formats.shipped.rules import Library
from capcover.words.formal import KEPT
from support import coq
from support.own_points import fibonacci
from support.symmetric import OCTAHEDRON

RULES = Path(__file__).parents[2] / "rules"
CERTIFICATE = RULES / "t004-eps0.1-n10.json"


@pytest.fixture(autouse=True)
def library():
    coq.built_library()


def test_a_certificate_gives_both_theorems_and_a_folder(run):
    result = run("formal", str(CERTIFICATE), "-o", "referee")
    assert result.exit_code == 0 and "proved by Coq's kernel (t = 4, N = 10)" in result.stdout
    written = Path("referee/Result.v").read_text(encoding="ascii")
    for theorem in ("claim : design_near 4 epsilon", "weights_claim : rule_near 4 distance"):
        assert f"Theorem {theorem}" in result.stdout and f"Theorem {theorem}" in written


def test_a_folder_is_resumed_until_a_result_is_lost_or_forced(run):
    Path("few").mkdir()
    for path in RULES.glob("t00[12]-eps0-n*"):
        shutil.copy(path, "few")

    def kept(*options):
        result = run("formal", "few", "--extracted", "-o", "out", *options)
        assert result.exit_code == 0 and result.stdout.count("within 1e-20") == 2
        return result.stdout.count(KEPT)

    assert [kept(), kept(), kept("--force")] == [0, 2, 0]
    shutil.rmtree("out/t001-eps0-n2")
    assert kept() == 1


def test_a_certificate_in_an_archive_can_be_named(run):
    with zipfile.ZipFile("proofs.zip", "w") as archive:
        archive.write(CERTIFICATE, "a.json")
    result = run("formal", "proofs.zip:a.json", "--extracted")
    assert result.exit_code == 0 and "design_near 4 epsilon" in result.stdout


def test_a_bare_table_is_first_proved(run):
    np.savetxt("six.txt", OCTAHEDRON)
    result = run("formal", "six.txt", "--extracted")
    assert result.exit_code == 0 and "design_near 3 epsilon distance table" in result.stdout
    refused = run("formal", "six.txt", "--epsilon", "0.1")
    assert refused.exit_code == 2 and "give the options to `capcover prove`" in refused.stderr


def test_a_table_that_is_no_design_is_not_proved():
    result = capcover.formal(fibonacci(7))
    assert not result and result.theorems == ()


def test_a_certificate_proves_nothing_of_another_table():
    with pytest.raises(capcover.NotProvedError, match="SHA-256 differs"):
        capcover.formal(CERTIFICATE, table=OCTAHEDRON)


def test_small_designs_exist_for_a_range_that_the_library_covers(run):
    result = run("formal", "--degree", "3-4", "--closed", "Small.v", "--small", "--records", ".")
    theorem = (
        "(3 <= t <= 4)%nat -> exists n, (20 * n <= 11 * (t + 1) ^ 2)%nat /\\ design_exists t n"
    )
    assert result.exit_code == 0 and theorem in result.stdout
    assert theorem in Path("Small.v").read_text(encoding="ascii")
    record = ClosedRecord.load(Path("closed/t003-t004-small.json"))
    assert record.theorem.endswith(theorem)
    assert record.file_sha256 == hashlib.sha256(Path("Small.v").read_bytes()).hexdigest()
    beyond = run("formal", "--degree", "900", "--closed", "Small.v", "--small")
    assert beyond.exit_code == 2 and "from 1 to 214, not 900" in beyond.stderr


@pytest.mark.parametrize(("first", "last"), [(1, 214), (97, 97), (150, 160)])
def test_each_degree_of_a_range_is_served_by_a_small_design(first, last):
    designs = cheapest_designs(first, last, Library())
    for t in range(first, last + 1):
        serving = next(entry for entry in designs if entry.degree >= t)
        assert serving.epsilon == "0" and serving.size <= 1.1 * (t + 1) ** 2 / 2
    assert all(entry.degree < last for entry in designs[:-1])
