"""Which lines of C or Fortran the preprocessor passes on to the compiler.

A condition is decided only from numbers and from macros that the file itself defines. Any other
macro may come from another file or from the command line, so it leaves its branches undecided.
"""

import operator
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from capcover.formats.sizes import MAX_NESTING
from capcover.wording import printable

_DIRECTIVE = re.compile(
    r"^[ \t]*#[ \t]*(if|ifn?def|elif|elifn?def|else|endif|define|undef)\b((?:.*\\\n)*.*)", re.M
)
_CODE = re.compile(r"^[ \t]*[^#\s]", re.M)
_TOKEN = re.compile(r"defined\s*\(\s*\w+\s*\)|defined\s+\w+|\w+|&&|\|\||[=!<>]=|<<|>>|\S")
_OPERATORS: dict[str, tuple[int, Callable[[int, int], int]]] = {
    "||": (1, lambda a, b: bool(a or b)),
    "&&": (2, lambda a, b: bool(a and b)),
    "==": (3, operator.eq),
    "!=": (3, operator.ne),
    "<": (4, operator.lt),
    ">": (4, operator.gt),
    "<=": (4, operator.le),
    ">=": (4, operator.ge),
}
"""The precedence and the meaning of each. A condition with any other operator is undecided."""
_UNARY = 5

_Macros = Mapping[str, str | None]
"""The text of each macro that is surely defined, and None for one that surely is not."""


class Branch(NamedTuple):
    """Why the compiler does not see a line, or may not see it."""

    is_dead: bool
    where: str
    """Such as "under #if 0 on line 3"."""
    conditions: frozenset[str]
    """The undecided branches around the line, spelled as in "ifdef A else"."""


class Preprocessed(NamedTuple):
    code: str
    """Dead lines and decided conditions are empty. Undecided ones stay, with all their branches."""
    branches: dict[int, Branch]
    """By the number of the line. Lines that are surely compiled are left out."""


class _Directive(NamedTuple):
    word: str
    argument: str
    first: int
    last: int
    """A backslash continues it over several lines."""
    follows_code: bool
    """Whether there is code between it and the directive before."""


@dataclass
class _Group:
    """The lines from an #if to its #endif."""

    opening: str
    outer: Branch | None
    is_taken: bool = False
    """Whether an earlier branch had a true condition."""
    is_undecided: bool = False
    so_far: str = ""
    """Its directives up to the present branch."""

    def enter(self, directive: _Directive, holds: bool | None) -> Branch | None:
        """The state of the branch that this directive begins."""
        is_dead = self.is_taken or holds is False
        self.is_undecided |= not is_dead and holds is None
        self.is_taken |= holds is True
        self.so_far = f"{self.so_far} {directive.word} {directive.argument}"[-200:].strip()
        where = f"under {_spelled(directive)}"
        if directive.word == "else":
            where = f"under the #else of {self.opening}"
        if (self.outer and self.outer.is_dead) or not (is_dead or self.is_undecided):
            return self.outer
        around = self.outer.conditions if self.outer else frozenset()
        is_too_deep = len(around) > MAX_NESTING
        return Branch(is_dead, where, around if is_too_deep else around | {self.so_far})


def preprocess(code: str) -> Preprocessed:
    """Follow the conditions. The comments of C must have been removed. Lines keep their numbers."""
    directives = list(_directives(code))
    guards = _include_guards(directives)
    lines = code.split("\n")
    macros, groups, branches = dict[str, str | None](), list[_Group](), dict[int, Branch]()
    branch: Branch | None = None
    done = 0
    for directive in directives:
        if branch:
            branches |= dict.fromkeys(range(done + 1, directive.last + 1), branch)
        done = directive.last
        if directive.word in ("define", "undef"):
            _define(macros, directive, branch)
            continue
        if directive.word.startswith("if"):
            groups.append(_Group(_spelled(directive), branch))
        elif not groups:
            continue
        group = groups[-1]
        if directive.word == "endif":
            branch = groups.pop().outer
        else:
            holds = _holds(directive, macros)
            branch = group.enter(directive, holds if holds is not None else guards.get(directive))
        for number in range(directive.first, directive.last + 1):
            branches.pop(number, None)
            if not group.is_undecided or (group.outer and group.outer.is_dead):
                lines[number - 1] = ""
    if branch:
        branches |= dict.fromkeys(range(done + 1, len(lines) + 1), branch)
    for number, state in branches.items():
        if state.is_dead:
            lines[number - 1] = ""
    return Preprocessed("\n".join(lines), branches)


def _directives(code: str) -> Iterator[_Directive]:
    line, end = 1, 0
    for match in _DIRECTIVE.finditer(code):
        first = line + code.count("\n", end, match.start())
        follows_code = _CODE.search(code, end, match.start()) is not None
        line, end = first + match[0].count("\n"), match.end()
        argument = re.sub(r"/\*.*?(?:\*/|$)|//.*", " ", match[2].replace("\\\n", ""))
        yield _Directive(match[1], " ".join(argument.split()), first, line, follows_code)


def _spelled(directive: _Directive) -> str:
    text = printable(f"#{directive.word} {directive.argument[:60]}".strip())
    return f"{text} on line {directive.first}"


def _include_guards(directives: list[_Directive]) -> dict[_Directive, bool]:
    """Each #ifndef X around code and a #define X, with no #else. It holds the first time."""
    guards = {}
    opened: list[tuple[_Directive, set[str], int]] = []  # with what it defines, and the code so far
    code = 0
    for directive in directives:
        code += directive.follows_code
        if directive.word.startswith("if"):
            opened.append((directive, set(), code))
        elif opened and directive.word == "define":
            opened[-1][1].add(directive.argument.removesuffix(" 1"))
        elif opened and directive.word.startswith("el"):
            opened[-1] = (directive, set(), code)
        elif opened and directive.word == "endif":
            opening, defined, before = opened.pop()
            text = f"{opening.word} {opening.argument}"
            tested = re.fullmatch(r"(?:ifndef|if ! ?defined)[ (]+(\w+)[ )]*", text)
            if tested and tested[1] in defined and code > before:
                guards[opening] = True
    return guards


def _define(macros: dict[str, str | None], directive: _Directive, branch: Branch | None) -> None:
    match = re.match(r"(\w+)(.*)", directive.argument)
    if match and branch is None:
        macros[match[1]] = match[2] if directive.word == "define" else None
    elif match and branch and not branch.is_dead:
        macros.pop(match[1], None)


def _holds(directive: _Directive, macros: _Macros) -> bool | None:
    condition = directive.argument
    if directive.word == "else":
        return True
    if directive.word.endswith("def"):
        condition = f"{'!' if directive.word.endswith('ndef') else ''}defined {condition}"
    tokens = _TOKEN.findall(condition)[::-1]
    try:
        value = _value(tokens, macros, precedence=1, depth=0)
    except (ValueError, IndexError):
        return None
    return None if tokens or value is None else bool(value)


def _value(tokens: list[str], macros: _Macros, precedence: int, depth: int) -> int | None:
    """Take an expression off the reversed `tokens`. Its value is None if it is not known."""
    token = tokens.pop()
    if depth > MAX_NESTING:
        raise ValueError
    if token == "!":
        operand = _value(tokens, macros, _UNARY, depth + 1)
        left: int | None = None if operand is None else not operand
    elif token == "(":
        left = _value(tokens, macros, 1, depth + 1)
        if tokens.pop() != ")":
            raise ValueError
    else:
        left = _word(token, macros)
    while tokens and tokens[-1] in _OPERATORS and _OPERATORS[tokens[-1]][0] >= precedence:
        level, operation = _OPERATORS[sign := tokens.pop()]
        right = _value(tokens, macros, level + 1, depth + 1)
        if left is not None and right is not None:
            left = operation(left, right)
        elif sign == "&&" and 0 in (left, right):
            left = 0
        else:
            left = 1 if sign == "||" and (left or right) else None
    return left


def _word(token: str, macros: _Macros) -> int | None:
    """The value of a number, of `defined X`, or of a macro that stands for a number."""
    if tested := re.fullmatch(r"defined\W+(\w+)\W*", token):
        return macros[tested[1]] is not None if tested[1] in macros else None
    for _ in range(MAX_NESTING):
        if token not in macros:
            break
        text = macros[token]
        token = "0" if text is None else re.sub(r"^ \((\w+)\)$", r"\1", text).strip()
    if number := re.fullmatch(r"(0|[1-9][0-9]{0,17})[uUlL]*", token):
        return int(number[1])
    if not re.fullmatch(r"\w+", token):
        raise ValueError
    return 0 if token == "false" else None
