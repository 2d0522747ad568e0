import shutil
from dataclasses import replace

import pytest

from capcover.coq.fingerprint import fingerprint
from capcover.coq.tables.records import ClosedRecord, TableRecord, closed_code
from capcover.errors import InputError
from capcover.formats.shipped import catalogue
from capcover.formats.shipped.rules import Library
from capcover.report import formal_tables
from capcover.report.formal_tables import Subject

FAMILY = [Subject(t, str(t) * 64, "0") for t in range(1, 6)]


def record(subject, tier="kernel", **changes):
    claims = subject.sha256, subject.degree, "1e-20", subject.epsilon, None
    run = tier, 2.0, 0, "8.20.1", "b" * 64, fingerprint("table", tier)
    return replace(TableRecord("a.txt", 10 * subject.degree, "T", *claims, *run), **changes)


def rows(records):
    keys = ("tier", "count", "t", "complete", "seconds")
    table = formal_tables.table(records, {"some": FAMILY, "none": [Subject(9, "9" * 64, None)]})
    return [tuple(map(row.get, keys)) for row in table.rows]


def test_each_table_is_counted_once_and_the_gaps_are_shown():
    one, two, three, _, five = FAMILY
    extracted = [record(x, "extracted", resumed_rows=x.degree // 5) for x in (one, two, five)]
    assert rows([record(one), record(three), *extracted]) == [
        ("in the kernel", "2 of 5", "1–3", "1", "4"),
        ("extracted", "2 of 5", "2–5", "3", "≥4"),
        ("not run", "1 of 5", "4", None, None),
    ]


@pytest.mark.parametrize(
    "change", [{"code": "0" * 64}, {"degree": 2}, {"epsilon": "0.1"}, {"sha256": "a" * 64}]
)
def test_a_record_of_other_code_or_of_another_claim_is_not_counted(change):
    records = [record(FAMILY[0], **change)]
    assert rows(records) == [] and formal_tables.coverage(records, [], {"some": FAMILY}) == []


def test_the_page_opens_with_what_is_covered(run, tmp_path):
    (tmp_path / "certificates").mkdir()
    shutil.copy(next(catalogue.CERTIFICATES.glob("t002*")), tmp_path / "certificates")
    subjects = formal_tables.families(Library(), [])["library, equal weights"]
    record(subjects[0]).save(tmp_path / "formal/tables/a.json")
    closed = ClosedRecord("True", "c" * 64, 3.0, "8.20.1", "b" * 64, closed_code(small=True))
    closed.save(tmp_path / "formal/closed/b.json")
    replace(closed, theorem="Stale", code="0" * 64).save(tmp_path / "formal/closed/c.json")
    assert run("report", "-o", ".", "--only", "tables").exit_code == 0
    opening = (tmp_path / "formal.md").read_text(encoding="utf-8").partition("|")[0]
    assert f"library, equal weights (1 of {len(subjects)})" in opening
    assert "the closed theorem True" in opening and "Stale" not in opening

    (tmp_path / "formal/tables/a.json").write_text("{}")
    with pytest.raises(InputError, match=r"a\.json: this is not a record"):
        formal_tables.load(tmp_path / "formal", Library())
