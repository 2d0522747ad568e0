import random
import re
import shutil
import subprocess

import pytest

from capcover.formats.decode.preprocessor import preprocess


def state(text):
    """That of the line HERE."""
    branch = preprocess(text).branches.get(text.split("\n").index("HERE") + 1)
    return "live" if branch is None else "dead" if branch.is_dead else "undecided"


@pytest.mark.parametrize(
    ("before", "expected"),
    [
        ("#if 0", "dead"),
        ("  #  if (0) /* old */", "dead"),
        ("#if \\\n 0", "dead"),
        ("#if false", "dead"),
        ("#if 1\n#else", "dead"),
        ("#if 0\n#elif 1", "live"),
        ("#if 0\n#if 1", "dead"),
        ("#if 0\n#if A\n#endif", "dead"),
        ("#if A\n#elif 1\n#else", "dead"),
        ("#if 0 && A", "dead"),
        ("#if A || !0", "live"),
        ("#define OLD 0\n#if OLD", "dead"),
        ("#define N 14\n#define M (N)\n#if M == 6\n#elif M >= 14", "live"),
        ("#define A\n#ifndef A", "dead"),
        ("#define A\n#undef A\n#if defined(A)", "dead"),
        ("#if 0\n#define A\n#endif\n#ifdef A", "undecided"),
        ("#define A 1\n#if B\n#undef A\n#endif\n#if A", "undecided"),
        ("#ifndef A\n#define A 0\n#endif\n#if A", "undecided"),
        ("#ifdef A\n#else", "undecided"),
        ("#if A\n#if 1", "undecided"),
        ("#if 1 - 1", "undecided"),
        ("#if 0 ? 0 : 1", "undecided"),
        ("#if __has_include(<a.h>)", "undecided"),
        ("#if " + "(" * 999, "undecided"),
        ("#define A A\n#if A", "undecided"),
        ("#ifndef NO_WEIGHTS", "undecided"),
        ("#ifndef RULE_H\n#define RULE_H", "live"),
        ("#if !defined(RULE_H)\n#define RULE_H 1", "live"),
        ("#ifndef H\n#define H\nint a;\n#endif\n#ifndef H\n#define H", "dead"),
        ("#ifndef H\n#define H\nint a;\n#else", "undecided"),
        ("#endif\n#else", "live"),
    ],
)
def test_conditions(before, expected):
    assert state(f"{before}\nHERE\n#endif\n") == expected


def random_code(choose, depth=0):
    def condition(depth=0):
        word = choose(["0", "1", "2", "A", "B", "defined(A)", "defined B", "!A", "!defined(B)"])
        if depth > 1 or choose([0, 1]):
            return word
        rest = f"{choose(['&&', '||', '==', '!=', '<', '>=', '+', '&'])} {condition(depth + 1)}"
        return choose([f"{word} {rest}", f"!({word} {rest})"])

    for _ in range(3):
        yield "line __LINE__"
        if depth > 1 or choose([0, 1]):
            yield f"#undef {(macro := choose('AB'))}"
            yield choose(["", *(f"#define {macro} {value}" for value in ("0", "2", "(1 || 0)"))])
            continue
        yield choose([f"#if {condition()}", f"#if {condition()}", "#ifdef A", "#ifdef B"])
        yield from random_code(choose, depth + 1)
        for branch in choose([[], ["#else"], [f"#elif {condition()}", "#else"]]):
            yield branch
            yield from random_code(choose, depth + 1)
        yield "#endif"


@pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is not installed")
def test_what_is_decided_is_what_gcc_decides():
    choose = random.Random(1).choice
    lines = [line for _ in range(300) for line in random_code(choose)]
    text = "\n".join(lines) + "\n"
    branches = preprocess(text).branches
    marks = {k for k, line in enumerate(lines, 1) if line.startswith("line")}
    live, dead = (
        marks - branches.keys(),
        {k for k in marks & branches.keys() if branches[k].is_dead},
    )
    assert len(live) > 500 and len(dead) > 500
    for macros in ([], ["-DA=1"], ["-DA=0", "-DB=2"]):
        command = ["gcc", "-E", "-P", "-w", "-x", "c", *macros, "-"]
        output = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
        seen = set(map(int, re.findall("[0-9]+", output.stdout)))
        assert live <= seen and not dead & seen
