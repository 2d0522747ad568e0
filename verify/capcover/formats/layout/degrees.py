"""The degree that a name or a comment gives a table. `prove` then guesses no lower one."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from capcover.errors import InputError
from capcover.formats.decode.variables import Contents, Variable
from capcover.formats.layout.columns import Loaded
from capcover.formats.layout.pairing import words

_NUMBER = r"([1-9][0-9]{0,3})(?![0-9]|[.,][0-9]| *°| (?:points|nodes|rows))"
_OF = r"(?: of (?:precision|exactness|accuracy))?"
_IS = rf"{_OF}(?: is| of| up to| at most| \(?[tlnpd]\)?)?(?:-|[ =:]*)"
_PLAIN = re.compile(
    rf"\b(?:degree|deg|strength){_IS}{_NUMBER}"
    rf"|\bdegree *(?:<=|≤) *{_NUMBER}"
    rf"|(?<![\w.]){_NUMBER}(?:-design|(?:st|nd|rd|th)[ -]degree)",
    re.I,
)
_LETTER = re.compile(rf"(?:\bt|\bto l(?:_?max)?) *[=:] *{_NUMBER}", re.I)
_ORDER = re.compile(rf"\b(?:order|exactness){_IS}{_NUMBER}|(?<![\w.]){_NUMBER}th[ -]order", re.I)
"""The last two may also give a time, a count of points, or the size of a group."""
_DENIAL = re.compile(r"\b(?:not|never|no longer|fails?|error|beyond|above|below)\b|n't", re.I)
_OF_ANOTHER = re.compile(r"\b(?:see|see also|than|unlike|time|step)(?: the| an?)? $", re.I)
"""What stands before a number that is not about this table."""
_REMARKS = ("comment", "comments", "description", "title", "name")
"""Variables of text that describe their file."""
_PLAIN_WORDS, _LOOSE_WORDS = ("degree", "deg", "strength"), ("order", "t", "lebedev")


def degree_shown(contents: Contents, group: Loaded, count: int) -> tuple[int, str] | None:
    """The highest degree that is plainly stated for these `count` points, and where.

    What describes the whole file counts only if the file has no second table of this kind.
    """
    first, found = group[0][0], list[tuple[int, str]]()
    below: list[str] = []
    for variable, table in group:
        found += _least(_in_name(variable.name, count), f"the name {variable.name}")
        texts = [*variable.comments, *(line.text for line in table.notes[-50:])]
        found += _least(_in_texts(texts, count), "a comment")
        last = table.cells["line"].max()
        below += (line.text for line in table.asides[-50:] if line.number > last)
        for line in (each for each in table.asides[:1000] if each.number < last):
            degrees = _in_texts([line.text], count, (_PLAIN, _LETTER))  # it may head another rule
            found += _least(degrees, f"the comment on line {line.number}")
    matrices = contents.index.matrices
    own = sum(variable.breadth > 1 for variable, _ in group)
    if matrices[first.parent] <= own:
        found += _in_scalars(contents, first, count)
    if (
        len(matrices) <= 1
        and matrices.total() <= own
        and len(contents.index.tables) <= len(group) + 3
    ):
        named = (each for name in _REMARKS for each in contents.index.by_name.get(name, ()))
        texts = [each.text for each in named]
        base = re.split(r"[/\\:]", contents.name)[-1]
        found += _least(_in_name(base, count), "the file's name")
        found += _least(_in_texts([*contents.comments[:200], *texts, *below], count), "a comment")
        found += _least(_in_texts(contents.constants, count), "a constant")
    return max(found, key=lambda pair: pair[0], default=None)


def _least(degrees: Iterable[int], where: str) -> list[tuple[int, str]]:
    """If one place names several degrees, the least is taken, so as not to overstate."""
    return [(degree, where) for degree in sorted(degrees)[:1]]


def _is_possible(degree: int, count: int) -> bool:
    """Whether a number that may mean something else can be the degree of so many points."""
    return degree != count and degree < 2 * math.isqrt(count) + 2


def _in_name(name: str, count: int) -> Iterator[int]:
    for word, number in itertools.pairwise(words(name)):
        degree = int(number) if number.isdecimal() and len(number) < 5 else 0
        if degree and (
            word in _PLAIN_WORDS or (word in _LOOSE_WORDS and _is_possible(degree, count))
        ):
            yield degree


def _in_texts(
    texts: Iterable[str], count: int, forms: Sequence[re.Pattern[str]] = (_PLAIN, _LETTER, _ORDER)
) -> Iterator[int]:
    clauses = (each for text in texts for each in re.split(r";|[.,] (?![0-9])", text[:1000]))
    for clause in itertools.filterfalse(_DENIAL.search, clauses):
        for match in (each for form in forms for each in form.finditer(clause)):
            degree = int("".join(match.groups("")))
            is_plain = match.re is _PLAIN and "up to" not in clause  # as said of a whole family
            is_own = not _OF_ANOTHER.search(clause[: match.start()])
            if is_own and (is_plain or _is_possible(degree, count)):
                yield degree


def _in_scalars(contents: Contents, points: Variable, count: int) -> Iterator[tuple[int, str]]:
    """A number `degree` beside the points, or an attribute of theirs."""
    for owner in dict.fromkeys([points.parent, points.name]):
        for word in ("degree", "strength", "order", "t"):
            for each in contents.index.by_name.get(f"{owner}.{word}".lstrip("."), ()):
                if each.load and each.length == 1:
                    with suppress(InputError):
                        value = float(each.load().cells["approx"].flat[0])
                        is_meant = word in _PLAIN_WORDS or _is_possible(int(value), count)
                        if value.is_integer() and 0 < value < 10**4 and is_meant:
                            yield int(value), f"the variable {each.name}"
