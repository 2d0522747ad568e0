from pathlib import Path

import pytest

from capcover import InputError
from capcover.formats.read.values import read_values

FAULTS = Path(__file__).parents[2] / "faults" / "misleading"


def values(tmp_path, text):
    (path := tmp_path / "values.csv").write_text(text)
    return read_values(path, "values").numbers.tolist()


def test_fit_names_both_readings_of_a_comma_before_three_digits(run):
    result = run("fit", FAULTS / "nodes.txt", FAULTS / "values-thousands.csv", "--degree", "0")
    assert result.exit_code == 2
    assert "values-thousands.csv, line 2: '4,500' may mean 4.5 or 4500" in result.stderr
    plain = run("fit", FAULTS / "nodes.txt", FAULTS / "values-plain.txt", "--degree", "0")
    assert plain.exit_code == 0 and "17059.868" in plain.output


@pytest.mark.parametrize(
    "text",
    [
        "1\t950\n2\t-1,250\n3\t12,500\n",
        "value\n4,050\n4,625\n4,750\n",
        "1|4,500\n2|4,625\n3|4,750\n",
        "1;4.500\n2;4.625\n3;950\n",
    ],
)
def test_marks_that_may_all_group_thousands_are_refused(tmp_path, text):
    with pytest.raises(
        InputError, match=r"line [12]: '.*' may mean -?[0-9]\.[0-9]+ or -?[0-9]{4};"
    ):
        values(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ('1,"4,500"\n2,"4,625"\n3,"0,750"\n', 0.75),
        ('1,"4,500"\n2,"4,625"\n3,"4,75"\n', 4.75),
        ("1;4,500\n2;4,625\n3;4,750\n", 4.75),
        ("1,4.500\n2,4.625\n3,4.750\n", 4.75),
    ],
)
def test_a_decimal_mark_is_read_where_the_table_shows_it_to_be_one(tmp_path, text, last):
    assert values(tmp_path, text) == [4.5, 4.625, last]
