import json
from pathlib import Path

import pytest
from flint import fmpq

from capcover.report.records import at_least, at_most, legend, load_records

RELEASED = Path(__file__).parents[1] / "released/files"


@pytest.fixture
def failure():
    return json.loads((RELEASED / "not-proved.json").read_text(encoding="utf-8"))


def test_a_failure_for_rectangles_is_checked_too_since_its_bounds_are_shown(failure, tmp_path):
    failure["bounds"]["radius"]["upper"] = "1e-99"
    (tmp_path / "forged.json").write_text(json.dumps(failure))
    (record,) = load_records([tmp_path])
    assert (record.verdict, record.bounds) == ("INVALID", {})


def test_a_certificate_without_a_degree_comes_before_the_others():
    records = load_records([RELEASED / "conditional.json", RELEASED / "wce.json"])
    assert [record.claim.degree for record in records] == [None, 3]
    assert legend(records) == [
        "CONDITIONAL: an exact design near the centres is assumed, and not proved."
    ]


def test_zero_has_no_exponent():
    assert at_most(fmpq(0)) == at_least(fmpq(0)) == "0"
