"""A table as source code in C, C++, Fortran or Julia, with names from the file's stem."""

import hashlib
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from pathlib import Path
from typing import NamedTuple

from capcover.formats.write.canonical import in_ascii
from capcover.formats.write.output import PathLike, promised_format
from capcover.rigorous.exact import float_lower, float_upper, rational

DOUBLE_DIGITS = 17
"""So many significant digits tell any double from its neighbours."""
QUADRUPLE_DECIMALS = 34

_COMMENT_WIDTH = 96
_LONGEST_STEM = 50
"""Fortran allows 63 characters in a name, and our longest ending has 12."""
_FORTRAN_LINE = 132
_ROWS_IN_A_STATEMENT = 100
"""A row takes at most two lines, and Fortran allows 255 continuation lines."""
_TAKEN_IN_FORTRAN = ("wp", "real64", "real128", "iso_fortran_env")


class _Array(NamedTuple):
    stem: str
    columns: str
    rows: list[list[str]]

    @property
    def name(self) -> str:
        """Such as rule_xyzw, rule_theta_phi_w or boxes_rectangles."""
        names = [column.partition("_")[0] for column in self.columns.split()]
        if "_lo" in self.columns:
            return f"{self.stem}_rectangles"
        return f"{self.stem}_{('' if names[0] == 'x' else '_').join(names)}"

    @property
    def width(self) -> int:
        return len(self.columns.split())


def source_code(
    path: PathLike,
    comments: Sequence[str],
    columns: str,
    decimals: Iterable[Iterable[str]],
    quadruple: bool = False,
) -> str:
    """The text for a file of this name. Only Fortran has `quadruple`, which keeps every decimal."""
    suffix, names = promised_format(path), columns.split()
    if quadruple:
        rows = [[_literal(Decimal(number)) for number in row] for row in decimals]
    else:
        rows = [list(map(double_literal, row, names)) for row in decimals]
    file = Path(path).name
    array = _Array(identifier(file[: file.lower().rindex(suffix)]), columns, rows)
    if suffix == ".f90":
        mark, body = "!", [*_fortran(array, "real128" if quadruple else "real64")]
    elif suffix == ".jl":
        mark, body = "#", _julia(array)
    else:
        mark, body = "//", _header(array, is_cpp=suffix == ".hpp")
    return "\n".join([*(f"{mark} {line}" for line in _harmless(comments)), *body]) + "\n"


def identifier(stem: str) -> str:
    """A name that all four languages allow."""
    letters = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode()
    name = "_".join(re.findall("[A-Za-z0-9]+", letters))
    if not name[:1].isalpha() or name.lower() in _TAKEN_IN_FORTRAN:
        name = f"rule_{name}"
    return name[:_LONGEST_STEM].rstrip("_")


def double_literal(decimal: str, column: str = "") -> str:
    """Digits that a compiler reads as the nearest double, or for an end, as the next one outward.

    An end's digits are themselves outward, for whoever reads them as an exact decimal. With a
    directed rounding, it takes one digit more to name a double.
    """
    if column.endswith("_lo"):
        end, rounding = float_lower(rational(decimal)), ROUND_FLOOR
    elif column.endswith("_hi"):
        end, rounding = float_upper(rational(decimal)), ROUND_CEILING
    else:
        number, nearest = Decimal(decimal), float(decimal)
        is_short = len(number.as_tuple().digits) <= DOUBLE_DIGITS and nearest != 0
        return _literal(number if is_short else Decimal(f"{nearest:.{DOUBLE_DIGITS}g}"))
    return _literal(Context(DOUBLE_DIGITS + 1, rounding).create_decimal_from_float(end))


def _literal(number: Decimal) -> str:
    """It has a point or an exponent, so that no language takes it for an integer."""
    text = str(number).lower()
    return text if "." in text or "e" in text else f"{text}.0"


def _harmless(comments: Iterable[str]) -> Iterator[str]:
    """Short lines of ASCII, with no trigraph, no /* and no backslash that joins the next line."""
    for comment in comments:
        plain = re.sub(r"\?(?=\?)|/(?=\*)", r"\g<0> ", in_ascii(comment))
        for line in textwrap.wrap(plain, _COMMENT_WIDTH, break_on_hyphens=False):
            yield f"{line}x5c" if line.endswith("\\") else line


def _header(array: _Array, is_cpp: bool) -> list[str]:
    """The guard is of the content, so that two rules with one name clash and neither is hidden."""
    size, count = f"{array.stem}_n", len(array.rows)
    body = [
        f"inline constexpr int {size} = {count};" if is_cpp else f"enum {{ {size} = {count} }};",
        f"// {array.columns}",
        f"{'inline constexpr' if is_cpp else 'static const'} double "
        f"{array.name}[{size}][{array.width}] = {{",
        *(f"    {{{', '.join(row)}}}," for row in array.rows),
        "};",
    ]
    guard = "CAPCOVER_" + hashlib.sha256("".join(body).encode()).hexdigest()[:16].upper()
    return [f"#ifndef {guard}", f"#define {guard}", "", *body, "", "#endif"]


def _fortran(array: _Array, kind: str) -> Iterator[str]:
    """In DATA statements, since gfortran refuses a constructor of more than 65535 numbers."""
    yield from [
        f"module {array.stem}",
        f"  use, intrinsic :: iso_fortran_env, only: wp => {kind}",
        "  implicit none",
        "  private",
        "",
        f"  integer, parameter, public :: {array.stem}_n = {len(array.rows)}",
        f"  ! {array.columns}",
    ]
    declaration = [
        "  real(wp), protected, public ::",
        f"{array.name}({array.width}, {array.stem}_n)",
    ]
    fits = len(" ".join(declaration)) <= _FORTRAN_LINE
    yield (" " if fits else " &\n    ").join(declaration)
    yield ""
    for first in range(0, len(array.rows), _ROWS_IN_A_STATEMENT):
        rows = array.rows[first : first + _ROWS_IN_A_STATEMENT]
        yield f"  data {array.name}(:, {first + 1}:{first + len(rows)}) / &"
        yield ", &\n".join(line for row in rows for line in _fortran_lines(row)) + " /"
    yield f"end module {array.stem}"


def _fortran_lines(row: list[str]) -> list[str]:
    line = "    " + ", ".join(f"{number}_wp" for number in row)
    if len(f"{line}, &") <= _FORTRAN_LINE:
        return [line]
    return [*_fortran_lines(row[:2]), *_fortran_lines(row[2:])]


def _julia(array: _Array) -> list[str]:
    """One column for each point, as in Fortran."""
    return [
        f"const {array.stem}_n = {len(array.rows)}",
        f"# {array.columns}",
        f"const {array.name} = reshape(Float64[",
        *(f"    {', '.join(row)}," for row in array.rows),
        f"], {array.width}, {array.stem}_n)",
    ]
