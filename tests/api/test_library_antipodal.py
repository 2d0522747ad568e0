"""capcover library --antipodal"""

from capcover.api import library as building
from capcover.approx.search.symmetries import shapes
from capcover.approx.search.walks import quick_antipodal_sizes
from capcover.formats.shipped.rules import Library


def test_antipodal_rules_join_the_others_and_have_their_own_ledger(run, tmp_path):
    flags = "library", "--epsilon", 0, "-o", tmp_path
    assert run(*flags, "--degree", 2).exit_code == 0
    assert "t = 3, ε = 0: 6 points" in run(*flags, "--degree", "2-3", "--antipodal").stdout
    stems = [entry.stem for entry in Library(tmp_path).entries]
    assert stems == ["t002-eps0-n4", "t003-eps0-n6-antipodal"]
    assert [list(Library(tmp_path, kind).efforts()) for kind in (False, True)] == [
        [("0", 2)],
        [("0", 3)],
    ]
    assert run("check", tmp_path, "--strict").exit_code == 0


def test_the_quick_antipodal_sizes_are_within_those_that_are_promised():
    for t in (building.QUICK_ANTIPODAL_FROM, 33, 35, 75, 131):
        for weighted, limit in [(False, 1.02 / 2), (True, 1.08 / 3)]:
            sizes = quick_antipodal_sizes(t, weighted)
            assert sizes[-1] <= limit * (t + 1) ** 2
            assert any(any(shapes(t, size, weighted, ("S10",))) for size in sizes[::-1])
