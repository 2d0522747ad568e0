import shutil
from dataclasses import replace

import pytest
from flint import fmpq

from capcover.coq.fingerprint import fingerprint
from capcover.coq.records import TheoremRecord
from capcover.errors import InputError
from capcover.formats.shipped import catalogue
from capcover.report import formal
from capcover.words.markup import as_markdown


def record(degree=2, theorem="rule", tier="extracted", **changes):
    """Of the catalogue, and of today's code."""
    rectangles = "catalogue", catalogue.sha256(degree), None, degree
    result = theorem, tier, "1e-9" if theorem == "rule" else None, False, 2.0, False, 0
    code = "8.20.1", "b" * 64, fingerprint(theorem, tier)
    return replace(TheoremRecord(*rectangles, *result, *code), **changes)


RULE, EXISTENCE = record(), record(theorem="existence", cpu_seconds=31.2, resumed_rows=3)


def test_a_row_has_the_theorems_of_one_input_in_one_tier():
    together = [
        record(2, theorem, "kernel", with_other_theorem=True, cpu_seconds=31.2, resumed_rows=3)
        for theorem in ("rule", "existence")
    ]
    points = replace(RULE, name="p.mat", radius="1e-7", sha256="c" * 64, degree=1)
    table = formal.table([points, EXISTENCE, RULE, *together], {RULE.sha256: fmpq(4, 10**9)})
    keys = ("input", "tier", "theorems", "certified", "seconds")
    assert [tuple(map(row.get, keys)) for row in table.rows] == [
        ("catalogue", "in the kernel", "rule, existence", "4e-9", "≥31"),
        ("catalogue", "extracted", "rule, existence", "4e-9", "2.0 + ≥31"),
        ("p.mat, radius 1e-7", "extracted", "rule", None, "2.0"),
    ]
    assert "at most 0.25 times" in " ".join(table.notes)
    assert len(table.opening) == 2 and not any("code" in row for row in table.rows)


def test_the_opening_credits_each_degree_to_its_own_theorem_and_tier():
    in_kernel = record(1, tier="kernel", cpu_seconds=10.0, coq="8.16.1")
    alone = record(3, "existence")
    certified = {RULE.sha256: fmpq(4, 10**9), in_kernel.sha256: fmpq(2, 10**9)}
    table = formal.table([RULE, in_kernel, alone], certified)
    assert [row.get("epsilon", "none") for row in table.rows] == ["1e-9", "1e-9", "none"]
    assert table.rows[0]["seconds"] == "10"
    notes = " ".join(table.notes)
    rule, existence, hole = table.opening
    assert rule.endswith("kernel for t = 1, with Coq 8.16.1; extracted for t = 2, with Coq 8.20.1.")
    assert existence.endswith("proved extracted for t = 3, with Coq 8.20.1.")
    assert "have a hole" in hole and hole.endswith("records for t = 1.")
    page = as_markdown(table)
    assert page.index("## Theorems") < page.index("For the catalogue") < page.index("|")
    assert "at most 0.5 times" in notes and "One with ≥ leaves out" in notes
    assert formal.table([RULE], {}).opening[1].endswith("proved for no degree.")


def test_the_catalogue_is_known_by_its_hashes():
    table = formal.table([record(1, name="copy.txt"), record(2, sha256="a" * 64)], {})
    assert [row["input"] for row in table.rows] == ["catalogue", "another file named catalogue"]
    assert table.opening[0].endswith("proved extracted for t = 1, with Coq 8.20.1.")


def test_a_record_of_earlier_code_is_listed_and_not_counted():
    table = formal.table([RULE, replace(EXISTENCE, code="0" * 64)], {})
    assert [row.get("code") for row in table.rows] == [None, "earlier"]
    assert table.opening[1].endswith("for no degree.") and "not counted" in table.opening[2]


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
