import ast
import re
from pathlib import Path

import pytest

import capcover

FAULTS = Path(__file__).parents[2] / "faults" / "misleading"
OCTAHEDRON = "1 0 0\n-1 0 0\n0 1 0\n0 -1 0\n0 0 1\n0 0 -1\n"


def is_possessive(pattern):
    """Whether a pattern has a possessive quantifier or an atomic group."""
    plain = re.sub(r"\[\^?\]?[^\]]*\]", "c", re.sub(r"\\.", "c", pattern))
    return bool(re.search(r"[*+?]\+|\{[0-9,]+\}\+|\(\?>", plain))


def test_no_pattern_is_possessive_since_python_before_3_11_5_gets_that_wrong():
    assert all(map(is_possessive, ["(a|b)*+", "a++", "a?+", "a{1,2}+", "(?>a)"]))
    assert not any(map(is_possessive, [r"\*+", "[*+]", r"(?:a)+\+"]))
    found = []
    for path in Path(capcover.__file__).parent.rglob("*.py"):
        if "import re\n" in (source := path.read_text(encoding="utf-8")):
            strings = (n.value for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Constant))
            patterns = (each.replace("C++", "") for each in strings if isinstance(each, str))
            found += [(path.name, each) for each in patterns if is_possessive(each)]
    assert found == []


@pytest.mark.parametrize("title", ["12abc 34abc", "1" * 150 + "word"])
def test_a_word_that_begins_with_a_digit_is_no_formula(tmp_path, title):
    (path := tmp_path / "a.txt").write_text(f"{title} (octahedron)\n{OCTAHEDRON}")
    assert len(capcover.read_points(path)) == 6


def with_first_lines(tmp_path, lines, separator=" "):
    rows = (FAULTS / "stars-first.txt").read_text().splitlines()[1:]
    rows = rows if separator == " " else [separator.join(row.split()) for row in rows]
    (path := tmp_path / "a.txt").write_text("\n".join([lines, *rows, ""]))
    return path


def test_overflow_stars_in_the_first_row_are_no_title(run):
    result = run("wce", FAULTS / "stars-first.txt", "--s", "1.5")
    assert result.exit_code == 2 and "stars-first.txt, line 1: " in result.stderr
    assert "Fortran prints stars" in result.stderr


@pytest.mark.parametrize(
    ("lines", "separator"),
    [
        ("*" * 75, " "),
        ("*" * 75 + "\n" + "*" * 75, " "),
        ("*" * 50 + "   1.0000000000000000e+00", " "),
        ("A design\n***** NaN *****", " "),
        ("x,y,z\n*****,*****,*****", ","),
        ("########;########;########", ";"),
    ],
)
def test_other_overflows_are_no_titles(tmp_path, lines, separator):
    with pytest.raises(capcover.InputError, match=r"line [12]: .* is not a"):
        capcover.read_points(with_first_lines(tmp_path, lines, separator))


@pytest.mark.parametrize(
    "lines", ["*" * 20, "*** Design 25 ***", f"{'*' * 75}\n* A design\n{'*' * 75}", "--- --- ---"]
)
def test_a_banner_is_a_title(tmp_path, lines):
    assert len(capcover.read_points(with_first_lines(tmp_path, lines))) == 25
