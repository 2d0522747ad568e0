import csv

import pytest

from capcover.api.report import library_sizes
from capcover.report import fewest, rule_sizes


@pytest.fixture(scope="module")
def table():
    return rule_sizes.table(library_sizes())


def test_the_published_counts_are_quoted_rightly(shared):
    with (shared / "published" / "fewest-points.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    for quoted, column in ((fewest.EQUAL_WEIGHTS, 1), (fewest.POSITIVE_WEIGHTS, 3)):
        assert quoted == {int(row[0]): (int(row[column]), row[column + 1][0]) for row in rows}


def test_a_row_gives_the_rule_that_serves(table):
    keys = "points", "degree", "published", "source", "difference"
    assert [table.rows[3][f"equal_{key}"] for key in keys] == ["12", "5", "12", "G", "0"]
    assert table.rows[3]["equal_group"] == "Ih" and table.rows[3]["weighted_points"] == "10"


@pytest.mark.parametrize(("kind", "note"), [("equal", 0), ("weighted", 1)])
def test_the_notes_count_the_rows(table, kind, note):
    differences = [int(row[f"{kind}_difference"]) for row in table.rows]
    assert differences == [
        int(r[f"{kind}_points"]) - int(r[f"{kind}_published"]) for r in table.rows
    ]
    fewer, same = sum(d < 0 for d in differences), differences.count(0)
    expected = f"at {fewer} degrees, as many at {same}, and more at {100 - fewer - same}."
    assert expected in table.notes[note] and "no record" in table.notes[2]
