"""How a text file spells its table: the encoding, the separator and the decimal mark."""

import codecs
import csv
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from capcover.errors import InputError
from capcover.formats.decode.numerals import INTERVAL, interval_parts, is_numeral
from capcover.formats.decode.sections import BARE

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ONE_COMMA = re.compile(r"[^,]*|[+-]?[0-9]*,[0-9_]+([eEdD][+-]?[0-9]+)?")
_LETTER = re.compile(r"[^\W\d_eEdDqQ]")
_SWAP_MARKS = str.maketrans(",.", ".,")
_INTERVAL_TOKEN = re.compile(rf"""{INTERVAL.pattern}|[^\s,;|"'\[\]{{}}]+""", re.X)


def decode(data: bytes, name: str) -> str:
    """The text, with plain line ends and minus signs."""
    encoding = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in (head := data[:4096]):
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if abs(even - odd) > len(head) // 3:
            encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{name}: not valid {encoding.upper()}; is it cut off?") from None
        # Digits are the same in every code page, so a wrong guess can garble only words.
        text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    if "\0" in text:
        raise InputError(
            f"{name}: a binary file, but not MATLAB (v5 to v7.3), NumPy, HDF5 or a workbook; "
            "save it as text"
        )
    for old, new in (("\r\n", "\n"), ("\r", "\n"), ("\ufeff", ""), ("\u2212", "-")):
        text = text.replace(old, new)
    return text.rstrip("\x1a")


class Dialect(NamedTuple):
    separator: str | None = None
    """None is any white space."""
    decimal_comma: bool = False
    brackets: bool = False
    """Whether cells are intervals in brackets."""
    ignored: frozenset[int] = frozenset()
    """The positions of columns of words."""

    def split(self, line: str) -> list[str]:
        if self.brackets:
            return [match[0] for match in _INTERVAL_TOKEN.finditer(line)]
        if not self.ignored and BARE.fullmatch(line):
            if self.separator is None:
                return line.split()
            return [cell.strip() for cell in line.split(self.separator)]
        row = line.lstrip("[({ \t").rstrip("])};, \t")  # rows of a matrix in source code
        cells = [cell for k, cell in enumerate(self.cells(row)) if k not in self.ignored]
        filled = [k for k, cell in enumerate(cells) if cell]
        cells = cells[filled[0] : filled[-1] + 1] if filled else []
        # Round brackets about one number are an accountant's minus sign, and must not be lost.
        if cells and re.match(r"[\[{\s]*\(", line) and (len(cells) == 1 or cells[0][-1] == ")"):
            cells[0] = "(" + cells[0]
        if cells and cells[-1][0] == "(" and ")" not in cells[-1]:
            cells[-1] += ")"
        return cells

    def cells(self, line: str) -> list[str]:
        return [cell.strip().strip("\"'").strip() for cell in fields(line, self.separator)]

    def plain(self, token: str) -> str:
        """The token with a decimal point. A point among decimal commas makes it invalid."""
        return token.translate(_SWAP_MARKS) if self.decimal_comma else token

    def is_numeric(self, token: str) -> bool:
        """Whether the token is meant for a number or an interval, even if it is refused later."""
        if self.brackets and INTERVAL.fullmatch(token):
            return bool(re.search("[0-9]|nan|nai|empty|entire", token, re.I))
        token = unicodedata.normalize("NFKC", token)  # so that odd digits are refused, not skipped
        return is_numeral(self.plain(token))


def fields(line: str, separator: str | None) -> list[str]:
    if separator is not None and '"' in line:
        try:
            return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            pass  # the quotes then stay, and the cell is refused as no number
    return line.split(separator)


def sniff(lines: Sequence[str], name: str) -> Dialect:
    """The dialect of most of `lines`, so that a damaged one is refused and changes nothing."""
    numeric = [line for line in lines[-200:] if re.search("[0-9]", line)]
    numeric = [line[:6000] for line in numeric]
    wordless = [line for line in numeric if _has_interval(line) or not _LETTER.search(line)]
    sample = [line.strip(",; \t") for line in wordless or numeric]

    def most(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in sample) > len(sample)

    if 2 * sum(map(_has_interval, sample)) > len(sample) or (most("_") and most(r"[\[<]")):
        return Dialect(brackets=True)
    commas = any("," in line for line in sample) and not most(r"\.")
    for separator in ";|":
        if most(re.escape(separator)):
            return Dialect(separator, decimal_comma=commas)
    if commas and most(r'",|,"'):
        return Dialect(",", decimal_comma=True)
    words = (word.strip("\"'") for line in sample for word in line.split())
    if commas and all(map(_ONE_COMMA.fullmatch, words)):
        if most(r"\s") or any(re.search(r",([0-9]{5}|0[0-9])", line) for line in sample):
            return Dialect(decimal_comma=True)
        if not re.fullmatch(r"[^0-9]+,[^0-9]+", lines[0]):  # a header of two columns decides
            raise InputError(
                f"{name}: the commas may be decimal marks or separators; "
                "write decimal points, or separate the columns by semicolons"
            )
    return Dialect("," if most(",") else None)


def _has_interval(line: str) -> bool:
    """Whether the first thing in brackets has one or two numbers, and so is no row."""
    match = INTERVAL.search(line) if re.search(r"[\[(<±/]", line) else None
    parts = interval_parts(match)[0] if match else []
    return len(parts) == 2 and any(map(is_numeral, parts))
