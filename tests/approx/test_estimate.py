import pytest

import capcover
from capcover.approx import estimate


@pytest.mark.parametrize(("scale", "left"), [(2, "28 s"), (60, "14 min"), (3600, "14 h")])
def test_the_time_left_follows_the_pairs_and_not_the_rows(monkeypatch, scale, left):
    """Five rows have 15 terms, and the first has one."""
    times = iter([0, scale, scale + 0.5])
    monkeypatch.setattr(estimate, "monotonic", lambda: next(times))
    after_row = estimate.Estimate((steps := []).append, "summing", 5)
    after_row(0), after_row(1)
    assert steps == [f"summing: 7%, about {left} left"]


def test_a_worst_case_error_reports_it(monkeypatch):
    times = iter(range(99))
    monkeypatch.setattr(estimate, "monotonic", lambda: next(times))
    capcover.worst_case_error(capcover.export(1).xyz, 1.5, progress=(steps := []).append)
    assert steps[2] == "summing the kernel at 128 bits: 30%, about 5 s left"
    assert steps[-1].endswith("100%, about 0 s left")
