"""`capcover prove` on families."""

import json

import numpy as np
import pytest
import scipy.io

from support.symmetric import ICOSAHEDRON, OCTAHEDRON, TETRAHEDRON, lebedev


@pytest.fixture
def family(tmp_path):
    (tmp_path / "in").mkdir()
    tables = {"des.3.12.3": ICOSAHEDRON, "lebedev_003_26": lebedev(7), "negative": lebedev(13)}
    for name, table in tables.items():
        np.savetxt(tmp_path / "in" / f"{name}.txt", table)


@pytest.mark.usefixtures("family")
def test_a_family_gets_one_line_each_at_the_degrees_that_the_names_state(run):
    result = run("prove", "in")
    first, second, third = result.stdout.splitlines()
    assert result.exit_code == 0
    assert "proved (t = 3, N = 12), within " in first
    assert first.endswith(", Ih alone gives this t, seems to have degree 5")
    assert "proved (t = 3, N = 26)" in second and second.endswith(
        ", Oh alone gives this t, ε = 0.1924, seems to have degree 7"
    )
    assert "proved (t = 13, N = 74)" in third and third.endswith("weights of any sign")
    alone = run("prove", "in/des.3.12.3.txt").stdout
    assert "(t = 3, N = 12)" in alone and "try --degree 5" in alone
    assert run("prove", "in", "--degree", 2).stdout.count("(t = 2,") == 3


@pytest.mark.usefixtures("family")
@pytest.mark.parametrize(
    ("flags", "kept"),
    [
        ([], 3),
        (["--force"], 0),
        (["--max-move", 1e-3], 0),
        (["--epsilon", 0], 1),
        (["--degree", 3], 2),
    ],
)
def test_a_run_keeps_only_answers_to_the_same_question(run, flags, kept):
    run("prove", "in", "-o", "out")
    assert run("prove", "in", "-o", "out", *flags).stdout.count("kept from an earlier") == kept
    assert run("check", "out", "in").exit_code == 0


def test_a_name_that_states_a_higher_degree_is_not_passed_over(run):
    np.savetxt("des.3.6.4.txt", OCTAHEDRON)
    for arguments in (["."], ["des.3.6.4.txt"], ["des.3.6.4.txt", "--refined", "fine.txt"]):
        result = run("prove", *arguments)
        assert result.exit_code == 1 and "harmonic of degree 4" in result.stdout
        assert "name states" in result.stdout


def test_a_file_of_several_sets_in_two_processes(run):
    scipy.io.savemat("sets.mat", {"a": TETRAHEDRON, "b": OCTAHEDRON})
    result = run("prove", "sets.mat", "--jobs", 2, "--json", "-o", "out")
    assert [each["degree"] for each in json.loads(result.stdout)] == [2, 3]
    assert run("check", "out", "sets.mat").stdout.count("accepted") == 2
    assert run("prove", "sets.mat", "--refined", "x.txt").exit_code == 2


def test_refined_points_come_back_from_another_process(run, tmp_path):
    np.savetxt("table.txt", OCTAHEDRON)
    assert run("prove", "table.txt", "--refined", "fine.csv", "--jobs", 2).exit_code == 0
    assert (tmp_path / "fine.csv").exists()


def test_a_repair_is_not_kept_by_a_run_that_allows_none(run):
    table = lebedev(11)
    table[7, 3] *= 1 + 1e-6
    np.savetxt("table.txt", table)
    assert run("prove", "table.txt", "-o", "out/", "--max-move", "1e-4").exit_code == 0
    assert run("prove", "table.txt", "-o", "out/").exit_code == 1
