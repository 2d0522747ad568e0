import gzip
import shutil
from pathlib import Path

import numpy as np
import pytest

import capcover
from capcover import limits
from capcover.api import enclose as enclosing
from capcover.api.verbs import enclose as verb

FAULTS = Path(__file__).parents[1] / "faults"
SQUARE, TOO_WIDE = FAULTS / "misleading/square.txt", FAULTS / "undiagnosed/too-wide.txt"
INSIDE = "An exact design is proved to lie inside the rectangles."


def header(path):
    return gzip.decompress(Path(path).read_bytes()).decode().splitlines()[:2]


def test_the_output_says_what_is_proved_of_the_file(run):
    result = run("enclose", "--degree", 2, "--seed", 3, "--radius", "1e-9")
    assert result.stdout.splitlines() == [
        "wrote t002.txt.gz (t = 2, N = 9)",
        f"  {INSIDE}",
        f"  {capcover.certify('t002.txt.gz').statement}",
    ]
    assert header("t002.txt.gz") == [
        "# Rectangles around a spherical design, made by capcover enclose:",
        "# degree 2, radius 1e-9, seed 3",
    ]
    assert capcover.read_enclosure("t002.txt.gz") == capcover.enclose(degree=2, seed=3, radius=1e-9)


def test_wide_rectangles_hold_a_design_but_claim_no_epsilon(run):
    result = run("enclose", "--degree", 3, "--radius", "0.005")
    assert result.stdout.splitlines()[1:3] == [
        f"  {INSIDE}",
        "  Corollary 3.3 does not apply to them.",
    ]
    assert "With --sharp" in result.stdout and "Every choice" not in result.stdout
    assert run("certify", "t003.txt.gz", "--sharp").exit_code == 0


def test_an_unproved_file_claims_nothing_and_resuming_does_not_prove_it(run):
    first = run("enclose", SQUARE, "-o", "out/")
    assert first.exit_code == 1 and not list(Path("out").iterdir())
    for done in ("wrote", "kept"):
        result = run("enclose", SQUARE, "-o", "out/", "--no-proof")
        assert result.exit_code == 0 and result.stdout.startswith(done)
        assert "Nothing is proved yet" in result.stdout and INSIDE not in result.stdout
    assert header("out/t001.txt.gz")[0].startswith("# Rectangles proposed without proof")
    again = run("enclose", SQUARE, "-o", "out/")
    assert (again.exit_code, again.stdout) == (1, "")
    for result in (first, again):
        assert "as Y seems singular there" in result.stderr
        assert "without these points, `capcover enclose --degree 1`" in result.stderr
    assert run("enclose", "--degree", 1).exit_code == 0


def test_a_kept_file_is_proved_in_this_run_and_left_as_it_is(run):
    lines = run("enclose", "--degree", "1-2", "-o", "out", "--no-proof").stdout.splitlines()
    assert lines[0] == f"wrote {Path('out/t001.txt.gz')} (t = 1, N = 4): nothing is proved"
    before = header("out/t001.txt.gz")
    lines = run("enclose", "--degree", "1-2", "-o", "out").stdout.splitlines()
    assert len(lines) == 2 and header("out/t001.txt.gz") == before
    assert lines[0].startswith("kept ") and lines[0].endswith("design is proved to lie inside")
    forced = run("enclose", "--degree", "1-2", "-o", "out", "--force", "-v").stdout
    assert forced.count("wrote ") == forced.count(INSIDE) == 2


def test_a_folder_resumes_and_keeps_files_that_were_made_otherwise(run, tmp_path):
    assert run("enclose", "--degree", "2-3", "-o", "made").exit_code == 0
    assert run("enclose", "--degree", "2-4", "-o", "made").stdout.count("kept") == 2
    before = (tmp_path / "made/t002.txt.gz").read_bytes()
    clash = run("enclose", "--degree", "2-3", "--seed", 5, "-o", "made")
    assert clash.exit_code == 2 and "--force" in clash.stderr
    assert (tmp_path / "made/t002.txt.gz").read_bytes() == before


def test_a_kept_file_that_was_edited_is_not_proved(run):
    run("enclose", "--degree", 2)
    recipe, rows = header("t002.txt.gz")[1][2:], capcover.read_enclosure("t002.txt.gz").to_array()
    rows[5] += 1e-6
    capcover.write_enclosure(rows, "t002.txt.gz", comments=[recipe])
    result = run("enclose", "--degree", 2)
    assert result.exit_code == 1 and "lie in the rectangles. Nothing" in result.stderr
    assert "--force" in result.stderr and run("enclose", "--degree", 2, "--force").exit_code == 0


def test_rectangles_are_narrowed_around_their_centres(run):
    result = run("enclose", TOO_WIDE, "-o", "narrow.txt")
    assert result.exit_code == 0 and result.stdout.endswith("only the centres are used\n")
    wide, narrow = map(capcover.read_enclosure, (TOO_WIDE, "narrow.txt"))
    assert np.abs(narrow.to_array() - wide.to_array()).max() < 1e-4
    assert capcover.enclose(wide) == capcover.enclose(TOO_WIDE) == narrow


def test_weights_are_not_dropped_unsaid(run):
    np.savetxt("rule.txt", np.asarray(capcover.export(2)))
    np.savetxt("points.txt", capcover.export(3).xyz)
    assert "the weights are not used" in run("enclose", "rule.txt", "-o", "a.txt").stdout
    assert "weights" not in run("enclose", "points.txt", "-o", "a.txt").stdout
    first, second = run("enclose", "rule.txt", "points.txt").stdout.splitlines()
    assert first.endswith("weights were not used") and second.endswith("inside")


def test_the_reading_options_and_the_points_reach_the_design(run):
    rule = capcover.export(3)
    np.savetxt("a.txt", np.column_stack([rule.phi, rule.theta]) * 180 / np.pi)
    run("enclose", "a.txt", "--layout", "phi,theta", "--unit", "degrees")
    assert np.abs(capcover.export("t003.txt.gz").xyz - rule.xyz).max() < 1e-9


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give POINTS, or --degree"),
        (["a.txt", "--degree", "1-2"], "can only confirm"),
        (["a.txt", "--degree", "2"], "4 points, and (t+1)² are needed: 9"),
        (["five.txt"], "5 points, and (t+1)² are needed: 4 or 9"),
        (["a.txt", "-o", "a.txt"], "never overwritten"),
        (["a.txt", "a.txt", "--no-proof"], "both would be written here"),
        (["--degree", "1", "--radius", "0.2"], "the radius must lie between"),
        (["--degree", "400"], "from 1 to 214"),
    ],
)
def test_bad_input(run, arguments, message):
    shutil.copy(SQUARE, "a.txt")
    np.savetxt("five.txt", np.eye(3)[[0, 1, 2, 0, 1]])
    result = run("enclose", *arguments)
    assert result.exit_code == 2 and message in result.stderr


def test_a_degree_that_does_not_fit_is_refused_before_any_work(monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 2**20)
    steps = []
    with pytest.raises(capcover.InputError, match="GiB of memory"):
        capcover.enclose(degree=3, progress=steps.append)
    assert steps == []


@pytest.mark.parametrize("seed", [-1, 1.5])
def test_a_bad_seed(seed):
    with pytest.raises(capcover.InputError, match="the seed must"):
        capcover.enclose(degree=1, seed=seed)


def test_a_spiral_that_fails_is_told_to_change_its_seed(monkeypatch):
    monkeypatch.setattr(enclosing.rebuild, "from_scratch", lambda *_: None)
    with pytest.raises(capcover.NotProvedError, match="try another --seed"):
        capcover.enclose(degree=1)


@pytest.mark.parametrize("suffix", ["txt", "csv", "json", "npy", "npz", "mat"])
def test_what_is_proved_is_what_was_written(run, suffix):
    result = run("enclose", "--degree", 3, "-o", f"a.{suffix}")
    assert capcover.certify(f"a.{suffix}").statement in result.stdout
    assert ("rounded outward" in result.stdout) == (suffix in ("npy", "npz", "mat"))


def test_a_false_suffix_is_refused_before_the_work(run, monkeypatch):
    monkeypatch.setattr(enclosing.rebuild, "from_scratch", None)
    assert "cannot be written as .pdf" in run("enclose", "--degree", 3, "-o", "a.pdf").stderr


def test_each_set_of_a_file_is_a_start(run):
    np.savez("sets.npz", a=capcover.export(1).xyz, b=capcover.export(2).xyz)
    assert run("enclose", "sets.npz").stdout.count("wrote") == 2


def test_the_options_of_the_function():
    with pytest.raises(capcover.InputError, match="give starting points or a degree"):
        capcover.enclose()
    with pytest.raises(capcover.InputError, match="write degree=3"):
        capcover.enclose(3)
    with pytest.raises(capcover.InputError, match="needed: 4 or 9"):
        capcover.enclose(capcover.read_points([[0, 0, 1]], layout="x,y,z"))
    assert [enclosing.rectangle_radius(each) for each in (1e-15, 0.1)] == ["1e-15", "0.1"]
    assert enclosing.memory_needed(100, True) > enclosing.memory_needed(100, False)
    start = capcover.read_points(capcover.export(1).xyz)
    assert enclosing.starting_points(start).origin == start.origin


@pytest.mark.parametrize("diverges", [False, True])
def test_damped_steps_are_only_the_second_choice(monkeypatch, diverges):
    monkeypatch.setattr(enclosing, "LAST_PUBLISHED_DEGREE", 3)
    if diverges:
        monkeypatch.setattr(enclosing.rebuild, "chen_womersley", lambda *_: None)
    made = capcover.enclose(capcover.export(3).xyz.round(2), progress=(steps := []).append)
    assert any("damped" in step for step in steps) == diverges and capcover.certify(made)


def test_points_that_fail_are_told_of_the_spiral(monkeypatch):
    monkeypatch.setattr(enclosing, "LAST_PUBLISHED_DEGREE", 0)
    monkeypatch.setattr(enclosing, "project", lambda *_: None)
    with pytest.raises(capcover.NotProvedError, match="found no 1-design from here; without these"):
        capcover.enclose(SQUARE)


def test_a_named_file_is_replaced_and_never_kept(run):
    for seed in (1, 2):
        assert run("enclose", "--degree", 1, "--seed", seed, "-o", "a.txt").stdout[:5] == "wrote"


def test_a_spiral_that_is_not_proved_is_told_to_change_its_seed(run, monkeypatch):
    square = capcover.enclose(SQUARE)
    monkeypatch.setattr(verb, "enclose", lambda *_, **__: square)
    assert run("enclose", "--degree", 1).stderr.endswith("written; try another --seed\n")
