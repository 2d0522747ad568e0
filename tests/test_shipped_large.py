"""The library's designs above degree 214. `.ci/run --full` has Coq prove some of them again."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import capcover
from capcover.approx.spectrum import analyse
from capcover.coq.tables.records import TableRecord
from capcover.formats.shipped import rules
from capcover.formats.shipped.rules import LARGE, SHIPPED, Library

DESIGNS = Library().large
FIRST = DESIGNS[0]
each_design = pytest.mark.parametrize("entry", DESIGNS, ids=lambda entry: entry.stem)


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """The first large design, in a library that has one small rule beside it."""
    (tmp_path / "rules" / LARGE).mkdir(parents=True)
    for path in (FIRST.path, FIRST.record_path, *SHIPPED.glob("t001-eps0-n2.*")):
        shutil.copy(path, tmp_path / "rules" / path.relative_to(SHIPPED))
    monkeypatch.setattr(rules, "SHIPPED", tmp_path / "rules")
    return Library().large[0]


def test_the_folder_has_these_designs_and_nothing_else():
    assert [entry.degree for entry in DESIGNS] == [250, 325, 400, 500, 700, 1000]
    files = {path for entry in DESIGNS for path in (entry.path, entry.record_path)}
    assert set((SHIPPED / LARGE).iterdir()) == files


@each_design
def test_the_weyl_sums_vanish(entry):
    rule = capcover.export(entry.degree)
    assert (rule.degree, len(rule.xyz), rule.certificate) == (entry.degree, entry.size, None)
    assert entry.size <= 1.05 * (entry.degree + 1) ** 2 / 2
    assert np.ptp(rule.weights) == 0 and rule.weights.sum() == pytest.approx(4 * np.pi, rel=1e-14)
    sums = np.abs(analyse(rule.xyz, rule.weights, entry.degree + 6)).max(axis=1)
    assert sums[1 : entry.degree + 1].max() < 1e-12 and sums[entry.degree + 1 :].max() > 1e-4


@each_design
def test_the_record_is_of_todays_checker(entry):
    record = TableRecord.load(entry.record_path)
    assert record.is_current and (record.distance, record.tier) == ("1e-20", "extracted")


def test_the_header_says_who_proved_what(run):
    assert run("export", "--degree", 215, "--total", 1, "-o", "rule.txt").exit_code == 0
    header = "".join(x for x in Path("rule.txt").read_text().splitlines() if x.startswith("#"))
    assert "degree 250" in header and "extracted from Coq" in header and "within 1e-20" in header
    assert FIRST.read().sha256 in header and header.endswith("x y z w_1")
    assert np.array_equal(np.loadtxt("rule.txt"), capcover.export(250, total=1))
    assert f"250  {FIRST.size:6}" in run("export", "--list").stdout


def test_a_changed_file_is_not_handed_out(copy):
    copy.path.write_bytes(copy.path.read_bytes() + b"\0")
    with pytest.raises(capcover.InputError, match="its hash is not the one in its record"):
        capcover.export(250)


@pytest.mark.parametrize("change", [('"degree": 250', '"degree": 240'), ('"0"', "null"), ("{", "")])
def test_nor_is_one_whose_record_says_less(copy, change):
    copy.record_path.write_text(copy.record_path.read_text().replace(*change))
    with pytest.raises(capcover.InputError, match=r"\.record: "):
        capcover.export(250)


def test_what_cannot_work_points_to_formal(run):
    for command in (
        ("export", "--degree", 250, "--digits", 30),
        ("prove", FIRST.path),
        ("prove", FIRST.path, "--degree", 250),
    ):
        result = run(*command)
        assert result.exit_code == 2 and "`capcover formal" in result.stderr


def test_formal_takes_only_a_degree_that_has_a_design(run):
    result = run("formal", "--degree", 251)
    assert (
        result.exit_code == 2 and "no design of degree 251; above 214 it has 250" in result.stderr
    )


def test_formal_refuses_the_name_of_a_table_that_the_file_lacks(run):
    result = run("formal", f"{FIRST.path}:other")
    assert result.exit_code == 2 and "there is no variable 'other'" in result.stderr


def test_check_says_that_it_leaves_them_out(run, copy):
    result = run("check", "rules", "--strict", "--quick")
    assert result.exit_code == 0 and "Left out: 1 design above degree 214" in result.stderr
    copy.path.write_bytes(b"another file")
    result = run("check", "rules", "--strict", "--quick")
    assert result.exit_code == 1 and "it has no certificate" in result.stderr
