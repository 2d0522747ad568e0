"""The text that capcover writes: comment lines, a line that names the columns, exact decimals."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain

from flint import fmpq, fmpz

from capcover.formats.sizes import MAX_PLACES
from capcover.wording import printable

ROUNDED_PLACES = 60
"""Decimal places for a number that has no finite decimal expansion."""


def plain_decimal(value: fmpq, *, upward: bool = False) -> str:
    """`value` exactly if it is a finite decimal, and otherwise rounded in the given direction."""
    places = _places(int(value.q))
    scaled = value * fmpz(10) ** places
    digits = scaled.ceil() if upward else scaled.floor()
    text = str(abs(digits)).zfill(places + 1)
    sign = "-" if digits < 0 else ""
    return f"{sign}{text[:-places]}.{text[-places:]}" if places else sign + text


def is_exact(rows: Iterable[Iterable[fmpq]], *, as_doubles: bool) -> bool:
    """Whether writing these numbers, as doubles or as decimals, keeps them all."""
    numbers = chain.from_iterable(rows)
    if as_doubles:
        return all(fmpq(*float(x).as_integer_ratio()) == x for x in numbers)
    return all(10 ** _places(q) % q == 0 for q in {int(x.q) for x in numbers})


@lru_cache(maxsize=4096)
def _places(denominator: int) -> int:
    twos = (denominator & -denominator).bit_length() - 1
    rest, fives = denominator >> twos, 0
    while rest % 5 == 0:
        rest, fives = rest // 5, fives + 1
    return min(max(twos, fives), MAX_PLACES) if rest == 1 else ROUNDED_PLACES


def comment_lines(comments: Iterable[str]) -> list[str]:
    comments = [comments] if isinstance(comments, str) else comments
    return [printable(line) for comment in comments for line in comment.splitlines() or [""]]


def format_table(comments: Iterable[str], columns: str, rows: Iterable[Iterable[str]]) -> str:
    lines = [f"# {note}".rstrip() for note in (*comment_lines(comments), columns)]
    return "\n".join([*lines, *map(" ".join, rows)]) + "\n"


def in_ascii(text: str) -> str:
    """With Greek letters spelt out, and other characters escaped."""
    spelled = re.sub("[α-ω]", lambda match: unicodedata.name(match[0]).split()[-1].lower(), text)
    return spelled.replace("×", "x").encode("ascii", "backslashreplace").decode()
