import json
from dataclasses import asdict, replace

import pytest

from capcover.coq.records import TheoremRecord
from capcover.errors import InputError

RULE = TheoremRecord(
    "a.txt", "a" * 64, None, 2, "rule", "kernel", "1e-9", False, 2.0, False, 0, "8.16.1", "b" * 64
)


@pytest.mark.parametrize(
    "record", [RULE, replace(RULE, theorem="existence", epsilon=None, radius="0.001")]
)
def test_a_record_is_read_as_it_was_written(tmp_path, record):
    (path := tmp_path / record.file_name).write_text(record.to_json())
    assert TheoremRecord.load(path) == record and path.read_text().endswith("}\n")


@pytest.mark.parametrize(
    "damage",
    [
        {"epsilon": None},
        {"epsilon": "1. Qed."},
        {"epsilon": 0.5},
        {"library": "b"},
        {"degree": 3},
        {"tier": "extracted"},
        {"x": 1},
    ],
    ids=str,
)
def test_a_record_that_is_damaged_or_has_the_name_of_another_is_refused(tmp_path, damage):
    (path := tmp_path / RULE.file_name).write_text(json.dumps(asdict(RULE) | damage))
    with pytest.raises(InputError, match=f"{RULE.file_name}: this is not a record"):
        TheoremRecord.load(path)


@pytest.mark.parametrize(
    ("epsilon", "demanded", "other", "expected"),
    [
        ("0.5", True, "1e-9", True),
        ("0.5", False, "1e-9", False),
        ("0.5", True, "5e-1", False),
        ("1e-9", True, "0.5", False),
        ("0.5", True, None, False),
        (None, True, "0.5", False),
    ],
)
def test_only_a_larger_epsilon_that_was_demanded_is_weaker(epsilon, demanded, other, expected):
    record = replace(RULE, epsilon=epsilon, epsilon_was_demanded=demanded)
    assert record.is_a_weaker_demand_than(replace(RULE, epsilon=other)) == expected
