"""The library in rules/. Its proofs are replayed by .ci/run."""

from decimal import Decimal

import numpy as np
import pytest
from scipy.spatial import KDTree

from capcover import export
from capcover.formats.shipped.rules import (
    ANTIPODAL_LEDGER,
    EPSILONS,
    LARGE,
    LEDGER,
    SHIPPED,
    Library,
)
from support.rules import assert_exact

LIBRARY = Library()
HIGHEST = 214
HIGHEST_ANTIPODAL = 131


def export_entry(entry, monkeypatch, **options):
    """`export`, made to take this rule even if a smaller one serves for it."""
    monkeypatch.setattr(Library, "candidates", lambda *_: iter([entry]))
    return export(entry.degree, epsilon=entry.epsilon, **options)


@pytest.mark.parametrize("entry", LIBRARY.entries, ids=lambda entry: entry.stem)
def test_each_rule_integrates_the_harmonics(entry, monkeypatch):
    rule = export_entry(entry, monkeypatch)
    assert (rule.degree, len(rule.weights)) == (entry.degree, entry.size)
    assert_exact(rule.xyz, rule.weights, entry.degree, 1e-13)
    assert np.abs(np.linalg.norm(rule.xyz, axis=1) - 1).max() < 3e-16
    least, v = 1 - float(entry.epsilon) - 1e-15, rule.weights * entry.size / (4 * np.pi)
    assert least <= v.min() and v.max() <= 1 / least
    assert all(bounds.upper < Decimal("1e-20") for bounds in rule.certificate.bounds.values())
    assert entry.is_antipodal() or not entry.for_half
    if entry.is_antipodal():
        half = export_entry(entry, monkeypatch, half=True)
        distances, rows = KDTree(rule.xyz).query(np.vstack([half.xyz, -half.xyz]))
        assert distances.max() < 1e-15 and sorted(rows) == list(range(entry.size))
        assert np.tile(half.weights, 2) == pytest.approx(2 * rule.weights[rows], rel=1e-15, abs=0)


def test_it_is_complete_and_small():
    assert max(entry.degree for entry in LIBRARY.entries) == HIGHEST
    assert all(LIBRARY.smallest(HIGHEST, epsilon) for epsilon in EPSILONS)
    files = {path for entry in LIBRARY.entries for path in (entry.path, entry.certificate_path)}
    others = {path.name for path in set(SHIPPED.iterdir()) - files}
    assert others <= {"README.md", LEDGER, ANTIPODAL_LEDGER, LARGE}
    assert sum(path.stat().st_size for path in SHIPPED.rglob("*")) < 8_300_000


def test_a_rule_above_degree_100_is_small_enough_for_each_degree_that_it_serves():
    for t in range(101, HIGHEST + 1):
        assert LIBRARY.smallest(t, "0").size <= 1.1 * (t + 1) ** 2 / 2
        assert LIBRARY.smallest(t, "0.1").size <= 1.15 * (t + 1) ** 2 / 3


def test_the_commands_read_a_rules_file_as_the_whole_rule(run):
    path = LIBRARY.smallest(9, "0.1").path
    assert "seems to be 9" in run("inspect", path).stdout
    assert "32 distinct points" in run("prove", path).stdout
    assert run("wce", path, "--s", 1.5).exit_code == 0
    assert run("convert", path, "-o", "rule.txt").exit_code == 0
    assert np.array_equal(np.loadtxt("rule.txt"), export(9, epsilon=0.1))


def test_each_odd_degree_has_a_small_antipodal_rule():
    antipodal = Library(antipodal=True)
    for t in range(31, HIGHEST_ANTIPODAL + 1, 2):
        assert antipodal.smallest(t, "0").size <= 1.02 * (t + 1) ** 2 / 2
        assert antipodal.smallest(t, "0.1").size <= 1.08 * (t + 1) ** 2 / 3
