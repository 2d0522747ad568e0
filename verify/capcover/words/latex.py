"""Text and formulas for pdflatex, with no package."""

import re
import unicodedata

from capcover.wording import printable

_GREEK = {
    c: "\\" + unicodedata.name(c).split()[-1].lower().replace("lamda", "lambda")
    for c in "αβγδηθλμνπρστχ"
}
_SYMBOLS = {
    "ε̲": r"\underline{\varepsilon}",
    "X̃": r"\tilde{X}",
    "x̃": r"\tilde{x}",
    "‖Y⁻¹‖₁": r"\|Y^{-1}\|_1",
    **_GREEK,
    "ε": r"\varepsilon",
    "φ": r"\varphi",
    "ϱ": r"\varrho",
    "ℓ": r"\ell",
    "Σ": r"\sum",
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "≈": r"\approx",
    "−": "-",
    "…": r"\ldots",
    "·": r"\cdot",
    "×": r"\times",
    "‖": r"\|",
    "∞": r"\infty",
    "∫": r"\int",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    "²": "^2",
    "³": "^3",
    "⁻¹": "^{-1}",
    "⁰": "^0",
    "₀": "_0",
    "₁": "_1",
    "₂": "_2",
}
_TEXT = {
    **{text: f"${symbol}$" for text, symbol in _SYMBOLS.items()},
    **{c: f"${c}$" for c in "<>|"},
    **{c: f"\\{c}" for c in "#$%&_{}"},
    **{c: f"{{{c}}}" for c in "[]*`"},  # else read as part of the \\ before, or of a ligature
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "--": "-{}-",
    "–": "--",
}
_TYPED = {
    **{c: rf"\symbol{{{ord(c)}}}" for c in '\\^~#$%&_{}"'},
    **{c: f"{{{c}}}" for c in "-<>,[]*"},
    "'": r"\textquotesingle{}",
    "`": r"\textasciigrave{}",
    " ": r"\ ",
}
_PIECE = re.compile("|".join(map(re.escape, _TEXT)) + "|.")
_IN_THE_FONTS = re.compile("[ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ]")
_FORMULA = re.compile(
    r"(?P<mantissa>[0-9.]+)e\+?(?P<power>-?[0-9]+)|(?P<name>max|cos|sin)|"
    + "|".join(map(re.escape, _SYMBOLS))
    + "|′"
)
LONG_WORD = 14
"""A longer word may break anywhere, as a file's name or a hash must."""


def text(words: str, breakable: bool = False) -> str:
    """Escape text for LaTeX. A character that the default fonts may lack is shown by its code."""

    def word(letters: str) -> str:
        pieces = [_TEXT.get(piece) or _letter(piece) for piece in _PIECE.findall(letters)]
        return (r"\allowbreak{}" if breakable and len(letters) > LONG_WORD else "").join(pieces)

    return " ".join(map(word, printable(words).split(" ")))


def typed(words: str) -> str:
    """Escape text, and set it in monospace. It can break anywhere, but prefers a space."""
    pieces = (_TYPED.get(c) or _letter(c) for c in printable(words))
    return r"\texttt{" + r"\penalty100{}".join(pieces) + "}"


def formula(source: str) -> str:
    """One of our own formulas, written as the manual writes them, with braces to group."""

    def replace(match: re.Match[str]) -> str:
        if match["power"]:
            return rf"{match['mantissa']}{{\cdot}}10^{{{match['power']}}}"
        if match["name"]:
            return f"\\{match[0]} "
        symbol = _SYMBOLS.get(match[0], "'")
        return f"{symbol} " if symbol[-1].isalpha() else symbol

    return "$" + _FORMULA.sub(replace, source).replace("√", r"\sqrt") + "$"


def _letter(c: str) -> str:
    return c if _IN_THE_FONTS.fullmatch(c) else f"(U+{ord(c):04X})"
