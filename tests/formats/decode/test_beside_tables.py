"""What stands beside a plain table in a text file."""

import numpy as np
import pytest

from capcover import InputError, read_points
from support.small_rules import P14, W14
from support.spellings import source, text


@pytest.mark.parametrize(
    "line",
    ["w = repelem([1/15 3/40], [6 8]);", "weights = np.r_[a, b]", "w = 1/15 on axes, else 3/40"],
)
def test_weights_that_are_no_table_are_not_skipped(line):
    file = source(f"{text(P14)}{line}\n")
    with pytest.raises(InputError, match=r"line 15 gives them as no table.* --variable table "):
        read_points(file)
    assert read_points(file, variable="table").weights is None


@pytest.mark.parametrize("line", ["w = 4*pi/14", "weights: all equal", "# w = 0.1 or 0.2"])
def test_a_remark_on_equal_weights_is_skipped(line):
    assert len(read_points(source(f"{line}\n{text(P14)}"))) == 14


def test_a_remark_on_a_column_of_weights_is_skipped():
    table = text(np.c_[P14, W14])
    assert read_points(source(f"{table}w = 1/15 or 3/40\n")).weights is not None
