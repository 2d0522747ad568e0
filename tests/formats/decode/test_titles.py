import ast
import re
from pathlib import Path

import pytest

import capcover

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


@pytest.mark.parametrize("title", ["3-design 6points 1stkind", "1" * 150 + "word"])
def test_a_word_that_begins_with_a_digit_is_no_formula(tmp_path, title):
    (path := tmp_path / "a.txt").write_text(f"{title} (octahedron)\n{OCTAHEDRON}")
    assert len(capcover.read_points(path)) == 6
