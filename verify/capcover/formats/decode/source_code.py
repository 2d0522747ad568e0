"""Source code in C, C++ and Fortran, read only where it is certain what the compiler sees.

The readers of the two languages find the arrays that are initialised with lists. Here their
findings are put together with the preprocessor's branches and with the numbers that are left over.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from capcover.errors import InputError
from capcover.formats.decode import c_arrays, fortran_arrays
from capcover.formats.decode.initialisers import Array, Findings, refusal, variables
from capcover.formats.decode.preprocessor import Branch, Preprocessed, preprocess
from capcover.formats.decode.stray_numbers import Known, first_number, stray_tables, why_unread
from capcover.formats.decode.variables import Contents, Line, Variable


class _Language(NamedTuple):
    form: str
    may_have_arrays: Callable[[str], bool]
    sign: re.Pattern[str]
    """A pattern that identifies a program in this language, even one with no array."""
    without_comments: Callable[[str], tuple[str, list[Line]]]
    """The code that its preprocessor sees, and the comments that were removed for that."""
    read: Callable[[Preprocessed, str], Findings]


_LANGUAGES = (
    _Language(
        "C source",
        c_arrays.may_be_c,
        re.compile(
            r"^[ \t]*(?:#[ \t]*(?:include ?[<\"]|define [A-Z])|(?:static |inline |const |extern )*"
            r"(?:void|double|float|int|auto|struct|std::\w+)\b[^;{]{1,300}[;{])",
            re.M,
        ),
        c_arrays.without_comments,
        c_arrays.read_c,
    ),
    _Language(
        "Fortran source",
        fortran_arrays.may_be_fortran,
        re.compile(r"^[ \t]*(?:subroutine \w|implicit \w|(?:real|type)\b.{0,200}::)", re.I | re.M),
        fortran_arrays.without_c_comments,
        fortran_arrays.read_fortran,
    ),
)
_SIGN_REACH = 50_000
"""Only so many characters are searched for a sign, to keep long plain tables quick."""
_DEGREE = re.compile(
    r"(?:#[ \t]*define[ \t]+|\b(?:int|size_t|unsigned)[ \t]+|parameter[ \t]*(?:::|\()[ \t]*)"
    r"(?!\w{0,40}(?:max|min))\w{0,40}(degree|strength|order)[ \t=]+([0-9]{1,4})[ \t]*(?:[;,)!]|$)",
    re.I | re.M,
)
"""A constant such as RULE_DEGREE."""
_ROW = re.compile(r"[-+0-9.eEdD\s,;{}\[\]()]+")


def may_have_arrays(text: str) -> bool:
    return any(language.may_have_arrays(text) for language in _LANGUAGES)


def read_source_code(text: str, name: str) -> Contents | None:
    """The arrays of the text, or None if it initialises none."""
    for language in (each for each in _LANGUAGES if each.may_have_arrays(text)):
        code, comments = language.without_comments(text)
        seen = preprocess(code)
        lines = code.split("\n")
        comments = [
            each for each in comments if not lines[each.number - 1].lstrip().startswith("#")
        ]
        found = language.read(seen, name)
        dead = _dead_variables(language, code, seen, comments, name)
        if not (dead or any(array.entries or array.fault for array in found.arrays)):
            continue
        comments = sorted(each for each in comments + found.comments if not _is_dead(each, seen))
        for array in found.arrays:
            _name_branches(array, seen.branches)
        arrays = [*_with_strays(found)]
        opening = _opening_comments(seen.code, comments, arrays)
        live = variables(name, arrays, comments, code_lines=found.code_lines, opening=len(opening))
        if not dead and not any(each.load for each in live):
            raise refusal(name, next(filter(None, (each.obstacle for each in arrays)), None))
        constants = tuple(map(" = ".join, _DEGREE.findall(seen.code, 0, _SIGN_REACH)))
        return Contents(name, language.form, live + dead, comments=opening, constants=constants)
    return None


def refusal_of_program(text: str, name: str) -> InputError | None:
    """The error for a text that has no table and no initialised array, if it is a program."""
    for language in (each for each in _LANGUAGES[::-1] if each.sign.search(text, 0, _SIGN_REACH)):
        seen = preprocess(language.without_comments(text)[0])
        lines = [line for line in seen.code.split("\n") if line.strip("{}[](); \t")]
        if 2 * sum(bool(_ROW.fullmatch(line)) for line in lines) <= len(lines):
            statement = first_number(language.read(seen, name).statements)
            return refusal(name, statement and why_unread(statement))
    return None


def without_dead_rows(text: str, name: str) -> str:
    """A bare table that is meant for #include, with its dead lines turned into comments."""
    lines = text.split("\n")
    for number, branch in preprocess(text).branches.items():
        if branch.is_dead:
            lines[number - 1] = f"# {branch.where}" if lines[number - 1].strip() else ""
        elif re.search("[0-9]", lines[number - 1]) and _ROW.fullmatch(lines[number - 1]):
            raise refusal(name, Line(number, f"this row {_depends(branch)}"))
    return "\n".join(lines)


def _is_dead(line: Line, seen: Preprocessed) -> bool:
    return line.number in seen.branches and seen.branches[line.number].is_dead


def _depends(branch: Branch) -> str:
    return f"stands {branch.where}, which the file does not decide"


def _branches(array: Array, branches: dict[int, Branch]) -> list[Branch]:
    """The conditional branches that hold a part of the array, each once."""
    lines = [entry.line for entry in array.entries] if branches else []
    lines += [array.fault.number] if array.fault else []
    return list(dict.fromkeys(branches[line] for line in lines if line in branches))


def _name_branches(array: Array, branches: dict[int, Branch]) -> None:
    for branch in [each for each in _branches(array, branches) if not each.is_dead][:1]:
        array.conditions = branch.conditions
        array.cautions.insert(0, f"{array.own_name} {_depends(branch)}")
        if array.fault:
            cause = f"{array.fault.text}; {array.cautions[0]}"
            array.fault = Line(array.fault.number, cause)


def _dead_variables(
    language: _Language, code: str, seen: Preprocessed, comments: list[Line], name: str
) -> list[Variable]:
    """The arrays of the dead branches. Older certificates may rest on them.

    They are found by a second reading that ignores all conditions. Dead text need not be code, so
    that reading may fail.
    """
    dead = {line: branch for line, branch in seen.branches.items() if branch.is_dead}
    if dead:
        with suppress(InputError):
            found = language.read(Preprocessed(code, {}), name)
            for array in found.arrays:
                array.dead = next((branch.where for branch in _branches(array, dead)), "")
            every = sorted(comments + found.comments)
            arrays = [array for array in found.arrays if array.entries]
            return [each for each in variables(name, arrays, every, found.code_lines) if each.dead]
    return []


def _with_strays(found: Findings) -> Iterator[Array]:
    """The initialised arrays, and those others that may be a table or its weights."""
    filled = [array for array in found.arrays if (array.entries or array.fault) and not array.dead]
    strays = dict[str, Line]()
    known = Known(
        empty={each.own_name for each in found.arrays if not each.entries},
        read={each.own_name for each in filled},
        changed={each.own_name for each in filled if each.change},
        weighted={each.own_name for each in filled if each.quantity == "w" or each.width == 4},
    )
    for stray in stray_tables(found.statements, known):
        strays.setdefault(*stray)
    names, scopes = {array.name for array in filled}, {array.scope for array in filled}
    for array in found.arrays:
        if array.entries or array.fault or array.obstacle:
            yield array
        elif array.name in names:  # it was only announced, as by extern
            continue
        elif array.own_name in strays:
            array.obstacle = strays[array.own_name]
            yield array
        elif array.quantity == "w" and (array.scope in scopes or not known.weighted):
            line = array.change.line if array.change else array.line
            array.obstacle = Line(line, f"{array.own_name} is given no list of numbers")
            yield array
    declared = {array.own_name for array in found.arrays}
    for label, fault in strays.items():
        if label not in declared:
            yield Array(label, fault.number, obstacle=fault)


def _opening_comments(code: str, comments: list[Line], arrays: list[Array]) -> tuple[str, ...]:
    """The comments before any code, except those just above the first array, which describe it."""
    first_code = re.search(r"^(?![cC*]\s)[ \t]*[^#!\s]", code, re.M)
    start = code.count("\n", 0, first_code.start()) + 1 if first_code else 0
    opening = [each for each in comments if each.number < start]
    below = arrays[0].line if arrays else 0
    while opening and opening[-1].number + 1 == below:
        below = opening.pop().number
    return tuple(each.text.removeprefix("# ") for each in opening)
