import shutil
from pathlib import Path

import pytest

TYPO = Path(__file__).parents[1] / "faults/undiagnosed/typo-row-18.txt"


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"PNG"), ("pdf", b"%PDF"), ("svg", b"<svg")])
def test_each_format_is_written_and_called_no_proof(run, suffix, mark):
    result = run("plot", TYPO, "-o", f"map.{suffix}")
    assert result.exit_code == 0 and mark in Path(f"map.{suffix}").read_bytes()[:400]
    assert result.stdout.splitlines()[:3] == [
        f"wrote map.{suffix} (in floating point; nothing is proved)",
        "  Weyl sums up to degree 5: off from degree 1",
        "  Row 18: seems misplaced",
    ]


@pytest.mark.filterwarnings("error")
def test_a_name_stays_text(run):
    shutil.copy(TYPO, name := "$x^$語.txt")
    assert run("plot", name, "-o", "map.svg").exit_code == 0
    assert "$x^$\\u8a9e.txt: 36 rectangles" in Path("map.svg").read_text(encoding="utf-8")


def test_a_failed_proof_is_drawn_with_its_own_reading(run):
    Path("a.txt").write_text("0 0\n0 90\n0 180\n0 270\n90 0\n-90 0\n")
    flags = ["--layout", "lat,lon", "--unit", "degrees", "--degree", 4]
    assert run("prove", "a.txt", *flags, "-o", "a.json").exit_code == 1
    result = run("plot", "a.txt", "--certificate", "a.json", "-o", "map.png")
    assert "up to degree 4: off from degree 4" in result.stdout


@pytest.mark.parametrize("rows", ["0 0 1\n", "0 0 1\n0 0 -1\n", "0 0 1\n" * 5])
def test_tiny_tables_are_drawn(run, rows):
    Path("a.txt").write_text(rows)
    assert run("plot", "a.txt", "--layout", "x,y,z", "-o", "map.png").exit_code == 0


def test_bad_requests(run):
    shutil.copy(TYPO, "a.png")
    for arguments, cause in [
        ([TYPO, "-o", "map.jpg"], "must end in .png"),
        (["a.png", "-o", "a.png"], "this is an input"),
        ([TYPO, "-o", "map.png", "--degree", 0], "degree"),
        (["missing.txt", "-o", "map.png"], "no such file"),
        ([TYPO, "-o", "map.png", "--certificate", TYPO], "not JSON"),
    ]:
        result = run("plot", *arguments)
        assert result.exit_code == 2 and cause in result.stderr, arguments
    assert not Path("map.png").exists()
