import shutil
from dataclasses import replace

import pytest
from flint import fmpq

from capcover.coq.records import TheoremRecord
from capcover.errors import InputError
from capcover.formats.shipped import catalogue
from capcover.report import formal

RULE = TheoremRecord(
    "catalogue", "a" * 64, None, 2, "rule", "extracted", "1e-9", False, 2.0, False, 0, "8", "b" * 64
)
EXISTENCE = replace(RULE, theorem="existence", epsilon=None, cpu_seconds=31.2, resumed_rows=3)


def test_a_row_has_the_theorems_of_one_input_in_one_tier():
    together = [replace(x, tier="kernel", with_other_theorem=True) for x in (RULE, EXISTENCE)]
    points = replace(RULE, name="p.mat", radius="1e-7", sha256="c" * 64, degree=1)
    table = formal.table([points, EXISTENCE, RULE, *together], {RULE.sha256: fmpq(4, 10**9)})
    keys = ("input", "tier", "theorems", "certified", "seconds")
    assert [tuple(map(row.get, keys)) for row in table.rows] == [
        ("catalogue", "in the kernel", "rule, existence", "4e-9", "≥31"),
        ("catalogue", "extracted", "rule, existence", "4e-9", "2.0 + ≥31"),
        ("p.mat, radius 1e-7", "extracted", "rule", None, "2.0"),
    ]
    notes = " ".join(table.notes)
    assert "'rule' has been proved in the kernel for t = 2; extracted for t = 2." in notes
    assert "at most 0.25 times" in notes and f"{'b' * 16} with Coq 8." in notes


def test_the_notes_credit_each_degree_to_its_own_theorem_and_tier():
    in_kernel = replace(RULE, tier="kernel", degree=1, sha256="c" * 64, cpu_seconds=10.0)
    alone = replace(EXISTENCE, degree=3, sha256="d" * 64)
    certified = {RULE.sha256: fmpq(4, 10**9), in_kernel.sha256: fmpq(2, 10**9)}
    table = formal.table([RULE, in_kernel, alone], certified)
    assert [row.get("epsilon", "none") for row in table.rows] == ["1e-9", "1e-9", "none"]
    assert table.rows[0]["seconds"] == "10"
    notes = " ".join(table.notes)
    assert "'rule' has been proved in the kernel for t = 1; extracted for t = 2. " in notes
    assert "'existence' has been proved extracted for t = 3. " in notes
    assert "at most 0.5 times" in notes and "One with ≥ leaves out" in notes
    assert "'existence' has been proved for no degree" in " ".join(formal.table([RULE], {}).notes)


@pytest.mark.parametrize("text", ["", "[]", RULE.to_json().replace('"1e-9"', "null")])
def test_a_damaged_record_is_named(tmp_path, text):
    (tmp_path / RULE.file_name).write_text(text)
    with pytest.raises(InputError, match=f"{RULE.file_name}: this is not a record"):
        formal.load(tmp_path)


def test_a_new_record_makes_the_table_stale(run, tmp_path):
    for name in ("certificates", "formal"):
        (tmp_path / name).mkdir()
    shutil.copy(next(catalogue.CERTIFICATES.glob("t002*")), tmp_path / "certificates")
    (tmp_path / "formal" / RULE.file_name).write_text(RULE.to_json())
    assert "formal.md: missing" in run("report", "-o", ".", "--check").stdout
    (tmp_path / "formal.md").write_text("")
    assert "formal.md: differs" in run("report", "-o", ".", "--check").stdout
